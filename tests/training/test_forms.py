from random import Random

import numpy as np
import pytest

from fstextract.core.errors import UsageError
from fstextract.grammar import load_fields
from fstextract.training.links.examples import FALSE, example_of
from fstextract.training.links.phrasebook import Phrasebook
from fstextract.training.links.sketches import sketched_sheets
from fstextract.training.reserve.documents import meanings
from fstextract.training.reserve.forms import assembled_forms, form_documents
from fstextract.training.synthesis import strings
from fstextract.training.synthesis.glyph_bank import GlyphBank
from fstextract.training.synthesis.texts import Texts


@pytest.fixture(scope="module")
def forms(tmp_path_factory):
    (names := tmp_path_factory.mktemp("words") / "names").write_text("Abbot Baker Clarke Dunn Evans " * 100)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(strings, "WORD_LISTS", (names, names))
        try:
            yield list(assembled_forms(GlyphBank(), 3))
        except UsageError as error:  # the fonts are not installed
            pytest.skip(str(error))


def test_an_answer_is_inked_where_its_box_says(forms):
    boxes = [(form.grey, each.box) for form in forms for each in form.answers if each.box and each.layout != "ticks"]
    assert len(boxes) > 15
    for grey, (left, top, right, bottom) in boxes:
        assert np.ptp(grey[top:bottom, left:right]) > 30


def test_a_sketch_links_each_answer_to_the_label_that_it_was_set_by(forms):
    lines = ["Name of applicant: Date of birth: Daytime phone", "Read the notes before you sign this form."]
    book = Phrasebook([lines, lines, ["Kestrel"]], Texts(["Abbot", "Müller"], ["und"], lines))
    assert "applicant" in book.vocabulary and "kestrel" not in book.vocabulary
    examples = [example_of(sheet, book.vocabulary, Random(0)) for sheet in sketched_sheets(book, range(12))]
    linked = sum(int((each.targets[:, 0] > FALSE).sum()) for each in examples)
    assert linked > 80 and sum(each.unreached for each in examples) < linked / 20


def test_a_seed_gives_the_same_form_and_its_fields_as_truth(forms):
    document = next(form_documents(GlyphBank(), 1, seed=2))
    assert np.array_equal(document.grey, forms[2].grey)
    dates = [each for each in forms[2].answers if each.question.kind == "date" and each.box]
    labelled = {truth.box for truth in document.truths if "date" in dict(truth.fields)}
    assert dates and {each.box for each in dates} <= labelled


def test_an_unusual_address_is_still_the_truth_of_its_place():
    address = "x_9k.7q@zz-top.museum"
    assert meanings(address, load_fields(["email"])) == {("email", address)}
