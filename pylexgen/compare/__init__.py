"""Decides whether two languages, or two rule files, are equivalent.

For rule files, start at ``rule_files``. ``actions/`` works out what each action can do, and a ``Scanner`` joins that
to the DFA. The ``search`` goes through the product of two ``guesser``s and proposes inputs; where it finds none, that
is the proof. The ``replay`` scans each proposed input, and only what it sees becomes one of the ``mistakes``.
"""
