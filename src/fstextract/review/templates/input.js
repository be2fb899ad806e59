// From keys and clicks to actions. A key means one thing, whatever came before it.

const isAway = () => $("review").hidden || !queue.length;

/** As in the tables of actions.js, such as `alt+1`; or null for a key that types something. */
function keyName(event) {
  const key = event.key.toLowerCase(), isCharacter = [...event.key].length === 1 || ["dead", "process"].includes(key);
  if (event.getModifierState("AltGraph") || (event.altKey && event.ctrlKey)) return isCharacter ? null : "";
  // With Alt, a Mac gives other characters, and a French keyboard has its digits over signs.
  const plain = /^[a-z]$/.test(key) ? key : event.code.match(/^(?:Key|Digit)(.)$/)?.[1].toLowerCase() ?? key;
  if (event.altKey) return editing && isCharacter && plain !== key ? null : `alt+${plain}`; // as @ is on a German Mac
  if (event.ctrlKey || event.metaKey) return event.shiftKey ? "" : `control+${plain}`;
  return isCharacter && key !== " " ? null : event.shiftKey ? `shift+${key}` : key;
}

document.addEventListener("keydown", (event) => {
  if (isAway() || event.isComposing) return;
  const key = keyName(event);
  if (editing && key === "enter" && event.repeat) return event.preventDefault();
  if (event.target.closest("button, a") && ["enter", " "].includes(key)) return;
  if (key === null) {
    // The browser then puts the character in the editor, so that accents compose as they do anywhere.
    if (!editing) correct("");
    else if (!event.target.matches("#editor :is(input, select)")) $("typed").focus();
  } else if (!editing || key in SAVING || (key in VIEWING && !key.startsWith("shift"))) {
    if (press(key, event.repeat)) event.preventDefault();
  }
});

document.addEventListener("paste", (event) => {
  if (isAway() || editing) return;
  event.preventDefault();
  correct(event.clipboardData.getData("text").trim());
});

// By the second click of a double click, another field or button is under the pointer. Only the view's are for repeating.
let hasClickActed = false;
for (const type of ["mousedown", "click"]) {
  $("review").addEventListener(type, (event) => {
    if (event.detail > 1 && hasClickActed) {
      event.preventDefault();
      event.stopPropagation();
    } else if (type === "click") {
      const control = event.target.closest("button");
      hasClickActed = Boolean(control) && !(control.dataset.key in VIEWING && control.dataset.key !== "escape");
    }
  }, { capture: true });
}

// A clicked button doesn't take the focus, or Enter would press it again.
$("review").addEventListener("mousedown", (event) => {
  const row = event.target.closest("nav [data-item]");
  if (row || event.target.closest("button")) event.preventDefault();
  if (!editing && !event.target.closest("#editor")) document.activeElement.blur();
  if (row && !event.button) goTo(row.dataset.item);
});

$("review").addEventListener("click", (event) => {
  const key = event.target.closest("[data-key]")?.dataset.key;
  if (key) press(key);
});

// The same results, open in another tab.
addEventListener("storage", (event) => {
  if (!DATA || event.key !== storeName()) return;
  const { at, draft, isGrid } = work;
  loadWork();
  Object.assign(work, { at, draft, isGrid });
  listPages([]);
  showEditor();
  show();
});

addEventListener("resize", () => DATA && show());

addEventListener("beforeunload", (event) => {
  if (DATA && !isStored && (!work.isSaved || editing)) event.preventDefault();
});

/** `pictures` gives the address of a page's picture. */
function openReview(data, pictures) {
  [DATA, pictureOf, editing, inFocus, onSheet] = [data, pictures, null, null, {}];
  for (const kept of [labelledKinds, turns]) kept.clear();
  loadWork();
  say("");
  if (work.draft && queue.length) openEditor(work.draft);
  else refresh();
}
