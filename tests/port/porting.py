"""Ports small flex files, and runs them as C and as Python."""

import shutil
import subprocess
import sys

import pytest

import pylexgen
from pylexgen.diagnostics import Source
from pylexgen.port import port

needs_flex = pytest.mark.skipif(not (shutil.which("flex") and shutil.which("gcc")), reason="needs flex and gcc")


def ported(text):
    return port(Source.of(text, "rules.l"))


def scan(result, text):
    return [(token.type, token.value) for token in pylexgen.compile(result.text).tokenize(text)]


def _run(command, folder, text):
    done = subprocess.run(command, cwd=folder, input=text.encode(), capture_output=True, timeout=60, check=False)
    return done.stdout.decode(), done.stderr.decode(), done.returncode


def run_as_c(rules, folder, text, compiler="gcc", arguments=()):
    (folder / "rules.l").write_text(rules, encoding="utf-8")
    flags = ["-w", "-funsigned-char", *(["-std=gnu99"] if compiler == "gcc" else ["-x", "c++"])]
    subprocess.run(["flex", "-w", "rules.l"], cwd=folder, check=True)
    subprocess.run([compiler, *flags, "lex.yy.c", "-lm", "-o", "scanner"], cwd=folder, check=True)
    return _run([folder / "scanner", *arguments], folder, text)


def run_as_python(result, folder, text, arguments=()):
    (folder / "scanner.py").write_text(pylexgen.generate(result.text), encoding="utf-8")
    return _run([sys.executable, "-X", "utf8", "scanner.py", *arguments], folder, text)
