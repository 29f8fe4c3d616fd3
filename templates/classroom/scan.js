"use strict";
// Follows the DFA over a text, exactly as pylexgen/classroom/theory/scan.py does. A text is an array of code points.

const DEAD = 0;
const NEWLINE = 10;
// Codes that stand beside the characters in a guard, as in pylexgen/regex/charset.py.
const EDGE = 0x110000;
const LAST_NEWLINE = 0x110001;
const ERROR_TOKEN = { name: "", outcome: "ERROR", certain: true, token: "ERROR", is_symbol: false, changes: [] };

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

// What a guard sees at an offset.
function codeAt(text, offset) {
  if (offset === text.length) return EDGE;
  return offset === text.length - 1 && text[offset] === NEWLINE ? LAST_NEWLINE : text[offset];
}

function classAt(machine, text, offset) {
  const code = codeAt(text, offset);
  if (code === EDGE) return null;
  return code === LAST_NEWLINE ? (machine.last_newline ?? classOf(machine, NEWLINE)) : classOf(machine, code);
}

// Where the token ends, by a program of pylexgen/runtime/groups.py. All ways are followed at once, the preferred
// one first, and each remembers where it passed mark 1, the end of the token.
function headByProgram([, context, sets, links], text, start, end, previous) {
  const holds = (set, code) => sets[set].filter((change) => change <= code).length % 2 === 1;
  let ways = [[0, null]];
  for (let offset = start; ; offset++) {
    const reached = new Map();
    for (const [state, head] of ways) {
      for (const [target, before, after, marks] of links[state]) {
        const isOpen = holds(before, offset > start ? text[offset - 1] : previous) && holds(after, codeAt(text, offset));
        if (isOpen && !reached.has(target)) reached.set(target, marks.includes(1) ? offset - start : head);
      }
    }
    if (offset === end) return reached.get(-1);
    reached.delete(-1);
    ways = [...reached].sort(([one], [other]) => (one >= context) - (other >= context));
  }
}

function tokenLength(machine, plan, text, start, read, previous) {
  if (plan.context_length !== null) return read - plan.context_length;
  if (plan.head_length !== null) return plan.head_length;
  if (plan.program) return headByProgram(plan.program, text, start, start + read, previous);
  const matched = text.slice(start, start + read);
  const accepting = (entry, letters) => statesAlong(machine, entry, letters).map((s) => machine.accepts[s].length > 0);
  const heads = accepting(plan.splitters[0], matched);
  const contexts = accepting(plan.splitters[1], [...matched].reverse());
  return heads.findLastIndex((fits, length) => fits && contexts[read - length]);
}

function blankMatch(start, condition) {
  const outcome = { accepted: 0, length: 0, rule: null, beaten: [], plan: null, symbol: null };
  return { start, condition, states: [], winners: [], ...outcome };
}

// Runs the DFA until it dies. Gives the letters that had been read at each rule's last acceptance.
function follow(machine, text, match, entry) {
  const reach = new Map();
  for (let offset = match.start, state = entry; ; offset++) {
    const following = classAt(machine, text, offset);
    const accepted = machine.guarded[state]?.at(following ?? -1) ?? machine.accepts[state];
    match.states.push(state);
    match.winners.push(accepted[0] ?? null);
    for (const rule of accepted) reach.set(rule, offset - match.start);
    if (following === null) return reach;
    state = machine.moves[state][following];
    if (machine.minimal[state] === DEAD) return reach;
  }
}

function bestMatch(machine, text, start, condition, entries, previous) {
  const match = { ...blankMatch(start, condition), length: 1 };
  const reach = follow(machine, text, match, entries.at(previous === EDGE ? -1 : classOf(machine, previous)));
  const length = (rule) => tokenLength(machine, machine.plans[rule], text, start, reach.get(rule), previous);
  const lengths = [...reach].map(([rule, read]) => [rule, machine.plans[rule].looks_ahead ? length(rule) : read]);
  if (lengths.length) {
    [[match.rule], ...match.beaten] = lengths.sort((a, b) => (machine.first_match ? 0 : b[1] - a[1]) || a[0] - b[0]);
    Object.assign(match, { plan: machine.plans[match.rule], accepted: reach.get(match.rule), length: length(match.rule) });
  } else if (machine.error_tokens) {
    match.plan = ERROR_TOKEN;
  }
  return match;
}

function scan(data, text) {
  const { machine } = data;
  const starts = new Map(machine.starts);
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
      const previous = offset === begin ? EDGE : text[offset - 1];
      const match = bestMatch(machine, text, offset, condition, starts.get(condition), previous);
      matches.push(match);
      if (match.plan === null && !machine.echoes) return "unmatched";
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
