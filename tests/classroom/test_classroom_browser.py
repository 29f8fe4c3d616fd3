"""The report, in headless Chromium."""

import random
import re
import shutil

import pytest
import random_re
from classroom_samples import ENDS_IN_AB, KEYWORDS, LEXERS, texts
from helpers import words

from pylexgen.classroom import explain, explain_rules, read_automaton, to_regex

playwright = pytest.importorskip("playwright.sync_api")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="there is no chromium on PATH")

TYPE_AND_FINISH = """text => {
  const input = document.getElementById("input");
  input.value = text;
  input.dispatchEvent(new Event("input"));
  document.getElementById("last").click();
}"""
SCAN = f"""text => {{
  ({TYPE_AND_FINISH})(text);
  return {{
    ending: scan(data, view.text).ending,
    listed: [...document.querySelectorAll("#tokens b")].map((name) => name.textContent),
    matches: view.matches.map((match) => [
      match.start, match.start + match.length, match.condition, match.states.map((s) => stateName(machine, s)),
      match.plan?.token ?? null, match.symbol, match.beaten.map(([rule, length]) => ({{ rule: rule + 1, length }})),
    ]),
  }};
}}"""


@pytest.fixture(scope="module")
def tab():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=OFFLINE).new_page()


@pytest.fixture
def show(tab, tmp_path):
    """Opens a report. It must raise no error, log nothing and ask for no other file."""
    address, events = (tmp_path / "report.html").as_uri(), []

    def record(event):
        events.append(getattr(event, "url", event))

    def open_report(shown, *text):
        shown.save(tmp_path / "report.html", *text)
        tab.goto(address)
        return tab

    for name in ["pageerror", "console", "request"]:
        tab.on(name, record)
    yield open_report
    for name in ["pageerror", "console", "request"]:
        tab.remove_listener(name, record)
    tab.set_viewport_size({"width": 1280, "height": 720})
    tab.emulate_media(media="null", color_scheme="light")
    assert set(events) == {address}


def lit(page, board):
    return page.eval_on_selector_all(f"#{board} .node.lit", "all => all.map(n => n.querySelector('text').textContent)")


def test_stepping_forwards_and_back(show):
    pytest.importorskip("pygraphviz")
    explanation = explain_rules(KEYWORDS)
    states = explanation.to_dict("1..x")["trace"]["matches"][0]["states"]
    page = show(explanation)
    page.fill("#input", "1..x")
    for state in states:
        assert lit(page, "minimal") == [state]
        assert page.locator("#tokens li").count() == 0
        page.click("#forward")
    assert lit(page, "minimal") == [states[1]]
    assert "Back up 1" in page.inner_text("#story")
    assert page.locator("#tokens li").all_text_contents() == ["INT“1”"]
    page.keyboard.press("ArrowLeft")
    assert (lit(page, "minimal"), page.locator("#tokens li").count()) == ([states[2]], 0)
    page.click("#last")
    assert page.locator("#tokens b").all_text_contents() == ["INT", "RANGE", "ID"]
    assert page.locator("#symbols li").all_text_contents() == ["#0“x”"]


@pytest.mark.parametrize("name", LEXERS)
def test_the_stepper_agrees_with_the_trace(show, name):
    rules, pieces = LEXERS[name]
    agree(show, explain_rules(rules), texts(pieces, 40))


def agree(show, explanation, inputs):
    results = show(explanation).evaluate(f"inputs => inputs.map({SCAN})", inputs)
    fields = ["start", "end", "condition", "states", "token", "symbol", "beaten"]
    for text, found in zip(inputs, results, strict=True):
        trace = explanation._trace_record(text)
        assert found["matches"] == [[match[field] for field in fields] for match in trace["matches"]], text
        assert found["listed"] == [match["token"] for match in trace["matches"] if match["token"]], text
        assert found["ending"] == trace["ending"], text


@pytest.mark.parametrize("method", ["thompson", "antimirov"])
def test_a_word_lights_both_automata(show, method):
    pytest.importorskip("pygraphviz")
    explanation = explain("(a+😀)*a😀", textbook=True, method=method)
    page = show(explanation)
    for word in [*words("a😀", 2), "ax"]:
        page.evaluate(TYPE_AND_FINISH, word)
        trace = explanation.to_dict(word)["trace"]
        assert sorted(lit(page, "nfa")) == sorted(trace["states"][-1])
        assert (lit(page, "minimal") or ["∅"]) == trace["minimal"][-1:]
        assert page.inner_text("#story").endswith("accepted." if trace["accepted"] else "rejected.")


def test_rules_and_input_stay_text(show):
    markup = "</script><!--<img src=x>"
    page = show(explain_rules(f'%%\n"{markup}"  return "<img src=y>"\n'), markup)
    page.click("#last")
    assert page.input_value("#input") == markup
    assert page.locator("#tokens li").all_text_contents() == [f"<img src=y>“{markup}”"]
    assert page.locator("img").count() == 0


