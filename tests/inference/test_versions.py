"""`trained-v1` was written by `fstextract train` of release a50e57f, for a writer whose 7 looks like a 4."""

import json
import shutil
from pathlib import Path

import cv2
import numpy as np
import pytest
from pages import DEMO, values

from fstextract import Extractor, ModelError
from fstextract.inference.model import GLYPHS, SHIPPED_MODEL
from fstextract.pipeline import Options, resolve

STORED = Path(__file__).parent / "trained-v1"


def read_letter(model):
    return Extractor(["date", "customer", "phone"], region="FR", model=model)(DEMO)


def changed_model(tmp_path, change):
    folder = Path(shutil.copytree(SHIPPED_MODEL, tmp_path / "model"))
    settings = json.loads((folder / "model.json").read_text("utf-8"))
    (folder / "model.json").write_text(json.dumps(settings | change(settings)), "utf-8")
    return folder


@pytest.mark.parametrize(("value", "confidence"), [("37120", 0.9435), ("58167", 0.6869), ("72035", 0.8606)])
def test_a_folder_trained_by_the_first_release_reads_its_writer_as_it_did(value, confidence):
    (field,) = Extractor("zip", region="FR", crop=True, model=STORED / "model")(STORED / f"{value}.png")[0].fields
    assert field.value == value
    assert field.confidence > confidence - 0.1


def test_a_folder_trained_by_the_first_release_reads_other_fields_as_it_did():
    assert [(field.value, field.status) for field in read_letter(STORED / "model")[0].fields] == [
        ("2024-03-14", "accepted"),
        ("61219943", "accepted"),
        ("0639980433", "accepted"),
    ]


@pytest.mark.parametrize(("model", "is_always_read"), [(STORED / "model", True), (SHIPPED_MODEL, False)])
def test_only_a_verifier_that_has_met_places_without_glyphs_is_given_any(model, is_always_read):
    trace = resolve(Options(["customer", "phone"], region="FR", model=model)).trace(cv2.imread(str(DEMO), 0))
    views = [judgement.evidence.views for judgement in trace.judgements if not judgement.dropped]
    assert len(views) == 2
    assert all("glyphs" in each for each in views) == is_always_read


def test_the_glyph_network_may_have_its_classes_in_any_order(tmp_path):
    onnx = pytest.importorskip("onnx", reason="needs the train extra")
    folder = changed_model(
        tmp_path,
        lambda old: {
            "glyph_network": GLYPHS,
            "glyph_classes": old["glyph_classes"][::-1],
            "glyph_counts": [row[::-1] for row in old["glyph_counts"]],
        },
    )
    network = onnx.load(folder / GLYPHS)
    for weights in network.graph.initializer:
        if weights.name.startswith("head."):
            weights.CopyFrom(
                onnx.numpy_helper.from_array(np.flip(onnx.numpy_helper.to_array(weights), 0), weights.name)
            )
    onnx.save(network, folder / GLYPHS)
    unturned = changed_model(tmp_path / "unturned", lambda old: {"glyph_network": GLYPHS})
    turned, shipped = read_letter(folder), read_letter(unturned)
    assert values(turned) == values(shipped)
    assert [f.confidence for f in turned[0].fields] == pytest.approx(
        [f.confidence for f in shipped[0].fields], abs=1e-3
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda old: {"verifier_features": ["moon", *old["verifier_features"][1:]]}, "needs `moon`"),
        (lambda old: {"glyph_classes": old["glyph_classes"] + "ж"}, "differ on 'ж'"),
        (lambda old: {"figures_manifest": "absent.toml"}, "absent.toml"),
    ],
)
def test_a_folder_that_needs_what_is_not_there_is_refused(tmp_path, change, message):
    with pytest.raises(ModelError, match=message):
        read_letter(changed_model(tmp_path, change))
