// The form in which a person types a value. It keeps only what the field's grammar allows, and says where that will go.

const TIE = 1; // meanings whose costs are this close need a choice, as 03/04/2020 does with no region

// It has the `key` of the item that it was opened on, the text's `meanings`, and which of them is `chosen`.
let editing = null;

/** `cell` is for adding to a table. `untouched` is the text that means no change. */
function openEditor({ key = current().key, kind, text, untouched = "", isAdding = false, cell = null, box = null }) {
  editing = { key, isAdding, box, untouched };
  $("cell").hidden = $("cell").disabled = !cell;
  for (const name of CELL_KEYS) $(name).value = cell?.[name] ?? "";
  $("typed").value = text;
  offerKinds(kind);
  refresh();
  $("typed").focus();
  $("typed").setSelectionRange(text === untouched ? 0 : text.length, text.length);
}

function closeEditor() {
  editing = null;
  if ($("editor").contains(document.activeElement)) document.activeElement.blur();
}

const openedOn = () => itemOf(editing.key) ?? gapAt(pageOf(editing.key), {});
const chosenCell = () => ($("cell").hidden ? null : Object.fromEntries(CELL_KEYS.map((key) => [key, Number($(key).value)])));
const offeredAs = (kind) => kind.title ?? kindOf(kind);
const chosenKind = () => editing.kinds[$("kind").selectedIndex];

function offerKinds(wanted) {
  const item = openedOn(), cell = chosenCell();
  const kinds = cell ? kindsFor(itemOrGapAt(item.page, cell)) : editing.isAdding ? looseKinds(item.page) : kindsFor(item);
  editing.kinds = kinds.filter((kind, index) => kinds.findIndex((other) => offeredAs(other) === offeredAs(kind)) === index);
  $("kind").replaceChildren(...editing.kinds.map((kind) => new Option(offeredAs(kind))));
  $("kind").selectedIndex = Math.max(editing.kinds.findIndex((kind) => offeredAs(kind) === wanted), 0);
}

/** The item that the value will go to. Another name than its own moves it there. */
function editedItem() {
  const item = openedOn(), kind = chosenKind(), cell = chosenCell();
  if (cell) return itemOrGapAt(item.page, cell);
  const isOwn = (item.field || item.place) && !editing.isAdding && (!kind?.name || kind.name === kindsFor(item)[0].name || cellOf(item.field ?? item.place));
  return isOwn || !kind ? item : itemOrGapAt(item.page, { kind: kindOf(kind) });
}

/** The value, unless the grammar would take it for another one. */
function textToEdit(item) {
  const { field } = item;
  if (field.value === null) return field.text;
  return interpret(grammarAt(item, field), field.value).meanings[0]?.value === field.value ? field.value : field.text;
}

/** A table can grow by a row or a column at a time, and a page by a table. */
function placeFault() {
  const cell = chosenCell(), { page } = openedOn();
  if (!cell) return chosenKind() ? null : "This page takes no other field.";
  const cells = cellsOf(page, cell.table), tables = highest(byPage[page].map((item) => ({ table: item.field?.table ?? 0 })), "table");
  const most = { table: tables + 1, row: highest(cells, "row") + 1, column: highest(cells, "column") + 1 };
  const wrong = CELL_KEYS.find((key) => !(Number.isInteger(cell[key]) && cell[key] >= 1 && cell[key] <= most[key]));
  if (wrong) return `Give a ${wrong} from 1 to ${most[wrong]}.`;
  return chosenKind() ? null : `The template reads nothing in column ${cell.column}.`;
}

