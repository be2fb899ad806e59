from random import Random

import pytest
from pages import Page, page_with, values

from fstextract import Extractor
from fstextract.core.alphabet import fold
from fstextract.grammar import load_fields
from fstextract.training.synthesis.amounts import REGIONS, regional_amount
from fstextract.training.synthesis.strings import RAISED


@pytest.mark.parametrize("region", REGIONS)
def test_every_spelling_has_one_value(region):
    rng, (field,) = Random(0), load_fields(["amount"], region=region)
    for _ in range(300):
        text, value, _ = regional_amount(region, rng)
        assert [each.value for each in field.values(fold(text.replace(RAISED, ".")))] == [value], text


@pytest.mark.parametrize(
    ("region", "text", "value"),
    [
        ("FR", "1 234,50 €", "1234.50"),
        ("FR", "12€50", "12.50"),
        ("FR", "-  12,50 €", "-12.50"),
        ("FR", ",48", "0.48"),
        ("US", "($342.50)", "-342.50"),
        ("US", "$342.50-", "342.50"),
        ("IN", "2,55,000/-", "255000.00"),
    ],
)
def test_an_amount_keeps_its_sign_in_a_crop_and_on_a_page(region, text, value):
    crop = Page(420, 70)
    crop.write(text, 15, 15)
    assert values(Extractor("amount", region=region, crop=True)(crop.image)) == [("amount", value)]
    assert values(Extractor("amount", region=region)(page_with("Total due", text).image)) == [("amount", value)]


@pytest.mark.parametrize(("small", "value"), [("50", "342.50"), ("000", "342000.00")])
def test_two_raised_digits_are_cents(small, value):
    crop = Page(300, 80)
    crop.write(small, crop.write("342", 15, 25, size=40)[2] + 5, 20, size=23)
    assert values(Extractor("amount", region="FR", crop=True, method="cascade")(crop.image)) == [("amount", value)]


def test_the_first_group_of_a_larger_sum_is_not_accepted():
    (page,) = Extractor("amount", region="US", max_error=0.2)(page_with("Total due", "$231 50700").image)
    first = next(field for field in page.fields if field.value == "231.00")
    assert (first.status, first.reason) == ("review", "there is more writing in its place")


@pytest.mark.parametrize("label", ["Total due", "Total due:", "Total", "Amount due"])
def test_reading_a_labels_answer_again_does_not_drop_its_minus(label):
    # With no error allowed, the line's own reading is never accepted, so the answer is read alone too.
    extractor = Extractor("amount", region="FR", max_error=0)
    assert values(extractor(page_with(label, "-  12,50 €").image)) == [("amount", "-12.50")]
