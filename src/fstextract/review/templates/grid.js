// The results as a spreadsheet: a row for each form, and each table as it stands on its page. Only what is in sight is drawn.

const COLUMN_WIDTH = 136, TITLE_WIDTH = 184; // pixels

// A section has a `title`, `columns` that each have a `title` and a `place`, and `rows`. A row has a `page`, a `title`, a
// `place`, and `items` by column, from 1. Column 0 is the page itself, if nothing was read on it.
// `gridRows` has each section, as its heading, and then its rows.
let gridRows = [];
const labelledKinds = new Map(); // by name, the fields that were found outside tables

const isGridShown = () => work.isGrid ?? DATA.is_grid;

function layOutGrid() {
  for (const { field } of byPage.flat()) if (field?.name && !field.table && !labelledKinds.has(field.name)) labelledKinds.set(field.name, identityOf(field));
  if (!isGridShown()) return;
  const forms = new Map(), tables = [];
  for (const [page, items] of byPage.entries()) {
    const byTable = Map.groupBy(items, (item) => item.field?.table ?? 0), kinds = looseKinds(page);
    if (byTable.has(0) || kinds.some((kind) => kind.name)) addFormRow(forms, page, kinds, byTable.get(0) ?? []);
    for (const [table, cells] of byTable) if (table) tables.push(tableSection(page, table, cells));
  }
  gridRows = [...forms.values(), ...tables].flatMap((section) => [section, ...section.rows]);
}

function addFormRow(forms, page, kinds, items) {
  const { template, sheet } = kinds[0] ?? {}, name = `${sheet} ${template}`, record = DATA.records[page];
  if (!forms.has(name)) forms.set(name, { title: record.template ?? "Scan", columns: [], numbers: new Map(), rows: [] });
  const section = forms.get(name), counts = new Map();
  const columnOf = (kind, nth) => section.numbers.get(`${nth} ${kind}`) ?? section.numbers.set(`${nth} ${kind}`,
    section.columns.push({ title: nth ? `${kind} (${nth + 1})` : kind, place: { kind, ...(nth && { nth }) } })).get(`${nth} ${kind}`);
  if (!section.rows.length) for (const kind of kinds) columnOf(kindOf(kind), 0);
  const row = { section, page, title: DATA.pages[page].count > 1 ? pageName(record) : record.file ?? "", place: {}, items: new Map() };
  for (const item of items) {
    const kind = item.field && kindOf(item.field), nth = counts.get(kind) ?? 0;
    counts.set(kind, nth + 1);
    row.items.set(kind ? columnOf(kind, nth) : 0, item);
  }
  section.rows.push(row);
}

function tableSection(page, table, items) {
  const cells = items.map((item) => item.field), byColumn = Map.groupBy(cells, (cell) => cell.column);
  const numbers = cells.some((cell) => cell.name) ? [...byColumn.keys()].sort((a, b) => a - b) : upTo(1, highest(cells, "column"));
  const headed = (column) => byColumn.get(column)?.find((cell) => cell.name ?? cell.label);
  const columns = numbers.map((column) => ({ title: headed(column)?.name ?? headed(column)?.label ?? `Column ${column}`, place: { column } }));
  const section = { title: pageName(DATA.records[page]) + (table > 1 ? `, table ${table}` : ""), columns };
  const byRow = Map.groupBy(items, (item) => item.field.row);
  section.rows = upTo(Math.min(...byRow.keys()), highest(cells, "row")).map((row) => ({
    section, page, title: `Row ${row}`, place: { table, row },
    items: new Map(byRow.get(row)?.map((item) => [numbers.indexOf(item.field.column) + 1, item])),
  }));
  return section;
}

const upTo = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** Nothing for a page that was not read, which takes no field. */
function itemInGrid(row, column) {
  if (row.items.has(column) || !column || DATA.records[row.page].error) return row.items.get(column);
  return gapAt(row.page, { ...row.place, ...row.section.columns[column - 1].place });
}

