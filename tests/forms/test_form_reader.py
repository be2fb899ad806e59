import csv
import io
import pickle

import cv2
import numpy as np
import pytest
from commands import runner
from documents import many_pages
from forms_drawn import EXAMPLE, Form, photographed, under_headings
from pages import DEMO, page_with
from PIL import Image, ImageDraw

from fstextract import Extractor

FILLED = cv2.imread(str(EXAMPLE / "filled.png"), cv2.IMREAD_GRAYSCALE)
VALUES = {
    "birth": "1989-08-17", "zip": "04101", "phone": "2075550143", "emergency_phone": None, "signed": "2024-06-14",
    "locker": "258",
}  # fmt: skip


@pytest.fixture(scope="module")
def membership():
    return pickle.loads(pickle.dumps(Extractor(template=EXAMPLE / "membership.toml")))


@pytest.fixture
def read(tmp_path):
    def read(page, **fields):
        tables = "".join(f"[fields.{name}]\n{keys.replace('; ', chr(10))}\n" for name, keys in fields.items())
        (tmp_path / "form.toml").write_text(f'region = "FR"\n{tables}')
        return {field.name: field for field in Extractor(template=tmp_path / "form.toml")(page.grey)[0].fields}

    return read


def labelled(*rows):
    """Each row has a label, and what is written beside it."""
    form = Form(900, 60 + 100 * len(rows))
    for number, (label, text) in enumerate(rows):
        form.print(label, 40, 50 + 100 * number, 32)
        (form.print if any(map(str.isalpha, text)) else form.write)(text, 330, 48 + 100 * number)
    return form


def shrunk_and_shifted(grey):
    return cv2.warpAffine(
        grey,
        cv2.getRotationMatrix2D((0, 0), 2, 0.8) + np.array([[0, 0, 30], [0, 0, 170]]),
        (1300, 1000),
        borderValue=255,
    )


@pytest.mark.parametrize("copy", [np.asarray, photographed, shrunk_and_shifted, np.rot90])
def test_the_example_is_read_from_any_copy(membership, copy):
    name, *others = membership(copy(FILLED))[0].fields
    assert {field.name: field.value for field in others} == VALUES
    assert (name.name, name.field, name.label[:3], len(name.value.split())) == ("name", "name", "Ful", 2)


def test_a_blank_form_lacks_its_required_fields_only(membership):
    fields = membership(EXAMPLE / "blank.png")[0].fields
    assert {f.name: f.status for f in fields} == dict.fromkeys(["name", "birth", "zip", "emergency_phone"], "missing")


def test_another_form_with_the_same_letterhead_is_refused(membership):
    other = FILLED.copy()
    other[170:] = 255
    for page in other, DEMO, np.full((300, 300), 255, np.uint8):
        (result,) = membership(page)
        assert result.fields == () and "is not the form in" in result.error


def test_a_repeated_anchor_means_review_unless_something_settles_it(read):
    anchored = 'grammar = "zip"; anchor = "Code postal"'
    page = labelled(("Code postal:", "75002"), ("Code postal:", "54320"))
    either = read(page, either=anchored)["either"]
    assert (either.status, either.reason) == ("review", "its label 'code postal' is there 2 times")
    assert (either.value, either.alternatives[0].value) == ("75002", "54320")
    found = read(page, second=f"{anchored}; occurrence = 2", upper=f"{anchored}; zone = [0, 0, 1, 0.5]")
    assert {name: field.value for name, field in found.items()} == {"second": "54320", "upper": "75002"}
    assert all(field.reason in (None, "low confidence") for field in found.values())


def test_a_label_that_is_there_too_seldom_settles_nothing(read):
    anchored = 'grammar = "zip"; anchor = "Code postal"; occurrence ='
    found = read(labelled(("Code postal:", "54320")), first=f"{anchored} 1", second=f"{anchored} 2")
    assert [field.status for field in found.values()] == ["review", "review"]
    assert found["first"].reason == "its label 'code postal' is there 1 time"


def test_without_its_anchor_a_field_is_sought_in_its_zone_or_reviewed(read):
    lost, page = 'grammar = "zip"; anchor = "Code postal"', page_with("06.39.98.04.33", "54320")
    anywhere, zoned = read(page, a=lost)["a"], read(page, a=f"{lost}; zone = [0, 0.45, 1, 1]")["a"]
    assert (anywhere.value, anywhere.status) == ("54320", "review") and "was not found" in anywhere.reason
    assert zoned.value == "54320" and zoned.reason in (None, "low confidence")


