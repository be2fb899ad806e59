"""The one verifier: a small network that tells a right value from a misread field and from no field."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fstextract.core.errors import ModelError
from fstextract.core.images import Array
from fstextract.decode.features import NAMES, Features
from fstextract.inference.model import Model
from fstextract.inference.settings import SETTINGS, VERIFIER

NO_FIELD, MISREAD, RIGHT = range(3)


@dataclass(frozen=True, slots=True)
class Verdict:
    present: float  # the probability that such a field is there
    right: float  # and that it also has this value

    @property
    def is_present(self) -> bool:
        """Whether a field is likelier there than not."""
        return self.present >= 0.5

    def with_odds(self, factor: float) -> "Verdict":
        """Multiply the odds that the field is there."""
        scale = factor / (1 - self.present + factor * self.present)
        return Verdict(self.present * scale, self.right * scale)


class Verifier:
    def __init__(self, model: Model) -> None:
        self._network = model.network(VERIFIER)
        self._names = model.settings.verifier_features
        if unknown := set(self._names) - NAMES:
            cause = f"its verifier needs `{min(unknown)}`, which this fstextract doesn't measure"
            raise ModelError(f"{model.folder / SETTINGS}: {cause}. Upgrade fstextract, or restore the file.")

    def verdict(self, features: Features, correction: Sequence[float] = ()) -> Verdict:
        outcomes = self.outcomes([features])
        (outcomes,) = corrected(outcomes, correction) if correction else outcomes
        return Verdict(float(1 - outcomes[NO_FIELD]), float(outcomes[RIGHT]))

    def outcomes(self, rows: list[Features]) -> Array:
        return self._network(as_matrix(rows, self._names))[0]


def corrected(outcomes: Array, correction: Sequence[float]) -> Array:
    """A few numbers can be fitted on a user's held-out documents, where a whole verifier can't."""
    odds = np.maximum(outcomes.astype(float), 1e-7) ** correction[0] * np.exp(correction[1:])
    return odds / odds.sum(axis=1, keepdims=True)


def as_matrix(rows: list[Features], names: list[str]) -> Array:
    return np.array([[features.get(name, 0.0) for name in names] for features in rows], np.float32)
