"""`fstextract inspect`: look inside a field's automata, try text on them, or write them to a file."""

from pathlib import Path
from typing import Annotated

import typer

from fstextract.grammar.catalogue.loading import load_one_field
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.inspect.export import export
from fstextract.grammar.inspect.inspection import Summary, summarise
from fstextract.grammar.inspect.symbol_names import describe_symbols, spell_shapes
from fstextract.grammar.inspect.trial import Trial, try_text


def inspect(
    name: Annotated[str | None, typer.Argument(metavar="NAME", help="A field's name, or a grammar file.")] = None,
    texts: Annotated[
        list[str] | None,
        typer.Option("--try", metavar="TEXT", help="Give this text's value, or show where it stops matching."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write a .svg, .dot, .att or .fst file.")
    ] = None,
    shapes: Annotated[bool, typer.Option("--shapes", help="Make -o write the shape level.")] = False,
    values: Annotated[bool, typer.Option("--values", help="Make -o write the transducer from text to value.")] = False,
    grammar: Annotated[
        list[Path] | None, typer.Option(metavar="PATH", help="Look in this grammar file or folder first.")
    ] = None,
    pattern: Annotated[list[str] | None, typer.Option(metavar="REGEX", help="Inspect this regular expression.")] = None,
    region: Annotated[str | None, typer.Option(metavar="CODE", help="Use this region's form, such as FR.")] = None,
    years: Annotated[
        str | None, typer.Option(metavar="RANGE", help="Where two-digit years fall: 1850-1949, or past.")
    ] = None,
) -> None:
    """Show a field's automata, try text on them, or draw them. Exits with 1 if a text gives no value."""
    field = load_one_field(name, grammars=grammar or (), pattern=pattern, region=region, years=years)
    if output:
        paths, notes = export(field, output, shapes=shapes, values=values)
        typer.echo("\n".join([*(f"Wrote {path}" for path in paths), *notes]), err=True)
    trials = [try_text(field, text) for text in texts or ()]
    for trial in trials:
        typer.echo(_trial_report(trial))
    if not all(trial.is_valid for trial in trials):
        raise typer.Exit(1)
    if not output and not trials:
        typer.echo(_field_report(field))


def _field_report(field: GrammarField) -> str:
    lines = [field.name]
    for form in field.forms:
        lines.append(": ".join(filter(None, (f"  {form.definition.source.label}", form.definition.description))))
    if field.near:
        lines.append(f"  near: {', '.join(field.near)}")
    if field.position:
        lines.append(f"  position: {', '.join(f'{edge:g}' for edge in field.position)}")
    characters = summarise(field)
    width = max(map(len, characters.samples), default=0)
    samples = [f"{sample:{width}}  ->  {_outcome(try_text(field, sample))}" for sample in characters.samples]
    lines += _level_report("Character level", characters, samples)
    if field.shapes is None:
        lines.append("\nShape level: none, as every form has a letter")
    else:
        shapes = summarise(field, shapes=True)
        lines += _level_report("Shape level", shapes, [spell_shapes(sample) for sample in shapes.samples])
    return "\n".join(lines)


def _level_report(title: str, summary: Summary, samples: list[str]) -> list[str]:
    kind = "deterministic" if summary.is_deterministic else "not deterministic"
    return [
        f"\n{title}: {summary.states:,} states, {summary.arcs:,} arcs, {kind}",
        f"  alphabet: {describe_symbols(summary.alphabet)}",
        "  samples:",
        *(f"    {sample}" for sample in samples),
    ]


def _outcome(trial: Trial) -> str:
    if not trial.values:
        return "no value"
    return trial.values[0].fault or trial.values[0].value


def _trial_report(trial: Trial) -> str:
    lines = [trial.text]
    for value in trial.values:
        if value.fault:
            lines.append(f"  no value: {value.value} fits the pattern, but {value.fault}")
        else:
            doubt = f", for review: {value.doubt}" if value.doubt else ""
            lines.append(f"  value {value.value} (cost {value.cost:g}){doubt}")
    if not trial.values:
        problem = "stops matching here" if trial.matched < len(trial.text) else "ends too soon"
        lines.append(f"{' ' * trial.matched}^ {problem}; expected {trial.wanted}")
    return "\n".join(lines)
