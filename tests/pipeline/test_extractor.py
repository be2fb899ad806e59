import dataclasses
import pickle
import tomllib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pages import DEMO, EXAMPLES, Page, near, page_with, values
from PIL import Image

from fstextract import Extractor, FileError, GrammarError, ModelError, UsageError

LETTER = [("date", "2024-03-14"), ("zip", "54000"), ("phone", "0639980433")]


def only_field(extractor, page):
    (result,) = extractor(page.image)
    (field,) = result.fields
    return field


def test_the_default_fields_come_in_reading_order():
    assert values(Extractor()(DEMO)) == LETTER


@pytest.mark.parametrize("method", ["fused", "frames", "cascade"])
def test_every_method_reads_clear_digits_and_gives_their_box(method):
    page = Page()
    page.write("1234567", 80, 60)
    box = page.write("06 54 20 04 33", 200, 200)
    field = only_field(Extractor(["phone", "zip"], region="FR", method=method), page)
    assert (field.field, field.value, field.text.replace(" ", "")) == ("phone", "0654200433", "0654200433")
    assert near(field.box, box)
    assert field.confidence > 0.7


def test_a_path_bytes_an_image_and_an_array_are_the_same_page():
    extractor, image = Extractor("zip", region="FR"), Image.open(DEMO)
    results = [extractor(source)[0] for source in (str(DEMO), DEMO.read_bytes(), image, np.array(image))]
    assert [result.file for result in results] == [str(DEMO), None, None, None]
    assert len({result.fields for result in results}) == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        results[0].fields[0].value = "1"


@pytest.mark.parametrize("scale", [0.375, 3])
def test_75_and_600_dpi_need_no_setting(scale):
    image = Image.open(DEMO)
    scan = image.resize([round(side * scale) for side in image.size], Image.Resampling.LANCZOS)
    assert values(Extractor(region="FR")(scan)) == LETTER


def test_threads_and_other_processes_can_use_one_extractor():
    extractor = Extractor(keywords=iter(["contrat"]))
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(extractor, [DEMO] * 3))
    assert results == [pickle.loads(pickle.dumps(extractor))(DEMO)] * 3
    assert values(results[0]) == [("keyword", "contrat")]


@pytest.mark.parametrize("text", ["06.54.20.04.33", "06 54 20 04 33", "4815162342", "IT00467"])
def test_a_longer_run_yields_no_zip(text):
    assert values(Extractor("zip", region="FR")(page_with(text).image)) == []


def test_a_date_that_the_regions_read_differently_goes_to_review_with_both():
    field = only_field(Extractor("date"), page_with("03/04/2021"))
    assert field.status == "review"
    assert {field.value, field.alternatives[0].value} == {"2021-03-04", "2021-04-03"}
    assert field.confidence == pytest.approx(field.alternatives[0].confidence, abs=0.01)
    assert only_field(Extractor("date", region="US"), page_with("03/04/2021")).value == "2021-03-04"


def test_ink_that_fits_two_fields_goes_to_review_unless_a_label_says_which():
    extractor = Extractor("zip", region="FR", pattern=r"\d{5}")
    field = only_field(extractor, page_with("54320"))
    assert (field.status, {field.field, field.alternatives[0].field}) == ("review", {"zip", "pattern"})
    labelled = only_field(extractor, page_with("Code postal : 54320"))
    assert labelled.field == "zip"
    assert labelled.confidence > 3 * labelled.alternatives[0].confidence


def test_a_grammars_position_moves_the_confidence(tmp_path):
    confidences = []
    for position in ("[0, 0, 0.5, 1]", "[0.5, 0, 1, 1]"):
        (tmp_path / "code.toml").write_text(f"pattern = '\\d{{5}}'\nposition = {position}")
        extractor = Extractor(["code", "zip"], region="FR", grammars=tmp_path / "code.toml")
        field = only_field(extractor, page_with("54320"))
        confidences += [each.confidence for each in (field, *field.alternatives) if each.field == "code"][:1]
    assert confidences[0] > 2 * confidences[1]


