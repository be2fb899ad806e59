"""Store the weights that a large network is trained from in a quarter of the room."""

from pathlib import Path

import numpy as np
import onnx
from onnx.numpy_helper import from_array, to_array

from fstextract.core.images import Array

_STEPS, _SCALES = "/steps", "/scales"  # after a weight's name


def store_in_8_bits(path: Path) -> None:
    """Make a network's file a quarter of the size, by rounding each row of its matrices. It still runs in floats."""
    network = onnx.load(path)
    for stored in [each for each in network.graph.initializer if len(each.dims) > 1]:
        name, weight = stored.name, to_array(stored)
        rows = weight.reshape(len(weight), -1)
        scales = np.abs(rows).max(axis=1).clip(1e-9) / np.float32(127)
        steps = (rows / scales[:, None]).round().astype(np.int8).reshape(weight.shape)
        stored.CopyFrom(from_array(steps, name + _STEPS))
        network.graph.initializer.append(from_array(scales, name + _SCALES))
        restoring = onnx.helper.make_node("DequantizeLinear", [name + _STEPS, name + _SCALES], [name], axis=0)
        network.graph.node.insert(0, restoring)
    onnx.save(network, path)


def weights_in(path: Path) -> dict[str, Array]:
    """By name, and in floats again if `store_in_8_bits` rounded them."""
    weights = {each.name: to_array(each) for each in onnx.load(path).graph.initializer}
    for name in [name.removesuffix(_STEPS) for name in weights if name.endswith(_STEPS)]:
        weights[name] = (weights.pop(name + _STEPS).T * weights.pop(name + _SCALES)).T
    return weights
