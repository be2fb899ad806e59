"""Show a person how a page was read, and where an expected value lost."""

from fstextract.explain.case import examine
from fstextract.explain.cause import diagnose, overview
from fstextract.explain.lattice_files import write_lattices
from fstextract.explain.report import write_report

__all__ = ["diagnose", "examine", "overview", "write_lattices", "write_report"]
