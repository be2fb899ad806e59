"""Every region reads what Babel and phonenumbers write there: rightly, or with a rival that sends it to review."""

import datetime
import json
import math
import re
from contextlib import suppress

import phonenumbers
import pytest
from babel import Locale, UnknownLocaleError, dates, languages, numbers
from grammar.helpers import values_of
from phonenumbers import PhoneNumberFormat, PhoneNumberType

from fstextract.core.alphabet import fold
from fstextract.decode.rescoring import TIE_SHARE
from fstextract.grammar import load_grammar
from fstextract.grammar.catalogue.catalogue import NoSuchForm
from fstextract.grammar.catalogue.regions import facts
from fstextract.grammar.syntax.characters import is_readable

REGIONS = sorted(facts().keys() | {"FR", "US", "GB", "DE", "IT", "IN"})
DAY = datetime.date(2012, 3, 4)  # a date in any order
PERSONAL = PhoneNumberType.MOBILE, PhoneNumberType.FIXED_LINE
STYLES = PhoneNumberFormat.NATIONAL, PhoneNumberFormat.INTERNATIONAL, PhoneNumberFormat.E164
_compiled = {}


def field_of(name, region):
    """Many regions have the same facts, and compiling takes most of the time."""
    keys = facts().get(region, {}).get(name, {"from": region})
    parts = {part: spec for part, spec in keys.get("parts", {}).items() if part != "own_currency"}
    key = name, json.dumps([keys["from"], keys.get("pattern"), parts])
    if key not in _compiled:
        _compiled[key] = load_grammar(name, region)
    return _compiled[key]


def locales_of(region):
    found = []
    for language in languages.get_official_languages(region, de_facto=True):
        with suppress(UnknownLocaleError):
            found.append(Locale.parse(f"{language}_{region}"))
    return found


def plain(text):
    return fold(re.sub("[\u200e\u200f]", "", text)).strip(" .")


def check(field, text, right):
    """The right value is there, and no other could be accepted."""
    odds = {each.value: math.exp(-each.cost) for each in field.values(plain(text)) if not each.fault}
    assert right in odds, text
    assert all(value == right or share < TIE_SHARE * sum(odds.values()) for value, share in odds.items()), text


def check_dates(region):
    for locale in locales_of(region):
        pattern = locale.date_formats["short"].pattern
        for year in ("yy", "y"):
            text = dates.format_date(DAY, re.sub("y+", year, pattern), locale)
            if not re.search(r"[^\d ./-]", plain(text)):  # Bulgarian adds a word
                check(field_of("date", region), text, DAY.isoformat())


def check_amounts(region, currency):
    if numbers.get_currency_precision(currency) == 3:
        with pytest.raises(NoSuchForm):
            load_grammar("amount", region)
        return
    field = field_of("amount", region)
    for locale in locales_of(region):
        for amount in (1234567.5, 150000, 12.05):
            check(field, numbers.format_decimal(amount, locale=locale), f"{amount:.2f}")
            signed = numbers.format_currency(amount, currency, locale=locale, currency_digits=False)
            if is_readable(plain(signed)) and re.search("[a-z$€£₹]", plain(signed)):
                check(field, signed, f"{amount:.2f}")


def check_minor_units(region, currency):
    """Five of the small unit are thousandths or hundredths, as the currency has them."""
    is_in_thousandths = numbers.get_currency_precision(currency) == 3
    field = field_of("amount-words", region)
    smalls = ("fils", "baisa", "dirhams", "cents")
    texts = [*(f"ten and five {small}" for small in smalls), "dix dinars cinq millimes", "dix francs cinq centimes"]
    found = {value for text in texts for value in values_of(field, text)}
    assert found == {"10.005" if is_in_thousandths else "10.05"}


def check_phones(region):
    field = field_of("phone", region)
    # It has no national format for its German pager, and so leaves out a 0 that is dialled.
    for kind in phonenumbers.supported_types_for_region(region) - {PhoneNumberType.PAGER if region == "DE" else None}:
        number = phonenumbers.example_number_for_type(region, kind)
        texts = [phonenumbers.format_number(number, style) for style in STYLES]
        at_home = re.sub(r"\D", "", texts[0])
        for text in texts:
            # A service's number may be unread, or taken for a foreign one, which is dialled too.
            if set(values_of(field, text)) - {texts[2]} or (kind in PERSONAL and (region, kind) != ("AR", PERSONAL[0])):
                check(field, text, at_home)
        if kind in PERSONAL and number.country_code != 33:
            check(field_of("phone", "FR"), texts[1], texts[2])


@pytest.mark.parametrize("region", REGIONS)
def test_a_region_is_right_or_cautious(region):
    check_dates(region)
    for currency in numbers.get_territory_currencies(region)[:1]:
        check_amounts(region, currency)
        check_minor_units(region, currency)
    if region in phonenumbers.SUPPORTED_REGIONS:
        check_phones(region)
