"""Bring an exported network to 8 bits, which halves its time on a processor with VNNI."""

import logging
import tempfile
from collections.abc import Iterable
from pathlib import Path

import onnx

from fstextract.core.images import Array
from fstextract.inference.network import offline_runtime

onnxruntime = offline_runtime()
from onnxruntime import quantization  # noqa: E402 (only once its telemetry is off)

# Weights keep to 7 bits, or sums would overflow on a processor without VNNI.
_OPTIONS = {"per_channel": True, "reduce_range": True}


class _Examples(quantization.CalibrationDataReader):
    def __init__(self, inputs: Iterable[dict[str, Array]]) -> None:
        self._inputs = iter(inputs)

    def get_next(self) -> dict[str, Array] | None:
        return next(self._inputs, None)


def quantise(source: Path, target: Path, inputs: Iterable[dict[str, Array]]) -> None:
    """Typical `inputs` set the convolutions' ranges. Recurrent layers find their own on each line."""
    with tempfile.TemporaryDirectory() as scratch:
        folded, half_done = Path(scratch, "folded.onnx"), Path(scratch, "half.onnx")
        options = onnxruntime.SessionOptions()
        options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_ENABLE_BASIC
        options.optimized_model_filepath = str(folded)
        onnxruntime.InferenceSession(source, options)
        nodes = [node for node in onnx.load(folded).graph.node if node.op_type != "Flatten"]
        logging.disable(logging.WARNING)  # it asks for the folding that was just done
        try:
            quantization.quantize_static(
                folded, half_done, _Examples(inputs), quantization.QuantFormat.QOperator,
                nodes_to_quantize=[node.name for node in nodes if "convolutions" in node.name],
                activation_type=quantization.QuantType.QUInt8, **_OPTIONS,
            )  # fmt: skip
            quantization.quantize_dynamic(half_done, target, ["LSTM", "MatMul"], **_OPTIONS)
        finally:
            logging.disable(logging.NOTSET)