def test_ink_that_does_not_fit_is_reviewed_and_a_blank_takes_nothing_from_the_next_row(read):
    page = labelled(("Code postal:", "5432087"), ("Ancien code:", ""), ("Nouveau code:", "75002"))
    found = read(
        page,
        long='grammar = "zip"; anchor = "Code postal"',
        old='grammar = "zip"; anchor = "Ancien code"; required = true',
    )
    assert (found["long"].value, found["long"].text, found["long"].status) == (None, "5432087", "review")
    assert "doesn't fit" in found["long"].reason
    assert (found["old"].value, found["old"].status) == (None, "missing")


def test_columns_under_their_labels_and_typed_values(read):
    form = Form(1000, 260)
    for label, x in ("Naissance", 40), ("Code postal", 420), ("Commune", 720):
        form.print(label, x, 50, 30)
    form.write("17 / 08 / 1989", 40, 105)
    form.print("54320", 420, 105)
    form.print("Nancy", 720, 105)
    birth, code = 'grammar = "date"; anchor = "Naissance"', 'grammar = "zip"; anchor = "Code postal"'
    found = read(form, birth=birth, zip=code, town='grammar = "text"; anchor = "Commune"')
    assert {name: (field.value, field.printed) for name, field in found.items()} == {
        "birth": ("1989-08-17", False), "zip": ("54320", True), "town": ("Nancy", True),
    }  # fmt: skip
    assert read(form, zip=f'{code}; writing = "hand"; required = true')["zip"].status == "missing"


def test_a_text_that_runs_on_under_its_zone_is_read_whole(read):
    form = Form(900, 400)
    form.print("Address:", 40, 150, 26)
    for row, text in enumerate(["48 Mill Road", "Dayton Ohio"]):
        form.print(text, 200, 146 + 50 * row, 30)
        form.rule(180, 182 + 50 * row, 800, 182 + 50 * row)
    found = read(form, note='grammar = "text"; zone = [0.2, 0.3, 0.9, 0.46]')["note"]
    assert (found.value, found.status) == ("48 Mill Road Dayton Ohio", "review")


def test_cells_choose_a_comb(read):
    form = Form(700, 280).comb("54320", 60, 40).comb("75002   ", 60, 160)
    assert read(form, zip='grammar = "zip"; cells = 8')["zip"].value == "75002"


