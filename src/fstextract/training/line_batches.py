"""Batches of training lines, for a processor or for a GPU."""

import os
import queue
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional
from torch.utils.data import DataLoader, IterableDataset

from fstextract.training.networks import LINE_CLASSES, LINE_STRIDE
from fstextract.training.synthesis.lines import LineGenerator, TrainingLine

CPU_COLUMNS, GPU_COLUMNS = 12288, 122880  # of a batch
_KEPT_BATCHES = 3000  # 15 GB of a GPU's memory
_SPARE_CORES = 2  # to drive the GPU, and to hand it the batches
_WARPED_SHARE = 0.8  # resampling softens a stroke, and some scans are sharp
_CLASS_OF = {symbol: number for number, symbol in enumerate(LINE_CLASSES)}


class Batch(NamedTuple):
    strips: Tensor  # lines, 1, rows, columns; ink from 0 to 255
    printed: Tensor  # frames by lines: 1 print, 0 handwriting, or NO_WRITING
    targets: Tensor  # the classes of all the texts, end to end
    lengths: Tensor

    @classmethod
    def of(cls, lines: Sequence[TrainingLine]) -> "Batch":
        strips = torch.from_numpy(np.stack([line.ink for line in lines]))[:, None]
        printed = torch.from_numpy(np.stack([line.printed[::LINE_STRIDE] for line in lines], axis=1))
        return cls(strips, printed, *spelt([line.text for line in lines]))

    def to(self, device: torch.device) -> "Batch":
        """CTC reads the lengths on the host."""
        return Batch(self.strips.to(device), self.printed.to(device), self.targets.to(device), self.lengths.clone())


def spelt(texts: Sequence[str]) -> tuple[Tensor, Tensor]:
    classes = [_CLASS_OF[character] for text in texts for character in text]
    return torch.tensor(classes), torch.tensor([len(text) for text in texts])


class Batches(IterableDataset[Batch]):
    """Without end. Each is of one width, and from one of the generators, which all draw on `rng`."""

    def __init__(self, shares: dict[LineGenerator, float], widths: Sequence[int], columns: int, rng: Random) -> None:
        self._shares, self._widths, self._columns, self._rng = shares, widths, columns, rng

    def __iter__(self) -> Iterator[Batch]:
        self._rng.seed()  # or every worker would write the same lines
        while True:
            width = self._rng.choice(self._widths)
            (generator,) = self._rng.choices(list(self._shares), list(self._shares.values()))
            yield Batch.of([generator.line(width) for _ in range(self._columns // width)])


def replayed(batches: Batches, device: torch.device) -> Iterator[Batch]:
    """A GPU learns faster than the cores can write. It takes a new batch if one is ready, or else an old one, bent."""
    workers = max(len(os.sched_getaffinity(0)) - _SPARE_CORES, 1)
    loader = DataLoader(batches, None, num_workers=workers, multiprocessing_context="fork", in_order=False)
    written, ready = iter(loader), queue.Queue[Batch | Exception](workers)
    finished, kept, rng = threading.Event(), deque[Batch](maxlen=_KEPT_BATCHES), Random()
    threading.Thread(target=_hand_over, args=(written, ready.put, finished), daemon=True).start()
    try:
        while True:
            if kept and ready.empty():
                batch = rng.choice(kept)
            elif isinstance(new := ready.get(), Exception):
                raise new
            else:
                kept.append(batch := new.to(device))
            yield batch._replace(strips=warped(batch.strips))
    finally:
        finished.set()
        while not ready.empty():
            ready.get()


def _hand_over(written: Iterator[Batch], put: Callable[[Batch | Exception], None], finished: threading.Event) -> None:
    try:
        while not finished.is_set():
            put(next(written))
    except Exception as error:  # old batches would hide that the writers have died
        put(error)


def warped(strips: Tensor) -> Tensor:
    """Bend, shear and shift each strip a little, and make its pen heavier or lighter."""
    count, _, rows, columns = strips.shape

    def noise(down: int, across: int) -> Tensor:
        knots = torch.randn(count, 1, down, across, device=strips.device)
        return functional.interpolate(knots, (rows, columns), mode="bilinear", align_corners=True)[:, 0]

    with torch.autocast(strips.device.type, enabled=False):
        xs, ys = (torch.arange(size, device=strips.device) - (size - 1) / 2 for size in (columns, rows))
        strength = (torch.rand(count, 1, 1, device=strips.device) < _WARPED_SHARE).float()
        slow, fine, below = columns // 96 + 2, columns // 12, ys[:, None]
        across = 0.09 * below * noise(1, slow) + 1.5 * noise(1, columns // 32) + 0.75 * noise(4, fine)
        down = 0.05 * below * noise(1, slow) + 0.9 * noise(1, slow) + 0.75 * noise(4, fine)
        grid = torch.stack([(xs + strength * across) * 2 / columns, (below + strength * down) * 2 / rows], dim=3)
        ink = functional.grid_sample(strips / 255, grid, "bicubic", align_corners=False).clamp(0, 1)
        return 255 * ink ** (0.25 * strength * noise(1, slow)).exp()[:, None]
