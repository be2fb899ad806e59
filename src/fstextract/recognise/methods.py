"""Which readers locate fields, and which read them."""

from dataclasses import dataclass

# The views of a place: the line network on the whole line, then on the place alone, and the glyph reader.
LINE, CLOSE_UP, GLYPHS = VIEWS = ("line", "close_up", "glyphs")


@dataclass(frozen=True, slots=True)
class Method:
    name: str
    views: tuple[str, ...]

    @property
    def reads_lines(self) -> bool:
        """Whether the line network locates; otherwise the shape reader does."""
        return LINE in self.views


FUSED = Method("fused", (LINE, CLOSE_UP, GLYPHS))
FRAMES = Method("frames", (LINE, CLOSE_UP))
CASCADE = Method("cascade", (GLYPHS,))
METHODS = {method.name: method for method in (FUSED, FRAMES, CASCADE)}
