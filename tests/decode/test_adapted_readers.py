import shutil
from dataclasses import replace

import pytest
from forms_drawn import Form
from pages import page_with

from fstextract.decode.fusion import habit_costs
from fstextract.decode.habits import Habits
from fstextract.files import Scan
from fstextract.inference.model import update_settings
from fstextract.inference.settings import ADAPTED, SHIPPED_MODEL
from fstextract.pipeline import Options, resolve
from fstextract.search import Candidate

HABITS = {"zip": Habits.learn([("27890", "27890")] * 3).counts}


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    model = shutil.copytree(SHIPPED_MODEL, tmp_path_factory.mktemp("adapted") / "model")
    update_settings(shutil.copytree(SHIPPED_MODEL, model / ADAPTED), habits=HABITS)
    return model


def evidence_in(grey, model, *fields):
    trace = resolve(Options(fields, region="US", model=model)).pipeline(Scan(grey))
    return {each.result.field: each.evidence for each in trace.verified if not each.dropped}


def test_a_field_is_adapted_under_any_of_its_names(model):
    evidence = evidence_in(page_with("27890").grey, model, "postcode")["postcode"]
    assert evidence.adapted
    (field,) = evidence.fields
    rivals = {Candidate(field, field.values(text)[0], text): {} for text in ("27890", "27390")}
    usual, unusual = habit_costs(replace(evidence, costs=rivals), HABITS)
    assert usual < unusual


def test_in_combs_only_the_adapted_field_gets_the_adapted_readers(model):
    form = Form(800, 300).comb("27890", 60, 50).comb("207|555|0143", 60, 180)
    found = evidence_in(form.grey, model, "zip", "phone")
    assert {name: evidence.adapted for name, evidence in found.items()} == {"zip": True, "phone": False}
