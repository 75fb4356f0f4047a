"""How an instrument's output follows from its input. Every function takes arrays, and gives NaN outside its domain."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from engine.formulas.program import Program
from engine.formulas.spreadsheet import as_formula, literal
from engine.frozen import frozen
from engine.stats.arrays import Floats

_NODES = 2001
END_SLACK = 0.002  # of a fitted range: a standard is seldom set exactly on its end


class Characteristic(ABC):
    """It must rise or fall throughout its `reach`."""

    @property
    @abstractmethod
    def domain(self) -> tuple[float, float]:
        """Of the true input."""

    @property
    def reach(self) -> tuple[float, float]:
        """Of the input that an output may stand for. An instrument's error can take that beyond the domain."""
        return self.domain

    @abstractmethod
    def at(self, x: Floats) -> Floats:
        """The output, with no regard to the domain."""

    @abstractmethod
    def slope(self, x: Floats) -> Floats: ...

    @abstractmethod
    def formula(self, cell: str, near: float) -> str:
        """The output as a spreadsheet's formula, for an input near this one."""

    def inverse_formula(self, cell: str) -> str:
        """Empty where there is no closed form."""
        return ""

    def output(self, x: Floats) -> Floats:
        low, high = self.domain
        with np.errstate(all="ignore"):
            found = self.at(x)
        return np.where((x >= low) & (x <= high) & np.isfinite(found), found, np.nan)

    @cached_property
    def _nodes(self) -> tuple[Floats, Floats]:
        """Inputs and their outputs, in the order of the outputs."""
        x = np.linspace(*self.reach, _NODES)
        with np.errstate(all="ignore"):
            y = self.at(x)
        x, y = x[np.isfinite(y)], y[np.isfinite(y)]
        return (x, y) if len(y) < 2 or y[0] < y[-1] else (x[::-1], y[::-1])

    @property
    def is_monotonic(self) -> bool:
        return len(self._nodes[1]) > 1 and bool((np.diff(self._nodes[1]) > 0).all())

    def input(self, y: Floats) -> Floats:
        """Newton's steps from between two nodes, which they cannot leave. Beside an infinite slope, halving."""
        xs, ys = self._nodes
        after = np.clip(np.searchsorted(ys, y), 1, len(ys) - 1)
        low, high = np.minimum(xs[after - 1], xs[after]), np.maximum(xs[after - 1], xs[after])
        x = np.interp(y, ys, xs)
        with np.errstate(all="ignore"):
            for _step in range(3):
                step = (self.at(x) - y) / self.slope(x)
                x = np.clip(x - np.where(np.isfinite(step), step, 0), low, high)
            unsettled = np.flatnonzero(
                ~((np.abs(step) <= 1e-6 * (high - low)) & (x > low)) & (y > ys[0]) & (y < ys[-1])
            )
            below, above = xs[after - 1][unsettled], xs[after][unsettled]
            for _step in range(50 * bool(len(unsettled))):
                x[unsettled] = middle = (below + above) / 2
                is_short = self.at(middle) < y[unsettled]
                below, above = np.where(is_short, middle, below), np.where(is_short, above, middle)
        slack = 1e-12 * (ys[-1] - ys[0])
        return np.where((y >= ys[0] - slack) & (y <= ys[-1] + slack), x, np.nan)


@frozen
class Scaled(Characteristic):
    """The output goes from one end of its range to the other as the input does, or as the root of its part."""

    inputs: tuple[float, float]
    outputs: tuple[float, float]
    root: bool = False

    @property
    def domain(self) -> tuple[float, float]:
        return self.inputs[0] if self.root else -math.inf, math.inf

    @property
    def _spans(self) -> tuple[float, float]:
        return self.inputs[1] - self.inputs[0], self.outputs[1] - self.outputs[0]

    def at(self, x: Floats) -> Floats:
        part = (x - self.inputs[0]) / self._spans[0]
        return self.outputs[0] + (np.sqrt(part) if self.root else part) * self._spans[1]

    def slope(self, x: Floats) -> Floats:
        with np.errstate(all="ignore"):
            root = 2 * np.sqrt((x - self.inputs[0]) / self._spans[0]) if self.root else np.ones_like(x)
            return self._spans[1] / self._spans[0] / root

    def input(self, y: Floats) -> Floats:
        """An output just below its range stands for an input just below its own."""
        part = (y - self.outputs[0]) / self._spans[1]
        return self.inputs[0] + (part * np.abs(part) if self.root else part) * self._spans[0]

    def formula(self, cell: str, near: float) -> str:
        part = f"({cell}-{literal(self.inputs[0])})/{literal(self._spans[0])}"
        return f"{literal(self.outputs[0])}+{'SQRT' * self.root}({part})*{literal(self._spans[1])}"

    def inverse_formula(self, cell: str) -> str:
        part = f"({cell}-{literal(self.outputs[0])})/{literal(self._spans[1])}"
        return f"{literal(self.inputs[0])}+{part}{f'*ABS({part})' * self.root}*{literal(self._spans[0])}"


