"""Line a table's labels up with its results: labels may leave out headings that results count."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from fstextract.core.results import FieldResult
from fstextract.evaluate.suite import Cell, Document


def lined_up(document: Document, fields: Sequence[FieldResult]) -> tuple[Document, list[FieldResult]]:
    """Its cells moved by the rows and columns on which most values agree, and the fields that then count."""
    cells = defaultdict[str, list[Cell]](list)
    for label in document.labels:
        cells[label.value] += [label.cell] if label.cell else []
    votes = Counter(
        (field.row - row, field.column - column)
        for field in fields
        if field.row and field.column and field.value
        for row, column in cells[field.value]
    )
    if not votes:
        return document, list(fields)
    down, across = max(votes, key=lambda shift: (votes[shift], shift == (0, 0)))
    labels = (
        replace(label, cell=(label.cell[0] + down, label.cell[1] + across)) if label.cell else label
        for label in document.labels
    )

    def counts(field: FieldResult) -> bool:
        if not (field.row and field.column and document.grid_size):
            return True
        (height, width), row, column = document.grid_size, field.row - down, field.column - across
        return 1 <= row <= height and 1 <= column <= width and (row, column) not in document.unscored_cells

    return replace(document, labels=tuple(labels)), list(filter(counts, fields))