function showEditor() {
  $("editor").hidden = !editing;
  $("readings").hidden = Boolean(editing);
  work.draft = null;
  if (!editing) return;
  const { key, isAdding, box, untouched } = editing, text = $("typed").value, kind = chosenKind(), misplaced = placeFault();
  work.draft = { key, kind: kind && offeredAs(kind), text, untouched, isAdding, cell: chosenCell(), box };
  const grammar = misplaced ? {} : grammarAt(editedItem(), kind);
  const { meanings, problem } = misplaced ? { meanings: [] } : interpret(grammar, text);
  const isTied = meanings[1]?.cost < meanings[0]?.cost + TIE;
  if (JSON.stringify(meanings) !== JSON.stringify(editing.meanings)) Object.assign(editing, { meanings, chosen: isTied ? -1 : 0 });
  const example = grammar.forms?.[0].example ? `For example: ${grammar.forms[0].example}` : "";
  const fault = misplaced ?? (problem && text.trim() ? `This is no ${kind.field === "pattern" || grammar.options ? kindOf(kind) : kind.field}: ${problem}. ` : "");
  $("typed").setAttribute("aria-invalid", Boolean(fault));
  $("verdict").textContent = misplaced ?? (problem ? fault + example : isTied ? "It can mean several things. Choose with ↑ and ↓." : caveat(grammar));
  $("effect").textContent = misplaced ? "" : effect();
  $("meanings").replaceChildren(...meanings.map(({ value }, index) => {
    const isChosen = index === editing.chosen, button = reading(isChosen ? "Enter" : "↑ ↓", false, [value], dayInWords(value), isChosen);
    button.onclick = () => keepTyped(index);
    return button;
  }));
}

function effect() {
  const source = openedOn(), target = editedItem(), old = valueOf(target), replacing = old === null ? "" : `, in place of ${old}`;
  if (target.key === source.key && !editing.isAdding) return "";
  return `${editing.isAdding || !source.field ? "It goes" : `It moves from ${titleOf(source)}`} to ${titleOf(target)}${replacing}.`;
}

function dayInWords(value) {
  const day = new Date(value);
  return /^\d{4}-\d\d-\d\d$/.test(value) && day.getDate() ? day.toLocaleDateString("en-GB", { dateStyle: "long", timeZone: "UTC" }) : "";
}

function caveat(grammar) {
  if (!grammar.forms && !grammar.words && !grammar.options) return "It is kept as you type it.";
  const unknown = grammar.forms?.find((form) => !canRunCheck(form));
  return unknown ? `It fits the pattern. This page can't run its ${unknown.check} check.` : "";
}

/** Whether there was such a meaning to keep. */
function keepTyped(index, goesOn = true) {
  const { meanings, isAdding, box } = editing, source = openedOn(), target = editedItem();
  if (!meanings[index]) return false;
  const isMoved = !isAdding && source.field && target.key !== source.key, ink = box ?? (isMoved && areaOf(source.field.box) && source.field.box);
  const choice = { ...identityOf(chosenKind()), value: meanings[index].value, text: $("typed").value.trim(), ...(ink && { box: ink }) };
  closeEditor();
  record(target, decisionFor(target, choice), isMoved && source);
  if (goesOn && source.read && (target.key === source.key || isMoved)) goOnFrom(source);
  refresh();
  return true;
}

/** As in a spreadsheet, what was typed is kept when a person goes elsewhere. Returns false if it can't be, and stays open. */
function leaveEditor() {
  const text = $("typed").value.trim();
  if (editing && (!text || (text === editing.untouched && !$("kind").selectedIndex && !editing.box))) closeEditor();
  if (!editing || keepTyped(editing.chosen, false)) return true;
  say(`“${$("typed").value}” can't be kept as it is. Finish it, or cancel with Esc.`);
  $("typed").focus();
  return false;
}

$("editor").oninput = (event) => {
  if ($("cell").contains(event.target)) offerKinds();
  refresh();
};
$("editor").onsubmit = (event) => {
  event.preventDefault();
  keepTyped(editing.chosen);
};
for (const part of [$("kind"), $("cell")]) {
  part.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    $("typed").focus();
  };
}
$("typed").onkeydown = (event) => {
  const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!move) return;
  event.preventDefault();
  editing.chosen = clamped(editing.chosen + move, 0, editing.meanings.length - 1);
  showEditor();
};
