"""Tell how a job is going through `logging`, with each event's facts beside its message."""

import logging
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from fstextract.batch.watcher import Watcher
from fstextract.core.results import PageResult

FACTS = "facts"  # a record's attribute
_QUOTED = re.compile(r"""(?<= )(['"]).*?\1(?=[ .,:]|$)""")  # a warning may quote a list's entry
_log = logging.getLogger(__name__)


def event(name: str, **facts: Any) -> dict[str, Any]:
    """For a logging call's `extra`."""
    return {FACTS: {"event": name} | facts}


class LoggedWatcher(Watcher):
    def __init__(self, with_values: bool = False) -> None:
        super().__init__()
        self._with_values = with_values

    def before_writing(self, result: PageResult) -> None:
        super().before_writing(result)
        place = f"{result.file}{f', page {result.page}' if result.page else ''}"
        facts: dict[str, Any] = {"file": result.file, "page": result.page}
        if result.error:
            _log.error("%s: %s", place, result.error, extra=event("failed", **facts))
            return
        facts["statuses"] = statuses = Counter(field.status for field in result.fields)
        outcome = ", ".join(f"{count} {status}" for status, count in statuses.items()) or "no field"
        if self._with_values and result.fields:
            facts["fields"] = [{"name": f.name or f.field, "value": f.value, "status": f.status} for f in result.fields]
            outcome += f" ({', '.join(f'{f.name or f.field} {f.value}' for f in result.fields)})"
        _log.info("%s: %s", place, outcome, extra=event("page", **facts))

    def tell(self, message: str) -> None:
        _log.warning("%s", message if self._with_values else _QUOTED.sub("[hidden]", message))

    def sum_up(self, sources: Mapping[str, Sequence[str]]) -> None:
        counts = {"pages": 0, "failed": 0} | +self.counts
        _log.info(
            "Done: %d pages read, %d failed",
            counts["pages"],
            counts["failed"],
            extra=event("done", **counts, sources=sources),
        )
