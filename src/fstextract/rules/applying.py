"""Let each rule choose among its fields' readings, and say what that makes of their claims."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import permutations

from fstextract.core.reasons import Reason, Why, why_of
from fstextract.core.results import Alternative
from fstextract.decode import PageReading, Target
from fstextract.decode.deciding import decided
from fstextract.decode.places import damage_at
from fstextract.grammar import Field
from fstextract.rules.joint import weigh
from fstextract.rules.kinds import Rule, Same
from fstextract.rules.readings import Readings, comparable
from fstextract.verify.claim import Claim

FAINT = 0.1
LEGIBLE = 0.3  # the chance of a best reading, below which a broken rule is put down to that place
CLEAR = 0.5  # and above which it is shown, whatever a hidden place says
# Doubts of what a place says, which a rule may lay to rest. Any other stands.
_OF_THE_READING = {Why.LOW_CONFIDENCE, Why.MISFIT, Why.AMBIGUOUS, Why.DOUBTED_BY_GRAMMAR, Why.UNLISTED}
# These doubt that all the ink was read, which only the same value from another place disproves.
_OF_THE_EXTENT = {Why.MARK_LEFT_OUT, Why.PART_OF_PHRASE, Why.PART_OF_ANSWER, Why.SEVERAL_FIT}
_OF_THE_INK = {Why.CROSSED_OUT, Why.OVERWRITTEN}


@dataclass(frozen=True, slots=True)
class Party:
    """A field that rules may name."""

    field: Field
    claim: Claim
    is_required: bool = False  # otherwise it has no say if it is blank
    is_hidden: bool = False


def apply_rules(rules: Sequence[Rule], page: PageReading, target: Target, parties: Mapping[str, Party]) -> list[Claim]:
    """Their claims, after each rule in turn."""
    places = {
        name: Readings(page, party.field, party.claim)
        for name, party in parties.items()
        if any(name in rule.names for rule in rules) and (party.is_required or party.claim.result.status != "missing")
    }
    for rule in rules:
        if rule.applies(own := {name: places[name] for name in rule.names if name in places}):
            _apply(rule, own, page, target)
            for shown, hidden in permutations(own, 2) if isinstance(rule, Same) else ():
                if parties[hidden].is_hidden and not parties[shown].is_hidden:
                    _speak_for(own[shown], own[hidden], hidden)
    claims = {name: places[name].claim if name in places else party.claim for name, party in parties.items()}
    return [claim.withdrawn(Why.HIDDEN()) if parties[name].is_hidden else claim for name, claim in claims.items()]


def _speak_for(shown: Readings, hidden: Readings, name: str) -> None:
    """One result stands for both places, so it takes the clearer one's value, and any doubt of the other's ink."""
    if not hidden.chances:
        return
    result, value = shown.claim.result, hidden.likeliest[0]
    chance, own = hidden.chances[value], max(shown.chances.values(), default=0.0)
    if comparable(shown.field, result.value or "") == value:
        if result.status == "accepted" and why_of(hidden.claim.result.reason) in _OF_THE_INK:
            shown.claim = shown.claim.amended(status="review", reason=hidden.claim.result.reason)
    elif chance > LEGIBLE and own < min(chance, CLEAR):
        others = (Alternative(result.field, result.value, round(own * (1 - chance), 4)),) if result.value else ()
        taken = shown.claim.amended(value=hidden.spelt[value], confidence=round(chance * (1 - own), 4), known=None)
        shown.claim = taken.amended(alternatives=others).doubted(Why.TAKEN_FROM(name=name))


def _apply(rule: Rule, places: Mapping[str, Readings], page: PageReading, target: Target) -> None:
    if not all(place.chances for place in places.values()):
        _refer(rule, places)
        return
    # Looking takes time, and nothing that it finds could be accepted where no place is legible.
    is_legible = any(max(place.chances.values()) > FAINT for place in places.values())
    if is_legible and not rule.holds({name: place.likeliest[0] for name, place in places.items()}):
        suggested = list(rule.suggestions({name: place.worth_seeking for name, place in places.items()}))
        for name, place in places.items():
            place.look_for(value for wanted, value in suggested if wanted == name)
    outcome = weigh(rule, {name: place.chances for name, place in places.items()})
    if outcome.values is None:
        _refer(rule, places)
        return
    for name, place in places.items():
        place.chances = dict(outcome.chances[name])
        place.claim = _chosen(rule, place, outcome.values[name], page, target)


def _refer(rule: Rule, places: Mapping[str, Readings]) -> None:
    """Send them to review. One that has no value has a better reason already."""
    read = {name: place.spelt[place.likeliest[0]] for name, place in places.items() if place.chances}
    unread = [name for name, place in places.items() if max(place.chances.values(), default=0) < LEGIBLE]
    for name, place in places.items():
        if place.claim.result.value is not None:
            others = ", ".join(each for each in unread if each != name)
            place.claim = place.claim.doubted(Why.UNCONFIRMED(names=others) if others else rule.breach(name, read))


def _chosen(rule: Rule, place: Readings, value: str, page: PageReading, target: Target) -> Claim:
    """The claim for a value that keeps the rule, with the confidence that this gives it."""
    name, spelt, claim = place.field.name, place.spelt[value], place.claim
    known, confidence = target.judge.known.get(name), place.chances[value]
    others = [each for each in place.likeliest if each != value][: target.count - 1]
    alternatives = (
        Alternative(name, place.spelt[each], round(min(place.chances[each], confidence), 4)) for each in others
    )
    if comparable(place.field, claim.result.value or "") != value:
        claim = claim.amended(value=spelt, text=place.text_of(value), known=known.row(spelt) if known else None)
    claim = claim.amended(confidence=confidence, alternatives=tuple(alternatives))
    result = decided(page, target, claim.result, _doubt(rule, place, claim, page, target)).result
    return replace(claim, result=result)


def _doubt(rule: Rule, place: Readings, claim: Claim, page: PageReading, target: Target) -> Reason | None:
    """What sends it to review whatever its confidence."""
    result, settled = claim.result, _OF_THE_READING | (_OF_THE_EXTENT if isinstance(rule, Same) else set())
    if isinstance(result.reason, Reason) and result.reason.why not in settled:
        return result.reason
    candidate = place.candidates.get(comparable(place.field, result.value or ""))
    if candidate and candidate.value.doubt:
        return Why.DOUBTED_BY_GRAMMAR(doubt=candidate.value.doubt)
    if (known := target.judge.known.get(place.field.name)) and result.known is None:
        return Why.UNLISTED(file=known.path.name)
    if not target.judge.policy.calibrated:
        return Why.UNCALIBRATED()
    # The check of the ink is made for figures, and takes joined-up writing for a line through it.
    if place.judgement is None or place.field.is_phrase:
        return None
    evidence = place.judgement.evidence
    region = next(each.region for each in page.findings if any(other is evidence for other in each.places))
    return damage_at(page, region, evidence)
