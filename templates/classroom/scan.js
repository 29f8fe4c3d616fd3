"use strict";
// Follows the DFA over a text, exactly as pylexgen/classroom/theory/scan.py does. A text is an array of code points.

const DEAD = 0;

function lettersOf(machine, text) {
  return machine.bytes ? [...new TextEncoder().encode(text)] : [...text].map((char) => char.codePointAt(0));
}

function classOf(machine, code) {
  let low = 0;
  let high = machine.lows.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (machine.lows[middle] <= code) low = middle;
    else high = middle;
  }
  return machine.classes[low];
}

function statesAlong(machine, state, letters) {
  const states = [state];
  for (const code of letters) states.push(machine.moves[states.at(-1)][classOf(machine, code)]);
  return states;
}

function headLength(machine, plan, matched) {
  if (plan.context_length !== null) return matched.length - plan.context_length;
  if (plan.head_length !== null) return plan.head_length;
  const accepting = (start, letters) => statesAlong(machine, start, letters).map((s) => machine.accepts[s].length > 0);
  const heads = accepting(plan.splitters[0], matched);
  const contexts = accepting(plan.splitters[1], [...matched].reverse());
  return heads.findLastIndex((fits, length) => fits && contexts[matched.length - length]);
}

function blankMatch(start, condition) {
  return { start, condition, states: [], accepted: 0, length: 0, rule: null, beaten: [], plan: null, symbol: null };
}

function longestMatch(machine, text, start, condition, entry) {
  const match = { ...blankMatch(start, condition), states: [entry], length: 1 };
  const longest = new Map();
  for (let offset = start; offset < text.length; offset++) {
    const state = machine.moves[match.states.at(-1)][classOf(machine, text[offset])];
    if (machine.minimal[state] === DEAD) break;
    match.states.push(state);
    for (const rule of machine.accepts[state]) longest.set(rule, offset + 1 - start);
  }
  if (longest.size) {
    [[match.rule, match.accepted], ...match.beaten] = [...longest].sort((a, b) => b[1] - a[1] || a[0] - b[0]);
    match.plan = machine.plans[match.rule];
    match.length = headLength(machine, match.plan, text.slice(start, start + match.accepted));
  }
  return match;
}

function scan(data, text) {
  const { machine } = data;
  const starts = new Map(machine.starts.map(([name, ...states]) => [name, states]));
  const matches = [];
  const symbols = new Map();
  const stack = [];
  let condition = machine.starts[0][0];

  // False if it pops an empty stack.
  function act(match) {
    for (const change of match.plan?.changes ?? []) {
      if (change.word === "yy_push_state") stack.push(condition);
      if (change.condition === null && !stack.length) {
        match.plan = { ...match.plan, token: null, outcome: "error" };
        return false;
      }
      condition = change.condition ?? stack.pop();
    }
    if (match.plan?.is_symbol) {
      const lexeme = text.slice(match.start, match.start + match.length).join();
      if (!symbols.has(lexeme)) symbols.set(lexeme, symbols.size);
      match.symbol = symbols.get(lexeme);
    }
    return true;
  }

  function run() {
    const begin = text[0] === 0xfeff ? 1 : 0;
    let offset = begin;
    let steps = 0;
    let idle = 0;
    while (offset < text.length) {
      if (!starts.has(condition)) return "left";
      if (steps > data.most_steps) return "too-long";
      const atLineStart = offset === begin || text[offset - 1] === 10;
      const match = longestMatch(machine, text, offset, condition, starts.get(condition)[Number(atLineStart)]);
      matches.push(match);
      if (match.rule === null && !machine.echoes) return "unmatched";
      if (!act(match)) return "empty-stack";
      offset += match.length;
      steps += match.states.length;
      idle = match.length ? 0 : idle + 1;
      if (idle === data.most_idle_matches) return "spins";
    }
    const plan = new Map(machine.end_plans).get(condition);
    if (!plan) return "end";
    matches.push({ ...blankMatch(offset, condition), plan });
    return act(matches.at(-1)) ? "end" : "empty-stack";
  }

  return { ending: run(), matches };
}
