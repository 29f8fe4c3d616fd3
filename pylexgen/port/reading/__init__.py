"""Reads C: its tokens, macros, statements and expressions."""
