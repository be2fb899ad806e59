"""A model folder: its networks and fitted numbers, with whatever it borrows."""

import json
from collections.abc import Iterable
from dataclasses import asdict, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from fstextract.core.errors import ModelError
from fstextract.core.images import Array
from fstextract.core.records import Misshapen, as_dataclass, check_version
from fstextract.inference.conversion import converted, is_old
from fstextract.inference.network import Network
from fstextract.inference.recogniser import MANIFEST, Recogniser
from fstextract.inference.settings import (
    ADAPTED,
    FIGURES_MANIFEST,
    FILLER,
    FORM_WORDS,
    LETTERS_MANIFEST,
    LINKER,
    PAGE,
    SETTINGS,
    SHIPPED_MODEL,
    VERIFIER,
    VERSION,
    Settings,
    digest_of,
)


class Model:
    """Each part is loaded when it is first needed."""

    def __init__(self, folder: Path = SHIPPED_MODEL) -> None:
        self.folder, settings = folder, read_settings(folder)
        self.general_folder = SHIPPED_MODEL if settings.extends_shipped else folder
        self.settings = read_settings(SHIPPED_MODEL) if settings.extends_shipped else settings

    def file(self, name: str) -> Path:
        return (SHIPPED_MODEL if name in self.settings.borrowed else self.general_folder) / name

    def network(self, name: str) -> Network:
        return Network(self.file(name))

    @cached_property
    def page_network(self) -> Network:
        return self.network(PAGE)

    @cached_property
    def linker(self) -> Network:
        return self.network(LINKER)

    @cached_property
    def form_words(self) -> frozenset[str]:
        """Those that forms print."""
        return frozenset((self.linker.metadata(FORM_WORDS) or "").split())

    @cached_property
    def recogniser(self) -> Recogniser:
        return self._recogniser(MANIFEST)

    @cached_property
    def figures_recogniser(self) -> Recogniser:
        return self._recogniser(FIGURES_MANIFEST)

    @cached_property
    def letters_recogniser(self) -> Recogniser:
        return self._recogniser(LETTERS_MANIFEST)

    def _recogniser(self, name: str) -> Recogniser:
        return self.recogniser.widened() if name in self.settings.widened else Recogniser(self.file(name).parent, name)

    @cached_property
    def adapted(self) -> "Model | None":
        """The readers and weights that were trained on a user's documents."""
        if not (self.folder / ADAPTED).is_dir():
            return None
        adapted = Model(self.folder / ADAPTED)
        if self._has_other_verifier_than(adapted):
            own, general = adapted.settings.thresholds, self.settings.thresholds
            stricter = {name: list(map(max, own.get(name, each), each)) for name, each in general.items()}
            adapted.settings = replace(adapted.settings, thresholds=stricter)
        return adapted

    def is_adapted_to(self, names: Iterable[str]) -> bool:
        """`names` are one field's, with its aliases."""
        return self.adapted is not None and not self.adapted.settings.habits.keys().isdisjoint(names)

    def _has_other_verifier_than(self, adapted: "Model") -> bool:
        return adapted.settings.corrected_verifier != digest_of(self.file(VERIFIER))

    @property
    def warning(self) -> str | None:
        """What to run, if its confidences were fitted to other networks than it now runs."""
        if self.settings.version < VERSION and self.settings.borrowed:
            return (
                f"{self.folder}: it borrows {', '.join(self.settings.borrowed)} from the shipped model. To refit its "
                f"confidence, run: python -m fstextract.training CORPUS -o {self.folder} --calibrate-only"
            )
        if self.adapted and self._has_other_verifier_than(self.adapted):
            return f"{self.folder}: it was fitted to another verifier. To refit it, run fstextract train again."
        return None

    def filler_costs(self) -> Array:
        try:
            return np.load(self.file(FILLER))
        except (OSError, ValueError, EOFError):
            raise ModelError(f"{self.file(FILLER)}: this file is missing or damaged. Restore it.") from None


def read_settings(folder: Path) -> Settings:
    path = folder / SETTINGS
    try:
        check_version(record := json.loads(path.read_bytes()), "model", VERSION)
        return as_dataclass(converted(record, folder) if is_old(record) else record, Settings, "model", VERSION)
    except OSError as error:
        raise ModelError(f"{path}: {error.strerror}. Give a model folder, or leave out --model.") from None
    except Misshapen as error:
        raise ModelError(f"{path}: {error}") from None
    except (ValueError, RecursionError):
        raise ModelError(f"{path}: these are not a model's settings. Restore the file.") from None


def update_settings(folder: Path, *written: str, **changes: Any) -> None:
    """`written` are files that the folder now has, and so no longer borrows."""
    settings = read_settings(folder) if (folder / SETTINGS).exists() else Settings()
    settings = replace(settings, version=VERSION, **changes)
    borrowed, widened = (
        [name for name in each if name not in written] for each in (settings.borrowed, settings.widened)
    )
    lines = [
        f"  {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}"
        for key, value in asdict(replace(settings, borrowed=borrowed, widened=widened)).items()
        if value
    ]
    (folder / SETTINGS).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
