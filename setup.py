"""What pyproject.toml cannot say: which packages there are, and that the native engine is optional."""

from setuptools import Extension, find_packages, setup

setup(
    packages=[*find_packages(include=["pylexgen", "pylexgen.*"]), "pylexgen.grammars", "pylexgen.templates"],
    # It stands outside the package, so that a generated module imports none of the generator.
    ext_modules=[Extension("_pylexgen_engine", ["pylexgen/runtime/engine.c"], optional=True)],
)
