import pytest
from pages import Page, page_with
from PIL import ImageDraw

from fstextract import Extractor
from fstextract.core.reasons import Why, why_of


@pytest.mark.parametrize("text", ["57,264", "5.7264", "572,64"])
def test_a_mark_among_digits_that_have_no_place_for_it_is_never_accepted(text):
    (field,) = Extractor(pattern=r"\d{5}", crop=True, max_error=1)(page_with(text).image)[0].fields
    assert field.status == "review"


def test_punctuation_beside_a_field_and_marks_that_its_grammar_allows_are_no_doubt():
    page = page_with("-54320.", "06.54.20.04.33").image
    fields = Extractor(["zip", "phone"], region="FR", max_error=1)(page)[0].fields
    assert [(field.value, field.status) for field in fields] == [("54320", "accepted"), ("0654200433", "accepted")]


def test_the_circles_of_a_rating_scale_are_not_accepted():
    page = Page()
    for number in range(5):
        ImageDraw.Draw(page.image).ellipse((300 + 44 * number, 300, 330 + 44 * number, 336), outline=20, width=3)
    (field,) = Extractor(pattern=r"\d{5}", max_error=1, min_confidence=0)(page.image)[0].fields
    assert (field.value, why_of(field.reason)) == ("00000", Why.ROW_OF_MARKS)
