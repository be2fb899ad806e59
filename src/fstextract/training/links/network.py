"""The linker: a small graph network, whose scores compete so that each block has one partner at most."""

import logging
from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import Path
from random import Random

import numpy as np
import onnx
import torch
from torch import Tensor, nn

from fstextract.forms.link_graph import Relation
from fstextract.inference.settings import FORM_WORDS
from fstextract.training.export import export
from fstextract.training.links.examples import FALSE, SKETCH, Example, LinkedSheet, example_of
from fstextract.training.links.variants import missed_in_part, word_processed
from fstextract.training.rounded_weights import store_in_8_bits
from fstextract.training.trainer import train

log = logging.getLogger(__name__)
Checks = Sequence[tuple[str, Example]]  # each with its source

WIDTH, ROUNDS, SCORERS = 48, 3, 3
_COMPETING_ROUNDS, _MOST_SCORE = 8, 10.0
_BATCH, _RATE = 10, 0.004
_DROPOUT = 0.06  # of a page's features, so that it leans on no one of them
_LEAST = 1e-4  # the truth is inferred, and sometimes wrong
_INPUTS = "nodes", "edges", "sources", "targets", "possible"


def _layers(inputs: int, outputs: int = WIDTH) -> nn.Sequential:
    return nn.Sequential(nn.Linear(inputs, 2 * WIDTH), nn.ReLU(), nn.Linear(2 * WIDTH, outputs))


def _summed(values: Tensor, owners: Tensor, like: Tensor) -> Tensor:
    """By node, of its edges. `like` has a row for each node."""
    return torch.zeros_like(like[:, : values.shape[1]]).scatter_add(0, owners[:, None].expand_as(values), values)


