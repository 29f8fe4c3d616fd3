"""A running scan is safe when an action, its source, another thread or Ctrl-C breaks in."""

import contextlib
import os
import signal
import subprocess
import sys
import threading

import pytest
from scan_helpers import WINDOW, compiled, see

import pylexgen

RULES = "%%\n[a-z]+  WORD\n!  { yylval = yyextra(); return CALLED }\n[ \\n]+  ;\n"
module = compiled(RULES)
INTRUSIONS = {
    "next": next,
    "list": list,
    "peek": lambda lexer: lexer.peek(),
    "seek": lambda lexer: lexer.seek(0),
    "copy": lambda lexer: lexer.copy(),
}


def test_an_action_may_run_another_scan_of_the_same_module():
    lexer = module.Lexer("a ! b", extra=lambda: see(module.tokenize("c ! d", extra=int), "value"))
    assert see(lexer, "value") == ["a", ["c", 0, "d"], "b"]


def test_scans_that_nest_for_ever_end_in_a_recursion_error():
    def again():
        return list(module.tokenize("!", extra=again))

    with pytest.raises(RecursionError):
        again()


@pytest.mark.parametrize("name", INTRUSIONS)
def test_an_action_that_enters_its_own_scan_is_refused_and_the_scan_goes_on(name):
    def intrude():
        with pytest.raises((ValueError, RuntimeError), match=r"running|executing"):
            INTRUSIONS[name](lexer)
        return "refused"

    lexer = module.Lexer("a ! b", extra=intrude)
    assert see(lexer, "value") == ["a", "refused", "b"]


def test_a_source_that_enters_its_own_scan_is_refused():
    def chunks():
        yield "a b"
        with pytest.raises((ValueError, RuntimeError), match=r"running|executing"):
            next(lexer)
        yield "c d"

    lexer = module.Lexer(chunks())
    assert see(lexer, "text") == ["a", "bc", "d"]


def test_an_action_may_feed_its_own_scan():
    lexer = module.Lexer(extra=lambda: lexer.feed(" fed") and None)
    assert see([*lexer.feed("a ! b"), *lexer.close()], "text") == ["a", "!", "b", "fed"]


def test_an_action_that_closes_its_own_scan_does_no_harm():
    def close():
        with contextlib.suppress(ValueError, RuntimeError):
            scan.close()

    scan = module.tokenize("a ! b", extra=close)
    assert see(scan, "text") in (["a", "!"], ["a", "!", "b"])


@pytest.mark.parametrize("make", [str, lambda text: iter(text.splitlines(keepends=True))], ids=["whole", "stream"])
def test_threads_that_share_one_scan_get_each_token_once(make):
    source = "a bc ! d\n" * 3000
    lexer, taken, faults = module.Lexer(make(source), extra=int), [], []

    def take():
        while True:
            try:
                taken.append(next(lexer))
            except StopIteration:
                return
            except Exception as error:
                if "running" not in str(error) and "executing" not in str(error):
                    faults.append(error)
                    return

    threads, interval = [threading.Thread(target=take, daemon=True) for _ in range(3)], sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join(60)
    finally:
        sys.setswitchinterval(interval)
    assert faults == []
    assert sorted(taken, key=lambda token: token.start) == list(module.tokenize(source, extra=int))


def test_a_keyboard_interrupt_in_an_action_is_not_recovered_from():
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        list(module.tokenize("a ! b", extra=interrupt, errors="recover"))


# Each of these would run for minutes or for ever. itertools.repeat runs no Python, which would notice the signal.
ENDLESS = {
    "tokens": ("A a", "deque(lexer.tokenize(repeat('a' * 1000)), 0)"),
    "skipped": ("A a\nB b\n%skip A", "next(lexer.tokenize(repeat('a' * 1000)))"),
    "arrays": ("%%\na/a*b  A\nb  B\n", f"lexer.tokenize_arrays('a' * {20 * WINDOW} + 'b')"),
    "rescanning": ("%skip A\n%%\na/a*b  A\nb  B\n", f"next(lexer.tokenize('a' * {20 * WINDOW} + 'b'))"),
}


@pytest.mark.skipif(os.name != "posix", reason="needs a timer signal")
@pytest.mark.parametrize("name", ENDLESS)
def test_ctrl_c_stops_a_scan(name, tmp_path):
    rules, statement = ENDLESS[name]
    (tmp_path / "lexer.py").write_text(pylexgen.generate(rules), encoding="utf-8")
    script = f"""
import signal, lexer
from collections import deque
from itertools import repeat
signal.signal({signal.SIGVTALRM}, signal.default_int_handler)
signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
try:
    {statement}
except KeyboardInterrupt:
    print("stopped")
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, timeout=30)
    assert (done.stdout, done.stderr) == ("stopped\n", "")
