"""Marks answers against a reference.

``marker`` marks one answer, with ``compare`` for the verdict and, on request, a ``trial`` of its code. ``pool`` does
that for a class, in processes that can be stopped. ``reports`` lays out the marks.
"""