def test_of_a_large_automaton_the_states_of_the_input_are_drawn(show):
    pytest.importorskip("pygraphviz")
    explanation, word = explain("(a|b)*a(a|b){7}"), "abbabaab"
    visited = explanation.to_dict(word)["trace"]["minimal"]
    page = show(explanation, word)
    page.click("#last")
    assert sorted(page.locator("#minimal .node text").all_text_contents()) == sorted(set(visited))
    assert lit(page, "minimal") == visited[-1:]
    assert page.locator("#minimal .state").all_text_contents() == visited
    assert page.locator("figcaption", has_text="The minimal DFA: only the 9 states that the input visits").count() == 1


def test_enter_runs_the_word_and_adds_nothing(show):
    page = show(explain("ab", textbook=True), "")
    page.type("#input", "ab")
    page.keyboard.press("Enter")
    assert page.input_value("#input") == "ab" and page.inner_text("#story").endswith("accepted.")
    page.keyboard.press("Shift+Enter")
    page.keyboard.press("Enter")
    assert page.locator("#tape span").all_text_contents() == ["a", "b", "\\n", "⊣"]
    assert page.inner_text("#story").endswith("No transition reads “\\n”: rejected.")


def test_a_carriage_return_in_the_first_input_is_kept(show):
    page = show(explain(r"a\r"), "a\r")
    page.click("#last")
    assert page.inner_text("#story").endswith("accepted.")


def test_the_story_names_each_automaton(show):
    page = show(explain(read_automaton(ENDS_IN_AB)), "ab")
    page.click("#forward")
    assert page.inner_text("#story") == "Read “a”. The automaton: {q0} → {q0, q1, q3}. Minimal DFA: 1 → 2."


def test_the_stepper_goes_on_past_a_fault(show):
    page = show(explain_rules(KEYWORDS), "x?1")
    page.click("#last")
    assert page.locator("#tokens b").all_text_contents() == ["ID"] and "stops" in page.inner_text("#story")
    page.check("#error-tokens")
    page.click("#last")
    assert page.locator("#tokens b").all_text_contents() == ["ID", "ERROR", "INT"]
    assert page.inner_text("#story") == "The whole input is scanned."


@pytest.mark.parametrize("first_match", [False, True])
def test_the_stepper_follows_order_and_guards(show, first_match):
    generator = random.Random(5)
    for _ in range(8):
        rules = random_re.rule_file([random_re.pattern(generator) for _ in range(3)], first_match)
        agree(show, explain_rules(rules, errors="token"), [random_re.text(generator) for _ in range(20)])


PAGES = {
    "expression": lambda: explain("(a|b)*abb(a|b){3}", method="thompson"),
    "lexer": lambda: explain_rules(KEYWORDS),
    "automaton": lambda: explain(read_automaton(ENDS_IN_AB)),
    "solution": lambda: to_regex(read_automaton(ENDS_IN_AB), method="elimination"),
}
SMALLEST_LABEL = """Math.min(...[...document.querySelectorAll("svg text")].map(
  (text) => text.getScreenCTM().a * parseFloat(getComputedStyle(text).fontSize)))"""


@pytest.mark.parametrize("kind", PAGES)
def test_on_a_phone_nothing_sticks_out_and_labels_can_be_read(show, tab, kind):
    pytest.importorskip("pygraphviz")
    tab.set_viewport_size({"width": 360, "height": 740})
    page = show(PAGES[kind]())
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.evaluate(SMALLEST_LABEL) >= 11
    assert page.evaluate("[...document.querySelectorAll('button')].every((b) => b.scrollWidth <= b.clientWidth)")


def test_a_phone_gets_a_long_automaton_upright_and_lit(show, tab):
    pytest.importorskip("pygraphviz")
    page = show(explain("abcdefgh"), "abc")
    page.click("#last")
    wide = page.locator("#minimal svg").bounding_box()
    tab.set_viewport_size({"width": 360, "height": 740})
    page.wait_for_selector("#minimal template.wide", state="attached")
    narrow = page.locator("#minimal svg").bounding_box()
    assert wide["width"] > wide["height"] and narrow["width"] < narrow["height"]
    assert lit(page, "minimal") == ["4"]


def test_a_print_is_short_and_holds_the_trace_of_the_input(show):
    page = show(explain("(ab+b)*(bb+a*)", textbook=True), "abbb")
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) <= 4
    page.emulate_media(media="print")
    assert 'The word "abbb" is accepted' in page.inner_text("body")
    page.evaluate(TYPE_AND_FINISH, "aab")
    printed = page.inner_text("body")
    assert 'abbb" is' not in printed and "Reading “aab”" in printed and printed.endswith("rejected.")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_text_stands_out_in_both_colour_schemes(show, tab, scheme):
    pytest.importorskip("pygraphviz")
    tab.emulate_media(color_scheme=scheme)
    page = show(explain("ab"))

    def brightness(selector, part):
        colour = page.eval_on_selector(selector, f"element => getComputedStyle(element).{part}")
        return sum(map(int, re.findall(r"\d+", colour)[:3])) / 3

    paper = brightness("body", "backgroundColor")
    assert (paper < 64) == (scheme == "dark")
    for selector, part in [("td", "color"), (".step .node text", "fill"), (".edge text", "fill")]:
        assert abs(brightness(selector, part) - paper) > 128
    assert abs(brightness(".step .node ellipse", "fill") - paper) < 32
