"""Turns a plot's items into pixels, so that neither the size of the data nor their many leading digits matter."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QPainterPath, QPolygonF

from engine.document.plot import Area, Curve, Markers, Symbol
from engine.document.tones import Ink
from engine.stats.arrays import Floats

SIZE = 22  # of a symbol's pixmap
_FAR = 20_000.0  # pixels; a dashed line to infinity would take for ever
_CROWD = 1500  # more points than this are thinned to those that can be told apart

Look = tuple[Symbol, Ink, bool]  # the last is whether it is lit
Spot = tuple[Look, int, int, int, int]  # a point's look, x and y, and the ends of its bar: the same if it has none


class Frame(NamedTuple):
    """The part of the data's plane that is in sight, and its size in pixels."""

    left: float
    right: float
    bottom: float
    top: float
    width: float
    height: float

    def across(self, x: Floats) -> Floats:
        return _near((x - self.left) * (self.width / (self.right - self.left)))

    def down(self, y: Floats) -> Floats:
        return _near((self.top - y) * (self.height / (self.top - self.bottom)))

    def level(self, value: float, vertical: bool) -> float:
        share = (
            (value - self.left) / (self.right - self.left)
            if vertical
            else (self.top - value) / (self.top - self.bottom)
        )
        return min(max(share * (self.width if vertical else self.height), -_FAR), _FAR)


def line(frame: Frame, curve: Curve) -> QPolygonF | QPainterPath:
    """A path where NaN breaks it. It is shared: copy it before changing it."""
    return (_line if len(curve.x) <= _CROWD else _line.__wrapped__)(frame, _contents(curve.x), _contents(curve.y))


def outline(frame: Frame, area: Area) -> QPolygonF:
    polygon, corners = _polygon(len(area.x) + 2)
    corners[1:-1, 0], corners[1:-1, 1] = area.x, area.y
    corners[0], corners[-1] = (area.x[0], 0.0), (area.x[-1], 0.0)
    _to_pixels(frame, corners)
    return polygon


def spots(frame: Frame, markers: Markers, lit: bool) -> list[Spot]:
    """Those in sight. The list is shared."""
    contents = _contents(markers.x), _contents(markers.y), b"" if markers.bars is None else _contents(markers.bars)
    return (_spots if len(markers.x) <= _CROWD else _spots.__wrapped__)(
        frame, (markers.symbol, markers.ink, lit), *contents
    )


def _contents(values: Floats) -> bytes:
    """By these the pixels are remembered, since most items stay from one frame of a drag to the next."""
    return values.astype(np.float64, copy=False).tobytes()


@lru_cache(maxsize=12)
def _line(frame: Frame, x: bytes, y: bytes) -> QPolygonF | QPainterPath:
    polygon, corners = _polygon(len(across := np.frombuffer(x)))
    corners[:, 0], corners[:, 1] = across, np.frombuffer(y)
    _to_pixels(frame, corners)
    if len(corners) > _CROWD:
        kept = corners[np.r_[True, np.diff(corners.round(), axis=0).any(axis=1)]]
        polygon, corners = _polygon(len(kept))
        corners[:] = kept
    return pg.arrayToQPath(*corners.T.copy(), connect="finite") if np.count_nonzero(np.isnan(corners)) else polygon


@lru_cache(maxsize=12)
def _spots(frame: Frame, look: Look, x: bytes, y: bytes, bars: bytes) -> list[Spot]:
    middle = np.frombuffer(y)
    reach = np.fmax(np.frombuffer(bars), 0.0) if bars else 0.0
    pixels = np.array([np.frombuffer(x), middle, middle - reach, middle + reach])
    pixels[0], pixels[1:] = frame.across(pixels[0]), frame.down(pixels[1:])
    pixels = pixels[:, np.abs(pixels[0] - frame.width / 2) + 0 * pixels[1] < frame.width / 2 + SIZE]
    if pixels.shape[1] > _CROWD:
        pixels = pixels[:, np.unique((pixels[0] // 5) * 1e5 + pixels[1] // 5, return_index=True)[1]]
        pixels[2:] = pixels[1] if pixels.shape[1] > _CROWD else pixels[2:]
    rows = np.rint(pixels).astype(np.intp).tolist()
    return list(zip([look] * len(rows[0]), *rows, strict=True))


def _to_pixels(frame: Frame, corners: Floats) -> None:
    corners -= (frame.left, frame.top)
    corners *= (frame.width / (frame.right - frame.left), frame.height / (frame.bottom - frame.top))
    _near(corners)


def _near(pixels: Floats) -> Floats:
    return np.minimum(np.maximum(pixels, -_FAR, out=pixels), _FAR, out=pixels)


def _polygon(count: int) -> tuple[QPolygonF, Floats]:
    """With its memory, which lasts only as long as it does."""
    polygon = QPolygonF()
    polygon.resize(count)
    return polygon, pg.functions.ndarray_from_qpolygonf(polygon) if count else np.empty((0, 2))
