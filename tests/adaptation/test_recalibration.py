from pathlib import Path
from types import SimpleNamespace

import pytest

pytest.importorskip("torch", reason="needs the train extra")

from fstextract import FieldResult
from fstextract.adaptation import recalibration
from fstextract.evaluate.suite import Document, Label


def test_a_misread_cell_is_not_right_because_another_cell_has_that_value(monkeypatch):
    values, fitted = {(1, 1): ("36", "38"), (2, 1): ("52", "52"), (3, 1): ("38", "38")}, []
    labels = tuple(Label("number", true, "", cell=cell) for cell, (true, _) in values.items())
    results = [
        FieldResult("number", read, read, 0.9, "review", None, False, (0, 0, 1, 1), table=1, row=row, column=column)
        for (row, column), (_, read) in values.items()
    ]
    found = [SimpleNamespace(result=each, evidence=SimpleNamespace(adapted=True)) for each in results]
    monkeypatch.setattr(recalibration, "_fit_weights", lambda _, places: fitted.extend(places))
    monkeypatch.setattr(recalibration, "_fit_correction", lambda *_: None)
    trace = SimpleNamespace(fields=results, verified=found, decided=[])
    recalibration.recalibrate(Path(), [(Document("a.png", Path("a.png"), labels, {}), [trace])])
    assert [("number", each.value) in truth for each, (truth, _) in zip(results, fitted, strict=True)] == [
        False,
        True,
        True,
    ]
