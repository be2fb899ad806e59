"""Measure memory and time as a batch grows, a worker's memory on A4, and the time that textures take.

python benchmarks/batches.py [growth] [a4] [textures]

Linux only. Times are processor times, of the command and its workers together.
"""

import resource
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
import pypdfium2
from PIL import Image

LETTER = Path(__file__).parent.parent / "examples" / "letter.png"
A4 = 2480, 3508  # at 300 dpi
WRITTEN_EVERY = 10  # the other small pages are blank, so that the batch's own costs show


def measure(*arguments: object) -> str:
    """Cells for the peak memory of the command and of its largest worker, and for the time."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    process, peaks = subprocess.Popen(["fstextract", *map(str, arguments)], stderr=subprocess.PIPE), {}
    while process.poll() is None:
        with suppress(psutil.Error, OSError, IndexError):
            for pid in (process.pid, *(child.pid for child in psutil.Process(process.pid).children())):
                peaks[pid] = int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
        time.sleep(0.05)
    if process.returncode:
        sys.exit(process.communicate()[1].decode())
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return f"{peaks.pop(process.pid):.0f} MB | {max(peaks.values()):.0f} MB | {seconds:.1f} s"


def growth(folder: Path) -> None:
    written = Image.open(LETTER).crop((50, 425, 230, 500))
    pages = {"written": written, "blank": Image.new("L", written.size, 245)}
    for name, page in pages.items():
        page.save(folder / f"{name}.png")
        page.save(folder / f"{name}.pdf", resolution=200)
    for count in (500, 5000):
        names = ["blank" if number % WRITTEN_EVERY else "written" for number in range(count)]
        (scans := folder / f"scans-{count}").mkdir()
        book = pypdfium2.PdfDocument.new()
        for number, name in enumerate(names):
            shutil.copy(folder / f"{name}.png", scans / f"{number}.png")
            book.import_pages(pypdfium2.PdfDocument(folder / f"{name}.pdf"))
        book.save(folder / f"{count}.pdf")
        print(f"| {count:,} small PNG files, to XLSX | {measure(scans, '-o', folder / f'{count}.xlsx')} |", flush=True)
        cells = measure(folder / f"{count}.pdf", "-o", folder / f"{count}.jsonl")
        print(f"| {count:,} small pages in a PDF, to JSON Lines | {cells} |", flush=True)


def a4(folder: Path) -> None:
    page, letter = Image.new("RGB", A4, (240, 238, 230)), Image.open(LETTER)
    for number in range(8):
        page.paste(letter, (100 + 1150 * (number % 2), 30 + 865 * (number // 2)))
    page.save(folder / "a4.jpg")
    page.rotate(4, Image.Resampling.BILINEAR, fillcolor="white").rotate(90, expand=True).save(folder / "turned.jpg")
    page.save(folder / "a4.pdf", resolution=300)
    files = [folder / name for name in ("a4.jpg", "turned.jpg", "a4.pdf")] * 2
    print(f"| 6 colour A4 pages at 300 dpi, full of writing | {measure(*files, '--jobs=1', '-o', folder / 'a4.csv')} |")


def textures(folder: Path) -> None:
    rng = np.random.default_rng(0)
    photograph = Image.fromarray(rng.integers(0, 256, (30, 20), np.uint8)).resize(A4, Image.Resampling.BICUBIC)
    screen = 127 + 127 * np.outer(np.sin(np.arange(A4[1]) / 2), np.sin(np.arange(A4[0]) / 2))
    pages = {
        "noise": Image.fromarray(rng.integers(0, 256, A4[::-1], np.uint8)),
        "dithering": photograph.convert("1"),
        "halftone": Image.fromarray(screen < np.array(photograph)),
    }
    for name, page in pages.items():
        page.save(folder / f"{name}.tif")
        print(f"| A4 of {name} at 300 dpi | {measure(folder / f'{name}.tif', '-o', folder / f'{name}.csv')} |")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (growth, a4, textures)}
    print("| Input | Command | Largest worker | Processor time |\n| --- | --- | --- | --- |")
    with TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or parts:
            parts[name](Path(scratch))
