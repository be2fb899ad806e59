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
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import i18naddress
import phonenumbers
import pynini
from babel import Locale, UnknownLocaleError, localedata, numbers
from babel.languages import get_official_languages
from phonenumbers import PhoneMetadata, PhoneNumberFormat

from fstextract.core.alphabet import DIGITS, fold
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
DECIDING_DIGITS = 4  # whether a number is dialled with a prefix

POSTCODES = {
    # The published patterns of these would match any word of the right length.
    "IE": r"([ACDEFHKNPRTVWXY]\d\d|D6W) ?[\dACDEFHKNPRTVWXY]{4}",
    "BM": r"[A-Z]{2} ?(\d\d|BX)|HM ?[A-Z]X",
    "HU": r"[1-9]\d{3}",
    "BH": r"(1[0-2]|[1-9])\d\d",
    # Those of these hold the prefix.
    "AI": "2640",
    "LV": r"\d{4}",
    "OM": r"\d{3}",
    "SV": r"[1-3][1-7][0-2]\d",
}
POSTCODE_PREFIXES = {"AI": "AI", "LV": "LV", "OM": "PC", "SV": "CP"}

# CLDR gives the order that software prints. In these, people write others too.
OTHER_DATE_ORDERS = {"CA": ["dmy", "mdy"], "FM": ["mdy"], "PW": ["mdy"]} | {
    region: ["dmy"] for region in ("AF", "NP", "PA", "ZA")
}
DEFAULT_DATE_PATTERN = "y-MM-dd"  # CLDR has it for a language that gives none

LAKH_REGIONS = ("BD", "BT", "LK", "NP", "PK")
GROUPED = {",": "{by_commas}", ".": "{by_points}"}
OTHER_SYMBOLS = {"BDT": ["Tk."], "CHF": ["Fr.", "SFr."], "EUR": ["euro", "euros"]} | {
    franc: ["CFA", "FCFA", "F CFA"] for franc in ("XAF", "XOF")
}
# CLDR has no names for these.
SMALL_CURRENCIES = {
    "BDT": "poisha",
    "BWP": "thebe",
    "GHS": "pesewas?",
    "GMD": "bututs?",
    "MWK": "tambala",
    "MYR": "sen",
    "NGN": "kobo",
    "OMR": "bai[sz]as?",
    "LYD": "dirhams?",
    "PGK": "toea",
    "PHP": "centavos?",
    "SAR": "halalah?s?",
    "WST": "sene",
    "ZMW": "ngwee",
} | dict.fromkeys(("AED", "BHD", "JOD", "KWD"), "fils")


class Class(NamedTuple):
    """Of phone numbers."""

    cost: float
    prefix: str  # what is dialled in front at home


