import re
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]


def test_ten_lines_go_from_paddleocr_to_constrained_values(capsys, monkeypatch):
    """.ci/run_docs.py runs the page's other code, where rapidocr is not installed."""
    pytest.importorskip("rapidocr")
    (tutorial,) = re.findall(r"```py\n(.*?)```", (CHECKOUT / "docs" / "toolkit.md").read_text(encoding="utf-8"), re.S)
    monkeypatch.chdir(CHECKOUT)
    exec(tutorial, {})
    value, probability = capsys.readouterr().out.splitlines()[0].split()
    assert (value, float(probability) > 0.1, len(tutorial.splitlines())) == ("0639980433", True, 10)
