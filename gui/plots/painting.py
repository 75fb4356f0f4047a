"""Draws the neutral items of a plot."""

from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPixmap, QPolygonF

from engine.document.plot import Area, Band, Bars, Curve, Item, Level, Symbol
from engine.document.tones import Ink
from gui import theme
from gui.plots import geometry
from gui.plots.geometry import SIZE, Frame, Look, Spot

_SMOOTH, _NO_PEN = QPainter.RenderHint.Antialiasing, Qt.PenStyle.NoPen


def draw(painter: QPainter, frame: Frame, items: Sequence[Item], lit: str) -> None:
    """All but the markers. `lit` names the handle that is under the pointer or the keyboard."""
    for item in items:
        match item:
            case Level():
                _level(painter, frame, item, bool(lit) and item.handle == lit)
            case Curve():
                _curve(painter, frame, item, bool(lit) and item.handle == lit)
            case Area():
                painter.setPen(_NO_PEN)
                painter.setBrush(fill_of(item.ink))
                painter.drawPolygon(geometry.outline(frame, item))
            case Band():
                low, high = frame.level(item.low, True), frame.level(item.high, True)
                painter.fillRect(QRectF(low, 0, high - low, frame.height), theme.tint(item.ink, 0.16))
            case Bars():
                _bars(painter, frame, item)


@theme.cached
def pen_of(ink: Ink, lit: bool = False) -> QPen:
    """A shared one: copy it before changing it."""
    style = Qt.PenStyle.DashLine if ink is Ink.ACCEPTANCE else Qt.PenStyle.SolidLine
    width = 1 if ink in (Ink.GUIDE, Ink.ACCEPTANCE) else 3 if lit else 2
    return QPen(theme.ink(ink), width, style, Qt.PenCapStyle.FlatCap)


@theme.cached
def fill_of(ink: Ink) -> QColor:
    colour = QColor(theme.ink(ink))
    colour.setAlpha(170 if ink is Ink.BAD else 42)
    return colour


def draw_spots(painter: QPainter, spots: Sequence[Spot]) -> None:
    """The bars lie under all the symbols."""
    for (_symbol, ink, _lit), group in groupby((spot for spot in spots if spot[3] != spot[4]), itemgetter(0)):
        painter.setPen(_hairline(ink, 0.6))
        for _look, x, _y, low, high in group:
            painter.drawLine(x, low, x, high)
            painter.drawLine(x - 3, low, x + 3, low)
            painter.drawLine(x - 3, high, x + 3, high)
    ratio = painter.device().devicePixelRatioF()
    for look, x, y, _low, _high in spots:
        painter.drawPixmap(x - SIZE // 2, y - SIZE // 2, _pixmap(look, ratio))


def _curve(painter: QPainter, frame: Frame, curve: Curve, lit: bool) -> None:
    pen, line = pen_of(curve.ink, lit), geometry.line(frame, curve)
    painter.setRenderHint(_SMOOTH, True)
    if isinstance(line, QPainterPath):
        painter.strokePath(line, pen)
    elif len(curve.x) < 20 or pen.width() == 1:
        painter.setPen(pen)
        painter.drawPolyline(line)
    else:
        # Qt smooths a hairline many times faster than a thick line, so a long one is built of hairlines.
        reach = (pen.width() - 1) / 2
        painter.setPen(_hairline(curve.ink, 1.0))
        for across, down in ((-reach, 0), (reach, 0), (0, -reach), (0, reach)):
            painter.drawPolyline(line.translated(across, down))
    painter.setRenderHint(_SMOOTH, False)


def _level(painter: QPainter, frame: Frame, level: Level, lit: bool) -> None:
    at = round(frame.level(level.value, level.vertical))
    painter.setPen(pen_of(level.ink, lit))
    painter.drawLine(QLineF(at, 0, at, frame.height) if level.vertical else QLineF(0, at, frame.width, at))
    if level.handle:
        grip = QRectF(at - 3, frame.height * 0.3, 6, 22) if level.vertical else QRectF(frame.width * 0.1, at - 3, 22, 6)
        painter.fillRect(grip, theme.ink(level.ink))
    if level.caption and level.vertical:
        metrics = painter.fontMetrics()
        width, outward = metrics.horizontalAdvance(level.caption), at > frame.width / 2
        on_right = at + width + 5 < frame.width if outward else at - width - 5 < 0
        painter.drawText(at + 5 if on_right else at - width - 5, metrics.ascent() + 2, level.caption)


def _bars(painter: QPainter, frame: Frame, bars: Bars) -> None:
    sides, ends = bars.places + bars.breadth * np.array([[-0.5], [0.5]]), np.array([0 * bars.lengths, bars.lengths])
    x, y = (frame.across(ends), frame.down(sides)) if bars.lying else (frame.across(sides), frame.down(ends))
    painter.setPen(theme.colour(theme.Role.Text))
    for index in range(len(bars.places)):
        bar = QRectF(QPointF(x[0, index], y[0, index]), QPointF(x[1, index], y[1, index])).normalized()
        painter.fillRect(bar, theme.tint(bars.ink, 0.75))
        if bars.lying:
            room = QRectF(bar.right() + 5, bar.center().y() - 20, 200, 40)
            painter.drawText(room, int(Qt.AlignmentFlag.AlignVCenter), bars.captions[index])


@theme.cached
def _hairline(ink: Ink, strength: float) -> QPen:
    return QPen(theme.tint(ink, strength), 0)


@theme.cached
def _pixmap(look: Look, ratio: float) -> QPixmap:
    symbol, meaning, lit = look
    ink, background = theme.ink(meaning), theme.colour(theme.Role.Base)
    pixmap = QPixmap(round(SIZE * ratio), round(SIZE * ratio))
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    radius = 6.0 if lit else 4.5
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(SIZE / 2 + 0.5, SIZE / 2 + 0.5)
        hollow = symbol in (Symbol.CROSS, Symbol.RING, Symbol.HALO)
        painter.setPen(QPen(ink, 2.5 if symbol is Symbol.CROSS else 1.6) if hollow else QPen(Qt.PenStyle.NoPen))
        if symbol is not Symbol.HALO:
            painter.setBrush(background if hollow else ink)
        match symbol:
            case Symbol.CROSS:
                painter.drawLines([QLineF(-4, -4, 4, 4), QLineF(-4, 4, 4, -4)])
            case Symbol.UP | Symbol.DOWN:
                tip = -5.5 if symbol is Symbol.UP else 5.5
                painter.drawPolygon(QPolygonF([QPointF(0, tip), QPointF(-5, -0.7 * tip), QPointF(5, -0.7 * tip)]))
            case Symbol.SQUARE:
                painter.drawRect(QRectF(-4, -4, 8, 8))
            case _:
                radius = 9.0 if symbol is Symbol.HALO else radius
                painter.drawEllipse(QPointF(0, 0), radius, radius)
    return pixmap