/** An item's row among `gridRows`, and its column. */
function gridPosition({ key, page, place }) {
  const isOwn = (part) => Object.entries(part).every(([name, value]) => place[name] === value);
  for (const [index, row] of gridRows.entries()) {
    if (row.page !== page) continue;
    for (const [column, item] of row.items) if (item.key === key) return [index, column];
    const column = place && isOwn(row.place) ? row.section.columns.findLastIndex((each) => isOwn(each.place)) : -1;
    if (column >= 0) return [index, column + 1];
  }
  return [gridRows.findIndex((row) => row.page === page), 0];
}

function moveInGrid(down, across) {
  const [index, column] = gridPosition(current()), rows = gridRows.filter((row) => row.section);
  const row = rows[clamped(rows.indexOf(gridRows[index]) + down, 0, rows.length - 1)];
  const reached = clamped(column + across, row.items.has(0) ? 0 : 1, row.section.columns.length);
  work.at = (itemInGrid(row, reached) ?? row.items.get(0)).key;
}

function showGrid(item) {
  const pane = $("grid-pane"), widest = gridRows.reduce((most, row) => Math.max(most, row.columns?.length ?? 0), 0);
  Object.assign($("grid").style, { height: `${gridRows.length * ROW_HEIGHT}px`, width: `${TITLE_WIDTH + widest * COLUMN_WIDTH}px` });
  if (inFocus !== item.key) {
    const [row, column] = gridPosition(item), top = row * ROW_HEIGHT, left = Math.max(column - 1, 0) * COLUMN_WIDTH;
    pane.scrollTop = clamped(pane.scrollTop, top + 2 * ROW_HEIGHT - pane.clientHeight, top - ROW_HEIGHT);
    pane.scrollLeft = clamped(pane.scrollLeft, left + TITLE_WIDTH + COLUMN_WIDTH - pane.clientWidth, left);
  }
  inFocus = item.key;
  showGridInSight();
}

function showGridInSight() {
  const pane = $("grid-pane"), [first, end] = rowsInSight(pane), skipped = Math.floor(pane.scrollLeft / COLUMN_WIDTH);
  const drawn = (row, top) => {
    const count = (row.section ?? row).columns.length, last = Math.min(skipped + Math.ceil(pane.clientWidth / COLUMN_WIDTH), count);
    const cells = [0, ...upTo(skipped + 1, last)].map((column) => gridCell(row, column));
    const node = element("div", { role: "row", class: row.section ? "" : "heading" }, ...cells);
    node.style.top = `${top}px`;
    cells[0].style.marginRight = `${skipped * COLUMN_WIDTH}px`;
    return node;
  };
  const topmost = gridRows[Math.floor(pane.scrollTop / ROW_HEIGHT)];
  const pinned = pane.scrollTop > 0 && topmost ? [drawn(topmost.section ?? topmost, pane.scrollTop)] : [];
  $("grid").replaceChildren(...gridRows.slice(first, end).map((row, index) => drawn(row, (first + index) * ROW_HEIGHT)), ...pinned);
}

function gridCell(row, column) {
  if (!row.section) {
    const { title } = row.columns[column - 1] ?? row;
    return element("div", { role: "columnheader", title }, title);
  }
  const item = itemInGrid(row, column), text = column ? item ? shortValue(item) : "" : row.title;
  const own = item && { class: toneOf(item), "data-item": item.key, ...(item.key === inFocus && { id: "cursor", "aria-selected": true }) };
  const title = [text, item?.field?.reason ?? DATA.records[row.page].error].filter(Boolean).join(": ");
  return element("div", { role: column ? "gridcell" : "rowheader", title, ...own }, text);
}

$("grid").style.setProperty("--column-width", `${COLUMN_WIDTH}px`);
$("grid").style.setProperty("--title-width", `${TITLE_WIDTH}px`);
$("grid-pane").addEventListener("scroll", showGridInSight);
