"use strict";

const byId = (id) => document.getElementById(id);
let scan = null;
let underWay = null; // the request that a newer one aborts

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function say(text, isError = false) {
  Object.assign(byId("message"), { textContent: text, className: isError ? "error" : "" });
}

async function call(path, options = {}) {
  const token = byId("token").value.trim();
  const response = await fetch(path, { ...options, headers: token ? { Authorization: `Bearer ${token}` } : {} });
  if (response.status === 401) {
    byId("token-row").hidden = false;
    throw new Error(token ? "That is not this service's token." : "This service needs its token.");
  }
  const body = await response.json().catch(() => ({ error: `The service answered ${response.status}.` }));
  if (!response.ok) throw new Error(body.error);
  return body;
}

function complain(error) {
  if (error.name !== "AbortError") say(error instanceof TypeError ? "The service can't be reached." : error.message, true);
}

async function offerChoices() {
  if (byId("fields").querySelector("input")) return;
  const { fields, regions, templates, defaults } = await call("choices");
  for (const name of fields) {
    const tick = element("input", { type: "checkbox", value: name, checked: defaults.fields.includes(name) });
    byId("fields").append(element("label", {}, tick, ` ${name}`));
  }
  const kinds = fields.filter((name) => name !== "keyword");
  document.querySelector(".question select").append(...kinds.map((name) => new Option(name, name, name === "text", name === "text")));
  byId("regions").append(...regions.map((region) => new Option(region)));
  byId("region").value = defaults.region ?? "";
  byId("template").append(...templates.map((name) => new Option(name)));
  byId("template-row").hidden = !templates.length;
}

function query() {
  const pairs = [["pictures", "true"], ["region", byId("region").value.trim()], ["template", byId("template").value]];
  if (!byId("template").value) {
    for (const tick of byId("fields").querySelectorAll(":checked")) pairs.push(["field", tick.value]);
    for (const [label, kind] of [...document.querySelectorAll(".question")].map((row) => row.children)) {
      const typed = label.value.trim();
      if (typed) pairs.push(["ask", /=[\w-]+$/.test(typed) ? typed : `${typed}=${kind.value}`]);
    }
    pairs.push(["pattern", byId("pattern").value]);
  }
  return new URLSearchParams(pairs.filter(([, value]) => value));
}

async function read() {
  if (!scan) return say("Choose a scan first.", true);
  underWay?.abort();
  const { signal } = (underWay = new AbortController());
  const body = new FormData();
  body.append("file", scan);
  byId("pages").replaceChildren();
  say("Reading…");
  const { pages, pictures } = await call(`extract?${query()}`, { method: "POST", body, signal });
  const shown = await Promise.all(pages.map((page, index) => showPage(page, pictures[index])));
  if (signal.aborted) return;
  byId("pages").replaceChildren(...shown);
  const fields = pages.flatMap((page) => page.fields);
  const accepted = fields.filter((field) => field.status === "accepted").length;
  say(fields.length ? `${accepted} of ${fields.length} accepted.` : "No field was found.");
}

async function showPage(page, picture) {
  const heading = element("h2", {}, `${page.file}, page ${page.page}`);
  if (page.error) return element("section", {}, heading, element("p", { className: "error" }, page.error));
  const image = element("img", { src: picture, alt: heading.textContent });
  await image.decode();
  const boxes = page.fields.map((field) => (field.boxes ?? [field.box]).map((edges) => boxOf(field, edges, image)));
  const headings = ["Field", "Value", "Confidence", "Status"].map((text) => element("th", {}, text));
  const rows = page.fields.map((field, index) => rowOf(field, boxes[index]));
  const table = element("table", { hidden: !rows.length }, element("tr", {}, ...headings), ...rows);
  const sheet = element("div", { className: "sheet" }, image, ...boxes.flat());
  return element("section", {}, heading, element("div", { className: "result" }, sheet, table));
}

function boxOf(field, edges, image) {
  const [left, top, right, bottom] = edges.map((edge, index) => (100 * edge) / (index % 2 ? image.naturalHeight : image.naturalWidth));
  const box = element("div", { className: `box ${field.status}`, hidden: field.status === "missing" }, element("span", {}, field.value ?? "?"));
  box.classList.toggle("right", left > 60); // so that its value stays on the page
  Object.assign(box.style, { left: `${left}%`, top: `${top}%`, width: `${right - left}%`, height: `${bottom - top}%` });
  return box;
}

function rowOf(field, boxes) {
  const status = field.reason ? `${field.status}: ${field.reason}` : field.status;
  const cells = [field.name ?? field.field, field.value ?? "", field.confidence.toFixed(3), status];
  const row = element("tr", { className: field.status }, ...cells.map((text) => element("td", {}, text)));
  row.onmouseenter = row.onmouseleave = (event) => boxes.forEach((box) => box.classList.toggle("lit", event.type === "mouseenter"));
  return row;
}

function take(file) {
  if (!file) return;
  scan = file;
  byId("chosen").textContent = file.name;
  read().catch(complain);
}

byId("file").onchange = (event) => take(event.target.files[0]);
document.ondragover = document.ondragleave = document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.toggle("dragging", event.type === "dragover");
  if (event.type === "drop") take(event.dataTransfer.files[0]);
};
byId("form").onsubmit = (event) => {
  event.preventDefault();
  read().catch(complain);
};
byId("token").onchange = () => offerChoices().then(() => say("The token is right."), complain);
byId("template").onchange = (event) => (byId("sought").disabled = Boolean(event.target.value));
byId("questions").oninput = () => {
  const last = byId("questions").lastElementChild; // there is always an empty one to type in
  if (last.firstElementChild.value) byId("questions").appendChild(last.cloneNode(true)).firstElementChild.value = "";
};
offerChoices().catch(complain);
