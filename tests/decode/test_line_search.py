import pytest
from pages import Page, page_with, values

from fstextract import Extractor
from fstextract.files import Scan
from fstextract.pipeline import Options, resolve
from fstextract.recognise.views import RecogniserSet


@pytest.mark.parametrize("text", ["44 33 22 11 00", "443 322 11 00"])
def test_gaps_in_a_crop_cost_nothing(text):
    page = Page(500, 70)
    page.write(text, 15, 18)
    (judgement,) = resolve(Options(pattern=r"\d{10}", crop=True)).pipeline(Scan(page.grey)).verified
    assert (judgement.result.value, judgement.dropped) == ("4433221100", None)
    assert judgement.ranked[0].candidate.value.cost == 0


@pytest.mark.parametrize(
    ("field", "text", "expected"),
    [
        ("date", "04/03/2024 - 29/05/2024", ["2024-03-04", "2024-05-29"]),
        ("date", "04.03.2024-29.05.2024", ["2024-03-04", "2024-05-29"]),
        ("date", "904638/27-02-2024", ["2024-02-27"]),
        ("phone", "06.54.20.04.33/06.39.98.27.54", ["0654200433", "0639982754"]),
        ("zip", "54320-75001-2", []),
    ],
)
def test_a_field_that_is_set_off_from_the_number_beside_it(field, text, expected):
    fields = Extractor(field, region="FR")(page_with(text).image)[0].fields
    assert [each.value for each in fields if expected or each.status == "accepted"] == expected


def test_doubtful_figures_are_reread_as_part_of_the_close_up(monkeypatch):
    def close_ups():
        (found,) = resolve(Options(pattern=r"\d{5}", crop=True)).pipeline(Scan(page.grey)).verified
        assert set(found.evidence.views) == set(found.ranked[0].costs) == {"line", "close_up", "glyphs"}
        return {each.candidate.value.value: each.costs["close_up"] for each in found.ranked}

    page = Page(300, 70)
    page.write("54320", 15, 18)
    monkeypatch.setattr("fstextract.decode.line_search.CLEAR_COST", -1.0)
    checked = close_ups()
    monkeypatch.setattr(RecogniserSet, "checkers", [])
    alone = close_ups()
    assert checked.keys() == alone.keys() and checked != alone


def test_min_confidence_reports_what_is_that_sure_and_nothing_else():
    page = page_with("54320", "Tel: 06 54 20 04", "4242 4242 4242 4248").image
    fields = ["zip", "phone", "card"]
    assert ("card", None) in values(Extractor(fields, region="FR")(page))
    assert values(Extractor(fields, region="FR", min_confidence=0.5)(page)) == [("zip", "54320")]


def test_with_min_confidence_0_no_reading_is_given_up_as_hopeless(monkeypatch):
    monkeypatch.setattr("fstextract.decode.line_search.HOPELESS_FRAMES", -1.0)
    page = page_with("54320").image
    assert values(Extractor("zip", region="FR")(page)) == []
    assert values(Extractor("zip", region="FR", min_confidence=0)(page)) == [("zip", "54320")]
