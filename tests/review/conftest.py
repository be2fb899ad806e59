import shutil

import pytest
from browsers import ChromiumTab, FirefoxTab
from commands import runner

_QUIET = "disable-quic no-first-run disable-background-networking disable-component-update disable-sync"


def _program(*names):
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip(f"{names[0]} is not installed")


@pytest.fixture(scope="session")
def chromium():
    playwright = pytest.importorskip("playwright.sync_api")
    program, flags = _program("chromium", "chromium-browser"), [f"--{flag}" for flag in _QUIET.split()]
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=flags)
        yield lambda: ChromiumTab(browser)


@pytest.fixture(scope="session")
def firefox(tmp_path_factory):
    driver = pytest.importorskip("marionette_driver.marionette")
    program = _program("firefox-esr", "firefox")
    downloads, workspace = (tmp_path_factory.mktemp(name) for name in ("downloads", "firefox"))
    prefs = {
        "browser.download.folderList": 2,
        "browser.download.dir": str(downloads),
        "browser.download.alwaysOpenPanel": False,
    }
    marionette = driver.Marionette(
        port=0, bin=program, headless=True, prefs=prefs, workspace=str(workspace), gecko_log=str(workspace / "log")
    )
    marionette.start_session()
    yield lambda: FirefoxTab(marionette, downloads)
    marionette.quit(in_app=False)
    marionette.instance.profile.cleanup()
    marionette.cleanup()


@pytest.fixture
def tab(request):
    """It fails the test if a script raises."""
    tab = request.getfixturevalue(getattr(request, "param", "chromium"))()
    yield tab
    tab.close()
    assert not tab.faults


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return runner(capsys)
