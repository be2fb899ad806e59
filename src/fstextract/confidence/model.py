"""The one confidence model. A result is right if it is read rightly, is its label's own, and is all of the answer."""

from collections.abc import Mapping

import numpy as np

from fstextract.confidence.facts import Facts, log_odds
from fstextract.core.images import Array
from fstextract.decode import Kind

Terms = dict[str, float]

# With these weights, and no others, it multiplies the chances that it is given. Fitting starts from them.
NEUTRAL = {f"{kind}_odds": 1.0 for kind in Kind} | {"link_odds": 1.0, "blank_link_odds": 1.0}
NEUTRAL |= {f"{kind}_extent": 1.0 for kind in Kind} | {Kind.BLANK: 5.0, "stray_ink": -2.0}


def terms_of(facts: Facts) -> tuple[Terms, Terms, Terms]:
    """By the names of their weights: the log odds of the reading and of the link, and the log chance of the extent."""
    kind, support = facts.kind, facts.support
    reading = {kind: 1.0, f"{kind}_odds": log_odds(facts.ink) + support, **facts.measures}
    reading |= {"support": min(max(support, 0), 3), "objection": min(max(-support, 0), 3)}
    name = "blank_link" if kind is Kind.BLANK else "link"
    link = {} if facts.link is None else {name: 1.0, f"{name}_odds": log_odds(facts.link)}
    return reading, link, {f"{kind}_extent": float(np.log(max(facts.extent, 1e-3)))}


def factors(reading: Array, link: Array, extent: Array, is_linked: Array) -> Array:
    """From the weighted sums of the three kinds of terms to their chances."""
    return np.array([1 / (1 + np.exp(-reading)), 1 / (1 + is_linked * np.exp(-link)), np.exp(np.minimum(extent, 0))])


def chances(facts: Facts, weights: Mapping[str, float]) -> Array:
    """Their product is the confidence."""
    weights = weights or NEUTRAL
    reading, link, extent = (
        np.array(sum(weights.get(name, 0.0) * value for name, value in terms.items())) for terms in terms_of(facts)
    )
    return factors(reading, link, extent, np.array(facts.link is not None)) * (facts.meant, 1, 1)
