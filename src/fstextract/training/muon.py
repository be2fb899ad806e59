"""The Muon optimiser of Jordan and others, in a precision of our choice.

PyTorch's always works in bfloat16. A processor that lacks it then spends most of each step here.
"""

from collections.abc import Sequence

import torch
from torch import Tensor

_MOMENTUM, _DECAY = 0.95, 0.06
_ITERATIONS = 4
_LINEAR, _CUBIC, _QUINTIC = 3.4445, -4.775, 2.0315
_ADAM_STEP = 0.2  # the usual root mean square of Adam's update, so that both take one rate


class Muon:
    def __init__(self, weights: Sequence[Tensor], precision: torch.dtype) -> None:
        self._weights, self._precision = weights, precision
        self._averages = [torch.zeros_like(weight) for weight in weights]

    @torch.no_grad()
    def step(self, rate: float) -> None:
        for weight, average in zip(self._weights, self._averages, strict=True):
            if weight.grad is not None:
                average.lerp_(weight.grad, 1 - _MOMENTUM)
                update = _orthogonal(weight.grad.lerp(average, _MOMENTUM).flatten(1).to(self._precision))
                weight.mul_(1 - rate * _DECAY)
                weight.sub_(update.reshape(weight.shape), alpha=rate * _ADAM_STEP * max(update.shape) ** 0.5)


def _orthogonal(matrix: Tensor) -> Tensor:
    """Newton-Schulz iterations, which bring the singular values near 1."""
    if len(matrix) > matrix.shape[1]:
        return _orthogonal(matrix.T).T
    matrix = matrix / matrix.norm().clamp(min=1e-7)
    for _ in range(_ITERATIONS):
        gram = matrix @ matrix.T
        polynomial = torch.addmm(gram, gram, gram, beta=_CUBIC, alpha=_QUINTIC)
        matrix = torch.addmm(matrix, polynomial, matrix, beta=_LINEAR)
    return matrix
