"""The service's page, which holds the review screen. No test here depends on what a model reads."""

import base64
import csv
import io
import json
import shutil
import tomllib
import zipfile
from pathlib import Path

import openpyxl
import pypdfium2
import pytest
from commands import scan
from forms_drawn import EXAMPLE
from pages import Page
from reviewing import LABELS, enter, grid, in_both_browsers, saved
from services import serving

from fstextract.evaluate.suite import read_suite

TOKEN = "a-test-token"
REGISTER = EXAMPLE.parent / "register.png"
TEMPLATE = '[fields.code]\ngrammar = "number"\nzone = [0, 0, 1, 1]\nwhole = true\nrequired = true\n'


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    folder = tmp_path_factory.mktemp("service")
    (folder / "slip.toml").write_text(TEMPLATE)
    (folder / "temporary").mkdir()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TMPDIR", str(folder / "temporary"))
        limits = "--max-pages", 2, "--max-megabytes", 1
        with serving(folder, "--template", "slip.toml", *limits, token=TOKEN) as running:
            patch.undo()
            yield running
    assert list((folder / "temporary").glob("fstextract*")) == []


@pytest.fixture
def page(tab, service, run):
    tab.visit(service.url)
    tab.wait_for("#gate")
    enter(tab, TOKEN)
    tab.wait_for("#setup")
    return tab


def add(tab, *paths):
    tab.choose_files("#files", *paths)
    tab.wait_for("#scan-list", Path(paths[-1]).name)


def read(tab, way=None):
    if way:
        tab.click(f"[name=way][value={way}]")
    tab.click("#read")
    finish(tab)


def finish(tab):
    tab.wait_for("#review:not(.waiting):has(#pause[hidden])")


def taken(tab, button):
    return tab.download(lambda: tab.click(button), Path("downloads").absolute())


def rows_of(tab):
    with taken(tab, "[data-format=csv]").open(encoding="utf-8-sig") as table:
        return list(csv.DictReader(table))


def refusal(tab):
    tab.click("#read")
    tab.wait_for("#fault", ".")
    assert "--" not in tab.text("#fault")
    return tab.text("#fault")


@in_both_browsers
def test_from_scans_to_every_download_with_a_reload_on_the_way(page):
    assert page.text("#usual-row").endswith("the template slip")
    add(page, scan("<b>a.png", "75001"), scan("b.png", "54320"))
    read(page)
    enter(page, "111", "Home")
    page.reload()
    finish(page)
    page.press("End"), page.type("222")  # which is still being typed
    assert [(row["file"], row["code"]) for row in rows_of(page)] == [("<b>a.png", "111"), ("b.png", "222")]
    assert grid(page) == [["Scan", "code"], ["<b>a.png", "111"], ["b.png", "222"]]
    assert page.is_in_sight("#crop") and page.is_in_sight("#downloads")

    sheet = openpyxl.load_workbook(taken(page, "[data-format=xlsx]")).active
    assert [row[4] for row in sheet.iter_rows(values_only=True)] == ["code", "111", "222"]
    texts = [each.get_textpage().get_text_range() for each in pypdfium2.PdfDocument(taken(page, "[data-format=pdf]"))]
    assert [text.strip() for text in texts] == ["111", "222"]
    assert [record["fields"][0]["value"] for record in saved(page)[1]] == ["111", "222"]
    beside_the_scans = Path(shutil.move(saved(page, LABELS)[0], Path()))
    assert [(each.path.exists(), each.labels[0].value) for each in read_suite(beside_the_scans, {})] == [
        (True, "111"), (True, "222"),
    ]  # fmt: skip

    page.click("#to-setup"), page.click("#clear")
    page.wait_for("#setup:not(:has(li))")
    assert page.evaluate("localStorage.length") == 0


def test_it_works_by_keyboard_alone(page):
    with page.page.expect_file_chooser() as chooser:
        assert page.on("#choose-files", "node === document.activeElement")  # by now, the chooser is listened for
        page.press("Enter")
    chooser.value.set_files(scan("a.png", "75001"))
    page.wait_for("#scan-list", "a.png")

    def tab_to(selector):
        for _ in range(30):
            page.press("Tab")
            if page.on(selector, "node === document.activeElement"):
                return page.on(selector, "getComputedStyle(node).outlineStyle") != "none"
        return False

    assert tab_to("#read")
    page.press("Enter")
    finish(page)
    enter(page, "7")
    assert tab_to("[data-format=csv]")
    assert ",7," in page.download(lambda: page.press("Enter"), Path("downloads")).read_text()
    unnamed = "(node) => !node.hidden && !(node.labels?.length || node.ariaLabel || node.textContent.trim())"
    assert page.evaluate(f"[...document.querySelectorAll('input, select, button')].filter({unnamed}).length") == 0


