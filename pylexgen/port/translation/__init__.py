"""Turns C into Python, from a name in ``places`` up to the whole file in ``passes``."""
