"""Amounts in words against a speller that shares nothing with the grammars."""

from functools import cache

import pytest
from grammar.helpers import values_of
from hypothesis import example, given, settings
from hypothesis import strategies as st
from num2words import num2words

from fstextract.grammar import load_grammar

field_for = cache(lambda region: load_grammar("amount-words", region))
# Most digits of a real amount are zeros, and those are where padding goes wrong.
NUMBERS = st.text("0000112789", min_size=1, max_size=9).map(int).filter(bool) | st.integers(1, 10**9 - 1)


@pytest.mark.parametrize(
    ("region", "language", "wording"),
    [
        ("US", "en", "{} dollars and {} cents"),
        ("IN", "en_IN", "{} rupees {} paise only"),
        ("FR", "fr", "{} euros {} cts"),
    ],
)
@settings(max_examples=120, deadline=None, derandomize=True)
@example(93407, 7)
@given(NUMBERS, st.integers(1, 99))
def test_each_spelling_has_its_one_value(region, language, wording, units, cents):
    words, small = (num2words(number, lang=language) for number in (units, cents))
    for text in (words, words.replace(" and ", " ").replace(",", "").replace("-", " ")):
        assert values_of(field_for(region), text) == [f"{units}.00"]
    assert values_of(field_for(region), wording.format(words, small))[0] == f"{units}.{cents:02}"
