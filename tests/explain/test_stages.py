"""Each test loses a form's value at one stage, by what it draws or asks, and not by a slip of the model."""

from dataclasses import replace

import pytest
from forms_drawn import Form
from pages import EXAMPLES
from tables_drawn import NUMBERS, Sheet

from fstextract import UsageError
from fstextract.core.images import overlap
from fstextract.explain import diagnose, examine, overview
from fstextract.explain.finding import Outcome
from fstextract.pipeline import Options, resolve

ASKS = {
    "Name": "name", "Postcode": "zip", "Phone": "phone", "Office code": "zip", "Date": "date", "Height": "number",
    "Single": "tick", "Married": "tick",
}  # fmt: skip


@pytest.fixture(scope="module")
def form(tmp_path_factory):
    """Its file, and the box of each text on it."""
    page, boxes = Form(1100, 860).options(40, 560, {"Single": "", "Married": "cross"}), {}
    rows = {"Name:": "", "Postcode:": "54320", "Phone:": "", "Office code:": "863", "Date:": "03/04/2025"}
    for number, (label, answer) in enumerate(rows.items()):
        boxes[label] = page.print(label, 40, y := 50 + 100 * number, 30)
        page.rule(260, y + 45, 700, y + 45)
        boxes[answer] = page.write(answer, 280, y - 2)
    boxes["Jane Doe"] = page.print("Jane Doe", 280, 50, 32)
    page.print("Reference:", 560, 760, 30)
    boxes["69008"] = page.write("69008", 780, 758)
    page.image.save(path := tmp_path_factory.mktemp("form") / "form.png")
    return path, boxes


@pytest.fixture(scope="module")
def asked(form):
    return examine(resolve(Options(ask=ASKS)), form[0])


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    page = Sheet(800, 500)
    boxes = page.table([["Day", "Rain", "Low", "High"], *NUMBERS], 80, 60)
    page.image.save(path := tmp_path_factory.mktemp("table") / "table.png")
    return examine(resolve(Options("number", table=True)), path), boxes


def by_template(path, tmp_path, text):
    (tmp_path / "form.toml").write_text(text)
    return examine(resolve(Options(template=tmp_path / "form.toml", region="FR")), path)


def told(finding):
    words = " ".join(finding.in_words())
    assert not any(jargon in words for jargon in ("lattice", "cost", "no-field", " arc", " view"))
    assert finding.advice or not finding.is_lost
    return words


def is_on(box, other):
    return overlap(box, other) > 0.5


@pytest.mark.parametrize(
    ("expected", "name"), [("Jane Doe", "Name"), ("JANE DOE", "Name"), ("54320", "Postcode"), ("03/04/2025", "Date")]
)
def test_a_value_that_was_found_is_called_found_with_its_question_and_label(asked, form, expected, name):
    finding = diagnose(asked, expected)
    assert (finding.outcome, finding.name) == (Outcome.FOUND, name)
    assert is_on(finding.labels[0], form[1][f"{name}:"]) and "It is read as" in told(finding)


def test_an_amount_is_found_without_its_cents():
    case = examine(resolve(Options(template="cheque", region="IN")), EXAMPLES / "cheque.png")
    amount = next(field.value for field in case.trace.fields if field.field == "amount")
    assert amount.endswith(".00")
    assert diagnose(case, amount.removesuffix(".00")).outcome == Outcome.FOUND


def test_the_label_is_not_found(asked, form):
    finding = diagnose(asked, "69008", "Height")
    assert (finding.outcome, finding.box) == (Outcome.NO_LABEL, None)
    assert is_on(finding.written_at, form[1]["69008"])
    assert "words that are printed" in told(finding)


def test_other_ink_is_linked_to_the_label(asked, form):
    finding = diagnose(asked, "69008", "Postcode")
    assert finding.outcome == Outcome.OTHER_INK
    assert is_on(finding.box, form[1]["54320"]) and is_on(finding.written_at, form[1]["69008"])
    assert "which reads “54320”" in told(finding)


def test_the_answer_went_to_another_question(asked):
    finding = diagnose(asked, "54320", "Office code")
    assert finding.outcome == Outcome.OTHER_INK
    assert "the answer to “Postcode”" in told(finding)


def test_a_zone_holds_other_ink_or_none(form, tmp_path):
    zones = {"other": [0.24, 0.15, 0.7, 0.24], "empty": [0.75, 0.1, 1, 0.5]}
    case = by_template(
        form[0], tmp_path, "".join(f'[fields.{n}]\ngrammar = "zip"\nzone = {z}\n' for n, z in zones.items())
    )
    findings = [diagnose(case, "69008", name) for name in zones]
    assert [each.outcome for each in findings] == [Outcome.OTHER_INK, Outcome.BLANK]
    assert all(is_on(each.written_at, form[1]["69008"]) and "field's zone" in told(each) for each in findings)


def test_the_answer_is_taken_for_blank(asked, form):
    finding = diagnose(asked, "06 54 20 04 33")  # as if it were in invisible ink
    assert (finding.outcome, finding.name, finding.written_at) == (Outcome.BLANK, "Phone", None)
    assert is_on(finding.labels[0], form[1]["Phone:"]) and "faint" in told(finding)