@frozen
class Piece:
    """A polynomial, with the bell a·exp(b·(x − c)²) that type K has."""

    up_to: float
    powers: tuple[float, ...]
    bell: tuple[float, float, float] = (0.0, 0.0, 0.0)

    def at(self, x: Floats) -> Floats:
        height, width, middle = self.bell
        return np.asarray(polyval(x, self.powers) + (height and height * np.exp(width * (x - middle) ** 2)))

    def slope(self, x: Floats) -> Floats:
        height, width, middle = self.bell
        bell = height and 2 * height * width * (x - middle) * np.exp(width * (x - middle) ** 2)
        return np.asarray(polyval(x, polyder(self.powers)) + bell)

    def formula(self, cell: str) -> str:
        text = literal(self.powers[-1])
        for power in reversed(self.powers[:-1]):
            text = f"{literal(power)}+{cell}*({text})"
        height, width, middle = map(literal, self.bell)
        return text + f"+{height}*EXP({width}*({cell}-{middle})^2)" * bool(self.bell[0])


@frozen
class Piecewise(Characteristic):
    """factor·p(x) − offset: a resistance R0·W(t), or an emf less that of the cold junction."""

    start: float
    pieces: tuple[Piece, ...]
    factor: float = 1.0
    offset: float = 0.0
    overrun: tuple[float, float] = (0.0, 0.0)  # how far beyond each end the pieces still hold well enough to invert

    @property
    def domain(self) -> tuple[float, float]:
        return self.start, self.pieces[-1].up_to

    @property
    def reach(self) -> tuple[float, float]:
        return self.start - self.overrun[0], self.pieces[-1].up_to + self.overrun[1]

    def _by_piece(self, x: Floats, name: str) -> Floats:
        owner, found = np.searchsorted([piece.up_to for piece in self.pieces[:-1]], x), np.empty(len(x))
        for index, piece in enumerate(self.pieces):
            found[owner == index] = getattr(piece, name)(x[owner == index])
        return self.factor * found

    def at(self, x: Floats) -> Floats:
        return self._by_piece(x, "at") - self.offset

    def slope(self, x: Floats) -> Floats:
        return self._by_piece(x, "slope")

    def formula(self, cell: str, near: float) -> str:
        text = self.pieces[-1].formula(cell)
        for piece in reversed(self.pieces[:-1]):
            text = f"IF({cell}<={literal(piece.up_to)},{piece.formula(cell)},{text})"
        return f"{literal(self.factor)}*({text})-{literal(self.offset)}"


@frozen
class Polynomial(Characteristic):
    """A fitted curve, in powers of t, which runs from −1 to 1 over its range. It may turn: see `is_monotonic`."""

    inputs: tuple[float, float]
    powers: tuple[float, ...]

    @property
    def domain(self) -> tuple[float, float]:
        slack = 2 * END_SLACK * self._half
        return self.inputs[0] - slack, self.inputs[1] + slack

    def in_units(self, x: tuple[float, float], y: tuple[float, float]) -> "Polynomial":
        """Each pair is the factor and the shift that convert a value."""
        low, high = (end * x[0] + x[1] for end in self.inputs)
        return Polynomial((low, high), (self.powers[0] * y[0] + y[1], *(power * y[0] for power in self.powers[1:])))

    def less_input(self) -> "Polynomial":
        return Polynomial(self.inputs, (self.powers[0] - self._middle, self.powers[1] - self._half, *self.powers[2:]))

    @cached_property
    def reach(self) -> tuple[float, float]:
        """As far beyond each end as it goes on in the same direction, up to the length of its range."""
        t = np.linspace(-3, 3, 3 * 1000 + 1)
        steps = np.diff(polyval(t, (0, *self.powers[1:])))
        wrong = np.flatnonzero(~(steps * steps[1000:2000].sum() > 0))
        start, stop = max(wrong[wrong < 1000] + 2, default=0), min(wrong[wrong >= 2000] - 1, default=3000)
        low, high = self._middle + self._half * t[[start, stop]]
        return min(float(low), self.inputs[0]), max(float(high), self.inputs[1])

    @property
    def turns(self) -> list[float]:
        """The inputs within its range at which it changes direction, to a thousandth of the range."""
        t = np.linspace(-1, 1, _NODES)
        rises = np.diff(polyval(t, (0, *self.powers[1:]))) > 0
        return [self._middle + self._half * float(at) for at in t[1:-1][rises[1:] != rises[:-1]]]

    @property
    def is_monotonic(self) -> bool:
        return not self.turns and super().is_monotonic

    @property
    def _middle(self) -> float:
        return (self.inputs[0] + self.inputs[1]) / 2

    @property
    def _half(self) -> float:
        return (self.inputs[1] - self.inputs[0]) / 2

    def at(self, x: Floats) -> Floats:
        return np.asarray(polyval((x - self._middle) / self._half, self.powers))

    def slope(self, x: Floats) -> Floats:
        return np.asarray(polyval((x - self._middle) / self._half, polyder(self.powers)) / self._half)

    def input(self, y: Floats) -> Floats:
        """A straight line reaches any output. A curve that turns within its range has no inverse."""
        if not self.is_monotonic:
            return np.full(len(y), np.nan)
        if len(self.powers) > 2:
            return super().input(y)
        return self._middle + self._half * (y - self.powers[0]) / self.powers[1]

    def formula(self, cell: str, near: float) -> str:
        return Piece(math.inf, self.powers).formula(f"(({cell}-{literal(self._middle)})/{literal(self._half)})")

    def inverse_formula(self, cell: str) -> str:
        if len(self.powers) != 2:
            return ""
        level, rise = map(literal, self.powers)
        return f"{literal(self._middle)}+{literal(self._half)}*({cell}-{level})/{rise}"


