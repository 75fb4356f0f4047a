"""A table of a study as a Qt model, with empty rows below it to type into."""

from collections.abc import Callable, Iterable, Sequence
from difflib import SequenceMatcher
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont

from engine.document.phrasing import typed
from engine.document.tones import Ink, Tone
from engine.frozen import frozen
from engine.i18n import _
from engine.problems import Problem
from engine.study.table import Column, Edit, Kind, Table
from gui import theme
from gui.editor import Editor
from gui.forms.labels import tooltip

Index = QModelIndex | QPersistentModelIndex
Item = Qt.ItemDataRole
TOP = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter

UNUSED_ROLES = (Item.DecorationRole.value, Item.CheckStateRole.value)  # Qt asks for them at every cell

READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = READ_ONLY | Qt.ItemFlag.ItemIsEditable


@frozen
class CellHints:
    """What the grid says of a cell, given the table, the row and the column's key."""

    default: Callable[[Table, int, str], str]  # what an empty cell stands for
    unused: Callable[[Table, int, str], bool]  # whether the rest of its row makes it irrelevant


class GridModel(QAbstractTableModel):
    def __init__(self, editor: Editor, path: str, spare_rows: int, hints: CellHints | None, parent: QObject) -> None:
        super().__init__(parent)
        self._hints = hints
        self.columns: Sequence[Column] = ()
        self.table = Table()
        self._editor, self._path, self._spare = editor, path, spare_rows
        self._rows = spare_rows
        self._unit = ""
        self.titles: list[tuple[Column, str]] = []
        self._edited: dict[tuple[int, str], Edit] = {}  # each cell's first edit since the import
        self._causes: dict[tuple[int, int], str] = {}

    @property
    def reason_key(self) -> str:
        """The column in which a reason excludes its row, if there is one."""
        return next((column.key for column in self.columns if column.kind is Kind.REMARK), "")

    @property
    def writable(self) -> Sequence[Column]:
        """The columns on show, and any more that a paste may bring."""
        return self.columns

    def load(self, columns: Sequence[Column], unit: str) -> None:
        """Follow the study. Rows and columns come and go in place, so that the cursor stays where it is."""
        self._unit = unit
        edits = self._editor.study.source.edits if self._path == "readings" else ()
        self._edited = {(own.row, own.column): own for own in reversed(edits) if not own.gone}
        self.table, columns = self._shown(self._editor.get(self._path), columns)
        old, new = ([column.key for column in own] for own in (self.columns, columns))
        for edit, start, end, first, last in reversed(
            SequenceMatcher(None, old, new).get_opcodes() if old != new else ()
        ):
            if edit in ("delete", "replace"):
                self.beginRemoveColumns(TOP, start, end - 1)
                self.columns = [*self.columns[:start], *self.columns[end:]]
                self.endRemoveColumns()
            if edit in ("insert", "replace"):
                self.beginInsertColumns(TOP, start, start + last - first - 1)
                self.columns = [*self.columns[:start], *columns[first:last], *self.columns[start:]]
                self.endInsertColumns()
        self.columns = columns
        rows = len(self.table) + self._spare
        if rows > self._rows:
            self.beginInsertRows(TOP, self._rows, rows - 1)
            self._rows = rows
            self.endInsertRows()
        if (titles := [(own, own.heading(unit, self.table)) for own in columns]) != self.titles:
            self.titles = titles  # Qt answers by laying out and painting every cell
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, max(0, len(columns) - 1))

    def look_of(self, row: int) -> Sequence[object]:
        """A part for each cell, which stays equal only while the cell looks the same. These never do."""
        return [object()]

    def offers_list(self, index: Index, current: Index) -> bool:
        """Whether a cell shows its arrow: the current one does, and in a short table of settings, each that counts."""
        row, key = index.row(), self.columns[index.column()].key
        return index == current or (
            self._hints is not None and row < len(self.table) and not self._hints.unused(self.table, row, key)
        )

    def mark(self, problems: Sequence[Problem]) -> bool:
        """True if the marks have changed."""
        before = self._causes
        self._causes = {self.place_of(problem): problem.cause for problem in problems if problem.row is not None}
        return self._causes != before

    def place_of(self, problem: Problem) -> tuple[int, int]:
        keys = [column.key for column in self.columns]
        return problem.row or 0, keys.index(problem.column) if problem.column in keys else 0

    def write(self, cells: Iterable[tuple[int, int, str]], title: str) -> None:
        columns = self.writable
        changes = [(row, columns[column].key, columns[column].stored(text)) for row, column, text in cells]
        self.change(changes, title)

    def change(self, changes: Iterable[tuple[int, str, str]], title: str) -> None:
        self._store(self.table.with_cells(changes), title)

    def insert_rows(self, row: int, count: int) -> None:
        self._store(self.table.with_rows_inserted(row, count), _("inserting rows"))

    def delete_rows(self, rows: Iterable[int]) -> None:
        self._store(self.table.without_rows(rows), _("deleting rows"))

    def readings_in(self, cells: Iterable[tuple[int, int]]) -> list[int]:
        """The filled rows of the study's table that these cells show."""
        return sorted({row for row, _column in cells} & set(self.table.filled_rows()))

    def give_reason(self, cells: Iterable[tuple[int, int]], reason: str, title: str) -> None:
        changes = [(row, self.reason_key, reason) for row in self.readings_in(cells)]
        self._store(self._editor.get(self._path).with_cells(changes), title)

    def _shown(self, table: Table, columns: Sequence[Column]) -> tuple[Table, Sequence[Column]]:
        return table, columns

    def _edit_at(self, row: int, column: int) -> Edit | None:
        return self._edited.get((row, self.columns[column].key))

    def _reason(self, row: int, column: Column) -> str:
        """Why the reading in a cell is excluded, if it is."""
        return "" if column.kind is Kind.REMARK else self.table.cell(row, self.reason_key)

    def _store(self, table: Table, title: str) -> None:
        self._editor.put({self._path: table}, title)

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Item.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Vertical:
            return section + 1 if role == Item.DisplayRole else None
        column = self.columns[section]
        if role == Item.DisplayRole:
            return column.heading(self._unit, self.table)
        return tooltip(_(column.hint)) if role == Item.ToolTipRole else None

    def data(self, index: Index, role: int = Item.DisplayRole) -> Any:
        if role in UNUSED_ROLES:
            return None
        row, column = index.row(), self.columns[index.column()]
        text, hints = self.table.cell(row, column.key), self._hints if self._hints and row < len(self.table) else None
        unused = hints is not None and hints.unused(self.table, row, column.key)
        if role == Item.DisplayRole and hints and not text and not unused:
            return hints.default(self.table, row, column.key)
        if role in (Item.DisplayRole, Item.EditRole):
            return typed(text) if column.kind is Kind.NUMBER else column.shown(text)
        if role == Item.ForegroundRole and (unused or not text):
            return theme.ink(Ink.GUIDE) if unused else theme.colour(theme.Role.PlaceholderText)
        if role == Item.TextAlignmentRole:
            return RIGHT if column.kind is Kind.NUMBER else LEFT if self._hints else Qt.AlignmentFlag.AlignCenter
        if cause := self._causes.get((row, index.column())):
            if role == Item.BackgroundRole:
                return theme.tint(Tone.BAD, 0.3)
            if role == Item.ToolTipRole:
                return tooltip(cause)
        if role in (Item.BackgroundRole, Item.ToolTipRole) and (edit := self._edit_at(row, index.column())):
            text = _("Imported as “{old}”. Edited on {time} by {operator}.")
            text = text.format(old=typed(edit.old), time=edit.time, operator=edit.operator)
            return theme.tint(Ink.PURPLE, 0.22) if role == Item.BackgroundRole else tooltip(text)
        if role == Item.BackgroundRole and unused:
            return theme.colour(theme.Role.Window)
        if role == Item.ToolTipRole:
            return tooltip(self._reason(row, column)) or None
        if role == Item.FontRole and self._reason(row, column):
            font = QFont()
            font.setStrikeOut(True)
            return font
        return None

    def setData(self, index: Index, value: Any, role: int = Item.EditRole) -> bool:
        if str(value) != self.data(index, Item.EditRole):
            self.write([(index.row(), index.column(), str(value))], _("typing"))
        return True
