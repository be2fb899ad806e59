import pytest
from forms_drawn import Form

from fstextract import Extractor
from fstextract.forms.hints import DAY_FIRST, MONTH_FIRST, date_order
from fstextract.forms.topics import topics_of


def test_a_result_names_its_label_and_a_number_under_another_label_is_left_out():
    form = Form(900, 460)
    rows = ("Date of birth:", "17/08/1989"), ("Postcode:", "54320"), ("Patient number:", "75002"), ("", "38250")
    for number, (label, text) in enumerate(rows):
        form.print(label, 40, 40 + 90 * number, 30)
        form.write(text, 330 if label else 700, 36 + 90 * number + 80 * (not label))
    fields = Extractor(["date", "zip"], region="FR")(form.grey)[0].fields
    assert [(field.label, field.value) for field in fields] == [
        ("Date of birth", "1989-08-17"), ("Postcode", "54320"), (None, "38250"),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("label", "topics"),
    [
        ("Patient Phone Number", ["phone"]),
        ("Policy Owner/Holder Date of Birth", ["date"]),
        ("Geburtsdatum", ["date"]),
        ("Policy No.", ["identifier"]),
        ("City, State, Zip", ["zip"]),
        ("Votre prénom", ["name"]),
        ("Te1ephcne", ["phone"]),
        ("Remarks", []),
    ],
)
def test_what_a_label_asks_for(label, topics):
    assert [topic.name for topic in topics_of(label)] == topics


def test_a_printed_number_is_a_postcode_only_in_an_address():
    form = Form(1000, 260)
    lines = "Write to Box 12188, Austin, TX 78711", "Every one of the 24500 members may vote."
    for number, line in enumerate(lines):
        form.print(line, 40, 50 + 90 * number, 30)
    assert [field.value for field in Extractor(["zip"], region="US")(form.grey)[0].fields] == ["78711"]


@pytest.mark.parametrize(
    ("hint", "order"),
    [
        ("Birth date (MMIDDMM", MONTH_FIRST),
        ("DOB (mmlddlyyyy)", MONTH_FIRST),
        ("Datum CTT.MM.JJJS)", DAY_FIRST),
        ("jj/mm/aaaa", DAY_FIRST),
        ("YYYY-MM-DD", None),
        ("Date of summons", None),
    ],
)
def test_a_misread_hint_still_gives_its_order(hint, order):
    assert date_order(hint) == order
