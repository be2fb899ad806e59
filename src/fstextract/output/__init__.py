"""Write results for people and for programs, and read them back."""

from fstextract.output.destination import Destination
from fstextract.output.export import export_results

__all__ = ["Destination", "export_results"]
