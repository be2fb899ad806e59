"""Which documents are assembled from reserved ink, and what is asked of each."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from random import Random

from fstextract.grammar import Field, load_fields
from fstextract.training.given_lines import RealLine
from fstextract.training.reserve.assembler import Assembler
from fstextract.training.reserve.codes import code_documents
from fstextract.training.reserve.documents import YEAR, Document, Kind
from fstextract.training.synthesis.amounts import REGIONS, amount_in_words, regional_amount
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.synthesis.strings import Words, amount, fill
from fstextract.training.synthesis.traces import UNIPEN

_FRENCH = ("99999", "99999", "99 999", "09~99~99~99~99", "0999999999", "09~99~99~99~99", "99999999", "9-9999999")
_AMERICAN = ("99999", "99999", "99999-9999", "(299) 799-9999", "799-399-9999", "9/19/99", "09-19-1999", "9.9.99")
# Each is a request's options, and forms that mostly fit it. The rest of a page is decoys.
_REQUESTS: tuple[tuple[dict, tuple[str, ...]], ...] = (
    ({"names": ["zip", "phone", "customer"], "region": "FR"}, (*_FRENCH, "9.9999999")),
    ({"names": ["zip", "phone", "date"], "region": "US"}, _AMERICAN),
    ({"names": ["phone"]}, _FRENCH + _AMERICAN[3:5]),
    ({"names": ["zip", "phone", "customer"], "region": "FR"}, _FRENCH),
    ({}, (*_FRENCH, *_AMERICAN, "19/09/1999")),
    ({"names": ["zip"], "region": "FR"}, _FRENCH),
    ({"names": ["amount", "date"], "region": "IN"}, ("59,99,999/-", "₹ 5,999/-", "599.99", "19/09/1999", "19092009")),
    ({"pattern": YEAR}, ("1999", "2099", "1999", "1999-1999", "(1999-1999)")),
    (
        {"pattern": r"[A-Z]{2}-\d{3}-[A-Z]{2}|[A-Z]{2}-\d{4}-\d{4}|[A-Z]\d{7}"},
        ("AA-999-AA", "AA-9999-9999", "A9999999"),
    ),
)
_COMB_DATES = ("99092099", "99192099", "99091999")
_CODE_LENGTHS = (6, 8, 10, 12)
_CELL_FORMS = "9", "99", "99", "99.9", "999", "9.9", "9.99", "-9"
_PAGES_A_TABLE = 5
_LINES_A_PAGE = 14
_NUMBERS_A_PAGE = 5  # real ones that are cut out, for each assembled page


def assembled_documents(lines: list[RealLine], bank: GlyphBank, pages: int, seed: int = 0) -> Iterator[Document]:
    """Fields and decoys set among real words, then cut out alone, in combs and in tables."""
    writer, words = Assembler(lines, bank, rng := Random(seed)), Words()
    requests = [(load_fields(**options), forms) for options, forms in _REQUESTS]
    figures, email, cells = _any_number(), load_fields(["email"]), load_fields(["number"])
    codes = [(length, load_fields(pattern=rf"\d{{{length}}}")) for length in _CODE_LENGTHS]
    amounts = [(region, load_fields(["amount"], region=region)) for region in REGIONS]
    dates = [load_fields(names, region="IN") for names in (["date"], ["amount", "date"])]
    in_words = [(region, load_fields(["amount-words"], region=region)) for region in ("IN", "FR")]
    for number in range(pages):
        fields, forms = requests[number % len(requests)]
        yield writer.page(fields, forms)
        yield writer.combs(fields, forms)
        if number % 3 == 0:
            yield writer.combs(rng.choice(dates), _COMB_DATES)
        yield writer.crop(fields, writer.item(forms, decoys=0.15))
        for _ in range(2):
            yield writer.crop(figures, re.sub(r"^\D|[#€]| \d\d/100", "", amount(rng)).strip())
            region, money = rng.choice(amounts)
            yield writer.crop(money, regional_amount(region, rng)[0])
            length, code = rng.choice(codes)
            yield writer.crop(code, fill("9" * (length + rng.choices((0, -1, 1), (30, 1, 1))[0]), rng))
        region, sums = rng.choice(in_words)
        yield writer.crop(sums, amount_in_words(region, rng) if rng.random() < 0.9 else words.some(rng, 3))
        yield writer.crop(email, words.email(rng))
        if number % _PAGES_A_TABLE == 1:
            hand, shapes = writer.hand(), rng.sample(_CELL_FORMS, 2)
            yield writer.table(cells, lambda: hand.write(fill(rng.choice(shapes), rng)))  # noqa: B023 (called at once)
        yield from code_documents(writer, has_table=number % 5 == 0)


def written_documents(lines: list[RealLine], bank: GlyphBank, pages: int) -> Iterator[Document]:
    """Real numbers cut out, and pages of the pen recordings that hold digits: real phones, codes, dates and sums."""
    writer, rng = Assembler(lines, bank, Random(0)), Random(0)
    # Each is taken once, though most lines of scanned pages were cut twice.
    reserved = {(line.phrase.text, line.source == UNIPEN and id(line)): line for line in lines if line.reserved}
    figures = _any_number()
    numbers = [number for line in reserved.values() for number in line.phrase.numbers()]
    numbers = [number for number in numbers if figures[0].values(number.text)]
    for phrase in rng.sample(numbers, min(len(numbers), _NUMBERS_A_PAGE * pages)):
        yield replace(writer.cut_out(figures, phrase), kind=Kind.WRITTEN)
    short, cells = [each for each in numbers if each.text.isdigit() and len(each.text) < 5], load_fields(["number"])
    for _ in range(pages // (2 * _PAGES_A_TABLE) if short else 0):
        yield writer.table(cells, lambda: rng.choice(short))
    recorded = [line.phrase for line in reserved.values() if line.source == UNIPEN and any(line.phrase.numbers())]
    rng.shuffle(recorded)
    fields = load_fields(["zip", "phone", "date"], region="US")
    for first in range(0, min(len(recorded), _LINES_A_PAGE * pages), _LINES_A_PAGE):
        yield writer.page_of(fields, recorded[first : first + _LINES_A_PAGE])


def _any_number() -> list[Field]:
    return load_fields(["figures"], grammars=[Path(__file__).with_name("figures.toml")])
