"""A comb that has only DDMMYYYY in it is blank, though pale print can pass for pencil."""

from dataclasses import replace

from rapidfuzz.distance import Levenshtein

from fstextract.inference.model import Model
from fstextract.layout.combs import CombLine
from fstextract.layout.graph import PageGraph
from fstextract.layout.lines import Line
from fstextract.readers.frames import FrameReader

_HINTS = "ddmmyyyy", "mmddyyyy", "yyyymmdd", "jjmmaaaa", "ttmmjjjj", "ggmmaaaa", "ddmmyy", "mmddyy", "jjmmaa", "ttmmjj"
_CELLS = 6, 8


def without_comb_hints(model: Model, page: PageGraph) -> PageGraph:
    def is_hint(line: Line) -> bool:
        if not isinstance(line, CombLine) or len(line.comb.cells) not in _CELLS:
            return False
        reading = FrameReader(model.recogniser).read(page.ink_of(line), line.track).lattice(beam=0).free_reading
        text = "".join(filter(str.isalnum, reading.symbols))
        return any(Levenshtein.distance(text, hint) <= len(hint) // 4 for hint in _HINTS)

    return replace(page, lines=[line for line in page.lines if not is_hint(line)]) if page.combs else page
