"""What forms print. In a small scan only a network that knows these words can make them out."""

from functools import cache
from random import Random

from fstextract.training.corpus import clean_label
from fstextract.training.synthesis.forms.questions import languages


def form_label(rng: Random) -> str:
    text = rng.choice(_labels())
    return rng.choice((text, text, text.title(), text.upper())) + rng.choice(("", "", "", ":", ":", " :", "*"))


@cache
def _labels() -> list[str]:
    lists = (
        listed
        for language in languages().values()
        for listed in (*language["labels"].values(), language["options"], language["headings"], language["hint"])
    )
    return [text for listed in lists for label in listed.split("|") if (text := clean_label(label))]
