"""One run of the command: find the files, read their pages, and write the results."""

import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from pathlib import Path
from tempfile import TemporaryFile

from fstextract.batch.cores import worker_count
from fstextract.batch.identities import identity, recognised
from fstextract.batch.inputs import Input, find_inputs
from fstextract.batch.journal import Journal, State, working_folder
from fstextract.batch.pool import Pool, Workers
from fstextract.batch.resumption import Read, remaining, reopen, retry_failures
from fstextract.batch.runner import DonePage, read_pages
from fstextract.batch.settings import settings_of
from fstextract.batch.stopping import stoppable
from fstextract.batch.tasks import TaskDoer
from fstextract.batch.watcher import Watcher
from fstextract.core.errors import FstExtractError, UsageError
from fstextract.core.results import PageResult
from fstextract.files import PageRanges
from fstextract.files.file_lists import read_file_list
from fstextract.files.pipes import is_pipe
from fstextract.output.annotation import picture_name
from fstextract.output.destination import EXTENSIONS, XML, Contents, Destination
from fstextract.output.guarding import check_replaceable, locked
from fstextract.output.writing import Displaced, replacing, writing
from fstextract.pipeline import Plan

PAGE_TIMEOUT = 120.0  # seconds


@dataclass(frozen=True, slots=True)
class Job:
    files: Sequence[str]
    destination: Destination
    files_from: Sequence[str] = ()
    pages: PageRanges = field(default_factory=PageRanges)
    annotate: Path | None = None
    layers: bool = False  # are drawn in those pictures
    overwrite: bool = False
    resume: bool = False
    jobs: int | None = None
    page_timeout: float = PAGE_TIMEOUT
    scheduler: str | None = None

    def __post_init__(self) -> None:
        output = self.destination.file
        if not self.files and not self.files_from:
            raise UsageError("There is nothing to read. Name files or folders, or give --files-from.")
        if self.resume and self.overwrite:
            raise UsageError("--resume keeps the output, and --overwrite replaces it. Give only one.")
        if self.resume and not output:
            raise UsageError("--resume needs a file to complete. Add --output.")
        if [*self.files, *self.files_from].count("-") > 1:
            raise UsageError("- stands for standard input, which can be read only once. Name the other files.")
        check_page_timeout(self.page_timeout)
        if output and self.destination.is_taken:
            # `*` may take in the results of an earlier run, which are then left out.
            named = () if output.suffix.lower() in EXTENSIONS else self.files
            check_replaceable(output, [*named, *self.files_from])
            if not self.overwrite and not self.resume:
                raise UsageError(f"{output}: it exists already. Add --resume to complete it, or --overwrite.")


def check_page_timeout(seconds: float) -> None:
    if not seconds > 0:
        raise UsageError(f"--page-timeout can't be {seconds:g}. Give a number of seconds above 0.")


def run_job(plan: Plan, job: Job, watcher: Watcher, also_read: Iterable[Path] = ()) -> None:
    """`also_read` are the grammars, templates and lists, which the output must not replace."""
    with stoppable(), ExitStack() as stack:
        if output := job.destination.file:
            check_replaceable(output, also_read)
            stack.enter_context(locked(output))
        inputs = _inputs(job, stack)
        if job.annotate:
            with writing(job.annotate):  # better now than after the output is emptied
                job.annotate.mkdir(parents=True, exist_ok=True)
                TemporaryFile(dir=job.annotate).close()
        workers = stack.enter_context(closing(_workers(plan, job, watcher)))
        read = partial(_read, workers, job, workers.size if len(inputs) == 1 and job.scheduler is None else 1)
        contents = replace(contents_of(plan, inputs), lose=watcher.before_writing)
        if output:
            journal = Journal(output, job.destination.format != "jsonl")
            per = job.destination.row_unit(contents)
            settings = settings_of(plan) | {"--pages": str(job.pages.ranges), "--per": per}
            state = State(settings | {"--format": job.destination.format}, working_folder(output))
            _run_recorded(job, inputs, read, contents, journal, state, watcher)
        else:
            job.destination.write(_watched(inputs, read, watcher), contents)


def contents_of(plan: Plan, inputs: Sequence[Input]) -> Contents:
    known = dict.fromkeys(column for each in plan.known.values() for column in each.columns.values())
    longest = max((len(source.name) for source in inputs), default=0)
    form_pages = plan.template.page_count if plan.template else None
    copies = {source.name: source.copy for source in inputs if source.copy}
    has_cells = plan.options.table or any(slot.column for each in plan.templates for slot in each.slots)
    is_mixed = len(plan.templates) > 1
    if plan.options.all:
        return Contents([], longest, list(known), 1, copies, is_open=True)
    return Contents(
        list(plan.sources), longest, list(known), form_pages, copies, is_mixed=is_mixed, has_cells=has_cells
    )


