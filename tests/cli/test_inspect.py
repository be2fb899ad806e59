import re
import shutil
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import pynini
import pytest
import pywrapfst
import typer
from grammar.helpers import cost_in
from typer.testing import CliRunner

from fstextract.cli.inspect import inspect
from fstextract.core.errors import FileError, UsageError
from fstextract.grammar.syntax.source import BUILT_IN_FOLDER

needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    app = typer.Typer()
    app.command()(inspect)
    return lambda *arguments: CliRunner().invoke(app, arguments)


def svg_texts(path):
    return [text.text for text in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def test_shows_both_levels(run):
    report = run("zip", "--region", "IT").stdout
    assert "built-in it/zip.toml: Italian postcode" in report
    assert "Character level: 10 states, 98 arcs, deterministic\n  alphabet: 0-9 ␣" in report
    assert len(re.findall(r"^    (\d{5})  ->  \1$", report, re.MULTILINE)) == 5
    assert "alphabet: D DD ␣" in report.partition("Shape level")[2]


def test_samples_pass_the_check_and_letters_mean_no_shapes(run):
    report = run("fiscal-code").stdout
    assert re.search(r"->  [A-Z]{6}\w{10}\n", report) and "wrong" not in report
    assert "Shape level: none" in report


def test_samples_of_an_endless_pattern_end(run):
    assert run("--pattern", r"(\d{40})+").stdout.count("  ->  ") == 5


@pytest.mark.parametrize(
    ("arguments", "report", "exit_code"),
    [
        (["phone", "--try", "+33 6 54 20 04 33"], "  value 0654200433 (cost 0.5)", 0),
        (["date", "--years", "1850-1949", "--try", "1er Août 89"], "  value 1889-08-01 (cost 1)", 0),
        (["customer", "--try", "612x9943"], "   ^ stops matching here; expected 0-9 ␣", 1),
        (["customer", "--try", "612"], "   ^ ends too soon; expected 0-9 ␣", 1),
        (["--pattern", "Éa", "--try", "ÉAb"], "  ^ stops matching here; expected the end", 1),
        (["rtn", "--try", "123456789"], "  no value: 123456789 fits the pattern, but the check digit is wrong", 1),
    ],
)
def test_try(run, arguments, report, exit_code):
    result = run(*arguments)
    assert (result.stdout.splitlines(), result.exit_code) == ([arguments[-1], report], exit_code)


@pytest.mark.parametrize("file", ["fr/date.toml", "us/phone.toml", "it/fiscal-code.toml"])
def test_fst_file_loads_in_pynini_and_accepts_the_examples(run, file):
    grammar = BUILT_IN_FOLDER / file
    run(str(grammar), "-o", "field.fst")
    fst = pynini.Fst.read("field.fst")
    assert fst.input_symbols().find("<space>") == fst.output_symbols().find("<space>") == ord(" ")
    examples = tomllib.loads(grammar.read_text())["examples"]["accept"]
    assert [text for text in examples if cost_in(fst, text) is None] == []
    assert cost_in(fst, "12") is None


def test_att_text_compiles_with_its_symbol_table(run):
    run("zip", "--region", "IT", "--shapes", "-o", "zip.att")
    symbols = pywrapfst.SymbolTable.read_text("zip.syms")
    compiler = pywrapfst.Compiler(isymbols=symbols, osymbols=symbols)
    compiler.write(Path("zip.att").read_text())
    fst = pynini.Fst.from_pywrapfst(compiler.compile())
    assert symbols.find("DD") == ord("W")
    assert (cost_in(fst, "WDW"), cost_in(fst, "WW")) == (0, None)


def test_drawing_merges_parallel_arcs(run):
    run("--pattern", r'[0-57a-c"]\d', "-o", "field.dot")
    assert re.findall(r"\d -> \d \[label=(.*)\]", Path("field.dot").read_text()) == [r'"0-5 7 a-c \""', '"0-9"']


@needs_graphviz
def test_users_text_stays_text_in_a_drawing(run):
    name = r'<b>"\N &lt;'
    Path("odd.toml").write_text(f"name = '{name}'\npattern = '[\"&]'")
    run("odd.toml", "-o", "odd.svg")
    assert {f"{name}, character level", '" &'} <= set(svg_texts("odd.svg"))


@needs_graphviz
def test_large_drawing_says_that_it_leaves_forms_out(run):
    run("phone", "--region", "FR", "-o", "phone.svg")
    assert any("likelier forms only" in text for text in svg_texts("phone.svg"))


def test_only_svg_needs_graphviz(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    error = run("zip", "-o", "zip.svg").exception
    assert isinstance(error, FileError) and "apt install graphviz" in str(error)
    assert run("zip", "-o", "zip.dot").exit_code == 0
    assert [path.name for path in Path().iterdir()] == ["zip.dot"]


@pytest.mark.parametrize(
    ("arguments", "kind", "advice"),
    [
        ([], UsageError, "Say which one field"),
        (["zip", "--pattern", "a"], UsageError, "zip, pattern"),
        (["zip", "-o", "zip.png"], UsageError, ".svg, .dot, .att or .fst"),
        (["zip", "-o", "absent/zip.dot"], FileError, "No such file"),
        (["fiscal-code", "--shapes", "-o", "code.dot"], UsageError, "no shape level"),
    ],
)
def test_wrong_request(run, arguments, kind, advice):
    error = run(*arguments).exception
    assert isinstance(error, kind) and advice in str(error)
