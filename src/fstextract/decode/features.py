"""The numbers that the verifier judges a place by. None depends on which grammar was asked for."""

import re
from itertools import compress, pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein, Prefix

from fstextract.core.alphabet import SPACE
from fstextract.decode.context import FITTED
from fstextract.decode.evidence import Evidence, middles
from fstextract.decode.fusion import WORST_COST, Ranked, twins, worst_cost
from fstextract.fst import Path
from fstextract.recognise.methods import GLYPHS, VIEWS
from fstextract.search import Filler
from fstextract.segment.combs import CombLine

Features = dict[str, float]

# A verifier asks for these by name, so one whose meaning changes gets a new name.
NAMES = frozenset({
    "fused_margin", "free_margin", "grammar_cost", "seen_longer", "seen_shorter",
    *(f"{view}_{measure}" for view in VIEWS for measure in ("seen", "cost", "fit", "margin")),
    "length", "letters", "punctuation", "spaces", "geometric_mean_score", "mean_score", "least_score",
    "inner_gap", "outer_gap", "size_ratio", "pitch", "printed", "line_doubt", "crop", "rank", "boundary_cost",
    "punctuation_beside", "alignment_cost", "digit_beside", "digit_in_field", "digit_gap", "digit_gap_excess",
    "digit_across_dash", "digit_across_space", "digit_across_same_separator",
    *(f"{measure}_spread" for measure in ("top", "bottom", "height", "width", "pitch")),
    "keyword", "keyword_cost", "keyword_edits", "keyword_other_ending", "keyword_views_agree", "keyword_ink_doubt",
    "filler_margin", "filler_spelling_margin", "lexicon_size",
    "cost_a_character", "views_agree", "least_margin", "comb", "hand_cost", "overhang", *FITTED,
})  # fmt: skip


def describe(evidence: Evidence, ranked: list[Ranked], chosen: Ranked, filler: Filler | None) -> Features:
    """Features of the claim that `chosen` is written here. One that doesn't apply is absent, and counts as 0."""
    path = evidence.path_of(chosen.candidate)
    same = twins(ranked, chosen)
    rivals = [entry for entry in ranked if entry not in same]
    features = _scores(evidence, ranked, rivals, chosen) | _characters(path) | _surroundings(evidence, path)
    features |= _regularity(evidence, chosen) | _free_lengths(evidence, path)
    features["free_margin"] = _soft(path.cost - path.lattice.best_path.cost)
    features |= _agreement(rivals, chosen, path)
    features["hand_cost"] = float(np.clip(evidence.hand_costs.get(chosen.candidate, 0.0), -3, 3))
    context = evidence.context(chosen.candidate.field)
    features |= {fact: 1.0 for fact in FITTED if getattr(context, fact)}
    if filler:
        # Above zero, the keyword explains the ink better than any other spelling would.
        margin = filler.best_cost(path.lattice) - path.cost
        spelt = margin - filler.spelling_cost(chosen.candidate.spelling)
        features |= {"keyword": 1.0, "filler_margin": margin / 5, "filler_spelling_margin": _soft(-spelt)}
        # Each entry of a long list is less likely to be on the page.
        features["lexicon_size"] = float(np.log10(np.clip(evidence.lexicon_size, 20, 5000)))
        features["keyword_cost"] = min(path.cost - path.lattice.best_path.cost, 25) / 5
        features |= _likeness(evidence, chosen.candidate.spelling)
    return features


def _agreement(rivals: list[Ranked], chosen: Ranked, path: Path) -> Features:
    """How far the views back the value each on its own, which their sum hides."""
    margins = [min((each.costs[view] for each in rivals), default=np.inf) - cost for view, cost in chosen.costs.items()]
    cost = min(chosen.costs.values()) - chosen.candidate.value.cost
    return {
        "views_agree": float(np.mean(np.array(margins) > 0)),
        "least_margin": float(np.clip(min(margins), -6, 6)) / 3,
        "cost_a_character": _soft(cost / max(sum(map(str.isalnum, path.symbols)), 1)),
    }


def _likeness(evidence: Evidence, keyword: str) -> Features:
    """Clear ink that reads as the keyword but for its ending is another form of the word."""
    wanted, frees = re.sub(r"\W", "", keyword), [view.lattice.best_path for view in evidence.views.values()]
    read = [re.sub(r"\W", "", free.symbols) for free in frees]
    endings = [text != wanted and Prefix.distance(text, wanted) == 1 for text in read]
    return {
        "keyword_edits": float(np.mean([min(Levenshtein.distance(text, wanted), 4) for text in read])),
        "keyword_other_ending": float(np.mean(endings)),
        "keyword_views_agree": float(len(set(read)) == 1 and read[0] != wanted),
        "keyword_ink_doubt": _soft(min(free.cost for free in frees)),
    }


def _soft(cost: float) -> float:
    """Spread the small costs, among which most of the doubt lies."""
    return float(np.sqrt(np.clip(cost, 0, 2 * WORST_COST)))


