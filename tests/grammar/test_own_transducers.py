"""Grammars that were built in pynini, and checks that are the user's own."""

import pickle
from pathlib import Path

import pynini
import pytest
from grammar.helpers import values_of
from pages import page_with
from pynini.lib import pynutil

from fstextract import Extractor
from fstextract.core.alphabet import fold
from fstextract.core.errors import GrammarError, UsageError
from fstextract.grammar import load_fields, load_grammar
from fstextract.grammar.inspect.export import value_fst

pytestmark = pytest.mark.usefixtures("write")
DIGIT = pynini.union(*"0123456789")


def season(token_type="byte"):
    rows = [("Été", "été €", "0"), ("œuf", "egg", "2")]
    words = pynini.string_map(rows, input_token_type=token_type, output_token_type=token_type)
    return words + pynini.cross(" ", ":") + DIGIT


def write_far(name, **rules):
    with pynini.Far(name, "w") as far:
        for key, fst in sorted(rules.items()):
            far[key] = fst


@pytest.mark.parametrize("token_type", ["byte", "utf8"])
@pytest.mark.parametrize("arc_type", ["identity", "to_log"])
def test_weights_are_priors_and_the_output_is_the_value(token_type, arc_type):
    pynini.arcmap(season(token_type), map_type=arc_type).write("season.fst")
    field = load_grammar("season.fst")
    found = [(each.value, each.cost) for text in ("ete 1", "ete1", "oeuf 2", "ete") for each in field.values(text)]
    assert (field.name, found) == ("season", [("été €:1", 0), ("été €:1", 1.5), ("egg:2", 2)])


def test_latin_code_points_are_not_taken_for_bytes():
    assert values_of(load_grammar(pynini.accep("Évry", token_type="utf8")), "evry") == ["Évry"]


def test_labels_follow_a_symbol_table():
    table = pynini.SymbolTable()
    for symbol in ("<eps>", "yes", "1"):
        table.add_symbol(symbol)
    fst = pynini.cross(pynini.accep("yes", token_type=table), pynini.accep("1", token_type=table))
    assert values_of(load_grammar(fst.set_input_symbols(table).set_output_symbols(table)), "yes") == ["1"]


def test_our_own_export_comes_back():
    assert values_of(load_grammar(value_fst(load_grammar("time"))[0]), "2:30 pm") == ["14:30"]


def test_each_rule_of_an_archive_is_a_field():
    write_far("all.far", SEASON=season(), DIGIT=DIGIT)
    write_far("one.far", DIGIT=DIGIT)
    assert [field.name for field in load_fields(grammars=["all.far", "one.far"])] == ["DIGIT", "SEASON", "one"]
    assert values_of(load_grammar("all.far", name="digit"), "7") == ["7"]
    with pytest.raises(UsageError, match="DIGIT, SEASON"):
        load_grammar("all.far")


def test_a_grammar_file_adds_a_check_to_a_transducer(field_from):
    write_far("all.far", SEASON=season(), PAIR=DIGIT + DIGIT)
    field = field_from("pattern = { fst = 'all.far', rule = 'PAIR' }\ncheck = 'luhn'")
    assert (values_of(field, "18"), values_of(field, "19")) == (["18"], [])
    with pytest.raises(GrammarError, match="PAIR, SEASON"):
        field_from("pattern = { fst = 'all.far' }")


@pytest.mark.parametrize(
    ("fst", "message"),
    [
        (DIGIT + pynutil.insert("x").star, "cyclic on epsilon"),
        (pynini.accep("東"), "can't read '東'"),
        (pynini.accep("a~"), "can't read '~'"),
        (pynini.cross("a", "[TAG]"), "no text"),
        (pynini.accep("a", weight=-1).plus, "negative weight"),
        (pynini.Fst(), "accepts nothing"),
        (5, "can't be a int"),
    ],
)
def test_unusable_transducer(fst, message):
    with pytest.raises((GrammarError, UsageError), match=message):
        load_grammar(fst)


@pytest.mark.parametrize("name", ["a.fst", "a.far"])
def test_file_that_is_no_transducer(write, name):
    with pytest.raises(GrammarError, match="No such file"):
        load_grammar(name)
    with pytest.raises(GrammarError, match="binary format"):
        load_grammar(write(name, "0 1 a a\n1\n"))


