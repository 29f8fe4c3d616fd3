"""What a step is made of, and its layout for a terminal, a page, a picture or a handout."""
