"""Finds what lies under the pointer."""

from collections.abc import Sequence

import numpy as np

from engine.document.plot import Curve, Item, Level, Markers
from engine.stats.arrays import ratio
from gui.plots.geometry import Frame

_REACH = 8.0  # pixels


def handle_at(frame: Frame, items: Sequence[Item], x: float, y: float) -> str:
    """The nearest handle within reach. A grip wins over a line that runs through it."""
    near = [
        (not isinstance(item, Markers), distance, item.handle)
        for item in items
        if isinstance(item, Curve | Level | Markers) and item.handle
        if (distance := _distance(frame, item, x, y)) <= _REACH
    ]
    return min(near)[2] if near else ""


def point_at(frame: Frame, items: Sequence[Item], x: float, y: float) -> int | None:
    """The index of the nearest point within reach."""
    near = []
    for item in items:
        if isinstance(item, Markers) and item.index is not None:
            distances = np.hypot(frame.across(item.x) - x, frame.down(item.y) - y)
            near.append((float(distances.min()), int(item.index[distances.argmin()])))
    return min(near)[1] if near and min(near)[0] <= _REACH else None


def _distance(frame: Frame, item: Curve | Level | Markers, x: float, y: float) -> float:
    if isinstance(item, Level):
        return abs(frame.level(item.value, item.vertical) - (x if item.vertical else y))
    across, down = frame.across(item.x) - x, frame.down(item.y) - y
    if isinstance(item, Curve) and len(across) > 1:
        run, rise = np.diff(across), np.diff(down)
        along = np.clip(np.nan_to_num(ratio(-(across[:-1] * run + down[:-1] * rise), run**2 + rise**2)), 0, 1)
        across, down = across[:-1] + along * run, down[:-1] + along * rise
    return float(np.fmin.reduce(np.hypot(across, down), initial=np.inf))