def test_a_table_is_read_as_a_grid_whatever_the_service_was_started_for(page):
    add(page, REGISTER)
    read(page, "table")
    heading, *rows = grid(page)
    assert (len(heading), [row[0] for row in rows][-2:]) == (5, ["Row 4", "Row 5"])
    page.press("End"), page.type("31")
    assert "31" in rows_of(page)[-1].values()


def test_everything_on_a_form_comes_as_a_row(page):
    for name in ("a.png", "b.png"):
        form = Page(640, 160)
        form.print("Postcode:", 40, 60, 32), form.write("75001" if name == "a.png" else "54320", 240, 55)
        form.image.save(name)
    add(page, "a.png", "b.png")
    read(page, "all")
    (_, name), *rows = grid(page)
    assert [row[name] for row in rows_of(page)] == [row[1].rstrip("?") for row in rows]
    assert len(rows) == 2


@pytest.fixture
def roomy_page(tab, run, tmp_path):
    """Of a service with the usual limits, which must keep no file."""
    (folder := tmp_path / "service").mkdir()
    with serving(folder) as service:
        tab.visit(service.url)
        tab.wait_for("#setup")
        yield tab
        assert list(folder.glob("fstextract-upload*")) == []


def test_a_template_is_learnt_from_the_pile_and_can_be_taken_away_and_used_again(roomy_page, run):
    page, pile = roomy_page, sorted((EXAMPLE / "pile").iterdir())[:4]
    Path("notes.txt").write_text("Dear Sir")
    add(page, "notes.txt")
    page.click("[name=way][value=learn]")
    assert refusal(page).startswith("notes.txt: ")
    page.click("#scan-list button")
    add(page, *pile)
    page.page.select_option("#region", "US")
    read(page)
    assert "The form was learnt" in page.text("#message") and "4 copies are few" in page.text("#message")
    page.reload()
    finish(page)
    rows = rows_of(page)
    assert [(row["file"], row["status"] == "failed") for row in rows] == [(each.name, False) for each in pile]

    zipfile.ZipFile(taken(page, "#save-template")).extractall("learnt")
    names = list(tomllib.loads(Path("learnt/form.toml").read_text())["fields"])
    assert len(names) > 3 and set(names) <= set(rows[0])
    code, printed, _ = run(pile[0], "--template", "learnt/form.toml", "--format", "csv")
    (again,) = csv.DictReader(printed.splitlines())
    assert (code, [again[name] for name in names]) == (0, [rows[0][name] for name in names])


def test_one_blank_form_gives_a_template_that_holds_its_sample(service):
    answer = service.client.post("/page/learn?region=US", files={"file": (EXAMPLE / "blank.png").read_bytes()})
    with zipfile.ZipFile(io.BytesIO(base64.b64decode(answer.json()["template"]))) as archive:
        sample = tomllib.loads(archive.read("form.toml").decode())["sample"]
        assert archive.read(sample) == (EXAMPLE / "blank.png").read_bytes()


def test_no_file_or_page_is_dropped_in_silence(page):
    scan("pile/long.tif", *"12345"), scan("pile/more/a.png", "6"), Path("pile/notes.txt").write_text("Dear Sir")
    Path("pile/.DS_Store").write_text("x"), Path("pile/huge.png").write_bytes(bytes(1_100_000))
    page.choose_files("#folder", "pile")
    page.wait_for("#scans-note", "3 files. pile/huge.png is left out: it has more than 1 MB.")
    read(page)
    assert [(row["file"], row["page"], row["status"] == "failed") for row in rows_of(page)] == [
        *(("pile/long.tif", str(number), False) for number in range(1, 6)),
        ("pile/more/a.png", "1", False),
        ("pile/notes.txt", "", True),
    ]
    assert "1 not read" in page.text("#progress")


def test_a_reading_that_is_cut_off_goes_on_where_it_stopped(page):
    add(page, scan("long.tif", *"123"))
    page.page.route("**/page/read?*pages=3*", lambda route: route.abort())
    page.click("#read")
    page.wait_for("#message", "can't be reached")
    assert (page.text("#reading"), len(grid(page))) == ("Stopped at file 1 of 1, page 3", 3)
    enter(page, "77", "Home")
    page.page.unroute_all()
    page.reload()
    finish(page)
    assert [row["page"] for row in rows_of(page)] == ["1", "2", "3"]
    assert grid(page)[1][1] == "77"


