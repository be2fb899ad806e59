"""More sheets from those that were rendered, which takes long, by changing only their blocks."""

from collections.abc import Mapping
from dataclasses import replace
from random import Random

import numpy as np

from fstextract.forms.blocks import Block, Role
from fstextract.segment.ruling import Ruling, Segments
from fstextract.training.links.examples import LinkedSheet

_MISREAD = 0, 0.1, 0.3  # of the words
_FALSE_BLANKS = 0, 0.03, 0.12  # to a block


def missed_in_part(sheet: LinkedSheet, rng: Random) -> LinkedSheet:
    """As a worse scan would give it: with rules lost, words misread, typing like print, and false blanks."""
    kept, typed, colon = rng.choice((1, 1, 0.7, 0)), rng.choice((1, 0.3, 0.05, 0)), rng.choice((":", ":", ""))
    typewritten, misread = rng.choice((0, 0, 0.15, 0.5)), rng.choice(_MISREAD)

    def seen(block: Block) -> Block:
        words = (word[::-1] if word.isalpha() and rng.random() < misread else word for word in block.text.split())
        text, is_alike = block.text[:1] + " ".join(words)[1:], typewritten and block.role is Role.PHRASE
        share = typewritten * rng.random() ** 2 if is_alike else typed * block.typed_share
        return replace(block, typed_share=share, text=text.replace(":", colon))

    changed = {each: seen(each) for each in sheet.blocks}
    sheet, share, size = _with_blocks(sheet, changed), rng.choice(_FALSE_BLANKS), sheet.size
    unfilled = {label for each in sheet.answers if not each.rows or each.rows[0][0].is_blank for label in each.labels}
    near = (each.box for each in sheet.blocks if each not in unfilled and rng.random() < share)
    corners = (rng.choice(((right, top), (left, bottom + rng.random() * size))) for left, top, right, bottom in near)
    boxes = (np.array([x, y, x + size * rng.uniform(2.6, 12), y + 1.7 * size], int).tolist() for x, y in corners)
    blanks, ruling = [Block.at(Role.BLANK, tuple(box), size) for box in boxes], sheet.ruling
    rules, walls = (Segments(s.rows[[rng.random() < kept for _ in s.rows]]) for s in (ruling.rules, ruling.walls))
    lost = {each for each in sheet.blocks if each.is_blank and rng.random() > kept}
    answers = [replace(each, rows=[row for row in each.rows if row[0] not in lost]) for each in sheet.answers]
    blocks = [each for each in (*sheet.blocks, *blanks) if each not in lost]
    return replace(sheet, blocks=blocks, ruling=Ruling(rules, walls), answers=answers)


def word_processed(sheet: LinkedSheet, rng: Random) -> LinkedSheet:
    """With its handwriting set in the form's own type, and on its labels' rows."""
    labels = {part: each.labels[0] for each in sheet.answers if each.labels and each.rows for part in each.rows[0]}
    scale, typed, is_upper = rng.choice((1, rng.uniform(0.85, 1.2))), rng.choice((0.01, 0.1, 0.5)), rng.random() < 0.3
    changed = {}
    for block in (each for each in sheet.blocks if each.role is Role.WRITING and not each.comb):
        label, (left, _, right, _) = labels.get(block), block.box
        size = scale * rng.gauss(1, 0.06) * (label.size if label else sheet.size)
        is_level = label is not None and abs(label.middle - block.middle) < block.size and left > label.centre
        middle = label.middles[1] + rng.gauss(0, 0.04 * size) if label and is_level else block.middle
        corners = left, middle - 0.6 * size, left + (right - left) * min(size / block.size, 1), middle + 0.6 * size
        text, box = block.text.upper() if is_upper else block.text, tuple(np.array(corners, int).tolist())
        changed[block] = Block.at(
            Role.PHRASE, box, size, text=text, print_share=rng.uniform(0.93, 1), typed_share=typed * rng.random()
        )
    return _with_blocks(sheet, changed)


def _with_blocks(sheet: LinkedSheet, changed: Mapping[Block, Block]) -> LinkedSheet:
    own = ({each: each for each in sheet.blocks} | dict(changed)).__getitem__
    answers = [
        replace(each, labels=[*map(own, each.labels)], rows=[[*map(own, row)] for row in each.rows])
        for each in sheet.answers
    ]
    return replace(sheet, blocks=[*map(own, sheet.blocks)], answers=answers, unsure=frozenset(map(own, sheet.unsure)))
