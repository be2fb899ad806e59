"""Make a line network wider and deeper without losing what it has learnt.

After Chen, Goodfellow and Shlens, "Net2Net: Accelerating Learning via Knowledge Transfer".
"""

from collections.abc import Iterator
from itertools import islice, zip_longest

import torch
from torch import nn

from fstextract.layout.strip import STRIP_HEIGHT
from fstextract.training.networks import Level, LineNetwork

_ROWS = STRIP_HEIGHT // 8
_NEW_GAIN = 0.05  # of an added layer: at 0, its ReLU would pass no gradient


@torch.no_grad()
def grown(small: LineNetwork, levels: tuple[Level, ...]) -> LineNetwork:
    """A network of `levels` that reads much as `small` does. None of them may be smaller than its own."""
    large = LineNetwork(levels)
    for new_layers, old_layers in zip(_by_level(large), _by_level(small), strict=True):
        for new, old in zip_longest(new_layers, old_layers):
            if old is not None:
                _copy(old, new)
                continue
            for part in new.modules():
                if isinstance(part, nn.BatchNorm2d):
                    part.weight.fill_(_NEW_GAIN)
    for name, old in small.named_children():
        if old is not small.convolutions:
            _copy(old, large.get_submodule(name))
    # The projection takes a frame row by row, so the new channels fall between the old ones.
    before, after = (net.get_parameter("projection.0.weight").unflatten(1, (_ROWS, -1)) for net in (small, large))
    after.zero_()[..., : before.shape[2]] = before
    return large


def _by_level(network: LineNetwork) -> Iterator[list[nn.Module]]:
    layers = iter(network.convolutions)
    return (list(islice(layers, 1 + level.residuals)) for level in network.levels)


def _copy(old: nn.Module, new: nn.Module) -> None:
    """Old outputs ignore the new inputs at first. New outputs stay random, and as strong as the old ones."""
    for source, target in zip(old.state_dict().values(), new.state_dict().values(), strict=True):
        if target.ndim > 1:
            target.mul_(source.std() / target.std())[: len(source)] = 0
        elif target.ndim:
            target.fill_(source.mean())
        target[tuple(map(slice, source.shape))] = source
