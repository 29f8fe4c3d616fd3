"""What a generated module runs on. It imports nothing else of ours, and only the standard library."""
