"""A standard deviation as a function of the level m (ISO 5725-2, 7.5; ISO 21748, 7.5)."""

import numpy as np

from engine.frozen import frozen
from engine.stats.arrays import Floats


class NoFit(Exception):
    pass


@frozen
class Power:
    """s = a + b·m^d."""

    a: float
    b: float = 0.0
    d: float = 1.0

    def __call__(self, levels: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self.a + self.b * levels**self.d if self.b else np.full(len(levels), self.a)


@frozen
class Ranges:
    """A value for each range, which includes its upper end; NaN above the last."""

    ends: Floats
    values: Floats

    def __call__(self, levels: Floats) -> Floats:
        return np.append(self.values, np.nan)[np.searchsorted(self.ends, levels)]


def proportional(levels: Floats, s: Floats) -> Power:
    return Power(0.0, float(np.mean(s / levels)))


def linear(levels: Floats, s: Floats) -> Power:
    """With weights 1/ŝ², fitted again until they settle."""
    fitted = s
    for _step in range(500):
        slope, intercept = np.polyfit(levels, s, 1, w=1 / fitted)
        before, fitted = fitted, intercept + slope * levels
        if fitted.min() <= 0:
            break
        if np.allclose(fitted, before, rtol=1e-12, atol=0):
            return Power(float(intercept), float(slope))
    raise NoFit


def power(levels: Floats, s: Floats) -> Power:
    """Least squares on the logarithms."""
    exponent, logarithm = np.polyfit(np.log(levels), np.log(s), 1)
    return Power(0.0, float(np.exp(logarithm)), float(exponent))
