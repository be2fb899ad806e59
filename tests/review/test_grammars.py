"""The page's checks agree with the grammars themselves."""

import json
from pathlib import Path
from random import Random

import pynini
import pytest
from reviewing import in_both_browsers

from fstextract import review
from fstextract.core.alphabet import fold
from fstextract.grammar import load_fields
from fstextract.grammar.catalogue.catalogue import Catalogue
from fstextract.grammar.compile.written_forms import written_forms
from fstextract.grammar.values.field import SPELLING
from fstextract.review.grammars import describe_field


@pytest.fixture
def meanings(tab, tmp_path):
    scripts = (Path(review.__file__).parent / "templates" / f"{name}.js" for name in ("checks", "values", "grammar"))
    (page := tmp_path / "page.html").write_text(
        '<meta charset="utf-8">' + "".join(f'<script src="{script.as_uri()}"></script>' for script in scripts)
    )
    tab.open(page)

    def interpret(grammar, texts):
        script = f"((grammar) => {json.dumps(texts)}.map((text) => interpret(grammar, text).meanings))"
        return [sorted(each["value"] for each in found) for found in tab.evaluate(f"{script}({json.dumps(grammar)})")]

    return interpret


def test_every_built_in_grammar_gives_the_same_values_in_the_page(meanings):
    random = Random(0)
    for entry in Catalogue().entries:
        (field,) = load_fields([entry.name], region=entry.region)
        if field.reader == SPELLING:  # the page keeps these as they are typed
            continue
        examples = field.forms[0].definition.examples
        texts = [*examples.accept, *examples.reject]
        for text in [*examples.accept] * 4:
            place = random.randrange(len(text))
            texts.append(text[:place] + random.choice("0123456789 ") + text[place + 1 :])
        for text, values in zip(texts, meanings(describe_field(field), texts), strict=True):
            expected = sorted(each.value for each in field.values(" ".join(fold(text).split())) if not each.fault)
            # A value may be typed as it is shown, without the punctuation that the grammar drops.
            if not expected and (found := written_forms(field, text)):
                expected = [text] * (found[0].value == text and not found[0].fault)
            assert values == expected, (entry.label, text)


@in_both_browsers
def test_years_ranges_values_and_keywords(meanings, tmp_path):
    (date,) = load_fields(["date"], region="FR", years="1850-1949")
    assert meanings(describe_field(date), ["3.4.89", "29/2/00"]) == [["1889-04-03"], []]
    (tmp_path / "week.toml").write_text("pattern = 'W-(?P<n>\\d\\d)'\ndrop = '-'\nrange = { n = [1, 52] }")
    (week,) = load_fields(grammars=[tmp_path / "week.toml"])
    assert meanings(describe_field(week), ["w-07", "W07", "W-53", "W 07"]) == [["W07"], ["W07"], [], []]
    assert meanings(describe_field(load_fields(["number"])[0]), ["1·02"]) == [["1.02"]]
    assert meanings({"words": ["Résiliation"]}, [" resiliation", "autre"]) == [["Résiliation"], []]


def test_a_weighted_sum_and_a_users_transducer_are_run_in_the_page(meanings, tmp_path):
    texts = [f"{number:03}{last}" for number in range(0, 1000, 37) for last in "0123456789X"]
    for check in ("weights = [4, 3, 2, 1], modulus = 11", "weights = [2, -3], modulus = 11, keys = '0X987654321'"):
        (tmp_path / "account.toml").write_text(f"pattern = '\\d{{3}}[\\dX]'\ncheck = {{ {check} }}")
        (field,) = load_fields(grammars=[tmp_path / "account.toml"])
        expected = [[each.value for each in field.values(fold(text)) if not each.fault] for text in texts]
        assert any(expected)
        assert meanings(describe_field(field), texts) == expected
    (answer,) = load_fields(grammars=[pynini.string_map([("oui", "yes"), ("non", "no")])])
    assert meanings(describe_field(answer), ["Oui", "si"]) == [["yes"], []]
