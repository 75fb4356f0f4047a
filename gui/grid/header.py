"""The titles of a table's columns, typeset and wrapped, and widths with which the table fits its view."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QItemSelection, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QHelpEvent, QPainter
from PySide6.QtWidgets import QHeaderView, QTableView, QToolTip

from engine.document.symbols import explained
from engine.document.tones import Ink
from gui import theme
from gui.forms import typeset
from gui.forms.labels import tooltip
from gui.grid.model import Index, Item

_PADDING = 6


def shared_out(room: int, stages: Sequence[Sequence[int]]) -> list[int]:
    """The columns' widths, from ever tighter sets of them: as much of the last set too wide as there is room for."""
    wider = stages[0]
    for stage in stages:
        if sum(stage) <= room:
            slack = sum(wider) - sum(stage)
            share = (room - sum(stage)) / slack if slack else 0
            return [least + int(share * (most - least)) for least, most in zip(stage, wider, strict=True)]
        wider = stage
    return list(wider)


class Header(QHeaderView):
    def __init__(self, table: QTableView) -> None:
        super().__init__(Qt.Orientation.Horizontal, table)
        self.setSectionsClickable(True)
        table.setHorizontalHeader(self)
        self.setHighlightSections(False)
        self._height = self.fontMetrics().height() + 8

    def title(self, section: int) -> str:
        return str(self.model().headerData(section, self.orientation(), Item.DisplayRole) or "").strip()

    def on_one_line(self, section: int) -> int:
        return max(typeset.width_of(self.font(), line) for line in self.title(section).split("\n")) + 2 * _PADDING + 2

    def on_two_lines(self, section: int) -> int:
        if "\n" in self.title(section):  # it is painted with its own break
            return self.on_one_line(section)
        words = self.title(section).split(" ")
        halves = ((" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(len(words)))
        return min(max(typeset.width_of(self.font(), half) for half in pair) for pair in halves) + 2 * _PADDING + 2

    def set_widths(self, widths: Sequence[int]) -> None:
        for section, width in enumerate(widths):
            self.resizeSection(section, width)
        self.fit_height()

    def fit_height(self) -> None:
        tall = any(self.on_one_line(n) > self.sectionSize(n) or "\n" in self.title(n) for n in range(self.count()))
        if (height := self.fontMetrics().height() * (1 + tall) + 8) != self._height:
            self._height = height
            self.geometriesChanged.emit()

    def currentChanged(self, current: Index, old: Index) -> None:
        """No section shows the cursor, so none need be painted again."""

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        """Nor does any show the selection."""

    def sizeHint(self) -> QSize:
        return QSize(self.length(), self._height)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (section := self.logicalIndexAt(event.pos())) >= 0:
            hint = self.model().headerData(section, self.orientation(), Item.ToolTipRole) or ""
            QToolTip.showText(event.globalPos(), hint or tooltip(explained(self.title(section))), self)
            return True
        return super().viewportEvent(event)

    def paintSection(self, painter: QPainter, rect: QRect, logicalIndex: int) -> None:
        painter.fillRect(rect, theme.tint(Ink.GUIDE, 0.4))
        painter.fillRect(rect.adjusted(0, 0, -1, -1), theme.colour(theme.Role.Window))
        painter.setPen(theme.colour(theme.Role.Text))
        side = self.model().headerData(logicalIndex, self.orientation(), Item.TextAlignmentRole)
        across = side & typeset.Align.AlignHorizontal_Mask if side else typeset.Align.AlignHCenter
        room, title = rect.adjusted(_PADDING, 0, -_PADDING - 1, -1), self.title(logicalIndex)
        if typeset.height_of(self.font(), title, room.width()) > room.height():
            typeset.draw_line(painter, room, title, across)
        else:
            typeset.draw_wrapped(painter, QRectF(room), title, across)
