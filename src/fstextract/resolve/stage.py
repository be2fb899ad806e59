"""Choose among a page's hypotheses, as its proposals belong together."""

from collections.abc import Sequence
from dataclasses import replace

from fstextract.core.reasons import Why, why_of
from fstextract.decode import Hypothesis
from fstextract.decode.stage import Decoded
from fstextract.propose.proposals import Proposals
from fstextract.recognise.page_reading import PageReading
from fstextract.resolve.questions import answer_to
from fstextract.resolve.rules import Party, apply_rules
from fstextract.resolve.shared_ink import settle
from fstextract.resolve.sought import found_anywhere
from fstextract.resolve.tables import cells_of


def resolve(page: PageReading, proposals: Proposals, decoded: Decoded) -> list[Hypothesis]:
    """In the order of the results, with those that were dropped."""
    answers = _answers(page, proposals, decoded)
    cells = [cell for table in proposals.tables for cell in cells_of(page, table, proposals.rules, decoded)]
    kept = sorted([*answers, *cells], key=lambda each: why_of(each.result.reason) is Why.COLUMN_NOT_FOUND)
    if proposals.template:  # even a page with nothing on it says which form it is
        is_empty = all(each.is_blank and each.is_optional for each in kept)
        kept = [replace(each, is_optional=False) if is_empty else each for each in kept]
        kept = [each.amended(template=proposals.template) for each in kept]
    leftovers = (each for proposal in proposals.leftovers for each in decoded[proposal])
    return settle([*found_anywhere(page, proposals, decoded), *kept, *leftovers])


def _answers(page: PageReading, proposals: Proposals, decoded: Decoded) -> list[Hypothesis]:
    answers = {each: answer_to(each, decoded) for each in proposals.questions}
    slots = {question: slot for question in answers if (slot := question.slot)}
    if slots:
        parties = {
            slot.name: Party(slot.field, answers[each], slot.required, slot.is_hidden) for each, slot in slots.items()
        }
        ruled: Sequence[Hypothesis] = apply_rules(proposals.rules, page, next(iter(slots)).otherwise.query, parties)
        answers |= zip(slots, ruled, strict=True)
    return [replace(found, is_optional=bool(each.slot and not each.slot.required)) for each, found in answers.items()]
