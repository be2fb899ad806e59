// The page's picture, with boxes to click, zoom and draw, and the close-up of one field that is cut from it.

const ALONG = 4, ACROSS = 1.5; // a close-up's margins, in heights of its writing
const MOST_ZOOM = 8, ZOOM_STEP = Math.SQRT2, LEAST_DRAG = 6; // pixels
const turns = new Map(); // quarter turns, by page
let pictureOf, zoom = 1, onSheet = {}, drag = null;

const frameOf = ([left, top, right, bottom], gap = 0) => (
  { x: left - gap, y: top - gap, width: right - left + 2 * gap, height: bottom - top + 2 * gap });
const areaOf = ([left, top, right, bottom]) => (right - left) * (bottom - top);

/** A label that wasn't found has the whole page for its box, which shows nothing. */
function boxOf({ page, field }) {
  const isEverywhere = field?.value === null && areaOf(field.box) > 0.9 * areaOf(DATA.pages[page].bounds);
  return field && areaOf(field.box) > 0 && !isEverywhere ? field.box : null;
}

/** An empty cell is where its column meets its row. */
function likelyBox({ page, field, place }) {
  const cell = cellOf(field ?? place), cells = cell ? cellsOf(page, cell.table).filter((each) => areaOf(each.box)) : [];
  const nearest = (same, other) => cells.filter((each) => each[same] === cell[same])
    .sort((a, b) => Math.abs(a[other] - cell[other]) - Math.abs(b[other] - cell[other]))[0]?.box;
  const [inColumn, inRow] = [nearest("column", "row"), nearest("row", "column")];
  return inColumn && inRow ? [inColumn[0], inRow[1], inColumn[2], inRow[3]] : null;
}

function showInk(item) {
  const { bounds } = DATA.pages[item.page];
  for (const id of ["page", "crop"]) $(id).toggleAttribute("hidden", !bounds);
  if (!bounds) return;
  const box = editing?.box ?? boxOf(item) ?? likelyBox(item);
  const outline = (gap) => (box ? [element("rect", { ...frameOf(box, gap), class: `${toneOf(item)} current` })] : []);
  drawPicture($("crop"), item.page, box ? surroundings(box, bounds) : bounds).replaceChildren(...outline(5));
  showBoxes(drawPicture($("page"), item.page, bounds), item.page);
  $("outline").replaceChildren(...outline(boxGap(item.page)));
  const shown = `${item.key} ${zoom} ${turns.get(item.page)}`;
  if (onSheet.shown !== shown) revealOnSheet($("outline").firstChild);
  onSheet.shown = shown;
}

function surroundings(box, bounds) {
  const { width, height } = frameOf(box), size = Math.min(width, height);
  const [x, y] = (height > 3 * width && width > 0.02 * bounds[2] ? [ACROSS * size, ALONG * size] : [ALONG * height, ACROSS * height]);
  return [box[0] - x, box[1] - y, box[2] + x, box[3] + y].map((edge, index) => clamped(edge, 0, bounds[2 + (index % 2)]));
}

/** Setting even the same value has the browser lay out and paint every box again. */
function update(node, attribute, value) {
  if (node.getAttribute(attribute) !== value) node.setAttribute(attribute, value);
}

/** Shows that part of a page, and returns the layer for its boxes. */
function drawPicture(svg, page, part) {
  const { x, y, width, height } = frameOf(part), turn = turns.get(page) ?? 0, [across, down] = turn % 2 ? [height, width] : [width, height];
  const group = svg.firstElementChild, [image, layer] = group.children, href = pictureOf(page);
  update(svg, "viewBox", [-across / 2, -down / 2, across, down].join(" "));
  update(group, "transform", `rotate(${90 * turn}) translate(${-x - width / 2} ${-y - height / 2})`);
  if (image.getAttribute("href") !== href) image.replaceWith(element("image", { ...frameOf(DATA.pages[page].bounds), href }));
  return layer;
}

const boxGap = (page) => DATA.pages[page].bounds[2] / 300;

/** Only those that have changed are drawn again, since a register's page has thousands. */
function showBoxes(layer, page) {
  const boxed = byPage[page].filter(boxOf).sort((a, b) => areaOf(b.field.box) - areaOf(a.field.box));
  const looks = boxed.map((item) => [item.key, toneOf(item), item.field.box, item.field.value]);
  const isAsDrawn = (look, index) => look.every((part, at) => part === onSheet.looks[index][at]);
  const rect = (item) => element("rect", { ...frameOf(item.field.box, boxGap(page)), class: toneOf(item), "data-item": item.key },
    element("title", {}, `${titleOf(item)}: ${shortValue(item)}`));
  if (looks.length !== onSheet.looks?.length) layer.replaceChildren(...boxed.map(rect));
  else for (const [index, look] of looks.entries()) if (!isAsDrawn(look, index)) layer.children[index].replaceWith(rect(boxed[index]));
  onSheet.looks = looks;
}

