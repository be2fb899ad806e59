"""Which files a request finds."""

import shutil
from pathlib import Path

import pytest
from grammar.helpers import values_of

from fstextract.core.errors import GrammarError, UsageError
from fstextract.grammar import load_fields
from fstextract.grammar.syntax.source import BUILT_IN_FOLDER

pytestmark = pytest.mark.usefixtures("write")


def names_of(*names, **options):
    return [field.name for field in load_fields(names, **options)]


def sources_of(name, **options):
    [field] = load_fields([name], **options)
    return field.sources


def test_what_is_asked_for(write):
    year = write("year.toml", r"pattern = '(1\d|20)\d\d'")
    assert names_of() == ["zip", "phone", "date"]
    assert names_of(default=False) == []
    assert names_of(grammars=[year, year]) == ["year"]
    assert names_of("zip", grammars=[year]) == ["zip"]
    assert names_of(pattern="a") == ["pattern"]
    assert names_of(grammars=[year], pattern="a") == ["year", "pattern"]
    assert names_of("postcode", "zip", "fiscal_code") == ["postcode", "fiscal_code"]


def test_regions():
    assert sources_of("zip") == ("built-in fr/zip.toml", "built-in us/zip.toml")
    assert sources_of("zip", region="gb") == ("built-in gb/zip.toml",)
    assert sources_of("customer", region="IN") == ("built-in customer.toml",)
    assert sources_of("fiscal-code") == sources_of("fiscal-code", region="US") == ("built-in it/fiscal-code.toml",)


def test_given_files_come_before_the_local_folder_and_that_before_built_ins(write):
    write("grammars/zip.toml", r"pattern = '\d{4}'")
    given = write("mine/other.toml", "name = 'zip'\npattern = 'a'")
    assert sources_of("postcode") == ("grammars/zip.toml",)
    assert sources_of("zip", grammars=[given]) == sources_of("zip", grammars=[given.parent]) == ("mine/other.toml",)


def test_regional_file_replaces_its_own_region_only(write):
    write("grammars/fr/zip.toml", "region = 'FR'\nimport = 'fr/zip'\npattern = 'F-{zip}'")
    assert sources_of("zip") == ("grammars/fr/zip.toml", "built-in us/zip.toml")


def test_new_region(write):
    belgian = write("be.toml", "name = 'zip'\nregion = 'EU'\npattern = '\\d{4}'")
    assert sources_of("zip", grammars=[belgian]) == sources_of("zip", grammars=[belgian], region="EU") == ("be.toml",)
    with pytest.raises(UsageError, match="'phone' has no form for EU"):
        load_fields(["phone"], grammars=[belgian], region="EU")


def test_edit_takes_effect_at_once(field_from):
    assert values_of(field_from("pattern = 'a'"), "a") == ["a"]
    assert values_of(field_from("pattern = 'b'"), "a") == []


def test_broken_local_file_stops_its_own_field_only(write):
    write("grammars/mine.toml", 'name = "zip"\npattern = "\\d"')
    assert names_of("customer") == ["customer"]
    with pytest.raises(GrammarError, match=r"grammars/mine\.toml:2"):
        load_fields(["zip"])


def test_two_files_for_one_name(write):
    files = [write(name, "name = 'code'\npattern = 'a'") for name in ("a.toml", "b.toml")]
    with pytest.raises(GrammarError, match=r"a\.toml and b\.toml both define 'code'"):
        load_fields(grammars=files)


@pytest.mark.parametrize(("path", "message"), [("absent.toml", "No such file"), (".", "holds no grammar")])
def test_nothing_at_the_path(path, message):
    with pytest.raises(GrammarError, match=message):
        load_fields(grammars=[Path(path)])


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"names": ["phoen"]}, "Did you mean 'phone'?"),
        ({"names": ["zip,phone"]}, "Repeat --field"),
        ({"names": ["plate.toml"]}, "--grammar plate.toml"),
        ({"names": ["xyzzy"]}, "fstextract fields"),
        ({"region": "UK"}, "Did you mean 'GB'?"),
        ({"region": "Narnia"}, "two-letter ISO code"),
        ({"years": "1949-1850"}, "1850-1949"),
        ({"years": "89"}, "1850-1949"),
    ],
)
def test_wrong_option_gets_advice_in_one_line(options, advice):
    with pytest.raises(UsageError) as refusal:
        load_fields(**options)
    assert advice in str(refusal.value) and "\n" not in str(refusal.value)


def test_a_checkouts_own_grammars_folder_does_not_hide_the_regions(tmp_path, monkeypatch):
    shutil.copytree(BUILT_IN_FOLDER, tmp_path / "grammars")
    monkeypatch.chdir(tmp_path)
    assert load_fields(["phone"], region="CH")[0].values("044 668 18 00")[0].value == "0446681800"
