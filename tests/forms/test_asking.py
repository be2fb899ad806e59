import json
import pickle

import pytest
from commands import runner
from forms_drawn import EXAMPLE, Form
from pages import page_with

from fstextract import Extractor, UsageError


def asked(form, region="FR", **options):
    asks = options.pop("ask")
    return {field.name: field for field in Extractor(ask=asks, region=region, **options)(form.grey)[0].fields}


def values(form, asks, **options):
    return [field.value for field in asked(form, ask=asks, **options).values()]


def test_the_example_form_from_the_command_line(capsys):
    asks = "Date of birth=date", "ZIP code:=zip", "Date=date", "Height = number"
    flags = [part for each in asks for part in ("--ask", each)]
    code, out, _ = runner(capsys)(EXAMPLE / "filled.png", *flags, "--region", "US", "--format", "jsonl")
    *found, absent = json.loads(out)["fields"]
    assert code == 0 and [(each["name"], each["field"], each["value"]) for each in found] == [
        ("Date of birth", "date", "1989-08-17"), ("ZIP code:", "zip", "04101"), ("Date", "date", "2024-06-14"),
    ]  # fmt: skip
    assert (absent["value"], absent["status"], absent["reason"]) == (None, "review", "its label 'Height' was not found")


def test_a_blank_answer_is_missing_also_in_another_process():
    extractor = pickle.loads(pickle.dumps(Extractor(ask={"Full name": "name", "Date of birth": "date"})))
    assert [field.status for field in extractor(EXAMPLE / "blank.png")[0].fields] == ["missing"] * 2


def test_a_label_that_runs_into_its_typed_answer_is_found_unless_the_rest_is_a_label_too():
    form = Form(1100, 300)
    form.print("Division Radiochemistry Okazaki", 40, 60, 28)
    form.print("Project Start Date", 40, 170, 28)
    division, project = Extractor(ask={"Division": "text", "Project": "text"})(form.grey)[0].fields
    assert (division.value, division.status) == ("Radiochemistry Okazaki", "review")
    assert (project.value, project.reason_code) == (None, "label_not_found")


def test_a_label_is_not_found_in_prose_or_in_a_longer_label():
    form = Form(1100, 420)
    form.print("Please give the order number that is on your letter.", 40, 30, 28)
    for y, label, number in (
        (120, "Previous order number:", "5432"),
        (220, "Order number:", "7500"),
        (320, "Father's age:", "38"),
    ):
        form.print(label, 40, y, 28)
        form.write(number, 420, y - 4)
    assert values(form, dict.fromkeys(["Order number", "Previous order", "Mother's age"], "number")) == [
        "7500",
        None,
        None,
    ]


def test_answers_over_their_captions_and_a_blank_one_takes_nothing_from_the_row_below():
    form = Form(1100, 330)
    rows = {90: {"Height": "182", "Weight": "", "Age": "47"}, 210: {"Floor": "35", "Room": "208", "Locker": "96"}}
    for y, row in rows.items():
        form.rule(30, y, 1050, y)
        for x, (label, number) in zip((50, 400, 750), row.items(), strict=True):
            form.print(label, x, y + 8, 26)
            form.write(number, x, y - 44)
    assert values(form, dict.fromkeys(["Height", "Weight", "Age", "Room"], "number")) == ["182", None, "47", "208"]


def test_an_answer_lies_anywhere_in_its_label_s_cell():
    form = Form(1100, 330)
    cells = {
        (30, 30): ("Height", "182"),
        (530, 30): ("Weight", ""),
        (30, 150): ("Floor", "35"),
        (530, 150): ("Room", "208"),
    }
    for (x, y), (label, number) in cells.items():
        form.frame(x, y, x + 501, y + 121)
        form.print(label, x + 12, y + 8, 26)
        form.write(number, x + 330, y + 66)
    assert values(form, dict.fromkeys(["Height", "Weight", "Floor", "Room"], "number")) == ["182", None, "35", "208"]


def test_a_hint_says_the_order_of_a_date():
    form = Form(900, 260)
    for y, label in (50, "Start (mm/dd/yyyy):"), (160, "End:"):
        form.print(label, 40, y, 30)
        form.write("03/04/2020", 380, y - 4)
    assert values(form, {"Start": "date", "End": "date"}) == ["2020-03-04", "2020-04-03"]


def test_handwriting_is_the_answer_and_not_the_letterhead():
    form = Form(900, 300)
    form.print("Account: 99887766", 500, 30, 26)
    form.print("Account:", 40, 180, 30)
    form.write("5432087", 220, 176)
    assert values(form, {"Account": "number"}) == ["5432087"]


@pytest.mark.parametrize("boxes_first", [True, False])
def test_a_tick_box_on_either_side_of_its_label(boxes_first):
    marks = {"Single": "", "Married": "cross", "Widowed": "", "Divorced": "tick"}
    form = Form(1100, 200).options(40, 90, marks, boxes_first)
    assert values(form, dict.fromkeys(marks, "tick")) == ["no", "yes", "no", "yes"]


def test_a_label_without_a_box_is_no_empty_box():
    form = Form(700, 200)
    form.print("Married", 200, 90, 28)
    (field,) = asked(form, ask={"Married": "tick"}).values()
    assert (field.value, field.reason) == (None, "no tick box was found by its label")


