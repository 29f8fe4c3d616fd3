"""From pattern text to character sets and a small expression tree."""
