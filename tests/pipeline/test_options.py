import inspect
import pickle
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fstextract import Extractor, UsageError
from fstextract.pipeline import Options, resolve
from fstextract.pipeline.arguments import parse_arguments, spell_arguments
from fstextract.pipeline.options import FLAGS

WORDS = st.text("ab-=\\ é", min_size=1, max_size=5)
PATHS = WORDS.map(Path("/data").joinpath)
SOME_OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "fields": st.lists(WORDS, max_size=3),
        "grammars": st.lists(PATHS, max_size=2),
        "pattern": WORDS.filter(lambda text: text != "--"),
        "keywords": PATHS,
        "keyword_bias": st.floats(-20, 20),
        "crop": st.booleans(),
        "zone": st.just([0.1, 0, 0.75, 1]),
        "known": st.dictionaries(st.sampled_from(["zip", "phone"]), PATHS, min_size=1),
        "min_confidence": st.sampled_from([0, 0.5]),
        "nbest": st.integers(1, 100),
    },
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(SOME_OPTIONS.filter(lambda chosen: "--" not in chosen.get("fields", ())))
def test_options_come_back_from_their_flags(chosen):
    options = Options(**chosen)
    assert Options(**parse_arguments(spell_arguments(options))) == options


def test_paths_among_flags_start_from_the_given_folder():
    flags = ["--grammar", "a.toml", "--known", "zip=b.csv", "--pattern", "c", "--pages", "2"]
    assert parse_arguments(flags, Path("suite"), others=["--pages"]) == {
        "grammars": [Path("suite/a.toml")],
        "known": {"zip": Path("suite/b.csv")},
        "pattern": ["c"],
        "pages": "2",
    }


def test_an_unknown_flag_is_named():
    with pytest.raises(UsageError, match="--colour"):
        parse_arguments(["--colour", "red"])


def test_an_extractor_shows_every_option_as_an_argument():
    assert list(inspect.signature(Extractor).parameters) == [*FLAGS, "checks"]  # which has no flag


def test_a_plan_is_the_same_in_another_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("code.toml").write_text("name = 'code'\npattern = '\\d{3}'")
    plan = resolve(Options(grammars="code.toml"))
    monkeypatch.chdir("/")
    assert pickle.loads(pickle.dumps(plan)).fingerprint() == plan.fingerprint()
