"""The folder where a run keeps its work, so that it can resume, and from which a finished model moves in one step."""

import json
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fstextract.core.errors import FileError, UsageError
from fstextract.inference.model import Model, update_settings
from fstextract.inference.recogniser import MANIFEST
from fstextract.inference.settings import (
    ADAPTED,
    FIGURES_MANIFEST,
    LETTERS_MANIFEST,
    SETTINGS,
    SHIPPED_MODEL,
    SPELLING,
    VERIFIER,
    digest_of,
)

_JOB = "job.json"
_MODEL_FILES = ("*.onnx", "*.npy", SPELLING, MANIFEST, FIGURES_MANIFEST, LETTERS_MANIFEST, SETTINGS)


class Workspace:
    def __init__(self, output: Path, job: str) -> None:
        """Work that was done for another `job` is thrown away."""
        self.output = output = output.resolve()
        if output.exists() and not _holds_only_a_trained_model(output):
            raise UsageError(f"{output}: it holds other things than a trained model. Give -o a new folder.")
        self.folder = output.parent / f"{output.name}.training"
        if self.folder.exists() and not (self.folder / _JOB).exists():
            raise UsageError(f"{self.folder}: training keeps its work here, but it is taken. Move it, or change -o.")
        try:
            self._recover()
            self.is_resumed = self.folder.exists() and (self.folder / _JOB).read_text() == json.dumps(job)
            if not self.is_resumed:
                self.clear()
                self.folder.mkdir(parents=True)
                (self.folder / _JOB).write_text(json.dumps(job))
        except OSError as error:
            raise FileError(f"{self.folder}: {error.strerror}. Give -o a folder that you can write beside.") from None

    def kept(self, name: str, make: Callable[[], Any]) -> Any:
        """What an earlier run noted under this name, or else what `make` gives."""
        path = self.folder / f"{name}.json"
        if not path.exists():
            path.with_suffix(".part").write_text(json.dumps(make()))
            path.with_suffix(".part").replace(path)
        return json.loads(path.read_text())

    def assemble(self, base: Model, adapted: Path) -> Path:
        """The adapted readers, in a subfolder of their general model. The shipped one is not copied."""
        model = self.folder / "model"
        shutil.rmtree(model, ignore_errors=True)
        copy_model(adapted, model / ADAPTED)
        update_settings(model / ADAPTED, corrected_verifier=digest_of(base.file(VERIFIER)))
        if base.general_folder.samefile(SHIPPED_MODEL):
            update_settings(model, extends_shipped=True)
        else:
            copy_model(base.general_folder, model)
        return model

    def publish(self, model: Path) -> None:
        if self.output.exists():
            self.output.rename(self.folder / "previous")
        model.rename(self.output)

    def clear(self) -> None:
        if self.folder.exists():
            shutil.rmtree(self.folder)

    def _recover(self) -> None:
        """A run may have been killed between the two moves of `publish`."""
        if (previous := self.folder / "previous").exists():
            shutil.rmtree(previous) if self.output.exists() else previous.rename(self.output)


def copy_model(source: Path, target: Path) -> None:
    target.mkdir(parents=True, exist_ok=True)
    for path in (path for pattern in _MODEL_FILES for path in source.glob(pattern)):
        shutil.copyfile(path, target / path.name)


def _holds_only_a_trained_model(folder: Path) -> bool:
    if not folder.is_dir():
        return False
    files = [path for path in folder.rglob("*") if path != folder / ADAPTED and path.name != ".DS_Store"]
    ours = all(any(map(path.match, _MODEL_FILES)) for path in files)
    return not files or (ours and (folder / ADAPTED / SETTINGS).exists())
