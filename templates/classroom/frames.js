"use strict";
// Cuts a scan, or the reading of a word, into the frames that the stepper shows.
//
// A frame is a run of the DFA (`start`, `states`) of which `read` letters have been read, the number of matches
// `decided` so far, and a `story`. The first `accepted` of those letters led to an accepting state. A story
// says which automaton it means, since the page shows several.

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
  return machine.names[machine.minimal[state]];
}

function stateSet(nfa, states) {
  return states.length ? `{${states.map((state) => nfa.names[state]).join(", ")}}` : "∅";
}

function moveStory(machine, states, read) {
  return `Minimal DFA: ${stateName(machine, states[read - 1])} → ${stateName(machine, states[read])}.`;
}

function acceptanceStory(machine, state, winner) {
  const guarded = state in machine.guarded;
  if (winner === null) return guarded ? " Its guard fails on what comes next, so it does not accept." : "";
  const rule = `rule ${machine.plans[winner].name}: remember this place.`;
  return guarded ? ` Its guard holds on what comes next, so it accepts ${rule}` : ` It accepts ${rule}`;
}

function decisionStory(machine, text, match) {
  const { start, states, accepted, length, plan } = match;
  if (!states.length) return `At the end of the input, rule <<EOF>> gives: ${plan.outcome}.`;
  const read = states.length - 1;
  const said = (count) => quote(machine, text, start, count);
  const parts = [
    start + read === text.length
      ? "The input ends."
      : `State ${stateName(machine, states.at(-1))} of the minimal DFA cannot read ${quote(machine, text, start + read, 1)}.`,
  ];
  if (match.rule === null) {
    const fate = plan ? "is an ERROR token, and the scan goes on" : machine.echoes && "is copied to the output";
    return `${parts[0]} No accepting state was passed${fate ? `, so ${said(1)} ${fate}` : ""}.`;
  }
  const own = plan.looks_ahead ? length : accepted;
  if (read > accepted) parts.push(`Back up ${read - accepted} to where it accepted.`);
  parts.push(`Rule ${plan.name} wins with ${said(own)}.`);
  for (const [rule, count] of match.beaten.slice(0, 3)) {
    const loss = count === own ? "ties, but is later" : `matches only ${said(count)}`;
    parts.push(`Rule ${machine.plans[rule].name} ${machine.first_match ? "matches too, but is later" : loss}.`);
  }
  const rest = quote(machine, text, start + length, accepted - length);
  if (length < accepted) parts.push(`The ${plan.looks_ahead ? "lookahead" : "context"} ${rest} goes back.`);
  parts.push(`Result: ${plan.outcome}.`);
  if (!plan.certain) parts.push("No code runs here: the scan goes on as if it changed nothing.");
  return parts.join(" ");
}

function scanFrames(data, text, { matches, ending }) {
  const { machine } = data;
  const frames = [];
  matches.forEach((match, decided) => {
    const { start, states, winners } = match;
    let accepted = 0;
    states.forEach((state, read) => {
      if (winners[read] !== null) accepted = read;
      const where = machine.starts.length > 1 ? ` (condition ${match.condition})` : "";
      const story = read
        ? `Read ${quote(machine, text, start + read - 1, 1)}. ${moveStory(machine, states, read)}`
        : `Start a match in state ${stateName(machine, state)} of the minimal DFA${where}.`;
      const accepts = acceptanceStory(machine, state, winners[read]);
      frames.push({ start, states, winners, read, accepted, decided, story: story + accepts });
    });
    const failed = match.plan === ERROR_TOKEN;
    const outcome = { match, failed, story: decisionStory(machine, text, match), tone: failed ? "bad" : match.plan && "good" };
    const read = Math.max(states.length - 1, 0);
    frames.push({ start, states, winners, read, accepted: match.accepted, decided: decided + 1, ...outcome });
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
  const states = statesAlong(machine, machine.starts[0][1][0], text);
  const winners = states.map((state) => machine.accepts[state][0] ?? null);
  const closure = (some) => [...new Set(some.flatMap((state) => nfa.closures[state]))].sort((a, b) => a - b);
  let active = closure(nfa?.initial ?? []);
  const frames = states.map((state, read) => {
    const before = read && nfa ? `${stateSet(nfa, active)} → ` : "";
    const taken = (from) => nfa.moves[from][classOf(machine, text[read - 1])].map((to) => [from, to]);
    const arrows = read ? active.flatMap(taken) : [];
    if (read) active = closure(arrows.map(([, to]) => to));
    const story = [
      read ? `Read ${quote(machine, text, read - 1, 1)}.` : "Start.",
      ...(nfa ? [`${nfa.title}: ${before}${stateSet(nfa, active)}.`] : []),
      read ? moveStory(machine, states, read) : `Minimal DFA: ${stateName(machine, state)}.`,
    ].join(" ");
    const accepted = winners[read] === null ? 0 : read;
    return { start: 0, states, winners, decided: 0, read, accepted, story, active, arrows };
  });
  const last = frames.at(-1);
  const foreign = text.findIndex((code) => !data.letters.includes(classOf(machine, code)));
  last.tone = winners.at(-1) === null ? "bad" : "good";
  if (foreign >= 0) last.story += ` No transition reads ${quote(machine, text, foreign, 1)}: rejected.`;
  else last.story += ` The word ends in a state that is ${last.tone === "good" ? "final: accepted" : "not final: rejected"}.`;
  return frames;
}
