import json
import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest
from pages import DEMO, EXAMPLES, values

from fstextract import Extractor, ModelError
from fstextract.inference.settings import SHIPPED_MODEL


@pytest.fixture
def model(tmp_path):
    return Path(shutil.copytree(SHIPPED_MODEL, tmp_path / "model"))


def test_paddleocr_can_replace_the_line_network(tmp_path):
    network = next(Path(find_spec("rapidocr").origin).parent.glob("models/*rec*.onnx"))
    shutil.copy(network, tmp_path / "rec.onnx")
    shutil.copy(EXAMPLES / "paddleocr" / "recogniser.toml", tmp_path)
    results = Extractor(["zip", "date"], region="FR", keywords=["contrat"], recogniser=tmp_path)(DEMO)
    assert values(results) == [("date", "2024-03-14"), ("keyword", "contrat"), ("zip", "54000")]
    assert all(field.status == "review" and "uncalibrated" in field.reason for field in results[0].fields)


def test_a_model_without_a_version_is_version_1(model):
    settings = json.loads((model / "model.json").read_text())
    del settings["version"]
    (model / "model.json").write_text(json.dumps(settings))
    assert values(Extractor("phone", model=model)(DEMO)) == [("phone", "0639980433")]


def test_a_manifest_saved_on_windows_with_its_alphabet_in_a_file(model):
    lines = (model / "recogniser.toml").read_text("utf-8").splitlines()
    alphabet = json.loads(next(line for line in lines if line.startswith("alphabet")).split(" = ", 1)[1])
    lines = [line for line in lines if not line.startswith("alphabet")] + ["alphabet_file = 'keys.txt'"]
    (model / "recogniser.toml").write_bytes("\r\n".join(lines).encode("utf-8-sig"))
    (model / "keys.txt").write_bytes("\r\n".join(alphabet).encode("utf-8-sig"))
    assert values(Extractor("phone", recogniser=model)(DEMO)) == [("phone", "0639980433")]


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("model.json", lambda text: text.replace('"version": 3', '"version": 4'), "Upgrade"),
        ("model.json", lambda text: text[:30], "not a model's settings"),
        ("recogniser.toml", lambda text: text.replace("height", "heigth"), "Did you mean 'height'"),
        ("model.json", lambda text: text.replace('"shape_priors": [', '"shape_priors": ["x", '), "`shape_priors` must"),
        ("recogniser.toml", lambda text: text.replace("ink = ", "# "), "`paper` and `ink` are the same"),
        ("recogniser.toml", lambda text: text.replace("0123", ""), "the network has"),
        ("recogniser.toml", lambda text: text.replace("height = 40", "height = 32"), "did not run"),
        ("recogniser.toml", lambda text: text.replace("lines-int8.onnx", "filler.npy"), "not a readable ONNX"),
        ("recogniser.toml", lambda text: text.replace("lines-int8.onnx", "other.onnx"), "missing"),
    ],
)
def test_a_damaged_model_is_named_with_its_fault(model, name, change, message):
    (model / name).write_text(change((model / name).read_text("utf-8")), "utf-8")
    with pytest.raises(ModelError, match=message):
        Extractor("zip", model=model)(DEMO)


def test_the_shipped_model_in_the_wheel_stays_under_30_mb():
    assert sum(path.stat().st_size for path in SHIPPED_MODEL.iterdir() if path.name != "page.onnx") < 30e6
