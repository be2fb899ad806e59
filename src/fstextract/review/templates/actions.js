// What each key does. A button does what its key does.

const PAGE_STEP = 20;

function refresh() {
  storeWork();
  show();
}

function moveBy(steps) {
  work.at = queue[Math.min(Math.max(position() + steps, 0), queue.length - 1)].key;
}

/** Record a verdict, and go on to the next open item. Doubtful ones that were skipped come before the rest. */
function settle(decision) {
  const item = current(), later = queue.slice(position() + 1).find(isOpen);
  decide(item.key, decision);
  const first = queue.find(isOpen), next = later?.group === item.group ? later : first;
  work.at = (next ?? item).key;
  const done = `${decision.verdict} ${outcome(item)?.value ?? ""}`.trim();
  const end = !next ? " That was the last one. Press S to save." : item.group === DOUBTFUL && next.group !== DOUBTFUL
    ? " That was the last doubtful field. Press S to save, or go on to check the rest." : "";
  say(`${done[0].toUpperCase()}${done.slice(1)}.${end}`);
}

function accept() {
  const item = current(), field = outcome(item), decision = work.decisions[item.key];
  if (item.group === FAILED) moveBy(1);
  else if (decision?.value) settle(decision);
  else if (field?.value === null && item.field.status !== "missing") correct();
  else settle({ verdict: "checked" });
}

const choiceOf = ({ field, value }) => ({ field, value });

function decisionFor(item, choice) {
  const read = item.field, isAsRead = read?.value === choice.value && read.field === choice.field
    && (choice.name ?? read.name) === read.name;
  return isAsRead ? { verdict: "checked" } : { verdict: read ? "corrected" : "added", ...choice };
}

function choose(choice) {
  settle(decisionFor(current(), choice));
}

/** The alternative that a digit picks. Where the value is one character, a digit is rather the value itself. */
function choiceAt(key) {
  return /^[1-9]$/.test(key) && outcome(current())?.value?.length !== 1 && choicesFor(current())[key - 1];
}

/** `typed` is the start of the value, if the person began without opening the editor. */
function correct(typed) {
  const field = outcome(current());
  if (field) openEditor({ kind: kindOf(field), text: typed ?? textToEdit(field) }, typed === undefined);
  else add(typed);
}

function reject() {
  const item = current();
  if (item.field) return settle({ verdict: "rejected" });
  if (item.group !== ADDED) return say("There is no field to reject.");
  decide(item.key, null);
  work.at = byPage[item.page][0].key;
  say("Removed the added field.");
}

/** It offers the next empty cell of the row, or the first of a form's fields that has no value. */
function add(typed = "") {
  const item = current(), kinds = kindsOn(item.page), cell = cellOf(outcome(item));
  if (item.group === FAILED) return say("This was not read, so it takes no field. Scan and extract it again.");
  while (cell && itemAt(item.page, cell)) cell.column += 1;
  const named = kinds.filter((kind) => kind.name && !cell);
  const lacking = named.find((kind) => !itemAt(item.page, kind))
    ?? named.find((kind) => outcome(itemAt(item.page, kind)).value === null);
  openEditor({ kind: kindOf(lacking ?? outcome(item) ?? kinds[0]), text: typed, isAdding: true, cell });
}

/** Adding a cell or a form's field that is there already corrects it. */
function keepAdded(choice) {
  const { page } = current(), there = itemAt(page, choice);
  decide(there?.key ?? newKey(page), decisionFor(there ?? {}, choice));
  say(`${there ? "Set" : "Added"} ${kindOf(choice)} ${choice.value}.`);
}

function takeBack() {
  const last = work.undo.at(-1);
  if (!last) return say("There is nothing to undo.");
  const undone = () => queue.find((item) => item.key === last.key);
  const state = (item) => item && { field: outcome(item), word: standing(item) };
  const before = state(undone());
  undo();
  const after = state(undone()), field = (after ?? before).field, page = parseInt(last.key);
  const spelt = ({ field, word }) => (field?.value ? `${field.value} (${word})` : word);
  const change = !after ? `the added ${before.field.value} is gone`
    : `${before ? `it was ${spelt(before)}, and is` : "it is"} ${spelt(after)} again`;
  say(`Undone for ${field ? `${kindOf(field)} in ` : ""}${placeOf(DATA.records[page])}: ${change}.`);
}

function saveResults() {
  const left = queue.filter((item) => item.group === DOUBTFUL && isOpen(item)).length;
  const name = download("corrected", correctedResults());
  work.isSaved = true;
  say(`Saved ${name}${left ? `, with ${counted(left, "doubtful field")} unchecked` : ""}.`);
}

function saveLabels() {
  const rows = labels();
  if (!rows.length) return say("There is no label yet. Check some fields first.");
  const values = counted(sum(rows.map((each) => each.fields.length)), "label");
  const partial = rows.filter((each) => each.unscored).length;
  const caveat = partial ? ` Doubtful fields are still unchecked in ${counted(partial, "file")}, and have no label.` : "";
  say(`Saved ${download("labels", rows)}: ${values} for ${counted(rows.length, "file")}.${caveat}`);
}

const DECIDING = { enter: accept, e: () => correct(), x: reject, delete: reject, a: () => add(), s: saveResults, l: saveLabels };
const MOVING = {
  j: () => moveBy(1), arrowdown: () => moveBy(1), pagedown: () => moveBy(PAGE_STEP), end: () => moveBy(Infinity),
  k: () => moveBy(-1), arrowup: () => moveBy(-1), pageup: () => moveBy(-PAGE_STEP), home: () => moveBy(-Infinity),
  n: () => { work.at = (queue.find(isOpen) ?? current()).key; },
  u: () => takeBack(),
  p: () => document.body.classList.toggle("large"),
  " ": () => $("sheet").scrollTo(0, isAtFoot($("sheet")) ? 0 : $("sheet").scrollTop + 0.8 * $("sheet").clientHeight),
  t: () => turns.set(current().page, ((turns.get(current().page) ?? 0) + 1) % 4),
};
const isAtFoot = (pane) => pane.scrollTop + pane.clientHeight >= pane.scrollHeight - 1;

/** Whether the key means anything. One that is held down only moves, so that it can't accept a run of fields unseen. */
function press(key, isHeld = false) {
  const action = MOVING[key] ?? DECIDING[key];
  if (!action || (isHeld && !MOVING[key])) return Boolean(action);
  action();
  if (key !== " ") refresh();
  return true;
}
