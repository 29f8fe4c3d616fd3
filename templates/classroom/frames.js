"use strict";
// Cuts a scan, or the reading of a word, into the frames that the stepper shows.
//
// A frame is a run of the DFA (`start`, `states`) of which `read` letters have been read, the number of matches
// `decided` so far, and a `story`. The first `accepted` of those letters led to an accepting state.

const LONGEST_QUOTE = 40;

function spell(machine, code) {
  const char = String.fromCodePoint(code);
  const named = { "\n": "\\n", "\t": "\\t", "\r": "\\r" }[char];
  if (named) return named;
  if (char === " " || !(/[\p{C}\p{Z}]/u.test(char) || (machine.bytes && code > 127))) return char;
  return code < 256 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u{${code.toString(16).toUpperCase()}}`;
}

function quote(machine, text, start, length) {
  const shown = text.slice(start, start + Math.min(length, LONGEST_QUOTE)).map((code) => spell(machine, code));
  return `“${shown.join("")}${length > LONGEST_QUOTE ? "…" : ""}”`;
}

function stateName(machine, state) {
  return machine.minimal[state] === DEAD ? "∅" : String(machine.minimal[state]);
}

function moveStory(machine, text, { start, states }, read) {
  const [from, to] = [states[read - 1], states[read]].map((state) => stateName(machine, state));
  return `Read ${quote(machine, text, start + read - 1, 1)}: state ${from} → ${to}.`;
}

function decisionStory(machine, text, match) {
  const { start, states, accepted, length, plan } = match;
  if (!states.length) return `At the end of the input, rule <<EOF>> gives: ${plan.outcome}.`;
  const read = states.length - 1;
  const said = (count) => quote(machine, text, start, count);
  const parts = [
    start + read === text.length
      ? "The input ends."
      : `State ${stateName(machine, states.at(-1))} cannot read ${quote(machine, text, start + read, 1)}.`,
  ];
  const echo = machine.echoes ? `, so ${said(1)} is copied to the output` : "";
  if (!plan) return `${parts[0]} No accepting state was passed${echo}.`;
  if (read > accepted) parts.push(`Back up ${read - accepted} to the last accepting state.`);
  parts.push(`Rule ${plan.name} wins with ${said(accepted)}.`);
  for (const [rule, count] of match.beaten.slice(0, 3)) {
    const { name } = machine.plans[rule];
    parts.push(count === accepted ? `Rule ${name} ties, but is later.` : `Rule ${name} matches only ${said(count)}.`);
  }
  if (length < accepted) parts.push(`The context ${quote(machine, text, start + length, accepted - length)} goes back.`);
  parts.push(`Result: ${plan.outcome}.`);
  if (!plan.certain) parts.push("No code runs here: the scan goes on as if it changed nothing.");
  return parts.join(" ");
}

function scanFrames(data, text, { matches, ending }) {
  const { machine } = data;
  const frames = [];
  matches.forEach((match, decided) => {
    const { start, states } = match;
    let accepted = 0;
    states.forEach((state, read) => {
      const [winner] = machine.accepts[state];
      if (winner !== undefined) accepted = read;
      const where = machine.starts.length > 1 ? ` (condition ${match.condition})` : "";
      const accepts = winner === undefined ? "" : ` It accepts rule ${machine.plans[winner].name}: remember this place.`;
      const story = read
        ? moveStory(machine, text, match, read) + accepts
        : `Start a match in state ${stateName(machine, state)}${where}.`;
      frames.push({ start, states, read, accepted, decided, story });
    });
    const story = decisionStory(machine, text, match);
    const read = Math.max(states.length - 1, 0);
    frames.push({ start, states, read, accepted, decided: decided + 1, story, match, tone: match.plan ? "good" : "" });
  });
  const last = matches.at(-1);
  const rest = { states: [], read: 0, accepted: 0, decided: matches.length, story: data.endings[ending] };
  if (ending === "end") frames.push({ ...rest, start: text.length, tone: "good" });
  else if (["left", "too-long"].includes(ending)) frames.push({ ...rest, start: last.start + last.length });
  else frames.push({ ...rest, start: last.start, failed: true, tone: "bad" });
  return frames;
}

function wordFrames(data, text) {
  const { machine, nfa } = data;
  const run = { start: 0, states: statesAlong(machine, machine.starts[0][1], text), decided: 0 };
  const closure = (states) => [...new Set(states.flatMap((state) => nfa.closures[state]))].sort((a, b) => a - b);
  let active = closure(nfa?.initial ?? []);
  const frames = run.states.map((state, read) => {
    const taken = (from) => nfa.moves[from][classOf(machine, text[read - 1])].map((to) => [from, to]);
    const arrows = read ? active.flatMap(taken) : [];
    if (read) active = closure(arrows.map(([, to]) => to));
    const story = read ? moveStory(machine, text, run, read) : `Start in state ${stateName(machine, state)}.`;
    const accepted = machine.accepts[state].length ? read : 0;
    return { ...run, read, accepted, story, active, arrows };
  });
  const last = frames.at(-1);
  const isAccepted = machine.accepts[run.states.at(-1)].length > 0;
  last.tone = isAccepted ? "good" : "bad";
  last.story += ` The word ends in a state that is ${isAccepted ? "final: accepted" : "not final: rejected"}.`;
  return frames;
}