def _inputs(job: Job, stack: ExitStack) -> list[Input]:
    names = [*job.files, *chain.from_iterable(map(read_file_list, job.files_from))]
    if (job.resume or job.scheduler) and (pipe := next(filter(is_pipe, names), None)):
        option = "--resume" if job.resume else "--scheduler"
        raise UsageError(f"{pipe}: {option} needs files that can be opened again. Save what is piped, and name it.")
    outputs = {os.path.realpath(path) for path in (job.destination.file, job.annotate) if path}
    folders = {os.path.realpath(name) for name in names if os.path.isdir(name)}
    for option, folder in {"--annotate": job.annotate, "--output": job.destination.file}.items():
        if folder and os.path.realpath(folder) in folders:
            raise UsageError(f"{folder}: the pictures would be read as scans. Give {option} a folder of its own.")
    return list(find_inputs(names, outputs, stack))


def _workers(plan: Plan, job: Job, watcher: Watcher) -> Workers:
    work = partial(
        TaskDoer, annotate=job.annotate is not None, transcribe=job.destination.format in XML, layers=job.layers
    )
    if job.scheduler is not None:
        from fstextract.batch.cluster import Cluster

        return Cluster(job.scheduler, plan, work, job.page_timeout, watcher.tell)
    return Pool(partial(work, plan), worker_count(job.jobs), job.page_timeout)


def _read(workers: Workers, job: Job, cores: int, inputs: Iterable[Input]) -> Iterator[DonePage]:
    for page in read_pages(workers, inputs, job.pages, cores=cores):
        if job.annotate and page.picture:
            with replacing(job.annotate / picture_name(page.source.name, page.result.page or 1)) as draft:
                draft.write_bytes(page.picture)
        yield page


def _watched(inputs: Sequence[Input], read: Read, watcher: Watcher) -> Iterator[PageResult]:
    watcher.start(len(inputs))
    for page in read(inputs):
        watcher.before_writing(page.result)
        yield page.result
        watcher.after_writing(page.share)


def _run_recorded(
    job: Job, inputs: list[Input], read: Read, contents: Contents, journal: Journal, state: State, watcher: Watcher
) -> None:
    destination, is_replacing = job.destination, job.overwrite and journal.is_begun
    if job.resume and journal.is_begun:
        state = reopen(journal, state, watcher.tell)
        inputs = recognised(inputs, journal.results(), watcher.tell)
        retry_failures(journal, inputs, read)
        for result in journal.results():
            watcher.count(result, earlier=True)
        results = _watched(remaining(inputs, journal.results(), state.half_read, watcher.tell), read, watcher)
        moved = {source.digest: source.copy for source in inputs if source.digest and source.copy}
        contents = replace(contents, is_resumed=True, copies=moved)
    else:
        results = _watched(inputs, read, watcher)
        if journal.is_begun:
            results = _once_a_page_is_read(results, journal.output)
        results = destination.admitted(results)
        journal.start_afresh(state, empty_output=destination.grows)
        if destination.grows or not is_replacing:  # an earlier PDF or workbook stays until the new one is whole
            destination.write((), contents)  # a kill then leaves a file that opens, and that only --overwrite replaces
    try:
        with closing(journal.recording(results, watcher.tell)) as fresh:
            _write(destination, contents, journal, fresh, watcher)
        listed = {identity(source.name) for source in inputs} if state.half_read else set()
        state.is_complete, state.half_read = True, [name for name in state.half_read if identity(name) not in listed]
    except (KeyboardInterrupt, FstExtractError) as cause:
        if is_replacing and not destination.grows and isinstance(cause, FstExtractError):
            raise
        with suppress(FstExtractError):  # the first cause is the one to tell
            if not destination.grows or destination.row_unit(contents) == "row":  # a grid waits for its width
                destination.write(journal.results(), contents)
            journal.close(state)
        raise
    journal.close(state)
    if not job.resume:
        journal.discard()


def _once_a_page_is_read(results: Iterator[PageResult], output: Path) -> Iterator[PageResult]:
    """A mistyped name or an absent drive must not cost the earlier results."""
    so_far = []
    for result in results:
        so_far.append(result)
        if not result.error:
            return chain(so_far, results)
    raise UsageError(f"{output}: no page could be read, so it is kept as it was. Check the files to read.")


def _write(
    destination: Destination, contents: Contents, journal: Journal, fresh: Iterator[PageResult], watcher: Watcher
) -> None:
    if destination.grows and journal.is_table:
        try:
            return destination.write(chain(journal.results(), fresh), contents)
        except Displaced:
            watcher.tell(journal.make_way(journal.output))
    deque(fresh, maxlen=0)
    if journal.is_table:
        destination.write(journal.results(), contents)
    return None
