"""Marks a class in worker processes, so that an answer which takes too much time or memory costs only its own mark."""

from __future__ import annotations

import multiprocessing
import signal
import sys
import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from pylexgen.limits import Progress
from pylexgen.mark.child import limit
from pylexgen.mark.marker import Marker
from pylexgen.mark.model import Assignment, Mark

_GRACE_SECONDS = 3
"""For a worker to stop an answer's own process when the time is up, and to report what that had done."""


def mark_all(assignment: Assignment, paths: Sequence[str], jobs: int, progress: Progress) -> list[Mark]:
    """The marks, in the order of the paths."""
    waiting = deque(enumerate(paths))
    marks: dict[int, Mark] = {}
    workers: list[_Worker] = []
    try:
        while len(marks) < len(paths):
            while waiting and len(workers) < jobs:
                workers.append(_Worker(assignment))
                workers[-1].give(*waiting.popleft())
            progress(f"Marked {len(marks):,} of {len(paths):,} answers")
            wait([worker.connection for worker in workers], timeout=0.25)
            for worker in list(workers):
                if mark := worker.result():
                    marks[worker.index] = mark
                    if waiting and worker.is_sound:
                        worker.give(*waiting.popleft())
                    else:
                        workers.remove(worker)
                        worker.stop()
    finally:
        for worker in workers:
            worker.stop()
    return [marks[index] for index in range(len(paths))]


class _Worker:
    def __init__(self, assignment: Assignment) -> None:
        self.connection, theirs = multiprocessing.Pipe()
        self._process = multiprocessing.Process(target=_work, args=(assignment, theirs, self.connection), daemon=True)
        self._process.start()
        theirs.close()
        self._assignment = assignment
        self.index, self._path, self._deadline = 0, "", 0.0
        self.is_sound = True

    def give(self, index: int, path: str) -> None:
        self.index, self._path = index, path
        self._deadline = time.monotonic() + self._assignment.seconds + _GRACE_SECONDS * self._assignment.run
        with suppress(OSError):  # it has died, which `result` will report
            self.connection.send(path)

    def result(self) -> Mark | None:
        """``None`` while it is still at work."""
        try:
            if self.connection.poll():
                reply: tuple[Mark, bool] = self.connection.recv()
                mark, self.is_sound = reply
                return mark
            if time.monotonic() < self._deadline:
                return None
            reason = f"marking it took more than {self._assignment.seconds:g} seconds; --timeout raises that"
        except (EOFError, OSError):
            reason = "the process that was marking it ended, perhaps for lack of memory"
        self.is_sound = False
        return Mark.unfinished(self._path, reason)

    def stop(self) -> None:
        self._process.terminate()
        self._process.join(1)
        self._process.kill()
        self._process.join()
        self.connection.close()


def _work(assignment: Assignment, connection: Any, other_end: Any) -> None:
    other_end.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which stops its workers
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # so that an answer's own process is stopped on the way out
    marker = Marker(assignment)
    limit("RLIMIT_AS", assignment.megabytes << 20)
    with suppress(EOFError, OSError):
        while True:
            path = connection.recv()
            try:
                result = marker.mark(path), True
            except MemoryError:
                reason = f"marking it took more than {assignment.megabytes:,} MB; --max-memory raises that"
                result = Mark.unfinished(path, reason), False
            except Exception as error:  # a fault of ours must not cost the rest of the class their marks
                result = Mark.unfinished(path, f"pylexgen failed on it: {type(error).__name__}: {error}"), False
            connection.send(result)
