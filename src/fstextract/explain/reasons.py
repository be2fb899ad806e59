"""Say in plain words why a place was kept, dropped or given up."""

import math
from collections import defaultdict

from fstextract.core.results import FieldResult
from fstextract.decode.fusion import Ranked
from fstextract.decode.hypothesis import Verified
from fstextract.explain.case import is_over_shapes
from fstextract.fst import Path
from fstextract.grammar.inspect.symbol_names import spell_shapes
from fstextract.recognise.methods import CLOSE_UP, GLYPHS, LINE

VIEW_NAMES = {LINE: "line", CLOSE_UP: "close-up", GLYPHS: "glyphs"}
_CLEAR_COST = 3.0  # a reading that costs less is within 20 times of certain
_NOTABLE_SHARE = 0.1  # of a rival value
_CLOSE_GAP = 0.3  # writing sizes by which the gap to the next digit exceeds the field's own


def cost_text(cost: float) -> str:
    return "absent" if math.isinf(cost) else f"{round(cost, 1) + 0:.1f}"


def odds_text(cost: float) -> str:
    """How a reading that costs so much more compares."""
    times = float(f"{math.exp(min(cost, 20)):.1g}")
    return (
        "as likely as"
        if times < 2
        else "far less likely than"
        if times > 1e6
        else f"{times:,.0f} times less likely than"
    )


def standing_of(result: FieldResult) -> str:
    written = f", written “{result.text}”," * (result.text not in ("", result.value))
    fate = "is accepted" if result.status == "accepted" else f"goes to review: {result.reason}"
    sure = f"{math.floor(1000 * result.confidence) / 10:g}% sure"
    return f"It is read as {result.value}{written or ','} {sure}, and {fate}."


def reading(path: Path) -> str:
    return spell_shapes(path.symbols.strip()) if is_over_shapes(path.lattice) else path.text.strip()


def chosen_in(verified: Verified) -> Ranked:
    """The entry that its result was made from."""
    key = verified.result.field, verified.result.value
    return next((entry for entry in verified.ranked if entry.candidate.key == key), verified.ranked[0])


def status_of(verified: Verified) -> str:
    return "dropped" if verified.dropped else verified.result.status


def outcome_of(verified: Verified) -> str:
    result = verified.result
    if verified.dropped:
        return f"Dropped: {verified.dropped}."
    if result.status == "accepted":
        return f"Accepted, with confidence {result.confidence:.3f}."
    return f"Sent to review, with confidence {result.confidence:.3f}: {result.reason}."


def verdict_of(verified: Verified) -> str:
    result, verdict = verified.result, verified.verdict
    chances = f"The verifier gives {verdict.present:.1%} that a {result.field} field is here"
    chances += f", and {verdict.right:.1%} that it also reads “{result.text}”."
    doubts = _doubts(verified) if status_of(verified) != "accepted" else []
    return f"{outcome_of(verified)} {chances}" + (f" Signs against it: {'; '.join(doubts)}." if doubts else "")


def _doubts(verified: Verified) -> list[str]:
    """What a person can check among the things that the verifier weighs."""
    evidence, features, chosen = verified.evidence, verified.features, chosen_in(verified)
    objectors = defaultdict(list)
    for view, cost in chosen.costs.items():
        if cost - chosen.candidate.value.cost > _CLEAR_COST:
            free = evidence.views[view].lattice.best_path
            agrees = free.symbols.strip() == chosen.candidate.spelling
            objection = f"it costs {cost_text(cost)}" if agrees else f"the free reading is “{reading(free)}”"
            objectors[objection].append(VIEW_NAMES[view])
    doubts = [f"{objection} ({', '.join(views)})" for objection, views in objectors.items()]
    rival = next((entry for entry in verified.ranked if entry is not chosen), None)
    if rival and rival.share > _NOTABLE_SHARE:
        doubts.append(f"{rival.candidate.value.value} has a share of {rival.share:.0%}")
    if chosen.candidate.value.cost >= _CLEAR_COST:
        doubts.append(f"the grammar charges {chosen.candidate.value.cost:g} for this way of writing it")
    if features.get("digit_beside") and features.get("digit_gap_excess", 1) < _CLOSE_GAP:
        doubts.append("another digit stands close by, so it may be part of a longer number")
    return doubts
