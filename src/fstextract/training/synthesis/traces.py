"""Real writers' single characters as pen strokes, set on a baseline and ready for a `Pen`.

A trace is in tenths of a digit's height, y downwards from a digit's top, as the paths in `strokes.py` are.
"""

from collections import defaultdict
from random import Random

import numpy as np

from fstextract.core.alphabet import ALPHABET
from fstextract.core.images import Array
from fstextract.training.corpus import Corpus

Trace = list[Array]
Script = dict[str, list[Trace]]  # one writer's samples of each character

UNIPEN, PENDIGITS = "unipen", "pendigits"
LETTERING = "lettering"  # the writers who have nearly every letter
_FILES = {UNIPEN: ("unipen-digits", "unipen-letters"), PENDIGITS: ("pendigits",)}
_SOURCE_HEIGHT = 60  # of a digit in the stroke files
_FEWEST_LETTERS = 48
_DIGITS_A_TURN = 40  # a writer is listed once more for so many digits, up to _MOST_TURNS
_MOST_TURNS = 4
_BORROWING = 0.4

# Top and bottom, in digit heights from a digit's top.
EXTENTS = dict.fromkeys("acemnorsuvwxz", (0.38, 1.0)) | dict.fromkeys("gpqy", (0.38, 1.35))
EXTENTS |= {"i": (0.15, 1.0), "j": (0.15, 1.35), "t": (0.1, 1.0)}
# A sign keeps the size that it was written in, up to a limit. Its middle, then that limit:
_SIGNS = {
    ".": (0.94, 0.1), ",": (1.03, 0.4), "-": (0.58, 0.2), "_": (1.05, 0.15), ":": (0.63, 0.6), ";": (0.78, 0.85),
    "'": (0.08, 0.35), '"': (0.08, 0.35), "+": (0.55, 0.75), "=": (0.58, 0.45), "*": (0.4, 0.7), "@": (0.6, 1.1),
}  # fmt: skip
_TALL_SIGN = (0.5, 1.3)
# A digit, the letter that some write it as, and the share of hands that do.
_LOOKALIKES = (
    ("9", "g", 0.07), ("9", "q", 0.03), ("0", "O", 0.08), ("0", "o", 0.05), ("5", "S", 0.03), ("2", "Z", 0.02),
)  # fmt: skip


def load_scripts(corpus: Corpus, reserved: bool) -> dict[str, list[Script]]:
    scripts: dict[str, list[Script]] = defaultdict(list)
    for source, files in _FILES.items():
        writers: dict[str, Script] = defaultdict(dict)
        for sample in (sample for name in files for sample in corpus.strokes(name)):
            if sample.reserved == reserved and sample.text.lower() in ALPHABET:
                writers[sample.writer].setdefault(sample.text, []).append(_placed(sample.strokes, sample.text))
        for script in writers.values():
            if digits := sum(len(traces) for character, traces in script.items() if character.isdigit()):
                scripts[source] += [script] * min(1 + digits // _DIGITS_A_TURN, _MOST_TURNS)
            if sum(map(str.isalpha, script)) >= _FEWEST_LETTERS:
                scripts[LETTERING].append(script)
    return dict(scripts)


def with_new_habits(script: Script, rng: Random) -> Script:
    """Most of these writers are American. Give some the forms of other countries, made from their own strokes."""
    script = dict(script)

    def change(digit: str, share: float, traces: list[Trace] | None) -> list[Trace]:
        return [rng.choice(traces) for _ in range(2)] if traces and digit in script and rng.random() < share else []

    for digit, letter, share in _LOOKALIKES:
        if letters := change(digit, share, script.get(letter)):
            script[digit] = [_placed([stroke * _SOURCE_HEIGHT / 10 for stroke in trace], digit) for trace in letters]
    if sixes := change("9", 0.16, script.get("6")):
        script["9"] = [[np.float32(10) - stroke for stroke in trace] for trace in sixes]
    if sevens := change("7", 0.45, script.get("7")):
        script["7"] = [_crossed(trace, rng) for trace in sevens]
    if ones := change("1", 0.4, script.get("1")):
        reach = np.array([-rng.uniform(1.5, 5), rng.uniform(2, 8)])
        script["1"] = [_with_upstroke(trace, reach * rng.uniform(0.85, 1.15), rng) for trace in ones]
    if rng.random() < _BORROWING:  # a digit that is left out is drawn from a path
        script.pop(rng.choice("1145579992380"), None)
    return script


def _placed(strokes: list[Array], character: str) -> Trace:
    points = np.concatenate(strokes)
    corner, (width, height) = points.min(axis=0), np.maximum(np.ptp(points, axis=0), 1) / _SOURCE_HEIGHT
    if character.isalnum():
        top, bottom = EXTENTS.get(character, (0.0, 1.0))
        usual = bottom - top
        wanted = usual * float(np.clip(height / usual, 0.6, 1.5)) ** 0.6
        scale = min(wanted / height, 1.7 / width)
        if character.isdigit():
            top = 0.5 - 0.45 * scale * height - 0.05
        elif bottom <= 1:
            top = bottom - scale * height
    else:
        middle, tallest = _SIGNS.get(character, _TALL_SIGN)
        scale = min(1, tallest / height, (0.12 if character == "." else 1.2) / width)
        top = middle - scale * height / 2
    return [
        ((stroke - corner) * (10 * scale / _SOURCE_HEIGHT) + (0, 10 * top)).astype(np.float32) for stroke in strokes
    ]


def _crossed(seven: Trace, rng: Random) -> Trace:
    if len(seven) > 1:
        return seven
    stem, y = seven[0][seven[0][:, 0].argmax() :], rng.uniform(4.5, 6.5)
    x, climb = np.interp(y, stem[:, 1], stem[:, 0]), rng.gauss(0.3, 0.4)
    return [*seven, np.array([(x - rng.uniform(1, 3.2), y + climb), (x, y), (x + rng.uniform(1.3, 3.8), y - climb)])]


def _with_upstroke(one: Trace, reach: Array, rng: Random) -> Trace:
    if len(one) > 1 or np.ptp(one[0][:, 0]) > 3 or one[0][0, 1] > 1.5:
        return one
    along = np.linspace(1, 0, 6)[:, None]
    sag = rng.uniform(-0.5, 2.5) * along * (1 - along)
    return [np.concatenate([one[0][0] + along * reach + sag, one[0]])]
