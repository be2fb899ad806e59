"""Real words and lines that come with no page: cut out as images, or recorded as pen strokes."""

import re
from collections.abc import Iterator
from random import Random

import numpy as np

from fstextract.inference.network import Network
from fstextract.segment.crop import segment_crop
from fstextract.segment.strip import follow
from fstextract.training.corpus import Corpus, clean_label
from fstextract.training.given_lines import RealLine, cut_phrase, is_plausible
from fstextract.training.synthesis.pen import inked
from fstextract.training.synthesis.traces import UNIPEN

_SHRINKING = 0.55  # from the stroke files' size to a little over a phrase's
_SPACED_STOP = re.compile(r" ([.,;:?!)])")  # some labels set every sign apart, whatever the ink does


def cut_out_words(corpus: Corpus, page_network: Network) -> Iterator[RealLine]:
    for grey, label, source, reserved in corpus.words():
        if (text := clean_label(label)) and len(text) > 1:
            layout = segment_crop(page_network, grey)
            if len(layout.lines) == 1 and is_plausible(track := layout.lines[0].track, text):
                yield RealLine(cut_phrase(layout.ink, track, text), source, reserved)


def pen_lines(corpus: Corpus) -> Iterator[RealLine]:
    """Each is inked with a pen of its own, and sized as our line finder would size it."""
    rng = Random(0)
    for sample in (sample for name in ("unipen-words", "unipen-lines") for sample in corpus.strokes(name)):
        if text := clean_label(_SPACED_STOP.sub(r"\1", sample.text)):
            strokes = [stroke * _SHRINKING for stroke in sample.strokes]
            upstroke, hairline = rng.choice((255, rng.randint(90, 230))), rng.choice((1, 1, 1, 0.6))
            ink, _ = inked(strokes, rng.uniform(1.4, 3.4), upstroke, hairline)
            ys, xs = np.nonzero(ink > 60)
            if len(xs) > 30 and is_plausible(track := follow(xs, ys), text):
                yield RealLine(cut_phrase(ink, track, text), UNIPEN, sample.reserved)
