"""A pyqtgraph plot that shows a neutral `Plot`, and reports drags of its handles."""

import math

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QGraphicsItem, QSizePolicy

from engine.document.blocks import Number
from engine.document.markup import has_symbols, rich
from engine.document.phrasing import typed
from engine.document.plot import Axis, Curve, Level, Markers, Plot
from engine.frozen import frozen
from engine.stats.rounding import exact_places
from gui import theme
from gui.forms import typeset
from gui.plots import hits
from gui.plots.drawing import Drawing
from gui.plots.geometry import Frame

_NUDGE_PIXELS = 3
_ARROWS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Down: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: 1}


class _Ticks(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=4)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=1, maxTextLevel=0, tickAlpha=255, hideOverlappingLabels=25)
        self.setTickDensity(1.5 if side == "bottom" else 2.0)
        # An axis holds still during a drag, and drawing its numbers would cost most of a frame.
        self.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        places = exact_places(float(f"{spacing:.3g}"))
        if not -9 < places < 9:
            return [typed(f"{round(value / spacing) * spacing:.6g}").replace("-", "−") for value in values]
        return [str(Number(value, max(0, places))) for value in values]

    def drawPicture(self, painter: QPainter, axis: object, ticks: object, texts: list[tuple[QRectF, int, str]]) -> None:
        super().drawPicture(painter, axis, ticks, [own for own in texts if not has_symbols(own[2])])
        across = Qt.AlignmentFlag.AlignRight if self.orientation == "left" else Qt.AlignmentFlag.AlignHCenter
        for room, _flags, text in texts:
            if has_symbols(text):
                typeset.draw_wrapped(painter, room, text, across)


