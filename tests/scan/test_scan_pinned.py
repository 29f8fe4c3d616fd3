"""Small promises of a scan that are easy to break without any other test noticing."""

import lark
import pytest
from helpers import pushed
from pygments.token import Error

import pylexgen


@pytest.mark.parametrize("view", [lambda buffer: buffer, memoryview], ids=["bytearray", "memoryview"])
@pytest.mark.parametrize("scans_bytes", [False, True], ids=["text", "bytes"])
def test_the_caller_may_reuse_a_buffer_that_it_has_fed(scans_bytes, view):
    lexer = pylexgen.compile('%%\n[a-z]+  WORD\n" "  ;\n', bytes=scans_bytes).Lexer()
    buffer = bytearray(4)
    for chunk in b"one ", b"two ", b"six ":
        buffer[:] = chunk
        lexer.feed(view(buffer))  # its tokens are not asked for yet
    buffer[:] = b"????"
    words = [token.text.decode() if scans_bytes else token.text for token in lexer.close()]
    assert words == ["one", "two", "six"]


@pytest.fixture(params=['unput("bb")', 'input(); unput("b")'])
def failing(request):
    """Its "!" pushes text back and then fails. Its "c" makes the scan take up whatever is pushed back."""
    rules = "%%\na  A\nb  { yyextra.append(yytext); return B }\nc  { unput(input()); return C }\n"
    return pylexgen.compile(rules + f'!  {{ {request.param}; yyerror("no") }}\n', adapters=["lark", "pygments"])


def test_lark_resumes_without_the_text_that_the_failed_action_pushed_back(failing):
    class Lexer(failing.LarkLexer):
        def new_lexer(self, source):
            return failing.Lexer(source, extra=[])

    parser = lark.Lark("start: (A | B | C)+\n%declare A B C", parser="lalr", lexer=Lexer)
    tokens = parser.parse("a!aca", on_error=lambda error: True).children
    assert [(token.type, token.start_pos) for token in tokens] == [("A", 0), ("A", 2), ("C", 3), ("A", 4)]


def test_pygments_resumes_without_the_text_that_the_failed_action_pushed_back(failing):
    scanned_again = []
    pieces = list(failing.PygmentsLexer(extra=scanned_again).get_tokens_unprocessed("a!aca"))
    assert [(offset, text) for offset, _, text in pieces] == list(enumerate("a!aca"))
    assert [text for _, style, text in pieces if style is Error] == ["!"]
    assert scanned_again == []


@pytest.mark.parametrize("emitted", ["HIDDEN", "'HIDDEN'", "yytext.upper()"])
def test_an_emitted_token_of_a_skipped_type_is_dropped(emitted):
    rules = f'%skip HIDDEN\n%%\nhidden  {{ yyemit({emitted}); yyemit(SHOWN, 1); return WORD }}\n" "  HIDDEN\n'
    tokens = pylexgen.compile(rules).tokenize("hidden hidden")
    assert [(token.type, token.value) for token in tokens] == [("SHOWN", 1), ("WORD", "hidden")] * 2


@pytest.mark.parametrize(
    ("pattern", "source", "head"),
    [
        ("a+/a+b", "aaaab", "aaa"),
        ("a*/a*b", "aaab", "aaa"),
        ("[ab]+/b*c", "abbbc", "abbb"),
        ("(a|ab|abc)/(bcd|cd|d)", "abcd", "abc"),
        ("(ab)+/(ab)*a", "abababa", "ababab"),
        ("zx*/xy*", "zxxxyy", "zxx"),
    ],
)
def test_trailing_context_leaves_the_longest_head(pattern, source, head):
    module = pylexgen.compile(f"%%\n{pattern}  HEAD\n.  ;\n")
    for scan in module.tokenize(source), pushed(module, source):
        token = next(scan)
        assert (token.type, token.text, token.start, token.end) == ("HEAD", head, 0, len(head))
