"""From a grey page to its lines: cut the zone out, and stand it upright."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fstextract.core.images import Array, Grey
from fstextract.layout.dither import undithered
from fstextract.layout.given_lines import with_given_lines
from fstextract.layout.page import Layout, analyse_crop
from fstextract.locate.phrases import analyse_phrase
from fstextract.readers.orientation import Orienter

WHOLE_PAGE = (0.0, 0.0, 1.0, 1.0)


@dataclass(frozen=True)
class LayingOut:
    orienter: Orienter
    zone: Sequence[float]
    is_crop: bool
    is_phrase: bool = False

    def __call__(self, grey: Grey, outlines: Sequence[Array] | None = None) -> Layout:
        height, width = grey.shape
        left, top, right, bottom = (np.array(self.zone) * (width, height, width, height)).round().astype(int).tolist()
        left, top = min(left, width - 1), min(top, height - 1)
        part = undithered(grey[top : max(bottom, top + 1), left : max(right, left + 1)])
        as_crop = analyse_phrase if self.is_phrase else analyse_crop
        analyse = as_crop if self.is_crop else self.orienter.upright_layout
        layout = analyse(part).placed_at(left, top, width, height)
        return layout if outlines is None or self.is_crop else with_given_lines(layout, outlines)
