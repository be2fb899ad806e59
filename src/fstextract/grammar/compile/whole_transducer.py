"""A field as one transducer, from folded text as it is written to its values, for use outside this program."""

import pynini

from fstextract.core.alphabet import ALPHABET, SPACE
from fstextract.core.errors import UsageError
from fstextract.fst.building import copying, from_arcs, symbols_on
from fstextract.fst.determinising import determinised
from fstextract.fst.walker import unfold
from fstextract.grammar.compile.form import Form
from fstextract.grammar.compile.gaps import EXTRA_SPACE_COST, repeated_spaces, single_gaps
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.compile.templating import FALLBACK_TAG
from fstextract.grammar.syntax.definition import Definition
from fstextract.grammar.values.dates import FIRST_DAY

MOST_STATES = 200_000


def whole_transducer(field: GrammarField) -> tuple[pynini.Fst, list[str]]:
    """With a note on each thing that only Python does. Raises UsageError if it takes too many states."""
    definitions = [form.definition for form in field.forms]
    notes = list(dict.fromkeys(note for definition in definitions for note in _notes(definition)))
    fst = pynini.union(*map(_single_spaced, field.forms)).rmepsilon()
    outputs = symbols_on(fst, "output")
    plain = outputs.replace(FALLBACK_TAG, "")
    if plain != outputs:
        own = pynini.compose(fst, from_arcs(copying(plain, [0], 0), [0]))
        fst.relabel_pairs(opairs=[(ord(FALLBACK_TAG), 0)])
        if texts := determinised(pynini.arcmap(pynini.project(own, "input"), map_type="rmweight").rmepsilon()):
            others = pynini.difference(from_arcs(copying(ALPHABET, [0], 0), [0]), texts.minimize())
            fst = pynini.union(own, pynini.compose(others, fst.arcsort("ilabel")))
        else:
            notes.append("A fallback's value is there even if the text has another reading.")
    if SPACE in plain:
        fst = pynini.compose(fst, _tidy_spaces(plain.replace(SPACE, "")))
    return pynini.compose(repeated_spaces(EXTRA_SPACE_COST), fst.rmepsilon()).arcsort("ilabel"), notes


def _single_spaced(form: Form) -> pynini.Fst:
    definition, templates = form.definition, form.templates
    fst, is_whole = unfold(templates.fst, templates.start, templates.step, MOST_STATES)
    if not is_whole:
        raise UsageError(
            f"{definition.source.label}: its value reorders or repeats long groups, which takes over "
            f"{MOST_STATES:,} states. Keep the groups in their written order, or leave out --values."
        )
    gaps = single_gaps(EXTRA_SPACE_COST if definition.extra_spaces else None)
    return pynini.compose(gaps, fst.arcsort("ilabel")).push(remove_total_weight=True)


def _notes(definition: Definition) -> list[str]:
    notes = {
        "A two-digit year stays as written: its century depends on the day and on --years.": definition.years,
        "It doesn't know which days the calendar has.": definition.years,
        "It doesn't read a range of days.": definition.years and FIRST_DAY in definition.tree.groups,
        f"It leaves out the check {definition.check and definition.check.name}.": definition.check,
        "It leaves out the check that was given from Python.": definition.predicate,
        "It leaves out the bounds of `range`.": definition.ranges,
    }
    return [note for note, applies in notes.items() if applies]


def _tidy_spaces(ink: str) -> pynini.Fst:
    """Deletes the spaces at a value's ends, and all but one of a run."""
    start, after_ink, in_gap, past_end = range(4)
    arcs = [*copying(ink, (start, after_ink, in_gap), after_ink), (after_ink, SPACE, SPACE, 0.0, in_gap)]
    arcs += [(state, SPACE, "", 0.0, state) for state in (start, in_gap, past_end)]
    return from_arcs([*arcs, (after_ink, SPACE, "", 0.0, past_end)], [start, after_ink, past_end]).arcsort("ilabel")
