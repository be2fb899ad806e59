"""Let each rule choose among its fields' readings, and say what that makes of their hypotheses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import permutations

from fstextract.core.reasons import Reason, Why
from fstextract.core.results import Alternative
from fstextract.decode import Query
from fstextract.decode.hypothesis import Hypothesis
from fstextract.grammar import Field
from fstextract.recognise.page_reading import PageReading
from fstextract.resolve.joint import weigh
from fstextract.resolve.readings import Readings
from fstextract.rules.kinds import Rule, Same, comparable

FAINT = 0.1
LEGIBLE = 0.3  # the chance of a best reading, below which a broken rule is put down to that place
CLEAR = 0.5  # and above which it is shown, whatever a hidden place says
# Doubts of what a place says, which a rule may lay to rest. Any other stands.
_OF_THE_READING = {Why.MISFIT, Why.AMBIGUOUS, Why.DOUBTED_BY_GRAMMAR, Why.UNLISTED}
# These doubt that all the ink was read, which only the same value from another place disproves.
_OF_THE_EXTENT = {Why.MARK_LEFT_OUT, Why.PART_OF_PHRASE, Why.PART_OF_ANSWER, Why.SEVERAL_FIT}


@dataclass(frozen=True, slots=True)
class Party:
    """A field that rules may name."""

    field: Field
    hypothesis: Hypothesis
    is_required: bool = False  # otherwise it has no say if it is blank
    is_hidden: bool = False


def apply_rules(
    rules: Sequence[Rule], page: PageReading, query: Query, parties: Mapping[str, Party]
) -> list[Hypothesis]:
    """Their hypotheses, after each rule in turn."""
    places = {
        name: Readings(page, party.field, party.hypothesis)
        for name, party in parties.items()
        if any(name in rule.names for rule in rules) and (party.is_required or not party.hypothesis.is_blank)
    }
    for rule in rules:
        if rule.applies(own := {name: places[name] for name in rule.names if name in places}):
            _apply(rule, own, query)
            for shown, hidden in permutations(own, 2) if isinstance(rule, Same) else ():
                if parties[hidden].is_hidden and not parties[shown].is_hidden:
                    _speak_for(own[shown], own[hidden], hidden)
    hypotheses = {
        name: places[name].hypothesis if name in places else party.hypothesis for name, party in parties.items()
    }
    return [
        hypothesis.withdrawn(Why.HIDDEN()) if parties[name].is_hidden else hypothesis
        for name, hypothesis in hypotheses.items()
    ]


def _speak_for(shown: Readings, hidden: Readings, name: str) -> None:
    """One result stands for both places, so it takes the clearer one's value, and any doubt of the other's ink."""
    if not hidden.chances:
        return
    result, value = shown.hypothesis.result, hidden.likeliest[0]
    chance, own = hidden.chances[value], max(shown.chances.values(), default=0.0)
    if comparable(shown.field, result.value or "") == value:
        shown.hypothesis = replace(shown.hypothesis, witnesses=(*shown.hypothesis.witnesses, hidden.hypothesis))
    elif chance > LEGIBLE and own < min(chance, CLEAR):
        others = (Alternative(result.field, result.value, own * (1 - chance)),) if result.value else ()
        taken = shown.hypothesis.amended(value=hidden.spelt[value], confidence=chance * (1 - own), known=None)
        shown.hypothesis = taken.amended(alternatives=others).doubted(Why.TAKEN_FROM(name=name))


def _apply(rule: Rule, places: Mapping[str, Readings], query: Query) -> None:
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
        place.hypothesis = _chosen(rule, place, outcome.values[name], query)


def _refer(rule: Rule, places: Mapping[str, Readings]) -> None:
    """Send them to review. One that has no value has a better reason already."""
    read = {name: place.spelt[place.likeliest[0]] for name, place in places.items() if place.chances}
    unread = [name for name, place in places.items() if max(place.chances.values(), default=0) < LEGIBLE]
    for name, place in places.items():
        if place.hypothesis.result.value is not None:
            others = ", ".join(each for each in unread if each != name)
            place.hypothesis = place.hypothesis.doubted(
                Why.UNCONFIRMED(names=others) if others else rule.breach(name, read)
            )


def _chosen(rule: Rule, place: Readings, value: str, query: Query) -> Hypothesis:
    """The hypothesis for a value that keeps the rule, with the confidence that this gives it."""
    name, spelt, hypothesis = place.field.name, place.spelt[value], place.hypothesis
    known, confidence = query.rescorer.known.get(name), place.chances[value]
    others = [each for each in place.likeliest if each != value][: query.count - 1]
    alternatives = (Alternative(name, place.spelt[each], min(place.chances[each], confidence)) for each in others)
    if comparable(place.field, hypothesis.result.value or "") != value:
        hypothesis = hypothesis.amended(
            value=spelt, text=place.text_of(value), known=known.row(spelt) if known else None
        )
    hypothesis = hypothesis.amended(confidence=confidence, alternatives=tuple(alternatives))
    return hypothesis.amended(status="review", reason=_doubt(rule, place, hypothesis, query))


def _doubt(rule: Rule, place: Readings, hypothesis: Hypothesis, query: Query) -> Reason | None:
    """What sends it to review whatever its confidence."""
    result, settled = hypothesis.result, _OF_THE_READING | (_OF_THE_EXTENT if isinstance(rule, Same) else set())
    if isinstance(result.reason, Reason) and result.reason.why not in settled:
        return result.reason
    candidate = place.candidates.get(comparable(place.field, result.value or ""))
    if candidate and candidate.value.doubt:
        return Why.DOUBTED_BY_GRAMMAR(doubt=candidate.value.doubt)
    if (known := query.rescorer.known.get(place.field.name)) and result.known is None:
        return Why.UNLISTED(file=known.path.name)
    return None