@pytest.mark.parametrize(("expected", "name"), [("54871", "Postcode"), ("54326", None), ("Mike Doe", "Name")])
def test_the_answer_is_misread(asked, expected, name):
    sure = [(found.amended(alternatives=()), facts) for found, facts in asked.trace.decided]
    finding = diagnose(replace(asked, trace=replace(asked.trace, decided=sure)), expected, name)
    assert (finding.outcome, finding.name) == (Outcome.ABSENT, name or "Postcode")
    assert "Correct it in review" in told(finding) and "--region" not in told(finding)


def test_the_answer_is_outside_the_grammar(asked):
    finding = diagnose(asked, "863", "Office code")
    assert finding.outcome == Outcome.REFUSED
    assert "ends too soon" in told(finding) and "another kind" in told(finding)


def test_the_answer_is_outscored_and_a_region_is_advised_only_if_none_was_given(asked, form):
    (chosen,) = (field.value for field in asked.trace.fields if field.name == "Date")
    (other,) = {"2025-03-04", "2025-04-03"} - {chosen}
    finding = diagnose(asked, other, "Date")
    assert finding.outcome == Outcome.OUTSCORED and "--region" in told(finding)
    finding = diagnose(examine(resolve(Options(ask={"Date": "date"}, region="FR")), form[0]), "2025-03-04")
    assert finding.outcome == Outcome.OUTSCORED and "--region" not in told(finding)


def test_the_answer_is_the_other_kind_of_writing(form):
    case = examine(resolve(Options(ask={"Postcode": "zip"}, writing="print")), form[0])
    assert diagnose(case, "54320").outcome == Outcome.FILTERED


def test_a_tick_is_explained_by_its_box(asked):
    assert [diagnose(asked, text, "Married").outcome for text in ("yes", "x", "maybe")] == [
        Outcome.FOUND, Outcome.FOUND, Outcome.REFUSED,
    ]  # fmt: skip
    finding = diagnose(asked, "x", "Single")
    assert finding.outcome in (Outcome.ABSENT, Outcome.OUTSCORED)
    assert is_on(finding.box, (40, 562, 70, 592)) and "read as no" in told(finding)
    with pytest.raises(UsageError, match="--for 'Single'"):
        diagnose(asked, "yes")


def test_with_no_value_given_each_question_says_what_the_page_shows(asked):
    outcomes = {each.name: each.outcome for each in overview(asked)}
    assert list(outcomes) == list(ASKS)
    assert [outcomes[name] for name in ("Postcode", "Phone", "Office code", "Height")] == [
        Outcome.READ, Outcome.BLANK, Outcome.REFUSED, Outcome.NO_LABEL,
    ]  # fmt: skip
    with pytest.raises(UsageError, match="Did you mean 'Postcode'"):
        diagnose(asked, None, "Postcod")


def test_everything_on_a_form_is_known_by_its_label(form):
    case = examine(resolve(Options(all=True, region="FR")), form[0])
    found = diagnose(case, "54320")
    assert (found.outcome, found.name) == (Outcome.FOUND, "postcode")
    assert diagnose(case, "54871", "Postcode:").outcome == Outcome.ABSENT
    assert diagnose(case, "180", "Height").outcome == Outcome.NO_LABEL


@pytest.mark.parametrize(
    ("expected", "name", "outcome"),
    [
        ("385", "row 2, column 2", Outcome.FOUND),
        ("385", "table 1, row 2, Rain", Outcome.FOUND),
        ("508", None, Outcome.FOUND),
        ("650", "row 2, column 2", Outcome.ABSENT),  # though another cell has it
        ("n/a", "row 2, column 2", Outcome.REFUSED),
        ("7", "row 3, column 2", Outcome.BLANK),
        ("7", "row 1, column 2", Outcome.BLANK),
        ("7", "row 2, column Wind", Outcome.NO_TABLE),
        ("7", "table 2, row 2, column 2", Outcome.NO_TABLE),
    ],
)
def test_a_cell_is_followed_by_its_row_and_column(table, expected, name, outcome):
    finding = diagnose(table[0], expected, name)
    assert finding.outcome == outcome, told(finding)


def test_an_empty_cell_is_shown_between_its_neighbours(table):
    case, boxes = table
    left, top, right, bottom = diagnose(case, None, "row 3, column 2").box
    assert boxes[3, 1][2] < (left + right) / 2 < boxes[3, 3][0] and boxes[2, 2][3] < (top + bottom) / 2 < boxes[5, 2][1]


def test_a_templates_column_is_not_found(table, tmp_path):
    text = '[fields.rain]\ngrammar = "number"\ncolumn = 2\n[fields.wind]\ngrammar = "number"\ncolumn = "Wind speed"'
    case = by_template(table[0].file, tmp_path, text)
    assert diagnose(case, "385", "row 2, rain").outcome == Outcome.FOUND
    assert [diagnose(case, "7", name).outcome for name in ("row 2, wind", "wind")] == [Outcome.NO_TABLE] * 2
