// A person's decisions, which the browser keeps. All that is shown or saved follows from them and the results.

const STORE_VERSION = 1, UNDO_DEPTH = 200;

// `DATA` is as review/page.py gathers it. A decision is filed under its item's key. It has a `verdict`: checked, rejected,
// or corrected or added with a `field`, a `value`, a `text`, its place, and any `box` that was drawn.
// `draft` is what the editor holds.
let DATA, work, isStored;

const storeName = () => `fstextract-review-${DATA.id}`;

function loadWork() {
  work = { version: STORE_VERSION, decisions: {}, undo: [], at: null, draft: null, isSaved: true };
  isStored = true;
  try {
    const stored = JSON.parse(localStorage.getItem(storeName()));
    if (stored?.version > STORE_VERSION) isStored = false; // a newer page's work is left as it is
    else Object.assign(work, stored);
  } catch {
    isStored = false;
  }
  byPage = [];
  listPages([...DATA.records.keys()]);
}

function storeWork() {
  try {
    if (isStored) localStorage.setItem(storeName(), JSON.stringify(work));
  } catch {
    isStored = false;
  }
}

/** Each change is a key and its decision, or none to take the earlier one back. They are undone together. */
function decide(...changes) {
  const real = changes.filter(([key, decision]) => JSON.stringify(decision) !== JSON.stringify(work.decisions[key]));
  const steps = real.map(([key], index) => ({ key, decision: work.decisions[key], at: work.at, isJoined: index > 0 }));
  work.undo = [...work.undo.slice(-UNDO_DEPTH), ...steps];
  for (const [key, decision] of real) setDecision(key, decision);
}

function undo() {
  const last = work.undo.pop();
  setDecision(last.key, last.decision);
  work.at = last.at;
  if (last.isJoined && work.undo.length) undo();
}

function setDecision(key, decision) {
  if (decision) work.decisions[key] = decision;
  else delete work.decisions[key];
  work.isSaved = false;
  listPages([pageOf(key)]);
}
