"""pylexgen."""
