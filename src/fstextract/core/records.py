"""Check the keys of any JSON or TOML record that we read. The caller adds the file and line to the error."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import MISSING, fields
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

import msgspec

from fstextract.core.suggestions import suggest

Record = TypeVar("Record")
_WANTED = {
    str: "text, in quotes",
    int: "a whole number",
    float: "a number",
    bool: "true or false, without quotes",
    list: "a list",
    dict: "a table of keys",
}


class Misshapen(Exception):
    """Says what is wrong with a record and what to do."""

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message)
        self.key = key


def value_at(record: Mapping[str, Any], key: str, kind: Any, default: Any = MISSING) -> Any:
    """A null counts as absent. An `Annotated` kind says in its `description` what is wanted."""
    if (value := record.get(key)) is None:
        if default is MISSING:
            state = "is null" if key in record else "is missing"
            raise Misshapen(f"`{key}` {state}. Make it {_wanted(kind)}.", key)
        return default
    try:
        return msgspec.convert(value, kind, strict=False)  # as pandas writes 2.0 for 2 in a column with nulls
    except (msgspec.ValidationError, UnicodeError):
        raise Misshapen(f"`{key}` must be {_wanted(kind)}. Correct it.", key) from None


def refuse_unknown_keys(record: Iterable[str], known: Collection[str]) -> None:
    for key in record:
        if key not in known:
            raise Misshapen(f"unknown key {key!r}. {suggest(key, known)}", key)


def check_version(record: object, what: str, newest: int) -> None:
    """The first thing to ask of a file, or of a line of JSON. One without a version is version 1."""
    if not isinstance(record, Mapping):
        raise Misshapen(f"this is not a {what}, which has keys in braces. Check that it is the right file.")
    kind = Annotated[int, msgspec.Meta(ge=1, description=f"the number of the file's format, such as {newest}")]
    if (version := value_at(record, "version", kind, 1)) > newest:
        message = f"this {what} is in format {version}, and this fstextract reads up to {newest}. Upgrade fstextract."
        raise Misshapen(message, "version")


def as_dataclass(record: Any, kind: type[Record], what: str, newest: int) -> Record:
    """A record that has the dataclass's keys and no other."""
    check_version(record, what, newest)
    declared = {each.name: each for each in fields(kind)}  # type: ignore[arg-type]
    refuse_unknown_keys(record, declared)
    given = (
        each
        for each in declared.values()
        if record.get(each.name) is not None or each.default is each.default_factory is MISSING
    )
    return kind(**{each.name: value_at(record, each.name, each.type) for each in given})


def _wanted(kind: Any) -> str:
    origin, parts = get_origin(kind) or kind, get_args(kind)
    if origin is Annotated:
        return parts[1].description
    if origin is Literal:
        return f"one of {', '.join(parts)}"
    if origin in (list, dict) and parts:
        return f"{_WANTED[origin]}, each {_wanted(parts[-1])}"
    return _WANTED.get(origin) or _wanted(parts[0])
