from dataclasses import replace

import pytest
from documents import many_pages, pdf_of
from lattices import lattice_of, sure
from pages import Page, near, page_with

from fstextract import Extractor, FileError, UsageError
from fstextract.decode.findings import Findings
from fstextract.decode.stage import Decoder
from fstextract.decode.verifier import Verdict, Verifier
from fstextract.explain import diagnose, examine
from fstextract.explain.finding import Outcome
from fstextract.pipeline import Options, resolve


@pytest.fixture
def read(tmp_path):
    def read(page, *fields, **options):
        page.image.save(tmp_path / "page.png")
        return examine(resolve(Options(fields, **options)), tmp_path / "page.png")

    return read


@pytest.fixture
def missed(read):
    """A case whose one line has this lattice, and in which the search found nothing."""

    def missed(columns, *fields, **options):
        page = Page(400, 120)
        page.write("0000000000", 5, 40)
        case = read(page, *fields, **options)
        return with_nothing_found(case, columns)

    return missed


def with_nothing_found(case, columns):
    page = case.trace.page
    decoder = Decoder(page, [Findings(page.regions[0], lattice_of(columns))])
    return replace(case, trace=replace(case.trace, decoder=decoder, decided=[]))


def told(finding):
    return " ".join(finding.details)


@pytest.mark.parametrize("method", ["fused", "frames", "cascade"])
def test_a_value_is_found_in_any_of_its_spellings(read, method):
    page = Page()
    page.write("123", 80, 60)
    box = page.write("06 54 20 04 33", 200, 200)
    case = read(page, "phone", region="FR", method=method)
    for spelling in ("0654200433", "06.54.20.04.33", "+33 6 54 20 04 33"):
        finding = diagnose(case, spelling)
        assert (finding.outcome, finding.line, finding.place.name) == (Outcome.FOUND, 2, "2.1")
        assert near(finding.box, box)


def test_the_other_meaning_of_a_date_is_outscored(read):
    case = read(page_with("03/04/2021"), "date")
    (chosen,) = case.trace.fields
    (other,) = {"2021-03-04", "2021-04-03"} - {chosen.value}
    finding = diagnose(case, other)
    assert finding.outcome == Outcome.OUTSCORED
    assert f"chose date {chosen.value} instead" in told(finding)


def test_a_value_that_the_verifier_doubts_is_dropped(read, monkeypatch):
    monkeypatch.setattr(Verifier, "verdict", lambda *_: Verdict(0.02, 0.01))
    finding = diagnose(read(page_with("54320"), "zip", region="FR"), "54320")
    assert finding.outcome == Outcome.DROPPED
    assert "2.0% that a zip field is here" in told(finding)


def test_handwriting_is_left_out_by_writing_print(read):
    assert diagnose(read(page_with("54320"), "zip", writing="print"), "54320").outcome == Outcome.FILTERED


def test_part_of_a_longer_value_is_outscored_by_it(read):
    finding = diagnose(read(page_with("54320-1234"), "zip", region="US"), "54320")
    assert finding.outcome == Outcome.OUTSCORED
    assert "chose zip 543201234 instead" in told(finding)


def test_a_blank_page_is_taken_for_blank(read):
    finding = diagnose(read(Page(), "zip"), "54320")
    assert (finding.outcome, finding.box) == (Outcome.BLANK, None)


def test_a_keyword_is_found_or_is_not_in_the_list(read):
    case = read(page_with("Please cancel the contract"), keywords=["Contract"])
    assert diagnose(case, "CONTRACT").outcome == Outcome.FOUND
    unlisted = diagnose(case, "cancel")
    assert (unlisted.outcome, unlisted.line) == (Outcome.REFUSED, 1)
    assert "it is not in" in told(unlisted)


def test_a_crop_is_found_unless_more_is_written_in_it(read):
    page = Page(520, 64)
    page.write("54320", 15, 15)
    assert diagnose(read(page, "zip", region="FR", crop=True), "54320").outcome == Outcome.FOUND
    page.print("Saint Martin", 230, 10)
    finding = diagnose(read(page, "zip", region="FR", crop=True), "54320")
    assert finding.outcome != Outcome.FOUND
    assert "With --crop" in told(finding)


