"""An answer is its own label's, and all of it."""

import pytest
from commands import runner
from forms_drawn import EXAMPLE, Form, under_headings
from PIL import Image

from fstextract import Extractor, FieldResult, PageResult
from fstextract.output.found_columns import with_shared_names
from fstextract.output.tables import table_per_file


@pytest.fixture(scope="module")
def everything():
    extractor = Extractor(all=True, region="US")
    return lambda form: {each.name: each for each in extractor(form.grey)[0].fields}


def chosen(tmp_path, form, *anchors):
    keys = 'grammar = "choice"\nrequired = true\noptions = ["Yes", "No"]'
    fields = (f'[fields.q{number}]\n{keys}\nanchor = "{each}"\n' for number, each in enumerate(anchors))
    (template := tmp_path / "form.toml").write_text("".join(fields))
    return [each.value for each in Extractor(template=template)(form.grey)[0].fields]


def test_a_choice_does_not_take_the_boxes_of_the_question_before_it(tmp_path):
    form = Form(1200, 200).options(190, 80, {"Yes": "", "No": "cross"}).options(720, 80, {"Yes": "", "No": ""})
    form.print("Smoker?", 40, 80, 28)
    form.print("Diabetic?", 560, 80, 28)
    assert chosen(tmp_path, form, "Smoker", "Diabetic") == ["No", None]


def test_a_long_question_does_not_take_the_boxes_of_a_short_one_under_it(tmp_path):
    form = Form(1200, 240).options(700, 60, {"Yes": "cross", "No": ""}).options(190, 120, {"Yes": "", "No": "cross"})
    form.print("Have you ever been refused motor insurance?", 40, 60, 28)
    form.print("Smoker?", 40, 120, 28)
    assert chosen(tmp_path, form, "Have you ever been refused motor insurance") == ["Yes"]


def test_another_word_is_no_misreading_and_a_first_alternative_is_as_good_as_a_label():
    form = Form(900, 300)
    for y, label, text in (50, "Employee number:", "4520"), (170, "Date of birth:", "6/14/2024"):
        form.print(label, 40, y, 28)
        form.write(text, 320, y - 4)
    asks = {"Employer number": "number", "Date of birth|DOB": "date"}
    number, birth = Extractor(ask=asks, region="US")(form.grey)[0].fields
    assert (number.status, number.reason_code) == ("review", "label_unsure")
    assert (birth.value, birth.status) == ("2024-06-14", "accepted")


def test_the_first_row_of_an_answer_is_not_taken_for_all_of_it(everything):
    form = Form(900, 300)
    form.print("Address:", 40, 50, 28)
    for y, text in (42, "12188"), (102, "4520 385"):
        form.write(text, 220, y)
        form.rule(190, y + 44, 800, y + 44)
    assert everything(form)["address"].value == "12188 4520 385"


def test_a_blank_does_not_give_its_name_to_the_next_answer(everything):
    form = Form(900, 330)
    for y, label, text in (40, "Locker", ""), (140, "Phone:", "207-555-0143"), (240, "Locker", "385"):
        form.print(label, 40, y, 28)
        form.rule(180, y + 38, 700, y + 38)
        if text:
            form.write(text, 220, y - 6)
    assert everything(form)["locker-2"].value == "385"


def test_options_may_be_letters_or_numbers_and_a_firm_is_no_signature(everything):
    form = Form(1000, 420).options(200, 40, {"M": "", "F": "cross"})
    form.options(200, 140, {"18-24": "", "25-39": "cross", "40-64": ""})
    for y, label in (40, "Sex:"), (140, "Age:"), (260, "Firma:"):
        form.print(label, 40, y, 28)
    form.print("Meier Bau GmbH", 200, 260, 28)
    form.rule(180, 296, 700, 296)
    assert {name: each.value for name, each in everything(form).items()} == {
        "m": "no", "f": "yes", "18_24": "no", "25_39": "yes", "40_64": "no", "firma": "Meier Bau GmbH",
    }  # fmt: skip


def test_boxes_under_headings_are_answers(everything):
    form = under_headings(("Yes", "No"), ("Do you smoke?", "Do you drive?"))
    assert [(name, each.value) for name, each in everything(form).items()] == [
        ("yes_do_you_smoke", "yes"), ("no_do_you_smoke", "no"), ("yes_do_you_drive", "no"), ("no_do_you_drive", "yes"),
    ]  # fmt: skip


@pytest.mark.parametrize("names", [("employer_name", "employee_name"), ("sample_a", "sample_b"), ("part_i", "part_ii")])
def test_labels_that_differ_by_a_telling_letter_keep_their_own_columns(names):
    fields = (FieldResult("text", "x", "x", 1, "accepted", None, False, (0, 0, 1, 1), name=name) for name in names)
    pages = with_shared_names(PageResult("a.png", 1, (each,)) for each in fields)
    assert tuple(page.fields[0].name for page in pages) == names


def test_a_page_with_fields_does_not_pass_for_the_cover_sheet(tmp_path):
    form, template = Form(900, 200), tmp_path / "form.toml"
    form.print("Date of birth:", 40, 70, 28)
    form.write("6/14/2024", 260, 66)
    template.write_text('[fields.birth]\ngrammar = "date"\nanchor = "Date of birth"\npage = 2\n')
    assert [each.value for each in Extractor(template=template, region="US")(form.grey)[0].fields] == ["2024-06-14"]


