"use strict";
// Shows one frame at a time. Text reaches the page only through textContent.

const TAPE_REACH = 45;
const PATH_LENGTH = 10;
const MOST_LISTED = 300;
const PLAY_MILLISECONDS = 900;
const MOST_PRINTED = 500;

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { machine } = data;
const firstErrorTokens = machine.error_tokens;
const view = { input: "", text: [], matches: [], frames: [], index: 0, timer: null };

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function glyph(code) {
  return code === 32 ? "␣" : spell(machine, code);
}

function cellKind({ start, read, accepted, match, failed }, offset) {
  const count = offset - start;
  if (count < 0) return "done";
  if (failed) return count ? "" : "failed";
  if (match?.plan) return count < match.length ? "accepted" : count < read ? "returned" : "";
  return count < accepted ? "accepted" : count < read ? "read" : "";
}

function showTape(frame) {
  const next = frame.start + (frame.match?.plan ? frame.match.length : frame.read);
  const first = Math.max(Math.floor(next / TAPE_REACH - 0.5) * TAPE_REACH, 0);
  const last = Math.min(first + 2 * TAPE_REACH, view.text.length);
  const cells = first ? [element("span", "…", "end")] : [];
  for (let offset = first; offset < last; offset++) {
    const code = view.text[offset];
    cells.push(element("span", glyph(code), cellKind(frame, offset)));
    cells.at(-1).classList.toggle("next", offset === next);
  }
  cells.push(element("span", last < view.text.length ? "…" : "⊣", next === view.text.length ? "end next" : "end"));
  byId("tape").replaceChildren(...cells);
}

function light(board, className, names) {
  for (const lit of board.querySelectorAll(`svg .${className}`)) lit.classList.remove(className);
  for (const name of names) for (const part of board.querySelectorAll(`svg .${name}`)) part.classList.add(className);
}

function showMinimal({ start, states, winners, read, accepted, match }) {
  const board = byId("minimal");
  const index = (count) => machine.minimal[states[count]] - 1;
  const current = match && match.rule !== null ? accepted : read;
  const arrow = read && !match ? [`e${index(read - 1)}_${index(read)}`] : [];
  light(board, "lit", states.length ? [`s${index(current)}`, ...arrow] : []);
  light(board, "remembered", data.is_lexer && accepted ? [`s${index(accepted)}`] : []);

  const first = Math.max(read - PATH_LENGTH, 0);
  const path = first ? [element("span", "…")] : [];
  states.slice(first, read + 1).forEach((state, step) => {
    if (step) path.push(element("span", `─${glyph(view.text[start + first + step - 1])}→`, "arrow"));
    path.push(element("span", stateName(machine, state), winners[first + step] === null ? "state" : "state final"));
    path.at(-1).classList.toggle("lit", first + step === current);
  });
  board.querySelector(".path").replaceChildren(...path);
}

function showNfa({ active, arrows }) {
  const board = byId("nfa");
  light(board, "lit", [...active.map((state) => `s${state}`), ...arrows.map(([from, to]) => `e${from}_${to}`)]);
  board.querySelector(".path").replaceChildren(element("span", stateSet(data.nfa, active)));
}

function showList(id, matches, newest, cells) {
  const items = matches.slice(-MOST_LISTED).map((match) => {
    const [name, note] = cells(match);
    const item = element("li", "", match === newest ? "new" : "");
    item.classList.toggle("error", match.plan === ERROR_TOKEN);
    item.append(element("b", name), element("span", quote(machine, view.text, match.start, match.length)));
    if (note) item.append(element("i", note));
    return item;
  });
  byId(id).replaceChildren(...items);
  byId(id).scrollTop = byId(id).scrollHeight;
}

function showTokens({ decided, match }) {
  const tokens = view.matches.slice(0, decided).filter(({ plan }) => plan && (plan.token !== null || !plan.certain));
  let known = 0;
  const symbols = tokens.filter(({ symbol }) => symbol === known && ++known);
  showList("tokens", tokens, match, ({ plan, symbol }) => [plan.token ?? "?", symbol === null ? "" : `#${symbol}`]);
  showList("symbols", symbols, match, ({ symbol }) => [`#${symbol}`, ""]);
}

