"""The answers of calculator.toml, as files."""

from pathlib import Path

from helpers import EXAMPLES, tomllib

REFERENCE = EXAMPLES / "lab/reference.l"
SIGNS = {"=": "EQUALS", "+": "PLUS", "*": "TIMES", "(": "LPAREN", ")": "RPAREN"}
ANSWERS = tomllib.loads(Path(__file__).with_name("calculator.toml").read_text(encoding="utf-8"))


def rules_of(name):
    python = "\n".join(f'"{sign}"  {token}' for sign, token in SIGNS.items())
    c = "\n".join(f'"{sign}"  {{ return {token}; }}' for sign, token in SIGNS.items())
    return ANSWERS[name]["rules"].replace("@signs", python).replace("@c_signs", c)


def write_answers(folder, names=ANSWERS):
    folder.mkdir(exist_ok=True)
    for name in names:
        (folder / f"{name}.l").write_text(rules_of(name), encoding="utf-8")
    return folder
