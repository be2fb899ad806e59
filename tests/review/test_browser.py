"""The review page in Chromium, by keyboard alone."""

import csv
import json
from pathlib import Path

import jsonschema
import pytest
from commands import ZIP, runner, scan
from pages import Page

from fstextract import output
from fstextract.adaptation.documents import Reading
from fstextract.evaluate.suite import read_suite
from fstextract.inference.model import SHIPPED_MODEL

SCHEMA = json.loads((Path(output.__file__).parent / "results.schema.json").read_text())
MARKUP = '<img src=x onerror="throw 1">&amp;<!--<script>'


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return runner(capsys)


def found(value, confidence=0.5, status="review", field="zip", others=(), **keys):
    alternatives = [{"field": field, "value": other, "confidence": 0.1} for other in others]
    reading = {"field": field, "value": value, "text": value or "", "confidence": confidence, "status": status}
    return reading | {"box": [30, 20, 170, 60], "alternatives": alternatives} | keys


def review(run, tab, pages, *options):
    """`pages` are each a file and its fields, or a whole record."""
    records = [each if isinstance(each, dict) else {"file": each[0], "page": 1, "fields": each[1]} for each in pages]
    Path("results.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))
    return open_review(run, tab, "results.jsonl", *options)


def open_review(run, tab, results, *options):
    code, _, messages = run("review", results, "-o", "review.html", *options)
    assert code == 0, messages
    tab.goto(Path("review.html").absolute().as_uri())
    return messages


def press(tab, *keys):
    for key in keys:
        tab.keyboard.press(key)


def enter(tab, key, text):
    press(tab, key)
    tab.keyboard.type(text)
    press(tab, "Enter")


def saved(tab, key):
    with tab.expect_download() as download:
        press(tab, key)
    download.value.save_as(path := Path("downloads", download.value.suggested_filename))
    return path.absolute(), [json.loads(line) for line in path.read_text().splitlines()]


def outline(records):
    return [[(field["value"], field["status"]) for field in record["fields"]] for record in records]


def shown(tab):
    return tab.inner_text(".reading.first b")


def test_from_extraction_through_review_and_export_to_eval(run, tab, monkeypatch):
    for name, text in {"a.png": "75001", "b.png": "54320", "c.png": "31264", "d.png": ""}.items():
        scan(f"inbox/{name}", text)
    assert run("inbox", *ZIP, "--max-error", "0", "-o", "results.jsonl")[0] == 0  # so that all go to review
    open_review(run, tab, "results.jsonl")

    for _ in range(3):
        match shown(tab):
            case "75001":
                press(tab, "Enter")
            case "54320":
                enter(tab, "e", "54 329")
            case "31264":
                press(tab, "x")
        tab.reload()
    assert tab.inner_text("#field") == "No field was found"
    enter(tab, "a", "01030")
    results, records = saved(tab, "s")
    labels, _ = saved(tab, "l")
    for record in records:
        jsonschema.validate(record, SCHEMA)

    assert run("export", results, "-o", "today.csv")[0] == 0
    with Path("today.csv").open() as table:
        assert [(row["file"], row["value"], row["status"]) for row in csv.DictReader(table)] == [
            ("inbox/a.png", "75001", "accepted"),
            ("inbox/b.png", "54329", "corrected"),
            ("inbox/c.png", "31264", "rejected"),
            ("inbox/d.png", "01030", "corrected"),
        ]

    table = Path("today.csv").absolute()
    monkeypatch.chdir("downloads")  # the labels know their scans and their options
    for arguments in ([labels], [table, "--region", "FR"]):
        code, printed, _ = run("eval", *arguments, "--format", "json")
        summary = json.loads(printed)
        assert (code, summary["fields"], summary["recall"], summary["precision"]) == (0, 3, 33.3, 33.3)
        assert {(error["file"], error["kind"]) for error in summary["errors"]} == {
            ("inbox/b.png", "misread"), ("inbox/c.png", "false"), ("inbox/d.png", "missed"),
        }  # fmt: skip
    assert run("eval", labels, "-o", "report.html")[0] == 0
    tab.goto(Path("report.html").absolute().as_uri())
    assert tab.locator(".card image").count() == 3
    assert tab.locator(".plot").count() == 2

    for document in read_suite(labels, {}):  # as `train` starts
        assert document.options == {"fields": ["zip"], "region": "FR"}
        checked, faults = Reading(SHIPPED_MODEL).checked(document)
        assert (checked.labels, faults) == (document.labels, [])


def test_doubtful_fields_come_first_and_every_decision_can_be_taken_back(run, tab):
    sure, listed = found("11111", 0.999, "accepted"), found("33333", 0.7, others=["33338"], known={"desk": "B"}, tag=7)
    fields = [
        sure,
        listed,
        found("22222", 0.2, known={"desk": "A"}),
        found(None, 0, text="444"),
        found(None, 0, "missing"),
    ]
    review(run, tab, [(scan("a.png", "75001"), fields), {"file": "torn.jpg", "fields": [], "error": "Torn."}])

    press(tab, "Enter")
    assert tab.input_value("#typed") == "444"
    press(tab, "Enter")
    assert "it ends too soon" in tab.inner_text("#verdict")
    press(tab, "End", "4", "x")
    assert "“x” can't come after “4444”" in tab.inner_text("#verdict")
    press(tab, "Backspace", "4", "Enter", "Enter", "x")
    assert shown(tab) == "33333"
    tab.reload()
    press(tab, "u")
    assert shown(tab) == "22222"
    tab.keyboard.down("Enter")
    tab.keyboard.down("Enter")  # held
    tab.keyboard.up("Enter")
    press(tab, "1")
    assert shown(tab) == "11111"
    assert "last doubtful field" in tab.inner_text("#message")

    results, records = saved(tab, "s")
    decided = [("33338", "corrected"), ("22222", "accepted"), ("44444", "corrected"), (None, "missing")]
    assert outline(records) == [[("11111", "accepted"), *decided], []]
    _, picked, confirmed, *_ = records[0]["fields"]
    assert (picked["original"]["value"], picked["tag"], "known" in picked) == ("33333", 7, False)
    assert (confirmed["known"], records[1]["error"]) == ({"desk": "A"}, "Torn.")

    open_review(run, tab, results)
    assert tab.inner_text("#progress") == "No doubtful field is left; 1 other unchecked"


def test_labels_claim_only_what_is_known(run, tab):
    phone = found("0654200433", 0.999, "accepted", "phone")
    pages = [
        {"file": scan("a.tif", "1", "2"), "page": 2, "fields": [found("11111", 0.1), found("22222", 0.9), phone]},
        (scan("b.png", "3"), [found("33333", 0.2)]),
        (scan("unseen.png", ""), []),
    ]
    review(run, tab, pages, "--region", "FR")
    press(tab, "Enter", "x")
    first, second = read_suite(saved(tab, "l")[0], {})
    assert [(label.value, label.page, label.is_checked) for label in first.labels] == [("0654200433", 2, False)]
    assert (first.unscored, first.pages) == (("zip",), "2")
    assert (second.name, second.labels, second.unscored) == ("b.png", (), ())


def test_an_ambiguous_date_needs_a_choice_and_an_added_field_can_go(run, tab):
    review(run, tab, [(scan("a.png", "1"), [found("2020-03-05", field="date")])], "--field", "date", "--field", "zip")
    enter(tab, "e", "3/4/2020")
    assert sorted(tab.locator("#meanings b").all_inner_texts()) == ["2020-03-04", "2020-04-03"]
    press(tab, "ArrowDown", "ArrowDown")
    chosen = tab.inner_text("#meanings .first b")
    press(tab, "Enter")
    for value in ("75001", "54320"):
        press(tab, "a", "Shift+Tab", "z", "Tab", *value, "Enter")
    press(tab, "End", "x")
    assert outline(saved(tab, "s")[1]) == [[(chosen, "corrected"), ("75001", "corrected")]]


def test_markup_stays_text(run, tab):
    name, value = scan(f"{MARKUP}.png", "75001"), f"</script>{MARKUP}"
    field = found(value, field=value, others=[value], reason=value, known={value: value})
    assert "will not be checked" in review(run, tab, [(name, [field])])
    assert (shown(tab), tab.inner_text("#field"), tab.inner_text("#reason")) == (value,) * 3
    assert name in tab.inner_text("#place")
    press(tab, "Enter")
    assert tab.locator("img").count() == 0
    assert saved(tab, "s")[1][0]["fields"][0]["value"] == value

    with Path("labels.csv").open("w") as labels:
        csv.writer(labels).writerows([("file", "field", "value"), (name, "zip", value), (f"no {name}", "zip", "1")])
    assert run("eval", "labels.csv", "-o", "report.html")[0] == 1
    tab.goto(Path("report.html").absolute().as_uri())
    assert value in tab.inner_text("body")
    assert tab.locator("img, script").count() == 0


def test_a_browser_that_stores_nothing_says_so(run, tab):
    tab.add_init_script("Storage.prototype.setItem = () => { throw new Error('full'); }")
    review(run, tab, [(scan("a.png", "1"), [found("11111")])])
    press(tab, "Enter")
    assert tab.is_visible("#unstored")
    assert outline(saved(tab, "s")[1]) == [[("11111", "accepted")]]


def test_the_document_stays_small_with_2000_fields(run, tab):
    Page(60, 30).image.save("a.png")
    fields = [found(f"{10000 + number}", number / 2000, box=[5, 5, 20, 12]) for number in range(2000)]
    review(run, tab, [("a.png", fields[start : start + 20]) for start in range(0, 2000, 20)])
    press(tab, "End")
    assert shown(tab) == "11999"
    assert tab.locator("body :not(script)").count() < 500
