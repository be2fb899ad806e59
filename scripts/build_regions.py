"""Write grammars/regions/regions.json: each ISO region's phones, postcodes, dates and amounts, as grammar parts.

    pip install phonenumbers babel google-i18n-address
    python scripts/build_regions.py

The facts are those of libphonenumber (Apache 2.0), Unicode's CLDR (Unicode licence) and Google's address data
(CC BY 4.0). A region with a folder of its own in grammars/ is left out.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import i18naddress
import phonenumbers
import pynini
from babel import Locale, UnknownLocaleError, numbers
from babel.languages import get_official_languages
from phonenumbers import PhoneMetadata, PhoneNumberFormat

from fstextract.core.alphabet import DIGITS, fold
from fstextract.fst.building import literal
from fstextract.grammar.catalogue.regions import FACTS
from fstextract.grammar.compile.transducer import compile_tree
from fstextract.grammar.syntax import regex
from fstextract.grammar.syntax.characters import is_readable

Keys = dict[str, Any]

PERSONAL = ("mobile", "fixed_line")
SERVICES = ("toll_free", "voip", "shared_cost", "premium_rate", "uan", "personal_number")
SERVICE_COST, UNALLOCATED_COST, FORGOTTEN_PREFIX_COST = 1.5, 3.0, 2.5
ODD_LENGTH_COST, MOST_LENGTH_COST = 0.75, 3.0  # for each digit more or less than a kind's example has
SHORTEST_SERVICE, LONGEST = 8, 12
EARLY_DIGITS = 5  # a bracket may close before any of them

# The published patterns of these would match any word of the right length.
POSTCODES = {
    "IE": r"([ACDEFHKNPRTVWXY]\d\d|D6W) ?[\dACDEFHKNPRTVWXY]{4}",
    "BM": r"[A-Z]{2} ?\d\d",
    "HU": r"[1-9]\d{3}",
    "BH": r"(1[0-2]|[1-9])\d\d",
}
# CLDR gives the order that software prints. In these, people write others too.
DATE_ORDERS = {"CA": ["dmy", "mdy", "ymd"], "NP": ["dmy", "ymd"], "PH": ["mdy"]}
AMOUNT_LABELS = ["amount", "total", "montant", "Betrag", "importe", "bedrag", "valor", "kwota", "összeg", "jumlah"]
LAKH_REGIONS = ("BD", "BT", "LK", "NP", "PK")
LARGE_UNIT_DECIMALS = 2  # a currency of thousandths has no form


def main() -> None:
    regions = {}
    for path in sorted(Path(i18naddress.__file__).with_name("data").glob("??.json")):
        region = path.stem.upper()
        if region != "ZZ" and not (FACTS.parents[1] / path.stem).is_dir():
            address, locales = json.loads(path.read_bytes())[region], list(locales_of(region))
            fields = {
                "phone": phone(region),
                "zip": postcode(region, address),
                "date": date(region, locales),
                "amount": amount(region, locales[0]),
                "amount-words": amount_words(region, locales),
            }
            regions[region] = {name: keys for name, keys in fields.items() if keys}
    lines = [f"{json.dumps(region)}: {json.dumps(fields, ensure_ascii=False)}" for region, fields in regions.items()]
    FACTS.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def locales_of(region: str) -> Iterator[Locale]:
    """Those of its official languages, the most spoken first, and last the world's English."""
    for language in get_official_languages(region, de_facto=True):
        for name in (f"{language}_{region}", language):
            try:
                yield Locale.parse(name)
                break
            except (UnknownLocaleError, ValueError):
                continue
    yield Locale.parse("en_001")


def alternative(pattern: str, cost: float = 0, value: str | None = None) -> str | Keys:
    keys = ({"cost": cost} if cost else {}) | ({} if value is None else {"value": value})
    return {"pattern": pattern} | keys if keys else pattern


