"""Digests that tell whether two plans, on other days or other machines, were built from the same files."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from pathlib import Path

from fstextract.core.text_files import read_text
from fstextract.forms.template import Template
from fstextract.grammar import Field
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.inference.settings import ADAPTED
from fstextract.search.known import KnownValues

# Any other option is stored only when it is given, so that a new one leaves earlier results resumable.
ALWAYS_STORED = (
    "fields", "template", "region", "grammars", "pattern", "keywords", "keyword_bias", "years", "crop", "zone",
    "writing", "method", "model", "recogniser", "known", "max_error", "min_confidence", "nbest",
)  # fmt: skip
_MODEL_PARTS = (".onnx", ".npy", ".npz", ".json", ".toml", ".txt")  # not its card


def one_or_all(patterns: Sequence[str]) -> str | list[str] | None:
    """Resume folders store a lone pattern as text."""
    return list(patterns) if len(patterns) > 1 else next(iter(patterns), None)


def digest_of_fields(fields: Sequence[Field]) -> str:
    """The automata stand for the imports and the word lists; a comment in a grammar counts for nothing."""
    forms = [form for field in fields if isinstance(field, GrammarField) for form in field.forms]
    tables = [json.dumps(form.definition.source.table, default=str) for form in forms]
    return _digest(text.encode() for text in [*tables, *(str(field.acceptor) for field in fields)])


def digest_of_lexicon(keywords: Path | tuple[str, ...] | None) -> str | None:
    if keywords is None:
        return None
    return _digest([(read_text(keywords) if isinstance(keywords, Path) else "\n".join(keywords)).strip().encode()])


def digest_of_templates(templates: Sequence[Template]) -> str | None:
    parts = [
        (json.dumps(each.source.table, default=str).encode(), each.sample.read_bytes() if each.sample else b"")
        for each in templates
    ]
    return _digest(part for pair in parts for part in pair) if parts else None


def digest_of_known(known: KnownValues) -> str:
    return _digest([known.path.read_bytes(), json.dumps(known.columns).encode()])


def digest_of_folder(folder: Path | None) -> str | None:
    if folder is None:
        return None
    paths = sorted([*folder.iterdir(), *folder.glob(f"{ADAPTED}/*")])
    return _digest(path.read_bytes() for path in paths if path.suffix in _MODEL_PARTS)


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()[:32]
