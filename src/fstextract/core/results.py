"""What extraction returns."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from fstextract.core.images import Box
from fstextract.core.reasons import code_of

Status = Literal["accepted", "review", "missing", "corrected", "rejected"]  # the last two come from a person
PRINTED = 0.5  # the probability of print above which ink counts as printed
WRITINGS = ("any", "hand", "print")  # which results to keep


@dataclass(frozen=True, slots=True)
class Alternative:
    field: str
    value: str
    confidence: float


@dataclass(frozen=True, slots=True)
class FieldResult:
    field: str
    value: str | None  # None where the ink doesn't fit the field, or there is no ink
    text: str  # as written
    confidence: float  # the probability that field and value are both right
    status: Status
    reason: str | None  # why it isn't accepted
    printed: bool
    box: Box  # in pixels of the page as a viewer shows it
    alternatives: tuple[Alternative, ...] = ()
    known: tuple[tuple[str, str], ...] | None = None  # if it is on a --known list, its row's other columns
    name: str | None = None  # what a template calls it
    reviewed: bool = False  # a person has looked at it
    boxes: tuple[Box, ...] = ()  # if it runs over a line break, the box on each line; `box` holds them all
    label: str | None = None  # the print that it answers, or its column's heading
    template: str | None = None  # which of several its page is
    table: int | None = None  # on its page, if it is a cell; all three count from 1
    row: int | None = None
    column: int | None = None

    @property
    def place_name(self) -> str:
        """What a cell is called where every result needs a name."""
        return f"table-{self.table}_row-{self.row}_column-{self.column}"

    @property
    def reason_code(self) -> str | None:
        """What kind of reason it has, for programs. See docs/reasons.md."""
        return code_of(self.reason)

    def to_dict(self) -> dict[str, Any]:
        keys = asdict(self) | {"box": list(self.box), "alternatives": [asdict(other) for other in self.alternatives]}
        keys |= {"reason": self.reason and str(self.reason), "reason_code": self.reason_code}
        del keys["known"], keys["name"], keys["template"]
        if keys.pop("boxes"):
            keys["boxes"] = [list(box) for box in self.boxes]
        for key in ("table", "row", "column") if self.table is None else ():
            del keys[key]
        if not self.reviewed:
            del keys["reviewed"]
        named = {} if self.name is None else {"name": self.name}
        return named | keys | ({} if self.known is None else {"known": dict(self.known)})


@dataclass(frozen=True, slots=True)
class PageResult:
    file: str | None  # the path as given; None for an image in memory
    page: int | None  # from 1; None for a file that failed as a whole
    fields: tuple[FieldResult, ...] = ()
    error: str | None = None
    digest: str | None = None  # the SHA-256 of the scan's file, since its path may be given to another
    size: int | None = None  # of that file, if a page of it failed: it may have been half copied

    @property
    def template(self) -> str | None:
        """Where several templates were given, the name of the one that this page is."""
        return next((field.template for field in self.fields if field.template), None)

    def to_dict(self) -> dict[str, Any]:
        """The object that `--format jsonl` prints."""
        fields = [field.to_dict() for field in self.fields]
        place = {"file": self.file, "page": self.page} | ({"template": self.template} if self.template else {})
        rest = {"error": self.error, "digest": self.digest, "size": self.size}
        return place | {"fields": fields} | {key: value for key, value in rest.items() if value}
