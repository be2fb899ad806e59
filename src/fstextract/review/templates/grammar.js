// Run typed text through a field's transducers, as review/grammars.py wrote them.

const EXTRA_SPACE_COST = 1;
const OUTPUTS_PER_STATE = 8; // an ambiguous pattern has exponentially many
const LOOKALIKES = [
  [/œ/g, "oe"], [/æ/g, "ae"], [/ß/g, "ss"], [/ø/g, "o"], [/ł/g, "l"], [/[\u2018\u2019\u00b4`]/g, "'"],
  [/[«»“”„]/g, '"'], [/[\u2010\u2011\u2013\u2014\u2212]/g, "-"], [/º/g, "°"], [/[·•∙⋅]/g, "."],
];

function fold(text) {
  const plain = LOOKALIKES.reduce((changed, [from, to]) => changed.replace(from, to), text.toLowerCase());
  return plain.normalize("NFKD").replace(/\p{M}/gu, "").trim().replace(/\s+/g, " ");
}

/** The cheapest paths, and those that follow from them by reading nothing, or a symbol in `optional`. */
function closure(form, paths, optional) {
  const kept = [], outputs = new Map(), queue = [...paths];
  while (queue.length) {
    const path = queue.sort((a, b) => b.cost - a.cost).pop(), seen = outputs.get(path.state) ?? new Set();
    if (seen.has(path.output) || seen.size === OUTPUTS_PER_STATE) continue;
    outputs.set(path.state, seen.add(path.output));
    kept.push(path);
    for (const [reads, writes, cost, state] of form.arcs[path.state]) {
      if (!reads) queue.push({ state, output: path.output + writes, cost: path.cost + cost });
    }
    for (const symbol of optional) queue.push(...step(form, path, symbol));
  }
  return kept;
}

function step(form, path, symbol) {
  return form.arcs[path.state].flatMap(([reads, writes, cost, state]) =>
    [...reads].flatMap((read, index) =>
      read === symbol ? { state, output: path.output + ([...writes][index] ?? ""), cost: path.cost + cost } : []));
}

/** The text's values in one form, and how many of its symbols that form could start with. */
function walk(form, text, optional = "") {
  let paths = closure(form, [{ state: form.start, output: "", cost: 0 }], optional), matched = 0;
  for (const symbol of text) {
    const skipped = symbol === " " && form.extraSpaces ? paths : [];
    const longer = paths.flatMap((path) => step(form, path, symbol));
    paths = closure(form, [...longer, ...skipped.map((path) => ({ ...path, cost: path.cost + EXTRA_SPACE_COST }))], optional);
    if (!paths.length) break;
    matched += 1;
  }
  const ended = paths.filter((path) => path.state in form.finals);
  return { matched, values: ended.flatMap((path) => valuesOf(form, path.output, path.cost + form.finals[path.state])) };
}

/** Of a choice's options, the one whose value or printed label this is, or else those that start so. */
function optionsMeant(options, text) {
  const tests = [([value]) => fold(value) === text, ([, label]) => fold(label) === text, (option) => option.some((each) => fold(each).startsWith(text))];
  return (tests.map((test) => options.filter(test)).find((found) => found.length) ?? []).map(([value]) => ({ value, cost: 0 }));
}

/** `meanings`, likeliest first, each with a value and a cost; or none, and a `problem`. */
function interpret(grammar, typed) {
  const text = fold(typed), refused = (problem) => ({ meanings: [], problem });
  const options = grammar.options ? optionsMeant(grammar.options, text) : [];
  if (options.length) return { meanings: options };
  if (grammar.options && !grammar.forms) return refused(`it is none of ${grammar.options.map(([, label]) => label).join(", ")}`);
  if (!text) return refused("it is empty");
  if (grammar.words) {
    grammar.spellings ??= new Map(grammar.words.map((word) => [fold(word), word]));
    const value = grammar.spellings.get(text);
    return value ? { meanings: [{ value, cost: 0 }] } : refused(grammar.words.length > 9 ? "it is not among the keywords" : `it is none of ${grammar.words.join(", ")}`);
  }
  if (!grammar.forms) return { meanings: [{ value: typed.trim(), cost: 0 }] };
  const walks = grammar.forms.map((form) => walk(form, text));
  let found = walks.flatMap((each) => each.values);
  if (!found.length) {
    // A value is as good as its writing, though it lacks the punctuation that the grammar drops.
    found = grammar.forms.flatMap((form) => walk(form, text, form.drop).values).filter((each) => fold(each.value) === text);
  }
  const valid = found.filter((each) => !each.fault).sort((a, b) => a.cost - b.cost);
  const own = valid.some((each) => !each.isFallback) ? valid.filter((each) => !each.isFallback) : valid;
  const meanings = own.filter((each, index) => own.findIndex((other) => fold(other.value) === fold(each.value)) === index);
  if (meanings.length) return { meanings };
  if (found.length) return refused(found[0].fault);
  const matched = Math.max(...walks.map((each) => each.matched)), symbols = [...text];
  if (matched === symbols.length) return refused("it ends too soon");
  return refused(`“${symbols[matched]}” can't come ${matched ? `after “${symbols.slice(0, matched).join("")}”` : "first"}`);
}
