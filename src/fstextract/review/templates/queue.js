// The list of all items. It scrolls as a whole, but only the rows in sight are in the document.

const ROW_HEIGHT = 32, ROWS_SPARE = 4; // pixels, and rows beyond each edge
let queueRows = [], inFocus = null; // the key of the item that the list or the grid last scrolled to

function showQueue(item) {
  const sizes = Map.groupBy(queue, (each) => each.group);
  queueRows = queue.flatMap((each, index) => queue[index - 1]?.group === each.group
    ? [each] : [{ heading: `${GROUPS[each.group]} (${grouped(sizes.get(each.group).length)})` }, each]);
  $("queue").style.height = `${queueRows.length * ROW_HEIGHT}px`;
  const pane = $("queue-pane"), top = queueRows.findIndex((each) => each.key === item.key) * ROW_HEIGHT;
  const isInSight = top >= pane.scrollTop && top + ROW_HEIGHT <= pane.scrollTop + pane.clientHeight;
  if (inFocus !== item.key && top >= 0 && !isInSight) pane.scrollTop = top - pane.clientHeight / 3;
  inFocus = item.key;
  showQueueInSight();
}

/** The first row to draw in a pane, and the one after the last. */
function rowsInSight(pane) {
  const first = Math.max(Math.floor(pane.scrollTop / ROW_HEIGHT) - ROWS_SPARE, 0);
  return [first, first + Math.ceil(pane.clientHeight / ROW_HEIGHT) + 2 * ROWS_SPARE];
}

function showQueueInSight() {
  const [first, end] = rowsInSight($("queue-pane"));
  $("queue").style.paddingTop = `${first * ROW_HEIGHT}px`;
  $("queue").replaceChildren(...queueRows.slice(first, end).map(queueRow));
}

function queueRow(item) {
  if (item.heading) return element("li", { class: "heading" }, item.heading);
  const title = titleOf(item) ?? "", value = item.field ? item.field.value ?? "?" : DATA.records[item.page].file ?? "";
  const attributes = { class: toneOf(item), "data-item": item.key, "aria-current": item.key === inFocus, title: `${title} ${value}` };
  return element("li", attributes, element("small", {}, title), element("b", {}, value), element("i", {}, standing(item)));
}

$("review").style.setProperty("--row-height", `${ROW_HEIGHT}px`);
$("queue-pane").addEventListener("scroll", showQueueInSight);
