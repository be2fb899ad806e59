"""What to try, for each way of losing a value. It never advises an option that was given."""

from fstextract.core.reasons import Why, why_of
from fstextract.core.results import FieldResult
from fstextract.explain.case import Case
from fstextract.explain.finding import Outcome
from fstextract.explain.subjects import Subject
from fstextract.grammar import Field
from fstextract.grammar.values.field import SIGNATURE, TICK

_SCAN_BETTER = "If the writing is faint or small, scan it in grey at 300 dpi."
_CORRECT = "Correct it in review. If such slips are common, train on your corrections with fstextract train."
_BY_ZONE = "Learn the form from five or more copies with fstextract template, or give the field a zone in a template."


def advice_for(case: Case, outcome: Outcome, field: Field | None, subject: Subject | None = None) -> tuple[str, ...]:
    """There is no `subject` where fields are sought anywhere on the page."""
    slot = subject.slot if subject else None
    is_template = bool(slot and not slot.is_asked)
    match outcome:
        case Outcome.NO_LABEL if is_template:
            return ("Write the field's anchor exactly as it is printed, or give the field a zone.",)
        case Outcome.NO_LABEL if slot:
            return "Ask for it in the words that are printed on the form.", f"If they can't be read: {_lower(_BY_ZONE)}"
        case Outcome.NO_LABEL:
            return "Ask for it by its printed words, with --ask 'LABEL=KIND' in place of --all.", _BY_ZONE
        case Outcome.NO_TABLE:
            heading = "Write the column's heading as it is printed, or give its number."
            return *[heading] * bool(case.templates), "Scan the whole table flat, or give --zone round it alone."
        case Outcome.OTHER_INK | Outcome.BLANK if subject and subject.cell:
            return "If it is written there, add it in review.", _SCAN_BETTER
        case Outcome.OTHER_INK | Outcome.BLANK if slot and slot.zone:
            return "Move or widen the field's zone, so that it holds its answer and no other.", _SCAN_BETTER
        case Outcome.OTHER_INK | Outcome.BLANK if is_template:
            return ("Give the field a side, an occurrence or a zone, to say where its answer is.",)
        case Outcome.OTHER_INK:
            return "Ask by the label that stands next to the answer.", _BY_ZONE
        case Outcome.BLANK:
            return (
                (_SCAN_BETTER, f"If it stands away from its label: {_lower(_BY_ZONE)}") if subject else (_SCAN_BETTER,)
            )
        case Outcome.REFUSED if slot and slot.options:
            return ("Add it to the field's options.",)
        case Outcome.REFUSED if field and field.reader in (TICK, SIGNATURE):
            return ("Expect yes or no.",)
        case Outcome.REFUSED:
            return *_region(case, field, subject), _other_kind(case, subject)
        case Outcome.OUTSCORED:
            return *_region(case, field, subject), *_known(case, field), "Correct it in review."
        case Outcome.ABSENT:
            return _SCAN_BETTER, *_known(case, field), _CORRECT
        case Outcome.NO_FIELD | Outcome.DROPPED if field and field.name == "keyword":
            return ("Raise --keyword-bias, or add the word as it is spelt there to the list.",)
        case Outcome.NO_FIELD | Outcome.DROPPED:
            label = f"If it has a printed label, ask by that: --ask 'LABEL={field.name if field else 'KIND'}'."
            place = "Give the field an anchor or a zone." if slot else label
            return place, "If something is always written against it, put that in the pattern."
        case Outcome.FILTERED:
            return ("Take writing out of the template's field." if slot and slot.writing else "Leave --writing out.",)
    return ()


def advice_on_found(case: Case, result: FieldResult, field: Field | None, subject: Subject | None) -> tuple[str, ...]:
    if result.status == "accepted":
        return ()
    why, fewer = why_of(result.reason), tuple[str, ...]()
    if why is Why.LOW_CONFIDENCE:
        fewer = (*_known(case, field), "To have fewer such checks, raise --max-error.")
    elif why is Why.AMBIGUOUS:
        fewer = _region(case, field, subject)
    elif why in (Why.LABEL_NOT_FOUND, Why.LABEL_UNSURE, Why.OTHER_WORDING):
        fewer = advice_for(case, Outcome.NO_LABEL, field, subject)[:1]
    return "Confirm it in review.", *fewer


def _region(case: Case, field: Field | None, subject: Subject | None) -> tuple[str, ...]:
    """Only a field that has a form for each of several countries gains by one."""
    if field and len(field.sources) > 1 and not case.options.region and not field.reader:
        return ("Give the document's country with --region.",)
    is_date = field is not None and field.name == "date" and subject is not None
    return ("If day and month are swapped, put the order in the label, as in 'Date (mm/dd/yyyy)'.",) * is_date


def _known(case: Case, field: Field | None) -> tuple[str, ...]:
    if field is None or field.reader in (TICK, SIGNATURE) or field.name in ("choice", *(case.options.known or ())):
        return ()
    advice = f"If you have a list of the values that it can have, give it with --known {field.name}=FILE."
    return (advice,) * (field.name != "keyword")


def _other_kind(case: Case, subject: Subject | None) -> str:
    if subject and subject.slot and not subject.slot.is_asked:
        return "Give the field another grammar, or a pattern that allows it. The grammar text takes any writing."
    if subject and subject.cell:
        return "Read the table by a template that gives this column its own pattern, or add --field text."
    if subject and not case.options.crop:
        return "Ask for it as another kind, with --ask 'LABEL=KIND'. The kind text takes any writing."
    return "Give a --pattern that allows it, and test that with fstextract inspect --try."


def _lower(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]
