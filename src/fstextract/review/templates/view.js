// Draw the current item. Whatever comes from the results goes in as text nodes.

const MOST_READINGS = 9;
const $ = (id) => document.getElementById(id);
const grouped = (number) => number.toLocaleString("en");
const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;
const turns = new Map(); // quarter turns, by page

function element(tag, attributes, ...children) {
  const isDrawn = ["g", "image", "rect"].includes(tag);
  const node = isDrawn ? document.createElementNS($("page").namespaceURI, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== false) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function say(message) {
  $("message").textContent = message;
}

function show() {
  const item = current(), record = DATA.records[item.page], field = outcome(item), state = standing(item);
  $("place").textContent = `${grouped(position() + 1)} of ${grouped(queue.length)} · ${placeOf(record)}`;
  $("field").textContent = field ? titleOf(field) : record.error ? "Not read" : "No field was found";
  Object.assign($("status"), { textContent: state, className: `tag ${state}` });
  $("reason").textContent = field?.reason ?? "";
  $("note").textContent = noteOn(item, field);
  draw($("crop"), item, item.slot, [item]);
  draw($("page"), item, 0, byPage[item.page]);
  revealOnSheet($("page").querySelector(".current"));
  $("readings").replaceChildren(...readingButtons(item, field));
  const neighbours = byPage[item.page].filter(outcome);
  $("neighbours").replaceChildren(...neighbours.slice(0, 200).map(row));
  $("neighbours-title").hidden = !neighbours.length;
  showQueue();
  showProgress();
}

const placeOf = ({ file, page }) => [file ?? "An image in memory", page && `page ${page}`].filter(Boolean).join(", ");
const titleOf = (field) => (field.name && field.name !== field.field ? `${field.name} (${field.field})` : field.field);

/** Only the sheet scrolls: in a narrow window it is below the field, which must stay in sight. */
function revealOnSheet(outline) {
  const box = outline?.getBoundingClientRect(), pane = $("sheet").getBoundingClientRect();
  if (box && (box.top < pane.top || box.bottom > pane.bottom)) $("sheet").scrollTop += box.top - pane.top - pane.height / 3;
}

function noteOn(item, field) {
  const known = Object.entries(field?.known ?? {}).map(([column, cell]) => `${column}: ${cell}`);
  const cell = field?.table && `Table ${field.table}, row ${field.row}, column ${field.column}`;
  const label = field?.label && field.label !== field.name && `“${field.label}”`;
  return [DATA.pages[item.page].error, cell, label, item.field?.text && `Read as ${item.field.text}`, ...known].filter(Boolean).join(" · ");
}

/** What the number keys pick. After a correction, the first reading is among them. */
function choicesFor(item) {
  const read = item.field, isChanged = work.decisions[item.key]?.verdict === "corrected" && read.value !== null;
  return [...(read?.alternatives ?? []), ...(isChanged ? [read] : [])].slice(0, MOST_READINGS);
}

function readingButtons(item, field) {
  if (item.group === FAILED) return [];
  const share = (confidence) => `${Math.floor(1000 * confidence) / 10}%`;
  const blank = !field ? "This page holds no field" : field.status === "missing" ? "It is blank" : "Type what is written";
  const isAsRead = item.field?.value && field.value === item.field.value;
  const first = reading("Enter", [field?.value ?? blank], isAsRead ? share(item.field.confidence) : "", true);
  return [first, ...choicesFor(item).map((other, index) => {
    const kind = other.field === field.field ? "" : `${other.field} · `;
    return reading(String(index + 1), marked(other.value, field.value), kind + share(other.confidence));
  })];
}

function reading(key, value, remark, isFirst = false) {
  const parts = [element("kbd", {}, key), element("b", {}, ...value), element("small", {}, remark)];
  return element("button", { type: "button", class: isFirst ? "reading first" : "reading", "data-key": key.toLowerCase() }, ...parts);
}

/** Where two readings differ is where to look. */
function marked(value, other) {
  if (value.length !== other?.length) return [value];
  return [...value].map((symbol, index) => (symbol === other[index] ? symbol : element("mark", {}, symbol)));
}

function row(item) {
  const field = outcome(item), state = standing(item);
  const attributes = { class: state, "data-key": `go ${item.key}`, "aria-current": item === current() };
  const text = field ? field.value ?? "?" : DATA.records[item.page].file ?? "";
  const kind = field ? [element("small", {}, field.name ?? field.field)] : [];
  return element("li", attributes, ...kind, element("b", {}, text), element("i", {}, state));
}

function showProgress() {
  const doubtful = queue.filter((item) => item.group === DOUBTFUL), left = doubtful.filter(isOpen).length;
  const others = queue.filter(isOpen).length - left;
  Object.assign($("bar"), { max: doubtful.length || 1, value: (doubtful.length || 1) - left });
  const first = left ? `${grouped(left)} of ${counted(doubtful.length, "doubtful field")} left` : "No doubtful field is left";
  $("progress").textContent = others ? `${first}; ${counted(others, "other")} unchecked` : first;
  $("saved").textContent = work.isSaved ? "" : `${isStored ? "Kept in this browser, but not" : "Not"} saved to a file yet`;
  $("unstored").hidden = isStored;
}

function draw(svg, item, slot, outlined) {
  const bounds = DATA.pages[item.page].bounds[slot];
  svg.toggleAttribute("hidden", !bounds);
  if (!bounds) return;
  const frame = ([left, top, right, bottom], gap = 0) => (
    { x: left - gap, y: top - gap, width: right - left + 2 * gap, height: bottom - top + 2 * gap });
  const { x, y, width, height } = frame(bounds), turn = turns.get(item.page) ?? 0;
  const [across, down] = turn % 2 ? [height, width] : [width, height];
  const href = $(`pictures-${item.page}`).textContent.split(" ")[slot];
  const boxes = outlined.filter((each) => each.field?.box.some(Boolean)).map((each) =>
    element("rect", { ...frame(each.field.box, slot ? 5 : width / 120), class: standing(each) + (each === item ? " current" : "") }));
  const transform = `rotate(${90 * turn}) translate(${-x - width / 2} ${-y - height / 2})`;
  svg.setAttribute("viewBox", [-across / 2, -down / 2, across, down].join(" "));
  svg.replaceChildren(element("g", { transform }, element("image", { ...frame(bounds), href }), ...boxes));
}