@dataclass(frozen=True, eq=False)
class Tabled(Characteristic):
    """Straight between the rows of a table. The first and the last stretch go on beyond it."""

    inputs: Floats  # rising
    outputs: Floats

    @property
    def domain(self) -> tuple[float, float]:
        """A standard is seldom set exactly on the table's end, so it takes in a hundredth of the last stretch."""
        first, last = np.diff(self.inputs)[[0, -1]] / 100
        return float(self.inputs[0] - first), float(self.inputs[-1] + last)

    @property
    def is_monotonic(self) -> bool:
        return bool(abs(np.sign(np.diff(self.outputs)).sum()) == len(self.outputs) - 1)

    def _stretch(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """Its start, the output there, and its slope."""
        start = np.clip(np.searchsorted(self.inputs, x) - 1, 0, len(self.inputs) - 2)
        return self.inputs[start], self.outputs[start], (np.diff(self.outputs) / np.diff(self.inputs))[start]

    def at(self, x: Floats) -> Floats:
        start, first, slope = self._stretch(x)
        return first + (x - start) * slope

    def slope(self, x: Floats) -> Floats:
        return self._stretch(x)[2]

    def input(self, y: Floats) -> Floats:
        order = np.argsort(self.outputs)
        return Tabled(self.outputs[order], self.inputs[order]).at(y)

    def formula(self, cell: str, near: float) -> str:
        start, first, slope = (literal(float(part[0])) for part in self._stretch(np.array([near])))
        return f"{first}+({cell}-{start})*{slope}"


@frozen
class Written(Characteristic):
    """The user's own formula of one input, over the instrument's range and a twentieth beyond each end."""

    program: Program
    inputs: tuple[float, float]

    @property
    def domain(self) -> tuple[float, float]:
        low, high = self.inputs
        return low - (high - low) / 20, high + (high - low) / 20

    @cached_property
    def _nodes(self) -> tuple[Floats, Floats]:
        """Only as far beyond the range as it goes on in the same direction, as x² does not below 0."""
        x = np.linspace(*self.domain, 22 * 100 + 1)
        with np.errstate(all="ignore"):
            y = self.at(x)
            sign = 1 if y[100] < y[-101] else -1
            wrong = np.flatnonzero(~(sign * np.diff(y) > 0))
        start, stop = max(wrong[wrong < 100] + 1, default=0), min(wrong[wrong >= len(x) - 101] + 1, default=len(x))
        return x[start:stop][::sign], y[start:stop][::sign]

    def at(self, x: Floats) -> Floats:
        return np.asarray(self.program.value(dict.fromkeys(self.program.inputs, x)))

    def slope(self, x: Floats) -> Floats:
        trace = self.program.trace(dict.fromkeys(self.program.inputs, x))
        (slope,) = self.program.slopes(trace, self.program.result).values()
        return np.ones(len(x)) * slope  # type: ignore[no-any-return]

    def formula(self, cell: str, near: float) -> str:
        return as_formula(self.program, cell)
