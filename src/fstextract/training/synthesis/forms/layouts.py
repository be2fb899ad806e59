"""The ways in which a form sets a label and the place for its answer."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from random import Random

import numpy as np

from fstextract.training.synthesis.forms.canvas import WIDTH, Canvas
from fstextract.training.synthesis.forms.questions import Question, Questionnaire

_COMBS, _IN_PARTS = 0.3, 0.35  # of the forms
_ALIGNED = "aligned", "table", "tabbed"
_ON_ONE_ROW = *_ALIGNED, "beside", "bare", "leader", "sentence"
# By kind, the widths of the places that an answer may be written in.
_PARTS = {"date": (2, 2, 3.4), "phone": (3, 3, 4), "amount": (4, 2), "email": (7, 6)}
_SMALL_PRINT = 0.8
_CHARACTER_WIDTH = 0.8  # of handwriting, in its sizes

Slot = tuple[Question, str, float, float]  # with its label as printed, and the left and right of its column


class Typesetter:
    """Sets rows down one canvas. Each layout takes the columns of a row, and returns the y at which it ends."""

    def __init__(self, canvas: Canvas, texts: Questionnaire, rng: Random) -> None:
        self._canvas, self._texts, self._rng = canvas, texts, rng
        self._left, self._size = rng.uniform(40, 110), canvas.size
        self._right, self.y = WIDTH - self._left, 70.0
        self._row = canvas.writing_size * rng.uniform(1.45, 2.3)  # the height of a place to write
        self._leading = self._size * rng.uniform(0.2, 1.2)
        self._colon, self._is_upper = rng.choice((":", ":", " :", "", "")), rng.random() < 0.15
        self._is_numbered, self._count = rng.random() < 0.15, 0
        self._comb = rng.choice(("joined", "apart", "teeth")) if rng.random() < _COMBS else None
        self._pitch = canvas.writing_size * rng.uniform(1.15, 1.9)
        self._is_boxed, self._shade = rng.random() < 0.4, rng.choice((0, 0, rng.randint(20, 60)))
        self._is_in_parts, self._is_flush_right = rng.random() < _IN_PARTS, rng.random() < 0.25
        self._tab_stop = rng.uniform(12, 26) * self._size
        self._is_spaced, self._has_leaders = rng.random() < 0.3, rng.random() < 0.4
        self._waiting: list[Question] = []
        self.layouts: dict[str, Callable[[list[Slot]], float]] = {
            "beside": self._beside, "aligned": self._aligned, "table": self._table, "cell": self._cell,
            "over": self._over, "under": self._under, "columns": self._columns, "bare": self._bare,
            "tabbed": self._tabbed, "stacked": self._stacked, "leader": self._leader, "sentence": self._sentence,
        }  # fmt: skip

    def questions(self, layout: str, rows: int) -> None:
        """Rows of one layout."""
        most = self._rng.choice((1, 2, 2) if layout in _ALIGNED else (1, 2, 3, 3, 4))
        most = {"leader": 1, "sentence": min(most, 2)}.get(layout, most)
        for _ in range(rows):
            self.y = self.layouts[layout](self._slots(layout, most))
        self.y += self._size

    def ticks(self) -> None:
        """Options along a row or down a column: each has its box before it, after it or under it, or is ringed."""
        canvas, rng, size = self._canvas, self._rng, self._size
        is_row, side = rng.random() < 0.7, size * rng.uniform(1, 1.6)
        place = rng.choices(("before", "after", "under", "ringed"), (5, 4, 0.7 * is_row, 1.2 * is_row))[0]
        x, gap = self._left, size * rng.uniform(0.3, 0.9)
        is_tight = place in ("before", "after") and rng.random() < 0.4  # only the ends of the row tell which it is
        apart = size * (rng.uniform(0.4, 1.2) if is_tight else rng.uniform(1.8, 6))
        column = rng.choice((0, rng.uniform(14, 50) * size)) * (not is_row)
        self.y += 2 * size
        if rng.random() < 0.5:
            end = canvas.print(self._texts.heading() + rng.choice((":", "?", "")), x, self.y, _SMALL_PRINT)[2]
            x, self.y = (end + apart / 2, self.y) if is_row and end < WIDTH / 4 else (x, self.y + 2 * size)
        for question in self._texts.options(rng.randint(2, 4)):
            width = canvas.width_of(question.label)
            canvas.ask(question.label, x + (side + gap) * (place == "before"), self.y)
            if place == "ringed":
                canvas.ring(question)
            elif place == "under":
                canvas.tick_box(question, "ticks", x + (width - side) / 2, self.y + side + 0.7 * size, side)
            else:
                canvas.tick_box(question, "ticks", x + max(width + gap, column) * (place == "after"), self.y, side)
            x, self.y = (x + side + gap + width + apart, self.y) if is_row else (x, self.y + side + 0.7 * size)
            if x > WIDTH - 12 * size:
                break
        self.y += size + 2 * side * (place == "under")

    def address(self) -> None:
        """Free text, on several lines."""
        canvas, rng, y = self._canvas, self._rng, self.y + self._row
        while (question := self._texts.question()).kind != "text" and len(self._waiting) < 4:
            self._waiting.append(question)
        if question.kind != "text":
            return self._waiting.append(question)
        left = canvas.ask(question.label + self._colon, self._left, y)[2] + self._size
        lefts, has_rules = (left, rng.choice((left, self._left))), rng.random() < 0.7
        places = [(lefts[row > 0], self._right, y + row * self._row) for row in range(rng.randint(2, 3))]
        for place in places if has_rules else ():
            canvas.rule(*place)
        canvas.write_in_parts(replace(question, text=question.text and self._texts.address()), "lines", places)
        self.y = places[-1][2] + self._leading
        return None

    def heading(self) -> None:
        darkness, top = self._rng.choice((0, 0, 50, 220)), self.y
        self._canvas.shade(self._left, top, self._right, top + 2.2 * self._size, darkness)
        self._canvas.print(self._texts.heading(), self._left + 6, top + 1.65 * self._size, 1.15, darkness > 127)
        self.y += 2.2 * self._size + self._leading

    def prose(self) -> None:
        for _ in range(self._rng.randint(1, 2)):
            self.y += 1.6 * self._size
            self._canvas.print(self._texts.prose(), self._left, self.y, self._rng.choice((_SMALL_PRINT, 0.95)))
        self.y += 0.5 * self._size + self._leading

    def _slots(self, layout: str, most: int) -> list[Slot]:
        """As many questions as fit on a row, in columns that share out the room to spare."""
        questions, needs, room = list[Question](), list[float](), self._right - self._left
        while len(questions) < most:
            question = self._waiting.pop() if self._waiting else self._texts.question()
            label = self._canvas.width_of(self._label(question, layout, 10)) + 2 * self._size
            answer = max(len(question.text or question.boxed), 8) * self._canvas.writing_size * _CHARACTER_WIDTH
            answer = max(answer, (len(question.boxed) + 1) * self._pitch * bool(self._comb)) + 2 * self._size
            need = label + answer if layout in _ON_ONE_ROW else max(label, answer)
            need = max(need, room / 2 - 1) if layout in (*_ALIGNED, "sentence") else need
            if questions and sum(needs) + need > room:
                self._waiting.append(question)
                break
            questions, needs = [*questions, question], [*needs, need]
        edges = self._left + np.cumsum([0, *needs]) * room / sum(needs)
        first, self._count = self._count + 1, self._count + len(questions)
        return [
            (question, self._label(question, layout, number), left, right)
            for number, (question, (left, right)) in enumerate(zip(questions, pairwise(edges), strict=True), first)
        ]

    def _label(self, question: Question, layout: str, number: int) -> str:
        label = f"{question.label.upper() if self._is_upper else question.label} {question.hint}".strip()
        return f"{number}. " * self._is_numbered + label + self._colon * (layout not in ("under", "columns"))

    def _beside(self, slots: list[Slot]) -> float:
        y = self.y + self._row
        for question, label, left, right in slots:
            end = self._canvas.ask(label, left, y - 0.2 * self._size * (1 + 2 * self._is_boxed))[2]
            self._place(question, "beside", end + self._size / 2, right - self._size, y)
        return y + self._leading

    def _bare(self, slots: list[Slot]) -> float:
        """Nothing shows where to write."""
        y = self.y + self._row
        for question, label, left, right in slots:
            self._canvas.write(question, "bare", self._canvas.ask(label, left, y)[2], right - self._size, y)
        return y + self._leading

    def _aligned(self, slots: list[Slot]) -> float:
        y = self.y + self._row
        for question, label, left, right in slots:
            start = self._before_tab(question, label, left, right, y - 0.5 * self._size)
            self._place(question, "aligned", start, right - self._size, y)
        return y + self._leading

    def _tabbed(self, slots: list[Slot]) -> float:
        """As a memo's head is typed."""
        y = self.y + self._row
        for question, label, left, right in slots:
            tab, end = self._before_tab(question, label, left, right, y), left + self._canvas.width_of(label)
            if self._has_leaders and not self._is_flush_right and tab > end + 2 * self._size:
                self._canvas.rule(end + self._size / 2, tab - self._size / 2, y - 0.4 * self._size * self._is_boxed)
            self._canvas.write(question, "tabbed", tab, right, y)
        return y + self._leading * (not self._canvas.is_typed)

    def _before_tab(self, question: Question, label: str, left: float, right: float, y: float) -> float:
        """Print a label, and return the x at which its answer starts."""
        tab = self._tab(question, left, left + (width := self._canvas.width_of(label)), right)
        self._canvas.ask(label, tab - width - self._size if self._is_flush_right else left, y)
        return tab

    def _stacked(self, slots: list[Slot]) -> float:
        """Under the label, with nothing to write on."""
        y = self.y + self._size * (1.3 + self._is_spaced) + self._row
        for question, label, left, right in slots:
            end = self._canvas.ask(label, left, self.y + 1.2 * self._size)[2]
            if self._has_leaders:
                self._canvas.rule(left, right if self._is_boxed else end, self.y + 1.6 * self._size)
            self._canvas.write(question, "stacked", left - self._size / 2, right - self._size, y)
        return y + self._size * (1 + 3 * self._is_spaced) + self._leading

    def _leader(self, slots: list[Slot]) -> float:
        """Dots lead to a column at the margin."""
        ((question, label, left, right),), y = slots, self.y + self._row
        end = self._canvas.ask(label, left, y - 0.3 * self._size)[2]
        start = max(right - 16 * self._canvas.writing_size, end + self._size)
        for x in np.arange(end + self._size, start - self._size, self._size * (1 + self._is_boxed)):
            self._canvas.print(".", x, y)
        self._place(question, "leader", start, right, y)
        return y + self._leading * (not self._is_boxed)

    def _sentence(self, slots: list[Slot]) -> float:
        """Blanks in running text, which goes on after the last."""
        y = self.y + self._row
        for question, label, left, right in slots:
            end = self._canvas.ask(label.rstrip(": "), left, y - 0.2 * self._size)[2]
            stop = min(end + (len(question.text or question.boxed) + 8) * self._canvas.writing_size, right - self._size)
            self._canvas.rule(end + 4, stop, y)
            self._canvas.write(question, "sentence", end, stop, y)
            tail = " ".join(self._texts.prose().lower().split()[: self._rng.randint(2, 6)])
            if stop + self._canvas.width_of(tail) + 3 * self._size < right:
                self._canvas.print(tail, stop + self._size / 2, y - 0.2 * self._size)
        return y + self._leading / 2

    def _table(self, slots: list[Slot]) -> float:
        """The label has a cell, and its answer the next."""
        canvas, top, bottom = self._canvas, self.y, self.y + self._row
        for question, label, left, right in slots:
            end = canvas.ask(label, left + self._size / 2, (top + bottom + self._size) / 2)[2]
            canvas.shade(left, top, wall := self._tab(question, left, end, right), bottom, self._shade)
            canvas.frame(left, top, wall, bottom)
            canvas.frame(wall, top, right, bottom)
            indent = (right - wall) / 3 * (self._is_flush_right and len(slots) == 1)
            canvas.write(question, "table", wall + indent, right, bottom - 0.12 * self._row)
            for sides in ((left, wall), (wall, right)) if self._is_spaced else ():
                canvas.frame(sides[0], bottom, sides[1], bottom + self._row)
        return bottom + self._row * self._is_spaced

    def _cell(self, slots: list[Slot]) -> float:
        """The label is in the corner of its answer's cell."""
        bottom = self.y + self._row + 1.1 * self._size
        for question, label, left, right in slots:
            self._canvas.frame(left, self.y, right, bottom)
            self._canvas.ask(label, left + self._size / 2, self.y + 1.2 * self._size, _SMALL_PRINT)
            self._canvas.write(question, "cell", left, right, bottom - 0.1 * self._row)
        return bottom

    def _over(self, slots: list[Slot]) -> float:
        y = self.y + 1.7 * self._size + self._row
        for question, label, left, right in slots:
            self._canvas.ask(label, left, self.y + 1.2 * self._size)
            self._place(question, "over", left, right - 1.5 * self._size, y)
        return y + self._leading

    def _under(self, slots: list[Slot]) -> float:
        y, is_centred = self.y + self._row, self._is_boxed
        for question, label, left, right in slots:
            spare = right - left - self._canvas.width_of(label, _SMALL_PRINT)
            self._canvas.rule(left, right - 1.5 * self._size * (not self._has_leaders), y)  # or one line for all
            self._canvas.ask(label, left + is_centred * (spare / 2 - self._size), y + 1.3 * self._size, _SMALL_PRINT)
            self._canvas.write(question, "under", left + is_centred * spare / 8, right - 1.5 * self._size, y)
        return y + 1.6 * self._size + self._leading

    def _columns(self, slots: list[Slot]) -> float:
        """A row of headings, and a row of cells under it."""
        canvas, middle = self._canvas, self.y + 2 * self._size
        for question, label, left, right in slots:
            canvas.shade(left, self.y, right, middle, self._shade)
            canvas.ask(label, (left + right - canvas.width_of(label)) / 2, middle - self._size / 2)
            canvas.frame(left, self.y, right, middle)
            canvas.frame(left, middle, right, middle + self._row)
            canvas.write(question, "columns", left, right, middle + 0.88 * self._row)
        return middle + self._row

    def _tab(self, question: Question, left: float, end: float, right: float) -> float:
        """Where the answers of a column start, unless its label is longer or its comb needs the room."""
        latest = right - self._size - (len(question.boxed) + 1) * self._pitch
        stop = max(self._tab_stop, (right - left) * 0.45 * self._is_spaced)
        return max(end + self._size, min(left + stop, latest))

    def _place(self, question: Question, layout: str, left: float, right: float, y: float) -> None:
        """A comb, a box or a line, with the answer in it."""
        canvas, pitch = self._canvas, self._pitch
        is_in_parts = self._is_in_parts or (question.kind == "email" and self._is_boxed)
        if self._comb and canvas.can_box(question) and (room := int((right - left) / pitch)) >= len(question.boxed):
            cells = len(question.boxed) if question.kind in ("date", "zip", "phone") else min(room, 20)
            for x in left + pitch * np.arange(cells):
                if self._comb == "teeth":
                    canvas.frame(x, y, x + pitch, y)
                    for tooth in x, x + pitch:
                        canvas.frame(tooth, y - pitch / 3, tooth, y)
                else:
                    canvas.frame(x, y - 1.2 * pitch, x + pitch - 4 * (self._comb == "apart"), y)
            canvas.write_in_cells(question, f"{layout}, comb", left, y, pitch)
        elif is_in_parts and (widths := _PARTS.get(question.kind)) and self._fits(widths, right - left):
            self._parts(question, layout, widths, left, min(right, left + 30 * canvas.writing_size), y)
        elif self._is_boxed:
            canvas.frame(left, y - self._row, right, y)
            canvas.write(question, layout, left, right, y - 0.12 * self._row)
        else:
            canvas.rule(left, right, y)
            canvas.write(question, layout, left, right, y)

    def _fits(self, widths: tuple[float, ...], room: float) -> bool:
        return sum(widths) * self._canvas.writing_size + 3 * len(widths) * self._size < room

    def _parts(
        self, question: Question, layout: str, widths: tuple[float, ...], x: float, end: float, y: float
    ) -> None:
        """A date in three boxes, cents in their own, or an address round a printed @."""
        canvas, size, places = self._canvas, self._size, []
        sign = {"date": "/", "phone": "-", "email": "@"}.get(question.kind, "") * (not self._is_boxed)
        sign = "@" if question.kind == "email" else sign
        for number, width in enumerate(widths):
            right = x + max(width * canvas.writing_size + size, (end - x) * (0.5, 1)[number] if sign == "@" else 0)
            canvas.frame(x, y - self._row, right, y) if self._is_boxed or not sign else canvas.rule(x, right, y)
            if question.kind == "date" and self._is_flush_right and self._leading > 0.6 * size:
                canvas.print(("Day", "Month", "Year")[number], x + 4, y + 0.8 * size, 0.6)
            places.append((x, right, y - 0.12 * self._row * self._is_boxed))
            x = right + (2 * size if sign else self._leading * (question.kind != "amount"))
            if sign and number < len(widths) - 1:
                canvas.print(sign, right + 0.4 * size, y - 0.3 * size)
        canvas.write_in_parts(question, f"{layout}, in parts", places)
