// The form in which a person types a value. It keeps only what the field's grammar allows.

const TIE = 1; // meanings whose costs are this close need a choice, as 03/04/2020 does with no region
let editing = null; // with the text's `meanings`, and which is `chosen`

function openEditor({ kind, text, isAdding = false, cell = null }, isSelected = false) {
  editing = { isAdding };
  const names = new Set([...kindsOn(current().page).map(kindOf), kind]);
  $("kind").replaceChildren(...[...names].map((name) => new Option(name, name)));
  $("kind").value = kind;
  $("typed").value = text;
  $("cell").hidden = $("cell").disabled = !cell;
  for (const key of CELL_KEYS) $(key).value = cell?.[key] ?? "";
  showEditor();
  $("typed").focus();
  $("typed").setSelectionRange(isSelected ? 0 : text.length, text.length);
}

const chosenCell = () => ($("cell").hidden ? null : Object.fromEntries(CELL_KEYS.map((key) => [key, Number($(key).value)])));

function closeEditor() {
  editing = null;
  document.activeElement.blur();
  showEditor();
}

/** The value, unless the grammar would take it for another one. */
function textToEdit(field) {
  if (field.value === null) return field.text;
  return interpret(grammarOf(kindOf(field)), field.value).meanings[0]?.value === field.value ? field.value : field.text;
}

function showEditor() {
  $("editor").hidden = !editing;
  $("readings").hidden = $("actions").hidden = Boolean(editing);
  work.draft = editing && { kind: $("kind").value, text: $("typed").value, isAdding: editing.isAdding, cell: chosenCell() };
  storeWork();
  if (!editing) return;
  const name = $("kind").value, text = $("typed").value, grammar = grammarOf(name);
  const { meanings, problem } = interpret(grammar, text), isTied = meanings[1]?.cost < meanings[0]?.cost + TIE;
  Object.assign(editing, { meanings, chosen: isTied ? -1 : 0 });
  const example = grammar.forms?.[0].example ? `For example: ${grammar.forms[0].example}` : "";
  const fault = problem && text.trim() ? `This is no ${name}: ${problem}. ` : "";
  $("typed").setAttribute("aria-invalid", Boolean(fault));
  $("verdict").textContent = problem ? fault + example : isTied ? "It can mean several things. Choose with ↑ and ↓." : caveat(grammar);
  showMeanings();
  $("editor").scrollIntoView({ block: "nearest" });
}

function caveat(grammar) {
  if (!grammar.forms && !grammar.words) return "This page has no grammar for the field, so nothing is checked.";
  const unknown = grammar.forms?.find((form) => !canRunCheck(form));
  return unknown ? `It fits the pattern. This page can't run its ${unknown.check} check.` : "";
}

function showMeanings() {
  $("meanings").replaceChildren(...editing.meanings.map(({ value }, index) => {
    const isChosen = index === editing.chosen, button = reading(isChosen ? "Enter" : "↑ ↓", [value], "", isChosen);
    button.removeAttribute("data-key");
    button.onclick = () => keepMeaning(index);
    return button;
  }));
}

function keepMeaning(index) {
  const { meanings, isAdding } = editing;
  if (!meanings[index] || !$("editor").reportValidity()) return;
  closeEditor();
  const choice = { ...identity($("kind").value), ...chosenCell(), value: meanings[index].value, text: $("typed").value.trim() };
  if (isAdding) keepAdded(choice);
  else choose(choice);
  refresh();
}

$("editor").oninput = showEditor;
$("cancel").onclick = closeEditor;
$("editor").onsubmit = (event) => {
  event.preventDefault();
  keepMeaning(editing.chosen);
};
$("kind").onkeydown = (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  $("typed").focus();
};
$("typed").onkeydown = (event) => {
  const move = { ArrowDown: 1, ArrowUp: -1 }[event.key], count = editing.meanings.length;
  if (!move || !count) return;
  event.preventDefault();
  editing.chosen = Math.min(Math.max(editing.chosen + move, 0), count - 1);
  showMeanings();
};