def test_a_rescan_under_the_same_name_is_read_beside_the_first(page):
    add(page, scan("a.png", "75001"))
    read(page)
    enter(page, "1")
    page.click("#to-setup")
    page.choose_files("#files", "a.png")
    page.wait_for("#scans-note", "a.png is in the list already")
    drop = """([name, bytes]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
    }"""
    page.page.evaluate(drop, [scan("a.png", "54320"), list(Path("a.png").read_bytes())])
    page.wait_for("#read", "Read 1 more")
    read(page)
    assert (grid(page)[1], grid(page)[2][0]) == (["a.png", "1"], "a (2).png")


def test_a_pdf_comes_in_as_many_parts_as_the_limits_ask_for(page):
    add(page, *(scan(f"{number}.png", str(number)) for number in range(3)))
    read(page)
    page.click("[data-format=pdf]")
    page.wait_for("#message", "Saved results-1-of-2.pdf, results-2-of-2.pdf")


def test_only_choices_that_work_are_offered_and_refusals_name_what_is_on_the_screen(page):
    assert refusal(page) == "Add some scans first."
    add(page, scan("a.png", "1"))
    page.click("[name=way][value=fields]")
    assert not {"Name", "Text", "Tick box"} & {each.strip() for each in page.texts("#fields label")}
    page.page.fill("#pattern", r"20\d{7")
    assert refusal(page).startswith("The pattern") and r"\d{7}" in page.text("#fault")

    page.click("[name=way][value=ask]")
    page.page.get_by_label("Question, as").first.fill("Code")
    page.page.get_by_label("Kind of answer").first.select_option("zip")
    page.page.select_option("#region", "AE")  # which has no postcodes
    page.wait_for("#questions", "not for this country")
    assert refusal(page).startswith("Postcode can't be read for United Arab Emirates")
    page.page.select_option("#region", "FR")
    page.wait_for("#wanted:has(#template [value=cheque])")
    read(page)  # the ticked fields and the pattern are no part of it
    assert grid(page)[0] == ["Scan", "Code"]
    assert page.texts("#page rect") == []  # a label that isn't there has no box


def test_a_token_is_asked_for_until_it_is_right(tab, service):
    tab.visit(service.url)
    tab.wait_for("#gate")
    enter(tab, f"“{TOKEN}”")
    tab.wait_for("#token-fault", "not its token")
    enter(tab, TOKEN)
    tab.wait_for("#setup")
    tab.page.select_option("#region", "GB")
    tab.wait_for("#wanted:has(#template [value=cheque])")
    tab.evaluate("sessionStorage.setItem('fstextract-token', 'out of date')"), tab.reload()
    tab.wait_for("#token-fault", "not its token")
    enter(tab, TOKEN)
    tab.wait_for("#setup")
    assert tab.on("#region", "node.value") == "GB"


def test_a_template_of_ones_own_is_sent_with_each_request(page):
    add(page, scan("a.png", "75001"))
    page.click("[name=way][value=template]")
    Path("mine.toml").write_text('sample = "blank.png"\n' + TEMPLATE)
    page.choose_files("#template-file", "mine.toml")
    page.wait_for("#template", "mine.toml")
    assert refusal(page).startswith("mine.toml needs 'blank.png'")
    with zipfile.ZipFile("mine.zip", "w") as archive:
        archive.writestr("forms/mine.toml", TEMPLATE.replace("code", "mine"))
    page.choose_files("#template-file", "mine.zip")
    page.wait_for("#template", "mine.zip")
    read(page)
    enter(page, "7")
    assert (grid(page)[0], saved(page, LABELS)[1][0]["args"]) == (["Scan", "mine"], ["--template=mine.toml"])


@pytest.mark.parametrize("line", ['sample = "{}"', '[fields.b]\ngrammar = "{}"', '[[rules]]\nrow = ["a"]\nlist = "{}"'])
def test_a_template_names_no_file_on_the_server(service, line, tmp_path):
    (private := tmp_path / "private.toml").write_text("pattern = 'a'")
    parts = {"results": ("results.jsonl", b""), "template": ("mine.toml", f"{line.format(private)}\n{TEMPLATE}")}
    answer = service.client.post("/page/job?way=template", files=parts)
    assert (answer.status_code, answer.json()["error"].startswith("mine.toml n")) == (400, True)


def test_a_pdf_holds_only_scans_that_came_with_its_request(service, tmp_path):
    record = {"file": scan(str(tmp_path / "private.png"), "1"), "page": 1, "fields": []}
    answer = service.client.post("/page/export/pdf", files={"results": ("results.jsonl", json.dumps(record))})
    assert (answer.status_code, "not among the scans" in answer.json()["error"]) == (400, True)


def test_the_pages_routes_need_the_token(service):
    wrong = {"Authorization": "Bearer wrong"}
    answers = [service.client.post(f"/page/{route}", headers=wrong) for route in ("job", "read", "learn", "export/csv")]
    assert {each.status_code for each in [*answers, service.client.get("/page/choices", headers=wrong)]} == {401}
