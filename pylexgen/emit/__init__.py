"""From the automata of a rule file to the source of a Python module."""
