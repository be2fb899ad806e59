"""Which kind of field some writing is, where nobody has said: by its label, and by the grammars that fit it."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from fstextract.core.alphabet import fold
from fstextract.forms.topics import topics_of
from fstextract.grammar import Field, load_fields
from fstextract.grammar.catalogue.catalogue import Given
from fstextract.grammar.values.checks import Predicate

NUMBER, AMOUNT, NAME, TEXT, TICK, SIGNATURE = "number", "amount", "name", "text", "tick", "signature"
# Of two grammars that fit alike, the first is taken.
CELL_KINDS = (NUMBER, "date", "time", AMOUNT, NAME, TEXT, TICK)
ANSWER_KINDS = (*CELL_KINDS, "phone", "zip", "email", SIGNATURE)


def load_kinds(
    names: Sequence[str], grammars: Sequence[Given], region: str | None, years: str | None,
    checks: Mapping[str, Predicate] | None,
) -> list[Field]:  # fmt: skip
    """Those that the region has. Nobody asked for the others, so they are left out with no warning."""
    return load_fields(names, grammars=grammars, region=region, years=years, checks=checks, warn=lambda _: None)


def named_kinds(label: str, kinds: Collection[str]) -> list[str]:
    """Those that a label asks for."""
    return [topic.kind for topic in topics_of(label) if topic.kind in kinds]


def fitting_kinds(text: str, fields: Iterable[Field]) -> dict[str, float]:
    """What each grammar that fits a free reading charges for it, cheapest first. Names and text tell nothing."""
    written = " ".join(fold(text).split())
    found = {field.name: field.values(written) for field in fields if not field.reader}
    costs = {name: values[0].cost for name, values in found.items() if values and not values[0].fault}
    return dict(sorted(costs.items(), key=lambda pair: pair[1]))
