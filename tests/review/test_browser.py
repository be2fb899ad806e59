"""The review page in Chromium and Firefox, from results to what is saved."""

import csv
import json
from pathlib import Path

import jsonschema
from commands import ZIP, scan
from pages import Page
from reviewing import (
    ADD,
    LABELS,
    enter,
    found,
    grid,
    in_both_browsers,
    open_review,
    outline,
    review,
    saved,
    shown,
    typed,
)

from fstextract import output
from fstextract.adaptation.documents import Reading
from fstextract.evaluate.suite import read_suite
from fstextract.inference.settings import SHIPPED_MODEL

SCHEMA = json.loads((Path(output.__file__).parent / "results.schema.json").read_text())
MARKUP = '<img src=x onerror="throw 1">&amp;<!--<script>'


@in_both_browsers
def test_from_extraction_through_review_and_export_to_eval(run, tab, monkeypatch):
    for name, text in {"a.png": "75001", "b.png": "54320", "c.png": "31264", "d.png": ""}.items():
        scan(f"inbox/{name}", text)
    assert run("inbox", *ZIP, "--max-error", "0", "-o", "results.jsonl")[0] == 0  # so that all go to review
    open_review(run, tab, "results.jsonl")

    for _ in range(3):
        match shown(tab):
            case "75001":
                tab.press("Enter")
            case "54320":
                enter(tab, "54 329")
            case "31264":
                tab.press("Delete")
        tab.reload()
    assert tab.text("#field") == "No field was found"
    enter(tab, "01030", ADD)
    results, records = saved(tab)
    labels, _ = saved(tab, LABELS)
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
    tab.open("report.html")
    assert len(tab.texts(".card image")) == 3
    assert len(tab.texts(".plot")) == 2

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

    tab.press("Enter")
    assert typed(tab) == "444"
    tab.press("Enter")
    assert "it ends too soon" in tab.text("#verdict")
    tab.press("End", "4", "x")
    assert "“x” can't come after “4444”" in tab.text("#verdict")
    tab.press("Backspace", "4", "Enter", "Enter", "Delete")
    assert shown(tab) == "33333"
    tab.reload()
    tab.press("Control+z")
    assert shown(tab) == "22222"
    tab.hold("Enter")
    tab.press("Alt+1")
    assert shown(tab) == "11111"
    assert "last doubtful field" in tab.text("#message")

    results, records = saved(tab)
    decided = [("33338", "corrected"), ("22222", "accepted"), ("44444", "corrected"), (None, "missing")]
    assert outline(records) == [[("11111", "accepted"), *decided], []]
    _, picked, confirmed, *_ = records[0]["fields"]
    assert (picked["original"]["value"], picked["tag"], "known" in picked) == ("33333", 7, False)
    assert (confirmed["known"], records[1]["error"]) == ({"desk": "A"}, "Torn.")

    assert "with 0 doubtful" in open_review(run, tab, results)
    assert tab.text("#progress") == "No doubtful field is left; 1 other unchecked; 1 not read"


def test_labels_claim_only_what_is_known(run, tab):
    phone = found("0654200433", 0.999, "accepted", "phone")
    pages = [
        {"file": scan("a.tif", "1", "2"), "page": 2, "fields": [found("11111", 0.1), found("22222", 0.9), phone]},
        (scan("b.png", "3"), [found("33333", 0.2)]),
        (scan("unseen.png", ""), []),
    ]
    review(run, tab, pages, "--region", "FR")
    tab.press("Enter", "Delete")
    first, second = read_suite(saved(tab, LABELS)[0], {})
    labels = [(label.value, label.page, label.is_checked) for label in first.labels]
    assert labels == [("11111", 2, True), ("0654200433", 2, False)]  # the checked zip stays, though one is unchecked
    assert "still unchecked in 1 file" in tab.text("#message")
    assert (first.unscored, first.pages) == (("zip",), "2")
    assert (second.name, second.labels, second.unscored) == ("b.png", (), ())


