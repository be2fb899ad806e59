"""Hypotheses on names and free text."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from zipfile import BadZipFile

import numpy as np

from fstextract.core.alphabet import ALPHABET, fold, joined_up
from fstextract.core.errors import ModelError
from fstextract.core.images import Array
from fstextract.core.reasons import Why
from fstextract.core.results import PRINTED, Alternative, FieldResult
from fstextract.decode.cut_offs import FORCED_SPELLING
from fstextract.decode.hypothesis import Hypothesis, Kind, blank, misfit
from fstextract.decode.query import Query
from fstextract.grammar import Field, Value
from fstextract.inference.model import Model
from fstextract.inference.settings import SPELLING
from fstextract.recognise.methods import CLOSE_UP, LINE
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.region import Region
from fstextract.search import Candidate, Syntax, View
from fstextract.search.known import KnownValues
from fstextract.search.spelling import (
    FINALISTS,
    STRANGE_WORD_COST,
    CharacterModel,
    Spelt,
    best_spellings,
    describe,
    letters_in,
    shares,
)
from fstextract.segment.lines import ink_in

CELLS = "cells"
LATTICE_BEAM = 12.0
ADDRESS_WEIGHT = 0.15  # of the character model: half of a name's, since people make addresses up
CAPITALS = 0.6  # of a word's letters: the rest are capitals too, which look like small letters


@dataclass(frozen=True)
class Speller:
    characters: CharacterModel
    weights: Array  # of each feature in the log odds that a reading is right, and then a constant

    def confidence(self, ranked: list[Spelt]) -> float:
        return float(1 / (1 + np.exp(-self.weights @ [*describe(ranked), 1])))


@lru_cache(maxsize=4)
def speller(model: Model) -> Speller:
    path = model.file(SPELLING)
    try:
        with np.load(path) as arrays:
            return Speller(CharacterModel(arrays), arrays["weights"])
    except (OSError, ValueError, KeyError, EOFError, BadZipFile):
        raise ModelError(f"{path}: this file is missing or damaged. Restore it.") from None


def views_of(page: PageReading, region: Region, field: Field) -> dict[str, View]:
    readers = page.readers.of(field.names)
    first_pass = page.first_pass(region, readers)
    lattices = {CLOSE_UP: readers.letters.read(region.ink, region.line.track).lattice(LATTICE_BEAM)}
    lattices |= {LINE: first_pass.frames.lattice(LATTICE_BEAM)} if first_pass.frames else {}
    lattices |= {CELLS: first_pass.lattice} if first_pass.cells else {}
    return {name: View(lattice, ALPHABET, ("", "")) for name, lattice in lattices.items()}


def read_spelling(page: PageReading, region: Region, query: Query) -> Hypothesis:
    """All of a region's ink, as the query's one field."""
    (field,), model, box = query.fields, speller(query.rescorer.model), page.scan_box(region)
    views, known = views_of(page, region, field), query.rescorer.known.get(field.name)
    first_pass = page.first_pass(region, page.readers.of(field.names))
    if not (free := first_pass.lattice.best_path.text.strip()):
        return blank(field.name, box, ink_in(region.line))
    ranked = best_spellings(field, views, model.characters, partial(_listed, known))
    printed = first_pass.printed > PRINTED
    if not ranked or min(ranked[0].costs.values()) > FORCED_SPELLING(len(free)) + ranked[0].bonus:
        return misfit(field.name, free, box, printed)
    confidence, texts = model.confidence(ranked), [_as_written(each, views) for each in ranked]
    rest = shares(ranked)[1:] / max(1 - shares(ranked)[0], 1e-9) * (1 - confidence)
    others = tuple(
        Alternative(field.name, text, min(float(share), confidence))
        for text, share in zip(texts[1:], rest, strict=True)
    )
    row = known.row(ranked[0].candidate.spelling) if known else None
    doubt = Why.UNLISTED(file=known.path.name) if known and row is None else None
    result = FieldResult(field.name, texts[0], texts[0], confidence, "review", doubt, printed, box, others, row)
    return Hypothesis(result=result, kind=Kind.SPELLING, ink=confidence, region=region)


def respelt_addresses(model: Model, syntax: Syntax, best: Candidate, views: Collection[View]) -> list[Candidate]:
    """With known names and words in the place of those that were read."""
    characters, readings = speller(model).characters, filter(None, (view.path_of(best) for view in views))

    def prior(word: str) -> float:
        return ADDRESS_WEIGHT * characters.cost(word) + STRANGE_WORD_COST * characters.strange_parts(word)

    respelt = dict(characters.vocabulary.respellings(readings, [view.lattice for view in views], prior))
    fitting = filter(None, map(syntax.meaning_of, sorted(respelt, key=respelt.__getitem__)[:FINALISTS]))
    return [each for each in fitting if any(view.path_of(each) for view in views)]


def address_costs(model: Model, candidates: Iterable[Candidate]) -> dict[Candidate, float]:
    """An e-mail address is mostly names, though its grammar takes any letters. The likeliest spelling costs nothing."""

    def cost_of(address: Value) -> float:
        characters, names = speller(model).characters, address.value.rpartition(".")[0]
        spelling = ADDRESS_WEIGHT * characters.cost(address.value) + STRANGE_WORD_COST * characters.strange_parts(names)
        # The grammar counts once more: it must leave room for any host, though most are a few providers.
        return spelling + address.cost

    costs = {each: cost_of(each.value) for each in candidates if "email" in each.field.names}
    least = min(costs.values(), default=0.0)
    return {each: cost - least for each, cost in costs.items()}


def _listed(known: KnownValues | None, text: str) -> Iterator[tuple[str, float]]:
    return ((fold(value), known.bonus(value)) for value in known.near(text)) if known else iter(())


def _as_written(spelt: Spelt, views: dict[str, View]) -> str:
    """Its spelling, with the case and any accents of the view that reads it best."""
    path = views[min(spelt.costs, key=spelt.costs.__getitem__)].path_of(spelt.candidate)
    spelling = spelt.candidate.spelling
    if path is None or letters_in(path.symbols) != letters_in(spelling):
        return spelling.upper()
    written = (each for each, symbol in zip(path.spelt_out, path.symbols, strict=True) if symbol.isalnum())
    text = joined_up("".join(next(written) if symbol.isalnum() else symbol for symbol in spelling))
    return re.sub(r"[^\W\d_]{3,}", lambda word: _in_one_case(word[0]), text)


def _in_one_case(word: str) -> str:
    is_in_capitals = sum(map(str.isupper, word)) > CAPITALS * len(word)
    return "ß".join(part.upper() for part in word.split("ß")) if is_in_capitals else word
