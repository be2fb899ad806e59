"""Assembled forms, filled in by reserved hands."""

from collections.abc import Iterator
from functools import cache

from fstextract.grammar import Field, load_fields
from fstextract.training.reserve.assembler import reserved_hand, varied_glyphs
from fstextract.training.reserve.documents import Document, Kind, Truth, fields_in, meanings
from fstextract.training.synthesis.forms.maker import Form, FormMaker
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.verify.context import Context

_SOUGHT = ("phone", "zip", "date")
_MOST_COST = 4.0  # in its grammar, of what was written as a field: a date in a comb has no separators
_MARGIN = 6  # pixels round an amount that is cut out


def assembled_forms(bank: GlyphBank, count: int, seed: int = 0) -> Iterator[Form]:
    """`bank` has the reserved glyphs."""
    glyphs = varied_glyphs(bank)
    return map(FormMaker(lambda rng: reserved_hand(glyphs, rng)).form, range(seed, seed + count))


def form_documents(bank: GlyphBank, count: int, seed: int = 0) -> Iterator[Document]:
    """Each form asked for its phones, postcodes and dates, and then each of its amounts, cut out."""
    for form in assembled_forms(bank, count, seed):
        fields = _fields(_SOUGHT, form.region)
        written = [(each.question, each.box) for each in form.answers if each.box and each.question.kind != "tick"]
        # The verifier knows only the ink, so a member's number of five digits is a postcode to it.
        truths = [Truth(box, meanings(question.text, fields, _MOST_COST)) for question, box in written]
        truths += [Truth(form.letterhead[1], fields_in(form.letterhead[0], fields))] if form.letterhead else []
        yield Document(Kind.ASSEMBLED, form.grey, fields, truths)
        for question, (left, top, right, bottom) in (each for each in written if each[0].kind == "amount"):
            grey = form.grey[max(top - _MARGIN, 0) : bottom + _MARGIN, max(left - _MARGIN, 0) : right + _MARGIN]
            money = _fields(("amount",), form.region)
            truth = Truth((0, 0, grey.shape[1], len(grey)), meanings(question.text, money, _MOST_COST))
            yield Document(Kind.ASSEMBLED, grey, money, [truth], is_crop=True, context=Context(anchored=True))


@cache
def _fields(names: tuple[str, ...], region: str) -> list[Field]:
    return load_fields(names, region=region)
