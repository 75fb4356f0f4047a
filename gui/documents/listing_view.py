"""A table of results. Cells are worded and drawn only while they are in sight."""

from functools import lru_cache
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent, QStaticText
from PySide6.QtWidgets import QAbstractItemView, QTableView

from engine.document.blocks import Cell, Listing, Mark, Number, Numeral
from engine.document.markup import Name, has_symbols, rich
from engine.document.tones import Ink, Tone
from engine.i18n import language
from engine.text.numerals import plain
from gui import theme
from gui.forms.labels import with_meanings
from gui.grid import clipboard
from gui.grid.header import Header, shared_out
from gui.grid.model import LEFT, RIGHT, TOP, Index, Item

_PADDING = 8
_SAMPLED_ROWS = 30


class _Model(QAbstractTableModel):
    def __init__(self, listing: Listing, parent: QObject) -> None:
        super().__init__(parent)
        self.listing = listing

    def cell(self, row: int, column: int) -> Cell:
        return self.listing.columns[column][1](row)

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else self.listing.length

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.listing.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Item.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Vertical:
            return None
        if role == Item.TextAlignmentRole:
            return RIGHT if isinstance(self.cell(0, section), Number) else LEFT
        return self.listing.columns[section][0] if role == Item.DisplayRole else None

    def data(self, index: Index, role: int = Item.DisplayRole) -> Any:
        if role == Item.ToolTipRole:
            return with_meanings(str(self.cell(index.row(), index.column())))
        return str(self.cell(index.row(), index.column())) if role == Item.DisplayRole else None


