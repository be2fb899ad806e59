// The things that a person can decide on, as the decisions leave them.

const GROUPS = ["Doubtful", "Pages with no field", "Accepted", "Reviewed earlier", "Added", "Not read"];
const [DOUBTFUL, EMPTY, ACCEPTED, EARLIER, ADDED, FAILED] = GROUPS.keys();
const NO_BOX = [0, 0, 0, 0], NO_REASON = { reason: null, reason_code: null };

// An item's key starts with its page, which indexes the records. `3.0` is a field that was `read`, `3` a page that has
// none, and `3+…` a place where nothing was read: a gap, until a value is added there. `field` is what would be saved.
let byPage = [], queue = [];

const pageOf = (key) => parseInt(key);
const isOpen = (item) => item.group <= ACCEPTED && !work.decisions[item.key];
const isAddition = (key) => key.includes("+");

function groupOf(field) {
  if (field.reviewed || ["corrected", "rejected"].includes(field.status)) return EARLIER;
  return field.status === "accepted" ? ACCEPTED : DOUBTFUL;
}

function listPages(pages) {
  const added = Object.keys(work.decisions).filter(isAddition);
  for (const page of pages) byPage[page] = itemsOn(page, added.filter((key) => pageOf(key) === page));
  const doubt = (item) => (isGridShown() ? 0 : item.read?.confidence ?? 0); // a grid is checked in reading order
  queue = byPage.flat().sort((a, b) => a.group - b.group || doubt(a) - doubt(b));
  layOutGrid();
}

function itemsOn(page, addedKeys) {
  const record = DATA.records[page], named = namerOf(page);
  const items = [
    ...record.fields.map((read, index) => ({ key: `${page}.${index}`, page, index, read, group: groupOf(read) })),
    ...addedKeys.map((key) => ({ key, page, group: ADDED })),
  ];
  for (const item of items) item.field = named(decided(item.read, work.decisions[item.key]));
  checkRules(page, items);
  return items.length ? items : [{ key: `${page}`, page, group: record.error ? FAILED : record.reviewed ? EARLIER : EMPTY }];
}

function decided(read, decision) {
  if (!decision) return read;
  const { verdict, name, field, value, text, box } = decision, sure = { confidence: 1, ...NO_REASON, reviewed: true };
  const chosen = { ...(name && { name }), field, value, text: text ?? value, ...cellOf(decision) };
  if (!read) return { ...chosen, ...sure, status: "corrected", printed: false, box: box ?? NO_BOX, alternatives: [] };
  const original = read.original ?? { field: read.field, value: read.value, confidence: read.confidence, status: read.status };
  if (verdict === "rejected") return { ...read, ...sure, confidence: 0, status: "rejected", original };
  if (verdict === "checked") {
    const status = read.value === null ? "missing" : read.status === "corrected" ? "corrected" : "accepted";
    return { ...read, ...sure, status, original };
  }
  const { known, boxes, ...kept } = read; // that row is another value's
  return { ...kept, ...(box ? { box } : boxes && { boxes }), ...sure, ...chosen, status: "corrected", alternatives: [], original };
}

/** An empty place: a cell, or the `nth` field of a `kind`. The key spells it, so a decision can't stray from it. */
function gapAt(page, place) {
  let key = `${page}+${JSON.stringify(place)}`;
  while (key in work.decisions) key += " "; // that value has since become another kind of field
  return { key, page, place, group: ADDED };
}

function itemOf(key) {
  const page = pageOf(key), item = byPage[page]?.find((each) => each.key === key);
  if (item || !byPage[page] || !key.includes("+{")) return item;
  const place = JSON.parse(key.slice(key.indexOf("{")));
  return (!place.nth && itemAt(page, place)) || gapAt(page, place);
}

const current = () => itemOf(work.at ?? "") ?? byPage[pageOf(work.at)]?.[0] ?? queue[0];
const positionOf = (item) => queue.findIndex((each) => each.key === item.key);

/** One word for where an item stands. */
function standing({ key, field, group }) {
  if (work.decisions[key]) return work.decisions[key].verdict;
  if (!field) return { [EARLIER]: "checked", [FAILED]: "failed" }[group] ?? "empty";
  return field.reviewed && ["accepted", "missing"].includes(field.status) ? "checked" : field.status;
}

/** Its value as a spreadsheet gets it. */
const valueOf = ({ field }) => (field && field.status !== "rejected" ? field.value : null);
