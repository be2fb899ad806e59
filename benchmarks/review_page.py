"""How long the review screen takes to show a decision, in headless Chromium.

    python benchmarks/review_page.py [DECISIONS]

The results are assembled: random values at fixed places, on pages of the example letter and on one drawn table.
A time runs from the key's press to the first task after the next frame, so it includes layout and painting.
Work is the processor time of the page's own thread for a decision, which other programs disturb less.
"""

import json
import shutil
import statistics
import sys
import time
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

from PIL import Image
from playwright.sync_api import Browser, sync_playwright
from table_size import HEIGHT, MARGIN, WIDTH, draw_table

from fstextract.batch import Watcher
from fstextract.pipeline import Options
from fstextract.review import Origin, write_review

LETTER = Path(__file__).parent.parent / "examples" / "letter.png"
KEYS = ("Enter", "Alt+1", "Enter", "Delete")
TIMER = """() => addEventListener("keydown", (event) => {
  if (event.key === "Alt") return;
  window.timed = new Promise((resolve) =>
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - event.timeStamp))));
}, { capture: true })"""
Record = dict[str, Any]


def field(rng: Random, left: int, top: int, width: int, **keys: Any) -> Record:
    value, other = (str(rng.randrange(10, 1000)) for _ in range(2))
    reading = {"field": "number", "value": value, "text": value, "box": [left, top, left + width, top + 26]}
    verdict = {"confidence": rng.random(), "status": "review" if rng.random() < 0.3 else "accepted"}
    return reading | verdict | {"alternatives": [{"field": "number", "value": f"{other}0", "confidence": 0.1}]} | keys


def letters(folder: Path, rng: Random) -> list[Record]:
    page = Image.open(LETTER).resize((1654, 2339))  # A4 at 200 dpi
    for number in range(200):
        page.paste(0, (number, 0, number + 9, 9))  # or the browser would decode one picture for all
        page.save(folder / f"{number}.jpg")
    return [
        {"file": f"{number}.jpg", "page": 1, "fields": [field(rng, 200, 80 * line + 99, 300) for line in range(25)]}
        for number in range(200)
    ]


def table(folder: Path, rng: Random) -> list[Record]:
    page, values = draw_table(5000)
    page.save(folder / "table.png")
    cells = [
        field(
            rng, MARGIN + WIDTH * (column - 1) + 6, MARGIN + HEIGHT * (row - 1) + 6, 60, table=1, row=row, column=column
        )
        for row, column in values
    ]
    return [{"file": "table.png", "page": 1, "fields": cells}]


def measure(browser: Browser, page: Path, is_grid: bool, decisions: int) -> str:
    tab, started = browser.new_page(viewport={"width": 1366, "height": 768}), time.monotonic()
    tab.goto(page.as_uri())
    opening, times = time.monotonic() - started, []
    if tab.locator("#grid").is_visible() != is_grid:
        tab.keyboard.press("Alt+g")
        tab.keyboard.press("Alt+n")
    tab.evaluate(TIMER)
    session, worked = tab.context.new_cdp_session(tab), []
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def seconds_worked() -> float:
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(each["value"] for each in metrics if each["name"] == "TaskDuration")

    for number in range(decisions):
        time.sleep(0.3)  # as a quick person looks
        before = seconds_worked()
        tab.keyboard.press(KEYS[number % len(KEYS)])
        times.append(tab.evaluate("timed"))
        worked.append(1000 * (seconds_worked() - before))
    assert tab.evaluate("Object.keys(work.decisions).length") == decisions
    tab.close()
    spreads = (f"{statistics.median(each):.0f}, {statistics.quantiles(each, n=20)[-1]:.0f}" for each in (times, worked))
    return f"{page.stat().st_size / 1e6:.0f} MB | {opening:.1f} s | {' | '.join(spreads)}"


def main(decisions: int) -> None:
    print("| Results | View | File | Opens in | Time, ms: median, 95th percentile | Work, ms |\n" + "| --- " * 6 + "|")
    with TemporaryDirectory() as temporary:
        folder, pages = Path(temporary), {}
        for name, make in (("5,000 fields on 200 pages", letters), ("5,000 cells on one page", table)):
            results = folder / f"{make.__name__}.jsonl"
            results.write_text("".join(json.dumps(record) + "\n" for record in make(folder, Random(0))))
            pages[name], *_ = write_review(results, results.with_suffix(".html"), Origin(Options(), folder), Watcher())
        with sync_playwright() as driver:
            browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
            for name, page in pages.items():
                for view in ("list", "grid"):
                    print(f"| {name} | {view} | {measure(browser, page, view == 'grid', decisions)} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 60)
