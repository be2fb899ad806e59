"""Write the page network in ONNX: at full precision to train on from, and in 8 bits to run."""

import warnings
from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path

import numpy as np
import onnx
import torch
from torch import Tensor, nn

from fstextract.core.images import Array
from fstextract.inference.settings import PAGE
from fstextract.segment.channels import PAPER
from fstextract.segment.maps import EVEN_ODDS, LOGIT_STEPS, in_blocks
from fstextract.training.page_capture import Camera, planes_of
from fstextract.training.page_network import PageNetwork
from fstextract.training.quantisation import quantise_convolutions
from fstextract.training.synthesis.pages.maker import make_sheet
from fstextract.training.synthesis.pages.stock import Stock

PAGE_WEIGHTS = "page.onnx"
_OUTPUTS = ["layers", "shapes", "areas"]
_TYPICAL_TILES = 24


class _OnBlocks(nn.Module):
    """The same network, given each two by two pixels as one. Its first convolution then takes a tenth of the time."""

    def __init__(self, network: PageNetwork) -> None:
        super().__init__()
        self.network = deepcopy(network)
        weight, stem = network.get_parameter("stem.0.weight"), nn.Conv2d(12, 16, 2, bias=False)
        stem.weight.data = weight.unflatten(3, (2, 2)).unflatten(2, (2, 2)).permute(0, 3, 5, 1, 2, 4).flatten(1, 3)
        self.network.stem[0] = stem

    def forward(self, blocks: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        return self.network(blocks)


def export_page(network: PageNetwork, folder: Path, stock: Stock) -> None:
    _export(network, torch.zeros(1, 3, 64, 64), folder / PAGE_WEIGHTS)
    _export(_OnBlocks(network), torch.zeros(1, 12, 33, 33), path := folder / PAGE)
    levels: dict[str, Array] = {"scale": np.array(1 / LOGIT_STEPS, "f4"), "zero_point": np.array(EVEN_ODDS, "u1")}
    quantise_convolutions(path, path, _typical(stock), levels=dict.fromkeys(_OUTPUTS, levels))
    onnx.save(_giving_bytes(_taking_bytes(onnx.load(path))), path)


def _export(network: nn.Module, example: Tensor, path: Path) -> None:
    axes = {name: {2: f"{name}_height", 3: f"{name}_width"} for name in ("image", *_OUTPUTS)}
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(
            network.eval(), (example,), path, input_names=["image"], output_names=_OUTPUTS, dynamic_axes=axes,
            dynamo=False, do_constant_folding=False, opset_version=17,
        )  # fmt: skip


def _taking_bytes(model: onnx.ModelProto) -> onnx.ModelProto:
    """An image is in 8 bits already, with its channels last, as the runtime wants them."""
    graph = model.graph
    shift, quantise = (next(node for node in graph.node if node.op_type == kind) for kind in ("Sub", "QuantizeLinear"))
    stored = {each.name: each for each in graph.initializer}
    bias = next(node for node in graph.node if node.op_type == "QLinearConv").input[8]
    scale, offsets = (onnx.numpy_helper.to_array(stored[name]) for name in (quantise.input[1], bias))
    levels = {quantise.input[1]: np.float32(1 / 255), quantise.input[2]: np.uint8(round(255 * PAPER))}
    for name, values in (levels | {bias: (offsets * scale * 255).round().astype(np.int32)}).items():
        stored[name].CopyFrom(onnx.numpy_helper.from_array(np.array(values), name))
    quantise.CopyFrom(onnx.helper.make_node("Transpose", ["image"], quantise.output, perm=[0, 3, 1, 2]))
    graph.node.remove(shift)
    graph.input[0].CopyFrom(
        onnx.helper.make_tensor_value_info("image", onnx.TensorProto.UINT8, [1, "rows", "columns", 12])
    )
    del graph.value_info[:]
    return model


def _giving_bytes(model: onnx.ModelProto) -> onnx.ModelProto:
    """With their channels last too: putting them first, in floats, takes a third of the network's time."""
    for output in model.graph.output:
        last = next(node for node in model.graph.node if node.output[0] == output.name)
        last.CopyFrom(onnx.helper.make_node("Transpose", last.input[:1], last.output, perm=[0, 2, 3, 1]))
        output.CopyFrom(onnx.helper.make_tensor_value_info(output.name, onnx.TensorProto.UINT8, [1, None, None, None]))
    return onnx.utils.Extractor(model).extract_model(["image"], _OUTPUTS)


def _typical(stock: Stock) -> Iterator[dict[str, Array]]:
    torch.manual_seed(0)
    for seed in range(_TYPICAL_TILES):
        planes = (torch.from_numpy(each)[None] for each in planes_of(make_sheet(stock, seed)))
        image = Camera(1, 384, 384, torch.device("cpu")).capture(*planes).images[0].permute(1, 2, 0).numpy()
        yield {"image": in_blocks(np.pad(image, ((1, 1), (1, 1), (0, 0)), "edge")).transpose(0, 3, 1, 2)}
