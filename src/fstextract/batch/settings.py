"""What must stay the same for results to belong together."""

from typing import Any

from fstextract import __version__
from fstextract.pipeline import Plan

RELEASE = "fstextract's version"
OF_A_RELEASE = (RELEASE, "--model", "--grammar")  # an upgrade changes these, even with the same files


def settings_of(plan: Plan) -> dict[str, Any]:
    return plan.fingerprint() | {RELEASE: __version__}


def differences(first: dict[str, Any], second: dict[str, Any]) -> str:
    """The names of the settings that differ, or nothing."""
    changed = [name for name in first | second if first.get(name) != second.get(name)]
    # The grammars' digest follows from these, and naming it would mislead.
    if "--grammar" in changed and {"--field", "--region", "--pattern", "--template"} & set(changed):
        changed.remove("--grammar")
    return ", ".join(changed)
