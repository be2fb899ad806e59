"""Seeded damage to good inputs must give a result or one of our own errors: no traceback, crash or hang.

FUZZ_CASES=2000 runs more of them.
"""

import os
from contextlib import closing, suppress
from random import Random

import documents as make
import numpy as np
import pytest
from documents import many_pages, saved
from pages import EXAMPLES, page_with

from fstextract import FileError, GrammarError, UsageError
from fstextract.batch.pool import Pool
from fstextract.files import open_document
from fstextract.forms.template import read_template
from fstextract.grammar import load_fields
from fstextract.grammar.syntax.source import BUILT_IN_FOLDER

CASES = int(os.environ.get("FUZZ_CASES", "150"))
HANG = 60  # seconds
_SYNTAX = r"""
    \d \w \s \D \W \b \1 \. \\ \x41 \u00e9 \N{DEGREE} \p{L} \ . ^ $ | | * + ? *? ++ ( ( ) ) (?: (?i) (?x) (?= (?<!
    (?P<a> (?P<year> (?P=a) (?# [ [^ ] [a-z] [9-0] [[:alpha:]] { } {2} {,3} {3,1} {999} {a} {99999999999}
"""
REGEX_PIECES = (*_SYNTAX.split(), *"aZ07-/, éœß€漢😀\0\n\t\ud800")
TOML_VALUES = (
    "''", "'('", "'{a}'", "'{'", r"'\d{2}'", "'date'", "'luhn'", "'past'", "'1-0'", "'..'", "'code.toml'", '"\\u0000"',
    "0", "-1", "1e400", "nan", "true", "[]", "[[]]", "['']", "[1, 'a']", "[0, 0, 1, 1]", "{}", "{ a = 1 }",
    "{ words = '.' }", "{ pattern = 'a', cost = -5 }", "1979-05-27",
)  # fmt: skip


def findings(attempt, cases):
    """Each case is tried in a worker, so that a crash or a hang is a finding like any other."""

    def outcome(seed):
        try:
            return attempt(Random(seed))
        except Exception as error:
            return repr(error)

    with closing(Pool(lambda: outcome, 1, HANG, forked=True)) as pool:
        outcomes = {seed: pool.submit(seed)() for seed in range(cases)}
    assert {True, False} <= set(outcomes.values()), "some cases must be read, and some refused"
    return {seed: outcome for seed, outcome in outcomes.items() if not isinstance(outcome, bool)}


@pytest.fixture(scope="module")
def files():
    page = page_with("75001").image.crop((70, 60, 166, 124))
    return [
        *(saved(page, kind) for kind in ("PNG", "JPEG", "WEBP", "BMP", "GIF", "HEIF", "PPM", "JPEG2000")),
        *(many_pages([page.copy(), page.copy()], "TIFF", compression=kind) for kind in ("raw", "tiff_lzw", "jpeg")),
        saved(make.fax(page), "TIFF", compression="group4", dpi=(204, 98)),
        saved(make.deep(page), "TIFF", big_tiff=True),
        saved(make.on_transparency(page).quantize(8), "PNG"),
        make.turned_by_exif(page, "JPEG"),
        make.pdf_with_rotate(page),
        make.pdf_with_widget("75001"),
        make.pdf_with_pen_strokes(page),
    ]


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        # Headers and indexes lie at the ends.
        at = rng.choice([rng.randrange(200), -rng.randrange(400), rng.randrange(len(data))]) % len(data)
        replacement = rng.choice([rng.randbytes(1), rng.randbytes(4), b"\0\0", b"\xff\xff\xff\x7f", b"9", b"-"])
        data[at : at + rng.choice([len(replacement)] * 6 + [0, 30, len(data)])] = replacement
    return bytes(data)


def test_the_loader_survives_damaged_files(files):
    def attempt(rng):
        with suppress(FileError), open_document(damaged(rng.choice(files), rng)) as document:
            for number in range(min(document.page_count, 3)):
                grey = document.page(number + 1)
                assert (grey.ndim, grey.dtype, grey.size > 0) == (2, np.uint8, True)
            return True
        return False

    assert findings(attempt, 8 * CASES) == {}


def compiles(**options):
    with suppress(GrammarError, UsageError):
        for field in load_fields(**options):
            field.values("12/03/1984")
        return True
    return False


def test_the_regex_parser_survives_any_pattern():
    assert (
        findings(lambda rng: compiles(pattern="".join(rng.choices(REGEX_PIECES, k=rng.randint(1, 6)))), 2 * CASES) == {}
    )


def damaged_toml(files, rng):
    lines = list(rng.choice(files))
    for _ in range(rng.randint(1, 3)):
        number = rng.randrange(len(lines))
        line, other = lines[number], rng.choice(rng.choice(files))
        at, key = rng.randint(0, len(line)), rng.choice([line, other]).partition("=")[0]
        changes = line[:at] + rng.choice(REGEX_PIECES) + line[at:], f"{key} = {rng.choice(TOML_VALUES)}"
        lines[number] = rng.choice([*changes, *changes, line[:at] + line[at + 1 :], other, ""])
    return "\n".join(lines)


def test_the_grammar_parser_survives_damaged_grammars(tmp_path):
    paths = [*EXAMPLES.glob("grammars/*.toml"), *BUILT_IN_FOLDER.glob("us/*.toml"), BUILT_IN_FOLDER / "time.toml"]
    grammars = [path.read_text(encoding="utf-8").splitlines() for path in sorted(paths)]

    def attempt(rng):
        (tmp_path / "code.toml").write_text(damaged_toml(grammars, rng), encoding="utf-8", errors="surrogatepass")
        return compiles(grammars=[tmp_path / "code.toml"])

    assert findings(attempt, CASES) == {}


def test_the_template_parser_survives_damaged_templates(tmp_path):
    example = (EXAMPLES / "forms" / "membership.toml").read_text(encoding="utf-8")
    # Dates and phone numbers are slow to compile.
    lines = example.replace('"date"', '"customer"').replace('"phone"', '"zip"').splitlines()
    lines += ["page = 2", 'writing = "hand"', 'region = "FR"']
    (tmp_path / "blank.png").touch()

    def attempt(rng):
        text = damaged_toml([lines, ['title = "Club"', *lines]], rng)
        (tmp_path / "form.toml").write_text(text, encoding="utf-8", errors="surrogatepass")
        with suppress(GrammarError):
            return bool(read_template(tmp_path / "form.toml").slots)
        return False

    assert findings(attempt, CASES) == {}