def main() -> None:
    regions = {}
    for path in sorted(Path(i18naddress.__file__).with_name("data").glob("??.json")):
        region = path.stem.upper()
        if region != "ZZ" and not (FACTS.parents[1] / path.stem).is_dir():
            address = json.loads(path.read_bytes())[region]
            locales = list(locales_of(region)) or [Locale.parse("en_001")]
            currency = next(iter(numbers.get_territory_currencies(region)), None)
            fields = {
                "phone": phone(region),
                "zip": postcode(region, address),
                "date": date(region, locales),
                "amount": amount(region, currency, locales),
                "amount-words": amount_words(region, currency, locales),
            }
            regions[region] = {name: keys for name, keys in fields.items() if keys}
    lines = [f"{json.dumps(region)}: {json.dumps(fields, ensure_ascii=False)}" for region, fields in regions.items()]
    FACTS.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def locales_of(region: str) -> Iterator[Locale]:
    """Those of its official languages, the most spoken first."""
    for language in get_official_languages(region, de_facto=True):
        for name in (f"{language}_{region}", language):
            try:
                yield Locale.parse(name)
                break
            except (UnknownLocaleError, ValueError):
                continue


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
        return {"from": ["us/phone"], "description": "North American phone number", "examples": {"accept": ten_digits}}
    groups = defaultdict(list)
    for (head, length), (cost, prefix) in sorted(number_classes(metadata).items()):
        groups[prefix, length, cost].append(head)
    number, unprefixed = [], []
    for (prefix, length, cost), heads in groups.items():
        early, depth = min(EARLY_DIGITS, length - 1), max(map(len, heads))
        home = f"{{home_{prefix}}}" if prefix else ""
        rest = f"{{early_digit}}{{{early + 1 - depth}}}{{digit}}{{{length - 1 - early}}}"
        pattern = f"{home}{any_head(heads, depth)}{rest}"
        number.append(alternative(pattern, cost))
        if not prefix or cost < SERVICE_COST:
            unprefixed.append(alternative(pattern, cost + FORGOTTEN_PREFIX_COST * bool(prefix)))
    prefixes = {prefix for prefix, _, _ in groups if prefix}
    written = sorted(prefixes | {metadata.national_prefix or ""} - {""})
    exit_code = (metadata.preferred_international_prefix or metadata.international_prefix or "").replace("~", "")
    parts = {
        "code": str(metadata.country_code),
        "exit": exit_code if exit_code.isdigit() else "00",  # otherwise it depends on the carrier
        "prefix": alternative("|".join(" ?".join(each) + "[/)]?" * (len(each) > 1) for each in written), value=""),
        "number": number,
        "unprefixed": unprefixed,
    } | {f"home_{prefix}": alternative("", value=prefix) for prefix in sorted(prefixes)}
    return {"from": ["regions/phone"], "parts": parts, "examples": examples}


def any_head(heads: list[str], depth: int) -> str:
    """A pattern for `depth` digits that start with one of the heads."""
    firsts: dict[str, str] = defaultdict(str)
    for first in sorted({head[0] for head in heads}):
        if first in heads:
            firsts[f"{{early_digit}}{{{depth - 1}}}" * (depth > 1)] += first
        else:
            firsts["{shut}" + any_head([head[1:] for head in heads if head[0] == first], depth - 1)] += first
    options = [f"[{digits}]{rest}" for rest, digits in firsts.items()]
    return options[0] if len(options) == 1 else f"({'|'.join(options)})"


def kinds_of(metadata: PhoneMetadata, names: tuple[str, ...]) -> list[Any]:
    return [kind for name in names if (kind := getattr(metadata, name)) and kind.example_number]


def number_classes(metadata: PhoneMetadata) -> dict[tuple[str, int], Class]:
    """By first digit and length, or by more digits where they decide the prefix.

    Finer rules would refuse the ranges that open after this release.
    """
    allocated: dict[tuple[str, int], dict[str, Class]] = defaultdict(dict)
    usual: dict[int, str] = {}
    for names, base in ((PERSONAL, 0.0), (SERVICES, SERVICE_COST)):
        for kind in kinds_of(metadata, names):
            for sample in [kind.example_number, *samples_of(kind)]:
                at_home = digits_of(national(phonenumbers.parse(f"+{metadata.country_code}{sample}")))
                prefix = at_home.removesuffix(sample)
                cost = base + min(ODD_LENGTH_COST * abs(len(sample) - len(kind.example_number)), MOST_LENGTH_COST)
                if prefix == at_home:  # Argentina's mobiles have other digits at home than from abroad
                    prefix = metadata.national_prefix or ""
                    sample = at_home.removeprefix(prefix)
                if not cost:
                    usual.setdefault(len(sample), prefix)
                is_sought = not base or (len(sample) >= SHORTEST_SERVICE and sample[0] != "0")
                if len(sample) <= LONGEST and (is_sought or (sample[0], len(sample)) in allocated):
                    allocated[sample[0], len(sample)].setdefault(sample[:DECIDING_DIGITS], Class(cost, prefix))
    classes = {(first, n): Class(UNALLOCATED_COST, usual[n]) for n in usual if n <= LONGEST for first in DIGITS[1:]}
    for (first, length), by_head in allocated.items():
        classes.pop((first, length), None)
        classes |= {(head, length): each for head, each in by_prefix(first, by_head)}
    return classes


