"""Bring an exported network to 8 bits, which halves its time on a processor with VNNI."""

import logging
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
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
        quantise_convolutions(source, half_done := Path(scratch, "half.onnx"), inputs, "convolutions")
        with _quietly():
            quantization.quantize_dynamic(half_done, target, ["LSTM", "MatMul"], **_OPTIONS)


def quantise_convolutions(
    source: Path, target: Path, inputs: Iterable[dict[str, Array]], within: str = "",
    levels: Mapping[str, dict[str, Array]] | None = None,
) -> None:  # fmt: skip
    """With the sums between them, in the modules whose names have `within`. `levels` fixes some tensors' steps."""
    with tempfile.TemporaryDirectory() as scratch, _quietly():
        options = onnxruntime.SessionOptions()
        options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_ENABLE_BASIC
        options.optimized_model_filepath = folded = str(Path(scratch, "folded.onnx"))
        onnxruntime.InferenceSession(source, options)
        names = [node.name for node in onnx.load(folded).graph.node if node.op_type != "Flatten"]
        quantization.quantize_static(
            folded, target, _Examples(inputs), quantization.QuantFormat.QOperator,
            nodes_to_quantize=[name for name in names if within in name],
            extra_options={"TensorQuantOverrides": {name: [each] for name, each in (levels or {}).items()}},
            activation_type=quantization.QuantType.QUInt8, **_OPTIONS,
        )  # fmt: skip


@contextmanager
def _quietly() -> Iterator[None]:
    """The quantiser asks for a folding that was just done."""
    logging.disable(logging.WARNING)
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)
