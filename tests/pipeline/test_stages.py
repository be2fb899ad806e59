import pytest
from pages import page_with

from fstextract.decode.proposal import Along
from fstextract.decode.stage import Decoder
from fstextract.files import Scan
from fstextract.pipeline import Options, resolve
from fstextract.resolve.stage import resolve as choose

PROSE, PHONE = "Thank you for your kind letter", "06 12 34 56 78"


@pytest.fixture(scope="module")
def pipeline():
    return resolve(Options("phone", region="FR")).pipeline


@pytest.fixture(scope="module")
def scan():
    return Scan(page_with(PROSE, "", "", PHONE).grey)


def test_each_of_the_six_stages_is_timed(pipeline, scan):
    assert list(pipeline(scan).seconds) == ["segment", "propose", "recognise", "decode", "resolve", "confidence"]


def test_the_stages_can_be_run_one_by_one(pipeline, scan):
    page = pipeline.opened(scan)
    proposals = pipeline.propose(page)
    assert all(isinstance(each, Along) for each in proposals)
    decided = pipeline.confidence(page, choose(page, proposals, Decoder(page)(proposals)))
    assert [each.result for each, _ in decided if not each.dropped] == list(pipeline(scan).fields)
    assert [each.value for each in pipeline(scan).fields] == ["0612345678"]


def test_proposing_twice_gives_the_same_places(pipeline, scan):
    page = pipeline.opened(scan)
    assert [each.box for each in pipeline.propose(page)] == [each.box for each in pipeline.propose(page)]
