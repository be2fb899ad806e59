from random import Random

import pytest
from pages import Page

from fstextract import Extractor
from fstextract.core.alphabet import fold, joined_up, spelt_out, without_ligatures
from fstextract.evaluate.labels import canonical
from fstextract.pipeline import Options, resolve
from fstextract.search.known import KnownValues
from fstextract.training.corpus import WRITABLE

EITHER_CASE = r"B\d{2}|b\d{2}"


def printed(text):
    page = Page(60 + 26 * len(text), 80)
    page.print(text, 20, 15)
    return page.image


@pytest.mark.parametrize("text", ["B52", "b52"])
def test_the_ink_decides_where_a_grammar_allows_both_cases(text):
    (field,) = Extractor(pattern=EITHER_CASE, crop=True)(printed(text))[0].fields
    assert (field.value, field.alternatives[0].value) == (text, text.swapcase())
    assert field.confidence > 10 * field.alternatives[0].confidence


@pytest.mark.parametrize(("pattern", "value"), [(r"B\d{2}", "B52"), (r"b\d{2}", "b52"), (r"[A-Za-z]\d{2}", "B52")])
@pytest.mark.parametrize("text", ["B52", "b52"])
def test_the_other_case_still_matches_where_it_allows_one(pattern, value, text):
    assert Extractor(pattern=pattern, crop=True)(printed(text))[0].fields[0].value == value


@pytest.mark.parametrize("text", ["B52", "b52"])
def test_a_label_and_a_listed_value_keep_their_case(tmp_path, text):
    (field,) = resolve(Options(pattern=EITHER_CASE)).fields
    assert canonical(field, text) == text
    (tmp_path / "known.csv").write_text(f"{text}\n")
    known = KnownValues(field, str(tmp_path / "known.csv"))
    assert (known.row(text), known.row(text.swapcase())) == ((), None)


def test_any_text_is_spelt_out_with_a_class_for_each_folded_letter_and_joined_up_again():
    rng, letters = Random(0), [each for each in WRITABLE if each.isalpha()] + [*"ßæœþÆŒÞsehSEH"] * 9
    for _ in range(500):
        text = "".join(rng.choices(letters, k=6))
        assert joined_up(spelt_out(text)) == text
        assert [fold(each) for each in without_ligatures(spelt_out(text))] == [*fold(text)]
