"""Hysteresis: the difference between the falling and the rising error at one place in the range."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.checker import Bound, Checker
from engine.i18n import _
from engine.procedures.conformity.columns import DOWN, UP
from engine.procedures.conformity.limits import Limits, span
from engine.procedures.conformity.points import Points, floats
from engine.procedures.conformity.rules import ROUNDING
from engine.procedures.conformity.study import ConformityStudy, HysteresisForm
from engine.stats.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Hysteresis:
    """Element i of each array is one pair of points."""

    rising: Ints
    falling: Ints
    value: Floats  # falling minus rising
    limit: Floats  # on the size of the value; infinite where there is none
    unpaired: list[int]

    @property
    def failed(self) -> Bools:
        return np.abs(self.value) > self.limit * (1 + ROUNDING)


def hysteresis_of(study: ConformityStudy, points: Points, limits: Limits, check: Checker) -> Hysteresis:
    directed = [point for point, direction in enumerate(points.direction) if direction in (UP, DOWN)]
    places = [label or reference for label, reference in zip(points.label, points.reference, strict=True)]
    pairs, left = _pair(points, directed, places)
    # A dial gauge is often set to its own mark both times, and then it is the standard's reading that differs.
    more, left = _pair(points, left, points.indication)
    pairs = sorted(pairs + more)
    rising, falling = np.array(pairs, dtype=np.intp).reshape(-1, 2).T

    label, form = _("Hysteresis limit"), study.hysteresis.form
    limit = np.full(len(pairs), np.inf)
    if form is HysteresisForm.ABSOLUTE:
        limit[:] = float(check.number("hysteresis.value", label, Bound.POSITIVE))
    elif form is HysteresisForm.SPAN:
        limit[:] = float(check.number("hysteresis.span_percent", label, Bound.POSITIVE) * span(check) / 100)
    elif form is HysteresisForm.MPE:
        size = np.minimum(limits.size[rising], limits.size[falling])
        limit = float(check.fraction("hysteresis.mpe_fraction", label)) * size
        if np.isnan(limit).any() and check.sound("mpe.lower", "mpe.upper", "readings"):
            cause = _("this one-sided limit leaves no MPE to take a fraction of")
            check.refuse("hysteresis.mpe_fraction", label, cause)
    if form is not HysteresisForm.NONE and not pairs and check.sound("readings"):
        check.refuse("hysteresis.form", label, _("no point has both a rising and a falling reading"))
    value = floats([points.error[down] - points.error[up] for up, down in pairs])
    return Hysteresis(rising, falling, value, limit, left)


def _pair(points: Points, candidates: list[int], places: Sequence[Hashable]) -> tuple[list[tuple[int, int]], list[int]]:
    """Pair the n-th rising point at each place with the n-th falling one, and return the rest too."""
    rising: dict[Hashable, list[int]] = defaultdict(list)
    falling: dict[Hashable, list[int]] = defaultdict(list)
    for point in candidates:
        if places[point] is not None:
            side = rising if points.direction[point] == UP else falling
            side[places[point], points.serial[point], points.condition[point]].append(point)
    pairs = [pair for key, ups in rising.items() for pair in zip(ups, falling.get(key, ()), strict=False)]
    paired = {point for pair in pairs for point in pair}
    return pairs, [point for point in candidates if point not in paired]
