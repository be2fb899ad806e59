"""The rules of docs/architecture.md, and that the checks which hold them can fail."""

import ast
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "src" / "fstextract"
SOURCES = [*PACKAGE.rglob("*.py"), *(ROOT / "cli").glob("*.py"), *(ROOT / "benchmarks").glob("*.py")]

# For each import contract, a module and an import that it must not make.
BREACHES = {
    "Each part imports only those before it": ("core/errors.py", "fstextract.files"),
    "Each stage of a grammar imports only those before it": ("grammar/values/field.py", "fstextract.grammar.inspect"),
    "A recogniser never sees a grammar": ("recognise/frames.py", "fstextract.grammar"),
    "The search sees no pixels": ("search/values.py", "fstextract.segment"),
    "Extraction needs no training library": ("decode/rescoring.py", "torch"),
}


def test_every_import_contract_can_fail(tmp_path):
    pytest.importorskip("importlinter")
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"]
    assert {contract["name"] for contract in contracts} == set(BREACHES)
    shutil.copytree(PACKAGE, tmp_path / "fstextract", ignore=shutil.ignore_patterns("models", "__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    for module, forbidden in BREACHES.values():
        with (tmp_path / "fstextract" / module).open("a") as source:
            source.write(f"import {forbidden}\n")
    lint = "from importlinter.cli import lint_imports; lint_imports(no_cache=True)"
    report = subprocess.run([sys.executable, "-c", lint], cwd=tmp_path, capture_output=True, text=True).stdout
    assert [name for name in BREACHES if f"{name} BROKEN" not in " ".join(report.split())] == []


def private_imports(source):
    """Ruff's SLF001 refuses `other._name`, but no rule of it sees one imported within a project."""
    imports = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.ImportFrom))
    return [name.name for node in imports for name in node.names if re.fullmatch(r"_.*(?<!__)", name.name)]


def test_no_module_imports_a_private_name():
    assert private_imports("from fstextract.core.tables import read_rows, _plain, __doc__") == ["_plain"]
    assert [(path.name, name) for path in SOURCES for name in private_imports(path.read_text())] == []


def test_the_architecture_page_names_every_package():
    page = (ROOT / "docs" / "architecture.md").read_text()
    parts = {path.stem for path in PACKAGE.iterdir() if (path / "__init__.py").exists() or path.suffix == ".py"}
    assert [part for part in parts - {"__init__", "__main__"} if f"`{part}`" not in page] == []
