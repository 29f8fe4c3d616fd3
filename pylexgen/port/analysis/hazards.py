"""What C that was not translated might have done, judged from its tokens and the functions that it calls."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from pylexgen.port.reading.syntax import statements
from pylexgen.port.reading.tokens import Tokens, names_in, split, texts

SWITCHING = frozenset(
    """yyrestart yy_switch_to_buffer yypush_buffer_state yypop_buffer_state yy_flush_buffer YY_FLUSH_BUFFER
    yy_scan_string yy_scan_bytes yy_scan_buffer yy_delete_buffer YY_NEW_FILE yyin yyset_in""".split()  # noqa: SIM905
)
"""The words that change what the scan reads."""
_CONSUMING = """input yyinput unput yyunput yyless yymore REJECT yylex yyparse yy_set_bol yy_c_buf_p getchar scanf gets
cin stdin switch_streams"""
_EFFECTS = {
    **dict.fromkeys(["BEGIN", "yy_push_state", "yy_pop_state", "yy_start"], "change the start condition"),
    **dict.fromkeys([*_CONSUMING.split(), *SWITCHING], "consume input"),
    **dict.fromkeys(["yyterminate", "exit", "_exit", "abort", "longjmp", "throw", "YY_FATAL_ERROR"], "end the scan"),
}
_ASSIGNMENTS = frozenset(["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", "++", "--"])
_WRITERS = frozenset(
    """strcpy strncpy strlcpy strcat strncat strlcat sprintf snprintf vsprintf vsnprintf memcpy memmove memset
    bzero fgets gets fread strtok strupr strlwr strrev qsort""".split()  # noqa: SIM905
)
_READERS = frozenset(
    """printf fprintf puts fputs fwrite strlen strcmp strncmp strcasecmp strdup strndup strchr strrchr strstr atoi
    atol atof strtol strtoul strtod free sizeof if while switch for return yyerror""".split()  # noqa: SIM905
)
_FATAL = re.compile(r"(?:^|_)(?:fatal|die|panic|abort|exit|errx)(?:$|_|Error)")
_LIKE_A_MACRO = re.compile(r"[^a-z]*[A-Z][^a-z]*$|Return|Begin|(?:yy_?)?(?:ret|return|begin)[_A-Z]|ret$")
"""In upper case, or named after a jump."""
_BEFORE_STATEMENT = (";", "{", "}", ")", "else", ":", "do")


@dataclass(frozen=True)
class Write:
    name: str
    how: str
    """``set``; ``through``, for what it points to; ``passed``, to an unknown function; or ``member``."""


class Hazards:
    def __init__(self, bodies: Mapping[str, Tokens]) -> None:
        self._bodies = bodies
        self._names = {name: names_in(body) for name, body in bodies.items()}
        self._calls = {name: names & bodies.keys() for name, names in self._names.items()}
        self._writes = {name: set(self.own_writes(body, follow=False)) for name, body in bodies.items()}

    def callees(self, names: Collection[str]) -> list[str]:
        """The functions of the file that these names lead to."""
        found = sorted(self._bodies.keys() & names)
        seen = set(found)
        for name in found:
            found += sorted(self._calls[name] - seen)
            seen |= self._calls[name]
        return found

    def reach(self, tokens: Tokens) -> set[str]:
        names = names_in(tokens)
        return names.union(*(self._names[name] for name in self.callees(names)))

    def effect(self, tokens: Tokens, known: Collection[str]) -> str | None:
        """What it might do to the scan. ``known`` has the names that are certainly not macros."""
        if word := next((token.text for token in tokens if token.text in ("return", "goto")), None):
            return "return" if word == "return" else "jump"
        if word := min(self.reach(tokens) & _EFFECTS.keys(), default=None):
            return _EFFECTS[word]
        if any(_FATAL.search(name) for name in self.reach(tokens).difference(known, self._bodies)):
            return "end the scan"
        for code in (tokens, *(self._bodies[name] for name in self.callees(names_in(tokens)))):
            for name in _macros(code):
                if name not in known and name not in self._bodies:
                    return f"do anything, since {name} may be a macro"
        return None

    def writes(self, tokens: Tokens) -> set[Write]:
        """Its own, and those of the functions that it calls."""
        return set(self.own_writes(tokens)) | self.writes_of_callees(tokens)

    def writes_of_callees(self, tokens: Tokens) -> set[Write]:
        return set().union(*(self._writes[name] for name in self.callees(names_in(tokens))))

    def own_writes(self, tokens: Tokens, follow: bool = True) -> Iterator[Write]:
        words = ["", *texts(tokens), ""]
        calls: list[tuple[str, int]] = []
        for index, token in enumerate(tokens, 1):
            before, word = words[index - 1], token.text
            if word == "(":
                calls.append((before if before.isidentifier() else calls[-1][0] if calls else "", index))
            elif word == ")" and calls:
                calls.pop()
            if token.kind != "name" or before in (".", "->"):
                continue
            end = _postfix_end(words, index + 1)
            is_indexed = words[index + 1] == "[" and not {".", "->"} & set(words[index:end])
            is_stored = words[end] in _ASSIGNMENTS or before in ("++", "--", ">>")
            beyond = words[end + 1] if words[end] in ("++", "--", ")") and end + 1 < len(words) else words[end]
            if (is_indexed and is_stored) or (_is_dereferenced(words, index) and beyond in _ASSIGNMENTS):
                yield Write(word, "through")
            is_address = before == "&" and not words[index - 2].isidentifier()
            if is_address or (is_stored and not is_indexed) or (end > index + 1 and words[end] == "("):
                yield Write(word, "set")
            is_filled = bool(calls) and calls[-1][0] in _WRITERS and "," not in words[calls[-1][1] : index]
            if is_stored or is_address or is_filled:
                yield from (Write(words[n], "member") for n in range(index, end) if words[n - 1] in (".", "->"))
            if calls and not is_indexed:
                callee = calls[-1][0]
                if callee in _WRITERS:
                    yield from [Write(word, "through")] * is_filled
                elif callee in self._bodies:
                    yield from [Write(word, "through")] * (follow and self._changes_arguments(callee))
                elif callee and callee not in _READERS:
                    yield Write(word, "passed")

    def only_counts(self, name: str, code: Tokens, is_global: bool) -> bool:
        """Whether a variable is named only where it is declared, and in ``for`` loops whose heads alone set it."""
        outside, words = texts(code).count(name), texts(code)
        for start in (n for n, word in enumerate(words) if word == "for" and words[n + 2 : n + 4] == [name, "="]):
            loop = next(statements(code[start:]))
            outside -= texts(loop.tokens).count(name)
            writes = (self.writes if is_global else self.own_writes)(loop.parts[0].tokens if loop.parts else code)
            if Write(name, "set") in writes or texts(split(loop.head, ";")[0]).count(name) != 1:
                return False
        return outside == 1

    def _changes_arguments(self, function: str) -> bool:
        return any(
            write.how == "through" and _is_pointer(self._bodies[name], write.name)
            for name in self.callees([function])
            for write in self._writes[name]
        )


def _is_pointer(function: Tokens, name: str) -> bool:
    """Whether the function declares it as a pointer, or takes it as an array."""
    words = texts(function)
    head = words[: words.index("{")] if "{" in words else []
    return name in head or any(words[n - 1] == "*" and word == name for n, word in enumerate(words))


def _is_dereferenced(words: list[str], index: int) -> bool:
    """``*p``, ``*++p`` or ``*(p``, but not the ``*`` of a declaration or a product."""
    star = index - 1 - (words[index - 1] in ("++", "--", "("))
    return star > 0 and words[star] == "*" and (not words[star - 1].isidentifier() or words[star - 1] in ("else", "do"))


def _postfix_end(words: list[str], at: int) -> int:
    """The index after any subscripts and members."""
    depth = 0
    while at < len(words) - 1 and (depth or words[at] in ("[", ".", "->") or words[at - 1] in (".", "->")):
        depth += (words[at] == "[") - (words[at] == "]")
        at += 1
    return at


def _macros(tokens: Tokens) -> Iterator[str]:
    """Upper-case names that are called, and any name that is a whole statement."""
    words = [";", *texts(tokens), ";"]
    for token, before, after in zip(tokens, words, words[2:], strict=False):
        if token.kind != "name" or token.text in ("break", "continue", "ECHO"):
            continue
        is_loud = _LIKE_A_MACRO.match(token.text)
        starts_statement = before in _BEFORE_STATEMENT and (before != ")" or is_loud)
        lacks_semicolon = is_loud and before in (";", "{", "}") and after.isidentifier()
        if (is_loud and after == "(") or (starts_statement and after in (";", "}")) or lacks_semicolon:
            yield token.text
