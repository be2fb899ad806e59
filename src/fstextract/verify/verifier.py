"""The one verifier: a small network that tells a right value from a misread field and from no field."""

from dataclasses import dataclass

import numpy as np

from fstextract.core.images import Array
from fstextract.inference.model import VERIFIER, Model
from fstextract.verify.features import Features

NO_FIELD, MISREAD, RIGHT = range(3)


@dataclass(frozen=True, slots=True)
class Verdict:
    present: float  # the probability that such a field is there
    right: float  # and that it also has this value

    def with_odds(self, factor: float) -> "Verdict":
        """Multiply the odds that the field is there."""
        scale = factor / (1 - self.present + factor * self.present)
        return Verdict(self.present * scale, self.right * scale)


class Verifier:
    def __init__(self, model: Model) -> None:
        self._network = model.network(VERIFIER)
        self._names = model.settings.verifier_features

    def judge(self, features: Features) -> Verdict:
        outcomes = self._network(as_matrix([features], self._names))[0][0]
        return Verdict(float(1 - outcomes[NO_FIELD]), float(outcomes[RIGHT]))


def as_matrix(rows: list[Features], names: list[str]) -> Array:
    return np.array([[features.get(name, 0.0) for name in names] for features in rows], np.float32)
