"""The classes that stand in for the lexers of parser libraries."""
