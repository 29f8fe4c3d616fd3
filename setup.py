"""What pyproject.toml cannot say: which packages there are."""

from setuptools import find_packages, setup

setup(
    packages=[*find_packages(include=["pylexgen", "pylexgen.*"]), "pylexgen.grammars", "pylexgen.templates"],
)
