"""From a place on a page to claims on its ink: readers make lattices, the search reads them, and the judge decides."""

from fstextract.decode.page_reading import PageReading
from fstextract.decode.places import read_place, read_whole, search_place
from fstextract.decode.region import Region
from fstextract.decode.target import Place, Target
from fstextract.decode.views import Readers

__all__ = ["PageReading", "Place", "Readers", "Region", "Target", "read_place", "read_whole", "search_place"]
