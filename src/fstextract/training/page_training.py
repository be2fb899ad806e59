"""Train the page network on tiles of sheets, which spare cores keep making."""

import logging
import mmap
import multiprocessing
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, fields
from itertools import count
from multiprocessing.pool import Pool
from pathlib import Path
from random import SystemRandom

import cv2
import numpy as np
import torch
from torch import Tensor, nn

from fstextract.core.images import Array
from fstextract.training.page_capture import Camera, Tiles, planes_of
from fstextract.training.page_network import PageNetwork, page_losses
from fstextract.training.synthesis.pages.maker import make_sheet
from fstextract.training.synthesis.pages.sheet import Sheet
from fstextract.training.synthesis.pages.stock import Stock
from fstextract.training.trainer import spare_cores, train, training_device

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Feed:
    tiles: int  # in a batch
    side: int
    sheets: int  # that are kept to draw from, at 10 MB each
    uses: int  # of each tile: on a processor, capturing one takes longer than learning from it


_ON_A_GPU, _ON_A_CPU = _Feed(28, 512, 1500, 1), _Feed(3, 384, 60, 5)
_KEPT_TILES, _SETTLING_STEPS = 300, 1400
_HELD_OUT_SHEETS = 28

_shared: tuple[Stock, list[Array]]  # what forked workers inherit: a pipe would take longer than making a sheet


def train_pages(
    network: PageNetwork, stocks: tuple[Stock, Stock], checkpoint: Path, minutes: float, rates: tuple[float, float]
) -> None:
    """`stocks` are to train on, and held out."""
    global _shared
    workers = max(spare_cores(), 1)
    settling = 0 if network.get_buffer("stem.1.running_mean").any() else _SETTLING_STEPS
    _shared = stocks[0], [_shared_array(3 * workers, plane) for plane in planes_of(Sheet())]
    with multiprocessing.get_context("fork").Pool(workers, cv2.setNumThreads, (1,)) as pool:
        device = training_device()
        feed = _ON_A_GPU if device.type == "cuda" else _ON_A_CPU
        batches = _replayed(_batches(pool, device, feed), feed)
        planes = zip(*(planes_of(make_sheet(stocks[1], seed)) for seed in range(_HELD_OUT_SHEETS)), strict=True)
        torch.manual_seed(0)
        held_out = Camera(_HELD_OUT_SHEETS, 512, 512, device).capture(
            *(torch.from_numpy(np.stack(each)).to(device) for each in planes)
        )
        torch.seed()

        def losses(tiles: Tiles) -> dict[str, Tensor]:
            return page_losses(network(tiles.images.contiguous(memory_format=torch.channels_last)), tiles)

        def report() -> str:
            return "held out: " + ", ".join(f"{name} {loss:.4f}" for name, loss in losses(held_out).items())

        def batch_loss() -> Tensor:
            # A few tiles have statistics of their own, so those of earlier training, or of a first stretch, are kept.
            for norm in (each for each in network.modules() if isinstance(each, nn.BatchNorm2d)):
                norm.train(feed is _ON_A_GPU or int(norm.get_buffer("num_batches_tracked")) < settling)
            return torch.stack([*losses(next(batches)).values()]).sum()

        with torch.no_grad():
            network.to(device).eval()
            log.info("page: before training, %s", report())
        train(network, batch_loss, checkpoint, minutes, rates, report)
    network.cpu()


def _batches(pool: Pool, device: torch.device, feed: _Feed) -> Iterator[Tiles]:
    """New sheets take the places of the oldest as fast as they are made."""
    batch, side, most = feed.tiles, feed.side, feed.sheets
    slots, seeds, made = _shared[1], count(SystemRandom().getrandbits(48)), 0
    kept = [torch.empty(most, *each.shape[1:], dtype=torch.uint8, device=device) for each in slots]
    pending = deque(pool.apply_async(_make, (slot, next(seeds))) for slot in range(len(slots[0])))
    while True:
        for _ in range(len(pending) if feed is _ON_A_GPU or made < batch else 1):
            if (making := pending.popleft()).ready() or made < batch:
                slot = making.get()
                for store, planes in zip(kept, slots, strict=True):
                    store[made % most].copy_(torch.from_numpy(planes[slot]))
                making, made = pool.apply_async(_make, (slot, next(seeds))), made + 1
            pending.append(making)
        chosen = torch.randint(min(made, most), (batch,), device=device)
        with torch.autocast(device.type, enabled=False):
            tiles = Camera(batch, side, side, device).capture(*(store[chosen] for store in kept))
        yield tiles


def _replayed(batches: Iterator[Tiles], feed: _Feed) -> Iterator[Tiles]:
    if feed.uses == 1:
        yield from batches
    kept: list[Tensor] = []
    for number, tiles in enumerate(batches):
        parts = [getattr(tiles, field.name) for field in fields(Tiles)]
        kept = kept or [part.new_empty(_KEPT_TILES, *part.shape[1:]) for part in parts]
        made = (number + 1) * feed.tiles
        for store, part in zip(kept, parts, strict=True):
            store[torch.arange(made - feed.tiles, made) % _KEPT_TILES] = part
        for _ in range(feed.uses if made > _KEPT_TILES // 4 else 1):
            chosen = torch.randint(min(made, _KEPT_TILES), (feed.tiles,))
            yield Tiles(*(store[chosen] for store in kept))


def _make(slot: int, seed: int) -> int:
    stock, slots = _shared
    for planes, made in zip(slots, planes_of(make_sheet(stock, seed)), strict=True):
        planes[slot] = made
    return slot


def _shared_array(length: int, like: Array) -> Array:
    return np.frombuffer(mmap.mmap(-1, length * like.size), np.uint8).reshape(length, *like.shape)
