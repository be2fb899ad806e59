import pytest
from pages import Page, near, values

from fstextract import Extractor
from fstextract.explain import examine
from fstextract.explain.report import render
from fstextract.output.formats import json_line
from fstextract.output.records import parse_result
from fstextract.pipeline import Options, resolve


def broken(first, second, indent=0, pitch=60):
    page = Page(900, 400)
    words = page.print("Please call me on", 60, 98, 34)
    return page, page.write(first, words[2] + 25, 100), page.write(second, 60 + indent, 100 + pitch)


@pytest.mark.parametrize(("first", "second"), [("06 39 98", "27 54"), ("06 39", "98 27 54"), ("06.39.98.", "27.54")])
def test_a_phone_over_a_line_break_goes_to_review_with_a_box_on_each_line(first, second):
    page, *boxes = broken(first, second)
    page.write("54320", 60, 290)
    (result,) = Extractor(["phone", "zip"], region="FR", max_error=1)(page.image)
    phone, _ = result.fields
    assert (phone.value, phone.reason) == ("0639982754", "it runs over a line break")
    assert all(near(*pair, tolerance=10) for pair in zip(phone.boxes, boxes, strict=True))
    assert parse_result(json_line(result), "a").fields[0].boxes == phone.boxes


def test_a_check_digit_lets_it_be_accepted():
    (field,) = Extractor("card", max_error=1)(broken("4242 4242", "4242 4242")[0].image)[0].fields
    assert (field.value, field.status) == ("4242424242424242", "accepted")


@pytest.mark.parametrize("layout", [{"pitch": 230}, {"indent": 650}])
def test_numbers_that_do_not_follow_on_are_not_joined(layout):
    assert values(Extractor("phone", region="FR")(broken("06 39 98", "27 54", **layout)[0].image)) == []


def test_amounts_one_over_the_other_stay_two():
    found = values(Extractor("amount", region="FR", writing="hand")(broken("12500", "250,00")[0].image))
    assert found == [("amount", "12500.00"), ("amount", "250.00")]


def test_explain_draws_it(tmp_path):
    broken("06 39 98", "27 54")[0].image.save(tmp_path / "a.png")
    assert "it runs over a line break" in render(examine(resolve(Options("phone", region="FR")), tmp_path / "a.png"))
