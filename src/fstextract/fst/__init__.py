"""Automata in general: the one lattice type, building, walking and determinising."""

from fstextract.fst.lattice import BLANK, Lattice, Path, total_cost

__all__ = ["BLANK", "Lattice", "Path", "total_cost"]
