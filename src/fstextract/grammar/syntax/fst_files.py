"""Take a user's own transducer, from pynini or from a file, and relabel it with folded text in and the value out."""

import codecs
import os
import re
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pynini

from fstextract.core.alphabet import SPACE, fold
from fstextract.core.errors import GrammarError
from fstextract.fst.building import arc_count
from fstextract.fst.walker import unfold
from fstextract.grammar.syntax.characters import is_readable, unreadable_message
from fstextract.grammar.syntax.tree import ARC_LIMIT, STATE_LIMIT

SUFFIXES = (".fst", ".far")
_MOST_BYTES = 200 * 10**6
_INDEXED_ARCHIVE = bytes.fromhex("5cf3b27e")
_SYMBOL_NAMES = {"<space>": SPACE, "<SPACE>": SPACE}  # ours, and pynini's
# What can't be printed is named by its number: 0x20 or 0x00a0 by Thrax, and <0xc3> by pynini.
_NUMBERED = re.compile("<?0x([0-9a-f]{2}|[0-9a-f]{4})>?")
_HIGH_BYTE = re.compile("<?0x[89a-f][0-9a-f]>?")
_LONGEST_DESCENT = 2_000  # arcs along which a cost may keep falling before it is taken for a loop

Decoder = Callable[[bytes, str], tuple[bytes, str]]  # unfinished bytes and a label in; those and the text out
_standard_error = threading.Lock()


@contextmanager
def _quietly() -> Iterator[None]:
    """OpenFst writes its own account of a bad file to the descriptor, and has no switch for that."""
    with _standard_error, Path(os.devnull).open("wb") as nowhere:
        kept = os.dup(2)
        try:
            os.dup2(nowhere.fileno(), 2)
            yield
        finally:
            os.dup2(kept, 2)
            os.close(kept)


@_quietly()
def read_rules(path: Path) -> dict[str, pynini.Fst]:
    """The transducers of a .far by their names, or that of a .fst under the file's."""
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise GrammarError(f"{path}: it has more than {_MOST_BYTES // 10**6} MB. Export only the field's own rule.")
        if path.suffix.lower() == ".fst":
            return {path.stem: pynini.Fst.read(str(path))}
        # Thrax adds a table of its own, whose name starts with a star.
        archive = () if _is_cut_short(path) else pynini.Far(str(path))
        rules = {name: fst for name, fst in archive if not name.startswith("*")}
    except pynini.FstIOError:
        advice = "Write it with pynini, fstcompile or thraxcompiler."
        raise GrammarError(f"{path}: this is not in OpenFst's binary format, or is damaged. {advice}") from None
    except OSError as error:
        raise GrammarError(f"{path}: {error.strerror}. Check the path.") from None
    if not rules:
        raise GrammarError(f"{path}: this archive holds no transducer, or is cut short. Write it again.")
    return rules


def _is_cut_short(path: Path) -> bool:
    """An archive ends with the length of its index. OpenFst would take any bytes for that, and fill gigabytes."""
    data = path.read_bytes()
    return data.startswith(_INDEXED_ARCHIVE) and 8 * int.from_bytes(data[-8:], "little") > len(data)


def relabelled(fst: pynini.Fst, label: str) -> pynini.Fst:
    """A checked, tropical copy over code points. `label` is what messages call it."""
    if fst.num_states() > STATE_LIMIT or arc_count(fst) > ARC_LIMIT:
        limits = f"{STATE_LIMIT:,} states or {ARC_LIMIT:,} arcs"
        raise GrammarError(f"{label}: it has more than {limits}. Call optimize() on it, or use --keywords.")
    with _quietly():
        is_sound = fst.verify()
    if not is_sound:
        raise GrammarError(f"{label}: OpenFst finds it malformed. Build it again.")
    fst = (fst.copy() if fst.arc_type() == "standard" else pynini.arcmap(fst, map_type="to_std")).connect()
    if not fst.num_states():
        raise GrammarError(f"{label}: it accepts nothing. Check that it has a start and a final state.")
    arcs = [(state, arc) for state in fst.states() for arc in fst.arcs(state)]
    _refuse_endless_paths(fst, arcs, label)
    reading = _decoders({arc.ilabel for _, arc in arcs}, fst.input_symbols(), label)
    writing = _decoders({arc.olabel for _, arc in arcs}, fst.output_symbols(), label)
    for decoders in ((each, other) for each in reading for other in writing):
        try:
            return _decoded(fst, *decoders, label)
        except UnicodeDecodeError:
            continue  # the labels are not bytes after all
    raise AssertionError("code points always decode")


