"""The planned points as a grid: rising and falling side by side, each reading with its error."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QContextMenuEvent

from engine.document.blocks import Mark
from engine.document.phrasing import with_unit
from engine.document.tones import Tone
from engine.i18n import _, language
from engine.problems import Problem
from engine.procedures.conformity import bench, columns
from engine.procedures.conformity.chain.transfer import input_unit, output_unit
from engine.procedures.conformity.presentation.progress import basis_of_marks, error_mark, further_failures
from engine.procedures.conformity.presentation.wording import Wording
from engine.procedures.conformity.study import Comparison
from engine.study import fields
from engine.study.table import Column, Edit, Kind, Table
from engine.text.dates import today
from gui import theme
from gui.editor import Editor
from gui.grid.delegate import ENTER
from gui.grid.model import READ_ONLY, RIGHT, UNUSED_ROLES, CellHints, GridModel, Index, Item
from gui.grid.view import Grid

_ARROWS = {columns.UP: " ↑", columns.DOWN: " ↓"}
_SHORT = {columns.ADDED_LOAD: "ΔL"}
Entry = tuple[int, Column]  # a row of the readings, and a column of it


class BenchModel(GridModel):
    entered = Signal(int, object)  # a row of the readings, and its column

    def __init__(self, editor: Editor, path: str, spare_rows: int, hints: CellHints | None, parent: QObject) -> None:
        super().__init__(editor, path, 0, hints, parent)
        self.so_far: bench.SoFar | None = None
        self.plotted: bench.SoFar | None = None  # with the further checks, where one of them fails
        self.entries: dict[tuple[int, int], Entry] = {}  # by the cell
        self.order: list[tuple[int, int]] = []  # the cells that a test fills, in its order
        self._errors: dict[tuple[int, int], int] = {}  # the row of the readings whose error a cell shows
        self._mark_of: Callable[[int], Mark | None] = lambda _row: None
        self._failures: dict[int, str] = {}  # by the row of the readings
        self._basis_of: Callable[[int], object] = lambda _row: None
        self._seen: object = None
        self._shape: object = None  # all that the columns and the lines follow from
        self._laid_out: list[Column] = []
        self._sources: list[tuple[str, list[int | None]]] = []  # each column's key and rows among the readings

    def load(self, columns: Sequence[Column], unit: str) -> None:
        study = self._editor.study
        if self._seen == (seen := (study, self._editor.sources)):
            return
        self._seen, self.so_far = seen, bench.so_far(study, self._editor.sources, self._editor.result)
        if self.so_far:  # only the errors that are in sight are worded
            self._mark_of = cache(partial(error_mark, self.so_far, Wording(self.so_far.result)))
        judged = bench.as_judged(study, self._editor.sources, self._editor.result)
        self._failures = further_failures(judged)
        self.plotted = judged if self._failures else self.so_far
        self._basis_of = basis_of_marks(self.so_far) if self.so_far else lambda _row: None
        super().load((), "")
        if self._rows > len(self.table):
            self.beginRemoveRows(self.index(-1, -1), len(self.table), self._rows - 1)
            self._rows = len(self.table)
            self.endRemoveRows()

    def _shown(self, table: Table, _columns: Sequence[Column]) -> tuple[Table, Sequence[Column]]:
        study, sheet = self._editor.study, bench.sheet_of(table)
        shape = (sheet, bench.entry_columns(study), study.instrument, study.transfer, study.change, language())
        if self._shape != shape:
            self._shape = shape
            self._lay_out(sheet)
        cells = {}
        for column, (key, rows) in zip(self._laid_out, self._sources, strict=True):
            own = table.column(key) if key else ()
            cells[column.key] = tuple("" if row is None else own[row] for row in rows)
        return Table(cells), self._laid_out

    def _lay_out(self, sheet: bench.Sheet) -> None:
        study = self._editor.study
        typed, own_units = bench.entry_columns(study), study.readings.has(columns.UNIT.key)
        extras = [columns.DETECTED, columns.EXCUSE] * (study.change.comparison is Comparison.FAULT)
        firsts: list[int | None] = [next(row for row in line if row is not None) for line in sheet.lines]
        shown = self._laid_out = [self._titled(own, own.key, "", own_units) for own in sheet.labels]
        self.entries, self._errors, self._sources = {}, {}, [(own.key, firsts) for own in sheet.labels]
        for series, way in enumerate(sheet.series):
            rows = [own[series] for own in sheet.lines]
            for column in (*typed, columns.ERROR, *extras):
                present = {(line, len(shown)): row for line, row in enumerate(rows) if row is not None}
                if column is columns.ERROR:
                    self._errors |= present
                else:
                    self.entries |= {cell: (row, column) for cell, row in present.items()}
                self._sources.append(("", [None] * len(rows)) if column is columns.ERROR else (column.key, rows))
                shown.append(self._titled(column, f"{series}.{column.key}", _ARROWS.get(way, ""), own_units))
        self.order = sorted(
            (cell for cell, own in self.entries.items() if own[1] in typed),
            key=lambda cell: (self.entries[cell][0], cell[1]),
        )

    def look_of(self, row: int) -> Sequence[object]:
        is_marked = bool(self._edited or self._causes)
        return [
            (
                self._shape,
                texts[row],
                (own := self._errors.get((row, place))) is not None and (self._basis_of(own), own in self._failures),
                is_marked and (self._edit_at(row, place), (row, place) in self._causes),
            )
            for place, texts in enumerate(self.table.columns.values())
        ]

    def _mark(self, cell: tuple[int, int]) -> Mark | None:
        return self._mark_of(self._errors[cell]) if self.so_far and cell in self._errors else None

    def _titled(self, column: Column, key: str, arrow: str, own_units: bool) -> Column:
        study = self._editor.study
        unit = input_unit(study) if column in (columns.NOMINAL, columns.REFERENCE) else output_unit(study)
        unit = study.instrument.error_unit.strip() or unit if column is columns.ERROR else unit
        title = (_("Standard") if column is columns.REFERENCE else _SHORT.get(column) or _(column.title)) + arrow
        title = with_unit(title, unit * (column.kind is Kind.NUMBER and not own_units)).replace(", ", ",\n", 1)
        return replace(column, key=key, title=title, unitless=True, width=7 if column in _SHORT else 10)

    def _edit_at(self, row: int, column: int) -> Edit | None:
        entry = self.entries.get((row, column))
        return self._edited.get((entry[0], entry[1].key)) if entry else None

    def place_of(self, problem: Problem) -> tuple[int, int]:
        cells = [cell for cell, (row, _column) in self.entries.items() if row == problem.row] or [(0, 0)]
        return next(
            (cell for cell in cells if cell in self.entries and self.entries[cell][1].key == problem.column), cells[0]
        )

    def write(self, cells: Iterable[tuple[int, int, str]], title: str) -> None:
        study, touched = self._editor.study, []
        for line, place, text in cells:
            if entry := self.entries.get((line, place)):
                study = replace(study, readings=bench.entered(study, *entry, text))
                touched.append(entry)
        if touched and not study.circumstances.date.strip() and not study.source.name:
            study = fields.put(study, {"circumstances.date": today()})
        self._editor.replace(study, title, "readings")
        if len(touched) == 1:
            self.entered.emit(*touched[0])

    def change(self, changes: Iterable[tuple[int, str, str]], title: str) -> None:
        keys = [column.key for column in self.columns]
        self.write(((line, keys.index(key), text) for line, key, text in changes), title)

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = (index.row(), index.column()) in self.entries
        return super().flags(index) if editable else READ_ONLY

    def data(self, index: Index, role: int = Item.DisplayRole) -> Any:
        if role in UNUSED_ROLES:
            return None
        cell = index.row(), index.column()
        if mark := self._mark(cell):
            if role == Item.ToolTipRole:
                return self._failures.get(self._errors[cell])
            return _looks(Tone.BAD if self._errors[cell] in self._failures else mark.tone, mark.word).get(role)
        if role == Item.BackgroundRole and cell not in self.entries:
            return theme.colour(theme.Role.Window)
        return super().data(index, role)


def _looks(tone: Tone, error: str) -> dict[int, Any]:
    shown = error if tone is Tone.PLAIN else f"{error} {tone.value}"
    return {Item.DisplayRole: shown, Item.EditRole: error, **_colours(tone)}


@theme.cached
def _colours(tone: Tone) -> dict[int, Any]:
    fill = theme.colour(theme.Role.Window) if tone is Tone.PLAIN else theme.tint(tone)
    return {Item.ForegroundRole: theme.ink(tone), Item.BackgroundRole: fill, Item.TextAlignmentRole: RIGHT}


class BenchGrid(Grid):
    def __init__(self, editor: Editor) -> None:
        super().__init__(editor, "readings", lambda study: (), model=BenchModel)
        assert isinstance(self.cells, BenchModel)
        self.bench, self.held = self.cells, False  # the next Enter is not to move on, as a slip is being queried
        self.setObjectName("bench")
        self.setAccessibleName(_("Readings"))
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)

    def go_to_first_empty(self) -> None:
        table, order = self.editor.study.readings, self.bench.order
        empty = [cell for cell in order if not table.cell(self.bench.entries[cell][0], self.bench.entries[cell][1].key)]
        for cell in (empty or order)[:1]:
            self._go(*cell)

    def step(self, key: Qt.Key, backwards: bool) -> None:
        order, here = self.bench.order, (self.currentIndex().row(), self.currentIndex().column())
        is_held, self.held = self.held, False
        if key not in ENTER:
            super().step(key, backwards)
        elif here not in order:
            self.go_to_first_empty()
        elif not is_held:
            self._go(*order[min(max(order.index(here) + (-1 if backwards else 1), 0), len(order) - 1)])

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """Rows are added, deleted and excluded in the table."""