def by_prefix(head: str, allocated: dict[str, Class], otherwise: Class | None = None) -> Iterator[tuple[str, Class]]:
    """Lengthen a head until its numbers agree on their prefix. Those that are not allocated go with the likeliest."""
    likeliest = min(allocated.values(), key=lambda each: each.cost, default=otherwise)
    assert likeliest
    if all(each.prefix == likeliest.prefix for each in allocated.values()):
        yield head, otherwise if otherwise and otherwise.prefix == likeliest.prefix else likeliest
        return
    for longer in (head + digit for digit in DIGITS):
        inside = {key: each for key, each in allocated.items() if key.startswith(longer)}
        yield from by_prefix(longer, inside, otherwise or likeliest)


def no_part(name: str, _: int) -> NoReturn:
    raise SystemExit(f"A pattern of libphonenumber has {{{name}}}, which we would take for a part.")


def samples_of(kind: Any) -> Iterator[str]:
    """A number for each length and each run of deciding digits that a kind's pattern allows."""
    acceptor = compile_tree(regex.parse(kind.national_number_pattern, no_part)).fst.project("input")
    digit = pynini.union(*DIGITS)
    for length in kind.possible_length:
        numbers = pynini.compose(pynini.closure(digit, length, length), acceptor).optimize()
        ends = [("", numbers.start())] if numbers.num_states() else []
        for place in range(length):
            most = None if place < DECIDING_DIGITS else 1
            ends = [
                (text + chr(arc.ilabel), arc.nextstate) for text, at in ends for arc in islice(numbers.arcs(at), most)
            ]
        yield from (text for text, _ in ends)


def national(number: phonenumbers.PhoneNumber) -> str:
    return phonenumbers.format_number(number, PhoneNumberFormat.NATIONAL)


def digits_of(text: str) -> str:
    return re.sub(r"\D", "", text)


def postcode(region: str, address: Keys) -> Keys | None:
    if not (pattern := POSTCODES.get(region, address.get("zip"))):
        return None
    prefix = (POSTCODE_PREFIXES.get(region) or address.get("postprefix", "")).strip(" -")
    samples = (each.removeprefix(prefix).strip(" -") for each in address.get("zipex", "").split(","))
    written = [each for each in samples if re.fullmatch(pattern, each)][:2]
    keys: Keys = {"from": ["regions/zip"], "pattern": pattern}
    if prefix:
        keys |= {"pattern": f"{{country}}?({pattern})", "parts": {"country": alternative(f"{prefix} ?-? ?", value="")}}
    if not re.search("[A-Z]", pattern) and any(re.fullmatch(pattern, re.sub(r"\d", "0", each)) for each in written):
        keys["range"] = [1, 10**12]
    return keys | {"examples": {"accept": {each: re.sub("[ -]", "", each) for each in written}}}


def date(region: str, locales: list[Locale]) -> Keys:
    """Every order of the region's languages, so that a date which fits two has both values."""
    orders = [order_of(each) for each in locales] + OTHER_DATE_ORDERS.get(region, [])
    if any(each.date_formats["short"].pattern == DEFAULT_DATE_PATTERN for each in locales):
        orders.append("dmy")
    orders = list(dict.fromkeys(orders))
    pattern = [alternative(f"{{{order}}}") for order in orders]
    if "ymd" not in orders:
        pattern.append("{year_first}")
    elif len(orders) == 1:
        is_european = localedata.exists(f"en_{region}") and order_of(Locale("en", region)) == "dmy"
        pattern += ["{foreign_dmy}", *["{foreign_mdy}"] * (not is_european)]
    keys: Keys = {"from": ["regions/date"], "pattern": pattern}
    pattern.append(alternative("{english_days}", 0 if any(each.language == "en" for each in locales) else 1))
    if months := month_names([each for each in locales if each.language != "en"]):
        pattern += ["{own_date}", *["{own_date_year_first}"] * ("ymd" in orders)]
        pattern += ["{own_date_short_year_first}"] * (orders == ["ymd"])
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


