"""The one lattice type, which every reader makes and the search consumes."""

from fstextract.lattice.lattice import BLANK, Lattice, Path, total_cost

__all__ = ["BLANK", "Lattice", "Path", "total_cost"]
