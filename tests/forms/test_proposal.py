import shutil
import tomllib
from pathlib import Path

import pytest
from commands import runner
from forms_drawn import EXAMPLE, Form

from fstextract import Extractor
from fstextract.forms.template import read_template


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return runner(capsys)


def test_the_template_of_a_blank_form_reads_a_filled_one(run, tmp_path):
    assert run("template", EXAMPLE / "blank.png", "-o", "club.toml", "--region", "us")[0] == 0
    assert (tmp_path / "club-fields.png").stat().st_size
    found = {field.name: field for field in Extractor(template="club.toml")(EXAMPLE / "filled.png")[0].fields}
    assert [found[name].value for name in ("date_of_birth", "zip_code", "phone", "date")] == [
        "1989-08-17", "04101", "2075550143", "2024-06-14",
    ]  # fmt: skip
    assert found["full_name"].field == "name" and "phone-2" not in found
    assert "--overwrite" in run("template", EXAMPLE / "blank.png", "-o", "club.toml")[2]


def test_the_sample_is_found_though_its_name_has_a_backslash(run):
    shutil.copy(EXAMPLE / "blank.png", "club\\blank.png")
    assert run("template", "club\\blank.png", "--region", "US")[0] == 0
    assert read_template(Path("form.toml"), None, None).sample.name == "club\\blank.png"


def test_a_sample_whose_name_no_template_can_hold_is_refused(run):
    shutil.copy(EXAMPLE / "blank.png", "caf\udce9.png")
    code, _, message = run("template", "caf\udce9.png")
    assert (code, "Rename it." in message, list(Path().glob("form*"))) == (2, True, [])


def test_ticks_and_an_unlabelled_comb_of_a_filled_form(run, tmp_path):
    form = Form(1100, 620).options(40, 170, {"Single": "", "Married": "cross", "Widowed": ""}).comb(" " * 6, 700, 520)
    form.print("Account:", 40, 60, 28)
    form.write("5432087", 300, 56)
    form.image.save("scan.png")
    assert "is filled in" in run("template", "scan.png")[2]
    template = tomllib.loads((tmp_path / "form.toml").read_text())
    assert "sample" not in template and template["fields"]["comb"]["cells"] == 6
    assert {name: keys["grammar"] for name, keys in template["fields"].items()} == {
        "account": "number", "single": "tick", "married": "tick", "widowed": "tick", "comb": "text",
    }  # fmt: skip


def test_no_scan_is_replaced_and_a_page_without_questions_is_refused(run, tmp_path):
    shutil.copy(EXAMPLE / "blank.png", "form-fields.png")
    assert "take the place" in run("template", "form-fields.png", "--overwrite")[2]
    assert "TOML" in run("template", EXAMPLE / "blank.png", "-o", "form-fields.png", "--overwrite")[2]
    Form(300, 300).image.save("white.png")
    assert "no label" in run("template", "white.png")[2] and not (tmp_path / "form.toml").exists()
