import csv
import io
import shutil
import tomllib
from random import Random

import cv2
import numpy as np
import pytest
from commands import runner
from documents import many_pages
from forms_drawn import EXAMPLE, Form

from fstextract import Extractor
from fstextract.forms.registration import Landmarks

PILE = EXAMPLE / "pile"
ORDER = "Order for the school garden", "Seed packets:", "Order number:"
VISIT = "Visitors sign in at reception", "Room booked:", "Badge given:"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return runner(capsys)


def filled(texts, seed):
    """The image, and its two answers."""
    rng, form, (title, *labels) = Random(seed), Form(760, 300, seed), texts
    answers = ["".join(rng.choices("2345689", k=count)) for count in (2, 6)]
    x, y = rng.randrange(20, 40), rng.randrange(15, 30)
    form.print(title, x, y, 40)
    for row, label, answer in zip((100, 190), labels, answers, strict=True):
        form.print(label, x, y + row, 28)
        form.write(answer, x + 230 + rng.randrange(40), y + row - 4)
    return form.image, answers


def test_two_commands_turn_a_pile_of_photographs_into_a_spreadsheet(run, tmp_path):
    code, _, message = run("template", PILE, "--region", "US", "-o", "entry.toml")
    assert code == 0 and "from 6 copies" in message and (tmp_path / "entry-fields.png").exists()
    fields = tomllib.loads(text := (tmp_path / "entry.toml").read_text())["fields"]
    assert {name: keys["grammar"] for name, keys in fields.items()} == {
        "name": "name", "date_of_birth": "date", "club": "text", "phone": "phone",
        "single_scull": "tick", "needs_a_locker": "tick",
    }  # fmt: skip
    assert fields["club"]["usual"] == ["Portland"] and text.count("usual") == 1
    code, out, message = run(PILE, "--template", "entry.toml", "--format", "csv", "--jobs", 1)
    rows = list(csv.DictReader(io.StringIO(out)))
    assert code == 0 and "filled in" not in message and len(rows) == 6
    assert [rows[2][name] for name in fields] == ["Maria Lopez", "2002-12-30", "Portland", "6035550125", "yes", "yes"]
    assert [rows[3][name] for name in fields] == ["Peter Novak", "1978-06-24", "Portland", "", "no", "no"]
    assert "--overwrite" in run("template", PILE, "-o", "entry.toml")[2]


def test_answers_that_are_typed_in_one_place_are_not_taken_for_the_forms_own_print(run, tmp_path):
    (pile := tmp_path / "pile").mkdir()
    numbers = ["".join(Random(seed).choices("35689", k=6)) for seed in range(8)]
    for seed, number in enumerate(numbers):
        form = Form(760, 300)
        form.print(ORDER[0], 30, 20, 40)
        for y, label, answer in (120, ORDER[1], number[:3]), (210, ORDER[2], number):
            form.print(label, 30, y, 28)
            form.rule(250, y + 36, 600, y + 36)
            form.print(answer, 280, y, 28)
        form.image.save(pile / f"{seed}.png")
    assert run("template", pile, "-o", "order.toml")[0] == 0
    rows = csv.DictReader(io.StringIO(run(pile, "--template", "order.toml", "--format", "csv", "--jobs", 1)[1]))
    assert [row["order_number"] for row in rows] == numbers


def test_two_forms_in_one_pile_are_told_apart_and_what_is_neither_is_named(run, tmp_path):
    (pile := tmp_path / "pile").mkdir()
    for number in range(8):
        filled(VISIT if number % 3 == 1 else ORDER, number)[0].save(pile / f"{number}.png")
    shutil.copy(EXAMPLE / "filled.png", pile / "0-other.png")
    (pile / "notes.txt").write_text("to do")
    code, _, message = run("template", "pile")
    assert code == 0 and all(each in message for each in ("0-other.png", "notes.txt", "--template form-2.toml"))
    extractor = Extractor(template=["form.toml", "form-2.toml"])
    for texts, name in (ORDER, "form"), (VISIT, "form-2"):
        image, answers = filled(texts, 50)
        (page,) = extractor(image)
        assert (page.template, [each.value for each in page.fields]) == (name, answers)
    assert "not the form" in extractor(pile / "0-other.png")[0].error


def test_a_stack_of_two_page_forms_in_one_file(run, tmp_path):
    images = [filled(texts, seed)[0] for seed in range(5) for texts in (ORDER, VISIT)]
    (tmp_path / "stack.tif").write_bytes(many_pages(images, "TIFF"))
    assert run("template", "stack.tif")[0] == 0 and not (tmp_path / "form-2.toml").exists()
    fields = tomllib.loads((tmp_path / "form.toml").read_text())["fields"]
    assert {name: keys.get("page", 1) for name, keys in fields.items()} == {
        "seed_packets": 1, "order_number": 1, "room_booked": 2, "badge_given": 2,
    }  # fmt: skip
    assert [each.value for each in Extractor(template="form.toml")("stack.tif", "4")[0].fields] == filled(VISIT, 1)[1]


def test_a_pile_that_teaches_nothing_is_refused(run, tmp_path):
    for name, texts, seed in ("a", ORDER, 1), ("b", VISIT, 2):
        filled(texts, seed)[0].save(f"{name}.png")
        shutil.copy(EXAMPLE / "blank.png", f"blank-{name}.png")
    (tmp_path / "empty").mkdir()
    for scans, fault in (
        (["a.png", "b.png"], "No 2 of these 2 pages are copies of one printed form"),
        (["blank-a.png", "blank-b.png"], "These copies don't differ"),
        (["a.png", "d.png"], "d.png: There is no such file"),
        (["empty"], "has no scans"),
    ):
        code, _, message = run("template", *scans)
        assert code and fault in message and not list(tmp_path.glob("form*"))


def test_handwriting_that_every_copy_has_is_an_answer_and_no_part_of_the_blank(run, tmp_path):
    for name in "ab":
        filled(ORDER, 1)[0].save(f"{name}.png")
    assert run("template", "a.png", "b.png")[0] == 0
    image, answers = filled(ORDER, 50)
    assert [each.value for each in Extractor(template="form.toml")(image)[0].fields] == answers


def test_print_is_followed_over_a_bend_in_the_paper():
    flat = 255 - cv2.imread(str(EXAMPLE / "blank.png"), cv2.IMREAD_GRAYSCALE)
    ys, xs = np.indices(flat.shape, np.float32)
    bent = cv2.remap(flat, xs, ys + 9 * np.sin(xs / 150), cv2.INTER_LINEAR)
    assert Landmarks(flat).found_on(Landmarks(bent)).share > 0.95
