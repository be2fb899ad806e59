"""Write a field's automaton to a file, in the format that its extension names."""

from pathlib import Path

import pynini

from fstextract.core.alphabet import ALPHABET, SHAPE_NAMES, SPACE, fold
from fstextract.core.errors import FileError, UsageError
from fstextract.fst.building import copying, from_arcs, symbols_on
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.grammar.compile.whole_transducer import whole_transducer
from fstextract.grammar.inspect.drawing import to_dot, to_svg
from fstextract.grammar.inspect.inspection import acceptor_of

_LATIN = "".join(map(chr, (*range(0x41, 0x5B), *range(0xC0, 0x100))))  # capitals, and western European accents


def export(
    field: GrammarField, path: Path, *, shapes: bool = False, values: bool = False
) -> tuple[list[Path], list[str]]:
    """The files written, and what they leave to Python.

    Drawings leave out the tolerance of gaps, which would double their states.
    """
    suffix, notes = path.suffix.lower(), list[str]()
    if values and (shapes or suffix in (".svg", ".dot")):
        raise UsageError("--values writes the transducer to a .fst or .att file, and can't go with --shapes.")
    if suffix in (".svg", ".dot"):
        strict = acceptor_of(field, shapes=shapes, strict=True)
        title = f"{field.name}, {'shape' if shapes else 'character'} level"
        files = {path: to_svg(strict, title) if suffix == ".svg" else to_dot(strict, title).encode(errors="replace")}
    elif suffix == ".fst" and values:
        fst, notes = value_fst(field)
        files = {path: fst.write_to_string()}
    elif suffix == ".fst":
        acceptor = acceptor_of(field, shapes=shapes)
        files = {path: with_symbols(acceptor if shapes else _folding(acceptor)).write_to_string()}
    elif suffix in (".att", ".txt"):
        fst, notes = value_fst(field) if values else (with_symbols(acceptor_of(field, shapes=shapes)), notes)
        symbols = "".join(f"{name}\t{label}\n" for label, name in fst.input_symbols())
        files = {path: fst.print().encode(), path.with_suffix(".syms"): symbols.encode()}
    else:
        raise UsageError(f"{path}: the extension chooses the format. End the name in .svg, .dot, .att or .fst.")
    for target, content in files.items():
        try:
            target.write_bytes(content)
        except OSError as error:
            raise FileError(f"{target}: {error.strerror}. Choose another place for -o.") from None
    return list(files), notes


def value_fst(field: GrammarField) -> tuple[pynini.Fst, list[str]]:
    """From text as it is typed to its values, with symbol tables; and a note on each thing that only Python does."""
    fst, notes = whole_transducer(field)
    return with_symbols(_folding(fst)), notes


def _folding(acceptor: pynini.Fst) -> pynini.Fst:
    """Text as typed in, folded text out, so that the file accepts a grammar's examples as they stand."""
    arcs = copying(ALPHABET, [0], 0) + [
        (0, letter, fold(letter), 0.0, 0) for letter in _LATIN if len(fold(letter)) == 1
    ]
    return pynini.compose(from_arcs(arcs, [0]).arcsort("olabel"), acceptor).arcsort("ilabel")


def with_symbols(fst: pynini.Fst) -> pynini.Fst:
    """A copy with a symbol table, so that OpenFst's tools print characters and not code points."""
    table = pynini.SymbolTable("symbols")
    table.add_symbol("<epsilon>", 0)
    used = {*symbols_on(fst, "input"), *symbols_on(fst, "output")}
    # Shape symbols are capital letters. At the character level, capitals never come without small letters.
    names = {SPACE: "<space>"} | (SHAPE_NAMES if used <= {SPACE, *SHAPE_NAMES} else {})
    for symbol in sorted(used):
        table.add_symbol(names.get(symbol, symbol), ord(symbol))
    return fst.copy().set_input_symbols(table).set_output_symbols(table)