def test_a_learnt_form_may_end_in_a_page_of_terms(tmp_path, capsys):
    back, run, terms = Form(1200, 880), runner(capsys), (
        "Terms and conditions of membership", "The club accepts no liability for loss or damage to property.",
        "Members must wear a life jacket on the water at all times.", "Subscriptions fall due on the first of January.",
        "Boats are to be washed and returned to their racks after use.",
    )  # fmt: skip
    for number, line in enumerate(terms):
        back.print(line, 60, 60 + 90 * number, 30)
    scans = [tmp_path / f"{number}.tif" for number in (1, 2, 3)]
    for scan in scans:
        Image.open(EXAMPLE / "pile" / f"{scan.stem}.jpg").convert("L").save(
            scan, save_all=True, append_images=[back.image]
        )
    template = tmp_path / "form.toml"
    assert run("template", *scans, "--region", "US", "-o", template)[0] == 0
    code, rows, _ = run(scans[0], "--template", template, "--jobs", 1, "--format", "csv")
    assert (code, len(rows.splitlines())) == (0, 2)


def test_a_yes_or_a_no_has_its_question(everything):
    form = Form(900, 260)
    for y, question, marks in (50, "Do you smoke?", ("", "cross")), (150, "Do you drive?", ("cross", "")):
        form.options(300, y, dict(zip(("Yes", "No"), marks, strict=True))).print(question, 40, y, 28)
    assert [name for name, each in everything(form).items() if each.value == "yes"] == [
        "no_do_you_smoke", "yes_do_you_drive",
    ]  # fmt: skip


def test_a_tick_over_a_word_is_no_blank(tmp_path):
    form, template = Form(900, 300), tmp_path / "form.toml"
    form.print("Paid by:", 40, 90, 28)
    form.print("Cash / Card / Cheque", 220, 90, 28)
    form.rule(325, 96, 338, 114, 372, 72)
    template.write_text('[fields.by]\ngrammar = "choice"\nanchor = "Paid by"\noptions = ["Cash", "Card", "Cheque"]\n')
    assert [(each.value, each.status) for each in Extractor(template=template)(form.grey)[0].fields] == [
        ("Card", "review")
    ]


def test_a_box_of_cents_is_not_joined_on_to_a_number(everything):
    form = Form(1000, 480)
    for y, label in (40, "Amount:"), (180, "Rent:"), (320, "Weekly allowance:"):
        form.print(label, 40, y + 10, 28)
        for left, right, x, text in (320, 500, 400, "385"), (500, 590, 515, "50"):
            form.frame(left, y, right, y + 60)
            form.write(text, x, y + 10)
    (asked,) = Extractor(ask={"Weekly allowance": "number"})(form.grey)[0].fields
    assert everything(form)["weekly_allowance"].value == "385.50"
    assert asked.status == "review" and "385.50" in (asked.value, asked.alternatives[0].value)


def test_a_number_that_does_not_fit_its_label_is_shown_whatever_else_is_sought():
    by_hand, typed = Form(900, 200), Form(900, 200)
    by_hand.print("Phone:", 30, 50, 28)
    by_hand.write("555-0243", 180, 46)
    typed.print("Tel 55501", 30, 50, 32)
    extractor = Extractor(["phone", "zip"], region="US")
    for form in by_hand, typed:
        assert [(each.field, each.reason_code) for each in extractor(form.grey)[0].fields] == [("phone", "misfit")]


def test_a_back_page_is_part_of_its_form_and_a_front_does_not_pass_for_one(tmp_path):
    def page(*lines, answer=""):
        form = Form(900, 300)
        for number, line in enumerate(lines):
            form.print(line, 40, 30 + 90 * number, 30)
        if answer:
            form.write(answer, 300, 116)
        return form.image

    templates, scan = [tmp_path / "club.toml", tmp_path / "claim.toml"], tmp_path / "pile.tif"
    for path, title, label in zip(templates, ("Membership form", "Expense claim"), ("Locker", "Total"), strict=True):
        path.write_text(f'pages = 2\ntitle = "{title}"\n[fields.{label}]\ngrammar = "number"\nanchor = "{label}"\n')
    front, back = (
        page("Membership form", "Locker:", answer="258"),
        page("Membership form", "Keep your locker clean at all times"),
    )
    front.save(scan, save_all=True, append_images=[back, front, page("Gym", "Locker:", answer="385")])
    pages = Extractor(template=templates[0])(scan)
    assert [(len(each.fields), bool(each.error)) for each in pages] == [(1, False), (0, False), (1, False), (0, True)]
    mixed = Extractor(template=templates)(scan, pages="1-2")
    assert [row["pages"] for row in table_per_file(mixed, ["Locker"], form_pages=2, is_mixed=True).rows] == [2]


def test_an_option_is_not_the_question_of_the_one_after_it(everything):
    form = Form(1100, 200).options(300, 60, {"Yes": "", "Sometimes": "", "No": "cross"})
    form.print("Do you smoke?", 40, 60, 28)
    assert everything(form)["no_do_you_smoke"].value == "yes"


def test_a_titled_page_of_zones_is_read_where_its_back_should_be(tmp_path):
    form, template, scan = Form(900, 300), tmp_path / "form.toml", tmp_path / "fronts.tif"
    form.print("Parcel claim", 40, 30, 32)
    form.write("385", 300, 160)
    form.image.save(scan, save_all=True, append_images=[form.image])
    template.write_text(
        'pages = 2\ntitle = "Parcel claim"\n[fields.n]\ngrammar = "number"\nzone = [0.2, 0.4, 0.8, 0.9]\n'
    )
    assert [field.value for page in Extractor(template=template)(scan) for field in page.fields] == ["385", "385"]
