// From keys and clicks to actions. A value typed with no editor open must open one, and never run as commands.

const RUN_GAP = 600; // milliseconds between keys that may be one word
const PICK_GAP = 2000; // and between a digit that picked an alternative and more of a value: some type slowly
let run = []; // the last character keys, each with the work as it was before it

const digitOf = (event) => event.code.match(/^Digit(\d)$/)?.[1]; // on a French keyboard, the digits need Shift
const isCommand = (key) => key in MOVING || key in DECIDING;

/** Where the value that this character belongs to starts in `run`, or -1 if it is a command. */
function valueStart(character, key, isShifted) {
  const textFrom = (start) => run.slice(start).map((each) => each.character).join("") + character;
  const fitsFrom = (start) => canStart(run[start].grammar, textFrom(start));
  const last = run.length - 1, isText = !isCommand(key) || (isShifted && /\p{L}/u.test(character));
  if (run[last]?.isPick && (isText || fitsFrom(last))) return last;
  // Few words get far without E, A or a key that is no command. Then those before it were the word's too.
  const earlier = isText || "ea".includes(key) ? run.findIndex((_, start) => fitsFrom(start)) : -1;
  return earlier >= 0 ? earlier : isText && !choiceAt(key) ? run.length : -1;
}

function typeCharacter(event, key) {
  if (event.timeStamp - run.at(-1)?.time > (run.at(-1)?.isPick && !isCommand(key) ? PICK_GAP : RUN_GAP)) run = [];
  const start = valueStart(event.key, key, event.shiftKey);
  if (start >= 0) {
    const typed = run.slice(start);
    if (typed.length) restoreWork(typed[0].before);
    return startTyping(typed.map((each) => each.character).join("") + event.key);
  }
  const field = outcome(current()), grammar = grammarOf(kindOf(field ?? kindsOn(current().page)[0]));
  run.push({ character: event.key, time: event.timeStamp, before: copyOfWork(), grammar, isPick: !isCommand(key) });
  if (isCommand(key)) return press(key);
  choose(choiceOf(choiceAt(key)));
  refresh();
}

function startTyping(text) {
  run = [];
  say("");
  correct(text);
  refresh();
}

document.addEventListener("keydown", (event) => {
  if (editing) {
    run = [];
    if (event.key === "Escape") closeEditor();
    else if (event.key === "Enter" && event.repeat) event.preventDefault();
    return;
  }
  const key = digitOf(event) ?? event.key.toLowerCase(), isChord = event.ctrlKey || event.metaKey;
  if (key === "shift" || event.altKey || (event.target.closest("button") && ["enter", " "].includes(key))) return;
  if ([...event.key].length === 1 && !isChord && !event.repeat) {
    event.preventDefault();
    return typeCharacter(event, key);
  }
  run = [];
  const meant = isChord ? { z: "u", s: "s" }[key] : key;
  if (meant && press(meant, event.repeat)) event.preventDefault();
});

document.addEventListener("paste", (event) => {
  if (editing) return;
  event.preventDefault();
  startTyping(event.clipboardData.getData("text").trim());
});

// By the second click of a double click, another field or button is under the pointer. Only moves are for repeating.
let hasClickActed = false;
for (const type of ["mousedown", "click"]) {
  document.addEventListener(type, (event) => {
    if (event.detail > 1 && hasClickActed) {
      event.preventDefault();
      event.stopPropagation();
    } else if (type === "click") {
      const control = event.target.closest("button, [data-key]");
      hasClickActed = Boolean(control) && !["j", "k", "t", " "].includes(control.dataset.key);
    }
  }, { capture: true });
}

document.addEventListener("click", (event) => {
  const key = event.target.closest("[data-key]")?.dataset.key;
  if (!key) return;
  run = [];
  closeEditor(); // which also takes the focus off the button, so that Enter accepts again
  if (key.startsWith("go ")) work.at = key.slice("go ".length);
  else if (isCommand(key)) return press(key);
  else choose(choiceOf(choicesFor(current())[key - 1]));
  refresh();
});

// The same results, open in another tab.
addEventListener("storage", (event) => {
  if (event.key !== STORE) return;
  const { at, draft } = work;
  run = [];
  loadWork();
  Object.assign(work, { at, draft });
  show();
});

addEventListener("beforeunload", (event) => {
  if (!isStored && (!work.isSaved || editing)) event.preventDefault();
});

loadWork();
refresh();
if (work.draft) openEditor(work.draft);
