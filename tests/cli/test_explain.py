from html.parser import HTMLParser
from pathlib import Path

import pynini
import pytest
from pages import Page, page_with

from fstextract.cli.app import main

ZIP = ("--field", "zip", "--region", "FR")


class Report(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.text, self.tags, self.attributes = "", set(), []
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data

    def values_of(self, *names):
        return {value for name, value in self.attributes if name in names}


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page_with("Dear Sir", "54320").image.save("doc.png")

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["explain", *map(str, arguments)])
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.mark.parametrize("method", ["fused", "frames", "cascade"])
def test_the_report_is_one_file_whose_links_all_lead_somewhere(run, method):
    code, out, err = run("doc.png", *ZIP, "--method", method, "--expect", "54320", "-o", "why.html")
    assert (code, err) == (0, "Wrote why.html\n")
    assert out.startswith("54320: found (line 2, box ")
    report = Report("why.html")
    for words in ("54320: found", "fr/zip.toml", "Line 1 no-field path", "Place 2.1", "The verifier gives"):
        assert words in report.text
    links = {link for link in report.values_of("href", "src") if not link.startswith("data:image/")}
    assert "#place-2.1" in links
    assert links <= {f"#{name}" for name in report.values_of("id")}


def test_a_page_is_chosen_and_names_the_report(run):
    page_with("75001").image.save("two.tiff", save_all=True, append_images=[page_with("54320").image])
    assert run("two.tiff", *ZIP, "--page", 2)[:2] == (0, "")
    text = Report("two.2.why.html").text
    assert "54320" in text
    assert "75001" not in text


@pytest.mark.parametrize(("options", "words"), [((), "no line of writing"), (("--crop",), "nothing is written here")])
def test_a_blank_page_gets_a_report(run, options, words):
    Page(300, 80).image.save("blank.png")
    assert run("blank.png", *ZIP, *options, "--expect", "54320")[0] == 0
    assert words in Report("blank.why.html").text


def test_markup_stays_text(run):
    name = '<script>"&amp;.png'
    page_with('R&D "plan"', "54320").image.save(name)
    Path("<em>.txt").write_text('R&D\n"plan" &lt;\n')
    Path("<u>.toml").write_text("name = 'code'\npattern = '(?P<all>\\d{5})'\nvalue = '<iframe>{all}'\n")
    options = "--keywords", "<em>.txt", "--grammar", "<u>.toml", "--expect", "<img src=x>\x1b[2J"
    code, out, _ = run(name, *options, "-o", "why.html")
    assert code == 0
    assert "\x1b" not in out
    report = Report("why.html")
    assert not report.tags & {"script", "em", "u", "iframe", "img"}
    for text in (name, "<em>.txt", "<u>.toml", "<iframe>54320", "<img src=x>", "keyword R&D"):
        assert text in report.text


def test_lattice_files_compose_with_an_exported_grammar(run):
    assert run("doc.png", *ZIP, "--lattices", "out/lattices")[0] == 0
    with pytest.raises(SystemExit):
        main(["inspect", "zip", "--region", "FR", "-o", "zip.fst"])
    grammar = pynini.Fst.read("zip.fst").set_input_symbols(None)
    for name in ("line-2", "place-2.1-glyphs"):
        lattice = pynini.Fst.read(f"out/lattices/{name}.fst")
        assert lattice.output_symbols().find(ord("5")) == "5"
        assert pynini.shortestpath(lattice @ grammar).string("utf8").replace(" ", "") == "54320"


@pytest.mark.parametrize(
    ("arguments", "exit_code", "words"),
    [
        (["absent.png"], 1, "absent.png: There is no such file"),
        (["doc.png", "--page", "2"], 1, "doc.png: It has 1 page"),
        (["doc.png", "-o", "doc.png"], 1, "this is the document itself"),
        (["doc.png", "-o", "nowhere/why.html"], 1, "Choose another place for -o"),
        (["doc.png", "--lattices", "doc.png"], 1, "Choose another place for --lattices"),
        (["doc.png", "--expect", ""], 2, "--expect is empty"),
    ],
)
def test_a_wrong_request_gets_one_line_and_spares_the_document(run, arguments, exit_code, words):
    before = Path("doc.png").read_bytes()
    code, _, err = run(*arguments, *ZIP)
    assert code == exit_code
    assert words in err.splitlines()[-1]
    assert Path("doc.png").read_bytes() == before


def test_only_an_earlier_report_is_replaced(run):
    Path("other.png").write_bytes(scan := Path("doc.png").read_bytes())
    code, _, err = run("doc.png", *ZIP, "-o", "other.png")
    assert (code, "explain didn't write it" in err, Path("other.png").read_bytes()) == (1, True, scan)
    assert [run("doc.png", *ZIP, "-o", "why.html", "--lattices", "fsts")[0] for _ in range(2)] == [0, 0]


def test_a_forms_report_names_its_questions_marks_their_labels_and_says_what_to_try(run):
    page = Page(700, 200)
    page.print("Postcode:", 40, 60, 32), page.write("54320", 240, 55)
    page.image.save("form.png")
    asks = "--ask", "Postcode=zip", "--ask", "<u>Height=number", "--region", "FR"
    code, out, _ = run("form.png", *asks)
    assert (code, out.splitlines()[0], "  Try: " in out, "Postcode" in out) == (
        0,
        "<u>Height: label not found",
        True,
        False,
    )
    assert run("form.png", *asks, "--for", "postcode", "--expect", "54871")[1].startswith("54871 for Postcode: misread")
    report = Report("form.why.html")
    for words in ("The label of Postcode", "<u>Height", "label not found", "What to try", "where it was read"):
        assert words in report.text
    links = {link for link in report.values_of("href") if link.startswith("#")}
    assert "u" not in report.tags and links <= {f"#{name}" for name in report.values_of("id")}
