// The queue, and a person's decisions, which the browser keeps.

const DATA = JSON.parse(document.getElementById("data").textContent);
const STORE = `fstextract-review-${DATA.id}`, STORE_VERSION = 1, UNDO_DEPTH = 200;
const GROUPS = ["Doubtful", "Pages with no field", "Accepted", "Reviewed earlier", "Added", "Not read"];
const [DOUBTFUL, EMPTY, ACCEPTED, EARLIER, ADDED, FAILED] = GROUPS.keys();

function groupOf(field) {
  if (field.reviewed || ["corrected", "rejected"].includes(field.status)) return EARLIER;
  return field.status === "accepted" ? ACCEPTED : DOUBTFUL;
}

// An item is a field, or a page that has none. `page` indexes the records, and `slot` the page's pictures.
const EXTRACTED = DATA.records.flatMap((record, page) => record.fields.length
  ? record.fields.map((field, index) => ({ key: `${page}.${index}`, page, slot: index + 1, field, group: groupOf(field) }))
  : [{ key: `${page}`, page, group: record.error ? FAILED : record.reviewed ? EARLIER : EMPTY }]);

// A decision has a `verdict`: checked, rejected, or corrected or added with a `field`, a `value`, a `text`
// and, on a form, a `name`; in a table, a `table`, a `row` and a `column`. `draft` is what the editor holds.
let work, queue, byPage, isStored = true;

function loadWork() {
  work = { version: STORE_VERSION, decisions: {}, undo: [], at: null, draft: null, isSaved: true };
  try {
    const stored = JSON.parse(localStorage.getItem(STORE));
    if (stored?.version > STORE_VERSION) isStored = false; // a newer page's work is left as it is
    else Object.assign(work, stored);
  } catch {
    isStored = false;
  }
  listItems();
}

function storeWork() {
  try {
    if (isStored) localStorage.setItem(STORE, JSON.stringify(work));
  } catch {
    isStored = false;
  }
}

const copyOfWork = () => ({ ...work, decisions: { ...work.decisions }, undo: [...work.undo] });

function restoreWork(copy) {
  work = copy;
  listItems();
}

function listItems() {
  const added = Object.keys(work.decisions).filter((key) => key.includes("+"));
  const items = [...EXTRACTED, ...added.map((key) => ({ key, page: parseInt(key), group: ADDED }))];
  byPage = DATA.records.map(() => []);
  for (const item of items) byPage[item.page].push(item);
  queue = items.sort((a, b) => a.group - b.group || (a.field?.confidence ?? 0) - (b.field?.confidence ?? 0));
}

const position = () => Math.max(queue.findIndex((item) => item.key === work.at), 0);
const current = () => queue[position()];
const isOpen = (item) => item.group <= ACCEPTED && !work.decisions[item.key];

/** No decision takes the earlier one back. */
function decide(key, decision) {
  if (decision && JSON.stringify(decision) === JSON.stringify(work.decisions[key])) return;
  work.undo = [...work.undo.slice(-UNDO_DEPTH), { key, decision: work.decisions[key], at: current().key }];
  setDecision(key, decision);
}

function undo() {
  const last = work.undo.pop();
  setDecision(last.key, last.decision);
  work.at = last.at;
}

function setDecision(key, decision) {
  if (decision) work.decisions[key] = decision;
  else delete work.decisions[key];
  work.isSaved = false;
  if (key.includes("+")) listItems();
}

function newKey(page) {
  let number = 0;
  while (`${page}+${number}` in work.decisions) number += 1;
  return `${page}+${number}`;
}

/** The item's field as the review leaves it, if it has one. */
function outcome(item) {
  const field = decided(item);
  return field && withName(field, item.page);
}

function decided(item) {
  const decision = work.decisions[item.key], read = item.field;
  if (!decision || (!read && item.group !== ADDED)) return read;
  const { verdict, name, field, value, text } = decision, sure = { confidence: 1, reason: null, reviewed: true };
  const chosen = { ...(name && { name }), field, value, text: text ?? value, ...cellOf(decision) };
  if (!read) return { ...chosen, ...sure, status: "corrected", printed: false, box: [0, 0, 0, 0], alternatives: [] };
  const original = read.original ?? { field: read.field, value: read.value, confidence: read.confidence, status: read.status };
  if (verdict === "rejected") return { ...read, ...sure, confidence: 0, status: "rejected", original };
  if (verdict === "checked") {
    const status = read.value === null ? "missing" : read.status === "corrected" ? "corrected" : "accepted";
    return { ...read, ...sure, status, original };
  }
  const { known, ...kept } = read; // that row is another value's
  return { ...kept, ...sure, ...chosen, status: "corrected", alternatives: [], original };
}

/** One word for where an item stands. */
function standing(item) {
  if (work.decisions[item.key]) return work.decisions[item.key].verdict;
  if (!item.field) return { [EMPTY]: "empty", [EARLIER]: "checked", [FAILED]: "failed" }[item.group];
  return item.field.reviewed && item.field.status === "accepted" ? "checked" : item.field.status;
}
