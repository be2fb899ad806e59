// The list of all items. It scrolls as a whole, but only the rows in sight are in the document.

const ROW_HEIGHT = 32, ROWS_SPARE = 4; // pixels, and rows beyond each edge
let queueRows = [], followed = null;

function showQueue() {
  const sizes = GROUPS.map((_, group) => queue.filter((item) => item.group === group).length);
  queueRows = queue.flatMap((item, index) => queue[index - 1]?.group === item.group
    ? [item] : [{ heading: `${GROUPS[item.group]} (${grouped(sizes[item.group])})` }, item]);
  $("queue").style.height = `${queueRows.length * ROW_HEIGHT}px`;
  if (followed !== current().key) followCurrent();
  showRowsInSight();
}

function followCurrent() {
  const pane = $("queue-pane"), top = queueRows.indexOf(current()) * ROW_HEIGHT;
  const isInSight = top >= pane.scrollTop && top + ROW_HEIGHT <= pane.scrollTop + pane.clientHeight;
  if (!isInSight) pane.scrollTop = top - pane.clientHeight / 3;
  followed = current().key;
}

function showRowsInSight() {
  const pane = $("queue-pane"), first = Math.max(Math.floor(pane.scrollTop / ROW_HEIGHT) - ROWS_SPARE, 0);
  const rows = queueRows.slice(first, first + Math.ceil(pane.clientHeight / ROW_HEIGHT) + 2 * ROWS_SPARE);
  $("queue").style.paddingTop = `${first * ROW_HEIGHT}px`;
  $("queue").replaceChildren(...rows.map((each) => (each.heading ? element("li", { class: "heading" }, each.heading) : row(each))));
}

$("queue").style.setProperty("--row-height", `${ROW_HEIGHT}px`);
$("queue-pane").addEventListener("scroll", showRowsInSight);
addEventListener("resize", showRowsInSight);
