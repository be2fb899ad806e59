"""Propose all the writing in a zone as one value, as a cheque's must be: a part would be a value too."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from fstextract.core.reasons import Why
from fstextract.decode import Query
from fstextract.decode.context import Context
from fstextract.decode.proposal import SecondTry, Whole
from fstextract.forms.blocks import Block
from fstextract.forms.words import Word
from fstextract.forms.writing import Writing
from fstextract.grammar.values.field import Position
from fstextract.propose.form_page import FormPage
from fstextract.recognise.joined import join
from fstextract.recognise.region import Region

# In sizes of the writing.
SMALLEST, LARGEST = 0.55, 2.5
SAME_ROW, NEXT_ROW = 0.8, 3.5
WORD_GAP, SAME_HAND = 1.5, 0.75
LEAST_LETTERS = 3  # in a line of a phrase
_SIGN, _LEADS_SIGN = re.compile("[€$£₹]"), re.compile(r"[-(]|[-(]?\d[\d.,]*")


def writing_in(page: FormPage, zone: Position, query: Query) -> list[Word]:
    """Its handwriting, or with none, its print."""
    words = [word for word in page.sheet.words if page.frame.holds(zone, word.box)]
    written = _written(page, words)
    return written if written or query.writing == "hand" else words


def whole_zone(page: FormPage, zone: Position, query: Query) -> list[Whole]:
    """Nothing if no row of it can be the field. A phrase may take two rows."""
    (field,), words = query.fields, writing_in(page, zone, query)
    combs = [Writing((each,)) for each in page.sheet.combs if each.comb_line and page.frame.holds(zone, each.box)]
    rows, is_crowded = (_phrase(_unclaimed(page, zone, words)), False) if field.is_phrase else _figures(words)
    if combs and not rows:
        rows, is_crowded = combs[:1], len(combs) > 1
    if not (lines := [row.line for row in rows if row.line]):
        return []
    ink = reduce(np.maximum, map(page.sheet.layout.ink_of, lines))
    longest = Region(ink, max(lines, key=lambda line: len(line.xs)))
    box, context = page.reading.scan_box(longest), Context(anchored=True)
    # The other row may be anything, so a person checks that it is no part of this one.
    doubt = Why.PART_OF_PHRASE() if len(lines) > 1 else Why.PART_OF_ANSWER() if is_crowded else None
    part = Whole(query=query, box=box, region=longest, context=context, doubt=doubt)
    if len(lines) != 2:
        return [part]
    return [replace(part, region=join(ink, *lines), doubt=None), replace(part, second_try=SecondTry(1))]


def _written(page: FormPage, words: Sequence[Word]) -> list[Word]:
    """Neat figures can pass for print, but not where they carry on from handwriting of their size."""
    kept, last = list[Word](), None
    for word in words:
        carries_on = (
            last is not None
            and abs(word.middle - last.middle) < SAME_ROW * last.size
            and word.box[0] - last.box[2] < WORD_GAP * last.size
            and word.size > SAME_HAND * last.size
        )
        last = word if carries_on or word not in page.sheet.printed else None
        kept += [word] if last or _SIGN.search(word.text) else []
    return kept


def _unclaimed(page: FormPage, zone: Position, words: Sequence[Word]) -> list[Word]:
    """Zones may overlap. Figures belong to the other, and so does a line whose middle is there."""
    others = [slot.zone for slot in page.labels if slot.zone and slot.zone != zone]

    def is_claimed(word: Word) -> bool:
        box = word.box if word.digits > word.letters else word.line.box
        return any(page.frame.holds(other, box) for other in others)

    return [word for word in words if not is_claimed(word)]


def _figures(words: Sequence[Word]) -> tuple[list[Writing], bool]:
    """The row with the most digits, from its currency sign if that leads, and whether the next row has figures too."""
    if not (blocks := [block for block in _by_line(words) if block.digit_share]):
        return [], False
    main = max(blocks, key=lambda block: (sum(word.digits for word in block.words), block.size))
    row = _in_order([word for block in blocks if _drop(block, main) == 0 for word in block.words])
    last = max(number for number, word in enumerate(row) if word.digits)
    start = next((number for number, word in enumerate(row[: last + 1]) if _SIGN.match(word.text)), 0)
    while start and _LEADS_SIGN.fullmatch(row[start - 1].text):  # as in 120 € 50
        start -= 1
    is_crowded = any(_drop(each, main) in (-1, 1) and each.digit_share > 0.5 and each.characters > 1 for each in blocks)
    return [Writing((Block.of(row[start:]),))], is_crowded


def _phrase(words: Sequence[Word]) -> list[Writing]:
    """From the top: the row with the most ink in letters, and any that it runs on from or into."""
    if not (blocks := [each for each in _by_line(words) if sum(word.letters for word in each.words) >= LEAST_LETTERS]):
        return []
    main = max(blocks, key=lambda block: sum(len(word.xs) for word in block.words if word.letters))
    blocks += [each for each in _by_line(words) if each.digit_share > 0.5 and _drop(each, main) == 0]  # its cents
    above, own, below = ([each for each in blocks if _drop(each, main) == drop] for drop in (-1, 0, 1))
    rows = (
        [each for each in above if main.box[0] < each.centre],
        own,
        below if any(each.box[0] < main.centre for each in below) else [],
    )
    return [Writing((Block.of(_in_order([*{word for each in row for word in each.words}])),)) for row in rows if row]


def _by_line(words: Sequence[Word]) -> list[Block]:
    lines = {id(word.line): word.line for word in words}.values()
    return [Block.of([word for word in words if word.line is line]) for line in lines]


def _drop(block: Block, main: Block) -> int | None:
    """By how many rows it is under `main`. None if it is too unlike or too far to go with it."""
    drop = (block.middle - main.middle) / main.size
    if not SMALLEST < block.size / main.size < LARGEST or abs(drop) > NEXT_ROW:
        return None
    return 0 if abs(drop) < SAME_ROW else int(np.sign(drop))


def _in_order(words: list[Word]) -> list[Word]:
    return sorted(words, key=lambda word: word.box[0])
