"""Processor time a page for one field against ten, and the stages that the difference goes to.

    python benchmarks/field_count.py ../shared [PAGES]

The pages are the first of `mail`. Without --region, so the FR and US forms compete, as they do by default.
"""

import cProfile
import pstats
import sys
import time
from pathlib import Path

import cv2

from fstextract import Extractor

TEN_FIELDS = ("phone", "zip", "date", "customer", "time", "iban", "card", "siret", "nir", "routing-number")
# By the name of the function that holds each.
STAGES = {"Layout": "segment_page", "Locating": "locate", "Reading places": "_read_spot"}


def measure(fields: tuple[str, ...], pages: list[Path]) -> dict[str, float]:
    """Seconds: once for starting, and a page for the rest."""
    started = time.process_time()
    extractor = Extractor(fields)
    extractor(pages[0])  # loads the networks and builds the line model
    warm = time.process_time()
    for page in pages[1:]:
        extractor(page)
    count = len(pages) - 1
    seconds = {"Start and first page": warm - started, "Each further page": (time.process_time() - warm) / count}
    # Profiling slows Python down, so it has a pass of its own.
    with cProfile.Profile(time.process_time) as profile:
        for page in pages[1:]:
            extractor(page)
    functions = pstats.Stats(profile).get_stats_profile().func_profiles
    return seconds | {f"{stage}, profiled": functions[name].cumtime / count for stage, name in STAGES.items()}


def main(shared: Path, count: int) -> None:
    cv2.setNumThreads(1)
    pages = sorted((shared / "corpus" / "dev" / "mail").glob("*.webp"))[: count + 1]
    Extractor("time")(pages[0])  # so that neither column pays for imports
    one, ten = measure(TEN_FIELDS[:1], pages), measure(TEN_FIELDS, pages)
    print(f"Processor seconds, over {len(pages) - 1} pages after the first.\n")
    print(f"| | `{TEN_FIELDS[0]}` | Ten fields | Ratio |\n| --- | --- | --- | --- |")
    for row in one:
        print(f"| {row} | {one[row]:.2f} | {ten[row]:.2f} | {ten[row] / max(one[row], 1e-3):.1f} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 4)