@pytest.mark.parametrize(
    ("columns", "outcome", "words"),
    [
        (sure("cp 54820"), Outcome.ABSENT, "54[3]20"),
        (sure("cp 5437720"), Outcome.ABSENT, "also reads “77”"),
        (sure("merci"), Outcome.ABSENT, "No line holds even half"),
        (sure("543209"), Outcome.NO_FIELD, "“9” touches it"),
        (sure("7-54320"), Outcome.NO_FIELD, "“7” is one separator away"),
        ([{"s": 0.999, "5": 0.001}, *sure("4320")], Outcome.NO_FIELD, "1,000 times less likely"),
        (sure("54/320"), Outcome.REFUSED, "“/” can't come after “54”"),
    ],
)
def test_where_a_missed_zip_lost(missed, columns, outcome, words):
    finding = diagnose(missed(columns, "zip", region="FR"), "54320")
    assert finding.outcome == outcome
    assert words in told(finding)


@pytest.mark.parametrize(
    ("field", "expected", "words"),
    [
        ("zip", "543", "ends too soon"),
        ("zip", "日本", "“日” can't come first"),
        ("card", "4242 4242 4242 4248", "fits the pattern, but"),
        ("date", "31/02/2024", "no such day"),
    ],
)
def test_a_text_that_is_no_value_is_refused_and_not_placed_on_other_ink(missed, field, expected, words):
    finding = diagnose(missed(sure("14/03/2024"), field, region="FR"), expected)
    assert (finding.outcome, finding.box) == (Outcome.REFUSED, None)
    assert words in told(finding)


def test_the_cascade_says_that_the_shapes_did_not_fit(read):
    case = read(page_with("54320"), "zip", region="FR", method="cascade")
    finding = diagnose(with_nothing_found(case, sure("R" * 30)), "54320")
    assert finding.outcome == Outcome.ABSENT
    assert "shapes were never seen there" in told(finding)


@pytest.mark.parametrize(
    ("field", "written", "expected"), [("phone", "0639980433", "0639980434"), ("amount", "6398", "1234.50")]
)
def test_a_value_with_many_spellings_gets_a_diagnosis(read, field, written, expected):
    case = read(page_with(written), field, region="FR")
    assert case.places and diagnose(case, expected).outcome is not Outcome.FOUND


def test_an_empty_expectation_is_a_usage_error(read):
    with pytest.raises(UsageError, match="--expect is empty"):
        diagnose(read(Page(), "zip"), "  ")


def test_a_box_on_a_pdf_page_that_is_drawn_larger_is_given_as_extraction_gives_it(tmp_path):
    (path := tmp_path / "tiny.pdf").write_bytes(pdf_of(page_with("54320").image, resolution=2400))
    plan = resolve(Options("zip", region="FR"))
    (field,), case = Extractor("zip", region="FR")(path)[0].fields, examine(plan, path)
    assert case.scan.scale != 1
    assert diagnose(case, "54320").where == f"line 1, box {','.join(map(str, field.box))}"


def form_of(tmp_path, text, *pages):
    (tmp_path / "form.toml").write_text(f'region = "FR"\n{text}')
    (tmp_path / "form.tif").write_bytes(many_pages([page_with(page).image for page in pages], "TIFF"))
    return resolve(Options(template=tmp_path / "form.toml")), tmp_path / "form.tif"


def test_a_forms_second_page_is_read_as_its_second(tmp_path):
    text = '[fields.old]\ngrammar = "zip"\n[fields.new]\ngrammar = "zip"\npage = 2'
    case = examine(*form_of(tmp_path, text, "75001", "54320"), page=2)
    assert [(field.name, field.value) for field in case.trace.fields] == [("new", "54320")]


def test_a_page_of_another_form_is_refused_by_name(tmp_path):
    with pytest.raises(FileError, match=r"form\.tif: This page is not the form"):
        examine(*form_of(tmp_path, 'title = "Membership"\n[fields.old]\ngrammar = "zip"', "75001"))


def test_handwriting_is_left_out_by_a_templates_writing(tmp_path):
    case = examine(*form_of(tmp_path, '[fields.old]\ngrammar = "zip"\nwriting = "print"', "54320"))
    assert diagnose(case, "54320").outcome == Outcome.FILTERED


def test_a_forms_field_in_review_is_explained_by_the_reason_that_it_is_reported_with(tmp_path):
    case = examine(*form_of(tmp_path, '[fields.old]\ngrammar = "zip"\nanchor = "Postcode"', "54320"))
    (field,) = case.trace.fields
    assert field.reason == "its label 'postcode' was not found"
    assert field.reason in told(diagnose(case, "54320"))
