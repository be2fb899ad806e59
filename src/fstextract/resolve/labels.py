"""What its label, and the words round it, say of a field that was found anywhere on a page."""

import re

from fstextract.core.reasons import Why
from fstextract.core.results import Alternative
from fstextract.decode import Hypothesis
from fstextract.forms.hints import DAY_FIRST, date_order
from fstextract.forms.label_search import key_of
from fstextract.forms.setting import Setting
from fstextract.forms.topics import topic_of_field, topics_of
from fstextract.grammar import Field

MONTHS = 12
_FIRST_NUMBER = re.compile(r"(\d\d?)(?=\W+\d\d?\W|\d{4}$|\d{6}$)")  # of a date in figures
_PUNCTUATED = re.compile(r"\d[.,/:]\d")
_SPELT_DATE = re.compile(r"\d ?([/.-]) ?\d+ ?\1 ?\d|[A-Za-z]{3}")  # nothing else is written so


def weighed(hypothesis: Hypothesis, field: Field | None, setting: Setting) -> Hypothesis:
    """With its label, and doubted or withdrawn if that speaks against it."""
    result, label, own = hypothesis.result, setting.label, field and topic_of_field(field.names)
    hypothesis, topics = hypothesis.amended(label=label) if label else hypothesis, topics_of(label or "")
    if own == "date" and result.value and (order := date_order(label or "")):
        hypothesis = _in_order(hypothesis, result.value, order)
    if own == "zip" and setting.is_part:
        return hypothesis.withdrawn(Why.NO_ADDRESS())
    if field is None or own is None or any(own == each.name or own in each.holds for each in topics):
        return hypothesis
    if _names(field, label or "") or (own == "date" and _SPELT_DATE.search(result.text)):
        return hypothesis
    is_in_address = own == "zip" and setting.has_town and not _PUNCTUATED.search(result.text)
    if topics:
        is_possible = not setting.is_sure or any(own in each.may_hold for each in topics)
        is_possible |= is_in_address and not setting.is_in_print
        return (hypothesis.doubted if is_possible else hypothesis.withdrawn)(Why.OTHER_LABEL(label=label))
    # Any few digits fit a postcode, and forms and small print are full of them.
    if own == "zip" and (setting.is_on_form or setting.is_in_print) and not is_in_address:
        return (hypothesis.doubted if label and not setting.is_legible else hypothesis.withdrawn)(Why.NO_ADDRESS())
    return hypothesis


def _in_order(found: Hypothesis, value: str, order: str) -> Hypothesis:
    """The label says one order and the region another, so a person looks."""
    first, parts = _FIRST_NUMBER.match(found.result.text), value.split("-")
    if not first or len(parts) != 3 or parts[1] == parts[2] or int(first[1]) != int(parts[1 + (order != DAY_FIRST)]):
        return found
    if int(parts[2]) > MONTHS:
        return found.doubted(Why.AGAINST_HINT())
    other = Alternative(found.result.field, value, 1 - found.result.confidence)
    return found.amended(value="-".join([parts[0], *parts[:0:-1]]), alternatives=(other,)).doubted(
        Why.AMBIGUOUS(value=value)
    )


def _names(field: Field, label: str) -> bool:
    """Whether the label has one of the words that the field's own grammar expects."""
    words = " ".join(["", *map(key_of, label.split()), ""])
    return any(len(phrase) > 2 and " ".join(["", *map(key_of, phrase.split()), ""]) in words for phrase in field.near)
