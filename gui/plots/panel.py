"""A plot under its title and over its legend."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QLineF, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QMenu, QSizePolicy, QToolButton, QWidget

from engine.document.plot import Area, Band, Bars, Item, Markers, Plot, Symbol
from engine.document.symbols import explained
from engine.document.tones import Ink
from engine.i18n import _
from gui import theme
from gui.forms import typeset
from gui.forms.labels import tooltip
from gui.forms.layouts import vertical
from gui.forms.one_line import OneLine
from gui.plots.canvas import Canvas
from gui.plots.painting import draw_spots, fill_of, pen_of

_SWATCH = 22
_GAP = 10
_Entries = dict[str, tuple[Ink, Symbol | type[Item]]]


class _Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._entries: _Entries = {}
        self._is_fitted = False
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_plot(self, plot: Plot, *, steady: bool) -> None:
        entries: _Entries = {
            i.name: (i.ink, i.symbol if isinstance(i, Markers) else type(i)) for i in plot.items if i.name
        }
        if entries != self._entries:
            self._entries = entries
            self.setToolTip(tooltip(explained(" ".join(entries))))
            self._is_fitted = False
            self.update()
        if not (steady or self._is_fitted):
            self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        line = self._line()
        with QPainter(self) as painter:
            for (x, y), (name, (ink, look)) in zip(self._places(), self._entries.items(), strict=True):
                middle = y + line // 2
                if isinstance(look, Symbol):
                    draw_spots(painter, [((look, ink, False), x + 9, middle, middle, middle)])
                elif look in (Area, Band, Bars):
                    fill = fill_of(ink) if look is Area else theme.tint(ink, 0.3 if look is Band else 0.75)
                    painter.fillRect(QRectF(x + 2, middle - 5, 15, 10), fill)
                else:
                    painter.setPen(pen_of(ink))
                    painter.drawLine(QLineF(x, middle, x + 17, middle))
                painter.setPen(theme.colour(theme.Role.Text))
                typeset.draw_line(painter, QRect(x + _SWATCH, y, self.width() - x - _SWATCH, line), name)

    def _line(self) -> int:
        return self.fontMetrics().height() + 3

    def _places(self) -> list[tuple[int, int]]:
        places, x, y = [], _GAP, 0
        for name in self._entries:
            width = _SWATCH + typeset.width_of(self.font(), name)
            if x > _GAP and x + width > self.width():
                x, y = _GAP, y + self._line()
            places.append((x, y))
            x += width + _GAP
        return places

    def _fit(self) -> None:
        self._is_fitted = True
        self.setFixedHeight(max((y for _x, y in self._places()), default=0) + self._line())


class PlotPanel(QFrame):
    def __init__(self, name: str, *, sideways: bool, corner: QWidget | None = None) -> None:
        """`corner` stands beside the title."""
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.tentative = False  # the plot is of a what-if
        self.setAutoFillBackground(True)
        self.setBackgroundRole(theme.Role.Base)
        self.title, self.canvas, self._legend = OneLine(quiet=False), Canvas(name, sideways=sideways), _Legend()
        head = QHBoxLayout()
        head.setContentsMargins(_GAP, 2, 2, 0)
        head.addWidget(self.title, 1)
        if corner:
            head.addWidget(corner)
        head.addWidget(self._menu_button())
        head.addStrut(self.fontMetrics().height() + 10)
        layout = vertical(self, spacing=0)
        layout.setContentsMargins(1, 1, 1, 2)
        layout.addLayout(head)
        layout.addWidget(self.canvas, 1)
        layout.addWidget(self._legend)

    def _menu_button(self) -> QToolButton:
        made = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        made.setText("…")
        made.setObjectName(f"{self.canvas.objectName()}.menu")
        made.setToolTip(_("Copy or save the plot"))
        made.setAccessibleName(made.toolTip())
        made.setStyleSheet("QToolButton::menu-indicator { image: none }")
        menu = QMenu(made)
        menu.addAction(_("Copy the plot"), partial(self._hand_out, ""))
        for suffix in (".png", ".svg"):
            menu.addAction(_("Save as {format}…").format(format=suffix[1:].upper()), partial(self._hand_out, suffix))
        made.setMenu(menu)
        self.canvas.addActions(menu.actions())
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        return made

    def _hand_out(self, suffix: str) -> None:
        from gui.plots import saving  # reportlab is slow to load

        if plot := self.canvas.shown:
            plot = replace(plot, title=f"{_('What if')}: {plot.title}") if self.tentative else plot
            saving.save(self, plot, suffix) if suffix else saving.copy(plot)

    def show_plot(self, plot: Plot, *, steady: bool = False, keep_axes: bool = False) -> None:
        """While `steady`, neither the layout nor the axes move."""
        self.title.say(plot.title)
        if not steady:
            self.canvas.setAccessibleName(plot.title)
        self._legend.show_plot(plot, steady=steady)
        self.canvas.show_plot(plot, steady=steady, keep_axes=keep_axes)
