"""Reads a finite automaton from JFLAP's ``.jff``, with the meaning that JFLAP gives it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from pylexgen.classroom.reading.sketch import Sketch
from pylexgen.classroom.reading.transitions import natural_order
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.diagnostics import Diagnostic, Source, Span, SpecError, fault
from pylexgen.regex.charset import CharSet
from pylexgen.regex.textbook import means_empty_word

_OTHER_KINDS = {
    "pda": "a pushdown automaton",
    "turing": "a Turing machine",
    "turingbb": "a Turing machine",
    "mealy": "a Mealy machine",
    "moore": "a Moore machine",
    "grammar": "a grammar",
    "lsystem": "an L-system",
    "re": "a regular expression",
    "regular pumping lemma": "a pumping lemma game",
    "context-free pumping lemma": "a pumping lemma game",
}
_RANGE = re.compile(r"\[(.)-(.)\]")
_SAVE_AGAIN = "open it in JFLAP 6 or 7 and save it again"


@dataclass
class _Element:
    tag: str
    span: Span
    attributes: dict[str, str]
    children: list[_Element] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces)

    def all(self, tag: str) -> Iterator[_Element]:
        return (child for child in self.children if child.tag == tag)

    def one(self, tag: str) -> _Element | None:
        return next(self.all(tag), None)

    def needed(self, tag: str) -> _Element:
        if child := self.one(tag):
            return child
        raise fault(self.span, f"this <{self.tag}> has no <{tag}>", _SAVE_AGAIN)


def parse_jflap(source: Source) -> FiniteAutomaton:
    """Raises ``SpecError`` with the fault in each state and transition."""
    root = _parse_xml(source)
    _check_kind(root)
    machine = root.one("automaton") or root  # JFLAP 4 has no such element
    reader = _Reader(source)
    _each(machine.all("state"), reader.read_state)
    _each(machine.all("transition"), reader.read_transition)
    if not reader.sketch.initial:
        raise fault(machine.span, "there is no initial state", "in JFLAP, right-click a state and choose Initial")
    return reader.sketch.finish(sorted(reader.sketch.moves, key=natural_order))


def _parse_xml(source: Source) -> _Element:
    """Entities can only be declared inside a DOCTYPE, so refusing that leaves none to expand or to fetch."""
    parser = expat.ParserCreate("utf-8")
    opened = [_Element("", source.span(0), {})]

    def here(length: int) -> Span:
        line_start = source.line_starts[min(parser.CurrentLineNumber, len(source.line_starts)) - 1]
        start = min(line_start + parser.CurrentColumnNumber, len(source.text))
        return source.span(start, start + length)

    def begin(tag: str, attributes: dict[str, str]) -> None:
        opened[-1].children.append(_Element(tag, here(len(tag) + 1), attributes))
        opened.append(opened[-1].children[-1])

    def refuse_doctype(*_: object) -> None:
        start = max(source.text.rfind("<!DOCTYPE", 0, here(1).end), 0)
        span = source.span(start, start + len("<!DOCTYPE"))
        raise fault(span, "a JFLAP file has no DOCTYPE, and entities are never expanded", "remove it")

    parser.StartElementHandler = begin
    parser.EndElementHandler = lambda _: opened.pop()
    parser.CharacterDataHandler = lambda text: opened[-1].pieces.append(text)
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(source.text.encode(errors="surrogatepass"), True)
    except expat.ExpatError as error:
        problem = expat.ErrorString(error.code)
        if error.code == expat.errors.codes[expat.errors.XML_ERROR_NO_ELEMENTS]:
            problem = f"it ends inside <{opened[-1].tag}>" if opened[1:] else "it is empty"
        raise fault(here(1), f"this JFLAP file is damaged: {problem}", "save it again from JFLAP") from None
    return opened[0].children[0]


def _check_kind(root: _Element) -> None:
    if root.tag != "structure":
        raise fault(root.span, f"this is not a JFLAP file: it begins with <{root.tag}>, not <structure>")
    if "type" in root.attributes and not root.one("type"):
        raise fault(root.span, "this file is in the format of JFLAP 8", "draw the automaton in JFLAP 6 or 7")
    kind = root.needed("type")
    name = kind.text.strip()
    if name != "fa":
        advice = "give the expression itself, with --textbook -e" if name == "re" else None
        held = _OTHER_KINDS.get(name, f"a structure of type {name[:40]!r}")
        raise fault(kind.span, f"this JFLAP file holds {held}, not a finite automaton", advice)


def _each(elements: Iterator[_Element], read: Callable[[_Element], None]) -> None:
    errors: list[Diagnostic] = []
    for element in elements:
        try:
            read(element)
        except SpecError as error:
            errors += error.diagnostics
    if errors:
        raise SpecError(errors)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.sketch = Sketch(source)
        self._names: dict[str, str] = {}

    def read_state(self, element: _Element) -> None:
        sketch, key = self.sketch, element.attributes.get("id", "").strip()
        if not key or key in self._names:
            raise fault(element.span, f"two states have the id {key}" if key else "this state has no id", _SAVE_AGAIN)
        given = " ".join(element.attributes.get("name", "").split()) or f"q{key}"
        name = self._names[key] = sketch.new_state(given if given not in sketch.moves else f"{given}#{key}")
        if name != given:
            message = f"two states are called {given}, so this one is shown as {name}"
            sketch.warn(element.span, message, "rename one of them", "same-name")
        if element.one("initial"):
            sketch.initial.append(name)
        if element.one("final"):
            sketch.final.append(name)
        if (label := element.one("label")) and label.text.strip():
            sketch.captions[name] = " ".join(label.text.split())

    def read_transition(self, element: _Element) -> None:
        source, target = (self._state(element.needed(end)) for end in ("from", "to"))
        read = element.one("read")
        *before, last = self._word(read) if read and read.text else [None]
        state = source
        for chars in before:
            previous, state = state, self.sketch.inner_state(source)
            self.sketch.arrow(previous, [chars], state)
        self.sketch.arrow(state, [last], target)

    def _state(self, end: _Element) -> str:
        if end.text.strip() not in self._names:
            raise fault(end.span, f"there is no state with the id {end.text.strip()[:40]!r}", _SAVE_AGAIN)
        return self._names[end.text.strip()]

    def _word(self, read: _Element) -> list[CharSet | None]:
        """JFLAP reads a label as a word, letter by letter, unless it is a range such as ``[0-9]``."""
        label = read.text
        if ends := _RANGE.fullmatch(label):
            if ends[1] > ends[2]:
                raise fault(read.span, f"the range {label} runs backwards", f"write [{ends[2]}-{ends[1]}]")
            return [CharSet([(ord(ends[1]), ord(ends[2]))])]
        if label != "$" and means_empty_word(label):
            message = f"JFLAP reads {label} as written, not as the empty word, and so it is read here"
            self.sketch.warn(read.span, message, "for the empty word, leave the label empty", "jflap-label")
        elif len(label) > 1 and re.search(r"[\s,;|+\[]", label):
            message = f"JFLAP reads {label[:40]!r} as one word of {len(label)} letters, and so it is read here"
            advice = "for a choice, draw one arrow for each letter, with no blank or comma"
            self.sketch.warn(read.span, message, advice, "jflap-label")
        return [CharSet.of(char) for char in label]
