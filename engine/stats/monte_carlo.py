"""Propagation of distributions (JCGM 101, 7).

Trials run in batches on every core. Each batch has a random stream of its own, so a seed gives the same result
however many cores there are.
"""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from engine.progress import Progress
from engine.stats.arrays import Floats
from engine.stats.laws import Law, draw, from_scores
from engine.stats.rounding import places_for

MOST_TRIALS = 50_000_000
MOST_ADAPTIVE = 10_000_000
_BATCH = 25_000  # small enough for a processor's cache
_ROUND = 8  # batches between two looks at the progress

Trials = Callable[[np.random.Generator, int], Floats]
Interval = tuple[float, float]


@dataclass(frozen=True)
class Correlated:
    """Inputs that are drawn together: normal scores with this correlation, each then given its own law."""

    root: Floats  # the correlation matrix is root·rootᵀ
    laws: Sequence[tuple[Law, float]]
    paired: Sequence[int]  # the means of one set of readings, which have a joint t distribution

    @classmethod
    def of(cls, correlation: Floats, laws: Sequence[tuple[Law, float]], paired: Sequence[int]) -> "Correlated":
        values, vectors = np.linalg.eigh(correlation)  # unlike Cholesky's method, this allows r = ±1
        return cls((vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T, laws, paired)

    def draw(self, random: np.random.Generator, count: int) -> list[Floats]:
        scores = np.einsum("ij,jk->ik", self.root, random.standard_normal((len(self.laws), count)))
        dof = min((self.laws[index][1] for index in self.paired), default=0)
        stretch = np.sqrt(dof / random.chisquare(dof, count)) if dof else 1.0
        return [
            row * stretch if index in self.paired else from_scores(*self.laws[index], row)
            for index, row in enumerate(scores)
        ]


@dataclass(frozen=True)
class Sample:
    ordered: Floats  # the trials that stayed inside the model's domain
    trials: int
    settled: bool = True  # False if an adaptive run stopped at its limit

    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation (7.6), with no second array as long as the sample."""
        values, centre = self.ordered, self.ordered[len(self.ordered) // 2]
        total = squares = 0.0
        with np.errstate(over="ignore", invalid="ignore"):
            for start in range(0, len(values), 4 * _BATCH):
                part = values[start : start + 4 * _BATCH] - centre
                total += float(part.sum())
                squares += float(np.square(part, out=part).sum())
        mean = total / len(values)
        return float(centre) + mean, math.sqrt(max(0.0, squares - total * mean) / (len(values) - 1))

    def symmetric(self, coverage: float) -> Interval:
        """7.7.2."""
        inside = self._inside(coverage)
        first = (len(self.ordered) - inside - 1) // 2
        return float(self.ordered[first]), float(self.ordered[first + inside])

    def shortest(self, coverage: float) -> Interval:
        inside = self._inside(coverage)
        first = int(np.argmin(self.ordered[inside:] - self.ordered[: len(self.ordered) - inside]))
        return float(self.ordered[first]), float(self.ordered[first + inside])

    def noise(self, coverage: float) -> float:
        """About twice the standard deviation of the symmetric interval's less certain end."""
        count, tail = len(self.ordered), (1 - coverage) / 2
        reach = 2 * math.sqrt(count * tail * (1 - tail))
        places = np.clip(np.add.outer([count * tail, count * (1 - tail)], [-reach, reach]), 0, count - 1)
        return float(np.diff(self.ordered[places.astype(np.intp)]).max() / 2)

    def histogram(self, low: float, high: float, bins: int = 80) -> tuple[Floats, Floats]:
        """The edges, and the probability density between them."""
        edges = np.linspace(low, high, bins + 1)
        return edges, np.diff(np.searchsorted(self.ordered, edges)) / (len(self.ordered) * (high - low) / bins)

    def _inside(self, coverage: float) -> int:
        return min(int(coverage * len(self.ordered) + 0.5), len(self.ordered) - 1)


def tolerance(u: float, digits: int) -> float:
    """Half a unit of the last digit of u that matters (7.9.2)."""
    return 0.5 * 10.0 ** -places_for(u, digits)


def independent(random: np.random.Generator, law: Law, dof: float, u: float, count: int) -> Floats:
    values = draw(random, law, dof, count)
    values *= u
    return values


def run(model: Trials, trials: int, seed: int, progress: Progress) -> Sample:
    values = np.empty(trials)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for start in range(0, trials, 5 * _ROUND * _BATCH):
            _fill(pool, model, seed, values, range(start, min(trials, start + 5 * _ROUND * _BATCH), _BATCH), progress)
    return _ordered(values)


def run_until_stable(model: Trials, coverage: float, digits: int, seed: int, progress: Progress) -> Sample:
    """The adaptive procedure (7.9.4), to a fifth of the tolerance, as the check of a GUM interval needs (8.2)."""
    values = np.empty(MOST_ADAPTIVE)  # memory that is never written is never taken
    size = _BATCH * math.ceil(min(100 / (1 - coverage), MOST_ADAPTIVE / _ROUND) / _BATCH)
    figures: list[tuple[float, ...]] = []
    done, settled = 0, False
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        while not settled and done + _ROUND * size <= MOST_ADAPTIVE:
            start, done = done, done + _ROUND * size
            _fill(pool, model, seed, values, range(start, done, _BATCH), progress)
            parts = [part for part in map(_ordered, values[start:done].reshape(_ROUND, size)) if len(part.ordered) > 1]
            figures += [(*part.moments(), *part.symmetric(coverage)) for part in parts]
            if len(figures) < 2 or not np.isfinite(figures).all():
                break
            spread = np.std(figures, axis=0, ddof=1) / math.sqrt(len(figures))
            settled = bool(2 * spread.max() <= tolerance(float(np.mean(figures, axis=0)[1]), digits) / 5)
    return Sample(_ordered(values[:done]).ordered, done, settled)


def _fill(
    pool: ThreadPoolExecutor, model: Trials, seed: int, values: Floats, starts: range, progress: Progress
) -> None:
    def batch(start: int) -> None:
        progress(start / len(values))
        part = values[start : start + _BATCH]
        stream = np.random.SeedSequence(seed, spawn_key=(start // _BATCH,))
        part[:] = model(np.random.Generator(np.random.SFC64(stream)), len(part))

    list(pool.map(batch, starts))


def _ordered(values: Floats) -> Sample:
    values.sort()  # infinities and NaN go to the ends
    first, last = np.searchsorted(values, -np.inf, side="right"), np.searchsorted(values, np.inf)
    return Sample(values[first:last], len(values))
