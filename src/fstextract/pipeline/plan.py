"""Resolve options into a plan: every file read, every grammar compiled, and the stages put together."""

import dataclasses
import logging
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, cast

from fstextract.confidence.stage import Confidence
from fstextract.core.errors import UsageError
from fstextract.core.results import FieldResult
from fstextract.decode import Query
from fstextract.decode.rescoring import Policy, Rescorer
from fstextract.files import Scan
from fstextract.forms.asking import asked_template
from fstextract.forms.kinds import ANSWER_KINDS, CELL_KINDS, NUMBER, load_kinds
from fstextract.forms.template import Template, combined, read_template
from fstextract.grammar import Field, load_fields
from fstextract.grammar.catalogue.catalogue import Given, started_in
from fstextract.grammar.compile.grammar_field import GrammarField
from fstextract.inference.model import Model
from fstextract.inference.recogniser import Recogniser
from fstextract.inference.settings import SHIPPED_MODEL
from fstextract.pipeline import fingerprint
from fstextract.pipeline.options import FLAGS, Options, PathLike
from fstextract.pipeline.stages import Pipeline
from fstextract.pipeline.trace import Trace
from fstextract.propose.all_answers import AllAnswers
from fstextract.propose.anywhere import AnywhereProposer
from fstextract.propose.cells import CellProposer
from fstextract.propose.column_kinds import AnyCellProposer
from fstextract.propose.crop import CropProposer
from fstextract.propose.proposals import Proposer
from fstextract.propose.templates import TemplateProposer
from fstextract.recognise.methods import METHODS, Method
from fstextract.recognise.page_reading import PageReading
from fstextract.recognise.views import Recognisers
from fstextract.search import Lexicon
from fstextract.search.known import KnownValues
from fstextract.search.lexicon import KEYWORD
from fstextract.segment.stage import WHOLE_PAGE, Segmenter

log = logging.getLogger(__name__)

_SAID_BY_ASKING = ("fields", "pattern", "keywords", "crop", "table")
_SAID_BY = {
    "template": (*_SAID_BY_ASKING, "grammars", "zone", "ask", "all"),
    "ask": (*_SAID_BY_ASKING, "all"),
    "all": (*_SAID_BY_ASKING, "grammars"),
}


@dataclass(frozen=True, eq=False)
class Plan:
    """All that it takes to read pages. Threads may share one, and it pickles."""

    options: Options  # with absolute paths, since another process may have another working folder
    fields: Sequence[Field]
    lexicon: Lexicon | None
    templates: Sequence[Template]  # --ask makes one too
    known: Mapping[str, KnownValues]
    model: Model
    sources: dict[str, tuple[str, ...]]  # by field, the files that it came from
    warnings: list[str]
    pipeline: Pipeline
    folder: Path = dataclasses.field(default_factory=Path.cwd, kw_only=True)  # where ./grammars was looked for

    @property
    def template(self) -> Template | None:
        """The fields of all its templates."""
        return combined(self.templates)

    def read(self, scan: Scan, number: int = 1, cores: int = 1) -> tuple[FieldResult, ...]:
        """The fields of one page, as they are reported. Raises WrongForm."""
        return self.reported(self.pipeline(scan, number, cores), scan)

    def reported(self, trace: Trace, scan: Scan) -> tuple[FieldResult, ...]:
        return tuple(
            replace(
                field,
                box=scan.reported(field.box),
                boxes=tuple(map(scan.reported, field.boxes)),
                alternatives=field.alternatives[: self.options.nbest - 1],
            )
            for field in trace.fields
        )

    def fingerprint(self) -> dict[str, Any]:
        """All that decides the results, by flag, as JSON. Files count by their content, wherever they are."""
        options = self.options
        settings = {name: getattr(options, name) for name in fingerprint.ALWAYS_STORED} | options.given()
        settings |= {
            "fields": list(self.sources),
            "template": fingerprint.digest_of_templates(self.templates if options.template else ()),
            "pattern": fingerprint.one_or_all(options.pattern or ()),
            "region": (options.region or "").upper(),
            "grammars": fingerprint.digest_of_fields(self.fields),
            "keywords": fingerprint.digest_of_lexicon(settings["keywords"]),
            "zone": list(options.zone or WHOLE_PAGE),
            "model": fingerprint.digest_of_folder(self.model.folder),
            "recogniser": fingerprint.digest_of_folder(settings["recogniser"]),
            "known": {name: fingerprint.digest_of_known(each) for name, each in self.known.items()},
        }
        return {FLAGS[name].name: value for name, value in settings.items()}

    def __reduce__(self) -> tuple[Any, ...]:
        # Automata and sessions don't pickle, so another process builds its own.
        return _resolved_in, (self.folder, self.options)


def _resolved_in(folder: Path, options: Options) -> Plan:
    with started_in(folder):
        return replace(resolve(options), folder=folder)


