"""Our highlighter gives what a `RegexLexer` with the same rules does."""

import pytest
from pygments import lexers
from pygments.lexer import RegexLexer
from pygments.token import Comment, Error, Name, Number, String, Whitespace

import pylexgen

RULES = r"""
%highlight Whitespace UNDERSCORE
%highlight String.Single TEXT
%%
[0-9]+     NUM
_          UNDERSCORE
'[^']*'    TEXT
"/*"[a-z]*"*/"  ;
" "+       ;
"!!"       1 / 0
"??"       yyerror("no")
"@"        { yyinclude("1 2 3 4 5"); return NAME }
"""
ROOT = [
    *(("[0-9]+", Number), ("_", Whitespace), ("'[^']*'", String.Single), (r"/\*[a-z]*\*/", Comment)),
    *((" +", Whitespace), (r"!!|\?\?", Error), ("@", Name)),
]


class Theirs(RegexLexer):
    tokens = {"root": ROOT}  # noqa: RUF012


@pytest.fixture(scope="module", params=[False, True], ids=["text", "bytes"])
def ours(request):
    return pylexgen.compile(RULES, filename="Toy.l", bytes=request.param, adapters=["pygments"]).PygmentsLexer


@pytest.mark.parametrize("text", ["1_2", "1\n2 $", "1 /*a*/ !! 2 /*b*/ ??3!!", "'é→😀' 1 → é2", "@ 1 'a'", ""])
def test_the_same_tokens(ours, text):
    assert list(ours().get_tokens(text)) == list(Theirs().get_tokens(text))
    assert list(ours().get_tokens_unprocessed(text)) == list(Theirs().get_tokens_unprocessed(text))


def test_an_entry_point_finds_it_by_name(ours, monkeypatch):
    monkeypatch.setitem(lexers.get_lexer_by_name.__globals__, "find_plugin_lexers", lambda: [ours])
    assert isinstance(lexers.get_lexer_by_name("toy"), ours)


def test_a_misspelt_style_is_refused_and_a_new_subtype_is_not(ours):
    for style, advice in ("Keywrod", "Keyword"), ("Name.Biultin", "Builtin"), ("Bold", "no type Bold"):
        with pytest.raises(ValueError, match=advice):
            ours(types={"NUM": style})
    assert next(ours(types={"NUM": "Name.Register"}).get_tokens("1")) == (Name.Register, "1")
