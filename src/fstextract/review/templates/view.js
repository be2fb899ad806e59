// Draw the current item. Whatever comes from the results goes in as text nodes.

const MOST_READINGS = 9;
const $ = (id) => document.getElementById(id);
const grouped = (number) => number.toLocaleString("en");
const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;
const clamped = (number, least, most) => Math.min(Math.max(number, least), most);
const pageName = ({ file, page }) => [file ?? "An image in memory", page && `page ${page}`].filter(Boolean).join(", ");

function element(tag, attributes, ...children) {
  const isDrawn = ["g", "image", "rect", "title"].includes(tag);
  const node = isDrawn ? document.createElementNS($("page").namespaceURI, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== false) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function say(message) {
  $("message").textContent = message;
}

function show() {
  $("review").classList.toggle("grid", isGridShown());
  $("review").classList.toggle("waiting", !queue.length);
  $("view-name").textContent = isGridShown() ? "List" : "Grid";
  showProgress();
  if (!queue.length) return;
  const item = editing?.isAdding ? editedItem() : current(), { field } = item, record = DATA.records[item.page];
  $("place").textContent = pageName(record);
  $("field").textContent = titleOf(item) ?? (record.error ? "Not read" : "No field was found");
  Object.assign($("status"), { textContent: standing(item), className: `tag ${standing(item)}` });
  $("reason").textContent = field?.reason ?? "";
  $("note").textContent = noteOn(item);
  $("readings").replaceChildren(...readingButtons(item));
  showInk(item);
  (isGridShown() ? showGrid : showQueue)(item);
}

function noteOn({ page, field, read }) {
  const known = Object.entries(field?.known ?? {}).map(([column, cell]) => `${column}: ${cell}`);
  const label = field?.label && !field.table && field.label !== field.name && `“${field.label}”`;
  return [DATA.pages[page].error, label, read?.text && `Read as ${read.text}`, ...known].filter(Boolean).join(" · ");
}

/** What Alt and a digit pick: the other readings, the first one once it has been overruled, and a choice's options. */
function choicesFor(item) {
  const { read, field } = item, [kind] = field || item.place ? kindsFor(item) : [];
  const options = (kind && grammarAt(item, kind).options) || [];
  const all = [...(read?.alternatives ?? []), ...(read?.value ? [read] : []), ...options.map(([value]) => ({ field: kind.field, value }))];
  const isAlike = (one, other) => one.value === other.value && one.field === other.field;
  const others = all.filter((each) => !isAlike(each, { field: field?.field, value: valueOf(item) }));
  return others.filter((each, index) => others.findIndex((other) => isAlike(each, other)) === index).slice(0, MOST_READINGS);
}

function readingButtons(item) {
  if (item.group === FAILED) return [];
  const { field, read } = item, value = valueOf(item);
  const share = (confidence) => (confidence === undefined ? "" : `${Math.floor(1000 * confidence) / 10}%`);
  const blanks = { rejected: "There is no such field here", missing: "It is blank" };
  const blank = field || item.place ? blanks[field?.status] ?? "Type what is written" : "This page holds no field";
  const first = reading("Enter", "enter", [value ?? blank], value && value === read?.value ? share(read.confidence) : "", true);
  return [first, ...choicesFor(item).map((other, index) => {
    const kind = !field || other.field === field.field ? "" : `${other.field} · `;
    return reading(`Alt+${index + 1}`, `alt+${index + 1}`, marked(other.value, value), kind + share(other.confidence));
  })];
}

function reading(keyName, key, value, remark, isFirst = false) {
  const parts = [element("kbd", {}, keyName), element("b", {}, ...value), element("small", {}, remark)];
  return element("button", { type: "button", class: isFirst ? "reading first" : "reading", "data-key": key }, ...parts);
}

/** Where two readings differ is where to look. */
function marked(value, other) {
  if (value.length !== other?.length) return [value];
  return [...value].map((symbol, index) => (symbol === other[index] ? symbol : element("mark", {}, symbol)));
}

/** For a list or a grid. As in a spreadsheet, a doubtful value has a question mark, so that colour isn't the only sign. */
function shortValue(item) {
  const { field } = item, isDoubtful = field && groupOf(field) === DOUBTFUL;
  return isDoubtful ? `${field.value ?? field.text}?` : valueOf(item) ?? "";
}

const toneOf = (item) => standing(item) + (item.field?.reviewed && item.field.reason ? " breach" : "");

function showProgress() {
  const doubtful = queue.filter((item) => item.group === DOUBTFUL), left = doubtful.filter(isOpen).length;
  const others = queue.filter(isOpen).length - left, failed = queue.filter((item) => item.group === FAILED).length;
  Object.assign($("bar"), { max: doubtful.length || 1, value: (doubtful.length || 1) - left });
  const first = left ? `${grouped(left)} of ${counted(doubtful.length, "doubtful field")} left` : "No doubtful field is left";
  const parts = [queue.length && first, others && `${counted(others, "other")} unchecked`, failed && `${grouped(failed)} not read`];
  $("progress").textContent = parts.filter(Boolean).join("; ");
  $("saved").textContent = work.isSaved ? "" : `${isStored ? "Kept in this browser, but not" : "Not"} saved to a file yet`;
  $("unstored").hidden = isStored;
}
