"""Runs an answer's module on some inputs. This is a program of its own, and imports nothing of pylexgen.

It reads job.json in the current folder, and adds a line to results.jsonl for the import and then for each input.
"""

from __future__ import annotations

import contextlib
import enum
import io
import itertools
import json
import signal
import sys
import types
from typing import Any

_MOST_TOKENS = 500
_MOST_OUTPUT = 10_000
_LARGEST_FILE = 64 << 20
_MOST_HANGS = 2


class _OutOfTime(BaseException):
    pass


def limit(name: str, value: int) -> None:
    """Lowers one of this process's limits, where the system has it."""
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(getattr(resource, name), (value, value))


def _alarm(seconds: float) -> None:
    """In seconds of this process's own time, so that a busy machine makes no answer seem to hang."""

    def ring(*_: object) -> None:
        raise _OutOfTime

    if sys.platform != "win32":
        signal.signal(signal.SIGPROF, ring)
        signal.setitimer(signal.ITIMER_PROF, seconds)


def _load(code: types.CodeType) -> types.ModuleType:
    sys.modules["answer"] = module = types.ModuleType("answer")
    exec(code, vars(module))
    return module


def _scan(module: types.ModuleType, source: str | bytes) -> dict[str, Any]:
    tokens: list[object] = []
    result: dict[str, Any] = {"tokens": tokens}
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        try:
            for token in itertools.islice(module.tokenize(source), _MOST_TOKENS):
                kind = token.type
                if isinstance(kind, enum.Enum) and not isinstance(kind, str):
                    kind = [f"{type(kind).__name__}.{kind.name}"]
                tokens.append([kind if isinstance(kind, str | int | list) else repr(kind), token.start, token.end])
        except module.LexError as error:
            result["error"] = error.offset
        except (_OutOfTime, MemoryError):
            raise
        except BaseException as error:
            result["raised"] = type(error).__name__
            result["is_clean_exit"] = isinstance(error, SystemExit) and not error.code
    return {**result, "printed": printed.getvalue()[:_MOST_OUTPUT]}


def _end_of_last_match(module: types.ModuleType, source: str | bytes) -> int:
    """An exception has no offset. A second scan that also gives the skipped text shows how far the first one came."""
    end = 0
    with contextlib.redirect_stdout(io.StringIO()), contextlib.suppress(Exception, SystemExit):
        for token in itertools.islice(module.tokenize(source, keep_skipped=True), _MOST_TOKENS):
            end = token.end
    return end


def main() -> None:
    with open("job.json", encoding="utf-8") as file:
        job = json.load(file)
    limit("RLIMIT_AS", job["megabytes"] << 20)
    limit("RLIMIT_CPU", int(job["seconds"]) + 1)
    limit("RLIMIT_FSIZE", _LARGEST_FILE)
    limit("RLIMIT_CORE", 0)
    sys.path.append(job["folder"])
    with open("results.jsonl", "w", encoding="utf-8", buffering=1) as results:
        try:
            code = compile(job["module"], "answer.py", "exec", dont_inherit=True)
            module = _load(code)
        except MemoryError:
            return
        except BaseException as error:
            print(json.dumps({"failure": f"{type(error).__name__}: {error}"[:300]}), file=results)
            return
        print("{}", file=results)

        def start() -> types.ModuleType:
            """The module with fresh variables, and a second on the clock."""
            _alarm(0)
            fresh = _load(code) if job["keeps_state"] else module
            _alarm(1)
            return fresh

        hangs = 0
        for word in job["inputs"]:
            try:
                source = word.encode("latin-1") if job["bytes"] else word
                result = _scan(start(), source)
                if "raised" in result:
                    result["reached"] = _end_of_last_match(start(), source)
                _alarm(0)
            except (_OutOfTime, MemoryError) as error:
                _alarm(0)
                result = {"unfinished": "memory" if isinstance(error, MemoryError) else "time"}
                hangs += 1
            print(json.dumps(result), file=results)
            if hangs == _MOST_HANGS:
                return


if __name__ == "__main__":
    main()
