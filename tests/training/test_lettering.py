import shutil
from random import Random

import numpy as np
import pytest

torch = pytest.importorskip("torch", reason="needs the train extra")

from fstextract.core.alphabet import ACCENTED, LETTERS, LIGATURES, joined_up
from fstextract.inference.model import Model
from fstextract.inference.settings import SHIPPED_MODEL
from fstextract.recognise.frames import ClassFolding
from fstextract.training import export, line_network
from fstextract.training.corpus import WRITABLE
from fstextract.training.given_lines import RealLine
from fstextract.training.networks import LINE_CLASSES, LineNetwork
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.synthesis.hands import Hand
from fstextract.training.synthesis.lettering import LetteringHand
from fstextract.training.synthesis.texts import Texts, code
from fstextract.training.synthesis.traces import LETTERING
from fstextract.training.synthesis.typist import OFFICE_FONT_FOLDER

RING = [np.column_stack([3 + 3 * np.cos(turn := np.linspace(0, 6.3, 20)), 7 + 3 * np.sin(turn)])]
BANK = GlyphBank(scripts={LETTERING: [{letter: [RING] for letter in LETTERS + LETTERS.upper()}]})


def test_a_hand_writes_every_letter_of_the_alphabet():
    text = "".join(each for each in WRITABLE if each in (ACCENTED + LIGATURES).upper() + ACCENTED + LIGATURES)
    hand = LetteringHand(BANK, Random(0))
    assert hand.can_write(text)
    assert [glyph.character for glyph in hand.place(text) if glyph.ink.any()] == [*text]


@pytest.mark.parametrize("seed", range(5))
def test_an_accent_stands_over_its_letter_and_a_cedilla_under(seed):
    plain, acute, cedilla = (LetteringHand(BANK, Random(seed)).place(letter)[0] for letter in "cćç")
    assert len(acute.ink) > len(plain.ink) < len(cedilla.ink)
    assert acute.top < plain.top and cedilla.bottom > plain.bottom


def test_no_two_classes_are_made_of_the_same_letter_and_mark():
    network = LineNetwork()
    assert len({*zip(network.plain_of.tolist(), network.mark_of.tolist(), strict=True)}) == len(WRITABLE) + 2


def test_a_code_fits_its_room_and_the_alphabet():
    rng = Random(0)
    for longest in [*range(1, 15)] * 30:
        assert 0 < len(text := code(rng, longest)) <= longest
        assert set(text) <= WRITABLE


def test_a_ligature_is_searched_as_two_letters_and_shown_as_one():
    classes = [LINE_CLASSES.index(each) for each in ("G", "r", "ü", "ß", "", "s", "e")]
    scores = np.eye(len(LINE_CLASSES), dtype=np.float32)[classes]
    boxes = np.array([[4 * frame, 0, 4 * frame + 4, 40] for frame in range(len(classes))])
    path = ClassFolding(LINE_CLASSES, splits_ligatures=True).frames(scores, boxes).lattice(5).best_path
    assert (path.symbols, joined_up(path.spelt_out)) == ("grusse", "Grüße")


@pytest.fixture
def material():
    if not OFFICE_FONT_FOLDER.is_dir():
        pytest.skip("needs the training fonts")
    real = RealLine(Hand(GlyphBank(), Random(0)).write("12 345"), "made up", False)
    return line_network.Material([real], (BANK, BANK), Texts(["Müller", "Zoë", "Anne"], ["Straße"], ["Date of birth"]))


@pytest.mark.parametrize("role", [export.LINES, export.FIGURES, export.LETTERS], ids=lambda role: role.file)
def test_generated_lines_fit_their_network_and_its_alphabet(material, role):
    generator = material.generator(Random(0), role.mix)
    for width in [64, 256, 768] * 20:
        line = generator.line(width)
        assert line.ink.shape == (role.design.height, width)
        assert set(line.text) <= WRITABLE
        assert line.text or (role.mix.other_script and line.printed.max() == 1 and 0 not in line.printed)


def test_a_letters_network_trains_and_takes_the_line_networks_place(material, tmp_path, monkeypatch):
    monkeypatch.setattr(line_network, "BATCH_COLUMNS", 1024)
    monkeypatch.setattr(line_network, "_reserved_phrases", lambda *_: {})
    folder, role = shutil.copytree(SHIPPED_MODEL, tmp_path / "model"), export.LETTERS
    network, strip = LineNetwork(role.design), material.generator(Random(0), role.mix).line(128).ink
    line_network.train_lines(network, material, tmp_path / "letters.pt", 0.001, (0.003, 0.003), role.mix)
    assert network.mark_head.weight.any()
    export.export_lines(network, folder, role, [strip])
    with torch.no_grad():
        trained, stored = (
            each.eval()(line_network.as_tensor(strip[None]))[0][:, 0].softmax(1).numpy()
            for each in (network, role.loaded(folder))
        )
    recogniser = Model(folder).letters_recogniser
    assert (recogniser.manifest.network, recogniser.stretch) == ("letters-int8.onnx", 1)
    assert stored == pytest.approx(trained, rel=0.05)
    assert recogniser(strip)[0] == pytest.approx(trained, rel=0.25)
