from random import Random

import pytest

from fstextract import GrammarError
from fstextract.grammar import load_fields
from fstextract.grammar.compile.normalising import Normaliser
from fstextract.search.known import MOST_BONUS, KnownValues
from fstextract.training.synthesis.strings import fill

(PHONE,) = load_fields(["phone"], region="FR")


def known(tmp_path, text, name="list.csv", column="", encoding="utf-8", field=PHONE):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return KnownValues(field, f"{tmp_path / name}{column}")


@pytest.mark.parametrize(
    ("name", "region", "forms"),
    [
        ("phone", "FR", ("09~99~99~99~99", "+33 9 99 99 99 99", "+33 (0)999999999", "+44 99 9999 9999", "0999")),
        ("phone", "US", ("(999) 999-9999", "+1 999 999 9999", "1-999-999-9999")),
        ("zip", "GB", ("CR9 9AA", "M99 9AA")),
        ("amount", "FR", ("99999,99", "59 999,9", "-599999", "5999€99")),
        ("date", "FR", ("19/09/1999", "29.19.99")),
        ("card", None, ("4999 9999 9999 9999",)),
    ],
)
def test_the_shortcut_gives_the_values_that_the_grammar_gives(name, region, forms):
    (field,), rng = load_fields([name], region=region), Random(0)
    normaliser, fitting = Normaliser(field), 0
    for form in forms:
        head = fill(form, rng, "-")[:4]
        for _ in range(150):
            text = head + fill(form, rng, "-")[4:]
            expected = next((value.value for value in field.values(text.lower()) if not value.fault), None)
            assert text.isdigit() or normaliser.value(text) == expected, text
            fitting += expected is not None
    assert fitting


@pytest.mark.parametrize(
    ("text", "name", "encoding"),
    [
        ("Nom;Téléphone;Service\r\nÉa, B;654200433;Ventes\r\n;;\r\nC;;X\r\n", "list.csv", "cp1252"),
        ('sep=,\nClients\n\nNom,Tél,Service\n"Éa, B",="0654200433",Ventes\n', "list.csv", "utf-8-sig"),
        ("Nom\tphone\tService\nÉa, B\t+33 6 54 20 04 33\tVentes\n", "list.txt", "utf-16"),
        ('Nom,Tél,Service\n"Éa, B",654200433.0,Ventes\n', "list.csv", "utf-8"),
    ],
)
def test_a_list_is_read_however_it_was_saved(tmp_path, text, name, encoding):
    values = known(tmp_path, text, name, encoding=encoding)
    assert values.row("0654200433") == (("Nom", "Éa, B"), ("Service", "Ventes"))
    assert (values.row("0654200434"), values.warning) == (None, None)


def test_a_plain_list_needs_no_heading_and_misfits_are_counted(tmp_path):
    values = known(tmp_path, "06 54 20 04 33\n\n6.54E+08\nnone\n0139948112\n", "list.txt")
    assert values.row("0654200433") == values.row("0139948112") == ()
    assert "2 entries don't fit phone, such as '6.54E+08' on line 3" in values.warning


def test_rows_that_share_a_value_are_all_kept(tmp_path):
    values = known(tmp_path, "phone,name,town\n0654200433,A,Lyon\n0654200433,B,Lyon\n")
    assert values.row("0654200433") == (("name", "A | B"), ("town", "Lyon"))


def test_two_columns_that_fit_need_a_choice(tmp_path):
    table = "home,mobile\n0139948112,0654200433\n"
    with pytest.raises(GrammarError, match="'home' and 'mobile' both fit"):
        known(tmp_path, table)
    with pytest.raises(GrammarError, match="Did you mean 'mobile'"):
        known(tmp_path, table, column=":mobil")
    assert known(tmp_path, table, column=":Mobile").row("0654200433") == (("home", "0139948112"),)
    with pytest.raises(GrammarError, match="nothing in it fits phone"):
        known(tmp_path, "name\nA\n")


def test_a_list_of_most_possible_values_says_little(tmp_path):
    (field,) = load_fields(pattern=r"\d{3}")
    most = known(tmp_path, "\n".join(map(str, range(900))), "list.txt", field=field)
    assert 0 < most.bonus("007") < 2
    assert most.bonus("950") == 0
    assert known(tmp_path, "7\n", "list.txt", field=field).bonus("007") == MOST_BONUS


@pytest.mark.parametrize(
    ("text", "name", "row"),
    [
        ("name;phone\nMartin;06 54 20 04 33\n", "list.txt", {"name": "Martin"}),
        (
            'name, phone, city\n"Martin, Bob", "0654200433", "Nancy, FR"',
            "a.csv",
            {"name": "Martin, Bob", "city": "Nancy, FR"},
        ),
        ("phone,city\n'0654200433,'s-Hertogenbosch\n", "a.csv", {"city": "'s-Hertogenbosch"}),
        ('phone,street\n0654200433,"12 rue X\n54000 Nancy"\n', "a.csv", {"street": "12 rue X\n54000 Nancy"}),
        ("Client list,March\nname,tel,city\nA,0654200433,Nancy\n", "a.csv", {"name": "A", "city": "Nancy"}),
        ("Client list,March\nname,phone\nA,0654200433\n", "a.csv", {"name": "A"}),
        ("Martin,,Nancy\nA,0654200433,Lyon\n", "a.csv", {"column 1": "A", "column 3": "Lyon"}),
    ],
)
def test_a_row_keeps_its_cells_and_their_headings(tmp_path, text, name, row):
    values = known(tmp_path, text, name)
    assert (dict(values.row("0654200433")), values.warning) == (row, None)


def test_commas_in_a_plain_list_are_named_as_the_cause(tmp_path):
    with pytest.raises(GrammarError, match=r"name it \.csv"):
        known(tmp_path, "name,phone\nMartin,0654200433\n", "list.txt")
