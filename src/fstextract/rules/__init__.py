"""Rules between a form's fields. A rule may choose among likely readings, and never makes one up."""

from fstextract.rules.kinds import Rule
from fstextract.rules.syntax import read_rules

__all__ = ["Rule", "read_rules"]
