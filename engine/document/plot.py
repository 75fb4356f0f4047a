"""A plot as neutral items in the data's own coordinates. Whoever draws it chooses colours and pixels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import TYPE_CHECKING

from engine.document.tones import Ink
from engine.frozen import frozen
from engine.i18n import decimal_mark
from engine.text.numerals import plain

if TYPE_CHECKING:
    from engine.stats.arrays import Floats, Ints


class Symbol(Enum):
    DOT = auto()
    UP = auto()
    DOWN = auto()
    CROSS = auto()
    SQUARE = auto()
    RING = auto()
    HALO = auto()  # around the selected point

    __hash__ = object.__hash__  # as for `Ink`


@frozen
class Axis:
    name: str
    unit: str
    low: float
    high: float
    labels: tuple[str, ...] = ()  # in place of the numbers 0, 1, 2…

    @classmethod
    def of_labels(cls, name: str, labels: Sequence[str]) -> Axis:
        return cls(name, "", -0.6, len(labels) - 0.4, tuple(labels))

    @classmethod
    def around(cls, name: str, unit: str, low: float, high: float, room: float = 0.06) -> Axis:
        extra = (high - low) * room or abs(low) * room or 1.0
        return cls(name, unit, low - extra, high + extra)

    def ticks(self, most: int) -> list[tuple[int, str]]:
        """The places and the texts of at most so many labels, evenly spread."""
        every = list(enumerate(label if len(label) < 25 else label[:23] + "…" for label in self.labels))
        return every[:: len(every) // (most + 1) + 1]

    @property
    def origin(self) -> float:
        """What to take off every value, where values share so many digits that ticks could not tell them apart."""
        middle, span = (self.low + self.high) / 2, self.high - self.low
        return round(middle, -math.ceil(math.log10(span))) if abs(middle) > 1e4 * span else 0.0

    @property
    def label(self) -> str:
        origin = self.origin
        name = (
            f"{self.name} {'−' if origin > 0 else '+'} {plain(abs(origin)).replace('.', decimal_mark())}"
            if origin
            else self.name
        )
        return type(self.name)(f"{name}, {self.unit}" if self.unit else name)  # a symbol stays one


@frozen
class Curve:
    """A line through points, broken at each NaN. `handle` names what a drag of it changes."""

    ink: Ink
    x: Floats
    y: Floats
    name: str = ""
    handle: str = ""


@frozen
class Level:
    """A straight line across the whole plot."""

    ink: Ink
    value: float
    vertical: bool
    name: str = ""
    handle: str = ""
    caption: str = ""


@frozen
class Area:
    """The region between a curve and zero."""

    ink: Ink
    x: Floats
    y: Floats
    name: str = ""


@frozen
class Band:
    """A vertical strip."""

    ink: Ink
    low: float
    high: float
    name: str = ""


@frozen
class Markers:
    """Points, each with the index by which a click selects it, and perhaps a bar of ± `bars`."""

    ink: Ink
    symbol: Symbol
    x: Floats
    y: Floats
    name: str = ""
    index: Ints | None = None
    bars: Floats | None = None
    handle: str = ""


@frozen
class Bars:
    """Bars from zero, each at its place on an axis of labels: lying, with captions, or else standing."""

    ink: Ink
    places: Floats
    lengths: Floats
    captions: tuple[str, ...] = ()
    name: str = ""
    breadth: float = 0.7

    @property
    def lying(self) -> bool:
        return bool(self.captions)


Item = Curve | Level | Area | Band | Markers | Bars


@frozen
class Plot:
    key: str
    title: str
    x: Axis
    y: Axis
    items: Sequence[Item]

    def fixed(self) -> Plot:
        """With nothing that can be dragged."""
        items = [replace(own, handle="") if isinstance(own, Curve | Level | Markers) else own for own in self.items]
        return replace(self, items=items)
