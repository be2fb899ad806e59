// The two files that a review gives: corrected results, and labels.

const LABELS_VERSION = 1;

function correctedResults() {
  const origin = { folder: DATA.folder, args: DATA.args }; // for another review, wherever the file goes
  return DATA.records.map((record, page) => {
    const fields = byPage[page].map(outcome).filter(Boolean);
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

function download(suffix, rows) {
  const link = document.createElement("a"), lines = rows.map((row) => `${JSON.stringify(row)}\n`);
  link.href = URL.createObjectURL(new Blob(lines, { type: "application/jsonl" }));
  link.download = `${DATA.name}.${suffix}.jsonl`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return link.download;
}
