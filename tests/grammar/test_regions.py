"""The forms that are made from regions.json."""

import pickle

import phonenumbers
import pytest
from grammar.helpers import values_of
from pages import page_with, values

from fstextract import Extractor
from fstextract.core.errors import UsageError
from fstextract.grammar import load_fields, load_grammar
from fstextract.grammar.catalogue.regions import facts, regional_source
from fstextract.grammar.inspect.listing import list_grammars
from fstextract.grammar.syntax.definition import define

pytestmark = pytest.mark.usefixtures("write")
OWN_FILES = {"FR", "US", "GB", "DE", "IT", "IN"}


def test_every_region_is_known_and_every_form_parses():
    assert set(facts()) | OWN_FILES >= phonenumbers.SUPPORTED_REGIONS | {"AQ", "BV", "TF", "UM"}
    assert not set(facts()) & OWN_FILES
    imported = {}
    for region, fields in facts().items():
        assert "date" in fields and ("phone" in fields) == (region in phonenumbers.SUPPORTED_REGIONS)
        for name in fields.keys() & {"phone", "zip"}:
            assert define(regional_source(region, name), imported).tree.size.states


def test_only_real_calling_codes_are_foreign():
    field = load_grammar("phone", "FR")
    codes = {str(code) for code in phonenumbers.COUNTRY_CODE_TO_REGION_CODE} - {"1", "33"}
    for head in map(str, range(200, 1000)):
        is_real = any(head[:length] in codes for length in (1, 2, 3))
        if not head.startswith("33") and (head in codes or "0" not in head[1:]):
            assert bool(values_of(field, f"+{head}12345678")) == is_real, head


@pytest.mark.parametrize(
    ("region", "name", "text", "values"),
    [
        ("AU", "zip", "2060", ["2060"]),
        ("AU", "zip", "0000", []),
        ("CA", "postcode", "k1a 0b1", ["K1A0B1"]),
        ("CH", "zip", "CH-8001", ["8001"]),
        ("PL", "zip", "00-950", ["00950"]),
        ("BM", "zip", "HM GX", ["HMGX"]),
        ("BM", "zip", "LOVE", []),
        *(("LV", "zip", text, ["1073"]) for text in ("LV-1073", "LV 1073", "1073")),
        ("SV", "zip", "1101", ["1101"]),
        ("OM", "zip", "PC 111", ["111"]),
        ("AI", "zip", "AI-2640", ["2640"]),
        ("MY", "phone", "1-300-12-3456", ["1300123456"]),
        ("CN", "phone", "400 123 4567", ["4001234567"]),
        ("CN", "phone", "0411 234 5678", ["04112345678"]),
        *((region, "date", "04/03/25", ["2004-03-25", "2025-03-04"]) for region in ("PY", "ZW", "ZA", "SE", "LK")),
        ("JP", "date", "04/03/25", ["2004-03-25"]),
        ("JP", "date", "04/03/2025", ["2025-03-04", "2025-04-03"]),
        ("HU", "date", "25. ápr. 03", ["2003-04-25", "2025-04-03"]),
        *(("CH", "amount", text, ["120.00"]) for text in ("Fr. 120.-", "120.00 CHF", "Fr.120")),
        ("CH", "amount", "Fr.50", ["50.00"]),
        ("CA", "amount", "12,50 $", ["12.50"]),
        ("PY", "amount", "150.000", ["150000.00"]),
        ("ZA", "amount", "R1,234.50", ["1234.50"]),
        ("BR", "amount", "1,234", []),
        ("AU", "amount", "1.234", []),
        ("AU", "amount", "2 $", []),
        ("AU", "amount", "$.65", ["0.65"]),
        ("ES", "amount", "12€50", ["12.50"]),
        ("KW", "amount-words", "ten and five fils", ["10.005"]),
        ("KW", "amount-words", "Kuwaiti dinars ten and fils two hundred fifty only", ["10.250"]),
        ("KW", "amount-words", "one hundred and five fils", ["0.105", "100.005"]),
        ("KW", "amount-words", "ten dinars fifty", []),
        ("OM", "amount-words", "ten rials and 500/1000", ["10.500"]),
        ("AE", "amount-words", "ten and five fils", ["10.05"]),
        ("TN", "amount-words", "deux dinars cinquante", ["2.050"]),
        ("TN", "amount-words", "deux dinars cinq cents", ["2.500"]),
        ("DZ", "amount-words", "deux dinars cinquante", ["2.50"]),
        ("ZA", "amount-words", "fifty rand and five cents", ["50.05"]),
        ("NG", "amount-words", "two thousand naira fifty kobo only", ["2000.50"]),
        ("KE", "amount-words", "Shillings nine hundred only", ["900.00"]),
        ("PH", "amount-words", "ten pesos and 50/100", ["10.50"]),
        ("RW", "amount-words", "one hundred and two francs", ["102.00"]),
        ("CA", "amount-words", "cent deux dollars", ["102.00"]),
        ("PK", "amount-words", "two lakh rupees", ["200000.00"]),
        ("US", "amount-words", "zero dollars, fifty cents", ["0.50"]),
        ("US", "amount-words", "zero and 50/100", ["0.50"]),
        ("FR", "amount-words", "zero euros et cinquante centimes", ["0.50"]),
        ("IE", "zip", "JOURNAL", []),
        ("AU", "date", "3/4/1989", ["1989-04-03"]),
        ("PR", "date", "3/4/1989", ["1989-03-04"]),
        ("CA", "date", "3/4/1989", ["1989-03-04", "1989-04-03"]),
        ("HU", "date", "1989. április 3", ["1989-04-03"]),
        ("HU", "date", "89.04.03", ["1989-04-03"]),
        ("ES", "date", "3 de abril de 1989", ["1989-04-03"]),
        ("ID", "date", "17 Agustus 1945", ["1945-08-17"]),
        ("BR", "amount", "R$ 1.234,50", ["1234.50"]),
        ("NP", "amount", "Rs. 1,50,000/-", ["150000.00"]),
    ],
)
def test_regional_form(region, name, text, values):
    assert sorted(values_of(load_grammar(name, region), text)) == values


def test_a_region_lists_its_forms_and_passes_their_examples():
    listings = [each for each in list_grammars(region="cm", check=True) if each.region == "CM"]
    assert [(each.name, each.problems) for each in listings] == [
        (name, ()) for name in ("amount", "amount-words", "date", "phone")
    ]


def test_a_field_that_a_region_lacks_is_left_out_with_a_warning():
    extractor = Extractor(region="HK")
    assert list(extractor.sources) == ["phone", "date"]
    assert extractor.warnings == ["The field 'zip' has no form for HK, so it is not sought."]
    with pytest.raises(UsageError, match="'zip' has no form for HK"):
        Extractor("zip", region="HK")


def test_a_users_file_replaces_a_regions_form(write):
    write("grammars/zip.toml", "region = 'AU'\npattern = '2000'")
    assert load_fields(["zip"], region="AU")[0].sources == ("grammars/zip.toml",)


def test_a_pickled_extractor_keeps_its_local_grammars(write, tmp_path, monkeypatch):
    write("grammars/zip.toml", "pattern = '2000'")
    pickled = pickle.dumps(Extractor("zip"))
    monkeypatch.chdir(tmp_path / "grammars")
    twice = pickle.loads(pickle.dumps(pickle.loads(pickled)))
    assert values(twice(page_with("2000").image)) == [("zip", "2000")]