def test_a_wrong_check_digit_is_not_repaired():
    extractor = Extractor("card")
    assert only_field(extractor, page_with("4242 4242 4242 4242")).value == "4242424242424242"
    field = only_field(extractor, page_with("4242 4242 4242 4248"))
    assert (field.value, field.status, field.text.replace(" ", "")) == (None, "review", "4242424242424248")


def test_a_number_after_its_label_that_does_not_fit_goes_to_review():
    field = only_field(Extractor("phone", region="FR"), page_with("Phone: 06 54 20"))
    assert (field.value, field.status, field.text.replace(" ", "")) == (None, "review", "065420")


def test_a_crop_gives_exactly_one_field():
    extractor = Extractor("zip", region="FR", crop=True)
    outcomes = []
    for text in ("54320", "543", ""):
        page = Page(220, 64)
        page.write(text, 15, 15)
        field = only_field(extractor, page)
        outcomes.append((field.value, field.text, field.status if field.value is None else "read"))
    assert outcomes == [("54320", "54320", "read"), (None, "543", "review"), (None, "", "missing")]


def test_a_zone_limits_the_search_and_boxes_stay_those_of_the_page():
    page = Page()
    page.write("75001", 80, 60)
    box = page.write("54320", 700, 300)
    field = only_field(Extractor("zip", zone=(0.5, 0.5, 1, 1)), page)
    assert field.value == "54320"
    assert near(field.box, box)


@pytest.mark.parametrize(
    ("writing", "expected"),
    [("any", [("75001", True), ("54320", False)]), ("print", [("75001", True)]), ("hand", [("54320", False)])],
)
def test_print_is_told_from_handwriting(writing, expected):
    (result,) = Extractor("zip", writing=writing)(page_with("Paris 75001 France", "54320").image)
    assert [(field.value, field.printed) for field in result.fields] == expected


def test_keywords_combine_with_fields_and_are_whole_words():
    extractor = Extractor("zip", region="FR", keywords=["Resiliation", "fact", "compte client", "chèque"])
    assert values(extractor(DEMO)) == [("keyword", "Resiliation"), ("zip", "54000"), ("keyword", "compte client")]


def test_the_keyword_bias_trades_precision_for_recall():
    def count(bias):
        return len(values(Extractor(keywords=["contrat", "facturé", "fermier", "monsieurs"], keyword_bias=bias)(DEMO)))

    assert count(-20) < count(-2) < count(12)


@pytest.mark.parametrize("grammar", sorted((EXAMPLES / "grammars").glob("*.toml")), ids=lambda path: path.stem)
def test_each_example_grammar_finds_its_example_on_a_page(grammar):
    text, value = next(iter(tomllib.loads(grammar.read_text())["examples"]["accept"].items()))
    assert [found for _, found in values(Extractor(grammars=grammar)(page_with(f"Ref {text} merci").image))] == [value]


@pytest.mark.parametrize("kind", ["blank", "noise", "dot", "sliver"])
def test_a_page_without_writing_has_no_accepted_field(kind):
    grey = {
        "blank": np.full((500, 400), 240),
        "noise": np.random.default_rng(0).integers(0, 256, (500, 400)),
        "dot": np.zeros((1, 1)),
        "sliver": np.random.default_rng(0).integers(0, 256, (2, 3000)),
    }[kind].astype(np.uint8)
    assert Extractor()(grey)[0].fields == ()
    assert Extractor("zip", crop=True)(grey)[0].fields[0].value is None


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"fields": "fone"}, UsageError, "phone"),
        ({"method": "best"}, UsageError, "fused"),
        ({"zone": (0.5, 0, 0.2, 1)}, UsageError, "--zone"),
        ({"writing": "typed"}, UsageError, "hand"),
        ({"pattern": "[a-z]+", "method": "cascade"}, UsageError, "line network"),
        ({"pattern": "(12"}, GrammarError, "--pattern"),
        ({"model": "nowhere"}, ModelError, "nowhere"),
    ],
)
def test_a_wrong_option_is_refused_when_the_extractor_is_built(options, error, message):
    with pytest.raises(error, match=message):
        Extractor(**options)


def test_a_missing_file_is_named():
    with pytest.raises(FileError, match=r"absent\.png: There is no such file"):
        Extractor("zip")("absent.png")
