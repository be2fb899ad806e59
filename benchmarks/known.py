"""Misread fields on `mail` with and without a list of 100,000 known values, and the cost of a list of a million.

python benchmarks/known.py ../shared/corpus
"""

import resource
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from random import Random

import cv2

from fstextract import Extractor
from fstextract.evaluate.suite import read_suite
from fstextract.training.synthesis.strings import fill

# France has about 6,000 postcodes, so a list of customers can't hold more.
OTHERS = {"phone": ("0999999999", 47_000), "customer": ("99999999", 47_000), "zip": ("99999", 6_000)}


def misread(corpus: Path, folder: Path) -> None:
    rng, documents = Random(0), read_suite(corpus / "dev" / "mail", {})
    true = [label for document in documents for label in document.labels]
    for name, (form, count) in OTHERS.items():
        values = [label.value for label in true if label.field == name] + [fill(form, rng) for _ in range(count)]
        (folder / name).write_text("\n".join(values))
    print("| `mail` | Right | Not right | Accepted and right | Accepted and wrong |\n| --- | --- | --- | --- | --- |")
    for title, known in (("No list", {}), ("100,000 known values", {name: folder / name for name in OTHERS})):
        extractor, counts = Extractor(**documents[0].options, known=known), Counter[tuple[bool, bool]]()
        for document in documents:
            wanted = {(label.field, label.value) for label in document.labels}
            fields = extractor(document.path)[0].fields
            counts.update(((field.field, field.value) in wanted, field.status == "accepted") for field in fields)
        right = counts[True, True] + counts[True, False]
        print(f"| {title} | {right} | {len(true) - right} | {counts[True, True]} | {counts[False, True]} |", flush=True)


def million(folder: Path) -> None:
    rng, forms = Random(0), ("0699999999", "06 99 99 99 99", "199999999", "+33 7 99 99 99 99")
    with (path := folder / "million.csv").open("w") as table:
        table.write("phone;customer;department\n")
        table.writelines(f"{fill(rng.choice(forms), rng)};{n};D{n % 40}\n" for n in range(1_000_000))
    started = time.process_time()
    Extractor("phone", region="FR", known={"phone": path})
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"\nA million rows of three columns: {time.process_time() - started:.0f} s, and a peak of {megabytes:.0f} MB."
    )


if __name__ == "__main__":
    cv2.setNumThreads(1)
    with tempfile.TemporaryDirectory() as scratch:
        misread(Path(sys.argv[1]), Path(scratch))
        million(Path(scratch))
