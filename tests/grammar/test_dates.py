from datetime import date

import pytest
from grammar.helpers import values_of

from fstextract.grammar import load_fields
from fstextract.grammar.values.dates import Years, read_date

TODAY = date(2025, 6, 15)


@pytest.mark.parametrize(
    ("years", "short_year", "month", "expected"),
    [
        (Years(today=TODAY), "25", "6", [("2025", False)]),
        (Years(today=TODAY), "25", "7", [("2025", True)]),
        (Years(today=TODAY), "35", "1", [("2035", True)]),
        (Years(today=TODAY), "36", "1", [("1936", False)]),
        (Years(today=TODAY), "2030", "1", [("2030", False)]),
        (Years(past=True, today=TODAY), "25", "6", [("2025", False)]),
        (Years(past=True, today=TODAY), "25", "7", [("1925", False)]),
        (Years(range(2000, 2100), today=TODAY), "89", "1", [("2089", False)]),
        (Years(range(1850, 2000), today=TODAY), "89", "1", [("1989", False), ("1889", False)]),
    ],
)
def test_century_and_doubt(years, short_year, month, expected):
    dates = read_date({"day": "15", "month": month, "year": short_year}, years)
    assert [(found.groups["year"], bool(found.doubt)) for found in dates] == expected


@pytest.mark.parametrize(
    ("years", "text", "values"),
    [
        ("1850-1949", "3/4/89", ["1889-04-03"]),
        ("1850-1949", "3/4/1989", ["1989-04-03"]),
        ("1902-1913", "3/4/89", []),
        ("1900-1999", "29/2/00", []),
        ("2000-2099", "29/2/00", ["2000-02-29"]),
    ],
)
def test_years_option(years, text, values):
    [field] = load_fields(["date"], region="FR", years=years)
    assert values_of(field, text) == values


def test_option_overrides_the_grammars_years(field_from):
    grammar = "import = 'parts/date'\npattern = '{day_first}'\ncheck = 'date'\nyears = '1700-1799'"
    assert values_of(field_from(grammar), "3/4/89") == ["1789-04-03"]
    assert values_of(field_from(grammar, years="1800-1899"), "3/4/89") == ["1889-04-03"]


def test_regions_that_disagree_give_both_values_at_one_cost():
    [field] = load_fields(["date"])
    assert {(value.value, value.cost) for value in field.values("03/04/1921")} == {("1921-04-03", 0), ("1921-03-04", 0)}
    assert values_of(field, "13/04/1921") == values_of(field, "04/13/1921") == ["1921-04-13"]
    assert not field.has_check_digit


def test_today_moves_on_in_a_long_lived_field(monkeypatch):
    [field] = load_fields(["date"], region="FR", years="past")
    for day, value in ((1, "1926-06-02"), (2, "2026-06-02")):
        clock = type("date", (date,), {"today": staticmethod(lambda day=day: date(2026, 6, day))})
        for module in ("values.dates", "compile.grammar_field"):
            monkeypatch.setattr(f"fstextract.grammar.{module}.date", clock)
        assert values_of(field, "2/6/26") == [value]
