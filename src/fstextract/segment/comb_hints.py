"""A comb that has only DDMMYYYY in it is blank, though pale print can pass for pencil."""

from dataclasses import replace

from rapidfuzz.distance import Levenshtein

from fstextract.segment.combs import CombLine
from fstextract.segment.graph import PageGraph
from fstextract.segment.lines import Line
from fstextract.segment.strip import STRIP_HEIGHT, WRITING_SIZE, Transcribe, cut_strip

_HINTS = "ddmmyyyy", "mmddyyyy", "yyyymmdd", "jjmmaaaa", "ttmmjjjj", "ggmmaaaa", "ddmmyy", "mmddyy", "jjmmaa", "ttmmjj"
_CELLS = 6, 8


def without_comb_hints(transcribe: Transcribe, page: PageGraph) -> PageGraph:
    def is_hint(line: Line) -> bool:
        if not isinstance(line, CombLine) or len(line.comb.cells) not in _CELLS:
            return False
        strip = cut_strip(page.ink_of(line), line.track, STRIP_HEIGHT, WRITING_SIZE)
        text = "".join(filter(str.isalnum, transcribe(strip.ink)[0]))
        return any(Levenshtein.distance(text, hint) <= len(hint) // 4 for hint in _HINTS)

    return replace(page, lines=[line for line in page.lines if not is_hint(line)]) if page.combs else page
