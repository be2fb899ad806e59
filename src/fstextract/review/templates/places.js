// Where on a page a value can be: under a form's name, in a table's cell, or anywhere, as one of the fields sought.

const CELL_KEYS = ["table", "row", "column"];
const kindOf = (field) => field.name ?? field.field;
const cellOf = (field) => (field?.table ? Object.fromEntries(CELL_KEYS.map((key) => [key, field[key]])) : null);
const placeName = ({ table, row, column }) => `table-${table}_row-${row}_column-${column}`; // where all need a name
const identityOf = ({ name, field }) => ({ ...(name && { name }), field });
const cellsOf = (page, table) => byPage[page].map((item) => item.field).filter((field) => field?.table === table);
const highest = (cells, key) => cells.reduce((most, cell) => Math.max(most, cell[key]), 0);

/** A form's page takes only its own fields. Those that were read on it say which page it is. */
function kindsOn(page) {
  const { template, fields } = DATA.records[page], ofForm = DATA.kinds.filter((kind) => kind.template === template);
  const kinds = ofForm.length ? ofForm : DATA.kinds;
  const sheet = kinds.find((kind) => kind.name && fields.some((field) => field.name === kind.name))?.sheet;
  return kinds.filter((kind) => !sheet || kind.sheet === sheet);
}

/** What may stand outside tables. With no template, the labels that were found on the pages are the names. */
function looseKinds(page) {
  const kinds = kindsOn(page).filter((kind) => !kind.is_column);
  return kinds.some((kind) => kind.name) || !labelledKinds.size ? kinds : [...labelledKinds.values()];
}

/** What a cell may hold. A template's column has one name, which no other column of the table has. */
function cellKinds(page, { table, column }) {
  const cells = cellsOf(page, table), own = cells.filter((cell) => cell.column === column);
  const usual = own.find((cell) => cell.status === "accepted") ?? own[0];
  if (usual?.name) return [identityOf(usual)];
  const kinds = kindsOn(page), isFree = (kind) => kind.is_column && !cells.some((cell) => cell.name === kind.name);
  return kinds.some((kind) => kind.name) ? kinds.filter(isFree) : [...(usual ? [identityOf(usual)] : []), ...kinds];
}

/** The kinds that an item may be, its own first. */
function kindsFor({ page, field, place }) {
  const cell = cellOf(field ?? place), kinds = cell ? cellKinds(page, cell) : looseKinds(page);
  const own = field ?? (place?.kind && (kinds.find((kind) => kindOf(kind) === place.kind) ?? { field: place.kind }));
  if (!own) return kinds;
  // With no template, an answer's kind was only inferred.
  const others = own.name && !cell ? DATA.kinds.filter((kind) => !kind.name && kind.field !== own.field) : [];
  const retyped = others.map((kind) => ({ name: own.name, field: kind.field, title: `${own.name}, as ${kind.field}` }));
  return [identityOf(own), ...retyped, ...kinds.filter((kind) => kindOf(kind) !== kindOf(own))];
}

/** The item that is this cell of a table, or this named field of a form. A page has each once. */
function itemAt(page, place) {
  const isThere = (field) => (place.table ? CELL_KEYS.every((key) => field[key] === place[key]) : field.name === place.kind && !field.table);
  return byPage[page].find(({ field }) => field && isThere(field));
}

const itemOrGapAt = (page, place) => itemAt(page, place) ?? gapAt(page, place);

/** Gives a field the name that its place has. Stored work may lack it, or have a neighbouring column's. */
function namerOf(page) {
  const { fields } = DATA.records[page], kinds = kindsOn(page).filter((kind) => kind.name);
  const columns = new Map(fields.filter((each) => each.table && each.name && each.status !== "corrected")
    .map((each) => [`${each.table} ${each.column}`, each]));
  return (field) => {
    if (field.table && field.name === placeName(field)) return { ...field, name: undefined };
    const column = field.table && columns.get(`${field.table} ${field.column}`);
    if (column) return column.name === field.name ? field : { ...field, ...identityOf(column) };
    if (field.name || field.table) return field;
    const fitting = kinds.filter((kind) => kind.field === field.field);
    const left = fitting.length > 1 ? fitting.filter((kind) => !fields.some((each) => each.name === kind.name)) : fitting;
    return left.length === 1 ? { name: left[0].name, ...field } : field;
  };
}

/** What checks a value of this kind at an item. A date follows the order that its label asks for, or that it was read in. */
function grammarAt({ page, index, read }, kind) {
  const kinds = kindsOn(page);
  const known = kinds.find((each) => each.name && each.name === kind.name) ?? kinds.find((each) => !each.name && each.field === kind.field);
  const grammar = DATA.grammars[known?.grammar] ?? {};
  if (!grammar.orders) return grammar;
  const asked = known.order ?? DATA.pages[page].orders[index];
  const gives = (each) => interpret(each, read.text).meanings.some(({ value }) => value === read.value);
  return grammar.orders[asked] || (read?.value && [grammar, ...Object.values(grammar.orders)].find(gives)) || grammar;
}

/** In words, as in `low, row 2, column 3`. */
function titleOf(item) {
  const cell = cellOf(item.field ?? item.place), [kind] = item.field ? [item.field] : item.place ? kindsFor(item) : [];
  if (!cell) return kind && kindOf(kind);
  const table = cell.table > 1 && `table ${cell.table}`;
  return [kind?.name ?? item.field?.label, table, `row ${cell.row}`, `column ${cell.column}`].filter(Boolean).join(", ");
}
