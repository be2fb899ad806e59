"""Plain facts about what stands round a place, and how much likelier each makes a field."""

import math
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Context:
    """Of one field at one place."""

    labelled: bool = False  # one of its grammar's `near` words stands just before it or over it
    anchored: bool = False  # it is the answer to a label that the user named
    zoned: bool = False  # it lies in a template's zone
    full_comb: bool = False  # it has as many characters as the field can
    currency_sign: bool = False  # a label that is part of the field
    set_off: bool = False  # a mark that it has no use for parts it from the number beside it
    broken: bool = False  # it runs over a line break, with no check digit to show that this is no chance
    in_position: bool = False  # its grammar has a `position`, and it lies there
    out_of_position: bool = False

    def odds(self, unfitted_only: bool = False) -> float:
        """Of all its facts, or of those that the verifier has not weighed already."""
        facts = (fact for fact in ODDS if getattr(self, fact) and not (unfitted_only and fact in FITTED))
        return math.prod(ODDS[fact] for fact in facts)


FITTED = ("labelled", "anchored", "full_comb", "currency_sign")

# Set by hand. They choose among fields, and multiply the odds that one is there where the verifier lacks the fact.
ODDS = {
    "labelled": 6.0,
    "anchored": 20.0,
    "zoned": 6.0,
    "full_comb": 20.0,
    "currency_sign": 10.0,
    "set_off": 20.0,
    "broken": 0.3,
    "in_position": 3.0,
    "out_of_position": 1 / 3,
}
