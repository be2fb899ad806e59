"""`fstextract train`: adapt a model to the user's own documents."""

from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID, TaskProgressColumn, TimeRemainingColumn

from fstextract.cli import options
from fstextract.core.errors import FstExtractError, UsageError
from fstextract.evaluate.suite import read_suite
from fstextract.inference.model import Model
from fstextract.inference.settings import SHIPPED_MODEL
from fstextract.output.formats import printable


@options.extractor_options("fields", "region", "grammars", "pattern", "years", "crop", "zone")
def train(
    given: options.Given,
    suite: Annotated[
        Path, typer.Argument(metavar="SUITE", help="A CSV of file, field and value, or a folder with its labels.")
    ],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Where to write the model.")],
    minutes: Annotated[float, typer.Option(min=0.01, max=1440, metavar="N", help="About how long to take.")] = 20,
    model: Annotated[Path | None, typer.Option(metavar="DIR", help="Start from this model folder.")] = None,
) -> None:
    """Learn from your documents and their values: fstextract train labels.csv -o my-model"""
    documents = read_suite(suite, given)
    try:
        from fstextract.adaptation.run import Run
    except ModuleNotFoundError as error:
        raise UsageError(f"Training needs {error.name}. In the checkout, run: pip install '.[train]'") from None
    console, stages = Console(stderr=True, markup=False, highlight=False, emoji=False), dict[str, TaskID]()

    def say(message: str) -> None:
        console.print(printable(message), soft_wrap=True)

    columns = "{task.description}", BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
    with Progress(*columns, console=console, disable=not console.is_terminal) as bars:

        def show(stage: str, done: float) -> None:
            if stage not in stages:
                stages[stage] = bars.add_task(stage, total=1)
                if not console.is_terminal:
                    say(stage)
            bars.update(stages[stage], completed=done)

        report = Run(Model(model or SHIPPED_MODEL), output, minutes, show, say).train(documents)
    typer.echo(f"Trained on {report.trained_on} values. On {report.held_out} held-out files:\n")
    typer.echo(f"{'':22}{'before':>8}{'after':>8}")
    for (name, before), after in zip(report.before.shares().items(), report.after.shares().values(), strict=True):
        typer.echo(f"{name:22}{before:8.1%}{after:8.1%}")
    if not report.is_written:
        raise FstExtractError(printable(f"{output}: not written, as the new model is worse. Check or add labels."))
    say(f"Wrote {output}. Use it with --model.")
