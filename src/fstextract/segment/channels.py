"""What the page network says of each place. It has three outputs, from the finest to the coarsest."""

from enum import IntEnum

PAPER = 0.8  # the grey that is zero to the network
STRIDE = 32  # the sides of its input are multiples of this
DROP_UNIT = 8  # pixels
USUAL_SIZE = 2.8  # its natural log, in pixels


class Layer(IntEnum):
    """For each pixel. Where strokes cross, it is in both. Rules, patterns, stamps and show-through are in neither."""

    HAND = 0
    PRINT = 1


class Shape(IntEnum):
    """For each two pixels by two."""

    HAND_LINE = 0  # a band along the middle of one entry or line
    PRINT_LINE = 1
    RULE = 2  # level; it runs on through dots and under writing
    WALL = 3  # upright
    COMB_CELL = 4  # its middle
    TICK_BOX = 5  # likewise
    ROW_EDGE = 6  # of a table, ruled or not
    COLUMN_EDGE = 7


class Area(IntEnum):
    """For each four pixels by four."""

    TABLE = 0
    STRUCK = 1  # crossed out or blotted
    DIGITS = 2
    TYPED = 3  # print that fills a blank, and is not the form's own
    REVERSED = 4  # light on dark
    OUTSIDE = 5  # not the sheet
    SIZE = 6  # on a line, the log of a digit's height, less USUAL_SIZE
    DROP = 7  # on handwriting, how far down the middle of its line is, in DROP_UNITs
    TURNS = 8  # on a line, three scores: upright, on either side, and upside down
