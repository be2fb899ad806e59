import csv
import io

from fstextract import FieldResult, PageResult
from fstextract.output import FORMATS

PHONE = FieldResult("phone", "+442079460958", "=44 20", 0.5, "review", "low confidence", False, (0, 0, 9, 9))
RESULTS = [PageResult("@[red]a\x1b.png", 1, (PHONE,)), PageResult("b.png", 1), PageResult("c.png", None, error="Torn.")]


def written(name):
    stream = io.StringIO()
    FORMATS[name](RESULTS, stream)
    return stream.getvalue()


def test_csv_has_a_row_for_every_file_and_no_formula():
    rows = list(csv.DictReader(io.StringIO(written("csv"))))
    assert [row["status"] for row in rows] == ["review", "no field", "failed"]
    assert [rows[0][key][:2] for key in ("file", "value", "text")] == ["'@", "'+", "'="]


def test_the_table_shows_markup_and_control_characters_as_text():
    assert "@[red]a\\x1b.png" in written("table")
