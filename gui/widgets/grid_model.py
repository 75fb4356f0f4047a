"""A table of a study as a Qt model, with empty rows below it to type into."""

from collections.abc import Iterable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont

from engine.document import with_unit
from engine.i18n import _
from engine.problems import Problem
from engine.table import Column, Kind, Table
from engine.tones import Tone
from gui import theme
from gui.editor import Editor
from gui.widgets.labels import tooltip

Index = QModelIndex | QPersistentModelIndex
Item = Qt.ItemDataRole
TOP = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class GridModel(QAbstractTableModel):
    def __init__(self, editor: Editor, path: str, spare_rows: int, parent: QObject) -> None:
        super().__init__(parent)
        self.columns: Sequence[Column] = ()
        self.table = Table()
        self._editor, self._path, self._spare = editor, path, spare_rows
        self._rows = spare_rows
        self._unit = ""
        self._causes: dict[tuple[int | None, str | None], str] = {}

    @property
    def reason_key(self) -> str:
        """The column in which a reason excludes its row, if there is one."""
        return next((column.key for column in self.columns if column.kind is Kind.REMARK), "")

    def load(self, columns: Sequence[Column], unit: str) -> None:
        """Follow the study. Rows are added and removed in place, so that the cursor stays where it is."""
        self.table, self._unit = self._editor.get(self._path), unit
        if columns != self.columns:
            self.beginResetModel()
            self.columns = columns
            self.endResetModel()
        rows = len(self.table) + self._spare
        if rows > self._rows:
            self.beginInsertRows(TOP, self._rows, rows - 1)
            self._rows = rows
            self.endInsertRows()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(columns) - 1)

    def mark(self, problems: Sequence[Problem]) -> None:
        self._causes = {(problem.row, problem.column): problem.cause for problem in problems}

    def write(self, cells: Iterable[tuple[int, int, str]], title: str) -> None:
        changes = [(row, self.columns[column].key, self.columns[column].stored(text)) for row, column, text in cells]
        self.store(self.table.with_cells(changes), title)

    def store(self, table: Table, title: str) -> None:
        self._editor.put({self._path: table}, title)

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Item.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Vertical:
            return section + 1 if role == Item.DisplayRole else None
        column = self.columns[section]
        if role == Item.DisplayRole:
            return with_unit(_(column.title), self._unit if column.kind is Kind.NUMBER else "")
        return tooltip(_(column.hint)) if role == Item.ToolTipRole else None

    def data(self, index: Index, role: int = Item.DisplayRole) -> Any:
        row, column = index.row(), self.columns[index.column()]
        if role in (Item.DisplayRole, Item.EditRole):
            return column.shown(self.table.cell(row, column.key))
        if role == Item.TextAlignmentRole:
            return RIGHT if column.kind is Kind.NUMBER else Qt.AlignmentFlag.AlignCenter
        if cause := self._causes.get((row, column.key)):
            if role == Item.BackgroundRole:
                return theme.tint(Tone.BAD, 0.3)
            if role == Item.ToolTipRole:
                return tooltip(cause)
        if role == Item.FontRole and column.kind is not Kind.REMARK and self.table.cell(row, self.reason_key):
            font = QFont()
            font.setStrikeOut(True)
            return font
        return None

    def setData(self, index: Index, value: Any, role: int = Item.EditRole) -> bool:
        self.write([(index.row(), index.column(), str(value))], _("typing"))
        return True
