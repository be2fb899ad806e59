"""Propose the writing that a label has picked out."""

from dataclasses import dataclass, field, replace

from fstextract.core.reasons import Why
from fstextract.decode import Query
from fstextract.decode.context import Context
from fstextract.decode.proposal import Fallback, Unread, Whole
from fstextract.forms.answers import Answer
from fstextract.forms.hints import DAY_FIRST, MONTH_FIRST, date_order
from fstextract.forms.kinds import NAME, TEXT
from fstextract.forms.sheet import Sheet
from fstextract.grammar import load_fields

HINT_REACH = 2.5  # sizes of the writing
AGAINST_HINT_ODDS = 1e-9  # a date is read in another order only if none fits in the one that is asked for
ANCHORED = Context(anchored=True, labelled=True)
# A hint of a date's order, a region that writes so, and what that makes of the sample.
_SAMPLE_DATE = "01/02/2003"
_ORDERS = {DAY_FIRST: ("GB", "2003-02-01"), MONTH_FIRST: ("US", "2003-01-02")}


@dataclass(frozen=True)
class AnswerProposer:
    query: Query  # of one field
    years: str | None = None  # as its dates were loaded with
    _by_region: dict[str, Query] = field(default_factory=dict)

    def rows(self, sheet: Sheet, answer: Answer, label: str = "") -> list[Whole]:
        """None if it is blank. `label` is the label as the user spells it."""
        query, fallbacks = self.query, tuple[Fallback, ...]()
        if hinted := self.hinted(sheet, answer, label):
            query, fallbacks = hinted, (Fallback(query, AGAINST_HINT_ODDS, Why.AGAINST_HINT()),)
        return [
            Whole(
                query=query, box=sheet.layout.scan_box(row.box), region=region, context=ANCHORED, text=row.text,
                fallbacks=fallbacks, link=answer.chance, extent=answer.extent,
            )
            for row in answer.rows[: None if query.name in (NAME, TEXT) else 1]
            if (region := row.region(sheet))
        ]  # fmt: skip

    def blank(self, sheet: Sheet, answer: Answer) -> Unread:
        link = answer.chance if answer.is_blank else None
        stray = sheet.stray_in(answer.box) if answer.is_blank else 0.0
        return Unread(query=self.query, box=sheet.layout.scan_box(answer.box), link=link, stray=stray)

    def hinted(self, sheet: Sheet, answer: Answer, label: str = "") -> Query | None:
        """For the order of a date that the form asks for, if that is not already the only one."""
        if self.query.name != "date":
            return None
        (left, top, right, bottom), reach = answer.box, HINT_REACH * answer.head.size
        level = (word for word in sheet.words if top - reach < word.middle < bottom + reach and word.box[0] < right)
        around = (word.text for word in level if word.box[2 if top < word.middle < bottom else 0] > left - reach)
        texts = label, answer.label.text, "".join(text for text in around if len(text) < 3 or "/" in text)
        if not (order := next(filter(None, map(date_order, texts)), None)):
            return None
        region, value = _ORDERS[order]
        if [each.value for each in self.query.fields[0].values(_SAMPLE_DATE)] == [value]:
            return None
        if region not in self._by_region:
            self._by_region[region] = replace(self.query, fields=load_fields(["date"], region=region, years=self.years))
        return self._by_region[region]
