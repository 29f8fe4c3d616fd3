"""The parts of C and of flex that Python lacks. A ported file gets the text of those that it uses."""

import io
import math as math
import re
import struct
import sys
from types import SimpleNamespace
from typing import Any

# The generated module has the first two, and ``support`` fills in the third.
Lexer: Any = None
LexError: Any = None
TOKEN_NUMBERS: Any = {}

yyin: Any = None
yyout: Any = None
line_offset: Any = 0  # what the C has added to yylineno
opened_at: Any = None  # where the current start condition was entered
c_errors = ["Success"]  # why fopen last failed
flex = SimpleNamespace(
    scans={}, inputs=0, buffer=None, pushed=[], state="INITIAL", stack=(), line=1, text="", value="", number=0
)


def c_at(text: str, index: int) -> str:
    """A character of a C string, which has a NUL after its last."""
    return text[index] if 0 <= index < len(text) else "\0"


def c_str(buffer: str) -> str:
    """The string in a buffer: everything before the first NUL."""
    return buffer.partition("\0")[0]


def c_put(buffer: str, index: int, text: str) -> str:
    """The buffer with the text written over it at an index."""
    return buffer[:index].ljust(index, "\0") + text + buffer[index + len(text) :]


def c_div(a: int, b: int) -> int:
    """Division that rounds towards zero."""
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def c_mod(a: int, b: int) -> int:
    """The remainder that has the sign of the dividend."""
    return a % abs(b) if a >= 0 else -(-a % abs(b))


def c_signed(number: int, bits: int) -> int:
    """The number as a signed integer of this width holds it."""
    half = 1 << (bits - 1)
    return (number + half) % (2 * half) - half


def c_float(number: float) -> float:
    """The number in single precision."""
    return float(struct.unpack("f", struct.pack("f", number))[0])


def c_strtol(text: str, base: int = 10) -> int:
    """The integer at the start of the text. Base 0 means that a prefix decides, as in C source."""
    text = text.lstrip(" \t\n\v\f\r").lower()
    sign = -1 if text.startswith("-") else 1
    text = text[1:] if text.startswith(("-", "+")) else text
    if base in (0, 16) and re.match("0x[0-9a-f]", text):
        text, base = text[2:], 16
    base = base or (8 if text.startswith("0") else 10)
    digits = re.match(f"[{'0123456789abcdefghijklmnopqrstuvwxyz'[:base]}]+", text)
    return sign * int(digits[0], base) if digits else 0


def c_atof(text: str) -> float:
    """The real number at the start of the text."""
    if found := re.match(r"(?ai)\s*[-+]?0x([\da-f]+\.?[\da-f]*|\.[\da-f]+)(p[-+]?\d+)?", text):
        return float.fromhex(found[0])
    found = re.match(r"(?ai)\s*[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf|nan)", text)
    return float(found[0]) if found else 0.0


def c_strcmp(a: str, b: str) -> int:
    """Negative, zero or positive: the difference of the first characters that differ."""
    return next((ord(x) - ord(y) for x, y in zip(a + "\0", b + "\0", strict=False) if x != y), 0)


def c_from(text: str, index: int) -> str | None:
    """The text from where a search succeeded, or None if it failed."""
    return None if index < 0 else text[index:]


def c_upper(text: str) -> str:
    """Upper case for the ASCII letters only."""
    return "".join(c.upper() if c.isascii() else c for c in text)


def c_lower(text: str) -> str:
    """Lower case for the ASCII letters only."""
    return "".join(c.lower() if c.isascii() else c for c in text)


def c_fopen(path: str, mode: str) -> Any:
    """The open file, or None."""
    try:
        return open(path, mode.replace("b", ""), buffering=1, encoding="utf-8", newline="\n")
    except (OSError, TypeError) as error:
        c_errors[:] = [getattr(error, "strerror", "Bad address")]
        return None


def c_take(file: Any, pattern: str, most: int = sys.maxsize) -> str:
    """Reads as much of a file as fits the pattern, which must also fit no text at all."""
    text = vars(file).get("unread", "")
    while len(taken := re.findall(f"(?as)^{pattern}", text[:most])[0]) == len(text) < most:
        text += (line := file.readline())
        if not line:
            file.ended = True
            break
    file.unread = text[len(taken) :]
    return str(taken)


def c_fgets(file: Any, size: int) -> str:
    """The next line, or as much of it as fits. It is empty at the end."""
    line = c_take(file, r"[^\n]*", size - 1)
    return line + c_take(file, r"\n?", min(1, size - 1 - len(line)))


