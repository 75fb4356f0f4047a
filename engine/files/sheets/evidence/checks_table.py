"""A small table of further checks, whose header says which column was found and which is allowed."""

import re
from collections.abc import Mapping

from engine.document.phrasing import typed
from engine.files.sheets.evidence.bounds import BOUNDS, compared
from engine.files.sheets.numbers import is_number, unit_in
from engine.frozen import frozen
from engine.text.vocabulary import vocabulary
from engine.units.spelling import is_unit

_ALLOWED = frozenset(("mpe", "limit", "norm", *BOUNDS))
_FOUND = frozenset(("indication", "actual", "result", "state", "value"))


@frozen
class Heading:
    cells: Mapping[int, str]
    found: int
    allowed: int
    unit: int | None

    @classmethod
    def of(cls, cells: Mapping[int, str]) -> "Heading | None":
        """Of a row's filled cells by their columns, if they are such a header."""
        others = [*cells][0 if vocabulary().means(cells[min(cells)], *_FOUND, *_ALLOWED) else 1 :]
        said = {at: vocabulary().said(cells[at], _ALLOWED | _FOUND | {"unit", "verdict"}) for at in others}
        allowed = [at for at in others if said[at] & _ALLOWED]
        found = [at for at in others if said[at] & _FOUND and not said[at] & {*_ALLOWED, "unit", "verdict"}]
        found = [at for at in found if len(found) == 1 or said[at] != {"result"}]  # that one holds the verdict
        if len(allowed) != 1 or len(found) != 1 or re.search(r"\d", cells[allowed[0]] + cells[found[0]]):
            return None
        return cls(cells, found[0], allowed[0], next((at for at in others if said[at] == {"unit"}), None))

    def row(self, cells: Mapping[int, str]) -> tuple[str, str, bool | None] | None:
        """Its label, its figures under their titles, and whether it passes, if that is clear. None if it has none."""
        others = (own for at, own in cells.items() if at not in (self.found, self.allowed, self.unit))
        label = next((own for own in others if not is_number(own)), "")
        if not (label and is_number(cells.get(self.found, "")) and self.allowed in cells):
            return None
        found, allowed = (self._sized(cells, at, label) for at in (self.found, self.allowed))
        titles = [self.cells[at].split(",")[0].split("(")[0].strip() for at in (self.found, self.allowed)]
        bound = " ".join(word.text for word in vocabulary().words(self.cells[self.allowed], BOUNDS) if word.meanings)
        lead = bound if bound and not vocabulary().means(bound, "limit") else titles[1] + ":"
        lead = "" if vocabulary().said(allowed, BOUNDS) else "norm" if vocabulary().means(lead, "limit") else lead
        judged = compared(label, f"{found} ({lead} {allowed})")
        return label, f"{titles[0]} {found}; {titles[1]} {allowed}", judged.holds if judged else None

    def _sized(self, cells: Mapping[int, str], column: int, label: str) -> str:
        """With the unit of its row, its header or its label."""
        text = cells[column]
        tails = (own.replace("(", ",").rpartition(",")[2].strip(" )") for own in (self.cells[column], label))
        units = [own for own in (cells.get(self.unit, "") if self.unit else "", *tails) if is_unit(own)]
        is_bare = text[-1:].isdecimal() and not unit_in(text)
        return f"{typed(text) if is_number(text) else text} {units[0] if units and is_bare else ''}".strip()