class _Round(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.ends, self.own = nn.Linear(WIDTH, 2 * WIDTH), nn.Linear(WIDTH, WIDTH)
        self.edge, self.gate_head = nn.Linear(WIDTH, WIDTH), nn.Linear(WIDTH, 2)
        self.node, self.norm = _layers(3 * WIDTH), nn.LayerNorm(WIDTH)

    def forward(self, nodes: Tensor, edges: Tensor, sources: Tensor, targets: Tensor) -> tuple[Tensor, Tensor]:
        starts, ends = self.ends(self.norm(nodes)).chunk(2, 1)
        edges = edges + self.edge(
            (self.own(edges) + starts.index_select(0, sources) + ends.index_select(0, targets)).relu()
        )
        gates = (4 * (self.gate_head(edges) / 4).tanh()).exp().chunk(2, 1)
        heard = [
            _summed(gate * edges, owners, nodes) / (1 + _summed(gate, owners, nodes))
            for gate, owners in zip(gates, (sources, targets), strict=True)
        ]
        return nodes + self.node(torch.cat([nodes, *heard], 1)), edges


class Scorer(nn.Module):
    def __init__(self, node_features: int, edge_features: int) -> None:
        super().__init__()
        self.nodes, self.edges = _layers(node_features), _layers(edge_features)
        self.rounds, self.head = nn.ModuleList(_Round() for _ in range(ROUNDS)), nn.Linear(WIDTH, len(Relation))
        nn.init.constant_(self.head.bias, -3)

    def forward(self, nodes: Tensor, edges: Tensor, sources: Tensor, targets: Tensor) -> Tensor:
        """By edge and relation, the log odds that it holds, if it had no rival."""
        nodes, edges = self.nodes(nodes), self.edges(edges)
        for each in self.rounds:
            nodes, edges = each(nodes, edges, sources, targets)
        return _MOST_SCORE * (self.head(edges) / _MOST_SCORE).tanh()


class Linker(nn.Module):
    """Scorers that were trained apart err apart, on layouts that are new to them. It takes their mean."""

    def __init__(self, scorers: Sequence[Scorer]) -> None:
        super().__init__()
        self.scorers = nn.ModuleList(scorers)

    def forward(self, nodes: Tensor, edges: Tensor, sources: Tensor, targets: Tensor, possible: Tensor) -> Tensor:
        """By edge and relation, the chance that it holds. Rival links compete by belief propagation."""
        sources, targets = sources.long(), targets.long()
        weights = possible * torch.stack([each(nodes, edges, sources, targets) for each in self.scorers]).mean(0).exp()

        def rivals(values: Tensor, owners: Tensor) -> Tensor:
            return 1 + (_summed(values, owners, nodes).index_select(0, owners) - values).relu()

        bids = weights
        for _ in range(_COMPETING_ROUNDS):
            bids = weights / rivals(weights / rivals(bids, sources), targets)
        return bids / (bids + rivals(bids, sources))


def train_linker(
    sheets: Sequence[LinkedSheet], held_out: Sequence[LinkedSheet], vocabulary: Collection[str], path: Path, work: Path,
    minutes: float,
) -> None:  # fmt: skip
    checks = [(sheet.source, example_of(sheet, vocabulary, Random(number))) for number, sheet in enumerate(held_out)]
    examples = examples_of(sheets, vocabulary)
    checkpoints = (work / f"linker-{number}.pt" for number in range(SCORERS))
    linker = Linker([train_scorer(examples, checks, each, minutes / SCORERS) for each in checkpoints])
    log.info("linker: %s", report_on(linker, checks))
    export_linker(linker, vocabulary, path, checks[0][1])


def examples_of(sheets: Sequence[LinkedSheet], vocabulary: Collection[str]) -> list[Example]:
    """With their variants. Sketches are many and clean, so a variant takes the place of most."""
    sheets = (rng := Random(0)).sample(sheets, len(sheets))
    sketches, sheets = ([each for each in sheets if (each.source == SKETCH) is wanted] for wanted in (True, False))
    typed, clean = [word_processed(sheet, rng) for sheet in sheets[::3]], len(sketches) // 4
    varied = (missed_in_part(sheet, rng) for sheet in (*sheets[::2], *typed[::2], *sketches[clean:]))
    return [example_of(sheet, vocabulary, rng) for sheet in (*sheets, *typed[1::2], *sketches[:clean], *varied)]


def train_scorer(examples: Sequence[Example], checks: Checks, checkpoint: Path, minutes: float) -> Scorer:
    rng = Random(checkpoint.name)
    scorer = Scorer(examples[0].graph.nodes.shape[1], examples[0].graph.edges.shape[1])
    alone = Linker([scorer])

    def batch_loss() -> Tensor:
        (nodes, edges, *rest), targets = _batch(rng.sample(examples, min(_BATCH, len(examples))))
        nodes, edges = (each * (torch.rand_like(each[:1]) > _DROPOUT) for each in (nodes, edges))
        with torch.autocast("cpu", enabled=False):
            chances = alone(nodes, edges, *rest)
        true = _true_chances(chances, targets)
        losses = (true + _LEAST).log().sum() + (1 - chances[targets == FALSE] + _LEAST).log().sum()
        return -losses / (len(true) + _BATCH)

    train(scorer, batch_loss, checkpoint, minutes, (_RATE, 0.0), lambda: report_on(alone, checks))
    return scorer


@torch.no_grad()
def report_on(linker: Linker, checks: Checks) -> str:
    counts = Counter[tuple[str, bool]]()
    for source, example in checks:
        inputs, targets = _batch([example])
        true = _true_chances(linker(*inputs)[:, :1], targets[:, :1])
        counts.update({(source, True): int((true > 0.5).sum()), (source, False): len(true) + example.unreached})
    shares = (f"{name} {counts[name, True] / max(counts[name, False], 1):.1%}" for name in dict(checks))
    return f"held-out answers linked: {', '.join(shares)}"


def export_linker(linker: Linker, vocabulary: Collection[str], path: Path, example: Example) -> None:
    inputs = dict(zip(_INPUTS, (each.float() for each in _batch([example])[0]), strict=True))
    export(linker, path, inputs, ["chances"])
    store_in_8_bits(path)
    onnx.helper.set_model_props(model := onnx.load(path), {FORM_WORDS: " ".join(sorted(vocabulary))})
    onnx.save(model, path)


def _true_chances(chances: Tensor, targets: Tensor) -> Tensor:
    """Of each set of edges that has a true one."""
    sets, members = targets[targets > FALSE].unique(return_inverse=True)
    return torch.zeros(len(sets)).index_add(0, members, chances[targets > FALSE])


def _batch(examples: Sequence[Example]) -> tuple[list[Tensor], Tensor]:
    """As one graph."""
    columns, nodes, edges = list[tuple[np.ndarray, ...]](), 0, 0
    for each in examples:
        graph, targets = each.graph, np.where(each.targets > FALSE, each.targets + len(Relation) * edges, each.targets)
        columns.append(
            (graph.nodes, graph.edges, graph.sources + nodes, graph.targets + nodes, graph.possible, targets)
        )
        nodes, edges = nodes + len(graph.nodes), edges + len(graph.edges)
    *inputs, joined = (torch.from_numpy(np.concatenate(each)) for each in zip(*columns, strict=True))
    return inputs, joined
