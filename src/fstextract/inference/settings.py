"""The files of a model folder, and `model.json`, which holds its fitted numbers."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

SHIPPED_MODEL = Path(__file__).parent.parent / "models"
VERSION = 3
SETTINGS = "model.json"
FIGURES_MANIFEST, LETTERS_MANIFEST = "figures.toml", "letters.toml"
GLYPHS = "glyphs.onnx"
CONTOUR_SHAPES = "shapes-contour.onnx"
STRUCTURE_SHAPES = "shapes-structure.onnx"
PAGE = "page-int8.onnx"
TICKS = "ticks.onnx"
LINKER, FORM_WORDS = "linker.onnx", "vocabulary"  # the second is a key of its metadata
SPELLING = "spelling.npz"
VERIFIER = "verifier.onnx"
FILLER = "filler.npy"
ADAPTED = "adapted"  # the subfolder that `fstextract train` adds
ERROR_RATES = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)


@dataclass(frozen=True)
class Settings:
    version: int = VERSION
    extends_shipped: bool = False  # it has nothing of its own but `adapted/`
    borrowed: list[str] = field(default_factory=list)  # files that it takes from the shipped model
    widened: list[str] = field(default_factory=list)  # recognisers that its own line recogniser stands in for
    glyph_network: str = GLYPHS  # or its copy in 8 bits
    shape_priors: list[float] = field(default_factory=list)
    shape_transitions: list[list[float]] = field(default_factory=list)  # costs; row and column 0 are the space
    glyph_counts: list[list[int | float]] = field(default_factory=list)  # training examples, by kind and class
    view_weights: dict[str, dict[str, float]] = field(default_factory=dict)  # by method, then view
    verifier_features: list[str] = field(default_factory=list)
    confidence_weights: dict[str, float] = field(default_factory=dict)
    thresholds: dict[str, list[float]] = field(default_factory=dict)  # by method, a confidence for each of ERROR_RATES
    # In an adapted model only:
    habits: dict[str, dict[str, dict[str, int]]] = field(default_factory=dict)  # by each field that it is for
    habit_weight: float = 0.0
    correction: list[float] = field(default_factory=list)  # a factor on the verifier's log odds, then their offsets
    corrected_verifier: str = ""  # the digest of the one that `correction` and `thresholds` were fitted to

    def accept_above(self, method: str, max_error: float) -> float:
        """The confidence above which that share of fields was wrong. Infinite below the strictest measured."""
        if method not in self.thresholds or max_error < ERROR_RATES[0]:
            return np.inf
        return float(np.interp(max_error, ERROR_RATES, self.thresholds[method]))


def digest_of(path: Path) -> str:
    """Empty if there is no such file."""
    return hashlib.sha256(path.read_bytes()).hexdigest()[:16] if path.is_file() else ""
