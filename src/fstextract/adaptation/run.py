"""The stages of a run: check the labels, score, align and fine-tune in rounds, recalibrate, and score again."""

import hashlib
import time
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple, dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

import cv2
import torch

from fstextract.adaptation.documents import Reading, pages_of
from fstextract.adaptation.fine_tuning import tune_glyphs, tune_lines
from fstextract.adaptation.recalibration import HABIT_WEIGHT, recalibrate
from fstextract.adaptation.samples import Aligned, Sample, align_pieces, align_text, find_samples
from fstextract.adaptation.workspace import Workspace
from fstextract.batch import available_cores
from fstextract.core.alphabet import fold
from fstextract.core.errors import FileError, UsageError
from fstextract.decode.habits import Habits
from fstextract.evaluate.scoring import Score, score
from fstextract.evaluate.suite import Document
from fstextract.inference.model import Model, update_settings
from fstextract.inference.settings import SETTINGS
from fstextract.pipeline.trace import Trace
from fstextract.recognise.frames import FrameReader
from fstextract.recognise.glyphs import GlyphReader
from fstextract.recognise.views import is_figures
from fstextract.training.export import FIGURES, LETTERS, LINES

T = TypeVar("T")

FEWEST_FILES = 10
HELD_OUT_SHARE, MOST_HELD_OUT = 0.2, 300
SUSPECT_COST, WORST_COST = 9.0, 18.0  # of an alignment, above the free reading's
# Each round's share of the time, and the dearest alignment that it trusts beyond the cheaper half. The first is
# strict, so that it doesn't learn a wrong label and then vouch for it.
ROUNDS = ((0.25, SUSPECT_COST), (0.75, WORST_COST))
GLYPH_SHARE = 0.15  # of a round's time
# Of the rest, for the networks that reread. They align nothing, so they train in the last round alone.
REREADING_SHARE = 0.65
SECONDS_A_SAMPLE = 2.0  # more training than this only learns the samples by heart


@dataclass(frozen=True, slots=True)
class Report:
    trained_on: int  # values
    held_out: int  # files
    before: Score  # of the general model, or of the one that was in the output folder if that is better
    after: Score

    @property
    def is_written(self) -> bool:
        return self.after.f1 >= self.before.f1


