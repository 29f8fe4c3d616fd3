"""Reads an automaton from a file in any of its three forms, and tells such a file from a rule file."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import PurePath

from pylexgen.classroom.reading.equations import EQUATION, parse_equations
from pylexgen.classroom.reading.jflap import parse_jflap
from pylexgen.classroom.reading.transitions import KEYWORD_LINE, TRANSITION, parse_transitions
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.diagnostics import Source, SpecError
from pylexgen.spec.model import Options
from pylexgen.spec.reader import read_spec

_XML = re.compile(r"\s*<(?:\?xml|!--|!DOCTYPE|structure)")
_RULE_SUFFIXES = (".l", ".ll", ".lex", ".flex")


def parse_automaton(source: Source) -> FiniteAutomaton:
    """Reads a list of transitions, a JFLAP file or equations. Raises ``SpecError``."""
    if _is_jflap(source):
        return parse_jflap(source)
    return parse_equations(source) if _is_equations(source) else parse_transitions(source)


def is_automaton(source: Source) -> bool:
    """Whether a file is meant as an automaton, though it may have faults. If not, it is a rule file.

    The short form of a rule file can look the same (``initial x`` defines a token), so a file that
    looks like an automaton is tried both ways, and its suffix settles what is left in doubt.
    """
    if _is_jflap(source):
        return True
    lines = _statements(source)
    if any(line.startswith("%") for line in lines if not TRANSITION.match(line)):
        return False
    is_listing = any(map(KEYWORD_LINE.match, lines)) or 2 * sum(map(bool, map(TRANSITION.match, lines))) > len(lines)
    if not (is_listing or _is_equations(source)):
        return False
    is_rules = _reads(lambda: read_spec(source, Options()))
    if PurePath(source.name).suffix.lower() in _RULE_SUFFIXES:
        return not is_rules and _reads(lambda: parse_automaton(source))
    return not is_rules or _reads(lambda: parse_automaton(source))


def _is_jflap(source: Source) -> bool:
    return source.name.lower().endswith(".jff") or bool(_XML.match(source.text))


def _is_equations(source: Source) -> bool:
    """In a list of transitions, ``1 = 2`` reads the letter ``=``; but that list names an initial state."""
    lines = _statements(source)
    return any(map(EQUATION.match, lines)) and not any(
        line.lower().startswith("initial") and not EQUATION.match(line) for line in lines
    )


def _statements(source: Source) -> list[str]:
    return [line for line in map(str.strip, source.text.split("\n")) if line and not line.startswith("#")]


def _reads(read: Callable[[], object]) -> bool:
    try:
        read()
    except SpecError:
        return False
    return True
