"""The Python API: build an extractor once, and call it on documents."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from fstextract.core.errors import FileError, UsageError
from fstextract.core.images import Grey
from fstextract.core.results import WRITINGS, FieldResult, PageResult
from fstextract.decode.spotter import Spotter
from fstextract.files import PageRanges, Scan, Source, open_document
from fstextract.forms.form_reader import FormReader, WrongForm
from fstextract.forms.template import TEXT, read_template
from fstextract.grammar import Field, load_fields
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.inference.model import SHIPPED_MODEL, Model
from fstextract.inference.recogniser import Recogniser
from fstextract.locate.page_reader import PageReader, Trace, Zone
from fstextract.pipeline.fingerprint import (
    digest_of_fields,
    digest_of_folder,
    digest_of_known,
    digest_of_lexicon,
    digest_of_template,
)
from fstextract.readers.orientation import Orienter
from fstextract.search import Lexicon, Syntax
from fstextract.search.known import KnownValues
from fstextract.search.lexicon import KEYWORD
from fstextract.verify.judge import Judge
from fstextract.verify.methods import FUSED, METHODS, Method
from fstextract.verify.policy import Policy

PathLike = str | os.PathLike[str]


class Extractor:
    """Finds and reads fields. The arguments are the command line's options; see docs/python.md.

    Raises UsageError, GrammarError or ModelError when it is built. Threads may share one.
    """

    def __init__(
        self,
        fields: str | Sequence[str] = (),
        *,
        template: PathLike | None = None,
        region: str | None = None,
        grammars: PathLike | Sequence[PathLike] = (),
        pattern: str | None = None,
        keywords: PathLike | Iterable[str] | None = None,
        keyword_bias: float = 0.0,
        years: str | None = None,
        crop: bool = False,
        zone: Sequence[float] | None = None,
        writing: str = "any",
        method: str = FUSED.name,
        model: PathLike | None = None,
        recogniser: PathLike | None = None,
        known: Mapping[str, PathLike] | None = None,
        max_error: float = 0.01,
        min_confidence: float | None = None,
        nbest: int = 5,
    ) -> None:
        if keywords is not None and not isinstance(keywords, str | os.PathLike):
            keywords = tuple(keywords)
        arguments = {name: value for name, value in locals().items() if name != "self"}
        if writing not in WRITINGS:
            raise UsageError(f"--writing can't be {writing!r}. Choose from {', '.join(WRITINGS)}.")
        if method not in METHODS:
            raise UsageError(f"--method can't be {method!r}. Choose from {', '.join(METHODS)}.")
        policy = Policy(keyword_bias, max_error, min_confidence, nbest, calibrated=not recogniser)
        paths = [Path(path) for path in ([grammars] if isinstance(grammars, str | os.PathLike) else grammars)]
        # Another process may have another working folder.
        self._arguments: dict[str, Any] = arguments | {"grammars": [path.absolute() for path in paths]}
        for name in ("template", "keywords", "model", "recogniser"):
            if isinstance(arguments[name], str | os.PathLike):
                self._arguments[name] = Path(arguments[name]).absolute()
        if template is not None:
            _refuse_with_template(field=fields, grammar=paths, pattern=pattern, keywords=keywords, crop=crop, zone=zone)
        self._template = form = None if template is None else read_template(Path(template), region, years)
        asked = partial(load_fields, fields, grammars=paths, pattern=pattern, region=region, years=years)
        found = form.fields if form else asked(default=keywords is None)
        lexicon, self._known = _lexicon(keywords), _known(known or {}, found)
        self._arguments["known"] = {name: os.fspath(Path(source).absolute()) for name, source in (known or {}).items()}
        syntax, chosen = Syntax(found), METHODS[method]
        needs = {"--template": form, "--keywords": lexicon, "--recogniser": recogniser, "--writing": writing != "any"}
        _check_method(chosen, syntax, needs)
        networks = Model(Path(model or SHIPPED_MODEL))
        other = Recogniser(Path(recogniser)) if recogniser else None
        # By field, the files that it came from.
        self.sources = {field.name: field.sources for field in found} | (
            {KEYWORD: (lexicon.source,)} if lexicon else {}
        )
        if form:
            self.sources = {slot.name: slot.field.sources if slot.field else (TEXT,) for slot in form.slots}
        self.warnings = [each.warning for each in self._known.values() if each.warning]
        if recogniser:
            self.warnings.append(f"{recogniser}: its confidences are uncalibrated, so every field goes to review.")
        self._fields, self._lexicon, self._model = found, lexicon, networks  # for `explain`
        spotter = partial(
            Spotter, networks, chosen, keyword_bias=keyword_bias, recogniser=other, known=self._known, nbest=nbest
        )
        self._reader = PageReader(
            spotter(syntax, lexicon),
            Judge(networks, chosen, policy, self._known),
            found,
            next(iter(self.sources)) if crop else None,
            _zone(zone),
            writing,
            Orienter(networks.recogniser),
        )
        self._form_reader = FormReader(form, self._reader, spotter) if form else None

    def __call__(self, source: Source, pages: str | None = None) -> list[PageResult]:
        """One result a page, from a path, bytes, a PIL image or an array. Raises FileError."""
        ranges = PageRanges.parse(pages)
        name = os.fspath(source) if isinstance(source, str | os.PathLike) else None
        try:
            with open_document(source) as document:
                numbers = ranges.among(document.page_count)
                return [self._page(name, number, document.scan(number)) for number in numbers]
        except FileError as error:
            raise FileError(f"{name}: {error}" if name else str(error)) from None

    def _page(self, name: str | None, number: int, scan: Scan) -> PageResult:
        try:
            return PageResult(name, number, self._read(scan, number))
        except WrongForm as error:
            return PageResult(name, number, error=str(error))

    def _read(self, scan: Scan, number: int = 1) -> tuple[FieldResult, ...]:
        return tuple(
            replace(
                field, box=scan.reported(field.box), alternatives=field.alternatives[: self._arguments["nbest"] - 1]
            )
            for field in self._trace(scan.grey, number).fields
        )

    def _trace(self, page: Grey, number: int = 1) -> Trace:
        """Every stage's work on one page. For our own tools: its records may change in any release."""
        return self._form_reader.read(page, number) if self._form_reader else self._reader.read(page)

    def _settings(self) -> dict[str, Any]:
        """All that decides the results, by option. Files count by their content, wherever they are."""
        settings = self._arguments | {
            "region": (self._arguments["region"] or "").upper(),
            "grammars": digest_of_fields(self._fields),
            "template": digest_of_template(self._template),
            "keywords": digest_of_lexicon(self._arguments["keywords"]),
            "model": digest_of_folder(self._model.folder),
            "recogniser": digest_of_folder(self._arguments["recogniser"]),
            "known": {name: digest_of_known(each) for name, each in self._known.items()},
            "zone": list(self._reader.zone),
            "fields": list(self.sources),
        }
        singular = {"fields": "field", "grammars": "grammar"}
        return {"--" + singular.get(name, name).replace("_", "-"): value for name, value in settings.items()}

    def __reduce__(self) -> tuple[Any, ...]:
        # Automata and sessions don't pickle, so another process builds its own.
        return partial(Extractor, **self._arguments), ()