def phone(region: str) -> Keys | None:
    if (metadata := PhoneMetadata.metadata_for_region(region)) is None:
        return None
    samples = [phonenumbers.parse(kind.example_number, region) for kind in kinds_of(metadata, PERSONAL)]
    examples = {"accept": {national(each): digits_of(national(each)) for each in samples}}
    if metadata.country_code == 1:
        ten_digits = {text: value for text, value in examples["accept"].items() if len(value) == 10}
        return {"from": "us/phone", "description": "North American phone number", "examples": {"accept": ten_digits}}
    groups: dict[tuple[str, int, float], str] = defaultdict(str)
    for (first, length), (cost, prefix) in sorted(number_classes(region, metadata).items()):
        groups[prefix, length, cost] += first
    number, unprefixed = [], []
    for (prefix, length, cost), firsts in groups.items():
        early = min(EARLY_DIGITS, length - 1)
        home = f"{{home_{prefix}}}" if prefix else ""
        pattern = f"{home}[{firsts}]{{early_digit}}{{{early}}}{{digit}}{{{length - 1 - early}}}"
        number.append(alternative(pattern, cost))
        if not prefix or cost < SERVICE_COST:
            unprefixed.append(alternative(pattern, cost + FORGOTTEN_PREFIX_COST * bool(prefix)))
    prefixes = {prefix for prefix, _, _ in groups if prefix}
    written = sorted(prefixes | {metadata.national_prefix or ""} - {""})
    exit_code = (metadata.preferred_international_prefix or metadata.international_prefix).replace("~", "")
    parts = {
        "code": str(metadata.country_code),
        "exit": exit_code if exit_code.isdigit() else "00",  # otherwise it depends on the carrier
        "prefix": alternative("|".join(" ?".join(each) + "[/)]?" * (len(each) > 1) for each in written), value=""),
        "number": number,
        "unprefixed": unprefixed,
    } | {f"home_{prefix}": alternative("", value=prefix) for prefix in sorted(prefixes)}
    return {"from": "regions/phone", "parts": parts, "examples": examples}


def kinds_of(metadata: PhoneMetadata, names: tuple[str, ...]) -> list[Any]:
    return [kind for name in names if (kind := getattr(metadata, name)) and kind.example_number]


def number_classes(region: str, metadata: PhoneMetadata) -> dict[tuple[str, int], tuple[float, str]]:
    """By first digit and length: the cost, and what is dialled in front at home.

    Finer rules would refuse the ranges that open after this release.
    """
    classes: dict[tuple[str, int], tuple[float, str]] = {}
    usual = {}
    for names, base in ((PERSONAL, 0.0), (SERVICES, SERVICE_COST)):
        for kind in kinds_of(metadata, names):
            usual_length = len(kind.example_number)
            for sample in [kind.example_number, *samples_of(kind)]:
                at_home = digits_of(national(phonenumbers.parse(f"+{metadata.country_code}{sample}")))
                prefix = at_home.removesuffix(sample)
                cost = base + min(ODD_LENGTH_COST * abs(len(sample) - usual_length), MOST_LENGTH_COST)
                if prefix == at_home:  # Argentina's mobiles have other digits at home than from abroad
                    prefix = metadata.national_prefix or ""
                    sample = at_home.removeprefix(prefix)
                key = sample[0], len(sample)
                if len(sample) <= LONGEST and (not base or (len(sample) >= SHORTEST_SERVICE and sample[0] != "0")):
                    classes[key] = min(classes.get(key, (cost, prefix)), (cost, prefix), key=lambda pair: pair[0])
                    if not cost:
                        usual.setdefault(len(sample), prefix)
    unallocated = {(first, n): (UNALLOCATED_COST, prefix) for n, prefix in usual.items() for first in DIGITS[1:]}
    return unallocated | classes


def samples_of(kind: Any) -> Iterator[str]:
    """A number for each first digit and length that a kind's pattern allows."""
    acceptor = compile_tree(regex.parse(kind.national_number_pattern, None)).fst
    digit = pynini.union(*DIGITS).rmepsilon()
    for length in kind.possible_length:
        for first in DIGITS:
            found = pynini.compose(literal(first) + pynini.closure(digit, length - 1, length - 1), acceptor)
            if found.num_states():
                yield pynini.shortestpath(found).project("input").string()


def national(number: phonenumbers.PhoneNumber) -> str:
    return phonenumbers.format_number(number, PhoneNumberFormat.NATIONAL)


def digits_of(text: str) -> str:
    return re.sub(r"\D", "", text)


