// What a field on a page can be: one of a form's named fields, or else any of the fields that were sought.

const kindOf = (field) => field.name ?? field.field;
const KINDS = new Map(DATA.kinds.map((kind) => [kindOf(kind), kind]));
const grammarOf = (name) => DATA.grammars[KINDS.get(name)?.grammar] ?? {};

/** A form's page takes only its own fields. Those that were read on it say which page it is. */
function kindsOn(page) {
  const sheet = DATA.records[page].fields.map((field) => KINDS.get(field.name)?.sheet).find(Boolean);
  return DATA.kinds.filter((kind) => !sheet || kind.sheet === sheet);
}

/** The keys that say in a result what kind of field it is. */
function identity(name) {
  const kind = KINDS.get(name) ?? { field: name };
  return { ...(kind.name && { name: kind.name }), field: kind.field };
}

/** Stored work may hold a field that was added with no name. It has one if the form leaves no choice. */
function withName(field, page) {
  if (field.name || !DATA.kinds[0].name) return field;
  const taken = DATA.records[page].fields.map((each) => each.name);
  const fitting = kindsOn(page).filter((kind) => kind.name && kind.field === field.field);
  const left = fitting.length > 1 ? fitting.filter((kind) => !taken.includes(kind.name)) : fitting;
  return left.length === 1 ? { name: left[0].name, ...field } : field;
}
