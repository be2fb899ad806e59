"""Documents as a fax, a phone or a coarse scanner would give them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from random import Random

import cv2
import numpy as np

from fstextract.core.images import Ink
from fstextract.training.reserve.documents import Document, Kind
from fstextract.training.synthesis.forms.capture import captured, moved_box

SHARE = 0.35  # of the pages and tables
_CAPTURES = "scan", "small scan", "small scan", "fax", "photo", "photo"


def some_degraded(documents: Iterable[Document]) -> Iterator[Document]:
    """Forms are captured as they are made."""
    for number, document in enumerate(documents):
        rng = Random(number)
        if document.options.crop or document.kind is Kind.STRIP or rng.random() > SHARE:
            yield document
            continue
        capture, ink = rng.choice(_CAPTURES), 255 - document.grey
        grey, homography = captured(_worn(ink, rng) if capture == "scan" else ink, capture, rng)
        truths = [replace(each, box=moved_box(each.box, homography)) for each in document.truths]
        yield replace(document, grey=grey, truths=truths)


def _worn(ink: Ink, rng: Random) -> Ink:
    """In pencil, or with its back showing through."""
    if rng.random() < 0.5:
        return cv2.addWeighted(ink, 1, cv2.GaussianBlur(ink[:, ::-1], (0, 0), 1.2), rng.uniform(0.15, 0.4), 0)
    grain = np.random.default_rng(rng.getrandbits(32)).uniform(0.3, 1, ink.shape)
    return (ink * grain * rng.uniform(0.35, 0.7)).astype(np.uint8)
