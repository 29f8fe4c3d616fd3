"""Writes the ported file and its summary."""
