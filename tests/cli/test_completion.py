import pytest
from commands import runner

from fstextract import __version__


@pytest.fixture
def run(capsys):
    return runner(capsys)


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("fstextract ex", {"explain", "export"}),
        ("fstextract a.png ex", set()),
        ("fstextract a.png --fie", {"--field"}),
        ("fstextract a.png --field p", {"payment-card", "phone", "postcode"}),
        ("fstextract explain a.png --exp", {"--expect"}),
        ("fstextract explain a.png --field cu", {"customer"}),
    ],
)
@pytest.mark.parametrize("shell", ["bash", "zsh"])
def test_a_shell_is_offered_what_can_come_next(run, monkeypatch, shell, line, offered):
    monkeypatch.setenv("_FSTEXTRACT_COMPLETE", f"complete_{shell}")
    monkeypatch.setenv("COMP_WORDS" if shell == "bash" else "_TYPER_COMPLETE_ARGS", line)
    monkeypatch.setenv("COMP_CWORD", str(line.count(" ")))
    code, out, _ = run()
    assert code == 0
    if shell == "bash":
        assert set(out.split()) == offered
    else:
        assert all(f'"{word}"' in out for word in offered) and (offered or out.strip() == "_files")


def test_the_version_is_the_packages(run):
    assert run("--version")[:2] == (0, f"fstextract {__version__}\n")
