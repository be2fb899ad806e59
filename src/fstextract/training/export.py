"""Write trained networks as ONNX."""

import json
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from fstextract.core.errors import ModelError
from fstextract.core.images import Array, Ink
from fstextract.inference.model import update_settings
from fstextract.inference.recogniser import MANIFEST, VERSION
from fstextract.inference.settings import FIGURES_MANIFEST, GLYPHS, LETTERS_MANIFEST
from fstextract.recognise.glyphs import SIDE
from fstextract.training.networks import LARGE, LINE_CLASSES, SMALL, Design, GlyphNetwork, LineNetwork
from fstextract.training.quantisation import quantise
from fstextract.training.rounded_weights import store_in_8_bits, weights_in
from fstextract.training.synthesis import lines
from fstextract.training.synthesis.lines import Mix


@dataclass(frozen=True)
class Role:
    """One of our three recognisers of lines."""

    file: str  # to train from
    manifest: str
    design: Design
    mix: Mix

    def loaded(self, folder: Path) -> LineNetwork:
        load_exported(network := LineNetwork(self.design), folder / self.file)
        return network


LINES = Role("lines.onnx", MANIFEST, SMALL, lines.PAGES)
FIGURES = Role("figures.onnx", FIGURES_MANIFEST, SMALL, lines.FIELDS)
LETTERS = Role("letters.onnx", LETTERS_MANIFEST, LARGE, lines.LETTERS)


class _LineOutputs(nn.Module):
    def __init__(self, network: LineNetwork) -> None:
        super().__init__()
        self.network = network

    def forward(self, strips: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        logits, print_logits = self.network.read(shapes := self.network.shapes(strips))
        return logits.softmax(2), print_logits.sigmoid(), shapes


def export(network: nn.Module, path: Path, inputs: dict[str, Tensor], outputs: list[str], free_axis: int = 0) -> None:
    """Constants stay unfolded, so the weights can be loaded back by name for fine-tuning."""
    path.parent.mkdir(parents=True, exist_ok=True)
    axes = {name: {free_axis: f"{name}_size"} for name in inputs} | {name: {0: "count"} for name in outputs}
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(
            network.eval(), tuple(inputs.values()), path, input_names=list(inputs), output_names=outputs,
            dynamic_axes=axes, dynamo=False, do_constant_folding=False, opset_version=17,
        )  # fmt: skip


def load_exported(network: nn.Module, path: Path) -> None:
    """Give a network the weights of an ONNX file that `export` wrote."""
    stored = weights_in(path) if path.is_file() else {}
    weights = {name.removeprefix("network."): torch.tensor(array) for name, array in stored.items()}
    shapes = {name: weight.shape for name, weight in network.state_dict().items()}
    if not weights or any(shapes.get(name) != weight.shape for name, weight in weights.items()):
        raise ModelError(f"{path}: this is not one of our own networks, so it can't be trained. Leave out --model.")
    network.load_state_dict(weights, strict=False)  # what only training uses, such as the local head, is not exported


def export_glyphs(
    network: GlyphNetwork, counts: Array, folder: Path, typical: tuple[Tensor, Tensor] | None = None
) -> None:
    """With `typical` images and their geometry, extraction runs a copy in 8 bits."""
    export(
        network, folder / GLYPHS, {"images": torch.zeros(2, 2, SIDE, SIDE), "geometry": torch.zeros(2, 3)}, ["classes"]
    )
    name = _in_8_bits(GLYPHS) if typical else GLYPHS
    if typical:
        quantise(folder / GLYPHS, folder / name, [{"images": typical[0].numpy(), "geometry": typical[1].numpy()}])
    rounded = counts.round().astype(int).tolist()
    update_settings(folder, glyph_network=name, glyph_counts=rounded)


def _in_8_bits(name: str) -> str:
    return name.replace(".", "-int8.")


def export_lines(network: LineNetwork, folder: Path, role: Role, strips: Sequence[Ink] = ()) -> None:
    """With typical `strips`, extraction runs a copy in 8 bits."""
    path, small, height = folder / role.file, _in_8_bits(role.file), role.design.height
    example = {"strip": torch.zeros(1, 1, height, 64)}
    export(_LineOutputs(network), path, example, ["classes", "printed", "shapes"], free_axis=3)
    if strips:
        quantise(path, folder / small, ({"strip": strip[None, None] / np.float32(255)} for strip in strips))
    if role.design is LARGE:
        store_in_8_bits(path)
    keys = {
        "version": VERSION,
        "network": small if strips else role.file,
        "alphabet": "".join(LINE_CLASSES),
        "splits_ligatures": True,
        "blank": 0,
        "height": height,
        "writing_size": role.mix.size / height,
        "paper": 0.0,
        "ink": 1.0,
    }
    text = "".join(f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in keys.items())
    (folder / role.manifest).write_text(text, encoding="utf-8")
    update_settings(folder, role.manifest)
