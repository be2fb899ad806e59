"""Assembled forms, filled in by reserved hands."""

from collections.abc import Iterator, Sequence
from functools import cache

from fstextract.forms.asking import asked_template
from fstextract.grammar import Field, load_fields
from fstextract.training.reserve.assembler import reserved_hand, varied_glyphs
from fstextract.training.reserve.documents import Document, Kind, Truth, comparable, fields_in, meanings
from fstextract.training.synthesis.forms.maker import Form, FormMaker
from fstextract.training.synthesis.forms.questions import Question
from fstextract.training.synthesis.glyph_bank import GlyphBank

_SOUGHT = ("phone", "zip", "date")
_MOST_COST = 4.0  # in its grammar, of what was written as a field: a date in a comb has no separators
_ANY_COST = 9.0
_FORMS_A_SEARCH = 4


def assembled_forms(bank: GlyphBank, count: int, seed: int = 0) -> Iterator[Form]:
    """`bank` has the reserved glyphs."""
    glyphs = varied_glyphs(bank)
    return map(FormMaker(lambda rng: reserved_hand(glyphs, rng)).form, range(seed, seed + count))


def form_documents(bank: GlyphBank, count: int, seed: int = 0) -> Iterator[Document]:
    """Each form asked by its labels; some also for their phones, postcodes and dates, wherever they are."""
    for number, form in enumerate(assembled_forms(bank, count, seed)):
        template = asked_template(questions_of(form), (), form.region, None)
        answers = {each.question.label: answers_to(each.question, form.region) for each in form.answers}
        yield Document(Kind.FORM, form.grey, [], _truths(form, template.fields), template=template, answers=answers)
        if number % _FORMS_A_SEARCH == 0:
            yield Document(Kind.ASSEMBLED, form.grey, fields := _fields(_SOUGHT, form.region), _truths(form, fields))


def questions_of(form: Form) -> dict[str, str]:
    return {each.question.label: each.question.kind for each in form.answers}


def answers_to(question: Question, region: str) -> frozenset[str]:
    """The values that are right, as they are compared. None if it is blank."""
    kind, text = question.kind, question.text or "no" * (question.kind == "signature")
    if kind in ("name", "text", "email", "tick", "signature"):
        return frozenset([comparable(kind, text)] if text else ())
    values = meanings(text, _fields((kind,), region), _ANY_COST)
    return frozenset([value for _, value in values] or [text] * bool(text))  # a writer's slip is no blank


def _truths(form: Form, fields: Sequence[Field]) -> list[Truth]:
    """The verifier knows only the ink, so a member's number of five digits is a postcode to it."""
    fields = [each for each in fields if not each.reader]
    written = [(each.question, each.box) for each in form.answers if each.box and each.question.kind != "tick"]
    truths = [Truth(box, meanings(question.text, fields, _MOST_COST)) for question, box in written]
    return truths + ([Truth(form.letterhead[1], fields_in(form.letterhead[0], fields))] if form.letterhead else [])


@cache
def _fields(names: tuple[str, ...], region: str) -> list[Field]:
    return load_fields(names, region=region)
