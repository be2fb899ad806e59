import numpy as np
import pytest
from pages import EXAMPLES, Page
from PIL import Image, ImageDraw, ImageFont

from fstextract import Extractor, GrammarError, UsageError

ZONES = [0, 0, 1, 0.33], [0, 0.33, 1, 0.66], [0, 0.66, 1, 1]


@pytest.fixture
def form(tmp_path):
    """Its fields a, b and c are one under the other."""

    def form(rule, *kinds, keys="", **options):
        fields = (
            f'[fields.{name}]\ngrammar = "{kind}"\nzone = {zone}\n{keys}'
            for name, kind, zone in zip("abc", kinds, ZONES, strict=False)
        )
        (tmp_path / "form.toml").write_text("\n".join([*fields, "[[rules]]", rule]))
        return Extractor(template=tmp_path / "form.toml", **{"region": "FR", "max_error": 1} | options)

    return form


def read(extractor, *texts):
    page = Page(900, 450)
    for number, text in enumerate(texts):
        (page.print if any(map(str.isalpha, text)) else page.write)(text, 80, 55 + 150 * number)
    return [(field.value, field.reason) for field in extractor(page.image)[0].fields]


def test_two_places_that_clearly_differ_both_go_to_review(form):
    same = form('same = ["a", "b"]', "zip", "zip")
    assert read(same, "54320", "54320") == [("54320", None)] * 2
    assert read(same, "54320", "54370") == [("54320", "b says 54370"), ("54370", "a says 54320")]
    assert read(same, "54320", "") == [("54320", None)]


def test_a_required_place_that_is_blank_confirms_nothing(form):
    same = form('same = ["a", "b"]', "zip", "zip", keys="required = true")
    assert read(same, "54320", "")[0] == ("54320", "it can't be checked against b, which is unread")


def test_figures_against_words(form):
    same = form('same = ["a", "b"]', "amount", "amount-words", region="US")
    assert read(same, "1,250.00", "twelve hundred fifty dollars") == [("1250.00", None)] * 2
    assert read(same, "1,250.00", "two hundred fifty dollars")[0] == ("1250.00", "b says 250.00")


def test_a_sum(form):
    total = form('sum = ["a", "b"]\ntotal = "c"', "amount", "amount", "amount")
    assert [reason for _, reason in read(total, "12,50", "30,25", "42,75")] == [None] * 3
    assert [reason for _, reason in read(total, "12,50", "", "12,50")] == [None] * 2
    assert read(total, "12,50", "30,25", "62,75")[2] == ("62.75", "a, b don't add up to c")


def test_order_settles_which_way_a_date_is_meant(form):
    order = form('before = ["a", "b"]', "date", "date", region=None)
    assert read(order, "25/06/2024", "03/09/2024") == [("2024-06-25", None), ("2024-09-03", None)]
    assert read(order, "25/06/2024", "28/02/2023")[1] == ("2023-02-28", "a, b are not in that order")


@pytest.mark.parametrize(
    ("table", "columns"),
    [
        ("1000;Bourg-en-Bresse\n54000;Nancy\n", ""),
        ("Towns\nCity,ZIP\nBourg en Bresse,01000\nNancy,54000\n", 'columns = ["zip", 1]'),
    ],
)
def test_a_postcode_and_its_town_make_a_row(form, tmp_path, table, columns):
    (tmp_path / "towns.csv").write_text(table)
    row = form(f'row = ["a", "b"]\nlist = "towns.csv"\n{columns}', "zip", "name")
    assert [reason for _, reason in read(row, "01000", "Bourg en Bresse")] == [None] * 2
    assert read(row, "01000", "Nancy")[0] == ("01000", "no row of towns.csv has it with b")


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ('same = ["a", "bb"]', r"form.toml:10: there is no field 'bb'. Did you mean 'b'"),
        ('same = ["a", "a"]', "different fields"),
        ('sam = ["a", "b"]', "unknown key 'sam'"),
        ('sum = ["a", "b"]', "sum needs a total"),
        ('same = ["a", "b"]\nbefore = ["a", "b"]', "just one of"),
        ('row = ["a", "b"]\nlist = "absent.csv"', "there is no file 'absent.csv'"),
        ('row = ["a", "b"]\nlist = "form.toml"', "no row of it fits a, b"),
    ],
)
def test_a_wrong_rule_is_named_with_its_line(form, rule, message):
    with pytest.raises(GrammarError, match=message):
        form(rule, "zip", "zip")


def test_a_cheque_gives_its_amount_only_if_the_words_bear_it_out():
    extractor, cheque = Extractor(template="cheque", region="IN", max_error=1), Image.open(EXAMPLES / "cheque.png")
    amount, date, payee = extractor(cheque)[0].fields
    assert [(each.name, each.value) for each in (amount, date)] == [("amount", "240000.00"), ("date", "2024-03-14")]
    assert (amount.status, payee.name, payee.box[1] < 180 < payee.box[3] + 10) == ("accepted", "payee", True)
    shortened = np.array(cheque)
    shortened[205:268, 190:440] = 245  # "Two lakh"
    assert extractor(shortened)[0].fields[0].status == "review"


def test_a_cheque_needs_a_region_that_has_a_layout():
    with pytest.raises(UsageError, match="Give --region FR, GB, IN, US"):
        Extractor(template="cheque")
    assert all(
        list(Extractor(template="cheque", region=each).sources) == ["amount", "date", "payee"]
        for each in ("fr", "GB", "US")
    )


def test_neat_figures_at_the_end_of_the_words_are_part_of_them():
    cheque = Image.open(EXAMPLES / "cheque.png")
    ImageDraw.Draw(cheque).rectangle((785, 205, 1100, 290), 245)  # "only"
    ImageDraw.Draw(cheque).text((790, 260), "50/100", 30, ImageFont.load_default(46), "ls")
    amount = Extractor(template="cheque", region="IN", max_error=1)(cheque)[0].fields[0]
    assert (amount.status, amount.reason) == ("review", "words says 240000.50")
