"""Fields that must be read whole, and ranges of days."""

import pytest
from pages import Page, page_with

from fstextract import Extractor

WORDS = Extractor("amount-words", region="IN", crop=True)


def crop_of(*lines, top=20):
    page = Page(700, top + 20 + 60 * len(lines))
    for number, text in enumerate(lines):
        page.print(text, 20, top + 60 * number)
    [field] = WORDS(page.image)[0].fields
    return field


def test_a_crop_of_two_lines_is_one_amount():
    field = crop_of("Seventy three lakhs twenty", "five thousand only")
    assert field.value == "7325000.00" and len(field.boxes) == 2


def test_a_line_that_the_crop_cuts_is_no_part_of_it():
    assert crop_of("nine hundred", "five thousand only", top=-32).value == "5000.00"


def test_no_line_is_left_out_in_silence():
    field = crop_of("Seventy three lakhs", "twenty five thousand", "nine hundred only")
    assert (field.value, field.status) == (None, "review")


@pytest.mark.parametrize(("phrase", "statuses"), [("true", ["review"]), ("false", ["accepted"])])
def test_a_phrase_that_is_spotted_in_a_line_goes_to_review(tmp_path, phrase, statuses):
    (tmp_path / "sum.toml").write_text(f"pattern = 'three lakhs'\nphrase = {phrase}")
    [page] = Extractor(grammars=tmp_path / "sum.toml", max_error=1)(page_with("Seventy three lakhs").image)
    assert [field.status for field in page.fields] == statuses


def test_a_range_of_days_is_two_dates_side_by_side():
    first, last = Extractor("date", region="GB")(page_with("24-27/09/2024").image)[0].fields
    assert (first.value, last.value) == ("2024-09-24", "2024-09-27")
    assert first.box[2] <= last.box[0] and first.text == "24"
