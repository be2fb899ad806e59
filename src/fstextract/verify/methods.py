"""Which readers locate fields, and which read them."""

from dataclasses import dataclass

from fstextract.verify.evidence import CLOSE_UP, GLYPHS, LINE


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