@pytest.mark.parametrize(("mark", "value"), [("", "no"), ("cross", "yes"), ("tick", "yes"), ("scribble", None)])
def test_a_cut_out_box(mark, value):
    form = Form(64, 64)
    form.tick_box(17, 17, mark)
    (field,) = Extractor("tick", crop=True)(form.grey)[0].fields
    assert field.value == value and (value or field.reason == "it looks crossed out")


def test_a_name_keeps_its_spaces_and_is_looked_up(tmp_path):
    (tmp_path / "staff.csv").write_text("name,desk\nRenée Martin,12\nJohn Smith,7\n", encoding="utf-8")
    form = Form(900, 360)
    for y, label, text in (50, "Name:", "Renee Martin"), (150, "Manager:", "Alice Brown"), (250, "Deputy:", "5432087"):
        form.print(label, 40, y, 30)
        form.print(text, 220, y, 30)
    found = asked(
        form, ask=dict.fromkeys(["Name", "Manager", "Deputy"], "name"), known={"name": tmp_path / "staff.csv"}
    )
    assert (found["Name"].value, found["Name"].known) == ("Renee Martin", (("desk", "12"),))
    assert (found["Manager"].value, found["Manager"].reason) == ("Alice Brown", "it is not in staff.csv")
    assert found["Deputy"].value is None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ask": {"Born": "dtae"}}, "'Born=dtae': Unknown field 'dtae'. Did you mean 'date'"),
        ({"ask": {"氏名": "name"}}, "no Latin letter"),
        ({"ask": {"Sex": "choice"}}, "needs its options"),
        ({"ask": ["Born=date"]}, "each label its kind"),
        ({"ask": {"Born": "date"}, "crop": True}, "--crop can't go with --ask"),
        ({"fields": "name"}, "Say where"),
        ({"fields": ["tick", "zip"], "crop": True}, "Give it alone"),
    ],
)
def test_a_wrong_question_is_refused(options, message):
    with pytest.raises(UsageError, match=message):
        Extractor(**options)


def test_the_kind_follows_the_last_equals_sign(capsys):
    run = runner(capsys)
    assert '"name": "A=B"' in run(EXAMPLE / "blank.png", "--ask", "A=B=number", "--format", "jsonl")[1]
    code, _, message = run(EXAMPLE / "blank.png", "--ask", "Date of birth")
    assert code == 2 and "Give a label and a kind" in message


def test_the_other_commands_take_questions(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    form = Form(900, 300).options(40, 200, {"Single": "", "Married": "cross"})
    form.print("Name:", 40, 50, 30)
    form.print("Alice Brown", 220, 50, 30)
    form.image.save("form.png")
    run, asks = runner(capsys), ("--ask", "Name=name", "--ask", "Married=tick")
    assert run("form.png", *asks, "-o", "out.jsonl")[0] == 0
    assert "Alice Brown" in run("export", "out.jsonl", "--format", "csv")[1].splitlines()[1]
    for command in ("review", "out.jsonl"), ("explain", "form.png"):
        assert run(*command, *asks, "-o", f"{command[0]}.html")[0] == 0
        assert "Alice Brown" in (tmp_path / f"{command[0]}.html").read_text(encoding="utf-8")
    (tmp_path / "labels.csv").write_text("file,field,value\nform.png,Name,ALICE BROWN\nform.png,Married,Yes\n")
    assert json.loads(run("eval", "labels.csv", *asks, "--format", "json", "--jobs", 1)[1])["f1"] == 100


def test_an_answer_at_the_start_of_a_wide_column_belongs_to_its_centred_heading():
    form = Form(1300, 340)
    for y, labels, numbers in (30, ("Locker", "Boat"), ("5432", "7500")), (170, ("Badge", "Berth"), ("3825", "")):
        for x, label, number in zip((30, 650), labels, numbers, strict=True):
            form.frame(x, y, x + 620, y + 60)
            form.frame(x, y + 60, x + 620, y + 140)
            form.print(label, x + 270, y + 14, 28)
            if number:
                form.write(number, x + 20, y + 80)
    asks = dict.fromkeys(("Locker", "Boat", "Badge", "Berth"), "number")
    assert values(form, asks) == ["5432", "7500", "3825", None]


def test_like_labels_and_the_number_of_the_next_question_take_no_answer():
    form = Form(1000, 300)
    for x, number, label, text in (40, "10.", "Mitgliedsbetrag", "5432"), (420, "11.", "Mitgliedsbeitrag", "7500"):
        form.print(f"{number} {label}", x, 60, 28)
        form.frame(x, 105, x + 330, 180)
        form.write(text, x + 40, 122)
    found = asked(form, ask={"Mitgliedsbetrag": "number", "Mitgliedsbeitrag": "number"}).values()
    assert [(each.value, "times" in (each.reason or "")) for each in found] == [("5432", False), ("7500", False)]


def test_a_minus_that_stands_apart_is_part_of_the_answer():
    assert values(page_with("Total due", "-  12,50 €"), {"Total due": "amount"}) == ["-12.50"]


def test_an_option_whose_box_is_not_seen_is_not_given_its_neighbours_tick():
    form = Form(900, 200)
    end = form.print("Single", 100, 80, 28)[2]
    form.options(end + 60, 80, {"Married": "cross", "Widowed": ""})
    fields = asked(form, ask={"Single": "tick", "Married": "tick"})
    assert fields["Single"].status == "review"
    assert fields["Married"].value == "yes"
