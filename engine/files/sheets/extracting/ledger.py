"""What each filled cell of a sheet was taken for."""

from enum import Enum

from engine.files.sheets.evidence.blocks import shape_of
from engine.files.sheets.evidence.requirements import is_inspection
from engine.files.sheets.extracting.extraction import Extraction
from engine.files.sheets.extracting.leftovers import is_table, rows_outside
from engine.files.sheets.roles.layout import Layout, Plan
from engine.i18n import N_


class Use(Enum):
    READ = N_("read")
    HEADER = N_("header")
    TITLE = N_("title or caption")
    DERIVED = N_("computed in the sheet")
    UNREAD = N_("not read")


class Ledger:
    """Every cell that is not read is named in a remark of the extraction, by its row, its column or its table."""

    def __init__(self, plan: Plan, found: Extraction) -> None:
        self._plan, self._outside = plan, {*rows_outside(plan), *found.unused}
        self._beside = [own.area for own in found.beside]
        self._stating = {fact.row for fact in found.facts}
        read = found.read or [shape_of(own.sheet).body(own.block).rows for own in plan.used]
        self._rows = {id(layout): set(rows) for layout, rows in zip(plan.used, read, strict=True)}

    def layout_at(self, row: int, column: int) -> Layout | None:
        return next(
            (layout for layout in self._plan.layouts if layout.area.holds(row, column) and is_table(layout)), None
        )

    def use(self, row: int, column: int) -> Use:
        """Of a cell in the file's own rows and columns."""
        for area in (area for area in self._beside if area.holds(row, column)):
            return Use.HEADER if row == area.top else Use.READ if column == area.right else Use.DERIVED
        layout = self.layout_at(row, column)
        if row in self._stating and not (layout and layout.used):
            return Use.TITLE
        if layout is None:
            return Use.UNREAD if row in self._outside else Use.TITLE
        if not layout.used:
            return Use.UNREAD
        row, column = (column, row) if layout.sheet.across else (row, column)
        body, findings = shape_of(layout.sheet).body(layout.block), layout.findings
        if row in layout.block.header or row in body.repeated:
            return Use.HEADER
        if row not in self._rows[id(layout)]:
            return Use.TITLE if row in body.captions else Use.UNREAD
        if column in layout.roles and layout.roles[column].key:
            return Use.READ
        if is_inspection(" ".join(layout.sheet.cell(own, column) for own in layout.block.header)):
            return Use.READ
        return Use.DERIVED if column in findings.derived else Use.HEADER if column in findings.counters else Use.UNREAD