def c_scanf(file: Any, format: str, *values: Any) -> list[Any]:
    """The values, with as many of them read anew as the input allows."""
    found: list[Any] = []
    shapes = {"s": r"\S*", "c": ".?", "d": r"[-+]?\d*", "o": "[-+]?[0-7]*", "x": r"[-+]?(?:0[xX])?[\da-fA-F]*"}
    shapes |= {"i": r"[-+]?(?:0[xX][\da-fA-F]*|0[0-7]*|\d*)", "f": r"[-+]?\d*\.?\d*(?:[eE][-+]?\d*)?"}
    for skip, width, kind, other in re.findall(r"(?s)%(\*?)(\d*)[lL]*(\[\^?.[^]]*]|.)|(.)", format):
        kind = {"u": "d", "X": "x", "e": "f", "g": "f"}.get(kind, kind)
        if other.isspace() or (kind in shapes and kind != "c"):
            c_take(file, r"\s*")
        shape = f"(?:{re.escape(other)})?" if other else shapes.get(kind, kind + "*")
        text = " " if other.isspace() else c_take(file, shape, 1 if other or kind == "c" else int(width or sys.maxsize))
        if not text or (kind in set("doxif") and not re.match(r"[-+.]*\w", text)):
            break
        if kind and not skip:
            base = {"d": 10, "o": 8, "x": 16, "i": 0}.get(kind)
            found.append(c_atof(text) if kind == "f" else text if base is None else c_strtol(text, base))
    file.scanned = len(found) or -vars(file).get("ended", False)
    return [*found, *values[len(found) :]]


def c_main(main: Any, *arguments: Any) -> None:
    """Runs the program. A fault in its input is told in a line, and is no traceback."""
    for stream in (stream for stream in (sys.stdin, sys.stdout) if isinstance(stream, io.TextIOWrapper)):
        stream.reconfigure(encoding="utf-8", errors="strict", newline="\n")
    try:
        sys.exit(main(*arguments))
    except UnicodeDecodeError:
        sys.exit(f"{sys.argv[0]}: the input is not UTF-8; convert it first, as with iconv -f latin1 -t utf-8")
    except LexError as error:
        print(error, file=sys.stderr)
        sys.exit(2)


def yylex() -> Any:
    """The type of the next token, or 0. Each input has a scan of its own, which goes on where it stopped."""
    global line_offset
    while True:
        file = flex.buffer = flex.buffer or yyin or sys.stdin
        if file in flex.scans:
            flex.scans[file].begin(flex.state)
        else:
            flex.inputs += 1
            conditions = [*flex.stack, flex.state]
            flex.scans[file] = Lexer(yy_blocks(file), start=conditions[0], line=max(flex.line, 1))
            for condition in conditions[1:]:
                flex.scans[file].push_state(condition)
        lexer, flex.ended = flex.scans[file], False
        line_offset = flex.line - lexer.line
        token = next(lexer, None)
        flex.state, flex.stack, flex.line = lexer.state, lexer.stack, lexer.line + line_offset
        flex.text = token.text if token else ""
        if token is None or flex.ended:
            yy_delete_buffer(file)
        if token is None:
            return 0
        flex.value, flex.number = token.value, flex.number if isinstance(token.value, str) else token.value
        if token.type != "yylex_again":
            return 0 if token.type == "yylex_done" else token.type


def yy_blocks(file: Any) -> Any:
    """What is left of a file, in the pieces in which flex reads it."""
    yield vars(file).pop("unread", "")
    while not file.closed:
        block = file.readline() if file.isatty() else file.read(8192)
        file.ended = not block if file.isatty() else len(block) < 8192
        if not block:
            break
        yield block


def yylex_done() -> Any:
    """An action's 0. It ends a scan, but yylex() keeps its scan for the next call."""
    return "yylex_done" if flex.inputs else 0


def yylex_again() -> Any:
    """Ends an action that may have changed the input, so that yylex() looks which is next."""
    if yyin and not flex.inputs:
        raise RuntimeError("this lexer changes its input, which only its yylex() can follow")
    return "yylex_again" if flex.inputs else None


def yy_switch_to_buffer(file: Any) -> Any:
    """Makes yylex() read this file next. A buffer is the file that it reads."""
    global yyin
    yyin = flex.buffer = file
    return file


def yy_delete_buffer(file: Any) -> None:
    """Forgets the scan of a file, with what it had read ahead."""
    flex.scans.pop(file, None)
    flex.buffer = None if flex.buffer is file else flex.buffer


def yyrestart(file: Any) -> None:
    """Makes yylex() start afresh, on this file."""
    yy_delete_buffer(flex.buffer)
    yy_switch_to_buffer(file)


def yy_scan_string(text: str) -> Any:
    """Makes yylex() read this text next."""
    return yy_switch_to_buffer(io.StringIO(text, newline="\n"))


def token_number(type: Any) -> Any:
    """The number that C has for a token type."""
    is_char = type and (len(type) == 1 or type[0] == "'")
    return type and (TOKEN_NUMBERS.get(type) or (ord(type[len(type) // 2]) if is_char else int(type)))


def token_type(number: int) -> Any:
    """The token type for one of C's numbers."""
    name = next((name for name in TOKEN_NUMBERS if TOKEN_NUMBERS[name] == number), str(number))
    TOKEN_NUMBERS[name] = number
    return number and name


def char_type(char: str) -> Any:
    """The token type for a character: itself, in quotes if another token has that name."""
    return f"'{char}'" if char and TOKEN_NUMBERS.get(char, ord(char)) != ord(char) else char or 0
