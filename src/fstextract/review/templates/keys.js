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

function choose({ field, value, text }) {
  const read = current().field, isAsRead = read?.field === field && read.value === value;
  settle(isAsRead ? { verdict: "checked" } : { verdict: read ? "corrected" : "added", field, value, text });
}

function correct() {
  const field = outcome(current());
  if (field) openEditor(field.field, textToEdit(field), (typed) => { choose(typed); refresh(); });
  else add();
}

function reject() {
  const item = current();
  if (item.field) return settle({ verdict: "rejected" });
  if (item.group !== ADDED) return say("There is no field to reject.");
  decide(item.key, null);
  work.at = byPage[item.page][0].key;
  say("Removed the added field.");
}

function add() {
  const item = current();
  if (item.group === FAILED) return say("This was not read, so it takes no field. Scan and extract it again.");
  openEditor(outcome(item)?.field ?? GRAMMARS.keys().next().value, "", (typed) => {
    decide(newKey(item.page), { verdict: "added", ...typed });
    say(`Added ${typed.field} ${typed.value}.`);
    refresh();
  });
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
  say(`Saved ${download("labels", rows)}: ${values} for ${counted(rows.length, "file")}.`);
}

const DECIDING = { enter: accept, e: correct, x: reject, delete: reject, a: add, s: saveResults, l: saveLabels };
const MOVING = {
  j: () => moveBy(1), arrowdown: () => moveBy(1), pagedown: () => moveBy(PAGE_STEP), end: () => moveBy(Infinity),
  k: () => moveBy(-1), arrowup: () => moveBy(-1), pageup: () => moveBy(-PAGE_STEP), home: () => moveBy(-Infinity),
  n: () => { work.at = (queue.find(isOpen) ?? current()).key; },
  u: () => say(undo() ? "Undone." : "There is nothing to undo."),
  p: () => document.body.classList.toggle("large"),
  " ": () => $("sheet").scrollTo(0, isAtFoot($("sheet")) ? 0 : $("sheet").scrollTop + 0.8 * $("sheet").clientHeight),
  t: () => turns.set(current().page, ((turns.get(current().page) ?? 0) + 1) % 4),
};
const isAtFoot = (pane) => pane.scrollTop + pane.clientHeight >= pane.scrollHeight - 1;

/** Whether the key means anything. One that is held down only moves, so that it can't accept a run of fields unseen. */
function press(key, isHeld = false) {
  const choice = /^[1-9]$/.test(key) && choicesFor(current())[key - 1];
  const action = MOVING[key] ?? DECIDING[key] ?? (choice && (() => choose({ field: choice.field, value: choice.value })));
  if (!action || (isHeld && !MOVING[key])) return Boolean(action);
  action();
  if (key !== " ") refresh();
  return true;
}

document.addEventListener("keydown", (event) => {
  if (editing) {
    if (event.key === "Escape") closeEditor();
    else if (event.key === "Enter" && event.repeat) event.preventDefault();
    return;
  }
  // On a French keyboard, the digits need Shift.
  const key = event.code.match(/^Digit(\d)$/)?.[1] ?? event.key.toLowerCase();
  if (event.altKey || (event.target.closest("button") && ["enter", " "].includes(key))) return;
  const meant = event.ctrlKey || event.metaKey ? { z: "u", s: "s" }[key] : key;
  if (meant && press(meant, event.repeat)) event.preventDefault();
});

document.addEventListener("click", (event) => {
  const key = event.target.closest("[data-key]")?.dataset.key;
  if (!key) return;
  closeEditor(); // which also takes the focus off the button, so that Enter accepts again
  if (!key.startsWith("go ")) return press(key);
  work.at = key.slice("go ".length);
  refresh();
});

// The same results, open in another tab.
addEventListener("storage", (event) => {
  if (event.key !== STORE) return;
  const at = current().key;
  loadWork();
  work.at = at;
  show();
});

addEventListener("beforeunload", (event) => {
  if (!isStored && !work.isSaved) event.preventDefault();
});

loadWork();
refresh();
