"""The shipped grammars against their own examples, phonenumbers and python-stdnum."""

import random
import re
import string
from pathlib import Path

import phonenumbers
import pytest
from grammar.helpers import values_of
from phonenumbers import PhoneNumberFormat, PhoneNumberType
from stdnum import iban, luhn, numdb
from stdnum.fr import nir, siret
from stdnum.it import codicefiscale
from stdnum.us import rtn

from fstextract.grammar import load_fields
from fstextract.grammar.inspect.listing import list_grammars
from fstextract.grammar.values.checks import WRONG_CHECK_DIGIT, check_names, find_check

EXAMPLES = Path(__file__).parents[2] / "examples" / "grammars"
REGIONS = ["FR", "US", "GB", "DE", "IT", "IN"]


def test_every_grammar_has_examples_and_passes_them():
    listings = list_grammars([EXAMPLES], check=True)
    assert [problem for listing in listings for problem in listing.problems] == []
    assert all(listing.examples_run >= 3 and listing.description for listing in listings)
    shipped = {(listing.name, listing.region) for listing in listings}
    assert shipped >= {(name, region) for name in ("zip", "phone", "date") for region in REGIONS}


def test_example_grammars_fit_in_ten_lines():
    assert max(len(path.read_text().splitlines()) for path in EXAMPLES.glob("*.toml")) <= 10


def digits_of(text):
    return re.sub(r"\D", "", text)


@pytest.mark.parametrize("region", REGIONS)
def test_phones_of_the_region_are_as_dialled_at_home(region):
    [field] = load_fields(["phone"], region=region)
    kinds = phonenumbers.supported_types_for_region(region) - {PhoneNumberType.PAGER}
    for number in (phonenumbers.example_number_for_type(region, kind) for kind in kinds):
        at_home = digits_of(phonenumbers.format_number(number, PhoneNumberFormat.NATIONAL))
        for style in (PhoneNumberFormat.NATIONAL, PhoneNumberFormat.INTERNATIONAL, PhoneNumberFormat.E164):
            written = phonenumbers.format_number(number, style)
            best, *others = values_of(field, written)
            assert best == at_home and not any(other.startswith("+") for other in others), written


@pytest.mark.parametrize("region", [None, *REGIONS])
def test_foreign_mobiles_keep_their_country_code(region):
    [field] = load_fields(["phone"], region=region)
    home_codes = {phonenumbers.country_code_for_region(home) for home in ([region] if region else ["FR", "US"])}
    numbers = [
        phonenumbers.example_number_for_type(abroad, PhoneNumberType.MOBILE)
        for abroad in (*REGIONS, "BE", "CH", "ES", "PT", "IE", "LU", "MA", "SN", "CN", "BR", "RU", "AU", "JP", "CA")
    ]
    for number in numbers:
        written = phonenumbers.format_number(number, PhoneNumberFormat.INTERNATIONAL)
        [value] = values_of(field, written)
        assert (value == f"+{digits_of(written)}") == (number.country_code not in home_codes), written


def test_unallocated_prefixes_cost_more_but_are_read():
    phone, zip_code = load_fields(["phone"], region="US")[0], load_fields(["zip"], region="FR")[0]
    assert phone.values("408-123-4567")[0].cost > phone.values("408-223-4567")[0].cost
    assert zip_code.values("99123")[0].cost > zip_code.values("75001")[0].cost


def draw(generator, layout):
    """A random string: 9 stands for a digit, and A for a letter."""
    choices = {"9": string.digits, "A": string.ascii_uppercase}
    return "".join(generator.choice(choices.get(kind, kind)) for kind in layout)


@pytest.mark.parametrize(
    ("name", "layout", "oracle"),
    [
        ("card", "4999999999999999", luhn),
        ("siret", "99999999999999", siret),
        ("nir", "299079999999999", nir),
        ("routing-number", "999999999", rtn),
        ("fiscal-code", "AAAAAA99T19H999A", codicefiscale),
    ],
)
def test_checked_fields_agree_with_stdnum(name, layout, oracle):
    [field] = load_fields([name])
    generator = random.Random(0)
    texts = [draw(generator, layout) for _ in range(800)]
    valid = [text for text in texts if oracle.is_valid(text)]
    assert valid and field.has_check_digit
    assert [value for text in texts for value in values_of(field, text)] == valid


def test_iban_layouts_agree_with_stdnum():
    [field] = load_fields(["iban"])
    generator = random.Random(0)
    countries = re.findall(r"[A-Z]{2}", " ".join(prefix[1] for prefix in numdb.get("iban").prefixes))
    known = [country for country in countries if country in field.forms[0].definition.source.text]
    assert len(known) >= 85
    for country in known:
        runs = re.findall(r"(\d+)!(\w)", numdb.get("iban").info(country)[0][1]["bban"])
        account = draw(generator, "".join(("9" if kind == "n" else "A") * int(count) for count, kind in runs))
        number = country + iban.calc_check_digits(f"{country}00{account}") + account
        [value] = field.values(iban.format(number).lower())
        assert value.value == number
        assert value.fault is None or country in ("BE", "ES", "ME", "NO")  # whose national keys are random here
        assert not field.values(number.lower()[:-1])


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_stdnum_format_that_catches_a_wrong_digit_has_a_check_digit():
    for check in filter(None, map(find_check, check_names())):
        examples = re.findall(r">>> (?:validate|is_valid)\('([^']+)'", check.module.__doc__ or "")[:3]
        slips = (text[:at] + slip + text[at + 1 :] for text in examples for at in range(len(text)) for slip in "12A")
        if any(check.fault(text) == WRONG_CHECK_DIGIT for text in slips):
            assert check.has_check_digit, check.name
    assert all(find_check(name).has_check_digit for name in ("be.nn", "be.bis", "ec.ruc", "it.aic", "sg.uen"))


def test_an_iban_is_held_to_its_national_key():
    [field] = load_fields(["iban"])
    for valid in ("BE68539007547034", "ES7712341234161234567890", "NO9386011117947"):
        miswritten = valid[:-1] + str((int(valid[-1]) + 1) % 10)
        miswritten = valid[:2] + iban.calc_check_digits(miswritten) + miswritten[4:]
        faults = [field.values(text.lower())[0].fault for text in (valid, miswritten)]
        assert faults == [None, "the check digit is wrong"]
