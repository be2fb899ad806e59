"""Rebuild the model: `python -m fstextract.training CORPUS`. Run it again to resume."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from fstextract.core.errors import FstExtractError


def main(
    corpus: Annotated[Path, typer.Argument(help="The folder that holds train/.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="Where to write the model.")] = Path("build/model"),
    work: Annotated[Path, typer.Option(help="Where to keep checkpoints and prepared data.")] = Path("build/training"),
    effort: Annotated[
        float, typer.Option(min=0.001, help="Multiplies every stage's time. Under a third, less data is read.")
    ] = 1.0,
    without: Annotated[list[str] | None, typer.Option(help="Leave out a source, such as copiste.")] = None,
    start: Annotated[Path | None, typer.Option(help="A model folder whose networks to train further.")] = None,
    letters: Annotated[
        bool, typer.Option("--letters", help="Also build a network that rereads letters. It adds ten hours.")
    ] = False,
    calibrate_only: Annotated[
        bool, typer.Option("--calibrate-only", help="Keep the networks in --output; refit the confidence.")
    ] = False,
) -> None:
    """Train every network on the corpus, then calibrate them on its reserve."""
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s", datefmt="%H:%M")
    logging.getLogger("fstextract.pipeline").setLevel(logging.WARNING)  # it would log every page of the reserve
    try:
        from fstextract.training.corpus import Corpus
        from fstextract.training.recipe import Recipe

        sources = Corpus(corpus, tuple(without or ()), min(3 * effort, 1))
        recipe = Recipe(sources, output, work, effort, start, letters)
        if not calibrate_only:
            recipe.train_readers()
        recipe.calibrate()
    except ModuleNotFoundError as error:
        raise SystemExit(f"Training needs {error.name}. In the checkout, run: pip install '.[train]'") from None
    except FstExtractError as error:
        typer.echo(error, err=True)
        raise typer.Exit(error.exit_code) from None


if __name__ == "__main__":
    typer.run(main)