def _lexicon(keywords: PathLike | tuple[str, ...] | None) -> Lexicon | None:
    if keywords is None:
        return None
    return Lexicon(keywords) if isinstance(keywords, tuple) else Lexicon.from_file(Path(keywords))


def _known(sources: Mapping[str, PathLike], fields: Sequence[Field]) -> dict[str, KnownValues]:
    by_name = {field.name: field for field in fields if isinstance(field, GrammarField)}
    if unknown := set(sources) - set(by_name):
        raise UsageError(f"--known gives a list for {min(unknown)!r}, which is not sought. Add it with --field.")
    return {name: KnownValues(by_name[name], os.fspath(source)) for name, source in sources.items()}


def _refuse_with_template(**options: object) -> None:
    if given := [name for name, value in options.items() if value is not None and value not in (False, (), [])]:
        raise UsageError(f"--{given[0]} can't go with --template, which says what to find and where. Leave it out.")


def _check_method(method: Method, syntax: Syntax, needing_lines: Mapping[str, object]) -> None:
    if not method.reads_lines:
        needs = [option for option, given in needing_lines.items() if given]
        needs += [f"{field.name}, which has letters," for field in syntax.fields if field.shapes is None]
        if needs:
            raise UsageError(f"{needs[0]} needs the line network, which --method {method.name} lacks. Leave it out.")


def _zone(zone: Sequence[float] | None) -> Zone:
    if zone is None:
        return 0.0, 0.0, 1.0, 1.0
    left, top, right, bottom = zone if len(zone) == 4 else (math.nan,) * 4
    if not (0 <= left < right <= 1 and 0 <= top < bottom <= 1):
        given = ",".join(f"{value:g}" for value in zone)
        raise UsageError(f"--zone can't be {given}. Give left,top,right,bottom from 0 to 1, as in 0.5,0,1,0.3.")
    return left, top, right, bottom
