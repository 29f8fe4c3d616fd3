"""Finds out what a file's code and patterns can do, before any of it is translated."""
