"""Stand a page upright. The page network sees how it lies; where that may be upside down, reading settles it."""

import numpy as np

from fstextract.core.images import Array, Grey
from fstextract.inference.network import Network
from fstextract.segment.entries import Entry
from fstextract.segment.graph import PageGraph
from fstextract.segment.page import segment_page
from fstextract.segment.pose import votes_of
from fstextract.segment.strip import STRIP_HEIGHT, WRITING_SIZE, Transcribe, cut_strip

SURELY_UPRIGHT = 0.9  # of the page network's votes
SAMPLES, LONGEST = 7, 12  # lines, and writing sizes of each
TELLING = 2.0  # times: what reads no better one way than the other is no writing
TURN_COST = 2.0  # nats: what a turn must gain, since 0, 1, 6, 8 and 9 can be read both ways


def upright_graph(network: Network, transcribe: Transcribe, grey: Grey, colour: Array | None = None) -> PageGraph:
    page = segment_page(network, grey, colour)
    if page.maps is None or (votes_of(page.maps)[0] > SURELY_UPRIGHT and len(page.entries) > SAMPLES):
        return page
    level = sorted((entry for entry in page.entries if entry.turns != 1), key=lambda each: each.box[0] - each.box[2])
    lengths = np.cumsum([0, *(entry.box[2] - entry.box[0] for entry in level)])
    longer = level[: max(int(np.searchsorted(lengths, lengths[-1] / 2)), SAMPLES)]  # crumbs of shading are many
    costs = [_costs(transcribe, page, entry) for entry in longer[:: 1 + len(longer) // (SAMPLES + 1)]]
    if (
        sum(upright - turned for upright, turned in costs if max(upright, turned) > TELLING * min(upright, turned))
        > TURN_COST
    ):
        return segment_page(network, grey, colour, page.turns + 2)
    return page


def _costs(transcribe: Transcribe, page: PageGraph, entry: Entry) -> list[float]:
    """Of reading it as it lies, and upside down."""
    ink = cut_strip(page.ink, entry.track, STRIP_HEIGHT, WRITING_SIZE).ink[:, : LONGEST * WRITING_SIZE]
    return [transcribe(each)[1] for each in (ink, ink[::-1, ::-1].copy())]
