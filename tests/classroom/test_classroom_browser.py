"""The report, in headless Chromium."""

import shutil

import pytest
from classroom_samples import KEYWORDS, LEXERS, texts, words

from pylexgen.classroom import explain, explain_rules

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

    def open_report(explanation, text=None):
        explanation.save(tmp_path / "report.html", text)
        tab.goto(address)
        return tab

    for name in ["pageerror", "console", "request"]:
        tab.on(name, record)
    yield open_report
    for name in ["pageerror", "console", "request"]:
        tab.remove_listener(name, record)
    assert events == [address]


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
    explanation, inputs = explain_rules(rules), texts(pieces, 40)
    results = show(explanation).evaluate(f"inputs => inputs.map({SCAN})", inputs)
    fields = ["start", "end", "condition", "states", "token", "symbol", "beaten"]
    for text, found in zip(inputs, results, strict=True):
        trace = explanation.to_dict(text)["trace"]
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


def test_an_automaton_too_large_to_draw_shows_its_path(show):
    page = show(explain("a{70}"), "aaa")
    page.click("#last")
    assert page.locator("#minimal svg").count() == 0
    assert page.locator("#minimal .state").all_text_contents() == ["1", "2", "3", "4"]