def _refuse_endless_paths(fst: pynini.Fst, arcs: list[tuple[int, pynini.Arc]], label: str) -> None:
    silent = pynini.Fst()
    silent.add_states(fst.num_states())
    for state, arc in arcs:
        if not arc.ilabel:
            silent.add_arc(state, arc)
    if silent.set_start(fst.start()).properties(pynini.CYCLIC, True) == pynini.CYCLIC:
        raise GrammarError(
            f"{label}: it is cyclic on epsilon: a loop reads nothing, so one text has endless paths. "
            "Call rmepsilon() on it, and remove any loop that only inserts."
        )
    costs = np.array([float(arc.weight) for _, arc in arcs])
    sources, targets = (np.array(ends, int) for ends in ([s for s, _ in arcs], [a.nextstate for _, a in arcs]))
    lowest = np.zeros(fst.num_states())
    for _ in range(_LONGEST_DESCENT):
        if not (reached := lowest[sources] + costs)[reached < lowest[targets] - 1e-6].size:
            return
        np.minimum.at(lowest, targets, reached)
    raise GrammarError(f"{label}: a loop has a negative weight, so no path is the best. Weights are costs: raise it.")


def _decoders(labels: set[int], table: pynini.SymbolTableView | None, label: str) -> list[Decoder]:
    """The ways to read one side's labels, likeliest first: by its symbol table, as UTF-8 bytes, or as code points."""
    labels -= {0}
    if max(labels, default=0) > 0x10FFFF:
        raise GrammarError(f"{label}: the label {max(labels)} is no character. Compile it in byte or utf8 mode.")
    names = {chr(code): table.find(code) for code in labels} if table is not None else {}
    if not names or not all(names.values()):
        return [_from_bytes, _as_they_are] if 0x80 <= max(labels, default=0) <= 0xFF else [_as_they_are]
    texts = {symbol: _text_of(name) for symbol, name in names.items()}
    are_bytes = any(map(_HIGH_BYTE.fullmatch, names.values())) and max("".join(texts.values())) <= "\xff"

    def named(decoder: Decoder) -> Decoder:
        return lambda pending, symbol: decoder(pending, texts.get(symbol, ""))

    return list(map(named, [_from_bytes, _as_they_are] if are_bytes else [_as_they_are]))


def _text_of(name: str) -> str:
    number = _NUMBERED.fullmatch(name)
    return chr(int(number[1], 16)) if number else _SYMBOL_NAMES.get(name, name)


def _from_bytes(pending: bytes, symbol: str) -> tuple[bytes, str]:
    decoder = codecs.getincrementaldecoder("utf-8")()
    text = decoder.decode(pending + symbol.encode("latin-1"))
    return decoder.getstate()[0], text


def _as_they_are(pending: bytes, symbol: str) -> tuple[bytes, str]:
    return pending, symbol


def _decoded(fst: pynini.Fst, reading: Decoder, writing: Decoder, label: str) -> pynini.Fst:
    inputs, outputs = set[str](), set[str]()

    def step(pending: tuple[bytes, bytes], read: str, written: str, _: int) -> Iterable[tuple[tuple, str, str]]:
        (pending_input, read), (pending_output, written) = reading(pending[0], read), writing(pending[1], written)
        inputs.update(read)
        outputs.update(written)
        return [((pending_input, pending_output), fold(read), written)]

    def may_end(pending: tuple[bytes, bytes]) -> bool:
        return not "".join(each.decode() for each in pending)  # raises if a character is unfinished

    decoded, is_whole = unfold(fst, (b"", b""), step, STATE_LIMIT, may_end)
    if unreadable := min((each for each in inputs if not is_readable(each)), default=""):
        raise GrammarError(f"{label}: on its input side, {unreadable_message(unreadable, in_pattern=False)}")
    if unprintable := min((each for each in outputs if not each.isprintable()), default=""):
        raise GrammarError(f"{label}: it outputs {unprintable!r}, which is no text. Delete it from the output side.")
    if not is_whole:
        raise GrammarError(f"{label}: it needs more than {STATE_LIMIT:,} states. Compile it in utf8 mode.")
    return decoded.arcsort("ilabel")
