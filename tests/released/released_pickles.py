"""What is in pickles.json: the rule files, and how each sample was made.

pickles.json holds what pylexgen 0.1.0 (commit 7ab2102) pickled, as users may have stored it. Never make it again
with a later version. It was written by running this file with that commit installed.
"""

import base64
import importlib.util
import json
import pickle
import sys
import tempfile
from pathlib import Path

import pylexgen

STORE = Path(__file__).with_name("pickles.json")
PROTOCOLS = 0, 2, 4, 5
FIELDS = "type", "text", "value", "start", "end", "line", "column"
ERROR_FIELDS = "message", "filename", "offset", "line", "column", "args"
ADAPTED_FIELDS = {
    "ply": ("type", "value", "lineno", "lexpos", "endlexpos", "text", "column"),
    "sly": ("type", "value", "lineno", "index", "end", "text", "column"),
    "rply": ("name", "value", "idx", "lineno", "colno", "text"),
}

RULES = r"""%symbols NAME
%%
[0-9]+          { yylval = (int(yytext), [1.5]); return NUM }
[a-z]+|"é"|"😀"  NAME
"+"             return 43
[ \n]+          ;
"!"             yyerror("no shouting")
"""
# That version had three layouts of Token: places found late, places stored, and the end stored too.
LAYOUTS = {
    "late": RULES,
    "stored": "%s UNUSED\n" + RULES,
    "stored_end": RULES + "'[a-z]*'  { yytext = yytext[1:-1]; yyemit(MARK, 7); unput(input()); return QUOTED }\n",
}
LEXERS = [f"{layout}_{kind}" for layout in LAYOUTS for kind in ("text", "bytes")]


def options(name):
    return {"bytes": name.endswith("bytes"), "adapters": list(ADAPTED_FIELDS)}


def rules(name):
    return LAYOUTS[name.rpartition("_")[0]]


def generated(name, folder):
    """The module as a user has it: a file, imported under its own name."""
    path = Path(folder, f"{name}_lexer.py")
    path.write_text(pylexgen.generate(rules(name), **options(name)), encoding="utf-8")
    specification = importlib.util.spec_from_file_location(path.stem, path)
    module = sys.modules[path.stem] = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(module)
    return module


def samples(module, name, adapted):
    def source(text):
        return text.encode() if name.endswith("bytes") else text

    def error(text, **arguments):
        try:
            list(module.tokenize(source(text), **arguments))
        except module.LexError as raised:
            return raised

    text = source("x + 12\n  é 😀 x" + "\n 'ab' y" * name.startswith("stored_end"))
    made = {
        "tokens": [*module.tokenize(text), *module.tokenize(source("\n?"), errors="token")],
        "errors": [error("x\n é ?", filename="in.txt"), error("x !"), module.LexError("with no place")],
    }
    if adapted:
        ply = module.PlyLexer()
        ply.input(text)
        made["ply"] = list(ply)
        made["sly"] = list(module.SlyLexer().tokenize(text))
        made["rply"] = list(module.RplyLexer().lex(text))
    return made


def described(kind, objects):
    """All that a user can see of each object."""
    fields = {"tokens": FIELDS, "errors": ERROR_FIELDS, **ADAPTED_FIELDS}[kind]
    return [ascii([str(each), *(getattr(each, field) for field in fields)]) for each in objects]


def main():
    entries = []
    with tempfile.TemporaryDirectory() as folder:
        for name in LEXERS:
            modules = {"generated": generated(name, folder), "compiled": pylexgen.compile(rules(name), **options(name))}
            for how, module in modules.items():
                for kind, objects in samples(module, name, how == "generated" and name == "late_text").items():
                    pickles = [base64.b64encode(pickle.dumps(objects, protocol)).decode() for protocol in PROTOCOLS]
                    seen = described(kind, objects)
                    entries.append({"lexer": name, "how": how, "kind": kind, "seen": seen, "pickles": pickles})
    STORE.write_text(json.dumps(entries, indent=1) + "\n", encoding="ascii")


if __name__ == "__main__":
    main()
