"""Say what became of a value, of one field, or of all that a form was asked."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from fstextract.core.alphabet import SPACE
from fstextract.core.errors import UsageError
from fstextract.core.images import Box
from fstextract.core.suggestions import suggest
from fstextract.explain.case import Case
from fstextract.explain.diagnosis import search_for
from fstextract.explain.expectation import Expectation, bare
from fstextract.explain.finding import Finding
from fstextract.explain.following import ALIKE, Following
from fstextract.explain.subjects import Subject, subject_called, subjects_of
from fstextract.explain.whereabouts import Seen, Whereabouts
from fstextract.search.lexicon import KEYWORD

LEGIBLE = 1.9  # the cost a character up to which a text counts as written there: under one in five is absent
LABEL_REACH = 3.0  # heights of a label, within which writing may be its answer


def diagnose(case: Case, expected: str | None, name: str | None = None) -> Finding:
    """`name` is that of a question, a field or a cell. One of the two must be given. Raises UsageError."""
    text = SPACE.join((expected or "").split())
    if expected is not None and not text:
        raise UsageError("--expect is empty. Give the value, or the text as it is written.")
    subjects = subjects_of(case)
    if not (subjects or case.templates or case.options.all or case.options.table):
        return search_for(_narrowed(case, name, text), text)
    follow = _Follower(case, subjects, text)
    followed = follow(subject_called(case, subjects, name)) if name is not None else _likeliest(case, follow, subjects)
    slot = followed.subject.slot
    is_anywhere = slot and followed.subject.is_strict and not (slot.anchors or slot.zone or slot.column)
    if text and slot and is_anywhere and not followed.found():
        # Nothing says where it is, so it was sought all over the page.
        found = search_for(replace(case, fields=[slot.field]), text, followed.subject)
        return replace(found, name=slot.name)
    return followed.finding()


def overview(case: Case) -> list[Finding]:
    """Of each question, field of a template and cell, as far as the page alone shows."""
    subjects = subjects_of(case)
    return [Following(case, each, others=subjects).finding() for each in subjects if each.hypothesis or not each.cell]


class _Follower:
    def __init__(self, case: Case, subjects: Sequence[Subject], text: str) -> None:
        self._case, self._subjects, self.text = case, subjects, text
        self._expect, self._sight, self._page = cache(Expectation), cache(self._legibly), Whereabouts(case)

    def __call__(self, subject: Subject) -> Following:
        options = subject.slot.options if subject.slot else ()
        expected = self._expect(self.text, subject.field, options) if self.text else None
        return Following(self._case, subject, expected, self._sight, self._subjects)

    def _legibly(self, expected: Expectation) -> Seen | None:
        if expected.is_mark or not (length := len(bare(expected.text))):
            return None
        seen = self._page.nearest(expected.forms)
        return seen if seen and seen.sighting.cost < LEGIBLE * length and seen.stands_alone else None


def _likeliest(case: Case, follow: _Follower, subjects: Sequence[Subject]) -> Following:
    """The field that a value is meant for, where the user hasn't said."""
    everyone = [follow(each) for each in subjects if each.hypothesis or not each.cell]
    marks = [each for each in everyone if each.expected and each.expected.is_mark and each.expected.is_valid]
    if len(marks) > 1:
        raise UsageError(f"Several fields can be {follow.text!r}. Say which, as in --for {marks[0].subject.name!r}.")
    if found := next((each for each in everyone if each.found()), None):
        return found
    if marks:
        return marks[0]
    written = [each for each in everyone if each.expected and not each.expected.is_mark] or everyone
    if (alike := max(written, key=lambda each: each.likeness, default=None)) and alike.likeness >= ALIKE:
        return alike
    if loose := [each for each in written if not each.subject.cell and not case.options.all]:
        return max(loose, key=_fitness)
    # Nobody named these fields, so only the value's place can tell which it is.
    unknown = follow(Subject("", cell=(0, 0, 0) if case.options.table or case.templates else None))
    if not (seen := unknown.seen):
        if not everyone:
            return unknown
        example = "row 3, column 2" if everyone[0].subject.cell else everyone[0].subject.name
        raise UsageError(f"Nothing on the page reads like {follow.text!r}. Say where it is, as in --for {example!r}.")
    beside = [each for each in written if not each.subject.cell and _gap(each.subject, seen.box) < LABEL_REACH]
    holding = (each for each in map(follow, subjects) if each.holds(seen.box))
    return next(holding, None) or min(beside, key=lambda each: _gap(each.subject, seen.box), default=unknown)


def _fitness(followed: Following) -> tuple[float, ...]:
    """It can have the value; it has no other; its grammar says much; and its label is near the value."""
    subject, seen = followed.subject, followed.seen
    has_value = subject.result is not None and subject.result.value is not None
    is_valid = bool(followed.expected and followed.expected.is_valid)
    return is_valid, not has_value, subject.is_strict, -_gap(subject, seen.box) if seen else -math.inf


def _gap(subject: Subject, box: Box) -> float:
    """From its label, in that label's heights."""

    def gap(label: Box) -> float:
        across, down = (max(label[side] - box[side + 2], box[side] - label[side + 2], 0) for side in (0, 1))
        return math.hypot(across / 4, down) / max(min(label[2] - label[0], label[3] - label[1]), 1)  # rows are long

    return min(map(gap, subject.labels), default=math.inf)


def _narrowed(case: Case, name: str | None, text: str) -> Case:
    if name is None:
        return case
    if not text:
        raise UsageError(f"--for {name!r} may be anywhere on the page. Give its value too, with --expect.")
    fields = [field for field in case.fields if name.lower() in field.names]
    if not fields and not (name == KEYWORD and case.lexicon):
        raise UsageError(f"--for {name!r} is not among what was asked for. {suggest(name, case.sources)}")
    return replace(case, fields=fields, lexicon=None if fields else case.lexicon)
