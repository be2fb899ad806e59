"""The keys of a grammar file, and what it says when one is wrong."""

import math

import pytest
from grammar.helpers import values_of

from fstextract.core.errors import GrammarError

WORDS = "pattern = { words = 'towns.txt' }"


@pytest.mark.parametrize(
    ("grammar", "text", "values"),
    [
        ("pattern = '\\d([., ]?\\d){0,9}[-.,=/ ]{0,3}'\ndrop = '-.,=/ '", "1.250,-", ["1250"]),
        ("pattern = '\\d \\d'\ndrop = ''", "12", ["1 2"]),
        ("pattern = 'N°\\d'\ndrop = 'n°'", "n°4", ["4"]),
        ("pattern = '(?P<a>\\d+)/(?P<b>[A-Z])?'\nvalue = '{b}-{a:03}'", "7/x", ["X-007"]),
        ("pattern = '(?P<a>\\d+)/(?P<b>[A-Z])?'\nvalue = '{b}-{a:03}'", "7/", ["-007"]),
        ("pattern = '{n}x{n}'\n[parts]\nn = ['\\d', { pattern = 'ten', value = '10' }]", "tenx2", ["10x2"]),
        ("pattern = ['1', { pattern = '\\d', value = 'other', fallback = true }]", "1", ["1"]),
        ("pattern = ['1', { pattern = '\\d', value = 'other', fallback = true }]", "2", ["other"]),
        ("import = 'parts/months'\npattern = '{french_month}'", "Août", ["08"]),
        ("import = ['fr/zip.toml']\npattern = 'F-{zip}'", "f-54 740", ["F-54740"]),
        ("pattern = 'M-\\d{8}'\ncheck = 'luhn'", "M-12345674", ["M-12345674"]),
        ("pattern = 'M-\\d{8}'\ncheck = 'luhn'", "M-12345675", []),
        ("pattern = '\\d/(?P<checked>\\d{8})'\ncheck = 'luhn'", "7/12345674", ["7/12345674"]),
        ("pattern = '\\d-\\d\\d'\ncheck = 'mod97'", "1-95", ["1-95"]),
        ("pattern = '\\d-\\d\\d'\ncheck = 'mod97'", "1-96", []),
        ("pattern = '\\d{13}'\ncheck = 'stdnum.isbn'", "9780306406157", ["9780306406157"]),
        ("pattern = '\\d{12}'\ncheck = 'in.aadhaar'", "234123412347", []),
        ("pattern = '\\d+(,\\d)?'\nrange = [1, 52.5]", "52,5", ["52,5"]),
        ("pattern = '\\d+'\nrange = [1, 52]", "53", []),
        ("pattern = 'W(?P<week>\\d+)'\nrange = { week = [1, 52] }", "w53", []),
        ("pattern = '(?P<month>\\d\\d)/(?P<year>\\d{4})'\ncheck = 'date'", "03/2031", ["2031-03"]),
        (
            "import = 'parts/date'\npattern = '{day_first}'\ncheck = 'date'\nvalue = '{day}.{month}'",
            "3/4/89",
            ["03.04"],
        ),
    ],
)
def test_values(field_from, grammar, text, values):
    assert values_of(field_from(grammar), text) == values


@pytest.mark.parametrize(
    ("setting", "expected"),
    [("check = 'luhn'", True), ("check = 'iban'", True), ("check = 'us.ssn'", False), ("range = [1, 2]", False)],
)
def test_only_checksums_count_as_check_digits(field_from, setting, expected):
    assert field_from(f"pattern = '\\d+'\n{setting}").has_check_digit is expected


def test_failed_check_is_a_value_with_a_fault(field_from):
    [value] = field_from("pattern = '\\d{8}'\ncheck = 'luhn'").values("12345675")
    assert (value.value, value.fault) == ("12345675", "the check digit is wrong")


def test_context_is_folded_and_passed_on(field_from):
    field = field_from("pattern = 'a'\nnear = ['Tél', 'Code  Postal']\nposition = [0.5, 0, 1, 0.25]")
    assert (field.name, field.near, field.position) == ("code", ("tel", "code postal"), (0.5, 0, 1, 0.25))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_file_saved_on_windows(field_from, encoding):
    assert values_of(field_from("# réf\r\npattern = 'É\\d'\r\n".encode(encoding)), "e1") == ["É1"]


def test_imported_parts_come_from_the_files_folder_and_local_ones_win(write, field_from):
    write("shared/common.toml", "[parts]\nletter = '[A-C]'\ndigit = '[1-3]'")
    field = field_from("import = ['shared/common']\npattern = '{letter}{digit}'\n[parts]\ndigit = '9'")
    assert (values_of(field, "a9"), values_of(field, "a1")) == (["A9"], [])


@pytest.mark.parametrize(
    "words",
    [
        "Le Havre,1000\nÉvry,10\n",
        "sep=,\nLe Havre,1.0E+03\nÉvry,1.0E+01",
        "town;count\r\nLe Havre;1 000\r\n\r\n;\r\nÉvry;10;\r\n",
        "Towns, 2024 census\n\ntown;count\nLe Havre;1000\nÉvry;10",
        "# by size\nLe Havre\t600\nÉvry \t 10.0\nLe Havre\t400",
        '"Le Havre","1,000"\n"E\u0301vry","10"',
    ],
)
def test_word_list_with_counts(write, field_from, words):
    write("towns.txt", words)
    field = field_from(WORDS)
    found = [(value.value, value.cost) for text in ("le havre", "lehavre", "evry") for value in field.values(text)]
    assert found == [("Le Havre", 0), ("Le Havre", 1.5), ("Évry", pytest.approx(math.log(100), abs=0.01))]
    assert not field.values("town")


