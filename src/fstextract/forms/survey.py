"""All that a sheet asks, where nobody has named its labels."""

import re
from collections.abc import Sequence
from itertools import takewhile

from fstextract.core.alphabet import fold
from fstextract.core.reading_order import in_reading_order
from fstextract.forms.answers import Answer, Answers
from fstextract.forms.sheet import Sheet
from fstextract.forms.tick_boxes import find_tick_boxes, possible_labels
from fstextract.forms.tick_grids import bare_rows
from fstextract.recognise.views import Recognisers

NAME_WORDS = 4


def survey(sheet: Sheet, readers: Recognisers) -> tuple[Answers, list[Answer]]:
    """The second are those of its labels, in reading order."""
    rows = possible_labels(sheet)
    answers = Answers(sheet, ticks=find_tick_boxes(sheet, readers.ticks, rows))
    shared = list(bare_rows(answers))
    boxes = {each.head for each in shared}
    own = [each for each in answers.all() if each.head not in boxes and _is_label(each)]
    options = {word for each in own if each.head.tick for word in each.label.words}
    own = [each for each in own if not each.is_typed or options.isdisjoint(each.head.words)]
    return answers, in_reading_order([*own, *shared], lambda a: (a.label.box[0], a.label.middles[0], sheet.size))


def _is_label(answer: Answer) -> bool:
    """An option may be a letter or a number."""
    label = answer.label
    return label.characters > 0 if answer.head.tick else label.characters > 1 and label.digit_share <= 0.5


def label_of(answer: Answer) -> str:
    """Up to its colon, and without its tick box where that was read as a letter."""
    (left, _, right, _), words = answer.box if answer.head.tick else (0, 0, 0, 0), answer.label.words
    words = words[: len(list(takewhile(lambda word: not word.ends_label, words))) + 1]
    marks = (zip(word.text, word.centres, strict=True) for word in words)
    text = " ".join("".join(mark for mark, x in word if not left < x < right) for word in marks).strip(": ")
    return f"{answer.heading.text}: {text}" if answer.heading else text


def names_for(labels: Sequence[str]) -> list[str]:
    """A name for each, made of its first words, and no two alike."""
    counts, names = dict[str, int](), []
    for label in labels:
        bare = re.sub(r"\(.*?(\)|$)|^\W*\d+[a-z]?[.)] |'", "", fold(label))
        name = "_".join((re.findall(r"[a-z\d]+", bare) or re.findall(r"[a-z\d]+", fold(label)))[:NAME_WORDS]) or "field"
        counts[name] = counts.get(name, 0) + 1
        names.append(name if counts[name] == 1 else f"{name}-{counts[name]}")
    return names
