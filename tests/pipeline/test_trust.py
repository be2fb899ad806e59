import csv
import io
import pickle

import numpy as np
import pytest
from pages import Page, page_with
from PIL import ImageDraw, ImageFilter

from fstextract import Extractor, UsageError
from fstextract.cli.app import main
from fstextract.output.formats import json_line
from fstextract.output.records import parse_result


def read(image, **options):
    return Extractor("phone", region="FR", **options)(image)[0].fields


@pytest.fixture
def customers(tmp_path):
    (tmp_path / "customers.csv").write_text("phone;department\n654200433;=Claims\n0654200488;Sales\n")
    return {"phone": tmp_path / "customers.csv"}


def test_a_listed_value_carries_its_row_into_every_output(customers, tmp_path, capsys):
    page_with("06 54 20 04 33").image.save(tmp_path / "a.png")
    extractor = pickle.loads(pickle.dumps(Extractor("phone", region="FR", known=customers)))
    (page,) = extractor(tmp_path / "a.png")
    assert (page.fields[0].status, page.fields[0].known) == ("accepted", (("department", "=Claims"),))
    assert parse_result(json_line(page), "") == page
    for per in ("field", "file"):
        with pytest.raises(SystemExit):
            main([str(tmp_path / "a.png"), f"--known=phone={customers['phone']}", "--format=csv", "--per", per])
        (row,) = csv.DictReader(io.StringIO(capsys.readouterr().out))
        assert row["known_department"] == "'=Claims"


def test_a_clear_value_beside_a_listed_one_is_read_as_written(customers):
    (field,) = read(page_with("06 54 20 04 31").image, known=customers)
    assert (field.value, field.status, field.reason) == ("0654200431", "review", "it is not in customers.csv")
    assert field.known is None


def test_a_list_settles_a_doubtful_digit(tmp_path):
    three, eight = (page_with(f"06 54 20 04 3{digit}").grey for digit in "38")
    blends = ((share * three + (1 - share) * eight).astype(np.uint8) for share in np.arange(0.2, 1, 0.05))
    grey, (field,) = min(((grey, read(grey)) for grey in blends), key=lambda pair: pair[1][0].confidence)
    runner_up = field.alternatives[0].value
    (tmp_path / "list.txt").write_text(runner_up)
    assert [each.value for each in read(grey, known={"phone": tmp_path / "list.txt"})] == [runner_up]


def test_the_error_budget_moves_the_status_and_nothing_else():
    (strict,), (loose,) = (read(page_with("06 54 20 04 33").image, max_error=share) for share in (0, 0.3))
    assert (strict.status, strict.reason, loose.status) == ("review", "low confidence", "accepted")
    assert strict.confidence == loose.confidence


def test_min_confidence_and_nbest_choose_how_much_is_shown():
    page = page_with("06 54 20 04 33", "0654 2004 3").image
    assert len(read(page, min_confidence=1)) < len(read(page)) <= len(read(page, min_confidence=0))
    blurred = page_with("06 58 39 98 35").image.filter(ImageFilter.GaussianBlur(4.5))
    counts = [len(read(blurred, nbest=count, crop=True)[0].alternatives) for count in (1, 3, 12)]
    assert counts[:2] == [0, 2]
    assert 4 < counts[2] < 12


@pytest.mark.parametrize(("rule", "accepted"), [("through", False), ("sloping", False), ("under", True)])
def test_a_value_that_is_crossed_out_is_never_accepted(rule, accepted):
    page = Page(1100, 300)
    left, top, right, bottom = page.write("06 54 20 04 33", 300, 120)
    ys = {"through": ((top + bottom) / 2,) * 2, "sloping": (bottom - 6, top + 6), "under": (bottom + 3,) * 2}[rule]
    page.rule(left - 8, ys[0], right + 8, ys[1])
    assert any(field.status == "accepted" for field in read(page.image, max_error=1)) == accepted


def test_a_digit_that_is_written_over_is_never_accepted():
    page = Page(1100, 300)
    page.write("06 54 20 04 3", 300, 120)
    right = page.write("06 54 20 04 3", 300, 120)[2]
    for digit, shift in zip("833333", (0, -2, 2, 0, 1, -1), strict=True):
        page.write(digit, right + 5 + shift, 120 + shift)
    assert [field.reason for field in read(page.image, max_error=1)] == ["it looks overwritten"]


def test_a_rule_of_the_paper_crosses_nothing_out():
    page = Page(1100, 300)
    page.write("06 54 20 04 33", 300, 120)
    ImageDraw.Draw(page.image).line((0, 140, 1100, 140), 120, 2)
    assert [field.status for field in read(page.image, max_error=1)] == ["accepted"]


@pytest.mark.parametrize("options", [{"max_error": 2}, {"nbest": 0}, {"min_confidence": -1}, {"known": {"zip": "a"}}])
def test_an_option_out_of_range_is_named(options):
    with pytest.raises(UsageError, match="--" + next(iter(options)).replace("_", "-")):
        Extractor("phone", **options)
