import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

CHECKOUT = Path(__file__).parent.parent
LINKED = "cli", "grammars", "models"


def test_a_clone_without_links_builds_a_whole_wheel(tmp_path):
    litter = shutil.ignore_patterns("__pycache__", "*.egg-info")
    for name in ("src", *LINKED):  # the names matter, and networks are slow to compress
        copy = shutil.copy if name != "models" else lambda _, to: Path(to).touch()
        shutil.copytree(CHECKOUT / name, tmp_path / name, symlinks=True, ignore=litter, copy_function=copy)
    for name in ("pyproject.toml", "setup.py", "README.md", "LICENSE"):
        shutil.copy(CHECKOUT / name, tmp_path)
    for name in LINKED:  # what git writes in place of a link
        (link := tmp_path / "src/fstextract" / name).unlink()
        link.write_text(f"../../{name}")
    build = "from setuptools.build_meta import build_wheel; build_wheel('.')"
    subprocess.run([sys.executable, "-c", build], cwd=tmp_path, check=True, capture_output=True)
    wanted = {path.relative_to(tmp_path) for name in LINKED for path in (tmp_path / name).rglob("*") if path.is_file()}
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {f"fstextract/{path}" for path in wanted} - set(wheel.namelist()) == {"fstextract/models/page.onnx"}


HOST = """
import logging, os, sys, warnings
import cv2, numpy, pynini
from PIL import Image

def settings():
    ours = [each for each in warnings.filters if "PIL" in str(each) or each[1:4] == (None, Warning, None)]
    pillow, root = (Image.MAX_IMAGE_PIXELS, set(Image.OPEN)), (logging.root.level, logging.root.handlers[:])
    return dict(os.environ), ours, pillow, root, cv2.getNumThreads(), numpy.geterr(), sys.getrecursionlimit()

del os.environ["ORT_DISABLE_TELEMETRY"]
before = settings()
from fstextract import Extractor, toolkit
assert settings() == before and "onnxruntime" not in sys.modules
Extractor("zip")(sys.argv[1])
"""
# It stands in for ONNX Runtime, so that nothing is uploaded even if the test fails.
RUNTIME = """
import os
at_start = os.environ.get("ORT_DISABLE_TELEMETRY")
def disable_telemetry_events():
    print(at_start, flush=True)
    os._exit(0)
"""


def test_importing_it_changes_no_setting_and_the_runtime_starts_with_no_telemetry(tmp_path):
    (tmp_path / "onnxruntime.py").write_text(RUNTIME)
    arguments = [sys.executable, "-c", HOST, CHECKOUT / "tests/release/stored/slip.png"]
    host = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True)
    assert host.stdout == "1\n", host.stderr
