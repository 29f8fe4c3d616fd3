"""The parts of C that Python lacks. A ported file gets the text of those that it uses."""

import math  # noqa: F401
import re
import struct
import sys
from types import SimpleNamespace  # noqa: F401
from typing import IO, Any

tokenize: Any = None
yyin: Any = None
yyout: Any = None
running_scan: Any = None
last_token: Any = None
TOKEN_NUMBERS: dict[str, int] = {}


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


def c_strtol(text: str, base: int = 10, default: int = 0) -> int:
    """The integer at the start of the text. Base 0 means that a prefix decides, as in C source."""
    text = text.lstrip(" \t\n\v\f\r").lower()
    sign = -1 if text.startswith("-") else 1
    text = text[1:] if text.startswith(("-", "+")) else text
    if base in (0, 16) and re.match("0x[0-9a-f]", text):
        text, base = text[2:], 16
    base = base or (8 if text.startswith("0") else 10)
    digits = re.match(f"[{'0123456789abcdefghijklmnopqrstuvwxyz'[:base]}]+", text)
    return sign * int(digits[0], base) if digits else default


def c_atof(text: str, default: float = 0.0) -> float:
    """The real number at the start of the text."""
    if found := re.match(r"(?ai)\s*[-+]?0x([\da-f]+\.?[\da-f]*|\.[\da-f]+)(p[-+]?\d+)?", text):
        return float.fromhex(found[0])
    found = re.match(r"(?ai)\s*[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf|nan)", text)
    return float(found[0]) if found else default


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


def c_fopen(path: str, mode: str) -> IO[str] | None:
    """The open file, or None."""
    try:
        return open(path, mode.replace("b", ""), buffering=1, encoding="utf-8", newline="")
    except (OSError, TypeError):
        return None


def yylex() -> Any:
    """The type of the next token of yyin, or 0 at its end."""
    global running_scan, last_token
    running_scan = running_scan or tokenize(yyin or sys.stdin)
    last_token = next(running_scan, None)
    if last_token is None:
        running_scan = None
    return last_token.type if last_token else 0


def token_number(name: str) -> Any:
    """The number that C has for a token type."""
    return name and (TOKEN_NUMBERS.get(name) or (ord(name) if len(name) == 1 else int(name)))


def token_type(number: int) -> Any:
    """The token type for one of C's numbers."""
    return number and next((name for name in TOKEN_NUMBERS if TOKEN_NUMBERS[name] == number), str(number))