def _scores(evidence: Evidence, ranked: list[Ranked], rivals: list[Ranked], chosen: Ranked) -> Features:
    doubt = min(max(sum(entry.share for entry in rivals), 1e-5), 1 - 1e-5)
    grammar, worst = chosen.candidate.value.cost, worst_cost(evidence)
    features = {"fused_margin": float(np.log((1 - doubt) / doubt)) / 3, "grammar_cost": _soft(grammar)}
    for view in VIEWS:
        if view in evidence.views:
            cost = chosen.costs[view]
            runner_up = min((entry.costs[view] for entry in rivals), default=worst)
            best_fit = min(entry.costs[view] for entry in ranked)
            features |= {
                f"{view}_seen": 1.0,
                f"{view}_cost": _soft(cost - grammar),
                f"{view}_fit": _soft(best_fit),
                f"{view}_margin": (runner_up - cost) / 5,
            }
    return features


def _characters(path: Path) -> Features:
    symbols = path.symbols.strip(SPACE)
    solid = np.array([symbol.isalnum() for symbol in path.symbols])
    costs = path.lattice.costs[path.arcs][solid] if solid.any() else np.zeros(1)
    return {
        "length": float(np.log(max(solid.sum(), 1))),
        "letters": sum(map(str.isalpha, symbols)) / len(symbols),
        "punctuation": float(min(sum(not symbol.isalnum() and symbol != SPACE for symbol in symbols), 3)),
        "spaces": float(min(symbols.count(SPACE), 3)),
        "geometric_mean_score": float(np.exp(-costs.mean())),
        "mean_score": float(np.exp(-costs).mean()),
        "least_score": float(np.exp(-costs.max())),
    }


def _free_lengths(evidence: Evidence, path: Path) -> Features:
    """A view that counts more or fewer characters than the value has is looking at some other number."""
    wanted = sum(map(str.isalnum, path.symbols))
    counts = [sum(map(str.isalnum, view.lattice.best_path.symbols)) for view in evidence.views.values()]
    excess = np.clip(np.array(counts) - wanted, -2, 2)
    return {"seen_longer": float(np.maximum(excess, 0).mean()), "seen_shorter": float(np.maximum(-excess, 0).mean())}


def _surroundings(evidence: Evidence, path: Path) -> Features:
    """Whether the place is a whole run or a part of a longer one, and how well its line reads."""
    free = evidence.lattice.best_path
    inner = max((evidence.gap(*pair) for pair in pairwise(middles(path.boxes))), default=0.0)
    xs, (left, _, right, _) = middles(path.boxes), evidence.place.box
    features = {
        "inner_gap": inner,
        "overhang": float(np.clip(max(xs[0] - left, right - xs[-1]) / evidence.place.track.size, 0, 3)),  # unread ink
        "outer_gap": min(*evidence.outer_gaps, 1.5),
        "size_ratio": float(np.log(evidence.place.track.size / evidence.line.track.size)),
        "pitch": min(len(evidence.place.track.centre) / evidence.place.track.size / max(len(path.arcs), 1), 2.5),
        "printed": evidence.printed,
        "line_doubt": _soft(free.cost / max(len(free.arcs), 1)),
    }
    if isinstance(evidence.line, CombLine):  # its gaps and pitch are the printer's
        features["comb"] = 1.0
    if (spot := evidence.spot) is None:
        return features | {"crop": 1.0}
    sides = zip(evidence.outer_gaps, (spot.lead[1:], spot.trail[:-1]), spot.neighbours_are_fields, strict=True)
    if beside := list(compress(sides, (each in set(spot.kinds.digits) for each in spot.neighbours))):
        gap, between, is_field = min(beside)
        features |= {
            "digit_beside": 1.0,
            "digit_in_field": float(is_field),
            "digit_across_dash": float("-" in between),
            "digit_gap": min(gap, 1.5),
            "digit_gap_excess": float(np.clip(gap - inner, -1, 1)),
            "digit_across_space": float(SPACE in between),
            "digit_across_same_separator": float(between in re.findall(r"\W+", spot.inside.symbols)),
        }
    edge_arcs = np.concatenate([spot.before.arcs[-1:], spot.after.arcs[:1]])
    return features | {
        "rank": float(min(spot.rank, 3)),
        "boundary_cost": _soft(evidence.lattice.costs[edge_arcs].max(initial=0)),
        "punctuation_beside": float((spot.before.symbols[-1:] + spot.after.symbols[:1]).strip(SPACE) != ""),
        "alignment_cost": float(np.clip(evidence.lattice.costs[spot.inside.arcs].mean(), -3, 3)),
    }


def _regularity(evidence: Evidence, chosen: Ranked) -> Features:
    """A number's digits have boxes of much the same size, at an even pitch."""
    path = evidence.views[GLYPHS].path_of(chosen.candidate) if GLYPHS in evidence.views else None
    if path is None:
        return {}
    boxes = path.boxes[[symbol.isalnum() for symbol in path.symbols]] / evidence.place.track.size
    if len(boxes) < 2:
        return {}
    left, top, right, bottom = boxes.T
    measures = {"top": top, "bottom": bottom, "height": bottom - top, "width": right - left}
    measures["pitch"] = np.diff(middles(boxes))
    return {f"{name}_spread": min(float(values.std()), 1.0) * 3 for name, values in measures.items()}
