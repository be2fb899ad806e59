"""Say where on a page the fields may be, and choose among what is read there."""

from typing import Protocol

from fstextract.decode import PageReading
from fstextract.verify.claim import Claim


class Locator(Protocol):
    def find(self, page: PageReading) -> list[Claim]:
        """Propose places, hand each to `read_place`, and return the claims to report, in order.

        A judged claim that is left out is traced as not chosen. Shared ink is settled afterwards.
        """
