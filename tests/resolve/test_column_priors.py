from dataclasses import replace

import pytest
from tables_drawn import Sheet

from fstextract.files import Scan
from fstextract.pipeline import Options, resolve
from fstextract.resolve.column_priors import by_their_columns
from fstextract.search import Candidate

COLUMN = ["236", "208", "254", "260", "283", "245", "436"]


@pytest.fixture(scope="module")
def weighed():
    """The last cell, if it were read with some confidence and had one rival."""
    sheet, plan = Sheet(500, 520), resolve(Options(table=True))
    sheet.table([[text, "50"] for text in COLUMN], 90, 60)
    trace = plan.pipeline(Scan(sheet.grey))
    *others, last = (hypothesis for hypothesis in trace.hypotheses if hypothesis.result.column == 1)

    def weigh(confidence, rival, others=others):
        best = last.ranked[0]
        other = Candidate(best.candidate.field, replace(best.candidate.value, value=rival), "436", {"436"})
        evidence = replace(last.evidence, costs=last.evidence.costs | {other: best.costs})
        hypothesis = replace(last, evidence=evidence, ranked=[best, replace(best, candidate=other)])
        hypothesis = hypothesis.amended(confidence=confidence, status="accepted", reason=None)
        return list(by_their_columns(trace.proposals.tables[0].cells[0].proposal.query, [*others, hypothesis]))[
            -1
        ].result

    return weigh


def test_a_doubtful_cell_takes_the_reading_that_is_like_its_column_and_says_so(weighed):
    result = weighed(0.7, "236")
    assert (result.value, result.status, result.alternatives[0].value) == ("236", "review", "436")
    assert result.reason == "it looks more like 436, which is unlike the rest of its column"


def test_clear_ink_is_not_overruled(weighed):
    result = weighed(0.9999, "236")
    assert (result.value, result.status) == ("436", "accepted")


def test_an_odd_value_with_a_likely_rival_loses_confidence(weighed):
    result = weighed(0.985, "236")
    assert result.value == "436" and result.confidence < 0.97


def test_a_short_column_says_nothing(weighed):
    assert weighed(0.7, "236", others=[]).value == "436"
