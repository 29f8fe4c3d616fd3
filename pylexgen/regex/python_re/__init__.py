"""Reads the patterns of Python's ``re``, which ``%option re`` allows, into the same trees as lex's."""