@dataclass(frozen=True)
class Run:
    base: Model
    output: Path
    minutes: float
    progress: Callable[[str, float], None]  # a stage's name, and how much of it is done
    warn: Callable[[str], None]

    def train(self, documents: Sequence[Document]) -> Report:
        started = time.monotonic()
        cv2.setNumThreads(1)
        torch.set_num_threads(available_cores())
        reading = Reading(self.base.folder)
        training, held_out = _split(self._usable(documents, reading))
        workspace = Workspace(self.output, fingerprint_of(self.minutes, training + held_out, reading))
        if workspace.is_resumed:
            self.warn(f"Resuming from {workspace.folder}.")
        scoring_started = time.monotonic()
        before = Score(*workspace.kept("before", lambda: astuple(self._score_before(held_out))))
        scoring = time.monotonic() - scoring_started
        samples = self._samples(training, reading)
        # What is left once this, the alignments and two more scorings are paid for.
        overhead = time.monotonic() - started + 2 * scoring + 0.05 * len(samples) * len(ROUNDS)
        seconds = min(max(60 * self.minutes - overhead, 15 * self.minutes), SECONDS_A_SAMPLE * len(samples))
        minutes, readers, trained_on = workspace.kept("minutes", lambda: seconds / 60), self.base, 0
        for number in range(len(ROUNDS)):
            folder = workspace.folder / f"round-{number + 1}"
            trained_on = workspace.kept(folder.name, partial(self._round, number, readers, samples, folder, minutes))
            readers = Model(folder)
        model = workspace.assemble(self.base, readers.folder)
        recalibrate(model, list(self._read("Calibrating", model, held_out)))
        report = Report(trained_on, len(held_out), before, self._score("Scoring the new model", model, held_out))
        if report.is_written:
            workspace.publish(model)
        workspace.clear()
        return report

    def _usable(self, documents: Sequence[Document], reading: Reading) -> list[Document]:
        usable = []
        for document in self._counted("Checking labels", documents):
            checked, faults = reading.checked(document)
            try:
                for _ in pages_of(document):
                    pass
                usable += [checked] if checked.labels or not faults else []
            except FileError as error:
                faults.append(f"{document.path}: {error} It is left out.")
            for fault in faults:
                self.warn(fault)
        if (count := sum(bool(document.labels) for document in usable)) < FEWEST_FILES:
            raise UsageError(f"Only {count} files have a usable label. Label at least {FEWEST_FILES}; 100 is better.")
        return usable

    def _samples(self, documents: list[Document], reading: Reading) -> list[Sample]:
        samples, reader = [], FrameReader(self.base.recogniser)
        for document in self._counted("Finding the values", documents):
            samples += (found := list(find_samples(document, reading, reader)))
            for label in (label for label in document.labels if all(label != each.label for each in found)):
                self.warn(f"{label.source}: {label.value} was not found in {document.name}. Check the label.")
        return samples

    def _round(self, number: int, readers: Model, samples: list[Sample], folder: Path, minutes: float) -> int:
        """Align with the latest readers, and train them on what aligned well. Returns how many samples did."""
        (share, worst_cost), name = ROUNDS[number], f"Round {number + 1} of {len(ROUNDS)}"
        frames, glyphs = FrameReader(readers.recogniser), GlyphReader(readers)
        found, is_last = list[Aligned](), number == len(ROUNDS) - 1
        for sample in self._counted(f"{name}: aligning", samples):
            aligned = align_text(sample, frames)
            found += [aligned] if aligned and aligned.cost <= WORST_COST else []
            if is_last and (aligned is None or aligned.cost > SUSPECT_COST):
                label, reads = sample.label, f", which reads {aligned.free_text!r}" if aligned else ""
                self.warn(f"{label.source}: {label.value} looks wrong for {sample.document.name}{reads}. Check it.")
        if not found:
            raise UsageError("No label matches its image. Check the labels, and give --crop if the images are fields.")
        found.sort(key=lambda aligned: aligned.cost)
        trusted = [each for rank, each in enumerate(found) if each.cost <= worst_cost or rank < len(found) / 2]
        strips = [align_pieces(each, glyphs) for each in self._counted(f"{name}: segmenting", trusted)]
        folder.mkdir(exist_ok=True)
        settings = self.base.settings
        # A rereader that is not tuned would bring back the errors that the line network unlearns, so that stands in.
        update_settings(
            folder, view_weights=settings.view_weights, thresholds=settings.thresholds, habits=_habits(trusted),
            habit_weight=HABIT_WEIGHT, widened=[FIGURES.manifest, LETTERS.manifest],
        )  # fmt: skip
        line_minutes, glyph_minutes = minutes * share * (1 - GLYPH_SHARE), minutes * share * GLYPH_SHARE
        rereading = line_minutes * REREADING_SHARE
        for role, kind in (FIGURES, "figures"), (LETTERS, "letters"):
            own = [each for each in trusted if is_figures(each.text) == (role is FIGURES)]
            if is_last and own and role.manifest not in settings.widened:
                own_minutes = rereading * len(own) / len(trusted)
                tune_lines(self.base, role, own, folder, own_minutes, partial(self.progress, f"{name}: {kind} network"))
                line_minutes -= own_minutes
        tune_lines(readers, LINES, trusted, folder, line_minutes, partial(self.progress, f"{name}: line network"))
        tune_glyphs(readers, strips, folder, glyph_minutes, partial(self.progress, f"{name}: glyph network"))
        return len(trusted)

    def _score_before(self, held_out: list[Document]) -> Score:
        models = {"Scoring the general model": self.base.folder}
        models |= {"Scoring the earlier model": self.output} if (self.output / SETTINGS).exists() else {}
        return max((self._score(name, model, held_out) for name, model in models.items()), key=lambda each: each.f1)

    def _score(self, stage: str, model: Path, documents: list[Document]) -> Score:
        read = self._read(stage, model, documents)
        return score((document, [field for trace in traces for field in trace.fields]) for document, traces in read)

    def _read(self, stage: str, model: Path, documents: list[Document]) -> Iterator[tuple[Document, list[Trace]]]:
        reading = Reading(model)
        return ((document, reading.traces(document)) for document in self._counted(stage, documents))

    def _counted(self, stage: str, items: Sequence[T]) -> Iterator[T]:
        for done, item in enumerate(items, 1):
            yield item
            self.progress(stage, done / len(items))


def _split(documents: list[Document]) -> tuple[list[Document], list[Document]]:
    """By a hash of the name, so that much the same files are held out when more are added."""
    ordered = sorted(documents, key=lambda document: zlib.crc32(document.name.encode(errors="replace")))
    labelled = [index for index, document in enumerate(ordered) if document.labels]
    cut = labelled[min(int(HELD_OUT_SHARE * len(labelled)), MOST_HELD_OUT)]
    return [document for document in ordered[cut:] if document.labels], ordered[:cut]


def _habits(samples: list[Aligned]) -> dict:
    fields = sorted({each.sample.label.field for each in samples})
    # Names and text have a character model of their own, and are not for a model folder to hold.
    readings = [(each.sample.label, fold(each.text)) for each in samples if not each.sample.field.reader]
    return {
        field: Habits.learn((label.value, text) for label, text in readings if label.field == field).counts
        for field in fields
    }


def fingerprint_of(minutes: float, documents: list[Document], reading: Reading) -> str:
    """Changes with anything that earlier work depends on."""
    settings = [plan.fingerprint() for plan in dict.fromkeys(map(reading.plan, documents))]
    files = [(each.path.name, each.path.stat().st_mtime, each.pages, each.options) for each in documents]
    labels = [[(label.field, label.value, label.name, label.cell) for label in each.labels] for each in documents]
    return hashlib.sha256(ascii((minutes, settings, files, labels)).encode()).hexdigest()
