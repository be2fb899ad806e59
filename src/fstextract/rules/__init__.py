"""Rules between a form's fields. A rule may choose among likely readings, and never makes one up."""

from fstextract.rules.applying import Party, apply_rules
from fstextract.rules.kinds import Rule
from fstextract.rules.syntax import read_rules

__all__ = ["Party", "Rule", "apply_rules", "read_rules"]
