"use strict";
// The service turns the corrected results into a spreadsheet or a PDF.

/** A PDF needs its scans sent again, so it comes in as many parts as the service's limits ask for. */
function partsOfPdf(records) {
  const byFile = Map.groupBy(records, (record) => record.file), lots = [];
  for (const scan of scans.filter((each) => byFile.has(each.name))) {
    const own = byFile.get(scan.name), sent = own.some((record) => !record.error) ? [scan] : [];
    const size = jsonLines(own).size + sent.length * (scan.size + FRAMING), last = lots.at(-1);
    const fits = last && last.size + size <= choices.limits.megabytes * 1e6 && last.scans.length < choices.limits.pages;
    const lot = fits ? last : lots[lots.push({ records: [], scans: [], size: 0 }) - 1];
    Object.assign(lot, { records: [...lot.records, ...own], scans: [...lot.scans, ...sent], size: lot.size + size });
  }
  return lots;
}

async function saveAs(format) {
  const unkept = beforeSaving(), names = [], unread = scans.filter((scan) => !scan.isRead).length;
  const remark = uncheckedRemark() + (unread ? `. It lacks ${counted(unread, "file")} still to be read` : "");
  const decisions = JSON.stringify(work.decisions), pages = job.pages;
  const records = correctedResults().map(({ origin, fields, ...record }) => ({ ...record, fields: fields.map((field) => ({ ...field, alternatives: [] })) }));
  const lots = format === "pdf" ? partsOfPdf(records) : [{ records, scans: [] }];
  refresh();
  for (const [index, lot] of lots.entries()) {
    const name = `${DATA.name}${lots.length > 1 ? `-${index + 1}-of-${lots.length}` : ""}.${format}`;
    say(`Making ${name}…`);
    const files = await Promise.all(lot.scans.map(async (scan) => ["file", await kept(scan.key), "scan"]));
    const response = await ask(`export/${format}`, { parts: [["results", jsonLines(lot.records), "results.jsonl"], ...files] });
    names.push(download(name, await response.blob()));
  }
  work.isSaved ||= format !== "pdf" && pages === job.pages && decisions === JSON.stringify(work.decisions);
  say(`Saved ${names.join(", ")}${remark}.${unkept}`);
  refresh();
}

for (const button of document.querySelectorAll("[data-format]")) {
  button.onclick = () => (queue.length ? saveAs(button.dataset.format) : Promise.resolve(say("Nothing has been read yet."))).catch((error) => {
    say(`Nothing was saved. ${error.message}`);
    if (!(error instanceof Refusal)) throw error;
  });
}

$("save-template").onclick = () => say(`Saved ${download(job.template.name, job.template.blob)}.`);
