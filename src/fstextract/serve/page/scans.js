"use strict";
// The list of scans. Each is copied as it is chosen, so that a scanner may write over its file.

const CLUTTER = /(^|\/)(\.[^/]*|thumbs\.db|desktop\.ini)(\/|$)/i;
const byName = new Intl.Collator(undefined, { numeric: true }).compare;

// A scan has a `key` in storage, a `name`, a `size`, the `next` page to read, and `isRead`.
let scans = [], adding = Promise.resolve();

const isBegun = (scan) => scan.isRead || scan.next > 1;
const newId = () => crypto.getRandomValues(new Uint32Array(3)).join("-");

/** Each has a `name` and a `file`, which may be promised. Lots are taken one after the other. */
function addScans(chosen) {
  adding = adding.then(async () => {
    const remarks = [], all = (await chosen).filter(({ name }) => !CLUTTER.test(name));
    for (const { name, file } of all.sort((a, b) => byName(a.name, b.name))) {
      $("scans-note").textContent = `Taking in ${name}…`;
      remarks.push(await addScan(name, file).catch(() => `${name} can't be opened. Choose it again.`));
    }
    showScans(all.length ? remarks.filter(Boolean) : ["There was no file in that."]);
  }).catch(() => showScans(["That can't be opened. Choose it again."]));
}

/** Returns what there is to say about it. */
async function addScan(name, file) {
  const { megabytes } = choices.limits;
  if (file.size > megabytes * 1e6) return `${name} is left out: it has more than ${megabytes} MB. Split it.`;
  const bytes = await file.arrayBuffer();
  let free = name, old;
  for (let number = 2; (old = scans.find((scan) => scan.name === free)); number += 1) {
    if (old.size === file.size && !indexedDB.cmp(bytes, await (await kept(old.key)).arrayBuffer())) return `${free} is in the list already.`;
    free = name.replace(/(\.[^./]*)?$/, ` (${number})$1`);
  }
  const scan = { key: `scan ${newId()}`, name: free, size: file.size, next: 1, isRead: false };
  scans.push(scan);
  await keep([[scan.key, new Blob([bytes])], ["scans", scans]]);
  return free === name ? null : `The list has another ${name}, so this one is ${free}.`;
}

async function removeScan(scan) {
  scans = scans.filter((each) => each !== scan);
  await keep([[scan.key, undefined], ["scans", scans]]);
  showScans([`Removed ${scan.name}.`]);
  $("choose-files").focus();
}

function showScans(remarks = []) {
  const more = remarks.length > 4 ? [`And ${remarks.length - 4} more such.`] : [];
  $("scans-note").textContent = [scans.length ? `${counted(scans.length, "file")}.` : "", ...remarks.slice(0, 4), ...more].join(" ");
  $("scan-list").replaceChildren(...scans.map((scan) => {
    const button = element("button", { type: "button", "aria-label": `Remove ${scan.name}` }, "Remove");
    button.onclick = () => removeScan(scan);
    return element("li", {}, element("span", {}, scan.name), isBegun(scan) || reader ? element("small", {}, scan.isRead ? "read" : "to be read") : button);
  }));
  showReadButton();
}

/** The files of a dropped file or folder, at any depth. */
async function filesUnder(entry) {
  if (entry.isFile) return [{ name: entry.fullPath.slice(1), file: await new Promise((...ends) => entry.file(...ends)) }];
  const folder = entry.createReader(), files = [];
  for (let some; (some = await new Promise((...ends) => folder.readEntries(...ends))).length;) {
    for (const each of some) files.push(...await filesUnder(each));
  }
  return files;
}

for (const id of ["files", "folder"]) {
  $(`choose-${id}`).onclick = () => $(id).click();
  $(id).onchange = () => {
    addScans([...$(id).files].map((file) => ({ name: file.webkitRelativePath || file.name, file })));
    $(id).value = ""; // or choosing the same file again would do nothing
  };
}

for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type !== "drop" || !choices) return;
    const dropped = [...event.dataTransfer.items].filter((item) => item.kind === "file").map((item) => [item.webkitGetAsEntry(), item.getAsFile()]);
    toSetup();
    addScans(Promise.all(dropped.map(([entry, file]) => (entry?.isDirectory ? filesUnder(entry) : { name: file.name, file }))).then((all) => all.flat()));
  });
}