@frozen
class _Grab:
    handle: str
    start: QPoint  # in the viewport
    pixel: float  # its size in the data


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    """The wheel zooms, a drag of the background pans, and a double click shows everything again."""

    picked = Signal(int)
    grabbed = Signal(str, float)  # the handle, and the x at which it was taken
    dragged = Signal(float, float)  # how far it is from where it was taken, and a round step of about a pixel
    released = Signal(bool)  # False if Escape took the drag back
    nudged = Signal(str, float)  # the handle, and a round step

    def __init__(self, name: str, *, sideways: bool) -> None:
        """Handles move along x if `sideways`, and otherwise along y."""
        super().__init__()
        self.setObjectName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(200, 185)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.box = pg.ViewBox(enableMenu=False)
        self._ticks = {side: _Ticks(side) for side in ("left", "bottom")}
        self.shown: Plot | None = None
        self.lit = ""
        self._sideways = sideways
        self._axes: tuple[Axis, Axis] | None = None
        self._grab: _Grab | None = None
        self._keyed = ""  # the handle that the arrow keys move
        self._drawing = Drawing(self.viewport())
        self.box.geometryChanged.connect(self._place_drawing)
        self.box.sigRangeChanged.connect(lambda *_change: self._place_drawing())
        self.box.disableAutoRange()
        self.box.setMouseEnabled(x=True, y=not sideways)
        self._lay_out()
        self._follow_theme()

    def getAxis(self, side: str) -> pg.AxisItem:
        return self._ticks[side]

    def show_plot(self, plot: Plot, *, steady: bool = False, keep_axes: bool = False) -> None:
        """Axes never move while `steady`. With `keep_axes` they move only if something would be out of sight."""
        keep_axes = keep_axes and self.shown is not None and self.shown.key == plot.key
        self.shown = plot
        if not steady and (plot.x, plot.y) != self._axes and not (keep_axes and self._holds(plot)):
            self._set_axes(plot)
        self._drawing.show_items(plot.items, self.lit)

    def frame(self) -> Frame:
        (left, right), (bottom, top) = self.box.viewRange()
        x, y = (axis.origin for axis in self._axes) if self._axes else (0.0, 0.0)
        return Frame(left + x, right + x, bottom + y, top + y, self.box.width(), self.box.height())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, handle = self._under(event)
        if event.button() is not Qt.MouseButton.LeftButton or (point is None and not handle):
            super().mousePressEvent(event)
        elif point is not None:
            self.picked.emit(point)
        else:
            start, frame = self._local(event), self.frame()
            self._grab, self._keyed = _Grab(handle, event.position().toPoint(), self._pixel()), handle
            self._light(handle)
            self.grabbed.emit(handle, frame.left + start.x() / frame.width * (frame.right - frame.left))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grab:
            moved, pixel = event.position().toPoint() - self._grab.start, self._grab.pixel
            self.dragged.emit((moved.x() if self._sideways else -moved.y()) * pixel, _round(pixel))
            return
        if not event.buttons():
            point, handle = self._under(event)
            self._light(handle if point is None else "")
            drag = Qt.CursorShape.SizeHorCursor if self._sideways else Qt.CursorShape.SizeVerCursor
            rest = drag if handle else Qt.CursorShape.ArrowCursor
            self.viewport().setCursor(rest if point is None else Qt.CursorShape.PointingHandCursor)
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._grab and event.button() is Qt.MouseButton.LeftButton:
            self._let_go(kept=True)
        else:
            super().mouseReleaseEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._under(event) != (None, ""):
            self.mousePressEvent(event)
        elif self.shown:
            self._set_axes(self.shown)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not self._grab:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, handles = event.key(), self._handles()
        if key == Qt.Key.Key_Escape and self._grab:
            self._let_go(kept=False)
        elif handles and not self._grab and (key in _ARROWS or key == Qt.Key.Key_Space):
            at = handles.index(self._keyed) if self._keyed in handles else 0
            self._keyed = handles[(at + (key == Qt.Key.Key_Space)) % len(handles)]
            self._light(self._keyed)
            if key in _ARROWS:
                stride = 10 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
                self.nudged.emit(self._keyed, stride * _ARROWS[Qt.Key(key)] * _round(_NUDGE_PIXELS * self._pixel()))
        else:
            event.ignore()

    def focusInEvent(self, event: QFocusEvent) -> None:
        if event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason):
            self._light(self._keyed or next(iter(self._handles()), ""))

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if self._grab:
            self._let_go(kept=True)
        self._light("")

    def changeEvent(self, event: QEvent) -> None:
        if event.type() is QEvent.Type.PaletteChange and "_drawing" in vars(self):
            self._follow_theme()
        super().changeEvent(event)

    def _lay_out(self) -> None:
        """As pyqtgraph's own plot is, which also builds a form of options that nobody would see."""
        grid = self.centralLayout
        grid.setContentsMargins(2, 8, 18, 2)
        grid.setSpacing(0)
        grid.addItem(self.box, 0, 1)
        grid.setRowStretchFactor(0, 100)
        grid.setColumnStretchFactor(1, 100)
        for side, place in (("left", (0, 0)), ("bottom", (1, 1))):
            self._ticks[side].linkToView(self.box)
            grid.addItem(self._ticks[side], *place)

    def _place_drawing(self) -> None:
        room = self.box.geometry().toRect()
        self._drawing.place(self.frame(), room, self.box.pos() - QPointF(room.topLeft()))

    def _handles(self) -> list[str]:
        items = self.shown.items if self.shown else ()
        names = (item.handle for item in items if isinstance(item, Curve | Level | Markers) and item.handle)
        return sorted(set(names), key=lambda name: (name != "upper", name))

    def _let_go(self, *, kept: bool) -> None:
        self._grab = None
        self.released.emit(kept)

    def _light(self, handle: str) -> None:
        if handle != self.lit:
            self.lit = handle
            self._drawing.show_items(self.shown.items if self.shown else (), handle)

    def _local(self, event: QMouseEvent) -> QPointF:
        point: QPointF = self.box.mapFromScene(self.mapToScene(event.position().toPoint()))
        return point

    def _under(self, event: QMouseEvent) -> tuple[int | None, str]:
        at = self._local(event)
        if not self.shown or not self.box.rect().contains(at):
            return None, ""
        where = (self.frame(), self.shown.items, at.x(), at.y())
        return hits.point_at(*where), hits.handle_at(*where)

    def _pixel(self) -> float:
        frame = self.frame()
        return (frame.right - frame.left) / frame.width if self._sideways else (frame.top - frame.bottom) / frame.height

    def _holds(self, plot: Plot) -> bool:
        frame = self.frame()
        views = ((plot.x, frame.left, frame.right), (plot.y, frame.bottom, frame.top))
        return self._axes is not None and all(
            low <= axis.low + (slack := 0.06 * (axis.high - axis.low)) and axis.high - slack <= high
            for axis, low, high in views
        )

    def _set_axes(self, plot: Plot) -> None:
        before, self._axes = self._axes or (None, None), (plot.x, plot.y)
        x, y = ((axis.low - axis.origin, axis.high - axis.origin) for axis in self._axes)
        self.box.setRange(xRange=x, yRange=y, padding=0)
        self._place_drawing()  # the origin may have moved though the range has not
        for side, axis, old in zip(("bottom", "left"), self._axes, before, strict=True):
            if old and (old.label, old.labels) == (axis.label, axis.labels):
                continue
            ticks = self.getAxis(side)
            ticks.setLabel(rich(axis.label))
            ticks.showLabel(bool(axis.label))
            ticks.setTicks([axis.ticks(30 if side == "left" else 16), []] if axis.labels else None)
            if side == "left":
                widest = max((self.fontMetrics().horizontalAdvance(text) for _at, text in axis.ticks(30)), default=0)
                ticks.setWidth(widest + 14 if axis.labels else None)

    def _follow_theme(self) -> None:
        self.setBackground(theme.colour(theme.Role.Base))
        for side in ("left", "bottom"):
            axis = self.getAxis(side)
            axis.setPen(theme.colour(theme.Role.PlaceholderText))
            axis.setTextPen(theme.colour(theme.Role.Text))


def _round(size: float) -> float:
    """The next of 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(size))
    return next(multiple * power for multiple in (1, 2, 5, 10) if multiple * power >= size)
