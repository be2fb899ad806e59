"""A training line as extraction would cut it from a page: scanned, faxed or photographed, and then parted."""

from pathlib import Path
from random import Random

import cv2
import numpy as np
import torch

from fstextract.core.images import Ink
from fstextract.inference.network import Network
from fstextract.segment.graph import NEAR
from fstextract.segment.layers import parted
from fstextract.segment.maps import look
from fstextract.segment.pose import HAND_SIZES, PRINT_SIZES
from fstextract.training.page_capture import Camera
from fstextract.training.synthesis.pages.sheet import STROKE, Plate
from fstextract.training.synthesis.phrase import SIZE

_HAND_SIZES, _PRINT_SIZES = (15, 36), (9, 24)  # pixels of the scan
_LEGIBLE = 0.75  # of its strokes: a line that keeps less would teach guessing


class Recapture:
    def __init__(self, page_network: Path) -> None:
        self._network = Network(page_network)

    def __call__(self, own: Ink, neighbours: Ink, rules: Ink, is_print: bool, rng: Random) -> Ink | None:
        size = rng.uniform(*_PRINT_SIZES if is_print else _HAND_SIZES)
        plates = np.zeros((len(Plate), *(sides := _sides(own, size / SIZE, 8))[::-1]), np.uint8)
        for plate, ink in (Plate.PRINT if is_print else Plate.HAND, cv2.max(own, neighbours)), (Plate.RULES, rules):
            plates[plate] = cv2.resize(ink, sides, interpolation=cv2.INTER_AREA)
        with torch.autocast("cpu", enabled=False):
            camera = Camera(1, sides[1], sides[0], torch.device("cpu"))
            image = camera.flat(torch.from_numpy(plates)[None] / 255)[0].permute(1, 2, 0).mul(255).byte().numpy().copy()
        zoom = min((PRINT_SIZES if is_print else HAND_SIZES)[1] * rng.uniform(0.8, 1.3) / size, 1)
        maps = look(self._network, cv2.resize(image, _sides(plates[0], zoom, 4), interpolation=cv2.INTER_AREA))
        kept = parted(cv2.cvtColor(image, cv2.COLOR_RGB2GRAY), maps)[1]
        kept, strokes = cv2.resize(kept, own.shape[::-1], interpolation=cv2.INTER_CUBIC), own > STROKE
        if not strokes.any() or (cv2.dilate(kept, None)[strokes] > STROKE).mean() < _LEGIBLE:
            return None
        return kept * cv2.dilate(strokes.view(np.uint8), np.ones((2 * round(NEAR * SIZE) + 1,) * 2, np.uint8))


def _sides(image: Ink, scale: float, step: int) -> list[int]:
    return [step * max(round(side * scale / step), 1) for side in image.shape[::-1]]
