from forms_drawn import Form
from PIL import ImageDraw

from fstextract import Extractor


def answer(form, label, kind):
    return Extractor(ask={label: kind}, region="US")(form.grey)[0].fields[0]


def time_form(ringed):
    form = Form(900, 260)
    form.print("Incident report", 50, 30, 36)
    form.print("Time of incident:", 50, 130, 28)
    form.write("4:35", 310, 118)
    form.rule(290, 162, 480, 162)
    boxes = {half: form.print(half, x, 130, 28) for half, x in (("AM", 520), ("PM", 620))}
    if ringed:
        left, top, right, bottom = boxes[ringed]
        ImageDraw.Draw(form.image).ellipse((left - 16, top - 16, right + 16, bottom + 16), outline=25, width=3)
    return form


def test_a_time_takes_the_pm_that_is_ringed():
    found = answer(time_form("PM"), "Time of incident", "time")
    assert found.value == "16:35" and found.reason_code != "ambiguous"


def test_a_time_goes_to_review_if_neither_is_ringed():
    found = answer(time_form(None), "Time of incident", "time")
    assert (found.reason_code, {found.value, found.alternatives[0].value}) == ("ambiguous", {"04:35", "16:35"})


def test_two_digits_beyond_a_wall_are_cents():
    form = Form(800, 260)
    form.print("Expense claim", 50, 30, 36)
    form.print("Travel costs", 50, 135, 28)
    form.frame(280, 115, 480, 180)
    form.frame(480, 115, 580, 180)
    form.write("248", 385, 130)
    form.write("60", 502, 130)
    assert answer(form, "Travel costs", "amount").value == "248.60"
