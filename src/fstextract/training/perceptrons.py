"""Fit multilayer perceptrons with scikit-learn, and write them as ONNX so that nothing is unpickled."""

import warnings
from pathlib import Path

import numpy as np
import torch
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier
from torch import Tensor, nn

from fstextract.core.images import Array
from fstextract.training.export import export


class Perceptrons(nn.Module):
    """The mean of some one-hidden-layer classifiers, with their inputs' standardisation built in."""

    def __init__(
        self, features: Array, labels: Array, hidden: int, decay: float, epochs: int, count: int = 1,
        weights: Array | None = None,
    ) -> None:  # fmt: skip
        super().__init__()
        mean, spread = features.mean(axis=0), features.std(axis=0) + 0.02
        self.members = nn.ModuleList()
        for seed in range(count):
            fitted = MLPClassifier((hidden,), alpha=decay, max_iter=epochs, learning_rate_init=0.002, random_state=seed)
            with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
                fitted.fit(((features - mean) / spread).astype(np.float32), labels, sample_weight=weights)
            first = fitted.coefs_[0] / spread[:, None]
            layers = (
                _linear(first, fitted.intercepts_[0] - mean @ first),
                _linear(fitted.coefs_[1], fitted.intercepts_[1]),
            )
            self.members.append(nn.Sequential(layers[0], nn.ReLU(), layers[1], nn.Softmax(1)))
        self._inputs = features.shape[1]

    def forward(self, features: Tensor) -> Tensor:
        return torch.stack([member(features) for member in self.members]).mean(0)

    def probabilities(self, features: Array) -> Array:
        return self(torch.tensor(features, dtype=torch.float32)).detach().numpy()

    def save(self, path: Path) -> None:
        export(self, path, {"features": torch.zeros(2, self._inputs)}, ["probabilities"])


def _linear(weights: Array, biases: Array) -> nn.Linear:
    layer = nn.Linear(*weights.shape)
    layer.load_state_dict({"weight": torch.tensor(weights.T), "bias": torch.tensor(biases)})
    return layer
