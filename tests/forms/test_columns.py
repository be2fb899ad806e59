import pytest
from commands import runner
from pages import EXAMPLES
from tables_drawn import Sheet

from fstextract import Extractor, GrammarError

ROWS = [["Code", "Morning", "Evening", "Total"], ["54320", "20", "46", "66"], ["75011", "35", "", "35"]]


def read(tmp_path, template, rows):
    (path := tmp_path / "t.toml").write_text(template)
    sheet = Sheet(800, 420)
    sheet.table(rows, 90, 70)
    return Extractor(template=path)(sheet.image)[0].fields


def column(name, where, more=""):
    return f"[fields.{name}]\npattern = '\\d+'\ncolumn = {where!r}\n{more}\n"


def test_a_column_is_found_by_heading_or_number_and_read_by_its_own_grammar(tmp_path):
    template = "[fields.code]\ngrammar = 'zip'\nregion = 'FR'\ncolumn = 1\n" + column(
        "pm", "evening", "required = true"
    )
    assert [(f.name, f.field, f.row, f.column, f.value) for f in read(tmp_path, template, ROWS)] == [
        ("code", "zip", 2, 1, "54320"),
        ("pm", "pattern", 2, 3, "46"),
        ("code", "zip", 3, 1, "75011"),
        ("pm", "pattern", 3, 3, None),
    ]


def test_a_column_that_is_not_there_goes_to_review(tmp_path):
    (field,) = read(tmp_path, column("snow", "Snowfall"), ROWS)
    assert (field.status, field.reason) == ("review", "no table has one column 'Snowfall'")


def test_a_rule_holds_row_by_row(tmp_path):
    template = column("am", 2) + column("pm", 3) + column("all", 4) + "[[rules]]\nsum = ['am', 'pm']\ntotal = 'all'"
    fields = read(tmp_path, template, [*ROWS, ["31264", "20", "30", "86"]])
    assert {field.row for field in fields if "add up" in (field.reason or "")} == {4}


@pytest.mark.parametrize(("total", "doubted"), [("55", 0), ("208", 3)])
def test_a_column_adds_up_to_its_last_row(tmp_path, total, doubted):
    fields = read(tmp_path, column("am", "Morning", "total = true"), [*ROWS, ["", total, "", ""]])
    assert [field.value for field in fields] == ["20", "35", total]
    assert sum(field.reason == "the rows above don't add up to row 4" for field in fields) == doubted


@pytest.mark.parametrize(
    ("template", "message"),
    [
        (column("a", 0), "a number from 1"),
        (column("a", 1, "anchor = 'A'"), "anchor can't go with column"),
        ("[fields.a]\ngrammar = 'number'\ntotal = true", "total is for a column"),
        (column("a", 1) + "[fields.b]\ngrammar = 'number'\n[[rules]]\nsame = ['a', 'b']", "only some of a, b"),
    ],
)
def test_a_mistake_is_named(tmp_path, template, message):
    with pytest.raises(GrammarError, match=message):
        read(tmp_path, template, ROWS)


def test_the_grid_has_the_names_of_the_template(capsys):
    arguments = EXAMPLES / "register.png", "--template", EXAMPLES / "register.toml", "--format", "csv", "--jobs", 1
    heading, first, *_ = runner(capsys)(*arguments)[1].replace("?", "").splitlines()
    assert heading == "file,page,table,row,status,day,rain,low,high,reason,reason_code"
    assert ",22,3.5,8,20," in first