/** Only the sheet scrolls: in a narrow window it is below the field, which must stay in sight. */
function revealOnSheet(outline) {
  const box = outline?.getBoundingClientRect(), pane = $("sheet").getBoundingClientRect();
  if (box && (box.top < pane.top || box.bottom > pane.bottom)) $("sheet").scrollTop += box.top - pane.top - pane.height / 3;
  if (box && (box.left < pane.left || box.right > pane.right)) $("sheet").scrollLeft += box.left - pane.left - Math.max(pane.width - box.width, 0) / 2;
}

function zoomBy(factor) {
  zoom = clamped(zoom * factor, 1, MOST_ZOOM);
  $("page").style.width = `${100 * zoom}%`;
}

const panBy = (across, down) => $("sheet").scrollBy(across * $("sheet").clientWidth / 2, down * $("sheet").clientHeight / 2);

// What is under the pointer stays there.
$("sheet").addEventListener("wheel", (event) => {
  if (!event.ctrlKey) return;
  event.preventDefault();
  const before = $("page").getBoundingClientRect(), old = zoom;
  zoomBy(ZOOM_STEP ** clamped(-event.deltaY / 100, -1, 1));
  $("sheet").scrollBy((event.clientX - before.left) * (zoom / old - 1), (event.clientY - before.top) * (zoom / old - 1));
}, { passive: false });

/** From where the drag began to the pointer, in the units of a field's box. */
function draggedBox(event) {
  const { bounds } = DATA.pages[current().page], toPage = $("outline").getScreenCTM().inverse();
  const [from, to] = [drag, event].map((each) => new DOMPoint(each.clientX, each.clientY).matrixTransform(toPage));
  const edges = [Math.min(from.x, to.x), Math.min(from.y, to.y), Math.max(from.x, to.x), Math.max(from.y, to.y)];
  return edges.map((edge, index) => Math.round(clamped(edge, 0, bounds[2 + (index % 2)])));
}

const isDrawing = (event) => drag && Math.min(Math.abs(event.clientX - drag.clientX), Math.abs(event.clientY - drag.clientY)) > LEAST_DRAG;

$("page").addEventListener("mousedown", (event) => {
  if (event.button) return;
  event.preventDefault(); // the editor keeps the focus
  drag = event;
});

addEventListener("mousemove", (event) => {
  if (isDrawing(event)) $("outline").replaceChildren(element("rect", { ...frameOf(draggedBox(event)), class: "added current" }));
});

addEventListener("mouseup", (event) => {
  if (!drag) return;
  const box = isDrawing(event) && draggedBox(event), key = drag.target.dataset.item;
  drag = null;
  if (box && areaOf(box)) takeDrawnBox(box);
  else if (key) return goTo(key);
  refresh();
});

/** The cell that a drawn box is in, if that is among a table's: the nearest row and column, or the next row. */
function cellUnder(page, box) {
  const middle = (each, axis) => (each[axis] + each[axis + 2]) / 2, away = (cell, axis) => Math.abs(middle(cell.box, axis) - middle(box, axis));
  const nearest = (cells, distance) => cells.reduce((best, cell) => (distance(cell) < distance(best) ? cell : best), cells[0]);
  const all = byPage[page].filter((item) => item.field?.table && boxOf(item)).map((item) => item.field);
  if (!all.length) return null;
  const { table } = nearest(all, (cell) => Math.hypot(away(cell, 0), away(cell, 1))), cells = all.filter((cell) => cell.table === table);
  const level = nearest(cells, (cell) => away(cell, 1) + away(cell, 0) / 50), off = middle(box, 1) - middle(level.box, 1);
  const step = Math.abs(off) > (level.box[3] - level.box[1] + box[3] - box[1]) / 2 ? Math.sign(off) : 0;
  const isAbove = step < 0 && !cells.some((cell) => cell.row < level.row) && looseKinds(page).some((kind) => kind.name);
  return isAbove ? null : { table, row: Math.max(level.row + step, 1), column: nearest(cells, (cell) => away(cell, 0) + away(cell, 1) / 50).column };
}
