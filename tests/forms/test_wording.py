import pytest
from forms_drawn import Form
from hypothesis import given, settings
from hypothesis import strategies as st

from fstextract import Extractor
from fstextract.forms.label_search import key_of
from fstextract.forms.wording import MOST_WORDINGS, wordings_of


def asked(rows, *labels):
    form = Form(1000, 60 + 100 * len(rows))
    for number, (label, answer) in enumerate(rows.items()):
        form.print(label, 40, 40 + 100 * number, 28)
        form.write(answer, 380, 36 + 100 * number)
    return Extractor(ask=dict.fromkeys(labels, "number"))(form.grey)[0].fields


def same(label):
    return set(map(key_of, wordings_of(label)[0].spellings))


@pytest.mark.parametrize(
    ("label", "printed"),
    [
        ("Date of birth", "D.O.B."), ("Date of birth", "Birth date"), ("DOB", "Date of Birth"),
        ("Patient's date of birth", "Patient DOB"), ("Name of the school", "School name"),
        ("School name", "Name of school"), ("Home phone", "Phone (home)"), ("Account number", "Acct No."),
        ("Account #", "Account number"), ("Telephone number", "Tel."), ("Phone number", "Tel. no."),
        ("E-mail", "Email address"), ("Last name (required)", "Surname"), ("Postleitzahl", "PLZ"),
    ],
)  # fmt: skip
def test_these_say_the_same(label, printed):
    assert key_of(printed) in same(label)


@pytest.mark.parametrize(
    ("label", "printed"),
    [
        ("Date of birth", "Date"), ("Date of birth", "Place of birth"), ("First name", "Name"), ("Phone", "Fax"),
        ("Phone", "Mobile"), ("Last name", "First name"), ("Line 1", "Line 2"), ("Total", "Subtotal"),
        ("Phone (home)", "Phone (work)"), ("Phone (home)", "Phone"), ("Phone number", "Number"),
    ],
)  # fmt: skip
def test_these_do_not(label, printed):
    assert key_of(printed) not in same(label)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(st.sampled_from(["of", "the", "#", "no", "phone", "'s", "(a)", "DOB", "2"]) | st.text(max_size=4)))
def test_any_label_has_few_wordings_and_each_can_be_sought(words):
    for wording in wordings_of(" ".join(words)):
        assert len(wording.spellings) <= MOST_WORDINGS and all(map(key_of, wording.spellings))


def test_abbreviations_alternatives_and_near_meanings():
    rows = {"Acct No.:": "5432", "Locker:": "258", "Mobile:": "7500", "Parent's age:": "38"}
    account, locker, phone, age = asked(rows, "Account number", "Cupboard | Locker", "Phone", "Child's age")
    assert (account.value, account.reason) in (("5432", None), ("5432", "low confidence"))
    assert (locker.name, locker.value, locker.label) == ("Cupboard | Locker", "258", "Locker")
    assert (phone.value, phone.reason) == ("7500", "it answers 'Mobile', which may mean something else")
    assert phone.confidence <= 0.7 and age.value is None
    assert age.reason.startswith("""its label "Child's age" was not found; the nearest on the page: "Parent's age""")


def test_words_go_to_the_question_that_asks_for_them_as_they_are():
    phone, mobile = asked({"Mobile:": "7500", "Locker:": "258"}, "Phone", "Mobile")
    assert (phone.value, mobile.value) == (None, "7500")


def test_a_total_is_not_accepted_over_a_grand_total_unless_that_is_asked_too():
    rows = {"TOTAL": "250", "TAX": "50", "GRAND TOTAL": "300"}
    (total,) = asked(rows, "Total")
    assert (total.value, total.status, total.alternatives[0].value) == ("250", "review", "300")
    assert "GRAND TOTAL" in total.reason
    total, grand = asked(rows, "Total", "Grand total")
    assert (total.value, grand.value) == ("250", "300") and "GRAND" not in (total.reason or "")
