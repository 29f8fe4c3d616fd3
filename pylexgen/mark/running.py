"""Runs a rule file's code in a child process, with limits on time and memory. This is no sandbox."""

from __future__ import annotations

import contextlib
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pylexgen.compare.actions.outcomes import Member, Special
from pylexgen.compare.replay import ANY_SYMBOL, Scan, Seen, scans
from pylexgen.compare.scanner import Scanner
from pylexgen.emit.module import emit
from pylexgen.mark import child
from pylexgen.pipeline import build
from pylexgen.regex.show import show_word


@dataclass
class Results:
    scans: dict[str, list[Scan]] = field(default_factory=dict)
    """For each input on which it finished, the scan; or two, where it is open how the scan's end should count."""
    failure: str | None = None
    """Why the module could not be imported."""
    unfinished: list[str] = field(default_factory=list)
    """What went wrong otherwise."""


def can_run(scanner: Scanner) -> bool:
    return scanner.translation.is_whole if scanner.translation else not scanner.spec.code_errors


def run(scanner: Scanner, inputs: Sequence[str], deadline: float, megabytes: int) -> Results:
    spec = replace(scanner.behaviour.spec, echoes=scanner.echoes)
    program, seconds = spec.program, max(deadline - time.monotonic(), 0.5)
    job = {
        "module": emit(build(spec)),
        "inputs": inputs,
        "bytes": spec.dialect.bytes,
        "keeps_state": bool(program.top or program.prologue or program.epilogue),
        "folder": os.path.dirname(os.path.abspath(scanner.name)),
        "seconds": seconds,
        "megabytes": megabytes,
    }
    with tempfile.TemporaryDirectory(prefix="pylexgen-", ignore_cleanup_errors=True) as folder:
        Path(folder, "job.json").write_text(json.dumps(job), encoding="utf-8")
        is_late = _wait_for_child(folder, seconds)
        records = []
        with contextlib.suppress(OSError, ValueError), open(Path(folder, "results.jsonl"), encoding="utf-8") as file:
            for line in file:
                records.append(json.loads(line))
    cause = "the time was up" if is_late else "its process ended"
    if not records:
        return Results(unfinished=[f"{cause} before its code was loaded"])
    results = Results(failure=records[0].get("failure"))
    for word, record in zip(inputs, records[1:], strict=False):
        if "unfinished" in record:
            results.unfinished.append(f"it ran out of {record['unfinished']} on {show_word(word)}")
        else:
            results.scans[word] = _scans(word, record, scanner)
    if len(records) <= len(inputs) and not results.unfinished and not results.failure:
        results.unfinished.append(f"{cause} on {show_word(inputs[len(records) - 1])}")
    return results


def _wait_for_child(folder: str, seconds: float) -> bool:
    """Whether it had to be stopped. What it has started is stopped too."""
    command = [sys.executable, "-I", "-B", child.__file__]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        command, cwd=folder, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True
    ) as process:
        try:
            process.wait(seconds)
        except subprocess.TimeoutExpired:
            return True
        finally:
            process.kill()
            if sys.platform != "win32":
                with contextlib.suppress(OSError):
                    os.killpg(process.pid, signal.SIGKILL)
    return False


def _scans(word: str, record: dict[str, Any], scanner: Scanner) -> list[Scan]:
    """The child's record as ``replay`` would give it. What lies between the tokens was skipped."""
    lines = {seen.start: seen.line for seen in scans(scanner, word)[0]}  # as far as the code was understood
    scan = [Seen(Special.SKIP, word, 0, printed=record["printed"])] if scanner.shows_output else []
    done = 0

    def skip_to(offset: int) -> None:
        if offset > done:
            scan.append(Seen(Special.SKIP, word[done:offset], done, line=lines.get(done)))

    for kind, start, end in record["tokens"]:
        if not (scanner.ends_silently and start == len(word)):
            skip_to(start)
            kind = Member(*kind) if isinstance(kind, list) else kind
            scan.append(Seen(kind, word[start:end], start, ANY_SYMBOL, line=lines.get(start)))
            done = max(done, end)
    stop = max(done, record["reached"]) if "raised" in record else record.get("error", len(word))
    skip_to(stop)
    if "error" not in record and "raised" not in record:
        return [tuple(scan)]
    kind = Special.ERROR if "error" in record else Special.ELSEWHERE
    failed = (*scan, Seen(kind, word[stop : stop + 1], stop, line=lines.get(stop), raises=record.get("raised")))
    return [failed, tuple(scan)] if record.get("is_clean_exit") else [failed]
