"""What a generated module runs on: plain Python, and a twin of its core in C.

The generator copies the definitions that a lexer needs into its module, and puts an
underscore before each name that is not public. So every top-level name here is
unique, and this package imports only itself and the standard library.
"""
