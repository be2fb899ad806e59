"""Bayes' rule over the readings of several places, where the values that keep a rule are likelier."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations, product

from fstextract.rules.kinds import Rule

Chances = Mapping[str, Mapping[str, float]]  # by field, then value. What they leave is for readings that nobody listed.

MOST_CHANGES = 2  # fields that are not at their best reading
MOST_VALUES = 6  # for each field
NEGLIGIBLE = 1e-4


@dataclass(frozen=True, slots=True)
class Outcome:
    values: dict[str, str] | None  # the likeliest that keep the rule; None if it is probably broken
    chances: Chances


def weigh(rule: Rule, chances: Chances) -> Outcome:
    """Each field needs at least one value."""
    tried = [(values, math.prod(chances[name][value] for name, value in values.items())) for values in _tries(chances)]
    kept = [(values, chance) for values, chance in tried if rule.holds(values)]

    def weight(mass: float, name: str | None = None, value: str | None = None) -> float:
        """Of all that has this value, which has `mass` before the rule."""
        listed, keeping = (
            sum(chance for values, chance in among if name is None or values[name] == value) for among in (tried, kept)
        )
        return mass + (rule.odds - 1) * (keeping + rule.luck * max(mass - listed, 0))

    total = weight(1.0)
    after = {
        name: {value: weight(chance, name, value) / total for value, chance in own.items()}
        for name, own in chances.items()
    }
    values, chance = max(kept, key=lambda pair: pair[1], default=({}, 0.0))
    # They must be likelier, with the rule, than the best readings are without it. Those are tried first.
    return Outcome(values if values and rule.odds * chance >= tried[0][1] else None, after)


def _tries(chances: Chances) -> Iterator[dict[str, str]]:
    ranked = {name: sorted(own, key=own.__getitem__, reverse=True)[:MOST_VALUES] for name, own in chances.items()}
    best = {name: values[0] for name, values in ranked.items()}
    others = {name: [each for each in ranked[name][1:] if chances[name][each] > NEGLIGIBLE] for name in ranked}
    for count in range(MOST_CHANGES + 1):
        for names in combinations(ranked, count):
            for values in product(*(others[name] for name in names)):
                yield best | dict(zip(names, values, strict=True))
