import csv
import io
import json
import re
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from fstextract.core.reasons import Why
from fstextract.core.results import FieldResult, PageResult
from fstextract.output.formats import json_line, write_csv
from fstextract.output.grids import table_per_row
from fstextract.output.records import parse_result
from fstextract.output.tables import table_per_field, table_per_file

ZIP = FieldResult("zip", "54320", "54320", 0.5, "review", Why.AMBIGUOUS(value="54820"), False, (0, 0, 9, 9))
PHONE = replace(ZIP, field="phone", status="accepted", reason=None)


def codes(table):
    write_csv(table, stream := io.StringIO())
    heading, *rows = csv.reader(stream.getvalue().splitlines())
    assert heading[-1] == "reason_code"
    return [row[-1] for row in rows]


def test_the_docs_list_each_code_once_with_what_to_do():
    page = (Path(__file__).parents[2] / "docs" / "reasons.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `(\w+)` \| [^|]+ \| [^|]+ \|$", page, re.MULTILINE)
    in_results = set(takewhile(lambda why: why is not Why.HIDDEN, Why)) - {Why.NEAREST_LABELS}  # only a wording
    assert sorted(listed) == sorted(why.code for why in in_results)


def test_a_code_is_stored_and_read_back():
    line = json_line(PageResult("a.png", 1, (ZIP, PHONE)))
    assert [field["reason_code"] for field in json.loads(line)["fields"]] == ["ambiguous", None]
    assert json_line(parse_result(line, "results")) == line


def test_a_result_with_no_code_or_a_newer_one_keeps_its_reason():
    for code in ({}, {"reason_code": "too_pale"}):
        line = json.dumps({"fields": [{"field": "zip", "status": "review", "reason": "it is pale", **code}]})
        (field,) = parse_result(line, "results").fields
        assert (field.reason, field.reason_code) == ("it is pale", None)


def test_every_table_ends_with_the_codes():
    pages = [
        PageResult("a.pdf", 1, (ZIP, PHONE, replace(PHONE, value="1"))),
        PageResult("a.pdf", 2, error="It is torn."),
        PageResult("b.pdf", None, error="It is empty."),
    ]
    assert codes(table_per_field(pages, ["town"])) == ["ambiguous", "", "", "failed", "failed"]
    assert codes(table_per_file(pages, ["zip", "phone", "reason_code"])) == [
        "page 2: failed | zip: ambiguous | phone: values_differ",
        "failed",
    ]
    grid = PageResult("c.png", 1, (replace(ZIP, table=1, row=1, column=2),))
    assert codes(table_per_row([grid, pages[-1]])) == ["column_2: ambiguous", "failed"]
