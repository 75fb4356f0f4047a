"""A sheet as the import dialog shows it: what is read stands out, and each faulty cell is marked."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from engine.files.sheets.extraction import Extraction
from engine.files.sheets.layout import Layout
from engine.files.sheets.sheet import Sheet, letters
from engine.tones import Ink, Tone
from gui import theme
from gui.widgets.grid_model import TOP, Index, Item
from gui.widgets.labels import tooltip


class PreviewModel(QAbstractTableModel):
    def __init__(self, sheet: Sheet, layout: Layout, parent: QObject) -> None:
        super().__init__(parent)
        self._sheet, self._layout, self._width = sheet, layout, sheet.width
        self._read: set[int] | range = set()
        self._marks: dict[tuple[int, int], tuple[Tone, str]] = {}

    def show(self, layout: Layout, found: Extraction) -> None:
        self._layout = layout
        self._read = set(found.rows) or range(layout.first, layout.last + 1)
        self._marks = {
            (flaw.row, flaw.column): (tone, flaw.cause)
            for tone, flaws in ((Tone.DOUBTFUL, found.doubts), (Tone.BAD, found.flaws))
            for flaw in flaws
        }

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self._sheet.rows)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else self._width

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Item.DisplayRole) -> Any:
        if role != Item.DisplayRole:
            return None
        return letters(section) if orientation is Qt.Orientation.Horizontal else section + 1

    def data(self, index: Index, role: int = Item.DisplayRole) -> Any:
        row, column, layout = index.row(), index.column(), self._layout
        mark = self._marks.get((row, column))
        is_header = layout.first - layout.header_rows <= row < layout.first
        is_read = row in self._read and column in layout.roles
        if role == Item.DisplayRole:
            return str(self._sheet.cell(row, column))
        if role == Item.ToolTipRole:
            return tooltip(mark[1] if mark else self._sheet.cell(row, column))
        if role == Item.BackgroundRole:
            if mark:
                return theme.tint(mark[0], 0.3)
            return theme.tint(Ink.DATA, 0.22) if is_header else theme.tint(Ink.GOOD, 0.1) if is_read else None
        if role == Item.ForegroundRole and not (is_header or is_read):
            return theme.colour(theme.Role.PlaceholderText)
        return None