def test_a_page_that_is_half_checked_is_scored_on_that_half(run, tab):
    page = Page(900, 300)
    page.write("75001", 40, 40)
    page.write("54320", 500, 200)
    page.image.save("a.png")
    assert run("a.png", *ZIP, "--max-error", "0", "-o", "results.jsonl")[0] == 0
    open_review(run, tab, "results.jsonl")
    enter(tab, "31264")
    summary = json.loads(run("eval", saved(tab, LABELS)[0], "--format", "json")[1])
    assert (summary["fields"], [error["kind"] for error in summary["errors"]]) == (1, ["misread"])


def test_an_ambiguous_date_needs_a_choice_and_an_added_field_can_go(run, tab):
    review(run, tab, [(scan("a.png", "1"), [found("2020-03-05", field="date")])], "--field", "date", "--field", "zip")
    enter(tab, "3/4/2020")
    assert sorted(tab.texts("#meanings b")) == ["2020-03-04", "2020-04-03"]
    tab.press("ArrowDown", "ArrowDown")
    chosen = tab.text("#meanings .first b")
    tab.press("Enter")
    for value in ("75001", "54320"):
        tab.press(ADD, "Shift+Tab", "z", "Tab", *value, "Enter")
    tab.press("End", "Delete")
    assert outline(saved(tab)[1]) == [[(chosen, "corrected"), ("75001", "corrected")]]


@in_both_browsers
def test_markup_stays_text(run, tab):
    name, value = scan(f"{MARKUP}.png", "75001"), f"</script>{MARKUP}"
    field = found(value, field=value, others=[value], reason=value, known={value: value})
    assert "will not be checked" in review(run, tab, [(name, [field])])
    assert (shown(tab), tab.text("#field"), tab.text("#reason")) == (value,) * 3
    assert name in tab.text("#place")
    tab.press("Enter", "Alt+g")
    assert grid(tab) == [["Scan", value], [name, value]]
    assert len(tab.texts("img")) == 0
    assert saved(tab)[1][0]["fields"][0]["value"] == value

    with Path("labels.csv").open("w") as labels:
        csv.writer(labels).writerows([("file", "field", "value"), (name, "zip", value), (f"no {name}", "zip", "1")])
    assert run("eval", "labels.csv", "-o", "report.html")[0] == 1
    tab.open("report.html")
    assert value in tab.text("body")
    assert len(tab.texts("img, script")) == 0


def test_a_browser_that_stores_nothing_says_so(run, tab):
    tab.page.add_init_script("Storage.prototype.setItem = () => { throw new Error('full'); }")
    review(run, tab, [(scan("a.png", "1"), [found("11111")])])
    tab.press("Enter")
    assert tab.is_in_sight("#unstored")
    assert outline(saved(tab)[1]) == [[("11111", "accepted")]]


def test_the_document_stays_small_with_2000_fields(run, tab):
    Page(60, 30).image.save("a.png")
    fields = [found(f"{10000 + number}", number / 2000, box=[5, 5, 20, 12]) for number in range(2000)]
    review(run, tab, [("a.png", fields[start : start + 20]) for start in range(0, 2000, 20)])
    tab.press("End")
    assert shown(tab) == "11999"
    assert tab.evaluate("document.body.querySelectorAll(':not(script)').length") < 500
    tab.press("Alt+g")
    assert (tab.text("#cursor"), tab.is_in_sight("#cursor")) == ("11999?", True)
    assert tab.evaluate("document.body.querySelectorAll(':not(script)').length") < 500


def test_a_scan_that_was_replaced_is_never_shown_with_the_old_values(run, tab):
    assert run(scan("a.png", "75001"), scan("b.png", "54320"), *ZIP, "--jobs", 1, "-o", "results.jsonl")[0] == 0
    scan("a.png", "31264")
    assert "a.png: The file has changed since it was read" in open_review(run, tab, "results.jsonl")
    tab.press("Alt+g", "Home")
    assert ("has changed" in tab.text("#note"), tab.on("#page", "node.checkVisibility()")) == (True, False)
    tab.press("End")
    assert tab.on("#page", "node.checkVisibility()")
