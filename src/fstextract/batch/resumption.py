"""Work out what an earlier run left to do."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby, pairwise

from fstextract.batch.identities import has_grown, identity
from fstextract.batch.inputs import Input
from fstextract.batch.journal import START_AGAIN, Journal, State
from fstextract.batch.runner import DonePage
from fstextract.batch.settings import OF_A_RELEASE, RELEASE, differences
from fstextract.core.errors import UsageError
from fstextract.core.results import PageResult
from fstextract.output.tables import continues

Read = Callable[[Iterable[Input]], Iterator[DonePage]]
Tell = Callable[[str], None]


def reopen(journal: Journal, wanted: State, tell: Tell) -> State:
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
    if _has_more_than_the_record(journal, earlier):
        tell(journal.make_way(journal.output))
    stopped_in = [last.file] if last and last.file and not earlier.is_complete else []
    state = replace(wanted, half_read=list({identity(name): name for name in earlier.half_read + stopped_in}.values()))
    journal.save(state)
    return state


def _has_more_than_the_record(journal: Journal, earlier: State) -> bool:
    """Someone's edits; or pages that can't be told apart, whose scans may be gone."""
    if earlier.table_digest and earlier.table_digest != journal.table_digest():
        return True
    if earlier.settings.get("--format") != "pdf":
        return False
    from fstextract.output.archive.searchable_pdf import is_labelled, label_pages

    if is_labelled(journal.output):
        return False
    return not (earlier.table_digest and label_pages(journal.output, list(journal.results())))


def retry_failures(journal: Journal, inputs: Sequence[Input], read: Read) -> None:
    """A file may have been half copied, or a drive away. What can be read now takes the place of its error."""
    listed = defaultdict[str, list[Input]](list)
    for source in inputs:
        listed[identity(source.name)].append(source)
    known = {(identity(result.file), result.digest) for result in journal.results() if result.digest}
    retries, replacements = dict[Input, tuple[int, PageResult]](), dict[int, list[PageResult]]()
    for index, (result, following) in enumerate(pairwise(chain(journal.results(), [PageResult(None, None)]))):
        if not result.error or not result.file:
            continue
        if (file := identity(result.file)) in listed:
            if same := next((each for each in listed[file] if _is_same_scan(each, result, known)), None):
                last_page = result.page if continues(result, following) else None  # a truncated file may have grown
                retries[replace(same, name=result.file, first_page=result.page or 1, last_page=last_page)] = (
                    index,
                    result,
                )
        elif os.path.isdir(result.file) and any(path.startswith(file + os.sep) for path in listed):
            replacements[index] = []  # a folder that can now be listed
    grown = {}
    try:
        for source, pages in groupby(read(retries), lambda page: page.source):
            (index, failure), results = retries[source], [page.result for page in pages]
            if results != [failure] and (results[0].page or not failure.page):
                replacements[index] = results
                if failure.page and failure.digest and results[0].digest:
                    grown[failure.file, failure.digest] = results[0].digest
    finally:  # Ctrl-C keeps what was won
        if replacements:
            journal.replace(replacements, grown)


def _is_same_scan(source: Input, failure: PageResult, known: Container[object]) -> bool:
    if source.digest == failure.digest or (failure.page and not failure.digest):
        return True
    if (identity(source.name), source.digest) in known:
        return False
    return not failure.page or has_grown(source.path, failure)  # one that failed whole may have been scanned again


def remaining(inputs: Sequence[Input], done: Iterable[PageResult], half_read: Sequence[str], tell: Tell) -> list[Input]:
    """The rest of the last half-read document comes first, so that its pages stay together."""
    times_read = defaultdict[str, Counter[str | None]](Counter)  # by file and digest
    last, previous = dict.fromkeys(map(identity, half_read), PageResult(None, None)), PageResult(None, None)
    for result in done:
        times_read[file := identity(result.file)][result.digest] += not continues(previous, result)
        if file in last:
            last[file] = result
        previous = result
    rests, new = dict[str, Input | None](), []
    for source in inputs:  # a file that is named twice is read twice
        unmatched = +times_read[file := identity(source.name)]
        # With no digest on one side, the path is all there is to go by.
        if matches := [each for each in ([source.digest, None] if source.digest else unmatched) if each in unmatched]:
            times_read[file][matches[0]] -= 1
        else:
            new.append(replace(source, digest=None))
        if (stop := last.get(file)) and stop.page and not rests.get(file):
            is_same = stop.digest == source.digest or not (stop.digest and source.digest)
            rests[file] = replace(source, name=stop.file or "", first_page=stop.page + 1) if is_same else None
    for stop in (last[file] for file, rest in rests.items() if not rest):
        tell(f"{stop.file}: a run stopped in it, and it has since changed. Any page after {stop.page} is lost.")
    return [rest for file in reversed(last) if (rest := rests.get(file))] + new
