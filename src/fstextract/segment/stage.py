"""The first stage: from a scan, or a zone of it, to its page graph. It never knows what is sought."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fstextract.files import Scan
from fstextract.inference.model import Model
from fstextract.segment.comb_hints import without_comb_hints
from fstextract.segment.crop import segment_crop
from fstextract.segment.dither import undithered
from fstextract.segment.given_lines import with_given_lines
from fstextract.segment.graph import PageGraph
from fstextract.segment.orientation import upright_graph
from fstextract.segment.phrases import segment_phrase
from fstextract.segment.strip import Transcribe

WHOLE_PAGE = (0.0, 0.0, 1.0, 1.0)


@dataclass(frozen=True)
class Segmenter:
    model: Model
    transcribe: Transcribe  # for what the page network leaves in doubt
    zone: Sequence[float] = WHOLE_PAGE
    is_crop: bool = False
    is_phrase: bool = False

    def __call__(self, scan: Scan) -> PageGraph:
        grey, colour, (height, width) = scan.grey, scan.colour, scan.grey.shape
        left, top, right, bottom = (np.array(self.zone) * (width, height, width, height)).round().astype(int).tolist()
        left, top = min(left, width - 1), min(top, height - 1)
        part = undithered(grey[top : max(bottom, top + 1), left : max(right, left + 1)])
        if colour is not None:
            x0, y0, x1, y1 = (np.array([left, top, right, bottom]) * len(colour) / height).astype(int)
            colour = colour[y0 : max(y1, y0 + 1), x0 : max(x1, x0 + 1)]
        if self.is_crop:
            layout = (segment_phrase if self.is_phrase else segment_crop)(self.model.page_network, part, colour)
        else:
            layout = upright_graph(self.model.page_network, self.transcribe, part, colour)
        layout = without_comb_hints(self.transcribe, layout).placed_at(left, top, width, height)
        return layout if scan.lines is None or self.is_crop else with_given_lines(layout, scan.lines)
