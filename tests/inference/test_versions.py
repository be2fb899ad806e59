"""`trained-v1` was written by `fstextract train` of release a50e57f, for a writer whose 7 looks like a 4.

`plain-v2` has the settings and the verifier of release 4d9e805.
"""

import json
import shutil
from pathlib import Path

import pytest
from pages import DEMO, values

from fstextract import Extractor, ModelError
from fstextract.inference.model import Model, read_settings, update_settings
from fstextract.inference.settings import ERROR_RATES, PAGE, SHIPPED_MODEL
from fstextract.pipeline import Options, resolve

STORED = Path(__file__).parent / "trained-v1"
SECOND = Path(__file__).parent / "plain-v2"


def read_letter(model):
    return Extractor(["date", "customer", "phone"], region="FR", model=model)(DEMO)


def changed_model(tmp_path, change, without=()):
    folder = Path(shutil.copytree(SHIPPED_MODEL, tmp_path / "model", ignore=shutil.ignore_patterns(*without)))
    settings = json.loads((folder / "model.json").read_text("utf-8"))
    (folder / "model.json").write_text(json.dumps(settings | change(settings)), "utf-8")
    return folder


def second_release(folder):
    """A folder as 4d9e805 stored it. The networks are today's, under that release's settings."""
    shutil.copytree(SHIPPED_MODEL, folder, ignore=shutil.ignore_patterns("page*", "letters*"))
    shutil.copytree(SECOND, folder, dirs_exist_ok=True)
    return folder


def add_adapted(folder, has_figures):
    """As `train` of 4d9e805 did: beside a whole copy of the general model."""
    adapted = Path(shutil.copytree(STORED / "model" / "adapted", folder / "adapted"))
    general, own = (json.loads((each / "model.json").read_text("utf-8")) for each in (folder, adapted))
    own |= {"version": 2, "glyph_network": "glyphs.onnx"} | {
        key: general[key] for key in ("glyph_classes", "glyph_side")
    }
    if has_figures:
        own["figures_manifest"] = "figures.toml"
        shutil.copy(adapted / "recogniser.toml", adapted / "figures.toml")
    (adapted / "model.json").write_text(json.dumps(own), "utf-8")
    return folder


def as_if_rebuilt(folder):
    """Give its verifier a digest that no release had. ONNX skips a field that it doesn't know."""
    with (folder / "verifier.onnx").open("ab") as file:
        file.write(b"\xf8\x07\x01")
    return folder


def read_zip(model, value):
    return Extractor("zip", region="FR", crop=True, model=model)(STORED / f"{value}.png")[0].fields[0]


@pytest.mark.parametrize(("value", "confidence"), [("37120", 0.9435), ("58167", 0.6869), ("72035", 0.8606)])
def test_a_folder_trained_by_the_first_release_reads_its_writer_as_it_did(value, confidence):
    trained, general = (read_zip(model, value) for model in (STORED / "model", None))
    assert (trained.value, general.value) == (value, value.replace("7", "4"))
    assert trained.confidence > confidence - 0.1


def test_it_reads_other_fields_with_the_shipped_model_and_says_how_to_refit():
    assert read_letter(STORED / "model") == read_letter(None)
    (warning,) = resolve(Options("zip", region="FR", model=STORED / "model")).warnings
    assert "run fstextract train again" in warning


def test_thresholds_that_were_fitted_to_another_verifier_are_never_looser_than_the_shipped_ones():
    own, trained = read_settings(STORED / "model" / "adapted"), Model(STORED / "model")
    for rate in ERROR_RATES:
        strictest = max(each.accept_above("fused", rate) for each in (own, trained.settings))
        assert trained.adapted.settings.accept_above("fused", rate) == strictest


@pytest.mark.parametrize("stored", [Path, as_if_rebuilt], ids=["plain", "rebuilt"])
def test_a_folder_of_the_first_release_keeps_its_recognisers_and_borrows_the_rest(tmp_path, stored):
    folder = stored(shutil.copytree(STORED / "model", tmp_path / "model", ignore=shutil.ignore_patterns("adapted")))
    before, model = (folder / "model.json").read_bytes(), Model(folder)
    assert values(read_letter(folder)) == values(read_letter(None))
    assert {model.file(name).parent for name in ("recogniser.toml", "glyphs.onnx")} == {folder}
    assert model.letters_recogniser._network is model.recogniser._network
    lacking = "figures.toml", PAGE, "ticks.onnx", "spelling.npz", "verifier.onnx"
    assert {model.file(name).parent for name in lacking} == {SHIPPED_MODEL}
    assert f"-o {folder} --calibrate-only" in model.warning
    assert (folder / "model.json").read_bytes() == before


@pytest.mark.parametrize("stored", [Path, as_if_rebuilt], ids=["plain", "rebuilt"])
def test_a_folder_of_the_second_release_goes_on_borrowing_once_it_is_refitted(tmp_path, stored):
    folder = stored(second_release(tmp_path / "model"))
    assert values(read_letter(folder)) == values(read_letter(None))
    assert f"borrows {PAGE}" in Model(folder).warning
    update_settings(folder, "verifier.onnx")
    refitted = Model(folder)
    assert (refitted.warning, refitted.file(PAGE).parent) == (None, SHIPPED_MODEL)
    assert {refitted.file(name).parent for name in ("figures.toml", "verifier.onnx")} == {folder}


@pytest.mark.parametrize("has_figures", [False, True])
def test_a_folder_trained_by_the_second_release_keeps_only_its_adapted_readers(tmp_path, has_figures):
    model = Model(folder := add_adapted(second_release(tmp_path / "model"), has_figures))
    assert read_zip(folder, "37120").value == "37120"
    assert model.file("recogniser.toml").parent == SHIPPED_MODEL
    assert (model.adapted.figures_recogniser.stretch == 1) == has_figures
    has_its_verifier = (SECOND / "verifier.onnx").read_bytes() == (SHIPPED_MODEL / "verifier.onnx").read_bytes()
    assert (model.warning is None) == has_its_verifier


@pytest.mark.parametrize("release", [1, 2])
def test_a_folder_trained_from_a_rebuilt_one_keeps_that_one(tmp_path, release):
    folder = tmp_path / "model"
    shutil.copytree(STORED / "model", folder) if release == 1 else add_adapted(second_release(folder), True)
    assert Model(as_if_rebuilt(folder)).file("recogniser.toml").parent == folder
    assert read_zip(folder, "37120").value == "37120"
    assert values(read_letter(folder)) == values(read_letter(None))


@pytest.mark.parametrize(
    ("change", "without", "message"),
    [
        (lambda old: {"verifier_features": ["moon", *old["verifier_features"][1:]]}, [], "needs `moon`"),
        (lambda old: {}, ["figures.toml"], "figures.toml"),
    ],
)
def test_a_folder_that_needs_what_is_not_there_is_refused(tmp_path, change, without, message):
    with pytest.raises(ModelError, match=message):
        read_letter(changed_model(tmp_path, change, without))
