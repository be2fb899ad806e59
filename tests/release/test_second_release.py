"""What version 0.2.0 stored. It wrote `stored-0.2.0/`, which is never updated."""

import csv
import shutil
from pathlib import Path

import pytest
from commands import outline, runner, scan
from pages import EXAMPLES

from fstextract import Extractor

FLAGS = "--field", "zip", "--field", "phone", "--region", "FR"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / "stored-0.2.0", tmp_path / "stored"))
    for name in ("blank.png", "filled.png"):
        shutil.copy(EXAMPLES / "forms" / name, ".")
    return runner(capsys)


def without_codes(text):
    return [row[:-1] for row in csv.reader(text.splitlines())]


def rows(name):
    return list(csv.reader(Path(name).read_text().splitlines()))


def test_its_answers_export_as_they_did_and_can_be_reviewed(run):
    assert without_codes(run("export", "asked.jsonl", "--format", "csv")[1]) == rows("asked.csv")
    asks = "--ask", "Date of birth=date", "--ask", "Full name=name", "--ask", "Height=number"
    assert run("review", "asked.jsonl", *asks, "--region", "US", "-o", "review.html")[0] == 0
    assert "1989-08-17" in Path("review.html").read_text()


def test_its_csv_is_resumed_with_its_rows_as_they_were(run):
    earlier = rows("results.csv")
    code, _, err = run("slip.png", scan("b.png", "75001"), *FLAGS, "-o", "results.csv", "--resume")
    assert (code, "another release began it" in err, list(Path().glob("*edited*"))) == (0, True, [])
    *kept, added = without_codes(Path("results.csv").read_text())
    assert (kept, added[0], added[4]) == (earlier, "b.png", "75001")


def test_its_folder_of_xml_is_read_and_resumed(run):
    assert outline(run("pages", *FLAGS, "--format", "jsonl")[1]) == [("pages/slip.xml", 1, ["54320", "0654200433"])]
    earlier = Path("pages/slip.xml").read_bytes()
    assert run("slip.png", scan("b.png", "75001"), *FLAGS, "--format", "page", "-o", "pages/", "--resume")[0] == 0
    assert sorted(path.name for path in Path("pages").glob("*.xml")) == ["b.xml", "slip.xml"]
    assert Path("pages/slip.xml").read_bytes() == earlier


def test_the_template_that_it_proposed(run):
    found = {field.name: field.value for field in Extractor(template="club.toml")("filled.png")[0].fields}
    assert (found["date_of_birth"], found["zip_code"]) == ("1989-08-17", "04101")
