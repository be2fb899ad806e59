from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from fstextract.cli.fields import fields
from fstextract.core.errors import GrammarError
from fstextract.grammar.catalogue import catalogue
from fstextract.grammar.syntax.source import BUILT_IN_FOLDER


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "120")
    Path("grammars").mkdir()
    app = typer.Typer()
    app.command()(fields)
    return lambda *arguments: CliRunner().invoke(app, arguments)


@pytest.fixture
def few_built_ins(monkeypatch, tmp_path_factory):
    """Checking them all takes seconds, and test_built_ins.py does it."""
    (folder := tmp_path_factory.mktemp("built-in")).joinpath("gb").mkdir()
    (folder / "gb" / "zip.toml").symlink_to(BUILT_IN_FOLDER / "gb" / "zip.toml")
    monkeypatch.setattr(catalogue, "BUILT_IN_FOLDER", folder)


def rows_of(result):
    return [" ".join(line.split()) for line in result.stdout.splitlines()]


def test_lists_each_file_with_an_example_and_says_which_are_replaced(run):
    Path("grammars/zip.toml").write_text("pattern = 'X1'")
    rows = rows_of(run("--region", "FR"))
    assert rows[1] == "zip any x1 grammars/zip.toml"
    assert "zip FR 54740 built-in fr/zip.toml (replaced)" in rows
    assert "phone FR 06.54.20.04.33 built-in fr/phone.toml" in rows
    assert not any("us/" in row for row in rows)


def test_names_are_not_read_as_markup(run):
    Path("grammars/a.toml").write_text("name = '[/bold]'\npattern = 'a'")
    assert rows_of(run("--region", "GB"))[1] == "[/bold] any a grammars/a.toml"


def test_broken_file_is_listed_and_explained(run):
    Path("grammars/code.toml").write_text("patern = 'a'")
    result = run("--region", "GB")
    assert "code any (broken) grammars/code.toml" in rows_of(result)
    assert "Did you mean 'pattern'?" in result.stderr
    assert isinstance(result.exception, GrammarError)


def test_check_passes_and_names_files_with_no_example(run, few_built_ins):
    Path("code.toml").write_text("pattern = 'a'")
    result = run("--check", "--region", "GB", "--grammar", "code.toml")
    assert result.exit_code == 0
    assert "grammars pass.\nNo examples in: code.toml" in result.stdout


def test_check_explains_each_failing_example(run, few_built_ins):
    lines = [r"pattern = '\d\d'", "check = 'luhn'", "[examples]", "reject = ['18']", "[examples.accept]"]
    lines += ["'26' = '62'", "'27' = '27'", "'2x' = '2x'", "'2' = '2'", "'34' = '34'"]
    Path("grammars/code.toml").write_text("\n".join(lines))
    result = run("--check", "--region", "GB")
    assert result.stderr.splitlines() == [
        "grammars/code.toml:6: '26' gives '26', not '62'.",
        "grammars/code.toml:7: '27' fits the pattern, but the check digit is wrong.",
        "grammars/code.toml:8: '2x' stops matching at 'x'.",
        "grammars/code.toml:9: '2' ends too soon.",
        "grammars/code.toml:4: '18' should be rejected, but gives '18'.",
    ]
    assert isinstance(result.exception, GrammarError)
