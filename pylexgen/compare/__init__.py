"""Decides whether two expressions, or two rule files, are equivalent."""
