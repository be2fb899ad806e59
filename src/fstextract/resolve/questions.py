"""One answer to each question, from all the places that may hold it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fstextract.core.images import enclose
from fstextract.core.reasons import Why
from fstextract.decode import Hypothesis, Verified
from fstextract.decode.proposal import Along
from fstextract.decode.stage import Decoded, first_of
from fstextract.propose.proposals import Place, Question
from fstextract.resolve.printed_parts import with_printed_parts
from fstextract.resolve.usual_values import with_usual


def answer_to(question: Question, decoded: Decoded) -> Hypothesis:
    (otherwise,), slot = decoded[question.otherwise], question.slot
    rivals = [each for place in question.places for each in _in_place(place, decoded, otherwise, question)]
    unwanted = [each for place in question.places for row in place.rows for each in decoded[row] if each.dropped]
    if unwanted and not question.is_kept_if_unwanted and rivals[0].is_blank:
        return unwanted[0].amended(name=question.name)
    if question.if_differing is None:
        rivals = sorted((each for each in rivals if each is not otherwise), key=lambda each: -each.result.confidence)
    values = {each.result.value for each in rivals if question.if_differing or each.result.value}
    found = first_of(rivals or [otherwise])
    found = found.doubted((question.if_differing or Why.SEVERAL_FIT()) if len(values) > 1 else None)
    found = found.doubted(question.caveat if found.is_blank or not found.result.reason else None).doubted(
        question.doubt
    )
    if slot and slot.usual:
        found = with_usual(question.otherwise.query, found, slot.usual)
    return found.amended(name=question.name)


def _in_place(place: Place, decoded: Decoded, otherwise: Hypothesis, question: Question) -> Iterator[Hypothesis]:
    found = [each for row in place.rows for each in decoded[row] if not each.dropped]
    if any(isinstance(row, Along) for row in place.rows):
        yield from found
        return
    written = [each for each in found if not each.is_blank]
    answer = _joined(written) if len(written) > 1 else next(iter(written or found), otherwise)
    answer = answer.amended(box=otherwise.result.box) if answer.is_blank and question.name is None else answer
    if place.parts and isinstance(answer, Verified):
        field = next(each for each in answer.evidence.fields if each.name == answer.result.field)
        answer = with_printed_parts(answer, field, place.parts)
    yield answer.amended(label=place.label) if place.label else answer


def _joined(rows: Sequence[Hypothesis]) -> Hypothesis:
    """Several lines of text as one. A person checks where it ends."""
    text, chance = " ".join(each.result.text for each in rows), math.prod(each.result.confidence for each in rows)
    whole = replace(rows[0], ink=chance, region=None).amended(box=enclose(each.result.box for each in rows))
    return whole.amended(value=text, text=text, confidence=chance, alternatives=(), known=None).doubted(Why.FREE_TEXT())
