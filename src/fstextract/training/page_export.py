"""Write the page network in ONNX: at full precision to train on from, and in 8 bits to run."""

import warnings
from collections.abc import Iterator
from pathlib import Path

import torch

from fstextract.core.images import Array
from fstextract.inference.settings import PAGE
from fstextract.training.page_capture import Camera, planes_of
from fstextract.training.page_network import PageNetwork
from fstextract.training.quantisation import quantise_convolutions
from fstextract.training.synthesis.pages.maker import make_sheet
from fstextract.training.synthesis.pages.stock import Stock

PAGE_WEIGHTS = "page.onnx"
_TYPICAL_TILES = 24


def export_page(network: PageNetwork, folder: Path, stock: Stock) -> None:
    outputs = ["layers", "shapes", "areas"]
    axes = {name: {2: f"{name}_height", 3: f"{name}_width"} for name in ("image", *outputs)}
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(
            network.eval(), (torch.zeros(1, 3, 64, 64),), folder / PAGE_WEIGHTS, input_names=["image"],
            output_names=outputs, dynamic_axes=axes,
            dynamo=False, do_constant_folding=False, opset_version=17,
        )  # fmt: skip
    quantise_convolutions(folder / PAGE_WEIGHTS, folder / PAGE, _typical(stock))


def _typical(stock: Stock) -> Iterator[dict[str, Array]]:
    torch.manual_seed(0)
    for seed in range(_TYPICAL_TILES):
        planes = (torch.from_numpy(each)[None] for each in planes_of(make_sheet(stock, seed)))
        yield {"image": Camera(1, 384, 384, torch.device("cpu")).capture(*planes).images.numpy()}
