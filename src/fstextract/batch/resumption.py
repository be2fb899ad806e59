"""Work out what an earlier run left to do."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby, pairwise

from fstextract.batch.inputs import Input
from fstextract.batch.journal import START_AGAIN, Journal, State
from fstextract.batch.runner import DonePage
from fstextract.batch.settings import OF_A_RELEASE, RELEASE, differences
from fstextract.core.errors import UsageError
from fstextract.core.results import PageResult
from fstextract.output.tables import continues

Read = Callable[[Iterable[Input]], Iterator[DonePage]]


def identity(name: str | None) -> str:
    """`scans/a.png` and `./scans/a.png` are one file."""
    return os.path.abspath(name or "")


def reopen(journal: Journal, wanted: State, tell: Callable[[str], None]) -> State:
    """The state to go on in, if the earlier run was made as this one would be."""
    earlier = journal.load()
    is_upgrade = (earlier.version, earlier.settings.get(RELEASE)) != (wanted.version, wanted.settings[RELEASE])
    excused = {name: wanted.settings[name] for name in OF_A_RELEASE if is_upgrade}
    if changed := differences(earlier.settings | excused, wanted.settings):
        advice = "Restore the settings, or give --overwrite to start again."
        raise UsageError(f"{journal.output}: it can't be resumed, as this has changed: {changed}. {advice}")
    journal.mend()
    last, is_relative = None, False
    for last in journal.results():
        is_relative |= not os.path.isabs(last.file or "")
    if is_relative and earlier.working_folder != wanted.working_folder:
        folder = os.path.normpath(journal.output.absolute().parent / earlier.working_folder)
        raise UsageError(f"{journal.output}: its paths start from {folder}, so resume it from there. {START_AGAIN}")
    if is_upgrade:
        tell(f"{journal.output}: another release began it, with its own model and grammars. Its results are kept.")
    if earlier.table_digest and earlier.table_digest != journal.table_digest():
        tell(journal.make_way(journal.output))
    stopped_in = [last.file] if last and last.file and not earlier.is_complete else []
    state = replace(wanted, half_read=list({identity(name): name for name in earlier.half_read + stopped_in}.values()))
    journal.save(state)
    return state


def retry_failures(journal: Journal, inputs: Sequence[Input], read: Read) -> None:
    """A file may have been half copied, or a drive away. What can be read now takes the place of its error."""
    listed = {identity(source.name) for source in inputs}
    retries, replacements = dict[Input, tuple[int, PageResult]](), dict[int, list[PageResult]]()
    for index, (result, following) in enumerate(pairwise(chain(journal.results(), [PageResult(None, None)]))):
        if not result.error or not result.file:
            continue
        if identity(result.file) in listed:
            last_page = result.page if continues(result, following) else None  # a truncated file may have grown
            retries[Input(result.file, first_page=result.page or 1, last_page=last_page)] = index, result
        elif os.path.isdir(result.file) and any(path.startswith(identity(result.file) + os.sep) for path in listed):
            replacements[index] = []  # a folder that can now be listed
    try:
        for source, pages in groupby(read(retries), lambda page: page.source):
            (index, failure), results = retries[source], [page.result for page in pages]
            if results != [failure] and (results[0].page or not failure.page):
                replacements[index] = results
    finally:  # Ctrl-C keeps what was won
        if replacements:
            journal.replace(replacements)


def remaining(inputs: Iterable[Input], done: Iterable[PageResult], half_read: Sequence[str]) -> list[Input]:
    """The rest of the last half-read document comes first, so that its pages stay together."""
    times_read, last_page, previous = Counter[str](), dict[str, int | None](), PageResult(None, None)
    unfinished = {identity(name) for name in half_read}
    for result in done:
        times_read[file := identity(result.file)] += not continues(previous, result)
        if file in unfinished:
            last_page[file] = result.page
        previous = result
    listed, new = set(), []
    for source in inputs:  # a file that is named twice is read twice
        times_read[file := identity(source.name)] -= 1
        listed |= {file} & unfinished
        new += [source] * (times_read[file] < 0)
    stops = [(name, last_page.get(identity(name))) for name in reversed(half_read) if identity(name) in listed]
    return [Input(name, first_page=page + 1) for name, page in stops if page] + new