def amount(region: str, currency: str | None, locales: list[Locale]) -> Keys | None:
    """The marks of all the region's languages. Three digits after a mark are never cents, so they can't conflict."""
    if not currency or has_thousandths(currency):
        return None
    symbols = {currency, *(numbers.get_currency_symbol(currency, each) for each in (*locales, Locale("en")))}
    symbols |= {"$"} if any("$" in symbol for symbol in symbols) else set()
    symbols |= {"Rs."} if "Rupee" in numbers.get_currency_name(currency, locale="en") else set()
    sign = any_sign(symbols | set(OTHER_SYMBOLS.get(currency, ())))
    keys: Keys = {"description": f"Amount in {currency}, as 1234.50"}
    keys["examples"] = {"accept": {f"{currency} 1,234.50": "1234.50"}}
    if region in LAKH_REGIONS:
        return keys | {"from": ["in/amount"], "parts": {"sign": sign}}
    written = [numbers.format_currency(1234567.5, "EUR", locale=each) for each in locales]
    groups = {GROUPED.get(text[text.index("567") - 1], "{by_spaces}") for text in written}
    groups |= {"{by_lakhs}" for each in locales if ",34," in numbers.format_decimal(1234567, locale=each)}
    has_comma = any("567,5" in text for text in written)
    trails = [text.index("567") < max(text.find("€"), text.find("EUR")) for text in written]
    parts = {
        "sign": sign,
        # Where signs lead, the one in `2 $50` is not the 2's.
        "sign_after": "{sign}" if any(trails) or has_comma else any_sign({currency}),
        "grouped": sorted(groups | ({"{by_spaces}"} if has_comma else set())),
        "decimals": ["{comma_decimals}"] * has_comma + ["{point_decimals}"] * any("567.5" in text for text in written),
    }
    if parts["decimals"] == ["{comma_decimals}"]:
        parts |= {"grouped": ["{by_points}", "{by_spaces}"] + ["{by_commas}"] * ("{by_commas}" in groups)}
        parts |= {"trailing_sign": "{signed_after}|{signed_within}"}
    return keys | {"from": ["regions/amount"], "parts": parts}


def escaped(text: str) -> str:
    return " ".join(map(re.escape, fold(text).split()))


def has_thousandths(currency: str) -> bool:
    return numbers.get_currency_precision(currency) == 3


def any_sign(symbols: set[str]) -> str | Keys:
    """An abbreviation may lack its last point."""
    patterns = {escaped(each) + "?" * each.endswith(".") for each in symbols if is_readable(each)}
    return alternative("|".join(sorted(patterns)), value="")


def amount_words(region: str, currency: str | None, locales: list[Locale]) -> Keys | None:
    """With no form of its own, a region has the English that serves everywhere."""
    languages, is_in_thousandths = {each.language for each in locales}, bool(currency and has_thousandths(currency))
    decimals = ".000" if is_in_thousandths else ".00"
    if "fr" in languages and "en" not in languages:
        files = ["fr/amount-words", *["regions/french-thousandths"] * is_in_thousandths]
        return {"from": files, "examples": {"accept": {"deux cents": f"200{decimals}"}}}
    if not currency:
        return None
    names = {fold(numbers.get_currency_name(currency, count, "en")) for count in (1, 2)}
    words = sorted(
        {currency.lower()} | {word for name in filter(is_readable, names) for word in (name, name.split()[-1])}
    )
    parts = {"own_currency": "|".join(map(escaped, words))}
    if currency in SMALL_CURRENCIES:
        parts["own_small_currency"] = SMALL_CURRENCIES[currency]
    files = ["parts/english-sum", "in/amount-words" if region in LAKH_REGIONS else "amount-words"]
    keys = {"parts": parts, "examples": {"accept": {f"ten {words[-1]}": f"10{decimals}"}}}
    if "fr" in languages:
        return keys | {"from": [*files, "regions/amount-words"]}
    return keys | {"from": files + ["regions/english-thousandths"] * is_in_thousandths}


if __name__ == "__main__":
    main()
