"""Say where the packages are. All else is in pyproject.toml.

Three folders stand at the top of the checkout, with links to them in src/fstextract. Git on Windows makes no links.
"""

from pathlib import Path

from setuptools import find_namespace_packages, setup

TOP = {f"fstextract.{name}": name for name in ("cli", "grammars", "models")}
unlinked = {package: name for package, name in TOP.items() if not Path("src/fstextract", name).is_dir()}
found = find_namespace_packages("src", include=["fstextract", "fstextract.*"], exclude=["*.__pycache__"])
setup(package_dir={"": "src"} | unlinked, packages=sorted({*found, *TOP}))
