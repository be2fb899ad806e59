// A template's rules, checked again wherever a person has been. They are as in rules/kinds.py, and review/rules.py lists them.

const asNumber = (value) => (/^[-+]?\d+(\.\d+)?$/.test(value) ? Number(value) : NaN);
const lettersOf = (value) => fold(value).replace(/[^\p{L}\p{N}]/gu, "");

function isInOrder(first, second) {
  const [one, other] = [first, second].map(asNumber);
  return Number.isNaN(one + other) ? first <= second : one <= other;
}

// Each takes the rule, and a value for each of its fields: null for a blank.
const HOLDS = {
  same: (_, values) => new Set(values.filter(Boolean)).size === 1,
  before: (_, values) => values.filter(Boolean).every((value, index, all) => !index || isInOrder(all[index - 1], value)),
  sum: (_, values) => !values.at(-1) || Math.abs(sum(values.slice(0, -1).filter(Boolean).map(asNumber)) - asNumber(values.at(-1))) < 1e-6,
  row: ({ rows }, values) => rows.some((row) => values.every((value, index) => !value || value === row[index])),
};

/** Each rule, with each set of items that it binds: a form's, a row's or a column's. An absent one is undefined. */
function* bindings(page, items) {
  const [{ template } = {}] = kindsOn(page), rules = DATA.rules.filter((rule) => rule.template === template);
  if (!rules.length) return;
  const rows = [...Map.groupBy(items, ({ field }) => `${field.table} ${field.row}`).values()];
  for (const rule of rules) {
    if (rule.is_down_a_column) {
      const cells = items.filter((item) => item.field.name === rule.names[0] && item.field.table && item.field.status !== "rejected");
      const filled = cells.filter(({ field }) => field.status !== "missing").sort((a, b) => a.field.row - b.field.row);
      for (const column of Map.groupBy(filled, ({ field }) => field.table).values()) yield [rule, column];
    } else for (const row of rows) yield [rule, rule.names.map((name) => row.find(({ field }) => field.name === name))];
  }
}

/** A field that breaks a rule says so, and unless a person has seen it, it is doubtful again. */
function checkRules(page, items) {
  const breaches = new Map();
  for (const [rule, bound] of bindings(page, items)) {
    if (!bound.some((item) => item?.field.reviewed)) continue;
    const values = bound.map((item, index) => {
      const value = item && valueOf(item);
      return value && rule.spelt[index] ? lettersOf(value) : value;
    });
    const isUnread = bound.some((item) => item?.field.status === "review" && item.field.value === null);
    const isBroken = !isUnread && values.filter(Boolean).length > 1 && !HOLDS[rule.kind](rule, values);
    for (const [index, item] of bound.entries()) {
      if (!item || breaches.get(item)?.reason) continue;
      const other = bound.find((_, each) => values[each] && values[each] !== values[index]);
      const wording = rule.reasons[index] ?? rule.reasons[0];
      const filled = () => (rule.kind === "same" ? wording.replace(/\{(name|value)\}/g, (_, key) => other.field[key]) : wording);
      breaches.set(item, isBroken && values[index] ? { reason: filled(), reason_code: rule.code } : NO_REASON);
    }
  }
  for (const [item, breach] of breaches) {
    if (item.field.reviewed) item.field = { ...item.field, ...breach };
    else if (breach.reason) item.field = { ...item.field, ...breach, status: "review" };
    if (breach.reason && item.group === ACCEPTED) item.group = DOUBTFUL;
  }
}
