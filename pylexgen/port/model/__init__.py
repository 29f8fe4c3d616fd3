"""How Python holds C's values and variables, and what C's operators do to them."""
