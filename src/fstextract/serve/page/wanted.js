"use strict";
// What is wanted from the scans. Only one way is open at a time, and it offers only what the country has.

const FIELD_NAMES = new Map(Object.entries({
  amount: "Amount", "amount-words": "Amount in words", card: "Card number", customer: "Customer code", date: "Date",
  email: "E-mail address", "fiscal-code": "Italian fiscal code", iban: "IBAN", keyword: "The service's keywords", name: "Name",
  nir: "French social security number", number: "Number", phone: "Phone number", "routing-number": "US routing number",
  signature: "Signature", siret: "SIRET", text: "Text", tick: "Tick box", time: "Time", zip: "Postcode",
}));
const LEARN = ":learn", OWN = ":own"; // where a template that the service lacks comes from
const countries = new Intl.DisplayNames("en", { type: "region" });

// `choices` are the service's, for the country. `wanted` is what the form says. `ownTemplate` has a `name`, a `blob` and an `id`.
let choices = null, wanted = null, ownTemplate = null;

const fieldName = (name) => FIELD_NAMES.get(name) ?? name;
const isOffered = (name) => choices.fields.some((field) => field.name === name);
const inCountry = () => countries.of(wanted.region || "ZZ");

async function loadChoices() {
  const region = wanted?.region ?? "", answer = await (await ask("choices", { query: { region } })).json();
  if (region !== (wanted?.region ?? "")) return; // another country has been chosen since
  choices = answer;
  wanted ??= {
    way: choices.usual ? "usual" : "all", region: choices.region ?? "", fields: ["zip", "phone", "date"], pattern: "", questions: [], template: "",
  };
  if (wanted.way === "usual" && !choices.usual) wanted.way = "all";
  showWanted();
  await keep([["choices", choices], ["wanted", wanted]]);
}

function fillList(select, options, value) {
  select.replaceChildren(...options.map(([own, text]) => new Option(text, own)));
  select.selectedIndex = Math.max(options.findIndex(([own]) => own === value), 0);
}

const named = (names, inFull) => names.map((name) => [name, inFull(name)]).sort((a, b) => byName(a[1], b[1]));

function showWanted() {
  const regions = named(choices.regions, (code) => (/^[A-Z]{2}$/.test(code) ? countries.of(code) : code));
  fillList($("region"), [...(choices.region ? [] : [["", "France or the United States"]]), ...regions], wanted.region);
  $("usual-row").hidden = !choices.usual;
  $("usual").textContent = choices.usual;
  $("setup").elements.way.value = wanted.way;
  const findable = [...choices.fields.filter((field) => !field.needs_label).map((field) => field.name), ...(choices.has_keywords ? ["keyword"] : [])];
  $("fields").replaceChildren(...named(findable, fieldName).map(([name, text]) =>
    element("label", {}, element("input", { type: "checkbox", value: name, checked: wanted.fields.includes(name) }), ` ${text}`)));
  $("pattern").value = wanted.pattern;
  $("questions").replaceChildren(...wanted.questions.map(questionRow));
  const templates = [...(ownTemplate ? [[OWN, ownTemplate.name]] : []), ...choices.templates.map((name) => [name, name])];
  fillList($("template"), templates, wanted.template);
  showWay();
}

/** A kind that the country lacks stays in sight, and stops the reading until it is changed. */
function questionRow([label, kind] = ["", "text"]) {
  const select = element("select", { "aria-label": "Kind of answer" });
  const lacking = isOffered(kind) ? [] : [[kind, `${fieldName(kind)} (not for this country)`]];
  fillList(select, [...lacking, ...named(choices.fields.map((field) => field.name), fieldName)], kind);
  const input = element("input", { "aria-label": "Question, as it is printed", placeholder: "As it is printed, such as Date of birth", value: label });
  return element("div", { class: "question" }, input, select);
}

function showWay() {
  for (const part of document.querySelectorAll("[data-way]")) part.hidden = part.dataset.way !== wanted.way;
  if ($("questions").lastChild?.firstChild.value !== "") $("questions").append(questionRow());
  showReadButton();
}

function readForm() {
  return {
    way: $("setup").elements.way.value, region: $("region").value, pattern: $("pattern").value, template: $("template").value,
    fields: [...$("fields").querySelectorAll(":checked")].map((box) => box.value),
    questions: [...$("questions").children].map((row) => [row.firstChild.value.trim(), row.lastChild.value]).filter(([label]) => label),
  };
}

/** The `query` for the service and any `template` to send, or else a `fault`. */
function order() {
  const { way, region, fields, pattern, questions, template } = readForm(), country = region ? [["region", region]] : [];
  const given = (...pairs) => ({ query: [...pairs, ...country] }), anywhere = [["table", "false"], ["crop", "false"]];
  if (way === "fields") {
    if (!fields.length && !pattern.trim()) return { fault: "Tick a field, or type a pattern." };
    return given(...fields.map((name) => ["field", name]), ...(pattern.trim() ? [["pattern", pattern]] : []), ...anywhere);
  }
  if (way === "ask") {
    const lacking = questions.find(([, kind]) => !isOffered(kind));
    const twice = questions.find(([label], index) => questions.findIndex(([other]) => other === label) < index);
    if (lacking) return { fault: `${fieldName(lacking[1])} can't be read for ${inCountry()}. Choose another kind of answer for “${lacking[0]}”.` };
    if (twice) return { fault: `“${twice[0]}” is asked twice. Leave one out.` };
    return questions.length ? given(...questions.map((pair) => ["ask", pair.join("=")])) : { fault: "Type a question, as it is printed on the form." };
  }
  if (way === "learn") return { ...given(["way", "template"]), source: LEARN };
  if (way !== "template") return given(...{ usual: [], all: [["all", "true"]], table: [["way", "table"]] }[way]);
  if (!template) return { fault: "Choose a template's file." };
  return template === OWN ? { ...given(["way", "template"]), source: ownTemplate.id } : given(["template", template]);
}

$("wanted").oninput = async (event) => {
  if (event.target === $("template-file")) return;
  wanted = readForm();
  $("fault").textContent = "";
  showWay();
  keep([["wanted", wanted]]);
  if (event.target === $("region")) await loadChoices().catch(showFault);
};

$("choose-template").onclick = () => $("template-file").click();
$("template-file").onchange = async () => {
  const [file] = $("template-file").files;
  if (!file) return;
  ownTemplate = { name: file.name, blob: new Blob([await file.arrayBuffer()]), id: newId() };
  $("template-file").value = "";
  wanted.template = OWN;
  showWanted();
  await keep([["wanted", wanted], ["template", ownTemplate]]);
};

function showFault(error) {
  if (!(error instanceof Refusal)) throw error;
  $("fault").textContent = error.message;
}