def test_csv_has_a_row_a_form_also_when_exported(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = runner(capsys)
    (tmp_path / "form.toml").write_text(
        'region = "FR"\ntitle = "Adresse"\n[fields.home]\ngrammar = "zip"\nanchor = "Domicile"\n'
        '[fields."=work"]\ngrammar = "zip"\nanchor = "Travail"\npage = 2\nrequired = true'
    )
    first = [labelled(("Adresse", ""), ("Domicile:", code)).image for code in ("54320", "75002")]
    pages = [first[0], labelled(("Travail:", "38250")).image, first[1], labelled(("Travail:", "")).image]
    (tmp_path / "stack.tif").write_bytes(many_pages([*pages, Image.new("L", (400, 200), 255)], "TIFF"))
    options = "stack.tif", "--template", "form.toml", "--jobs", 1
    code, table, messages = run(*options, "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(table)))
    assert code == 1 and "page 5: This page is not the form in form.toml" in messages
    assert [(row["page"], row["home"], row["'=work"]) for row in rows] == [
        ("1", "54320", "38250"), ("3", "75002", ""), ("5", "", ""),
    ]  # fmt: skip
    assert (rows[1]["'=work_status"], rows[1]["status"], rows[2]["status"]) == ("missing", "review", "failed")
    run(*options, "-o", "forms.jsonl")
    assert '"name": "home", "field": "zip"' in (tmp_path / "forms.jsonl").read_text()
    assert run("export", "forms.jsonl", "--format", "csv")[1] == table
    (tmp_path / "form.toml").write_text((tmp_path / "form.toml").read_text().replace("Travail", "Bureau"))
    assert "--template" in run(*options, "-o", "forms.jsonl", "--resume")[2]


def test_explain_takes_a_template(tmp_path, capsys):
    options = "--template", EXAMPLE / "membership.toml", "--expect", "04101", "-o", tmp_path / "why.html"
    assert runner(capsys)("explain", EXAMPLE / "filled.png", *options)[0] == 0
    assert "1989-08-17" in (tmp_path / "why.html").read_text()


def test_cells_never_choose_the_letterhead(read):
    form = Form(900, 280).comb("        ", 60, 160)
    form.print("Mairie, 54320 Maxeville", 60, 40, 32)
    assert read(form, zip='grammar = "zip"; cells = 5; required = true')["zip"].status == "missing"


def test_an_anchor_may_be_a_part_of_its_label(read):
    assert (
        read(labelled(("Code postal actuel:", "54320")), zip='grammar = "zip"; anchor = "Code postal"')["zip"].value
        == "54320"
    )


def test_a_lone_stroke_on_its_line_is_not_missing(read):
    form = labelled(("Nombre de volumes:", ""))
    form.rule(350, 90, 700, 90)
    form.rule(500, 48, 497, 84)
    assert (
        read(form, count='grammar = "number"; anchor = "Nombre de volumes"; required = true')["count"].status
        != "missing"
    )


@pytest.mark.parametrize(("side", "x", "y"), [("right", 90, 78), ("below", 220, 62)])
def test_an_answer_under_a_label_in_the_corner_of_its_cell_is_on_its_right_and_below_it(read, side, x, y):
    form = Form(700, 200)
    form.frame(40, 40, 660, 130)
    form.print("Code postal", 50, 44, 24)
    form.write("54320", x, y)
    assert read(form, zip=f'grammar = "zip"; anchor = "Code postal"; side = "{side}"')["zip"].value == "54320"


def test_a_choice_is_its_marked_box_or_its_ringed_word(read):
    form = (
        Form(1000, 420).options(300, 40, {"Oui": "", "Non": "cross"}).options(300, 130, {"Oui": "tick", "Non": "cross"})
    )
    form.options(300, 220, {"Oui": "", "Non": ""})
    for number, label in enumerate(["Fumeur ?", "Sportif ?", "Majeur ?", "Bras :"]):
        form.print(label, 40, 40 + 90 * number, 28)
    form.print("Gauche", 300, 310, 28)
    left, top, right, bottom = form.print("Droit", 520, 310, 28)
    ImageDraw.Draw(form.image).ellipse((left - 22, top - 20, right + 22, bottom + 20), outline=25, width=3)
    choice = 'grammar = "choice"; required = true; options = { yes = "Oui", no = "Non" }; anchor ='
    questions = {name: f'{choice} "{name}"' for name in ("Fumeur", "Sportif", "Majeur")}
    found = read(form, **questions, arm='grammar = "choice"; options = ["Gauche", "Droit"]')
    assert (found["Fumeur"].value, found["arm"].value) == ("no", "Droit")
    assert (found["Sportif"].reason, found["Majeur"].status) == ("several options are marked", "missing")


def test_a_choice_under_column_headings(read):
    form = under_headings(("Oui", "Non"), ("Fumeur", "Sportif"))
    found = read(
        form,
        **{name: f'grammar = "choice"; options = ["Oui", "Non"]; anchor = "{name}"' for name in ("Fumeur", "Sportif")},
    )
    assert [field.value for field in found.values()] == ["Oui", "Non"]


def test_a_signature_is_there_or_not(read):
    form = Form(900, 340)
    for y, label in (80, "Signature du client:"), (240, "Signature du vendeur:"):
        form.print(label, 40, y, 30)
        form.rule(380, y + 36, 820, y + 36)
    turns = np.arange(0, 30, 0.2)
    form.rule(
        *np.column_stack([430 + 7 * turns + 16 * np.cos(turns), 85 + 24 * np.sin(turns) * np.cos(turns / 6)]).ravel()
    )
    found = read(
        form, **{who: f'grammar = "signature"; anchor = "Signature du {who}"' for who in ("client", "vendeur")}
    )
    assert [field.value for field in found.values()] == ["yes", "no"]


def test_a_filled_sample_gets_a_warning_and_hides_no_field(tmp_path, membership):
    text = (EXAMPLE / "membership.toml").read_text().replace("blank.png", (EXAMPLE / "filled.png").as_posix())
    (tmp_path / "form.toml").write_text(text)
    extractor = Extractor(template=tmp_path / "form.toml")
    assert "is filled in" in extractor.warnings[0] and not membership.warnings
    assert {field.name: field.value for field in extractor(FILLED)[0].fields[1:]} == VALUES


def test_several_templates_sort_a_pile(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run, labels = runner(capsys), {"home": "Domicile", "work": "Travail"}
    for name, label in labels.items():
        (tmp_path / f"{name}.toml").write_text(
            f'title = "{label}"\n[fields.{name}]\ngrammar = "zip"\nanchor = "{label}"'
        )
    pages = [
        labelled(row).image
        for row in [("Travail:", "38250"), ("Domicile:", "54320"), ("Domicile:", ""), ("Autre:", "")]
    ]
    (tmp_path / "pile.tif").write_bytes(many_pages(pages, "TIFF"))
    code, _, messages = run(
        "pile.tif", "--template", "home.toml", "--template", "work.toml", "--jobs", 1, "-o", "out.jsonl"
    )
    assert code == 1 and "nor that in work.toml" in messages
    assert '"page": 1, "template": "work"' in (tmp_path / "out.jsonl").read_text()
    rows = csv.DictReader(io.StringIO(run("export", "out.jsonl", "--format", "csv")[1]))
    assert [(row["template"], row["home"], row["work"]) for row in rows] == [
        ("work", "", "38250"), ("home", "54320", ""), ("home", "", ""), ("", "", ""),
    ]  # fmt: skip
