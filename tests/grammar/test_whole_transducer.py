"""The exported transducer against the values that Python gives."""

import pynini
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fstextract.core.alphabet import fold
from fstextract.core.errors import UsageError
from fstextract.fst.walker import Walker
from fstextract.grammar import load_fields, load_grammar
from fstextract.grammar.inspect.export import export, value_fst
from fstextract.grammar.inspect.inspection import summarise


def assert_same_values(field, texts):
    walker = Walker(value_fst(field)[0])
    for text in texts:
        expected = {value.value: value.cost for value in field.values(fold(text))}
        assert walker.outputs(text) == pytest.approx(expected, abs=0.01), text


@pytest.mark.parametrize(
    ("name", "region"), [("phone", "FR"), ("phone", "HU"), ("amount", "FR"), ("time", None), ("amount-words", "US")]
)
def test_built_in_field(name, region):
    field = load_grammar(name, region)
    texts = [*field.forms[0].definition.examples.accept, *summarise(field, samples=20).samples]
    assert_same_values(field, [*texts, *(text.replace(" ", "  ") for text in texts), "nothing"])


def test_date_needs_python_only_for_what_its_notes_say(tmp_path):
    _, notes = export(load_grammar("date", "FR"), tmp_path / "date.fst", values=True)
    fst = pynini.Fst.read(str(tmp_path / "date.fst"))
    for text, value in {"1er Août 1989": "1989-08-01", "1989-8-17": "1989-08-17", "3.4.89": "89-04-03"}.items():
        assert pynini.shortestpath(pynini.accep(text, token_type="utf8") @ fst).string("utf8") == value
    assert any("century" in note for note in notes)


SLOTS = st.sampled_from(["{a}", "{b}", "{c}", "{a:02}", "{b:03}", "{c:02}", "{whole}", "-", " "])
TEXTS = ["1x", "12x", "1yx", "12yxx", "1x2", "1 y x 12", "2yx2y", "x"]


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(SLOTS, max_size=4), st.lists(SLOTS, max_size=3))
def test_any_templates(tmp_path_factory, outer, inner):
    path = tmp_path_factory.mktemp("grammar") / "code.toml"
    path.write_text(f"""
        pattern = '{{part}}(?P<a>[12]y?)?'
        value = "{"".join(outer)}<{{part}}"
        parts.part = {{ pattern = '(?P<whole>(?P<a>[12]{{1,2}})(?P<b>y)?)(?P<c>x){{1,2}}', value = "{"".join(inner)}" }}
    """)
    assert_same_values(load_fields(grammars=[path])[0], TEXTS)


def test_long_groups_out_of_order_are_refused(field_from, monkeypatch):
    monkeypatch.setattr("fstextract.grammar.compile.whole_transducer.MOST_STATES", 2_000)
    pattern = r"pattern = '(?P<a>\d{8})-(?P<b>\d{8})'"
    assert_same_values(field_from(pattern + "\nvalue = '{a:012}/{b}'"), ["12345678-87654321"])
    with pytest.raises(UsageError, match="reorders"):
        value_fst(field_from(pattern + "\nvalue = '{b}{a}'"))
