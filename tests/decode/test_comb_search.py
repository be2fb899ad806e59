import numpy as np
import pytest
from forms_drawn import Form, photographed
from pages import values

from fstextract import Extractor

CODE = "RSSMRA85T10A562S"


@pytest.fixture(scope="module")
def extractor():
    return Extractor(["zip", "phone", "date"], region="US")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("207|555|0143", [("phone", "2075550143")]),
        ("08|17|1989", [("date", "1989-08-17")]),
        ("WA 27890    ", [("zip", "27890")]),
        ("2789045     ", []),
        ("TK27890", []),
    ],
)
def test_a_field_is_whole_words_of_a_comb(extractor, cells, expected):
    assert values(extractor(Form(800, 160).comb(cells, 60, 50).grey)) == expected


@pytest.mark.parametrize("preprint", [(255, 190, 170), (220, 30, 30)], ids=["drop-out", "red"])
def test_blue_ink_in_coloured_boxes_on_a_photographed_envelope(preprint):
    boxes, filled = (Form(800, 300).comb(text, 400, 190, "separate").grey for text in (" " * 6, "560034"))
    page = np.full((*boxes.shape, 3), (245, 235, 210), np.uint8)
    page[filled < 150], page[boxes < 150] = (30, 50, 170), preprint
    photo = np.dstack([photographed(np.ascontiguousarray(page[..., channel])) for channel in range(3)])
    assert values(Extractor("zip", region="IN")(photo)) == [("zip", "560034")]


def test_a_comb_with_only_its_hints_is_blank():
    (page,) = Extractor("date", crop=True)(Form(430, 90).comb(" " * 8, 20, 15, hint="DDMMYYYY").grey)
    assert page.fields[0].status == "missing"


def test_a_date_that_fills_its_comb_is_no_amount():
    found = Extractor(["amount", "date"], region="IN")(Form(600, 160).comb("25032016", 60, 50).grey)
    assert values(found) == [("date", "2016-03-25")]


def test_a_miswritten_code_is_not_repaired():
    wrong = CODE.replace("M", "K")
    (page,) = Extractor("fiscal-code")(Form(900, 260).comb(CODE, 60, 40, "ticks").comb(wrong, 60, 150).grey)
    right, miswritten = page.fields
    assert right.value == CODE
    assert (miswritten.value, miswritten.text, miswritten.status) == (None, wrong, "review")
    assert "check digit" in miswritten.reason


def test_two_dates_in_one_comb_are_not_forced_into_one_field(extractor):
    results = extractor(Form(1000, 160).comb("01112011|01112011", 60, 50).grey)
    assert values(results) == [("date", "2011-01-11")] * 2
