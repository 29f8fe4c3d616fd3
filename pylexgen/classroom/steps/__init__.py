"""The working: each module puts results of ``theory`` into words, tables and figures."""