def postcode(region: str, address: Keys) -> Keys | None:
    if not (pattern := POSTCODES.get(region, address.get("zip"))):
        return None
    written = [each for each in address.get("zipex", "").split(",") if re.fullmatch(pattern, each)][:2]
    keys = {"from": "regions/zip", "pattern": pattern}
    if prefix := address.get("postprefix", "").strip(" -"):
        keys |= {"pattern": f"{{country}}?({pattern})", "parts": {"country": alternative(f"{prefix} ?-? ?", value="")}}
    if not re.search("[A-Z]", pattern) and any(re.fullmatch(pattern, re.sub(r"\d", "0", each)) for each in written):
        keys["range"] = [1, 10**12]
    return keys | {"examples": {"accept": {each: re.sub("[ -]", "", each) for each in written}}}


def date(region: str, locales: list[Locale]) -> Keys:
    orders = DATE_ORDERS.get(region) or [order_of(locales[0])]
    pattern = [alternative(f"{{{order}}}") for order in orders]
    if "ymd" not in orders:
        pattern.append("{year_first}")
    elif len(orders) == 1:
        pattern.append(alternative("{day}{mark}{month}{mark}(?P<year>{long_year})", 1))
    keys: Keys = {"from": "regions/date", "pattern": pattern}
    pattern.append(alternative("{english_days}", 0 if any(each.language == "en" for each in locales[:-1]) else 1))
    if months := month_names([each for each in locales if each.language != "en"]):
        pattern += ["{own_date}", *["{own_date_year_first}"] * ("ymd" in orders)]
        keys["parts"] = {"own_month": months}
    written = {"dmy": "17/08/1989", "mdy": "08/17/1989", "ymd": "1989.08.17"}[orders[0]]
    return keys | {"examples": {"accept": {written: "1989-08-17"}}}


def order_of(locale: Locale) -> str:
    order = "".join(dict.fromkeys(re.findall("[dmy]", locale.date_formats["short"].pattern.lower())))
    return order if order in ("mdy", "ymd") else "dmy"


def month_names(locales: list[Locale]) -> list[str | Keys]:
    """In full and abbreviated, in the languages that are written in Latin letters."""
    names = defaultdict(set)
    for locale in locales[:3]:
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for month, name in locale.months[context][width].items():
                    name = fold(re.sub("^(de |d\u2019)", "", name).rstrip("."))
                    if name.isalpha() and len(name) > 2 and is_readable(name):
                        names[month].add(name)
    if len(names) < 12:
        return []
    return [alternative(f"({'|'.join(sorted(names[month]))})\\.?", value=f"{month:02}") for month in range(1, 13)]


def amount(region: str, locale: Locale) -> Keys | None:
    currencies = numbers.get_territory_currencies(region)
    if not currencies or numbers.get_currency_precision(currency := currencies[0]) > LARGE_UNIT_DECIMALS:
        return None
    symbols = {currency, *(numbers.get_currency_symbol(currency, each) for each in (locale, "en"))}
    symbols |= {"$"} if any("$" in symbol for symbol in symbols) else {"euro", "euros"} if currency == "EUR" else set()
    symbols |= {"Rs", "Rs."} if "Rupee" in numbers.get_currency_name(currency, locale="en") else set()
    sign = alternative("|".join(sorted({re.escape(fold(each)) for each in symbols if is_readable(each)})), value="")
    keys: Keys = {"description": f"Amount in {currency}, as 1234.50"}
    if numbers.get_decimal_symbol(locale) == ",":
        examples = {"accept": {f"1.234,50 {currency}": "1234.50"}}
        keys |= {"pattern": "{money}", "drop": " .,:'-=#*_/()", "near": AMOUNT_LABELS}
        return keys | {"from": "parts/euro", "parts": {"euro": sign}, "examples": examples}
    examples = {"accept": {f"{currency} 1,234.50": "1234.50"}}
    return keys | {
        "from": "in/amount" if region in LAKH_REGIONS else "us/amount",
        "parts": {"sign": sign},
        "examples": examples,
    }


def amount_words(region: str, locales: list[Locale]) -> Keys | None:
    """Any other region has the English that serves everywhere."""
    languages = [each.language for each in locales[:-1]]
    if region in LAKH_REGIONS:
        return {"from": "in/amount-words", "examples": {"accept": {"two lakh only": "200000.00"}}}
    if "fr" not in languages:
        return None
    keys = {"from": "fr/amount-words", "examples": {"accept": {"deux cents": "200.00"}}}
    if "en" in languages:
        return keys | {"from": "regions/amount-words"}
    return keys


if __name__ == "__main__":
    main()
