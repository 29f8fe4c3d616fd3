"""Draws the README's chart from the results of speed.py."""

from __future__ import annotations

from engines import NATIVE, OTHER, PYTHON
from measuring import Results

PANELS = {"values/arith": "Arithmetic", "values/JSON": "JSON", "values/C": "C headers"}
OURS = {NATIVE: "pylexgen, native", PYTHON: "pylexgen, pure Python"}
LABELS = OURS | {"re": "re, tuned by hand", "re2c": "re2c for Python"}
WIDTH, LEFT, TOP, STEP = 800, 208, 88, 25
FIGURE_ROOM = 56  # after the longest bar

# The chart has a background of its own, so it can be read on a page whose theme is not the system's.
STYLE = """
text { font: 14px system-ui, "Segoe UI", Helvetica, Arial, sans-serif; fill: #1f2328 }
.title { font-size: 17px } .strong { font-weight: 600 } .quiet { fill: #59636e }
.card { fill: #ffffff; stroke: #d1d9e0 } .native { fill: #0969da } .python { fill: #54aeff } .peer { fill: #afb8c1 }
@media (prefers-color-scheme: dark) {
  text { fill: #f0f6fc } .quiet { fill: #9198a1 }
  .card { fill: #0d1117; stroke: #3d444d } .native { fill: #58a6ff } .python { fill: #1f6feb } .peer { fill: #656c76 }
}
"""


def draw(results: Results) -> str:
    """One panel of bars for each workload, all to the same scale."""
    speeds = [{name: 1000 / time for name, time in results[row].items() if name != OTHER} for row in PANELS]
    names = sorted(speeds[0], key=lambda name: -sum(panel[name] for panel in speeds))
    panel_width, height = (WIDTH - LEFT) // len(PANELS), TOP + STEP * len(names) + 12
    scale = (panel_width - FIGURE_ROOM) / max(max(panel.values()) for panel in speeds)
    title = "Millions of tokens a second"
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" role="img">',
        f"<title>{title}</title>\n<style>{STYLE}</style>",
        f'<rect class="card" x="0.5" y="0.5" width="{WIDTH - 1}" height="{height - 1}" rx="6"/>',
        f'<text x="16" y="28" class="title strong">{title}</text>',
        '<text x="16" y="48" class="quiet">A Python loop reads the type and value of each. Longer is faster.</text>',
    ]
    for row, name in enumerate(names):
        place = f'x="{LEFT - 10}" y="{TOP + STEP * row + 14}" text-anchor="end"'
        parts.append(f'<text {place} class="{"strong" * (name in OURS)}">{LABELS.get(name, name)}</text>')
    for column, (heading, panel) in enumerate(zip(PANELS.values(), speeds, strict=True)):
        x = LEFT + column * panel_width
        parts.append(f'<text x="{x}" y="{TOP - 10}" class="strong">{heading}</text>')
        for row, name in enumerate(names):
            y, length = TOP + STEP * row, panel[name] * scale
            colour, weight = (name, "strong") if name in OURS else ("peer", "quiet")
            parts.append(f'<rect class="{colour}" x="{x}" y="{y}" width="{length:.1f}" height="18"/>')
            parts.append(f'<text x="{x + length + 6:.1f}" y="{y + 14}" class="{weight}">{panel[name]:.1f}</text>')
    return "\n".join([*parts, "</svg>\n"])
