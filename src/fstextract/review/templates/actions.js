// What each key does. A button does what its key does.

const PAGE_STEP = 20;

function refresh() {
  work.at = current()?.key ?? null;
  showEditor();
  storeWork();
  show();
  if (editing) $("editor").scrollIntoView({ block: "nearest" });
  else $("item").scrollTop = 0;
}

function goTo(key) {
  if (leaveEditor()) work.at = key;
  refresh();
}

function moveBy(down, across = 0) {
  if (isGridShown()) moveInGrid(down, across);
  else work.at = queue[clamped(positionOf(current()) + down, 0, queue.length - 1)].key;
}

const dismissal = (item) => [item.key, item.read ? { verdict: "rejected" } : undefined];

/** Record a verdict, and say so. `source` is the item that the value was moved from. */
function record(item, decision, source) {
  decide(...(source ? [dismissal(source)] : []), [item.key, decision]);
  const after = itemOf(item.key), { verdict } = decision, breach = after.field?.reason ? ` But ${after.field.reason}.` : "";
  const what = after.field ? `${titleOf(after)}: ${after.field.value ?? "blank"}` : pageName(DATA.records[item.page]);
  say(`${verdict[0].toUpperCase()}${verdict.slice(1)} ${what}.${breach}`);
}

/** To the next open item. Doubtful ones that were skipped come before the rest. */
function goOnFrom(old) {
  const item = itemOf(old.key), later = queue.slice(positionOf(item) + 1).find(isOpen);
  const next = later?.group === item.group ? later : queue.find(isOpen);
  work.at = (next ?? item).key;
  const end = !next ? "That was the last one." : item.group === DOUBTFUL && next.group !== DOUBTFUL ? "That was the last doubtful field." : "";
  if (end) say(`${$("message").textContent} ${end}`);
}

function settle(decision) {
  const item = current();
  record(item, decision);
  if (!item.place) goOnFrom(item);
}

/** Keeps what is shown, a rejection too. */
function accept() {
  const item = current(), { field } = item;
  if (item.group === FAILED) moveBy(1);
  else if (work.decisions[item.key]) settle(work.decisions[item.key]);
  else if (field?.status === "rejected") settle({ verdict: "rejected" });
  else if (item.place || (field?.value === null && field.status !== "missing")) correct();
  else settle({ verdict: "checked" });
}

/** The place is the item's own, whatever was chosen. A box that was drawn for it stays. */
function decisionFor(item, choice) {
  const { read } = item, { box = work.decisions[item.key]?.box } = choice;
  if (read?.value === choice.value && read.field === choice.field && item.field.name === choice.name && (read.table || read.name === choice.name) && !box) return { verdict: "checked" };
  return { verdict: read ? "corrected" : "added", ...choice, ...cellOf(item.field ?? item.place), ...(box && { box }) };
}

function pick(number) {
  const item = current(), choice = choicesFor(item)[number - 1];
  if (choice) settle(decisionFor(item, { ...identityOf(kindsFor(item)[0]), field: choice.field, value: choice.value }));
}

/** `typed` is the start of a new value. Without it, the old one is edited. */
function correct(typed) {
  const item = current();
  if (!item.field && !item.place) return add(typed);
  const untouched = item.field ? textToEdit(item) : "";
  openEditor({ text: typed ?? untouched, untouched: typed === undefined ? untouched : "" });
}

function reject() {
  const item = current();
  if (item.read) return settle({ verdict: "rejected" });
  if (!item.field) return say("There is no field to reject.");
  decide(dismissal(item));
  say(`Removed ${titleOf(item)}: ${item.field.value}.`);
}

/** It offers the current place if that has no value; or else the row's next empty cell, or the form's first. */
function add(text = "", box = null) {
  const item = current(), { page } = item, own = item.field ?? item.place, isVacant = own && valueOf(item) === null;
  if (item.group === FAILED) return say("This was not read, so it takes no field. Scan it again.");
  const cell = box ? cellUnder(page, box) : cellOf(own);
  if (cell && !box && !isVacant) {
    const last = highest(cellsOf(page, cell.table), "column");
    const isGap = (column) => !itemAt(page, { ...cell, column }) && cellKinds(page, { ...cell, column }).length;
    const column = [...upTo(cell.column, last), ...upTo(1, cell.column)].find(isGap);
    Object.assign(cell, column ? { column } : { row: highest(cellsOf(page, cell.table), "row") + 1 });
  }
  const named = looseKinds(page).filter((kind) => kind.name).map((kind) => itemOrGapAt(page, { kind: kind.name }));
  const offered = isVacant ? item : named.find((each) => each.place) ?? named.find((each) => valueOf(each) === null) ?? item;
  const [kind] = cell ? [] : kindsFor(offered);
  openEditor({ kind: kind && kindOf(kind), text, isAdding: true, cell, box });
}

/** A box that is drawn while typing is that value's. */
function takeDrawnBox(box) {
  if (editing) editing.box = box;
  else add("", box);
}

function takeBack() {
  const last = work.undo.at(-1);
  if (!last) return say("There is nothing to undo.");
  const spelt = (item) => (item?.field?.value ? `${item.field.value} (${standing(item)})` : item ? standing(item) : "empty");
  const before = itemOf(last.key), was = spelt(before);
  undo();
  const after = itemOf(last.key), title = titleOf(before ?? after), page = pageName(DATA.records[pageOf(last.key)]);
  say(`Undone for ${title ? `${title} in ` : ""}${page}: it was ${was}, and is ${spelt(after)} again.`);
}

function toggleGrid() {
  work.isGrid = !isGridShown();
  inFocus = null;
  listPages([]);
}

// No character is a command, so a value can be typed at any time. These act on the results, and first leave the editor.
const DECIDING = {
  enter: accept, " ": () => correct(), f2: () => correct(), delete: reject, insert: () => add(), "alt+a": () => add(),
  ...Object.fromEntries(upTo(1, MOST_READINGS).map((number) => [`alt+${number}`, () => pick(number)])),
  "alt+g": toggleGrid,
};
const MOVING = {
  arrowdown: () => moveBy(1), pagedown: () => moveBy(PAGE_STEP), end: () => moveBy(Infinity), arrowright: () => moveBy(0, 1),
  arrowup: () => moveBy(-1), pageup: () => moveBy(-PAGE_STEP), home: () => moveBy(-Infinity), arrowleft: () => moveBy(0, -1),
  "alt+n": () => { work.at = (queue.find(isOpen) ?? current()).key; },
  "control+z": takeBack,
};
// These go on beside the editor.
const VIEWING = {
  "alt+i": () => zoomBy(ZOOM_STEP), "alt+o": () => zoomBy(1 / ZOOM_STEP),
  "alt+p": () => $("review").classList.toggle("large"),
  "alt+r": () => turns.set(current().page, ((turns.get(current().page) ?? 0) + 1) % 4),
  "shift+arrowdown": () => panBy(0, 1), "shift+arrowup": () => panBy(0, -1),
  "shift+arrowright": () => panBy(1, 0), "shift+arrowleft": () => panBy(-1, 0),
  escape: closeEditor,
};
const SAVING = { "control+s": saveResults, "alt+l": saveLabels };

/** Whether the key means anything. One that is held down only moves, so that it can't accept a run of fields unseen. */
function press(key, isHeld = false) {
  const action = MOVING[key] ?? VIEWING[key] ?? DECIDING[key] ?? SAVING[key];
  if (!action || !queue.length || (isHeld && (DECIDING[key] || SAVING[key]))) return Boolean(action);
  if (VIEWING[key] || SAVING[key] || leaveEditor()) action();
  refresh();
  return true;
}
