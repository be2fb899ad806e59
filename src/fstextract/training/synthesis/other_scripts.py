"""Print in scripts that we don't read, as on bilingual forms. A network that has seen none takes some for digits."""

from pathlib import Path
from random import Random

from fstextract.training.synthesis.fonts import FONT_FOLDERS, find_fonts, font_has, rendered
from fstextract.training.synthesis.pages.stock import TYPEFACE_FOLDER
from fstextract.training.synthesis.phrase import Phrase


def _block(first: int, last: int, step: int = 1) -> list[str]:
    return [chr(point) for point in range(first, last + 1, step)]


def _syllables(block: int) -> list[str]:
    """Indian scripts share one layout: a consonant may carry a vowel."""
    vowels = ["", "", "", *(chr(block + each) for each in (0x3E, 0x3E, 0x3F, 0x40, 0x41, 0x47, 0x4B))]
    return [consonant + vowel for consonant in _block(block + 0x15, block + 0x39) for vowel in vowels]


# Each script's syllables, its fonts, and how often it is drawn.
_SCRIPTS = (
    (_syllables(0x900), ("noto-sans-devanagari-devanagari-[4-7]00-*", "FreeSans.*", "FreeSerif.*"), 5),
    (_syllables(0x980), ("FreeSans.*", "FreeSerif.*"), 1),  # Bengali
    (_syllables(0xB80), ("FreeSerif.*",), 1),  # Tamil
    (_block(0xFE92, 0xFEEC, 2), ("DejaVuSans.*", "DejaVuSans-Bold.*", "FreeSerif.*"), 3),  # Arabic, joined up
    (_block(0xE01, 0xE2E), ("FreeSerif.*",), 1),  # Thai
    (_block(0x4E30, 0x9FA0), ("KleeOne-*", "YuseiMagic*"), 2),  # Chinese and Japanese
)


class OtherScripts:
    def __init__(self) -> None:
        self._fonts: list[list[Path]] = [find_fonts(each[1], (FONT_FOLDERS[0], TYPEFACE_FOLDER)) for each in _SCRIPTS]

    def write(self, rng: Random) -> Phrase | None:
        """A few words, to be read as nothing."""
        number = rng.choices(range(len(_SCRIPTS)), [share for *_, share in _SCRIPTS])[0]
        path = rng.choice(self._fonts[number])
        syllables = [each for each in rng.choices(_SCRIPTS[number][0], k=12) if font_has(path, each[0])]
        text = "".join(each + " " * (rng.random() < 0.35) for each in syllables[: rng.randint(2, 9)])
        if len(syllables) < 2 or not (ink := rendered(path, text)).size:
            return None
        return Phrase(ink, "", True)
