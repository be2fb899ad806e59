"""A model folder: its networks, and `model.json`, which describes them and holds the fitted numbers."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from fstextract.core.errors import ModelError
from fstextract.core.images import Array
from fstextract.core.records import Misshapen, as_dataclass
from fstextract.inference.network import Network
from fstextract.inference.recogniser import Recogniser

SHIPPED_MODEL = Path(__file__).parent.parent / "models"
VERSION = 2
SETTINGS = "model.json"
GLYPHS = "glyphs.onnx"
FIGURES_MANIFEST = "figures.toml"
CONTOUR_SHAPES = "shapes-contour.onnx"
STRUCTURE_SHAPES = "shapes-structure.onnx"
VERIFIER = "verifier.onnx"
FILLER = "filler.npy"
ERROR_RATES = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)
ADAPTED = "adapted"  # the subfolder that `fstextract train` adds
UPGRADE = "Upgrade fstextract, or restore the file."


@dataclass(frozen=True)
class Settings:
    """The defaults are what version 1 left unsaid, so they never change."""

    version: int = 1
    glyph_classes: str = "\0\ufffd0123456789abcdefghijklmnopqrstuvwxyz.,-/:;'\"()+=#&%@*!?_°€$£₹"  # noise, reject, ...
    glyph_network: str = GLYPHS  # or its copy in 8 bits
    glyph_side: int = 32  # pixels
    figures_manifest: str = ""  # of a second line network, which rereads places that are mostly digits
    shape_priors: list[float] = field(default_factory=list)
    shape_transitions: list[list[float]] = field(default_factory=list)  # costs; row and column 0 are the space
    glyph_counts: list[list[int | float]] = field(default_factory=list)  # training examples, by kind and class
    view_weights: dict[str, dict[str, float]] = field(default_factory=dict)  # by method, then view
    skips_glyphs: bool = False  # of a value that the other views read clearly; the verifier must have met such places
    verifier_features: list[str] = field(default_factory=list)
    thresholds: dict[str, list[float]] = field(default_factory=dict)  # by method, a confidence for each of ERROR_RATES
    # In an adapted model only:
    habits: dict[str, dict[str, dict[str, int]]] = field(default_factory=dict)  # by each field that it is for
    habit_weight: float = 0.0
    correction: list[float] = field(default_factory=list)  # a factor on the verifier's log odds, then their offsets

    def accept_above(self, method: str, max_error: float) -> float:
        """The confidence above which that share of fields was wrong. Infinite below the strictest measured."""
        if method not in self.thresholds or max_error < ERROR_RATES[0]:
            return np.inf
        return float(np.interp(max_error, ERROR_RATES, self.thresholds[method]))


class Model:
    """Each part is loaded when it is first needed."""

    def __init__(self, folder: Path = SHIPPED_MODEL) -> None:
        self.folder = folder
        self.settings = read_settings(folder)

    def network(self, name: str) -> Network:
        return Network(self.folder / name)

    def own_or_shipped(self, name: str) -> Path:
        """A part that older folders lack, and that goes with any other."""
        return own if (own := self.folder / name).exists() else SHIPPED_MODEL / name

    @cached_property
    def recogniser(self) -> Recogniser:
        return Recogniser(self.folder)

    @cached_property
    def figures_recogniser(self) -> Recogniser | None:
        return Recogniser(self.folder, name) if (name := self.settings.figures_manifest) else None

    def glyph_columns(self, wanted: Sequence[str]) -> list[int]:
        """Where the glyph network has each of these classes."""
        classes = self.settings.glyph_classes
        if sorted(classes) != sorted(wanted):
            odd = min(set(classes) ^ set(wanted), default="a repeated class")
            raise ModelError(f"{self.folder / SETTINGS}: `glyph_classes` and ours differ on {odd!r}. {UPGRADE}")
        return [classes.index(symbol) for symbol in wanted]

    @cached_property
    def adapted(self) -> "Model | None":
        """The readers and weights that were trained on a user's documents."""
        return Model(self.folder / ADAPTED) if (self.folder / ADAPTED).is_dir() else None

    def is_adapted_to(self, names: Iterable[str]) -> bool:
        """`names` are one field's, with its aliases."""
        return self.adapted is not None and not self.adapted.settings.habits.keys().isdisjoint(names)

    def filler_costs(self) -> Array:
        try:
            return np.load(self.folder / FILLER)
        except (OSError, ValueError, EOFError):
            raise ModelError(f"{self.folder / FILLER}: this file is missing or damaged. Restore it.") from None


def read_settings(folder: Path) -> Settings:
    path = folder / SETTINGS
    try:
        return as_dataclass(json.loads(path.read_bytes()), Settings, "model", VERSION)
    except OSError as error:
        raise ModelError(f"{path}: {error.strerror}. Give a model folder, or leave out --model.") from None
    except Misshapen as error:
        raise ModelError(f"{path}: {error}") from None
    except (ValueError, RecursionError):
        raise ModelError(f"{path}: these are not a model's settings. Restore the file.") from None


def update_settings(folder: Path, **changes: Any) -> None:
    settings = replace(
        read_settings(folder) if (folder / SETTINGS).exists() else Settings(), version=VERSION, **changes
    )
    lines = [
        f"  {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}"
        for key, value in asdict(settings).items()
        if value
    ]
    (folder / SETTINGS).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
