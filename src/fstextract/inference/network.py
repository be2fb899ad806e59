"""One ONNX file, loaded when it is first run."""

import os
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from fstextract.core.errors import ModelError
from fstextract.core.images import Array


def offline_runtime() -> Any:
    """ONNX Runtime, which would otherwise keep a device id in the home folder and upload usage events."""
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")  # it is read once, as the runtime starts
    import onnxruntime

    onnxruntime.disable_telemetry_events()  # the host program may have started it already
    return onnxruntime


class Network:
    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise ModelError(f"{path}: this network is missing. Restore the folder, or give another one.")
        self.path = path

    def __call__(self, *inputs: Array) -> list[Array]:
        session = self._session
        try:
            typed = zip(self._input_types.items(), inputs, strict=True)
            return session.run(None, {name: x.astype(kind, copy=False) for (name, kind), x in typed})
        except Exception as error:  # ONNX Runtime's errors share no narrower class
            raise ModelError(f"{self.path}: {_first_line(error)} Check it against its manifest.") from None

    def metadata(self, key: str) -> str | None:
        return self._session.get_modelmeta().custom_metadata_map.get(key)

    @cached_property
    def _input_types(self) -> dict[str, type]:
        return {each.name: np.uint8 if "uint8" in each.type else np.float32 for each in self._session.get_inputs()}

    @cached_property
    def _session(self) -> Any:
        onnxruntime = offline_runtime()
        options = onnxruntime.SessionOptions()
        # Pages run side by side, which uses cores better than threads inside these small networks.
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.enable_mem_pattern = False  # every line has another width
        options.enable_cpu_mem_arena = False  # each network would keep the memory of its longest line
        options.log_severity_level = 4
        try:
            return onnxruntime.InferenceSession(self.path, options, providers=["CPUExecutionProvider"])
        except Exception:
            raise ModelError(f"{self.path}: this is not a readable ONNX network. Copy or export it again.") from None


def _first_line(error: Exception) -> str:
    return "the network did not run (" + " ".join(str(error).split())[:200] + ")."
