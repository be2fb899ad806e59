"""What the confidence model knows of a result, beside its posterior."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fstextract.decode import Hypothesis, Kind
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.region import Region

FINE_SIZE = 24.0  # pixels of the scan: larger writing reads no better
DARK_INK = 150.0  # of 255
SPECK = 0.04  # squares of the print's size: the page network may keep little more of a lone stroke
USUAL_DOUBT, FEW_OTHERS = 0.1, 2


@dataclass(frozen=True, slots=True)
class Facts:
    kind: Kind
    ink: float  # the posterior by its own ink
    support: float  # the log odds that rules, columns and rival places add to that
    link: float | None
    extent: float
    measures: dict[str, float]
    meant: float = 1.0  # the value's share of the meanings of its text


def log_odds(chance: float) -> float:
    chance = min(max(chance, 1e-4), 1 - 1e-4)
    return float(np.log(chance / (1 - chance)))


def facts_of(page: PageReading, hypotheses: Sequence[Hypothesis]) -> list[Facts]:
    doubts = [1 - each.ink - USUAL_DOUBT for each in hypotheses if _is_read(each)]
    total, facts = sum(doubts), []
    for each in hypotheses:
        ink, measures = each.ink, {}
        if each.kind is Kind.BLANK:
            ink, measures = each.result.confidence or 0.5, {"stray_ink": float(np.log1p(each.stray / SPECK))}
        elif _is_read(each) and each.region:
            # A hand or a scan that is hard to read elsewhere on the page is so here too.
            others = (total - (1 - each.ink - USUAL_DOUBT)) / (len(doubts) - 1 + FEW_OTHERS)
            measures = _quality(page, each.region) | {"page_doubt": 3 * others, "cell": bool(each.result.table)}
            measures[f"printed_{each.kind}"] = each.result.printed
        support = 0.0 if each.kind is Kind.BLANK else log_odds(each.result.confidence) - log_odds(ink)
        facts.append(Facts(each.kind, ink / each.meant, support, each.link, each.extent, measures, each.meant))
    return facts


def _is_read(found: Hypothesis) -> bool:
    return found.kind in (Kind.VALUE, Kind.SPELLING) and found.result.value is not None and not found.dropped


def _quality(page: PageReading, region: Region) -> dict[str, float]:
    layout, line = page.layout, region.line
    size = line.track.size * abs(np.linalg.det(layout.to_scan[:, :2])) ** 0.5
    left, top, right, bottom = region.on_page(line.box)[0]
    darkest = layout.drawn[max(top, 0) : bottom, max(left, 0) : right].max(axis=0, initial=0)
    return {
        "coarse": max(float(np.log(FINE_SIZE / size)), 0.0),
        "faint": max(1 - float(np.percentile(darkest, 75)) / DARK_INK, 0.0) if len(darkest) else 0.0,
    }
