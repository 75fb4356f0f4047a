"""Tests for stragglers and outliers, with their critical values (ISO 5725-2, 7.3)."""

import math
from collections.abc import Callable
from enum import IntEnum
from functools import cache, cached_property, lru_cache

import numpy as np

from engine.frozen import frozen
from engine.stats.arrays import Floats
from engine.stats.significance import fisher, student

LEVELS = (0.05, 0.01)  # of a straggler and of an outlier


class Finding(IntEnum):
    NONE = 0
    STRAGGLER = 1
    OUTLIER = 2


@frozen
class Screen:
    """A test's outcome. The statistic is NaN where the test cannot be made."""

    statistic: float = math.nan
    critical_at: Callable[[float], float] = lambda level: math.nan
    suspects: tuple[int, ...] = ()
    small_is_bad: bool = False

    @cached_property
    def critical(self) -> tuple[float, float]:
        return self.critical_at(LEVELS[0]), self.critical_at(LEVELS[1])

    @property
    def finding(self) -> Finding:
        return Finding(sum(map(self._beyond, self.critical)))

    def is_significant(self, level: float) -> bool:
        return self._beyond(self.critical_at(level))

    def _beyond(self, critical: float) -> bool:
        return self.statistic < critical if self.small_is_bad else self.statistic > critical


def usual_count(counts: Floats) -> int:
    """The number of results that most groups have, among those with several."""
    return int(np.bincount(counts[counts > 1].astype(np.intp), minlength=3).argmax()) or 2


def _share_critical(groups: int, count: int, above: float) -> float:
    """The part of the sum of all variances that one given variance exceeds with this probability."""
    return 1 / (1 + (groups - 1) / fisher(count - 1, (groups - 1) * (count - 1), above))


def _deviation_critical(count: int, outside: float) -> float:
    """The studentised deviation that one given value exceeds, on either side, with this probability."""
    t = student(count - 2, outside)
    return (count - 1) * t / math.sqrt(count * (count - 2 + t * t))


def cochran(variances: Floats, counts: Floats) -> Screen:
    """The largest variance over the sum of all. Groups of one result take no part."""
    places = np.flatnonzero(counts > 1)
    own, groups, count = variances[places], len(places), usual_count(counts)
    if groups < 2 or not own.any():
        return Screen()
    return Screen(
        float(own.max() / own.sum()),
        lambda level: _share_critical(groups, count, level / groups),
        (int(places[own.argmax()]),),
    )


def studentised(values: Floats) -> Floats:
    """Mandel's h; NaN where the values do not differ."""
    s = float(values.std(ddof=1)) if len(values) > 1 else 0.0
    return (values - values.mean()) / s if s > 1e-13 * np.abs(values).max() else np.full(len(values), np.nan)


def grubbs(values: Floats, side: int) -> Screen:
    """Of the highest value for `side` 1, and of the lowest for −1. The levels are those of both sides together."""
    scores = side * studentised(values)
    if len(values) < 3 or np.isnan(scores[0]):
        return Screen()
    return Screen(
        float(scores.max()),
        lambda level: _deviation_critical(len(values), level / len(values)),
        (int(scores.argmax()),),
    )


def stray(values: Floats, families: int = 1) -> int | None:
    """The place of a value that Grubbs' test calls an outlier, at 1 % over so many families of values. Where all the
    others are alike, their scatter is unknown, and there is none.
    """
    if not can_tell_stray(values):
        return None
    scores = np.abs(studentised(values))
    place = int(scores.argmax())
    is_far = scores[place] > _deviation_critical(len(values), LEVELS[1] / families / len(values))
    return place if is_far else None


def can_tell_stray(values: Floats) -> bool:
    if len(values) < 4 or np.isnan(scores := np.abs(studentised(values)))[0]:
        return False
    return bool(np.ptp(np.delete(values, int(scores.argmax()))))


def grubbs_double(values: Floats, side: int) -> Screen:
    """What is left of the sum of squares without the two most extreme values of one side."""
    if len(values) < 4 or np.isnan(studentised(values)[0]):
        return Screen()
    order = np.argsort(side * values)
    left = values[order[:-2]].var() * (len(values) - 2) / (values.var() * len(values))
    return Screen(float(left), double_critical(len(values)), tuple(order[-2:].tolist()), small_is_bad=True)


def mandel_h_critical(groups: int) -> tuple[float, float]:
    low, high = (_deviation_critical(groups, level) if groups > 2 else math.nan for level in LEVELS)
    return low, high


def mandel_k_critical(groups: int, count: int) -> tuple[float, float]:
    low, high = (
        math.sqrt(groups * _share_critical(groups, count, level)) if groups > 1 else math.nan for level in LEVELS
    )
    return low, high


@lru_cache(maxsize=256)
def double_critical(count: int) -> Callable[[float], float]:
    """The critical value of Grubbs' double test at any level.

    Take a given pair and the other m values, whose sum of squares is S² and whose highest lies D·S above their mean.
    The pair adds R² to the sum of squares, in a direction θ that is uniform, and is the highest pair if R·c(θ) > D·S.
    R²/S² has a closed distribution and θ is integrated, so only D comes from a seeded simulation.
    """
    others = count - 2
    draws = np.random.default_rng(5725).standard_normal((max(1024, 64 * (8192 // others)), others))
    draws -= draws.mean(axis=1, keepdims=True)
    tops = np.sort(draws.max(axis=1) / np.sqrt(np.einsum("ij,ij->i", draws, draws))).reshape(64, -1).mean(axis=1)
    along = math.sqrt(1 / 2 + 1 / others)
    widest = math.atan(along * math.sqrt(2))
    angles = widest * (np.arange(200) + 0.5) / 200
    needed = (tops[:, None] / (along * np.cos(angles) - np.sin(angles) / math.sqrt(2))) ** 2
    chances = (1 + needed) ** (-(others - 1) / 2)
    scale = count * (count - 1) / 2 * widest / math.pi

    @cache
    def critical(level: float) -> float:
        # The unknown is the chance that a given pair leaves so little, which is the statistic to the power (m − 1)/2.
        from scipy import optimize  # slow to load

        root = optimize.brentq(
            lambda p: scale * np.minimum(chances, p).mean() - level / 2, 0, 1, xtol=1e-300, rtol=1e-9
        )
        return float(root ** (2 / (others - 1)))

    return critical
