import json
import sys
from itertools import count
from pathlib import Path
from random import Random
from types import SimpleNamespace

import pytest

torch = pytest.importorskip("torch", reason="needs the train extra")

from documents import many_pages
from pages import Page, page_with, values
from tables_drawn import Sheet

from fstextract import Extractor
from fstextract.adaptation import fine_tuning, run
from fstextract.adaptation.documents import Reading
from fstextract.adaptation.samples import align_text, find_samples
from fstextract.adaptation.workspace import Workspace
from fstextract.cli.app import main
from fstextract.evaluate.scoring import Score
from fstextract.evaluate.suite import Document, Label
from fstextract.inference.model import Model
from fstextract.inference.settings import SHIPPED_MODEL
from fstextract.recognise.frames import FrameReader
from fstextract.training import trainer

OPTIONS = "labels.csv", "-o", "model", "--crop", "--region", "FR", "--minutes", "2"


def crop(value, seed=0):
    """By a writer whose 7 looks like everybody else's 4, and who never writes a 4."""
    page = Page(220, 64, seed)
    page.write(value.replace("7", "4"), 15, 15)
    return page.image


@pytest.fixture
def train(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    # Each step takes one second on this clock, so a run is as long on any machine.
    monkeypatch.setattr(trainer, "time", SimpleNamespace(monotonic=count().__next__))
    monkeypatch.setattr(run, "time", SimpleNamespace(monotonic=lambda: 0))
    monkeypatch.setattr(run, "SECONDS_A_SAMPLE", 4)
    monkeypatch.setattr(fine_tuning, "_BATCH_COLUMNS", 1024)
    monkeypatch.setattr(fine_tuning, "_FULL_RATE_SAMPLES", 10)
    rng, rows = Random(0), ["file,field,value"]
    for number in range(30):
        value = "".join(rng.sample(["7", *rng.choices("1235680", k=4)], 5))
        crop(value, number).save(f"{number}.png")
        rows.append(f"{number}.png,zip,{int(value)}")  # as a spreadsheet leaves it, with no leading zero
    (tmp_path / "labels.csv").write_text("\n".join(rows) + "\n")

    def train(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["train", *arguments])
        return stop.value.code, *capsys.readouterr()

    return train


def test_a_killed_run_resumes_and_learns_a_writers_habit_for_that_field_alone(train, tmp_path, monkeypatch):
    page_with("99999").image.save("nines.png")
    with (tmp_path / "labels.csv").open("a") as labels:
        labels.write("0.png,zip,ABC\nabsent.png,zip,12345\nnines.png,zip,12012\n")
    tuned, tune_lines = [], run.tune_lines

    def killed_in_round_two(*arguments):
        tuned.append(f"{arguments[3].name} {Path(arguments[1].file).stem}")
        if len(tuned) == 2:
            raise KeyboardInterrupt
        tune_lines(*arguments)

    monkeypatch.setattr(run, "tune_lines", killed_in_round_two)
    assert train(*OPTIONS)[0] == 130
    assert not (tmp_path / "model").exists()
    code, out, err = train(*OPTIONS)
    assert (code, tuned) == (0, ["round-1 lines", "round-2 figures", "round-2 figures", "round-2 lines"])
    assert sorted(path.name for path in (tmp_path / "model").iterdir()) == ["adapted", "model.json"]
    trained = Model(tmp_path / "model")
    assert trained.adapted.file("figures.toml").parent.name == "adapted"
    assert (trained.adapted.settings.widened, trained.warning) == (["letters.toml"], None)
    assert "labels.csv:32: 'ABC' doesn't fit zip" in err
    assert "absent.png: There is no such file" in err
    assert "labels.csv:34: 12012 looks wrong for nines.png" in err
    before, after = (float(share[:-1]) for share in next(line for line in out.split("\n") if "F1" in line).split()[1:])
    assert before == 0
    assert after > 60
    assert not (tmp_path / "model.training").exists()
    unseen = crop("57021", seed=99)
    assert values(Extractor("zip", crop=True, model="model")(unseen)) == [("zip", "57021")]
    others = [Extractor(pattern=r"\d{5}", crop=True, model=model)(unseen) for model in ("model", None)]
    assert others[0] == others[1]


def test_names_are_reread_by_the_adapted_network_and_are_not_stored(train, tmp_path, monkeypatch):
    def written(name):
        (page := Page(260, 80)).print(name, 20, 15)
        return page.image

    names = ["Martin", "Dupont", "Garcia", "Walker", "Jensen"] * 2
    for number, name in enumerate(names):
        written(name).save(f"{number}.png")
    rows = [f"{number}.png,name,{name}\n" for number, name in enumerate(names)]
    (tmp_path / "labels.csv").write_text("".join(["file,field,value\n", *rows]))
    monkeypatch.setattr(fine_tuning, "_FULL_RATE_SAMPLES", 3000)
    code, out, _ = train(*OPTIONS[:-1], "0.1")
    assert (code, out.split(".")[0]) == (0, "Trained on 8 values")
    model = Model(tmp_path / "model")
    assert model.is_adapted_to(["name"])
    assert model.adapted.letters_recogniser._network.path.parent == model.adapted.folder
    assert not any(model.adapted.settings.habits["name"].values())
    assert values(Extractor("name", crop=True, model="model")(written("Robert"))) == [("name", "Robert")]


def test_a_label_gives_the_case_only_where_the_grammar_tells_cases_apart(tmp_path):
    (page := Page(140, 80)).print("B52", 20, 15)
    page.image.save(tmp_path / "code.png")
    for pattern, text in (r"B\d{2}|b\d{2}", "b52"), (r"b\d{2}", "B52"):
        learnt = learnt_from(tmp_path / "code.png", (Label("pattern", "b52", ""),), {"pattern": pattern, "crop": True})
        assert [each.text for each in learnt.values()] == [text]


def test_a_worse_model_is_not_written(train, tmp_path, monkeypatch):
    before = iter([Score(6, 6, 6)])
    monkeypatch.setattr(run, "score", lambda results, score=run.score: next(before, None) or score(results))
    code, _, err = train(*OPTIONS[:-1], "0.01")
    assert code == 1
    assert "not written" in err
    assert not list(tmp_path.glob("model*"))


def test_a_folder_of_other_files_is_never_replaced(train, tmp_path):
    (tmp_path / "model").mkdir()
    (tmp_path / "model" / "thesis.txt").write_text("mine")
    code, _, err = train(*OPTIONS)
    assert (code, (tmp_path / "model" / "thesis.txt").read_text()) == (2, "mine")
    assert "Give -o a new folder" in err


def test_too_few_labels_are_refused(train, tmp_path):
    (tmp_path / "labels.csv").write_text("file,field,value\n0.png,zip,12345\n")
    code, _, err = train(*OPTIONS)
    assert code == 2
    assert "Label at least 10" in err


def test_without_the_extra_it_says_what_to_install(train, monkeypatch):
    monkeypatch.delitem(sys.modules, "fstextract.adaptation.run")
    monkeypatch.setitem(sys.modules, "torch", None)
    code, _, err = train(*OPTIONS)
    assert (code, err) == (2, "Training needs torch. In the checkout, run: pip install '.[train]'\n")


def test_a_value_is_found_on_a_page_as_it_is_written(tmp_path):
    page_with("Dear Sir", "54320", "06.54.20.04.33").image.save(tmp_path / "page.png")
    labels = Label("phone", "+33 6 54 20 04 33", ""), Label("phone", "0199887766", "")
    reading, reader = Reading(SHIPPED_MODEL), FrameReader(Model().recogniser)
    document, faults = reading.checked(Document("", tmp_path / "page.png", labels, {"fields": "phone", "region": "FR"}))
    (sample,) = find_samples(document, reading, reader)
    assert (faults, sample.label.value) == ([], "0654200433")
    assert align_text(sample, reader).text.replace(" ", "") == "06.54.20.04.33"


def learnt_from(path, labels, options):
    reading, reader = Reading(SHIPPED_MODEL), FrameReader(Model().recogniser)
    document, faults = reading.checked(Document("", path, labels, options))
    assert faults == []
    return {each.label.value: align_text(each, reader) for each in find_samples(document, reading, reader)}


def test_a_tables_value_is_learnt_from_its_own_cell_though_another_reads_more_like_it(tmp_path):
    (sheet := Sheet()).table([["20", "385", "46"], ["63", "47", "508"], ["96", "234", "85"]], 60, 60)
    sheet.image.save(tmp_path / "table.png")
    cells = {(1, 1): "20", (1, 2): "385", (2, 2): "46", (3, 3): "85"}
    labels = tuple(Label("number", value, "", cell=cell) for cell, value in cells.items())
    learnt = learnt_from(tmp_path / "table.png", labels, {"table": True, "fields": "number"})
    assert {value: each.free_text for value, each in learnt.items()} == {
        "20": "20",
        "385": "385",
        "46": "47",
        "85": "85",
    }


def test_a_name_is_learnt_from_its_zone(tmp_path):
    page_with("Dear Sir", "Anne Martin").image.save(tmp_path / "form.png")
    (tmp_path / "form.toml").write_text('fields.who = { grammar = "name", zone = [0, 0.48, 1, 0.8] }')
    learnt = learnt_from(
        tmp_path / "form.png", (Label("who", "ANNE MARTIN", ""),), {"template": tmp_path / "form.toml"}
    )
    assert learnt["ANNE MARTIN"].text == "Anne Martin"


def test_a_kill_between_the_two_last_moves_loses_no_model(tmp_path):
    workspace = Workspace(tmp_path / "model", "a job")
    (workspace.folder / "previous").mkdir()
    (workspace.folder / "previous" / "model.json").write_text("earlier")
    assert not Workspace(tmp_path / "model", "another job").is_resumed
    assert (tmp_path / "model" / "model.json").read_text() == "earlier"


FORM = r"""
region = "FR"
fields.name = { grammar = "text", zone = [0, 0.9, 1, 1] }
fields.locker = { pattern = '\d{3}' }
fields.code = { pattern = '\d{5}', page = 2 }
"""


def test_a_reviews_labels_for_a_template_train_a_model(train, tmp_path):
    (tmp_path / "form.toml").write_text(FORM)
    rows = []
    for number in range(10):
        locker, code = f"25{number}", f"5{number}320"
        (tmp_path / f"{number}.tif").write_bytes(many_pages([crop(locker), crop(code)], "TIFF"))
        labels = [("name", "text", "Ann"), ("locker", "pattern", locker), ("code", "pattern", code)]
        fields = [dict(zip(("name", "field", "value"), label, strict=True)) for label in labels]
        rows.append(json.dumps({"file": f"{number}.tif", "fields": fields, "args": ["--template=form.toml"]}))
    (tmp_path / "labels.jsonl").write_text("\n".join(rows))
    _, out, err = train("labels.jsonl", "-o", "model", "--minutes", "0.01")
    assert "left out" not in err
    assert int(out.split()[2]) > 8  # values trained on, of eight forms
    assert float(next(line for line in out.split("\n") if "recall" in line).split()[1][:-1]) > 50


def test_a_page_of_another_form_stops_no_run(tmp_path):
    (tmp_path / "form.toml").write_text(f'title = "Membership"{FORM}')
    crop("258").save(tmp_path / "a.png")
    document = Document("", tmp_path / "a.png", (), {"template": tmp_path / "form.toml"}, unscored=("code",))
    reading = Reading(SHIPPED_MODEL)
    assert reading.traces(document) == []
    assert reading.checked(document)[0].unscored == ("keyword", "pattern")


def test_an_edited_word_list_starts_the_work_afresh(tmp_path):
    (tmp_path / "town.toml").write_text('pattern = { words = "towns.txt" }')
    document = Document("", tmp_path / "town.toml", (), {"grammars": [tmp_path / "town.toml"]})
    fingerprints = set()
    for town in ("Paris", "Paris", "Lyon"):
        (tmp_path / "towns.txt").write_text(town)
        fingerprints.add(run.fingerprint_of(1, [document], Reading(SHIPPED_MODEL)))
    assert len(fingerprints) == 2
