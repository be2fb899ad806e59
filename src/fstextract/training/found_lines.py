"""Real phrases cut out by our own line finder, and matched to their labels by a first network."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
from rapidfuzz.distance import Levenshtein

from fstextract.core.alphabet import fold
from fstextract.inference.network import Network
from fstextract.recognise.frames import FrameReader
from fstextract.segment.graph import PageGraph
from fstextract.segment.lines import Line
from fstextract.segment.page import segment_page
from fstextract.training.corpus import Corpus, clean_label
from fstextract.training.given_lines import RealLine, cut_phrase, read_grey

# The other sources are tables or one writer, for which the given polygons are enough.
_SOURCES = ("copiste", "poilus", "stanford")


def found_lines(corpus: Corpus, page_network: Network, reader: FrameReader) -> Iterator[RealLine]:
    for page in corpus.pages():
        if page.source in _SOURCES:
            layout = segment_page(page_network, read_grey(page.path))
            for row in page.lines:
                if (text := clean_label(row["text"])) and (line := line_on_baseline(layout, row["baseline"])):
                    yield RealLine(
                        cut_phrase(layout.ink_of(line), line.track, text, row["printed"]), page.source, page.reserved
                    )
    for path, labels, reserved in corpus.nist():
        layout = segment_page(page_network, read_grey(path))
        for line, text in _nist_lines(layout, labels, reader):
            yield RealLine(cut_phrase(layout.ink_of(line), line.track, text), "nist", reserved)


def line_on_baseline(layout: PageGraph, baseline: list[list[int]]) -> Line | None:
    """Our line that starts and ends where a given baseline does."""
    ends = np.array([baseline[0], baseline[-1]]) - layout.to_scan[:, 2]
    (left, right), ys = np.linalg.solve(layout.to_scan[:, :2], ends.T)
    for line in layout.lines:
        track = line.track
        drop = (ys - track.y_at(np.array([left, right]))) / track.size
        if max(abs(track.left - left), abs(track.right - right)) < track.size and np.abs(drop - 0.3).max() < 0.7:
            return line
    return None


def _nist_lines(layout: PageGraph, labels: dict[str, Any], reader: FrameReader) -> Iterator[tuple[Line, str]]:
    """The labels have no positions, so each line takes the run of them that it reads most like."""
    parts = [clean_label(labels[key] or "") for key in ("date", "city", "state", "zip")]
    runs = [parts[first:last] for first, last in combinations(range(len(parts) + 1), 2)]
    texts = [" ".join(filter(None, run)) for run in runs if all(run)]
    for line in layout.lines:
        if texts and 0.3 < line.track.centre.mean() / len(layout.ink) < 0.85:
            frames = reader.read(layout.ink_of(line), line.track)
            read = frames.lattice(beam=0).best_path.symbols.replace(" ", "")
            errors, text = min((Levenshtein.distance(read, fold(text).replace(" ", "")), text) for text in texts)
            if errors <= 0.25 * len(read) and len(read) > 3 and frames.print_share(0, line.track.right) < 0.7:
                yield line, text
