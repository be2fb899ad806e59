"""The costs, in nats, past which a value is taken not to be written there."""

from typing import NamedTuple

# A spot whose best value costs more, beside the grammar's weights, is not worth a second look.
HOPELESS_FRAMES, HOPELESS_GLYPHS = 6.0, 10.0


class CutOff(NamedTuple):
    """One that grows with the length of what is read."""

    base: float
    per_character: float

    def __call__(self, characters: int) -> float:
        return self.base + self.per_character * characters


HOPELESS_CELLS = CutOff(HOPELESS_FRAMES, 0.5)  # for a run of a comb's cells
# For ink that must be the field, in the view that reads it best. Past these it doesn't fit.
FORCED_VALUE, FORCED_SPELLING = CutOff(4.0, 0.4), CutOff(5.0, 0.8)
