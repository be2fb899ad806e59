"use strict";
// Have the scans read, a few pages a request, and hand the results to the review screen as they come.

const PAGES_A_WORKER = 4; // a request

// A job has an `id`, the `order` that it follows, any `template`, the service's `description`, and its number of `pages`.
// `reader` stops the reading that is under way.
let job = null, reader = null, pageAddresses = [], labelLists = new Map();

const isCurrentOrder = () => JSON.stringify(job?.order) === JSON.stringify(order());
const templateParts = ({ template }) => (template ? [["template", template.blob, template.name]] : []);

function showReadButton() {
  if (!choices) return;
  const left = scans.filter((scan) => !scan.isRead).length;
  $("read").textContent = !job ? "Read" : isCurrentOrder() ? (left ? `Read ${grouped(left)} more` : "See the results") : "Read them all again";
  $("to-results").hidden = !job || (isCurrentOrder() && !left);
}

async function describe(own, records = [], signal) {
  const parts = [["results", jsonLines(records), "results.jsonl"], ...templateParts(own)];
  return (await ask("job", { query: own.order.query, parts, signal })).json();
}

/** The old job's results stay until the service has taken the new one. */
async function beginJob(given) {
  const template = given.source === LEARN ? await learnTemplate(given) : given.source && ownTemplate;
  const fresh = { id: newId(), order: given, pages: 0, template };
  fresh.description = await describe(fresh);
  await stopReading();
  const old = Array.from({ length: job?.pages ?? 0 }, (_, page) => [`page ${page}`, undefined]);
  forgetReview();
  job = fresh;
  scans = scans.map((scan) => ({ ...scan, next: 1, isRead: false }));
  await keep([...old, ["job", job], ["scans", scans]]);
  await openJob();
}

function forgetReview() {
  if (job && isStored) localStorage.removeItem(storeName());
  for (const address of pageAddresses.splice(0)) URL.revokeObjectURL(address);
}

async function openJob() {
  const pages = await Promise.all(Array.from({ length: job.pages }, (_, page) => kept(`page ${page}`)));
  const [folder, ...inside] = scans[0]?.name.split("/") ?? [];
  const data = { ...job.description, id: job.id, name: inside.length ? folder : "results", folder: ".", is_grid: true, records: [], pages: [] };
  labelLists = new Map();
  for (const page of pages) takeIn(data, page);
  openReview(data, (page) => pageAddresses[page]);
}

const labelsOn = (record) => JSON.stringify(record.fields.filter((field) => !field.table).map((field) => field.name));

function takeIn(data, { record, outline, picture }) {
  data.records.push(record);
  data.pages.push(outline);
  pageAddresses.push(picture && URL.createObjectURL(picture));
  labelLists.set(labelsOn(record), record);
}

async function askForPages(scan, signal) {
  const { pages: most, workers } = choices.limits, first = scan.next, last = first + Math.min(most, PAGES_A_WORKER * workers) - 1;
  const parts = [["file", await kept(scan.key), scan.name], ...templateParts(job)];
  try {
    return await (await ask("read", { query: [...job.order.query, ["pages", `${first}-${last}`]], parts, signal })).json();
  } catch (error) {
    if (![408, 413, 422].includes(error.status)) throw error; // any other fault is not this file's
    const message = (first > 1 ? `From page ${first} on, it was not read. ` : "") + error.message.replace(`${scan.name}: `, "");
    return { count: 0, pages: [{ record: { page: null, fields: [], error: message }, outline: { bounds: null, orders: {} } }] };
  }
}

function asKept(scan, { record, outline, picture }) {
  const bytes = picture && bytesOf(picture.split(",")[1]);
  const error = record.error && inWords(record.error);
  return {
    record: { ...record, file: scan.name, ...(error && { error }) }, outline: { ...outline, error: error ?? outline.error },
    picture: bytes && new Blob([bytes], { type: "image/webp" }),
  };
}

/** Where the service infers them, a page may bring a new kind of field, or a label that an earlier one spelt otherwise. */
async function learnFrom(records, signal) {
  const isKnown = (field) => DATA.kinds.some((kind) => kind.field === field.field);
  const isNew = (record) => !record.fields.every(isKnown) || (job.description.names && !labelLists.has(labelsOn(record)));
  if (!records.some(isNew)) return;
  const bare = ({ name, field }) => ({ name, field, status: "missing" });
  const kinds = DATA.records.length ? DATA.kinds.map(({ field }) => bare({ field })) : [];
  const earlier = job.description.names ? [...labelLists.values()].slice(-50) : [];
  const outlines = [...earlier, ...records].map((record) => ({ fields: record.fields.map(bare) }));
  const description = await describe(job, [...outlines, { fields: kinds }], signal);
  for (const [page, record] of description.names ? records.entries() : []) {
    for (const [index, field] of record.fields.entries()) if (!field.table) field.name = description.names[earlier.length + page][index];
  }
  job.description = description;
  Object.assign(DATA, description);
}

async function takePages(scan, answer, signal) {
  const pages = answer.pages.map((page) => asKept(scan, page)), first = job.pages;
  await learnFrom(pages.map((page) => page.record), signal);
  signal.throwIfAborted();
  scan.next += pages.length;
  scan.isRead = scan.next > answer.count;
  job.pages += pages.length;
  await keep([...pages.map((page, index) => [`page ${first + index}`, page]), ["job", job], ["scans", scans]]);
  for (const page of pages) takeIn(DATA, page);
  work.isSaved = false;
  listPages(upTo(first, job.pages - 1));
  refresh();
}

/** In the list's order. The next few files are under way meanwhile, to keep all workers busy. */
async function readAll(signal) {
  const ahead = new Map();
  for (let left; (left = scans.filter((scan) => !scan.isRead)).length;) {
    showReading();
    for (const scan of left.slice(0, choices.limits.workers + 1).filter((each) => !ahead.has(each))) {
      ahead.set(scan, askForPages(scan, signal)).get(scan).catch(() => {}); // it is met in its turn
    }
    await takePages(left[0], await ahead.get(left[0]), signal);
    ahead.delete(left[0]);
  }
}

function startReading() {
  if (reader) return;
  const control = new AbortController();
  reader = control;
  control.done = readAll(control.signal).catch((error) => {
    if (!control.signal.aborted) say(`The reading has stopped. ${error.message}`);
    if (!(control.signal.aborted || error instanceof Refusal)) throw error;
  }).finally(() => {
    control.abort();
    reader = null;
    showReading();
    showScans();
  });
  keep([["isPaused", false]]);
}

async function stopReading() {
  reader?.abort();
  await reader?.done;
}

function showReading() {
  const left = scans.filter((scan) => !scan.isRead), page = left[0]?.next > 1 ? `, page ${left[0].next}` : "";
  const place = `file ${grouped(scans.length - left.length + 1)} of ${grouped(scans.length)}${page}`;
  $("reading").textContent = !left.length ? "" : reader ? `Reading ${place}…` : `Stopped at ${place}`;
  Object.assign($("pause"), { textContent: reader ? "Stop" : "Go on", hidden: !left.length });
  $("save-template").hidden = !job?.template;
}

$("pause").onclick = async () => {
  if (!reader) return startReading();
  await stopReading();
  await keep([["isPaused", true]]);
};
