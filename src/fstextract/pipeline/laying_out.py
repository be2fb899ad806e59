"""From a grey page to its lines: cut the zone out, and stand it upright."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fstextract.core.images import Array, Grey
from fstextract.inference.model import Model
from fstextract.layout.crop import segment_crop
from fstextract.layout.dither import undithered
from fstextract.layout.given_lines import with_given_lines
from fstextract.layout.graph import PageGraph
from fstextract.locate.phrases import segment_phrase
from fstextract.readers.comb_hints import without_comb_hints
from fstextract.readers.orientation import upright_graph

WHOLE_PAGE = (0.0, 0.0, 1.0, 1.0)


@dataclass(frozen=True)
class LayingOut:
    model: Model
    zone: Sequence[float]
    is_crop: bool
    is_phrase: bool = False

    def __call__(self, grey: Grey, outlines: Sequence[Array] | None = None, colour: Array | None = None) -> PageGraph:
        height, width = grey.shape
        left, top, right, bottom = (np.array(self.zone) * (width, height, width, height)).round().astype(int).tolist()
        left, top = min(left, width - 1), min(top, height - 1)
        part = undithered(grey[top : max(bottom, top + 1), left : max(right, left + 1)])
        if colour is not None:
            x0, y0, x1, y1 = (np.array([left, top, right, bottom]) * len(colour) / height).astype(int)
            colour = colour[y0 : max(y1, y0 + 1), x0 : max(x1, x0 + 1)]
        if self.is_crop:
            layout = (segment_phrase if self.is_phrase else segment_crop)(self.model.page_network, part, colour)
        else:
            layout = upright_graph(self.model, part, colour)
        layout = without_comb_hints(self.model, layout).placed_at(left, top, width, height)
        return layout if outlines is None or self.is_crop else with_given_lines(layout, outlines)