def test_word_list_as_a_part(write, field_from):
    write("towns.txt", "Le Havre")
    field = field_from("pattern = '\\d{5} {town}'\ndrop = ''\n[parts]\ntown = { words = 'towns.txt' }")
    assert values_of(field, "76600le havre") == ["76600 Le Havre"]


def test_word_list_without_counts_keeps_commas_and_numbers(write, field_from):
    write("towns.txt", "Paris, Texas\nLyon 3\n")
    field = field_from(WORDS)
    assert values_of(field, "paris, texas") + values_of(field, "lyon 3") == ["Paris, Texas", "Lyon 3"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("\n", "towns.txt: the word list is empty"),
        ("Paris,1\nLyon,many", "towns.txt:2: this is not a word and a count"),
        ("Town report\nParis,1", "towns.txt:1: this is not a word and a count"),
        ("Paris,n/a\nLyon,1", "towns.txt:1: this is not a word and a count"),
        ("Paris,0", "towns.txt:1: this is not a word and a count"),
        ("Paris\n東京", "towns.txt:2: the model can't read '東'"),
        ("\n".join(f"street{number}" for number in range(11_000)), "over 100,000 letters"),
    ],
    ids=["empty", "no count", "title", "missing count", "zero", "unreadable", "too long"],
)
def test_bad_word_list(write, field_from, words, message):
    write("towns.txt", words)
    with pytest.raises(GrammarError, match=message):
        field_from(WORDS)


@pytest.mark.parametrize(
    ("grammar", "line", "advice"),
    [
        ("", None, "there is no pattern"),
        ('\npattern = "\\d{5}"', 2, "Use single quotes"),
        ('pattern = "\\b12"', 1, "single quotes"),
        ("pattern = \u2018a\u2019", 1, "curly"),
        ("pattern = \\d{5}", 1, "not valid TOML"),
        ("pattern = 'a'\npattern = 'b'", 2, "set twice"),
        ("pattern = 12", 1, "pattern in single quotes"),
        ("# note\npatern = 'a'", 2, "Did you mean 'pattern'?"),
        ("version = 2\nnovelty = 1", 1, "Upgrade fstextract"),
        ("pattern = [\n 'a',\n 'b(',\n]", 3, "unterminated"),
        ("pattern = '''(?x)\n a\n b§\n'''", 3, "\n   b§\n    ^"),
        ("pattern = [\n { pattern = 'a', cots = 1 }]", 2, "Did you mean 'cost'?"),
        ("pattern = [{ pattern = 'a', cost = -1 }]", 1, "from 0 to 100"),
        ("pattern = [{ cost = 1 }]", 1, "either pattern or words"),
        ("pattern = { words = 'absent.txt' }", 1, "no word list 'absent.txt'"),
        ("pattern = '{yaer}'\n[parts]\nyear = '1'", 1, "Did you mean 'year'?"),
        ("pattern = '{a}'\n[parts]\na = '1{b}'\nb = '2{a}?'", 4, "contains itself"),
        ("pattern = 'a'\n[parts]\nunused = '('", 3, "unterminated"),
        ("pattern = 'a'\n[parts]\ncheck = 'luhn'", 3, "Move it above [parts]"),
        ("pattern = 'a'\n[examples]\ndrop = '-'", 3, "Move it above [examples]"),
        ("pattern = 'a'\n[examples]\naccept = { 1 = 1 }", 3, "need quotes"),
        ("pattern = 'a'\nimport = ['parts/month']", 2, "Did you mean 'parts/months.toml'?"),
        ("pattern = '(?P<year>1)'\nvalue = '{yaer}'", 2, "Did you mean 'year'?"),
        ("pattern = 'a'\nvalue = '{'", 2, "must be a template"),
        ("pattern = 'a'\ncheck = 'lhun'", 2, "Did you mean 'luhn'?"),
        ("pattern = 'a'\ncheck = 'util'", 2, "no check called 'util'"),
        ("pattern = 'a'\ncheck = 'date'", 2, "named groups"),
        ("pattern = 'a'\nyears = 'past'", 2, "only applies to dates"),
        ("pattern = 'a'\nrange = [5, 1]", 2, "lowest first"),
        ("pattern = 'a'\nrange = { week = [1, 5] }", 2, "no group has that name"),
        ("pattern = 'a'\nspaces = 'require'", 2, "Did you mean 'required'?"),
        ("pattern = 'a'\nposition = [0, 0, 100, 50]", 2, "fractions of the page"),
        ("pattern = 'a'\nnear = [1]", 2, "list of quoted texts"),
        ("pattern = 'a'\nname = 1", 2, "must be text"),
    ],
)
def test_error_names_the_line_and_the_next_step(field_from, grammar, line, advice):
    with pytest.raises(GrammarError) as refusal:
        field_from(grammar)
    assert str(refusal.value).startswith(f"code.toml:{line}: " if line else "code.toml: ")
    assert advice in str(refusal.value)


def test_imports_in_a_circle(write, field_from):
    write("other.toml", "import = 'code'\n[parts]\nb = 'b'")
    with pytest.raises(GrammarError, match="leads back"):
        field_from("import = 'other'\npattern = 'a'")
