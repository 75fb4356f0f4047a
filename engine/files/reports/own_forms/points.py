"""A gauge check's signed table, taken apart into the columns that a form can name."""

from engine.document.blocks import Cell, Document, Listing, Note, Number
from engine.document.cautions import Caution
from engine.document.phrasing import quantity, whole, with_unit
from engine.frozen import frozen
from engine.i18n import N_, _
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.presentation.checks import Columns
from engine.procedures.conformity.presentation.signed_table import REFERENCE, Of, SignedTable
from engine.procedures.conformity.presentation.wording import Wording

_TITLES = {
    "nominal": columns.NOMINAL.title,
    "reference": REFERENCE,
    "expected": N_("Expected"),
    "indication": N_("Indication"),
    "error": N_("Error"),
    "uncertainty": "U",
    "mpe": N_("MPE"),
    "acceptance": N_("Acceptance"),
}
_OF_A_LINE = {
    "verdict": [N_("Verdict")],
    "risk": [N_("Risk if accepted"), N_("Risk if rejected")],
    "reduced": [N_("Error, % of the span")],
}


@frozen
class Measured:
    """A figure whose unit no heading can give, since it differs among the rows."""

    number: Number
    unit: str

    def __str__(self) -> str:
        return quantity(self.number, self.unit)


class Points(SignedTable):
    """A line for each point, or with `paired` for each rising and falling pair."""

    def __init__(self, result: Result, document: Document, *, judging: bool, paired: bool) -> None:
        words = Wording(result)
        words.doubt(document.all(Caution))
        super().__init__(words, judging=judging)
        self._of_points: dict[str, tuple[str, Of]] = {}
        self._pairs = None if paired else Points(result, document, judging=judging, paired=True)
        self._line_of = {point: index for index, line in enumerate(self.lines) for point in line}
        if not paired:
            self.is_paired, self.lines = False, [(point,) for point in range(len(self.points))]
        blocks = list(self.blocks())
        self._of_lines = {title: of for own in blocks if isinstance(own, Listing) for title, of in own.columns}
        self.coverage = " ".join(own.text for own in blocks if isinstance(own, Note))

    def _column(self, title: str, unit: str, of: Of, *, apart: bool = False, once: bool = False) -> Columns:
        self._of_points[title] = (unit, of)
        return []

    def unit(self, key: str) -> str:
        return self._source(key)[0]

    def _source(self, key: str) -> tuple[str, Of]:
        """The protocol leaves out a column that would only repeat another."""
        other = {"nominal": "reference", "expected": "reference", "acceptance": "mpe"}.get(key)
        if _(_TITLES[key]) in self._of_points:
            return self._of_points[_(_TITLES[key])]
        if key == "nominal" and self.points.nominal != self.points.exact_input:
            other = None
        if key == "acceptance" and self.words.result.decision.inside is not None:
            other = None
        return self._source(other) if other else ("", lambda point: "")

    def cell(self, key: str, line: int) -> Cell | Measured:
        points = self._of_line(line)
        if key == "number":
            return whole(line + 1)
        if key == "name":
            return self.words.place(points[0], with_direction=not self.is_paired)
        if key == "hysteresis":
            return self._hysteresis_cell(line)
        if key in _OF_A_LINE:
            return self._judged(key, line)
        key, _bar, side = key.partition("_")
        if side:
            way = columns.UP if side == "up" else columns.DOWN
            points = [point for point in points if self.points.direction[point] == way]
        cells = {str(cell): cell for cell in (self._of_point(key, point) for point in points)}
        return " / ".join(cells) if len(cells) != 1 else next(iter(cells.values()))

    def _of_point(self, key: str, point: int) -> Cell | Measured:
        points = self.points
        if key == "direction":
            return columns.DIRECTION.shown(points.direction[point])
        if key == "count":
            return whole(points.count[point])
        if key in ("serial", "condition"):
            return (points.serial if key == "serial" else points.condition)[point]
        unit, of = self._source(key)
        return self._with_unit(of(point), point) if not unit else of(point)

    def _with_unit(self, cell: Cell, point: int) -> Cell | Measured:
        return Measured(cell, self.points.unit[point]) if self.words.mixed and isinstance(cell, Number) else cell

    def _hysteresis_cell(self, line: int) -> Cell | Measured:
        if self._pairs:
            return self._pairs._hysteresis_cell(self._line_of[line])
        of = self._of_lines.get(with_unit(_("Hysteresis"), self.words.unit))
        return self._with_unit(of(line), max(self.lines[line])) if of else ""

    def _judged(self, key: str, line: int) -> Cell:
        of = next((self._of_lines[_(title)] for title in _OF_A_LINE[key] if _(title) in self._of_lines), None)
        return of(line) if of else ""
