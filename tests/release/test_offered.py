"""What each earlier release offered to programs is still there."""

import dataclasses
import inspect
import json
import re
from importlib import import_module
from pathlib import Path

import pytest
import typer

import fstextract
from fstextract import Extractor
from fstextract.core.reasons import Why
from fstextract.grammar.catalogue.catalogue import Catalogue


@pytest.fixture(params=["stored", "stored-0.2.0"])
def offered(request):
    return json.loads((Path(__file__).parent / request.param / "offered.json").read_text())


def test_its_python_names_arguments_and_records(offered):
    assert set(offered["names"]) <= set(fstextract.__all__)
    arguments = inspect.signature(Extractor).parameters
    assert next(iter(arguments)) == "fields"
    for name, default in offered["arguments"].items():
        assert (arguments[name].default or None) == (default or None), name
    for record, names in offered["records"].items():
        assert [field.name for field in dataclasses.fields(getattr(fstextract, record))][: len(names)] == names
    assert {name: getattr(fstextract, name).exit_code for name in offered["exit_codes"]} == offered["exit_codes"]


def test_its_flags(offered):
    for command, flags in offered["flags"].items():
        app = typer.Typer()
        app.command()(getattr(import_module(f"fstextract.cli.{command}"), command))
        assert set(flags) <= {flag for each in typer.main.get_command(app).params for flag in each.opts}, command


def test_its_fields_in_each_region(offered):
    assert all(Catalogue(region=region or None).choose(name) for name, region in offered["fields"])


def test_its_reasons(offered):
    assert set(offered["reasons"]) <= {re.sub("{.*?}", "{}", why.value) for why in Why}
