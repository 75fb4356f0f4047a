"""A small table of further checks, whose header says what each column holds: found and allowed figures, or ticks."""

import re
from collections.abc import Mapping

from engine.document.phrasing import typed
from engine.files.sheets.evidence.bounds import BOUNDS, compared
from engine.files.sheets.numbers import is_number, unit_in
from engine.frozen import frozen
from engine.text.vocabulary import vocabulary
from engine.units.spelling import is_unit

Cells = Mapping[int, str]  # a row's filled ones, by their columns
Checked = tuple[str, str, bool | None]  # a row's label, what it found, and whether that passes, if it is clear

_ALLOWED = frozenset(("mpe", "limit", "norm", "lower", "upper", *BOUNDS))
_FOUND = frozenset(("indication", "actual", "result", "state", "value", "error"))
_ANSWERS = ("not-applicable", "not-in-order", "in-order", "affirmed", "denied")
TICKS = frozenset("✓✔☑√+")
_MARKS = TICKS | frozenset("xXхХvV☒×•")


@frozen
class Figures:
    titles: Cells
    found: int
    allowed: tuple[int, ...]  # one column, or the least and the most
    unit: int | None

    def row(self, cells: Cells) -> Checked | None:
        """None if it has no figures."""
        others = (own for at, own in cells.items() if at not in (self.found, *self.allowed, self.unit))
        label = next((own for own in others if not is_number(own)), "")
        limits = [at for at in self.allowed if re.search(r"\w", cells.get(at, ""))]
        if not (label and limits and is_number(cells.get(self.found, ""))):
            return None
        sizes = {at: self._sized(cells, at, label) for at in (self.found, *limits)}
        named = f"{label} {self.titles[self.found]}"  # which may say that it is an error
        judged = [compared(named, f"{sizes[self.found]} ({self._lead(at, sizes[at])} {sizes[at]})") for at in limits]
        holds = {own.holds if own else None for own in judged}
        said = "; ".join(f"{self._title(at)} {size}" for at, size in sizes.items())
        return label, said, False if False in holds else None if None in holds else True

    def _title(self, column: int) -> str:
        return re.split(r"[,(]", self.titles[column])[0].strip()

    def _lead(self, column: int, limit: str) -> str:
        """The words that say which side of the limit passes. A bare “limit” does not."""
        said = vocabulary().said(self.titles[column], _ALLOWED)
        if vocabulary().said(limit, BOUNDS | {"short-least", "short-most"}):
            return ""
        if said & {"lower", "at-least"}:
            return "at least"
        if "upper" in said or ("at-most" in said and "limit" not in said):
            return "at most"
        return "allowed" if "mpe" in said else "norm"

    def _sized(self, cells: Cells, column: int, label: str) -> str:
        """With the unit of its row, its header or its label."""
        text = cells[column]
        tails = (part.strip(" )") for own in (self.titles[column], label) for part in re.split(r"[,(]", own)[1:][-1:])
        units = [own for own in (cells.get(self.unit, "") if self.unit else "", *tails) if is_unit(own)]
        is_bare = text[-1:].isdecimal() and not unit_in(text)
        return f"{typed(text) if is_number(text) else text} {units[0] if units and is_bare else ''}".strip()


@frozen
class Ticks:
    titles: Cells  # of the columns of answers

    def row(self, cells: Cells) -> Checked | None:
        """None if it is no row of this table. One that does not apply has an empty label."""
        label = next((own for at, own in cells.items() if at not in self.titles and not is_number(own)), "")
        marks = {at: own for at, own in cells.items() if at in self.titles}
        if not (label and marks):
            return None
        said = "; ".join(self.titles[at] if own in _MARKS else f"{self.titles[at]}: {own}" for at, own in marks.items())
        answer = _answer(said) if len(marks) == 1 and {*marks.values()} <= _MARKS else ""
        if answer == "affirmed" and not vocabulary().said(label, frozenset(("defect",))):
            answer = "in-order"
        return label * (answer != "not-applicable"), said, {"in-order": True, "not-in-order": False}.get(answer)


def heading_of(cells: Cells) -> Figures | Ticks | None:
    """If the row is the header of such a table."""
    if len(cells) < 3:
        return None
    answers = {at: answer for at, own in cells.items() if (answer := _answer(own))}
    if len(set(answers.values())) == len(answers) > 1 and _is_a_header(cells, answers):
        return Ticks({at: cells[at] for at in answers})
    others = [*cells][0 if vocabulary().means(cells[min(cells)], *_FOUND, *_ALLOWED) else 1 :]
    said = {at: vocabulary().said(cells[at], _ALLOWED | _FOUND | {"unit", "verdict"}) for at in others}
    allowed = [at for at in others if said[at] & _ALLOWED]
    found = [at for at in others if said[at] & _FOUND and not said[at] & {*_ALLOWED, "unit", "verdict"}]
    found = [at for at in found if len(found) == 1 or said[at] != {"result"}]  # that one holds the verdict
    are_sides = len(allowed) == 2 and "lower" in said[allowed[0]] and "upper" in said[allowed[1]]
    if len(found) != 1 or not (len(allowed) == 1 or are_sides):
        return None
    if any(re.search(r"\d", cells[at]) for at in (*allowed, *found)):
        return None
    return Figures(cells, found[0], tuple(allowed), next((at for at in others if said[at] == {"unit"}), None))


def _answer(title: str) -> str:
    return next((own for own in _ANSWERS if vocabulary().means(title, own)), "")


def _is_a_header(cells: Cells, answers: Cells) -> bool:
    """And not one check's answers for several instruments."""
    label = next((own for at, own in cells.items() if at not in answers), "")
    return "not-applicable" in answers.values() or vocabulary().means(label, "check-heading", "title-checks", "number")
