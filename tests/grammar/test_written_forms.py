import pynini
import pytest

from fstextract.fst.building import literal
from fstextract.grammar import load_fields
from fstextract.grammar.compile.written_forms import written_forms


@pytest.mark.parametrize(
    ("name", "value", "forms", "others"),
    [
        ("zip", "54320", ["54320", "54 320"], ["54321", "54-320"]),
        ("phone", "0654200433", ["06.54.20.04.33", "+33 6 54 20 04 33"], ["06.54.20.04.38"]),
        ("date", "1989-08-01", ["1/8/89", "01.08.1989", "1er aout 1989"], ["8/1/89", "1er avril 1989"]),
        ("date", "1889-08-17", ["17/8/1889"], ["17/8/89", "1-17/8/1889"]),
        ("amount-words", "300100.00", ["trois cent mille cent euros"], ["trois cent mille", "trois mille cent"]),
        ("time", "14:30", ["14h30", "2:30 pm"], ["2:30 am"]),
    ],
)
def test_a_value_gives_the_texts_that_mean_it(name, value, forms, others):
    (field,) = load_fields([name], region="FR")
    spelt, acceptor = written_forms(field, value)
    assert spelt.value == value and spelt.cost <= field.values(forms[0])[0].cost
    assert [text for text in forms + others if pynini.compose(literal(text), acceptor).num_states()] == forms


def test_a_value_that_no_text_gives_has_no_forms():
    (field,) = load_fields(["zip"], region="FR")
    assert written_forms(field, "5432") is None
