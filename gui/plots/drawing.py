"""The widget on which a plot's items are drawn. It repaints as little as it can."""

from collections.abc import Sequence
from operator import is_

from PySide6.QtCore import QEvent, QPointF, QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPixmap, QRegion
from PySide6.QtWidgets import QWidget

from engine.document.plot import Item, Markers
from gui import theme
from gui.plots import geometry
from gui.plots.geometry import SIZE, Frame, Spot
from gui.plots.painting import draw, draw_spots

_FEW = 12  # so many points are drawn directly, and more than so many changes are drawn all anew
_REACH = SIZE // 2 + 1  # of a symbol from its point
_NONE = Qt.GlobalColor.transparent


class Drawing(QWidget):
    """It lies over a view box, so that a frame need not pass through the scene.

    The points are kept on a layer of their own, of which only the columns that change are drawn again.
    """

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._frame, self._offset = Frame(0, 1, 0, 1, 0, 0), QPointF()
        self._items: Sequence[Item] = ()
        self._lit = ""
        self._under: list[Item] = []  # all but the points
        self._spots: list[Spot] = []
        self._layer: QPixmap | None = None

    def place(self, frame: Frame, room: QRect, offset: QPointF) -> None:
        """The frame starts at this `offset`, within a pixel."""
        self._frame, self._offset, self._layer = frame, offset, None
        self.setGeometry(room)
        self.show_items(self._items, self._lit)

    def show_items(self, items: Sequence[Item], lit: str) -> None:
        """`lit` names the handle that is under the pointer or the keyboard."""
        under, spots = list[Item](), list[Spot]()
        for item in items if self._frame.width > 0 and self._frame.height > 0 else ():
            if isinstance(item, Markers):
                spots += geometry.spots(self._frame, item, bool(lit) and item.handle == lit)
            else:
                under.append(item)
        stays = lit == self._lit and len(under) == len(self._under) and all(map(is_, under, self._under))
        before, self._items, self._lit, self._under, self._spots = self._spots, items, lit, under, spots
        changed = self._renew_layer(before)
        self.update(changed) if stays and changed is not None else self.update()

    def changeEvent(self, event: QEvent) -> None:
        self._layer = None  # the colours may be others
        super().changeEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), theme.colour(theme.Role.Base))
            painter.translate(self._offset)
            draw(painter, self._frame, self._under, self._lit)
            if len(self._spots) <= _FEW:
                draw_spots(painter, self._spots)
            else:
                painter.drawPixmap(0, 0, self._whole_layer())

    def _whole_layer(self) -> QPixmap:
        ratio = self.devicePixelRatioF()
        if self._layer is None or self._layer.devicePixelRatio() != ratio:
            self._layer = QPixmap(self.size() * ratio)
            self._layer.setDevicePixelRatio(ratio)
            self._layer.fill(_NONE)
            with QPainter(self._layer) as painter:
                draw_spots(painter, self._spots)
        return self._layer

    def _renew_layer(self, before: list[Spot]) -> QRegion | None:
        """Gives what has changed, or None if all is to be drawn anew."""
        places = {spot[1] for spot in set(before).symmetric_difference(self._spots)} if self._layer else set()
        is_between = places and self.devicePixelRatioF() % 1  # a column's edges would fall within the screen's pixels
        if self._layer is None or is_between or len(places) > _FEW or len(self._spots) <= _FEW:
            self._layer = None
            return None
        changed = QRegion()
        if not places:
            return changed
        near = {x for place in places for x in range(place - 2 * _REACH, place + 2 * _REACH + 1)}
        with QPainter(self._layer) as painter:
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Source)
            for place in places:
                changed += QRect(place - _REACH, 0, 2 * _REACH, self.height())
            painter.setClipRegion(changed)
            painter.fillRect(self.rect(), _NONE)
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
            draw_spots(painter, [spot for spot in self._spots if spot[1] in near])
        return changed
