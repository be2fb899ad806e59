"""A zone's writing is read whole, and never passes for a blank."""

import pytest
from forms_drawn import Form

from fstextract import Extractor
from fstextract.forms.hints import DAY_FIRST, MONTH_FIRST, date_order


@pytest.fixture
def read(tmp_path):
    def read(form, grammar, region="US", whole=False, left=0.2):
        keys = f'grammar = "{grammar}"\nzone = [{left}, 0.05, 0.98, 0.95]\nrequired = true\nwhole = {whole}\n'
        (template := tmp_path / "form.toml").write_text("[fields.one]\n" + keys.lower())
        (field,) = Extractor(template=template, region=region)(form.grey)[0].fields
        return field

    return read


@pytest.mark.parametrize(("text", "value"), [("120 € 50", "120.50"), ("- €12,50", "-12.50")])
def test_what_stands_before_a_currency_sign_is_part_of_the_amount(read, text, value):
    (form := Form(700, 260)).write(text, 180, 60)
    assert read(form, "amount", "FR", whole=True).value == value


def test_a_second_row_of_figures_is_not_dropped_unseen(read):
    form = Form(700, 260)
    form.write("4520", 180, 60)
    form.write("385", 180, 140)
    assert read(form, "amount", whole=True).reason_code == "part_of_answer"


def test_a_comb_is_read_whole(read):
    assert read(Form(900, 260).comb("45208", 220, 40), "amount", whole=True).value == "45208.00"


@pytest.mark.parametrize(
    ("grammar", "text", "value"),
    [("email", "john.smith@example.com", "john.smith@example.com"), ("phone", "555-0143", None)],
)
def test_a_typed_answer_is_no_blank(read, grammar, text, value):
    (form := Form(900, 200)).print(text, 280, 70, 30)
    field = read(form, grammar)
    assert field.value == value and field.status != "missing"


@pytest.mark.parametrize("hint", ["dd/mm/yyyy", "day/month/year", "D/M/Y"])
def test_a_dates_hint_outranks_the_region_however_the_date_is_sought(read, hint):
    form = Form(1000, 200)
    right = form.print(f"Date of birth ({hint}):", 30, 50, 28)[2]
    form.write("03/04/1985", right + 30, 46)
    (anywhere,), (asked,) = (
        Extractor(**each, region="US")(form.grey)[0].fields
        for each in ({"fields": "date"}, {"ask": {"Date of birth": "date"}})
    )
    assert anywhere.value == asked.value == read(form, "date", left=right / 1000).value == "1985-04-03"
    assert anywhere.status == "review"


@pytest.mark.parametrize(
    ("label", "order"),
    [("Birthday (month/day/year)", MONTH_FIRST), ("Birthday (day/month/year)", DAY_FIRST), ("Year/Month/Day", None)],
)
def test_a_labels_own_day_is_no_part_of_its_hint(label, order):
    assert date_order(label) == order
