"""Draw an acceptor with Graphviz, with parallel arcs merged."""

import math
import shutil
import subprocess
from collections import defaultdict

import pynini

from fstextract.core.errors import FileError
from fstextract.fst.determinising import compact
from fstextract.grammar.inspect.symbol_names import describe_symbols

_LEGIBLE_STATES = 100
_MOST_STATES = 1_000  # more take Graphviz minutes
_TIMEOUT_SECONDS = 60


def to_dot(acceptor: pynini.Fst, title: str) -> str:
    """A label reads `symbols (cost)`. A double ring may end the field."""
    lines = [
        "digraph {",
        f'  graph [label={_quoted(title)}, labelloc=t, labeljust=l, fontname="sans-serif"];',
        "  graph [rankdir=LR, ranksep=0.3, nodesep=0.25];",
        "  graph [nslimit=2, mclimit=0.5];",  # bounds the layout's search, which large drawings make slow
        '  node [shape=circle, width=0.35, margin=0, fontsize=10, fontname="sans-serif", color=gray40];',
        '  edge [arrowsize=0.6, fontsize=12, fontname="monospace", color=gray55];',
        "  start [shape=point, width=0.08];",
        "  start -> 0;",
    ]
    numbers = {acceptor.start(): 0}  # in reading order, which OpenFst's aren't
    queue = [acceptor.start()]
    for state in queue:
        if (final_cost := float(acceptor.final(state))) < math.inf:
            label = _with_cost(str(numbers[state]), final_cost, "\n")
            lines.append(f"  {numbers[state]} [shape=doublecircle, label={_quoted(label)}];")
        merged: dict[int, dict[float, list[str]]] = defaultdict(lambda: defaultdict(list))
        for arc in acceptor.arcs(state):
            merged[arc.nextstate][round(float(arc.weight), 2)].append(chr(arc.ilabel))
        for target, by_cost in merged.items():
            if target not in numbers:
                numbers[target] = len(numbers)
                queue.append(target)
            label = "\n".join(_with_cost(describe_symbols(by_cost[cost]), cost, " ") for cost in sorted(by_cost))
            lines.append(f"  {numbers[state]} -> {numbers[target]} [label={_quoted(label)}];")
    return "\n".join([*lines, "}\n"])


def to_svg(acceptor: pynini.Fst, title: str) -> bytes:
    """Of a large acceptor only the likelier forms are drawn, and the title says so."""
    if not (dot := shutil.which("dot")):
        raise FileError(
            "Drawing an .svg needs Graphviz. Install it (apt install graphviz, brew install graphviz "
            "or conda install graphviz), or write a .dot file instead."
        )
    likelier = acceptor
    for margin in (4, 2, 1, 0):
        if likelier.num_states() > _LEGIBLE_STATES:
            likelier = compact(pynini.prune(acceptor, weight=margin + 0.01))
    if likelier.num_states() < acceptor.num_states():
        acceptor, title = likelier, f"{title}: the likelier forms only. A .dot file has them all."
    smaller = "Draw one region with --region, or the shape level with --shapes, or write a .dot file."
    if acceptor.num_states() > _MOST_STATES:
        raise FileError(f"{acceptor.num_states():,} states are too many to draw. {smaller}")
    source = to_dot(acceptor, title).encode(errors="replace")
    try:
        drawn = subprocess.run([dot, "-Tsvg"], input=source, capture_output=True, timeout=_TIMEOUT_SECONDS, check=True)
    except subprocess.TimeoutExpired:
        raise FileError(f"Graphviz didn't finish in {_TIMEOUT_SECONDS} seconds. {smaller}") from None
    except (OSError, subprocess.CalledProcessError):
        raise FileError("Graphviz failed. Write a .dot file, and run dot -Tsvg on it to see why.") from None
    return drawn.stdout


def _with_cost(label: str, cost: float, separator: str) -> str:
    return f"{label}{separator}({round(cost, 2):g})" if round(cost, 2) else label


def _quoted(text: str) -> str:
    """Graphviz would read backslashes as escapes and `&lt;` as an entity."""
    printable = "".join(mark if mark.isprintable() or mark == "\n" else " " for mark in text)
    escaped = printable.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;").replace("\n", "\\n")
    return f'"{escaped}"'
