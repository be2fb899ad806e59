import json

import pytest

from fstextract import UsageError
from fstextract.evaluate.suite import read_suite

LABELS = {"é.png": [("zip", "01030"), ("amount", "12,50")], "b.png": []}


def labels_in(path):
    return {each.name: [(label.field, label.value) for label in each.labels] for each in read_suite(path, {})}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ('file,field,value\né.png,zip,01030\né.png,amount,"12,50"\nb.png,,\n', "utf-8"),
        ("File;Field;Value\r\né.png;zip;01030\r\n;;\r\né.png;amount;12,50\r\nb.png;zip;\r\n", "cp1252"),
        ('sep=;\nvalue;note;file;field\n="01030";x;é.png;zip\n 12,50 ;;é.png;amount\n;;b.png\n', "utf-8-sig"),
        ("Labels\t\t\n\nfile\tfield\tvalue\né.png\tzip\t'01030\né.png\tamount\t12,50\nb.png\n", "utf-16"),
    ],
)
def test_a_table_is_read_however_a_spreadsheet_saved_it(tmp_path, text, encoding):
    (tmp_path / "labels.csv").write_bytes(text.encode(encoding))
    assert labels_in(tmp_path) == labels_in(tmp_path / "labels.csv") == LABELS


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("l.csv", "file,value\na.png,1\n", "l.csv: there is no column 'field'"),
        ("l.csv", "file,field,value\na.png,amount,12,50\n", "l.csv:2: it has more cells"),
        ("l.csv", "file,field,value\n\na.png,,12\n", "l.csv:3: the value '12' has no field"),
        ("l.csv", 'file,field,value\na.png,zip,"12\n', "l.csv:2: .* quotes"),
        ("l.csv", "file,field,value\n", "there is no value"),
        ("truth.jsonl", '\n{"file": "a.png"}', "truth.jsonl:2: `fields` is missing"),
        ("truth.jsonl", "a.png,zip,1", "truth.jsonl:1: this is not JSON. Write"),
        ("truth.jsonl", '{"file": "a", "fields": [{"field": "zip"}]}', "`value` is missing"),
        ("truth.jsonl", '{"file": "a", "fields": [], "unscored": "zip"}', "`unscored` must be a list"),
        ("truth.jsonl", '{"file": "a", "fields": [{"field": "zip", "value": 1, "box": [NaN, 1, 2, 3]}]}', "`box`"),
        ("truth.jsonl", '{"file": "a", "fields": [], "args": ["--fast"]}', "truth.jsonl:1: .*--fast"),
        ("a.png", "", "it has no labels"),
    ],
)
def test_bad_labels_are_refused_with_their_line(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(UsageError, match=message):
        read_suite(tmp_path, {})


def test_options_come_from_the_suite_then_its_row_then_the_caller(tmp_path):
    (tmp_path / "suite.json").write_text(json.dumps({"args": ["--grammar", "g.toml", "--region", "FR", "--crop"]}))
    row = {"file": "a.png", "fields": [{"field": "g", "value": "1"}], "args": ["--zone", "0,0,1,0.5"]}
    (tmp_path / "truth.jsonl").write_text(json.dumps(row))
    (document,) = read_suite(tmp_path, {"region": "US", "crop": False})
    expected = {"fields": ["g"], "grammars": [tmp_path / "g.toml"], "region": "US", "crop": True}
    assert document.options == expected | {"zone": [0, 0, 1, 0.5]}
    (tmp_path / "suite.json").write_text('{"version": 2}')
    with pytest.raises(UsageError, match="in format 2"):
        read_suite(tmp_path, {})


def test_labels_find_their_scans_where_they_were_or_else_beside_them(tmp_path):
    (tmp_path / "old").mkdir()
    (tmp_path / "old" / "a.png").touch()
    row = {"folder": str(tmp_path / "old"), "fields": [{"field": "zip", "value": "1"}]}
    rows = [row | {"file": "a.png"}, row | {"file": "b.png"}, {"file": "c.png", "fields": [], "miswritten": "2"}]
    (tmp_path / "results.labels.jsonl").write_text("\n".join(map(json.dumps, rows)))
    assert [each.path for each in read_suite(tmp_path, {})] == [tmp_path / "old" / "a.png", tmp_path / "b.png"]
    assert read_suite(tmp_path, {}, with_miswritten=True)[2].is_miswritten


def test_a_templates_kinds_are_not_sought_on_the_other_pages(tmp_path):
    form = {"file": "a.png", "args": ["--template", "a.toml"], "fields": [{"field": "choice", "value": "B"}]}
    letter = {"file": "b.png", "fields": [{"field": "zip", "value": "54740"}]}
    (tmp_path / "truth.jsonl").write_text(f"{json.dumps(form)}\n{json.dumps(letter)}\n")
    assert [each.options.get("fields") for each in read_suite(tmp_path, {})] == [None, ["zip"]]