class ListingView(QTableView):
    row_chosen = Signal(int)

    def __init__(self, listing: Listing) -> None:
        super().__init__()
        self.setObjectName(listing.key)
        self.cells, self.header = _Model(listing, self), Header(self)
        self._widths: list[list[int]] = []  # ever tighter sets of the columns' widths
        self.in_sight = range(0)  # the rows that were last painted
        self._drawn: dict[int, list[Cell]] = {}
        self.setModel(self.cells)
        self.setAccessibleName(listing.title)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.selectionModel().currentRowChanged.connect(self._announce)
        self._fit_columns()

    def show_listing(self, listing: Listing, *, fit: bool) -> None:
        old = self.cells.listing
        if old.length == listing.length and [title for title, _ in old.columns] == [
            title for title, _ in listing.columns
        ]:
            self.cells.listing = listing
            self._repaint_what_changed()
        else:
            self._drawn = {}
            self.cells.beginResetModel()
            self.cells.listing = listing
            self.cells.endResetModel()
            fit = True
        if fit:
            self._fit_columns()

    def show_last_column_whole(self) -> None:
        """For a column of sentences: it fills the view, or is scrolled to where it is longer."""
        last, metrics, self._widths = self.cells.columnCount() - 1, self.fontMetrics(), []
        widths = (
            metrics.horizontalAdvance(str(self.cells.cell(row, last))) for row in range(self.cells.rowCount())[:1000]
        )
        self.setColumnWidth(last, max([self.columnWidth(last), *(width + 2 * _PADDING for width in widths)]))
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setStretchLastSection(True)

    def choose(self, row: int) -> None:
        if self.currentIndex().row() != row:
            self.blockSignals(True)
            self.selectRow(row)
            self.blockSignals(False)
        self.scrollTo(self.currentIndex())

    def copy(self) -> None:
        """The selected rows under their headers, with numbers as Excel reads them."""

        def text(row: int, column: int) -> str:
            cell = self.cells.listing.columns[column][0] if row < 0 else self.cells.cell(row, column)
            if isinstance(cell, Number) and abs(cell.value) < float("inf"):
                value = cell.value if cell.floor else cell.shown
                return clipboard.for_excel(plain(100 * value) + "%" if cell.percent else plain(value))
            return str(cell)

        rows, columns = clipboard.selected_block(self)
        clipboard.copy_block([-1, *rows], columns, text)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._share_room()
        super().resizeEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt's own painting would call into Python seven times a cell, on every frame of a drag."""
        last = self.rowAt(self.viewport().height())
        self.in_sight = range(max(0, self.rowAt(0)), self.cells.rowCount() if last < 0 else last + 1)
        self._drawn = {row: self._drawn.get(row) or self._cells_of(row) for row in self.in_sight}
        places = [(self.columnViewportPosition(c), self.columnWidth(c)) for c in range(self.cells.columnCount())]
        right, height = sum(places[-1]), self.rowHeight(0)
        skipped = sum(left + width <= event.rect().left() for left, width in places)
        font, inset = self.font().toString(), (height - self.fontMetrics().height()) // 2
        plain_ink, selection, spoken = theme.colour(theme.Role.Text), self.selectionModel(), language()
        with QPainter(self.viewport()) as painter:
            painter.setPen(plain_ink)
            for row, cells in self._drawn.items():
                top = self.rowViewportPosition(row)
                if selection.isSelected(self.cells.createIndex(row, 0)):
                    painter.fillRect(0, top, right, height, theme.tint(Ink.DATA, 0.2))
                elif isinstance(cells[-1], Mark) and cells[-1].tone is not Tone.GOOD:
                    painter.fillRect(0, top, right, height, theme.tint(cells[-1].tone, 0.1))
                painter.fillRect(0, top + height - 1, right, 1, theme.tint(Ink.GUIDE, 0.35))
                for (left, width), cell in zip(places[skipped:], cells[skipped:], strict=True):
                    text, shift = _laid_out(cell, width - 2 * _PADDING, font, spoken)
                    if isinstance(cell, Mark):
                        painter.setPen(theme.ink(cell.tone))
                    painter.drawStaticText(left + _PADDING + shift, top + inset, text)
                    if isinstance(cell, Mark):
                        painter.setPen(plain_ink)

    def _cells_of(self, row: int) -> list[Cell]:
        return [cell(row) for _title, cell in self.cells.listing.columns]

    def _repaint_what_changed(self) -> None:
        before, self._drawn = self._drawn, {row: self._cells_of(row) for row in self._drawn}
        last = self.cells.columnCount() - 1
        changed = {c for row, cells in self._drawn.items() for c, cell in enumerate(cells) if cell != before[row][c]}
        if changed:
            left = 0 if last in changed else self.columnViewportPosition(min(changed))  # a verdict tints its row
            right = self.columnViewportPosition(max(changed)) + self.columnWidth(max(changed))
            self.viewport().update(left, 0, right - left, self.viewport().height())

    def _announce(self, index: QModelIndex) -> None:
        if index.isValid():
            self.row_chosen.emit(index.row())

    def _fit_columns(self) -> None:
        """Where room is short, the titles wrap, then the spare room goes, and then long texts are cut."""
        length, metrics = self.cells.rowCount(), self.fontMetrics()
        rows, digit = {*range(0, length, length // _SAMPLED_ROWS + 1), length - 1}, metrics.horizontalAdvance("0")
        widths = []
        for column in range(self.cells.columnCount()):
            cells = [self.cells.cell(row, column) for row in rows]
            widest = max(metrics.horizontalAdvance(str(cell)[:60]) for cell in cells) + 2 * _PADDING
            # A what-if may lengthen a number or a verdict, and the columns must not jump meanwhile.
            spare, wrapped = digit * (12 if isinstance(cells[0], Mark) else 4), self.header.on_two_lines(column)
            least = widest + digit if any(isinstance(cell, Number | Mark | Numeral) for cell in cells) else 10 * digit
            widths.append(
                (
                    max(widest + spare, self.header.on_one_line(column)),
                    max(widest + min(spare, 2 * digit), self.header.on_one_line(column)),
                    max(widest + digit, wrapped),
                    max(min(widest + digit, least), wrapped),
                )
            )
        self._widths = [list(stage) for stage in zip(*widths, strict=True)]
        self._share_room()

    def _share_room(self) -> None:
        if self._widths:
            room = self.contentsRect().width() - self.verticalScrollBar().sizeHint().width()
            self.header.set_widths(shared_out(room, self._widths))


@lru_cache(maxsize=2048, typed=True)
def _laid_out(cell: Cell, room: int, font_name: str, _language: str) -> tuple[QStaticText, int]:
    """A cell's text ready to draw, and how far it stands from the left. A number is never cut short.

    The language is part of the cache's key, for it sets the decimal mark.
    """
    font = QFont()
    font.fromString(font_name)
    metrics, text = QFontMetrics(font), cell if isinstance(cell, Name) else " ".join(str(cell).splitlines())
    width = metrics.horizontalAdvance(text)
    if width > room:
        text = "###" if isinstance(cell, Number) else metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)
    ready = QStaticText(rich(text) if has_symbols(text) else text)
    ready.setTextFormat(Qt.TextFormat.RichText if has_symbols(text) else Qt.TextFormat.PlainText)
    return ready, max(0, room - width) if isinstance(cell, Number) else 0