def resolve(options: Options, model: Model | None = None) -> Plan:
    """Raises UsageError, GrammarError or ModelError. Plans whose options name one folder may share its `model`."""
    template = combined(templates := templates_of(options))
    warnings = [warning for each in templates for warning in each.warnings]
    fields = template.fields if template else _fields(options, warnings.append)
    lexicon, known = _lexicon(options), _known(options.known or {}, fields)
    method = METHODS[options.method]
    _check_method(method, fields, options)
    model = model or Model(Path(options.model or SHIPPED_MODEL))
    recogniser = Recogniser(Path(options.recogniser)) if options.recogniser else None
    sources = _sources(fields, lexicon, template)
    warnings += [each.warning for each in known.values() if each.warning]
    warnings += filter(None, [model.warning])
    if recogniser:
        warnings.append(f"{options.recogniser}: its confidences are uncalibrated, so every field goes to review.")
    policy = Policy(options.keyword_bias, options.max_error, options.min_confidence, options.nbest, not recogniser)
    query = Query(Rescorer(model, method, policy, known), fields, lexicon, options.writing)
    pipeline = assemble(options, query, Recognisers(model, method, recogniser), templates)
    warnings += pipeline.propose.warnings if isinstance(pipeline.propose, TemplateProposer) else ()
    log.info("model %s, method %s, fields %s", model.folder, method.name, ", ".join(sources))
    absolute = options.starting_from(Path.cwd())
    return Plan(absolute, fields, lexicon, templates, known, model, sources, warnings, pipeline)


def assemble(options: Options, query: Query, recognisers: Recognisers, templates: Sequence[Template] = ()) -> Pipeline:
    is_phrase, transcribe = any(field.is_phrase for field in query.fields), recognisers.general.line.transcribe
    segment = Segmenter(recognisers.model, transcribe, options.zone or WHOLE_PAGE, options.crop, is_phrase)

    def opened(scan: Scan) -> PageReading:
        return PageReading(scan.grey, segment(scan), recognisers)

    propose = TemplateProposer(templates, query, opened) if templates else _proposer(options, query)
    return Pipeline(segment, propose, recognisers, Confidence(query.rescorer.policy))


def _proposer(options: Options, query: Query) -> Proposer:
    if options.all:
        return AllAnswers(query, options.years)
    if options.table and any(field.reader for field in query.fields) and not query.lexicon:
        return AnyCellProposer(query)
    for field in (field for field in query.fields if field.reader):
        if not (options.crop or options.table):
            raise UsageError(
                f"--field {field.name} could be anywhere. Say where, with --ask 'LABEL={field.name}' or --crop."
            )
        if len(query.fields) > 1 or query.lexicon:
            raise UsageError(f"--field {field.name} can't compete with other fields for the same ink. Give it alone.")
    if options.table:
        return CellProposer(query)
    return CropProposer(replace(query, writing="any")) if options.crop else AnywhereProposer(query, options.years)


def templates_of(options: Options) -> list[Template]:
    """Those that the options name, or the one that --ask spells."""
    for way in (way for way in _SAID_BY if way in options.given()):
        if given := [FLAGS[name].name for name in _SAID_BY[way] if name in options.given()]:
            raise UsageError(f"{given[0]} can't go with --{way}, which says what to find and where. Leave it out.")
    if not (options.template or options.ask):
        return []
    if options.checks:
        raise UsageError("checks can't go with a template. Put a check in the field's grammar file.")
    if options.ask:
        return [asked_template(options.ask, cast(Sequence[Path], options.grammars), options.region, options.years)]
    paths = dict.fromkeys(cast(Sequence[Path], options.template))
    templates = [read_template(path, options.region, options.years) for path in paths]
    if len({each.name for each in templates}) < len(templates):
        raise UsageError("Two templates have the same file name, which is what results call them by. Rename one.")
    return templates


def _infers_kinds(options: Options) -> bool:
    is_unsaid = not (options.fields or options.pattern) and options.keywords is None
    return options.all or (options.table and is_unsaid)


def _fields(options: Options, warn: Callable[[str], None]) -> list[Field]:
    if options.all or (_infers_kinds(options) and METHODS[options.method].reads_lines):
        kinds = ANSWER_KINDS if options.all else CELL_KINDS
        return load_kinds(kinds, cast(Sequence[Given], options.grammars), options.region, options.years, options.checks)
    return load_fields(
        options.fields or ((NUMBER,) if _infers_kinds(options) else ()),
        grammars=cast(Sequence[Given], options.grammars),
        pattern=options.pattern,
        region=options.region,
        years=options.years,
        default=options.keywords is None,
        checks=options.checks,
        warn=warn,
    )


def _lexicon(options: Options) -> Lexicon | None:
    if isinstance(options.keywords, tuple):
        return Lexicon(options.keywords)
    return Lexicon.from_file(options.keywords) if isinstance(options.keywords, Path) else None


def _known(sources: Mapping[str, PathLike], fields: Sequence[Field]) -> dict[str, KnownValues]:
    by_name = {field.name: field for field in fields if isinstance(field, GrammarField)}
    if unknown := set(sources) - set(by_name):
        raise UsageError(f"--known gives a list for {min(unknown)!r}, which is not sought. Add it with --field.")
    return {name: KnownValues(by_name[name], os.fspath(source)) for name, source in sources.items()}


def _sources(fields: Sequence[Field], lexicon: Lexicon | None, template: Template | None) -> dict[str, tuple[str, ...]]:
    if template:
        return {slot.name: slot.field.sources for slot in template.slots if not slot.is_hidden}
    return {field.name: field.sources for field in fields} | ({KEYWORD: (lexicon.source,)} if lexicon else {})


def _check_method(method: Method, fields: Sequence[Field], options: Options) -> None:
    if method.reads_lines:
        return
    needs = [
        FLAGS[name].name
        for name in ("template", "ask", "all", "keywords", "recogniser", "writing")
        if name in options.given()
    ]
    needs += [f"{field.name}, which has letters," for field in fields if field.shapes is None]
    if needs:
        raise UsageError(f"{needs[0]} needs the line network, which --method {method.name} lacks. Leave it out.")
