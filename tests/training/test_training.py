from random import Random

import numpy as np
import pytest

torch = pytest.importorskip("torch", reason="needs the train extra")

from fstextract import ModelError, UsageError
from fstextract.inference.model import update_settings
from fstextract.inference.network import Network
from fstextract.inference.recogniser import Recogniser
from fstextract.inference.settings import ERROR_RATES, SHIPPED_MODEL
from fstextract.training.calibration import thresholds_for
from fstextract.training.corpus import Corpus, clean_label, is_reserved
from fstextract.training.export import LINES, export_lines
from fstextract.training.line_network import as_strip, best_text
from fstextract.training.networks import LineNetwork
from fstextract.training.perceptrons import Perceptrons
from fstextract.training.recipe import Recipe
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.placed import flatten
from fstextract.training.trainer import train


def test_the_reserve_never_moves():
    reserved = [number for number in range(40) if is_reserved(f"dhsd-{number}")]
    assert reserved == [2, 5, 19, 21, 31]


def test_labels_keep_case_and_accents_and_lose_struck_lines():
    assert clean_label("Le  1^er Février") == "Le 1er Février"
    assert clean_label("Stra\u00dfe “U\u0308” Nguyễn") == 'Straße "Ü" Nguyen'
    assert clean_label("un >mot< rayé") is None


def test_a_wrong_corpus_folder_is_named(tmp_path):
    with pytest.raises(UsageError, match="train/pages"):
        Corpus(tmp_path)


def test_a_composed_field_knows_the_owner_of_each_pixel():
    ink, owners = flatten(Hand(GlyphBank(), Random(3)).place("12 34"))
    assert ((owners > 0) == (ink > 0)).all()
    middles = [np.nonzero(owners == number)[1].mean() for number in range(1, 5)]
    assert middles == sorted(middles)


def test_training_learns_and_resumes_where_it_stopped(tmp_path):
    torch.manual_seed(0)
    network = torch.nn.Sequential(torch.nn.Conv2d(8, 8, 1), torch.nn.Flatten(), torch.nn.Linear(8, 1))
    inputs, losses = torch.randn(64, 8, 1, 1), []

    def batch_loss():
        losses.append(loss := (network(inputs) - inputs[:, 0, 0]).square().mean())
        return loss

    kernel = network[0].weight.detach().clone()
    train(network, batch_loss, tmp_path / "run.pt", 0.02, (0.02, 0.02), str)
    assert losses[-1] < losses[0]
    assert not torch.equal(network[0].weight, kernel)
    steps, trained = len(losses), network[0].weight.detach().clone()
    network[0].reset_parameters()
    train(network, batch_loss, tmp_path / "run.pt", 0.02, (0.02, 0.02), str)
    assert len(losses) == steps
    assert torch.equal(network[0].weight, trained)


def test_the_exported_line_network_computes_what_was_trained(tmp_path):
    network, strip = LineNetwork().eval(), np.random.default_rng(0).integers(0, 256, (40, 100), np.uint8)
    export_lines(network, tmp_path, LINES)
    expected = network(torch.from_numpy(strip)[None, None] / 255)[0].softmax(2)[:, 0].detach().numpy()
    assert Recogniser(tmp_path)(strip)[0] == pytest.approx(expected, abs=1e-4)


def test_the_line_network_reads_the_same_in_eight_bits(tmp_path):
    texts = "75001", "06 39 98 04 33", "12/03/1989"
    strips = [as_strip(Hand(GlyphBank(), Random(1), rough=False).write(text)) for text in texts]
    network = LINES.loaded(SHIPPED_MODEL)
    export_lines(network, tmp_path / "exact", LINES)
    export_lines(network, tmp_path / "small", LINES, strips)
    exact, small = Recogniser(tmp_path / "exact"), Recogniser(tmp_path / "small")
    full_size = (SHIPPED_MODEL / LINES.file).stat().st_size
    assert (tmp_path / "small" / small.manifest.network).stat().st_size < full_size / 3
    assert [best_text(small(strip)[0]) for strip in strips] == [best_text(exact(strip)[0]) for strip in strips]


def test_a_network_from_before_the_accents_reads_as_it_did_when_it_is_trained_further(tmp_path):
    strip = as_strip(Hand(GlyphBank(), Random(1), rough=False).write("06 39 98 04 33"))
    export_lines(LINES.loaded(SHIPPED_MODEL), tmp_path, LINES)
    assert best_text(Recogniser(tmp_path)(strip)[0]) == best_text(Recogniser(SHIPPED_MODEL)(strip)[0]) != ""


def test_a_folder_of_adapted_readers_alone_is_not_calibrated(tmp_path):
    update_settings(tmp_path, extends_shipped=True)
    with pytest.raises(UsageError, match="run fstextract train again"):
        Recipe(None, tmp_path, tmp_path / "work").calibrate()


def test_a_network_of_another_size_is_refused_for_training(tmp_path):
    (wider := LineNetwork()).head = torch.nn.Linear(256, 200)
    export_lines(wider, tmp_path, LINES)
    with pytest.raises(ModelError, match="not one of our own networks"):
        LINES.loaded(tmp_path)


def test_an_exported_perceptron_takes_unscaled_features(tmp_path):
    labels = np.arange(900) % 3
    features = np.random.default_rng(0).normal(500 + 100 * labels[:, None], 10, (900, 2))
    Perceptrons(features, labels, hidden=8, decay=0, epochs=200).save(tmp_path / "net.onnx")
    assert (Network(tmp_path / "net.onnx")(features)[0].argmax(axis=1) == labels).mean() > 0.98


def at_one_percent(confidence, right):
    return thresholds_for(confidence, ~right)[ERROR_RATES.index(0.01)]


def test_the_threshold_bounds_the_errors_and_does_not_just_count_them():
    confidence, right = np.linspace(1, 0.99, 1001), np.arange(1001) < 500
    # Five errors would be 1% of what is accepted, but that could too well be luck.
    assert (~right[confidence >= at_one_percent(confidence, right)]).sum() <= 2


def test_a_few_lucky_fields_earn_no_lower_threshold_but_many_do():
    assert at_one_percent(np.linspace(1, 0.5, 101), np.ones(101, bool)) == 0.995
    assert at_one_percent(np.linspace(1, 0.9, 1001), np.ones(1001, bool)) == 0.9


def test_without_the_bound_the_errors_that_the_confidences_predict_count():
    thresholds = thresholds_for(np.linspace(1, 0.5, 101), np.zeros(101), is_bounded=False)
    assert thresholds[ERROR_RATES.index(0.01)] == pytest.approx(0.98, abs=0.006)


@pytest.mark.parametrize(("text", "label"), [("12^50", "12.50"), ("12,^50", "12,50")])
def test_raised_cents_are_labelled_with_one_point_and_stand_high(text, label):
    for seed in range(20):
        hand = Hand(GlyphBank(), Random(seed))
        units, cents = hand.place(text)[1], hand.place(text)[-2]
        assert hand.write(text).text == label
        assert cents.bottom < units.bottom
