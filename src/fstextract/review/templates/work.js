// The queue, and a person's decisions, which the browser keeps.

const DATA = JSON.parse(document.getElementById("data").textContent);
const GRAMMARS = new Map(Object.entries(DATA.grammars));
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

// A decision has a `verdict`: checked, rejected, or corrected or added with a `field`, a `value` and a `text`.
let work, queue, byPage, isStored = true;

function loadWork() {
  work = { version: STORE_VERSION, decisions: {}, undo: [], at: null, isSaved: true };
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
  work.undo = [...work.undo.slice(-UNDO_DEPTH), { key, decision: work.decisions[key], at: current().key }];
  setDecision(key, decision);
}

function undo() {
  const last = work.undo.pop();
  if (last) {
    setDecision(last.key, last.decision);
    work.at = last.at;
  }
  return Boolean(last);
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
  const decision = work.decisions[item.key], read = item.field;
  if (!decision || (!read && item.group !== ADDED)) return read;
  const { verdict, field, value, text } = decision, sure = { confidence: 1, reason: null, reviewed: true };
  if (!read) return { field, value, text, ...sure, status: "corrected", printed: false, box: [0, 0, 0, 0], alternatives: [] };
  const original = read.original ?? { field: read.field, value: read.value, confidence: read.confidence, status: read.status };
  if (verdict === "rejected") return { ...read, ...sure, confidence: 0, status: "rejected", original };
  if (verdict === "checked") {
    const status = read.value === null ? "missing" : read.status === "corrected" ? "corrected" : "accepted";
    return { ...read, ...sure, status, original };
  }
  const { known, ...kept } = read; // that row is another value's
  return { ...kept, ...sure, field, value, text: text ?? value, status: "corrected", alternatives: [], original };
}

/** One word for where an item stands. */
function standing(item) {
  if (work.decisions[item.key]) return work.decisions[item.key].verdict;
  if (!item.field) return { [EMPTY]: "empty", [EARLIER]: "checked", [FAILED]: "failed" }[item.group];
  return item.field.reviewed && item.field.status === "accepted" ? "checked" : item.field.status;
}
