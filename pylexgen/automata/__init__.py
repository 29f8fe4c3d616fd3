"""From expressions to the Glushkov automaton, the DFA and the minimal DFA. Knows nothing of files."""
