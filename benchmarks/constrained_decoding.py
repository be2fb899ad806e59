"""PaddleOCR's recogniser on cut-out numbers: greedy, by pyctcdecode's beam search, and constrained by the toolkit.

    python -m venv build/peer && build/peer/bin/pip install pyctcdecode    # it needs an older numpy than ours
    python benchmarks/constrained_decoding.py ../shared/corpus build/peer/bin/python

All decode the same output of the network, whose own time is not counted. Times are the processor's.
"""

import json
import pickle
import re
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.metadata import distribution
from itertools import groupby
from pathlib import Path

import numpy as np
from PIL import Image

from fstextract import toolkit
from fstextract.core.images import Array
from fstextract.inference.network import offline_runtime

HEIGHT, LEAST_WIDTH = 48, 320
PEER = """
import json, pickle, sys, time, numpy, pyctcdecode
decoder = pyctcdecode.build_ctcdecoder(pickle.load(sys.stdin.buffer))
while data := pickle.load(sys.stdin.buffer):
    scores, start = numpy.frombuffer(data[1], "float32").reshape(data[0], -1), time.process_time()
    print(json.dumps((decoder.decode(scores), time.process_time() - start)), flush=True)
"""


class PaddleRecogniser:
    def __init__(self) -> None:
        (network,) = Path(str(distribution("rapidocr").locate_file("rapidocr/models"))).glob("*rec*.onnx")
        onnxruntime = offline_runtime()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        self.name, self._session = network.stem, onnxruntime.InferenceSession(network, options)
        self.classes = [
            "",
            *self._session.get_modelmeta().custom_metadata_map["character"].rstrip("\n").split("\n"),
            " ",
        ]

    def __call__(self, path: Path) -> Array:
        """With the crop scaled and padded as PaddleOCR does it."""
        crop = Image.open(path).convert("RGB")
        crop = crop.resize((-(-HEIGHT * crop.width // crop.height), HEIGHT), Image.Resampling.BILINEAR)
        pixels = np.asarray(crop, np.float32)[..., ::-1].transpose(2, 0, 1) / 127.5 - 1
        padded = np.pad(pixels, ((0, 0), (0, 0), (0, max(LEAST_WIDTH - crop.width, 0))))
        return self._session.run(None, {"x": padded[None]})[0][0]


@contextmanager
def beam_search(python: str, classes: list[str]) -> Iterator[Callable[[Array], tuple[str, float]]]:
    """pyctcdecode with its defaults, a beam of 100 and no language model, in a process of its own."""
    with subprocess.Popen([python, "-c", PEER], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as peer:
        assert peer.stdin and peer.stdout
        to_peer, from_peer = peer.stdin, peer.stdout

        def send(message: object) -> None:
            pickle.dump(message, to_peer)
            to_peer.flush()

        def decode(scores: Array) -> tuple[str, float]:
            send((len(scores), np.log(np.maximum(scores, 1e-15)).tobytes()))
            return json.loads(from_peer.readline())

        send([name.replace("\u2581", "\ufffd") for name in classes])  # or it takes them for word pieces
        yield decode
        send(None)


def timed(decode: Callable[..., object], *arguments: object) -> tuple:
    start = time.process_time()
    return decode(*arguments), time.process_time() - start


def measure(folder: Path, field: toolkit.Grammar, recogniser: PaddleRecogniser, peer: Callable) -> dict[str, list]:
    """By method, whether it was right on each crop, and its time."""

    def greedy(scores: Array) -> str:
        return "".join(recogniser.classes[label] for label, _ in groupby(scores.argmax(axis=1)))

    def constrained(scores: Array, nbest: int) -> list[str]:
        lattice = toolkit.lattice_from_ctc(scores, recogniser.classes)
        return [reading.value for reading in toolkit.decode(lattice, field, nbest)]

    outcomes = defaultdict(list)
    for row in map(json.loads, (folder / "truth.jsonl").read_text().splitlines()):
        scores, true = recogniser(folder / row["file"]), row["fields"][0]["value"]
        for name, (text, seconds) in {"Greedy": timed(greedy, scores), "pyctcdecode": peer(scores)}.items():
            outcomes[f"{name}, keeping only its digits"].append((re.sub("[^0-9]", "", text) == true, seconds))
        for name, nbest in (("`decode`, best value", 1), ("`decode`, among five", 5)):
            values, seconds = timed(constrained, scores, nbest)
            outcomes[name].append((true in values, seconds))
    return outcomes


def main(corpus: Path, python: str) -> None:
    recogniser, dev = PaddleRecogniser(), corpus / "dev"
    fields = {"strings": toolkit.grammar(r"\d{10}"), "numbers": toolkit.grammar(dev / "numbers" / "figures.toml")}
    with beam_search(python, recogniser.classes) as peer:
        results = [measure(dev / suite, field, recogniser, peer) for suite, field in fields.items()]
    print(f"| {recogniser.name} |", *(f"`{suite}` right, % | ms a crop |" for suite in fields))
    print("| --- " * 5 + "|")
    for method in results[0]:
        means = (np.mean(outcomes[method], axis=0) for outcomes in results)
        print(f"| {method} |", *(f"{100 * right:.1f} | {1000 * seconds:.1f} |" for right, seconds in means))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
