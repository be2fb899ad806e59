from random import Random

from fstextract.decode.habits import Habits


def round_amounts():
    rng = Random(0)
    thousands = [rng.randint(1, 999) for _ in range(300)]
    return Habits.learn((f"{number}000", f"{number}.000") for number in thousands)


def test_a_usual_ending_is_cheaper():
    habits = round_amounts()
    assert habits.cost("47000", "47.000") + 2 < habits.cost("47600", "47.600")


def test_a_usual_written_form_is_cheaper():
    habits = round_amounts()
    assert habits.cost("47000", "47.000") + 2 < habits.cost("47000", "4.7000")


def test_a_value_seen_once_leaves_no_trace():
    habits = Habits.learn([("1111", "1111")] * 5 + [("8642", "8642")])
    assert not [key for aspect in ("start", "end") for key in habits.counts[aspect] if set(key) & set("8642")]
    assert habits.counts["start"]["1>1"] == 15
