"""A CTC line recogniser in ONNX, ours or anyone's, described by `recogniser.toml`."""

import tomllib
from copy import copy
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fstextract.core.errors import FstExtractError, ModelError
from fstextract.core.images import Array, Ink
from fstextract.core.records import Misshapen, as_dataclass
from fstextract.core.text_files import read_text
from fstextract.inference.network import Network

MANIFEST = "recogniser.toml"
VERSION = 1
WIDENING = 1.25  # so that a network has something new to see in the same ink
_ROUNDING = 0.01  # how far from 1 a frame's probabilities may add up


@dataclass(frozen=True)
class Manifest:
    version: int = 1
    network: str = ""
    alphabet: str = ""  # one character a class, the blank left out
    alphabet_file: str = ""  # or a file of one class a line
    alphabet_metadata: str = ""  # or the key of such a list in the network's own metadata
    append_space: bool = False  # PaddleOCR adds a space class after its list
    splits_ligatures: bool = False  # the class of ß is followed by that of s, and so with æ, œ and þ
    blank: int = 0  # the blank's class; -1 is the last
    height: int = 0
    writing_size: float = 0.6  # the height of a digit, as a share of `height`
    channels: int = 1
    paper: float = 1.0  # the input value of blank paper
    ink: float = 0.0  # and that of full ink


def as_probabilities(scores: Array) -> Array:
    """Frames by classes, from probabilities, their logs, or logits."""
    if scores.min() >= 0 and np.abs(scores.sum(axis=1) - 1).max() <= _ROUNDING:
        return scores
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


class Recogniser:
    stretch = 1.0  # how much wider it is shown the ink

    def __init__(self, folder: Path, name: str = MANIFEST) -> None:
        self._path = folder / name
        try:
            self.manifest = manifest = self._read_manifest()
            self._network = Network(folder / manifest.network)
            self.classes = self._read_classes()  # the blank is the empty string
        except FstExtractError as error:
            raise ModelError(str(error)) from None

    def __call__(self, strip: Ink) -> tuple[Array, Array | None, Array | None]:
        """For each frame, the probability of each class. Our own networks add that of print, and the frame's shape."""
        manifest = self.manifest
        image = np.float32(manifest.paper) + strip * np.float32((manifest.ink - manifest.paper) / 255)
        outputs = self._network(np.repeat(image[None, None], manifest.channels, axis=1))
        scores = outputs[0].reshape(-1, outputs[0].shape[-1])
        if scores.shape[1] != len(self.classes):
            raise self._error(
                f"the alphabet and the blank make {len(self.classes)} classes, but the network has "
                f"{scores.shape[1]}. Correct `alphabet` or `append_space`"
            )
        printed = outputs[1].ravel() if len(outputs) > 1 and outputs[1].size == len(scores) else None
        shapes = outputs[2][:, 0] if len(outputs) > 2 and outputs[2].shape[:-1] == (len(scores), 1) else None
        return as_probabilities(scores), printed, shapes

    def widened(self) -> "Recogniser":
        """The same network, to stand in for one that rereads."""
        wider = copy(self)
        wider.stretch = self.stretch * WIDENING
        return wider

    def _read_manifest(self) -> Manifest:
        try:
            manifest = as_dataclass(tomllib.loads(read_text(self._path)), Manifest, "manifest", VERSION)
        except tomllib.TOMLDecodeError as error:
            raise self._error(f"{error}. Correct the TOML") from None
        except Misshapen as error:
            raise ModelError(f"{self._path}: {error}") from None
        if not manifest.network or not 8 <= manifest.height <= 512:
            raise self._error("`network` and a `height` from 8 to 512 are required. Add them")
        if manifest.channels not in (1, 3) or not 0.1 <= manifest.writing_size <= 1:
            raise self._error("`channels` is 1 or 3, and `writing_size` is from 0.1 to 1. Correct them")
        if manifest.paper == manifest.ink:
            raise self._error("`paper` and `ink` are the same, so every line would be blank. Give both")
        return manifest

    def _read_classes(self) -> list[str]:
        manifest = self.manifest
        if manifest.alphabet_file:
            classes = read_text(self._path.parent / manifest.alphabet_file).rstrip("\n").split("\n")
        elif manifest.alphabet_metadata:
            classes = (self._network.metadata(manifest.alphabet_metadata) or "").rstrip("\n").split("\n")
        else:
            classes = list(manifest.alphabet)
        if not any(classes):
            raise self._error("it has no alphabet. Give `alphabet`, `alphabet_file` or `alphabet_metadata`")
        classes += [" "] * manifest.append_space
        classes.insert(manifest.blank % (len(classes) + 1), "")
        return classes

    def _error(self, message: str) -> ModelError:
        return ModelError(f"{self._path}: {message}.")
