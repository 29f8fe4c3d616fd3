"""The constructions of a course, as plain results. Nothing here reads a file or lays anything out."""
