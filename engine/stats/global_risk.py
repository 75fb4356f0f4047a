"""The risks of a decision rule over a whole production (JCGM 106, 9.5), for a normal measurement error.

Each risk is the process's probability between limits that move with the measurement error, averaged over that
error. This integrand is bounded even where the process's density is not, and its corners are known.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import optimize, special

from engine.frozen import frozen
from engine.stats.arrays import Floats

Limits = tuple[float, float]  # either may be infinite

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_REACH = 12.0  # of the measurement error, in units of u
_GRID = np.array([-_REACH, -9, -6.5, -4.5, -3, -1.5, 0, 1.5, 3, 4.5, 6.5, 9, _REACH])
_CELLS = 32  # into which the stretch between two corners is cut
_SCORES = np.array([-9, -6.5, -4.5, -3, -1.5, 0, 1.5, 3, 4.5, 6.5, 9])


@frozen
class Process:
    """The distribution of the items' true values. A function for each tail keeps small values accurate."""

    below: Callable[[Floats], Floats]
    above: Callable[[Floats], Floats]
    knots: Floats  # between which it is smooth

    @classmethod
    def normal(cls, mean: float, s: float) -> "Process":
        return cls(lambda x: special.ndtr((x - mean) / s), lambda x: special.ndtr((mean - x) / s), mean + s * _SCORES)

    @classmethod
    def gamma(cls, mean: float, s: float) -> "Process":
        shape, scale = (mean / s) ** 2, s * s / mean
        tails = special.ndtr(-np.abs(_SCORES))
        knots = np.where(_SCORES < 0, special.gammaincinv(shape, tails), special.gammainccinv(shape, tails))
        steep = np.geomspace(1e-8, 0.1, 8 if shape < 2 else 0)  # the distribution rises abruptly from zero
        return cls(
            lambda x: np.asarray(special.gammainc(shape, np.maximum(x, 0) / scale)),
            lambda x: np.asarray(special.gammaincc(shape, np.maximum(x, 0) / scale)),
            scale * np.sort(np.concatenate([[0.0], steep, knots])),
        )

    @classmethod
    def rectangular(cls, low: float, high: float) -> "Process":
        width = high - low
        return cls(
            lambda x: np.clip((x - low) / width, 0, 1),
            lambda x: np.clip((high - x) / width, 0, 1),
            np.array([low, high]),
        )


@frozen
class Inspection:
    process: Process
    tolerance: Limits
    u: float

    @cached_property
    def nonconforming(self) -> float:
        low, high = np.array(self.tolerance)[:, None]
        return float((self.process.below(low) + self.process.above(high))[0])

    @property
    def half_width(self) -> float:
        return (self.tolerance[1] - self.tolerance[0]) / 2

    @property
    def tur(self) -> float:
        """The test uncertainty ratio, with U = 2u. Infinite for a one-sided tolerance."""
        return self.half_width / (2 * self.u)

    def acceptance(self, band: float) -> Limits:
        return self.tolerance[0] + band, self.tolerance[1] - band

    def consumer(self, acceptance: Limits) -> float:
        """The probability that an item is outside the tolerance and accepted."""
        (low, high), below, above = self.tolerance, self.process.below, self.process.above
        first, last, weights = self._accepted(acceptance)
        risk = np.zeros_like(weights)
        if low > -math.inf:
            risk += below(np.minimum(last, low)) - below(np.minimum(first, low))
        if high < math.inf:
            risk += above(np.maximum(first, high)) - above(np.maximum(last, high))
        return max(0.0, float(risk @ weights))

    def producer(self, acceptance: Limits) -> float:
        """The probability that an item is inside the tolerance and rejected."""
        (low, high), below, above = self.tolerance, self.process.below, self.process.above
        first, last, weights = self._accepted(acceptance)
        risk = below(np.clip(first, low, high)) - below(np.array([low]))
        risk += above(np.clip(last, low, high)) - above(np.array([high]))
        return max(0.0, float(risk @ weights))

    def band_for(self, consumer: float) -> float | None:
        """The guard band, inward if positive, that gives a consumer's risk. None if even accepting all gives less."""
        if consumer >= self.nonconforming * (1 - 1e-9):
            return None
        (low, high), knots = self.tolerance, self.process.knots
        widest = min((high - low) / 2, _REACH * self.u)
        loosest = -_REACH * self.u - max(0.0, knots[-1] - high, low - knots[0])

        def excess(band: float) -> float:
            return math.log((self.consumer(self.acceptance(band * self.u)) + 1e-3 * consumer) / (1.001 * consumer))

        near = (0.0, widest) if excess(0.0) > 0 else (loosest, 0.0)
        return self.u * float(optimize.brentq(excess, near[0] / self.u, near[1] / self.u, xtol=1e-10))

    def outside_given(self, reading: float) -> float:
        """The probability that an item with this reading is outside the tolerance."""
        (low, high), process = self.tolerance, self.process
        corners = np.concatenate([reading + self.u * _GRID, process.knots, self.tolerance])
        corners = np.unique(corners[np.isfinite(corners)])
        edges = np.append(corners[:-1, None] + np.diff(corners)[:, None] * np.arange(_CELLS) / _CELLS, corners[-1])
        below, above = process.below(edges), process.above(edges)

        def weights(stride: int) -> Floats:
            masses = np.where(below[stride::stride] < 0.5, np.diff(below[::stride]), -np.diff(above[::stride]))
            x = (edges[stride::stride] + edges[:-stride:stride]) / 2
            parts = masses * np.exp(-0.5 * ((x - reading) / self.u) ** 2)
            return np.array([parts[(x < low) | (x > high)].sum(), parts.sum()])

        outside, every = 4 * weights(1) - weights(2)  # Richardson's extrapolation of the midpoint rule
        return float(outside / every) if every > 1e-290 else float(not low <= reading <= high)

    def limits_for(self, risk: float) -> Limits | None:
        """The readings at which `outside_given` is at most this. None if there are none."""
        knots, limits = self.process.knots, [limit for limit in self.tolerance if math.isfinite(limit)]
        ends = min(knots[0], *limits) - _REACH * self.u, max(knots[-1], *limits) + _REACH * self.u
        # For a normal error these readings are one interval, so any one of them leads to both its ends.
        tried = [sum(limits) / len(limits), *knots, *np.add.outer(limits, self.u * _GRID).flat]
        inside = next((float(reading) for reading in tried if self.outside_given(reading) < risk), None)
        if inside is None:
            return None

        def limit(end: float, otherwise: float) -> float:
            if self.outside_given(end) <= risk:
                return otherwise
            return float(
                optimize.brentq(lambda y: self.outside_given(y) - risk, inside, end, xtol=1e-9 * self.u, maxiter=500)
            )

        return limit(ends[0], -math.inf), limit(ends[1], math.inf)

    def _accepted(self, acceptance: Limits) -> tuple[Floats, Floats, Floats]:
        """The first and the last true value that is accepted at each node of the error, and the nodes' weights."""
        corners = np.subtract.outer([a for a in acceptance if math.isfinite(a)], [*self.tolerance, *self.process.knots])
        corners = corners.ravel() / self.u
        edges = np.unique(np.concatenate([_GRID, corners[np.abs(corners) < _REACH]]))
        halves = np.diff(edges)[:, None] / 2
        z = (edges[:-1, None] + halves * (1 + _NODES)).ravel()
        weights = (halves * _WEIGHTS).ravel() * np.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)
        return acceptance[0] - self.u * z, max(acceptance) - self.u * z, weights