@pytest.mark.parametrize("name", ["room.fst", "room.far"])
def test_a_file_that_is_cut_short_gets_our_message_alone(write, capfd, name):
    room = pynini.cross("salle 12", "R12")
    room.write("room.fst")
    with pynini.Far("room.far", "w") as archive:
        archive["A"], archive["B"] = room, room
    whole = Path(name).read_bytes()
    for length in range(0, len(whole), 7):
        with pytest.raises(GrammarError, match=name):
            load_grammar(write(name, whole[:length]), name="A" if name == "room.far" else None)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("token_type", "unprintable"), [("byte", "0x{:02x}"), ("byte", "<0x{:02x}>"), ("utf8", "0x{:04x}")]
)
def test_a_symbol_table_may_name_characters_by_their_numbers(token_type, unprintable):
    text, value = "salle é 12 €", "R é 12 €"
    room = pynini.cross(*(pynini.accep(each, token_type=token_type) for each in (text, value)))
    table = pynini.SymbolTable()
    table.add_symbol("<epsilon>", 0)
    for code in [*range(1, 256), ord("€")]:
        is_printed = 33 <= code <= 126 or (token_type == "utf8" and chr(code) in "é€")
        table.add_symbol(chr(code) if is_printed else unprintable.format(code), code)
    field = load_grammar(room.set_input_symbols(table).set_output_symbols(table))
    assert values_of(field, text) == [value]
    assert values_of(field, text.replace(" ", "0x20")) == []


def test_a_name_a_regex_or_a_file(write):
    assert values_of(load_grammar("postcode", "GB"), "m1 1ae") == ["M11AE"]
    assert values_of(load_grammar(r"\d{2}"), "12") == values_of(load_grammar(write("a.toml", "pattern='12'")), "12")
    with pytest.raises(UsageError, match="Did you mean 'phone'"):
        load_grammar("phoen")


@pytest.mark.parametrize(
    ("check", "valid"),
    [
        ("weights = [10, 9, 8, 7, 6, 5, 4, 3, 2, 1], modulus = 11, symbols = '0123456789X'", "080442957X"),  # ISBN
        ("weights = [1, 3], modulus = 10, from = 'right'", "4006381333931"),  # EAN
        ("weights = [2, 3, 4, 5, 6, 7], modulus = 11, from = 'right', keys = '0K987654321'", "123456785"),  # Chile
        ("weights = [10, 1], modulus = 97, remainder = 42", "42"),
    ],
)
def test_weighted_sum(field_from, check, valid):
    field = field_from(f"pattern = '\\d+[XK]?'\ncheck = {{ {check} }}")
    assert values_of(field, valid) == [valid] and field.has_check_digit
    for at in range(len(valid)):
        [value] = field.values(fold(valid[:at] + ("1" if valid[at] != "1" else "2") + valid[at + 1 :]))
        assert value.fault == "the check digit is wrong"


@pytest.mark.parametrize(
    ("check", "message"),
    [
        ("modulus = 11", "weights must"),
        ("weights = [1], modulus = 0", "modulus must"),
        ("weights = [1], modulo = 11", "Did you mean 'modulus'"),
        ("weights = [1], modulus = 11, remainder = 11", "remainder must"),
        ("weights = [1], modulus = 11, keys = '012'", "keys must"),
        ("weights = [1], modulus = 11, from = 'top'", "from can't"),
    ],
)
def test_wrong_weighted_sum(field_from, check, message):
    with pytest.raises(GrammarError, match=rf"code\.toml:2: .*{message}"):
        field_from(f"pattern = '\\d+'\ncheck = {{ {check} }}")


def is_even(value):
    return int(value) % 2 == 0


def test_a_callable_is_a_check():
    field = load_grammar(r"\w+", check=is_even)
    faults = [field.values(text)[0].fault for text in ("12", "13", "x")]
    assert faults == [None, "it fails its check", "invalid literal for int() with base 10: 'X'"]
    with pytest.raises(UsageError, match="a field that is sought: zip"):
        load_fields(["zip"], checks={"phone": is_even})


def test_an_extractor_takes_a_transducer_and_a_check():
    built = Extractor(grammars=DIGIT + DIGIT, checks={"grammar": is_even}, crop=True)
    copy = pickle.loads(pickle.dumps(built))
    assert [[each.value for each in copy(page_with(text).image)[0].fields] for text in ("52", "53")] == [["52"], [None]]
