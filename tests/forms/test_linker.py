import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from pages import MODEL

from fstextract.forms.blocks import Block, Role
from fstextract.forms.link_graph import NEIGHBOURS, Relation, link_graph
from fstextract.segment.ruling import Ruling, Segments

SIZE = 16
BLOCKS = st.lists(
    st.tuples(st.sampled_from([Role.PHRASE, Role.WRITING, Role.BLANK]), st.integers(0, 1200), st.integers(0, 900)),
    min_size=2, max_size=30, unique_by=lambda each: each[1:],
)  # fmt: skip


def block(role, x, y, text="Words", width=110):
    text = "" if role is Role.BLANK else text
    size = SIZE * (1.4 if role is Role.WRITING else 1)
    return Block.at(role, (x, y, x + width, y + round(1.3 * size)), size, text=text, print_share=role is Role.PHRASE)


def chances_of(blocks, floors=()):
    rules = np.array([(left, right, y, y) for left, right, y in floors], float).reshape(-1, 4)
    graph = link_graph(blocks, Ruling(Segments(rules)), SIZE, {})
    return graph, MODEL.linker(graph.nodes, graph.edges, graph.sources, graph.targets, graph.possible)[0]


def answers_of(blocks, floors):
    graph, chances = chances_of(blocks, floors)
    linked = np.flatnonzero(chances[:, Relation.ANSWER] > 0.5)
    return {blocks[graph.sources[edge]].text: blocks[graph.targets[edge]].text for edge in linked}


@settings(max_examples=40, derandomize=True, deadline=None)
@given(BLOCKS)
def test_a_block_has_one_partner_at_most_and_none_that_is_impossible(placed):
    placed = [*placed, (Role.PHRASE, 1300, 0), (Role.WRITING, 1450, 0)]
    graph, chances = chances_of([block(*each) for each in placed])
    assert len(graph.sources) <= 2 * sum(NEIGHBOURS) * len(placed)
    assert (chances >= 0).all() and not chances[~graph.possible].any()
    for ends in graph.sources, graph.targets:
        assert max(np.bincount(ends, each).max() for each in chances.T) < 1.1  # belief propagation is not exact


def test_the_same_rows_are_linked_up_or_down_as_the_form_starts_and_ends():
    def column(label_offset):
        rows = [(f"Label {number}", f"{number}4821", 200 + 90 * number) for number in range(4)]
        labels = [block(Role.PHRASE, 100, y + label_offset, label) for label, _, y in rows]
        written = [block(Role.WRITING, 120, y, text) for _, text, y in rows]
        return answers_of(labels + written, [(100, 500, y + 30) for *_, y in rows])

    assert column(-30) == column(36) == {f"Label {number}": f"{number}4821" for number in range(4)}
