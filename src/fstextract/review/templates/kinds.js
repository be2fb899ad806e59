// What a field on a page can be: one of a form's named fields, or else any of the fields that were sought.

const kindOf = (field) => field.name ?? field.field;

/** A form's page takes only its own fields. Those that were read on it say which page it is. */
function kindsOn(page) {
  const { template, fields } = DATA.records[page], ofForm = DATA.kinds.filter((kind) => kind.template === template);
  const kinds = ofForm.length ? ofForm : DATA.kinds;
  const sheet = kinds.find((kind) => kind.name && fields.some((field) => field.name === kind.name))?.sheet;
  return kinds.filter((kind) => !sheet || kind.sheet === sheet);
}

/** On the current page, since two templates may give one name to different fields. */
const kindNamed = (name) => kindsOn(current().page).find((kind) => kindOf(kind) === name) ?? { field: name };
const grammarOf = (name) => DATA.grammars[kindNamed(name).grammar] ?? {};

/** The keys that say in a result what kind of field it is. */
function identity(name) {
  const kind = kindNamed(name);
  return { ...(kind.name && { name: kind.name }), field: kind.field };
}

const CELL_KEYS = ["table", "row", "column"];
const cellOf = (field) => (field?.table ? Object.fromEntries(CELL_KEYS.map((key) => [key, field[key]])) : null);

/** The item that is this cell of a table, or else this field of a form. A page has each once. */
function itemAt(page, wanted) {
  const keys = wanted.table ? CELL_KEYS : wanted.name ? ["name"] : null;
  return keys && byPage[page].find((item) => keys.every((key) => outcome(item)?.[key] === wanted[key]));
}

/** Stored work may hold a field that was added with no name. It has one if the form leaves no choice. */
function withName(field, page) {
  if (field.name || !DATA.kinds[0].name) return field;
  const taken = DATA.records[page].fields.map((each) => each.name);
  const fitting = kindsOn(page).filter((kind) => kind.name && kind.field === field.field);
  const left = fitting.length > 1 ? fitting.filter((kind) => !taken.includes(kind.name)) : fitting;
  return left.length === 1 ? { name: left[0].name, ...field } : field;
}
