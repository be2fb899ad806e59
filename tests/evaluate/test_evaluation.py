import shutil

from fstextract.evaluate.evaluation import Evaluation
from fstextract.inference.model import update_settings
from fstextract.inference.settings import ADAPTED, ERROR_RATES, SHIPPED_MODEL
from fstextract.pipeline import Options, resolve


def test_a_templates_field_takes_the_thresholds_of_its_adapted_grammar(tmp_path):
    (tmp_path / "form.toml").write_text('[fields.home]\ngrammar = "zip"')
    model = shutil.copytree(SHIPPED_MODEL, tmp_path / "model")
    adapted = shutil.copytree(SHIPPED_MODEL, model / ADAPTED)
    update_settings(adapted, habits={"zip": {}}, thresholds={"fused": [1.0] * len(ERROR_RATES)})
    plan = resolve(Options(template=tmp_path / "form.toml", model=model))
    assert Evaluation(tmp_path, [], [], plan).option_for(1.0) == 0.5
