"""Propagation of distributions (JCGM 101, 7).

Trials run in batches on every core. Each batch has a random stream of its own, so a seed gives the same result
however many cores there are.
"""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

import numpy as np

from engine.frozen import frozen
from engine.progress import Progress
from engine.stats.arrays import Floats
from engine.stats.laws import Law, draw, from_scores
from engine.stats.rounding import places_for

MOST_TRIALS = 50_000_000
MOST_ADAPTIVE = 10_000_000
_BATCH = 25_000  # small enough for a processor's cache
_PILOT = 10_000  # trials that show where the tails begin
_ROUND = 8  # batches between two looks at the progress

Trials = Callable[[np.random.Generator, int], Floats]
Interval = tuple[float, float]
Variate = tuple[Law, float, float]  # a law, its degrees of freedom and its shape


def root_of(correlation: Floats) -> Floats:
    """The symmetric matrix whose square this is."""
    values, vectors = np.linalg.eigh(correlation)  # unlike Cholesky's method, this allows r = ±1
    return np.asarray((vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T)


@frozen
class Correlated:
    """Inputs that are drawn together: normal scores with this correlation, each then given its own law."""

    root: Floats  # the correlation matrix is root·rootᵀ
    laws: Sequence[Variate]
    paired: Sequence[int]  # the means of one set of readings, which have a joint t distribution

    def draw(self, random: np.random.Generator, count: int) -> list[Floats]:
        scores = np.einsum("ij,jk->ik", self.root, random.standard_normal((len(self.laws), count)))
        dof = min((self.laws[index][1] for index in self.paired), default=0)
        stretch = np.sqrt(dof / random.chisquare(dof, count)) if dof else 1.0
        return [
            row * stretch if index in self.paired else from_scores(law, own, row, shape)
            for index, (row, (law, own, shape)) in enumerate(zip(scores, self.laws, strict=True))
        ]


@frozen
class Sample:
    """Only its tails are ever sorted, since sorting it all would take longer than drawing it."""

    values: Floats  # the trials that stayed inside the model's domain
    trials: int
    coverage: float
    settled: bool = True  # False if an adaptive run stopped at its limit

    @classmethod
    def of(cls, values: Floats, coverage: float, *, settled: bool = True) -> "Sample":
        finite = np.isfinite(values)
        return cls(values if finite.all() else values[finite], len(values), coverage, settled)

    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation (7.6)."""
        count, centre = len(self.values), float(np.median(self.values[:101]))
        total = squares = 0.0
        with np.errstate(over="ignore", invalid="ignore"):
            for part in self._parts():
                deviations = part - centre
                total += float(deviations.sum())
                squares += float(np.square(deviations, out=deviations).sum())
        mean = total / count
        return centre + mean, math.sqrt(max(0.0, squares - total * mean) / (count - 1))

    def symmetric(self) -> Interval:
        """7.7.2."""
        starts, ends = self._intervals
        first = (len(starts) - 1) // 2
        return float(starts[first]), float(ends[first])

    def shortest(self) -> Interval:
        starts, ends = self._intervals
        first = int(np.argmin(ends - starts))
        return float(starts[first]), float(ends[first])

    def noise(self) -> float:
        """About twice the standard deviation of the symmetric interval's less certain end."""
        (starts, ends), count, tail = self._intervals, len(self.values), (1 - self.coverage) / 2
        reach = 2 * math.sqrt(count * tail * (1 - tail))
        places = np.clip([count * tail - reach, count * tail + reach], 0, len(starts) - 1).astype(np.intp)
        return float(np.diff([starts[places], ends[places]]).max() / 2)

    def histogram(self, low: float, high: float, bins: int = 80) -> tuple[Floats, Floats]:
        """The edges, and the probability density between them."""
        counts, width = np.zeros(bins + 2), (high - low) / bins
        for part in self._parts():
            places = part - (low - width)
            places *= 1 / width
            counts += np.bincount(places.clip(0, bins + 1, out=places).astype(np.intp), minlength=bins + 2)
        return np.linspace(low, high, bins + 1), counts[1:-1] / (len(self.values) * width)

    @cached_property
    def _intervals(self) -> tuple[Floats, Floats]:
        """The starts and the ends of all that hold the coverage probability: the lowest values, and the highest."""
        values = self.values
        count = max(1, len(values) - int(self.coverage * len(values) + 0.5))
        first = np.sort(values[:_PILOT])
        expected = count / len(values) * len(first)
        place = min(int(expected + 4 * math.sqrt(expected)) + 4, len(first) - 1)

        def tail(is_low: bool) -> Floats:
            beyond = values.compress(values <= first[place] if is_low else values >= first[-1 - place])
            ordered = np.sort(beyond if len(beyond) >= count else values)
            return ordered[:count] if is_low else ordered[-count:]

        with ThreadPoolExecutor(2) as pool:
            starts, ends = pool.map(tail, (True, False))
        return starts, ends

    def _parts(self) -> Iterator[Floats]:
        """So that no second array is as long as the sample."""
        return (self.values[start : start + _BATCH] for start in range(0, len(self.values), _BATCH))


def tolerance(u: float, digits: int) -> float:
    """Half a unit of the last digit of u that matters (7.9.2)."""
    return 0.5 * 10.0 ** -places_for(u, digits)


def independent(random: np.random.Generator, variate: Variate, u: float, count: int) -> Floats:
    law, dof, shape = variate
    values = draw(random, law, dof, count, shape)
    values *= u
    return values


def run(model: Trials, trials: int, coverage: float, seed: int, progress: Progress) -> Sample:
    values = np.empty(trials)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for start in range(0, trials, 5 * _ROUND * _BATCH):
            _fill(pool, model, seed, values, range(start, min(trials, start + 5 * _ROUND * _BATCH), _BATCH), progress)
    return Sample.of(values, coverage)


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
            parts = [Sample.of(part, coverage) for part in values[start:done].reshape(_ROUND, size)]
            figures += [(*part.moments(), *part.symmetric()) for part in parts if len(part.values) > 1]
            if len(figures) < 2 or not np.isfinite(figures).all():
                break
            spread = np.std(figures, axis=0, ddof=1) / math.sqrt(len(figures))
            settled = bool(2 * spread.max() <= tolerance(float(np.mean(figures, axis=0)[1]), digits) / 5)
    return Sample.of(values[:done], coverage, settled=settled)


def _fill(
    pool: ThreadPoolExecutor, model: Trials, seed: int, values: Floats, starts: range, progress: Progress
) -> None:
    def batch(start: int) -> None:
        progress(start / len(values))
        part = values[start : start + _BATCH]
        stream = np.random.SeedSequence(seed, spawn_key=(start // _BATCH,))
        part[:] = model(np.random.Generator(np.random.SFC64(stream)), len(part))

    list(pool.map(batch, starts))