function show(index) {
  const last = view.frames.length - 1;
  view.index = Math.max(Math.min(index, last), 0);
  const frame = view.frames[view.index];
  showTape(frame);
  showMinimal(frame);
  if (data.nfa) showNfa(frame);
  if (data.is_lexer) showTokens(frame);
  Object.assign(byId("story"), { textContent: frame.story, className: frame.tone ?? "" });
  Object.assign(byId("slider"), { max: last, value: view.index });
  for (const id of ["first", "back"]) byId(id).disabled = view.index === 0;
  for (const button of document.querySelectorAll("#forward, #next-token, #last")) button.disabled = view.index === last;
  if (view.index === last) pause();
}

// A print holds the trace of the first input. For another one, it holds this story instead.
function preparePrint() {
  document.body.classList.toggle("typed", view.input !== data.input || machine.error_tokens !== firstErrorTokens);
  const frames = view.frames.filter((frame) => !data.is_lexer || frame.match || !frame.states.length);
  const stories = frames.map(({ story }) => story);
  if (stories.length > MOST_PRINTED) stories.splice(MOST_PRINTED - 1, stories.length - MOST_PRINTED, "…");
  const title = `${data.is_lexer ? "Scanning" : "Reading"} ${quote(machine, view.text, 0, view.text.length)}`;
  document.querySelector("#typed-trace h2").textContent = title;
  document.querySelector("#typed-trace ol").replaceChildren(...stories.map((story) => element("li", story)));
}

// The input is kept apart from its box, which would turn a carriage return into a newline.
function load(input) {
  view.input = input;
  view.text = lettersOf(machine, input);
  const result = data.is_lexer ? scan(data, view.text) : null;
  view.matches = result?.matches ?? [];
  view.frames = result ? scanFrames(data, view.text, result) : wordFrames(data, view.text);
  byId("input").rows = Math.min(byId("input").value.split("\n").length, 5);
  pause();
  preparePrint();
  show(0);
}

function pause() {
  clearInterval(view.timer);
  view.timer = null;
  byId("play").textContent = "Play";
}

function play() {
  if (view.timer !== null) return pause();
  show(view.index === view.frames.length - 1 ? 0 : view.index + 1);
  view.timer = setInterval(() => show(view.index + 1), PLAY_MILLISECONDS);
  byId("play").textContent = "Pause";
}

function nextDecision() {
  const found = view.frames.findIndex((frame, index) => index > view.index && frame.match);
  show(found < 0 ? Infinity : found);
}

const ACTIONS = [
  ["first", "Home", () => show(0)],
  ["back", "ArrowLeft", () => show(view.index - 1)],
  ["forward", "ArrowRight", () => show(view.index + 1)],
  ["next-token", "n", nextDecision],
  ["play", "p", play],
  ["last", "End", () => show(Infinity)],
];
for (const [id, key, action] of ACTIONS) {
  byId(id)?.addEventListener("click", action);
  document.addEventListener("keydown", (event) => {
    const isPlain = !(event.ctrlKey || event.altKey || event.metaKey || event.target === byId("input"));
    const isInSight = byId("stepper").getBoundingClientRect().bottom > 0;
    if (event.key !== key || !isPlain || !isInSight) return;
    event.preventDefault();
    action();
  });
}
byId("input").addEventListener("input", (event) => load(event.target.value));
byId("input").addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  show(Infinity);
});
byId("slider").addEventListener("input", (event) => show(Number(event.target.value)));
narrowScreen.addEventListener("change", () => show(view.index));
if (data.is_lexer) {
  byId("symbol-table").hidden = !machine.plans.some((plan) => plan.is_symbol);
  byId("error-tokens").checked = machine.error_tokens;
  byId("error-tokens").addEventListener("change", (event) => {
    machine.error_tokens = event.target.checked;
    load(view.input);
  });
}
byId("input").value = data.input;
load(data.input);
