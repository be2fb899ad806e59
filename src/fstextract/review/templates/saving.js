// The two files that a review gives: corrected results, and labels.

const LABELS_VERSION = 1;

function correctedResults() {
  const origin = { folder: DATA.folder, args: DATA.args }; // for another review, wherever the file goes
  return DATA.records.map((record, page) => {
    const fields = byPage[page].map((item) => item.field).filter(Boolean)
      .map((field) => (field.table && DATA.names_cells ? { ...field, name: placeName(field) } : field));
    return { ...record, fields, ...(work.decisions[page] && { reviewed: true }), origin };
  });
}

/** A row for each file about which something is known. */
function labels() {
  const files = new Map();
  for (const [index, record] of correctedResults().entries()) {
    if (record.error || record.file === null) continue;
    const pages = files.get(record.file) ?? files.set(record.file, new Map()).get(record.file);
    // A file may have been read twice.
    if (!pages.has(record.page) || effort(record) > effort(pages.get(record.page))) {
      pages.set(record.page, { ...record, count: DATA.pages[index].count });
    }
  }
  return [...files].map(([file, pages]) => labelsOf(file, [...pages.values()])).filter(Boolean);
}

const isChecked = (field) => groupOf(field) === EARLIER;
const effort = (record) => record.fields.filter(isChecked).length + Boolean(record.reviewed);

function labelsOf(file, pages) {
  const found = pages.flatMap((record) => record.fields.map((field) => ({ ...field, page: record.page })));
  // While one doubtful phone is unchecked, nobody knows all the phones that the file holds: only those checked.
  const unscored = [...new Set(found.filter((field) => groupOf(field) === DOUBTFUL).map(kindOf))];
  const fields = found
    .filter((field) => field.value !== null && field.status !== "rejected")
    .filter((field) => isChecked(field) || !unscored.includes(kindOf(field)))
    .map((each) => ({
      ...(each.name && { name: each.name }), field: each.field, value: each.value, page: each.page, ...cellOf(each),
      ...(each.box.some(Boolean) && { box: each.box }), ...(!isChecked(each) && { checked: false }),
    }));
  if (!fields.length && !pages.some(effort)) return null;
  const part = pages.length === pages[0].count ? [] : [`--pages=${pages.map((record) => record.page ?? 1)}`];
  const args = [...DATA.args, ...part];
  return { version: LABELS_VERSION, file, folder: DATA.folder, fields, ...(unscored.length && { unscored }), args };
}

const jsonLines = (rows) => new Blob(rows.map((row) => `${JSON.stringify(row)}\n`), { type: "application/jsonl" });

function download(name, blob) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return name;
}

/** Keeps what is being typed, so that it is saved too. Returns what to add to the message, if that can't be done. */
function beforeSaving() {
  return leaveEditor() ? "" : ` “${$("typed").value}” is not in it, since it can't be kept as it is.`;
}

function uncheckedRemark() {
  const left = queue.filter((item) => item.group === DOUBTFUL && isOpen(item)).length;
  return left ? `, with ${counted(left, "doubtful field")} unchecked` : "";
}

function saveResults() {
  const unkept = beforeSaving(), name = download(`${DATA.name}.corrected.jsonl`, jsonLines(correctedResults()));
  work.isSaved = true;
  say(`Saved ${name}${uncheckedRemark()}.${unkept}`);
}

function saveLabels() {
  const unkept = beforeSaving(), rows = labels();
  if (!rows.length) return say("There is no label yet. Check some fields first.");
  const values = counted(sum(rows.map((each) => each.fields.length)), "label");
  const partial = rows.filter((each) => each.unscored).length;
  const caveat = partial ? ` Doubtful fields are still unchecked in ${counted(partial, "file")}, and have no label.` : "";
  say(`Saved ${download(`${DATA.name}.labels.jsonl`, jsonLines(rows))}: ${values} for ${counted(rows.length, "file")}.${caveat}${unkept}`);
}
