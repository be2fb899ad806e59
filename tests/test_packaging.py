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
        assert {f"fstextract/{path}" for path in wanted} <= set(wheel.namelist())


def test_importing_it_silences_no_warning_of_pillows():
    check = "import fstextract, warnings; assert 'PIL' not in str(warnings.filters), warnings.filters"
    subprocess.run([sys.executable, "-c", check], check=True)
