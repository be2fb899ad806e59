import logging

from commands import ZIP, runner, scan


def test_stages_are_logged_only_when_asked_for_and_never_with_what_was_read(capsys, tmp_path):
    run, file = runner(capsys), scan(tmp_path / "a.png", "54320")
    logs = [run("explain", file, *ZIP, "-o", tmp_path / "a.html", *flags)[2] for flags in ([], ["-v"], ["-vv"])]
    assert ["page 1: laid out" in log for log in logs] == [False, True, True]
    assert ["page 1: zip at (" in log for log in logs] == [False, False, True]
    assert "54320" not in logs[2]
    assert logging.getLogger("fstextract").handlers == []
