"""Which rising point and which falling one stand at the same place in the range."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from engine.frozen import frozen
from engine.stats.arrays import Bools, Floats, Ints
from engine.stats.groups import groups_of, places_by_value, ranks

_OF_STEP, _OF_VALUE, _OF_SPAN = 0.25, 0.1, 0.02


@frozen
class Pairs:
    """Element i of `rising` and of `falling` is one pair of points."""

    rising: Ints
    falling: Ints
    unpaired: list[int]  # the points that have a direction and no partner


def pairs_of(
    series: Ints, place: Ints, up: Bools, directed: Bools, level: Floats, indication: Callable[[], Floats]
) -> Pairs:
    """By their place, else by their indication, else by the nearness of their reference values."""
    unpaired, partner = directed.copy(), np.full(len(up), -1)
    _at_one_place(series, place, up, unpaired, partner)
    if (unpaired & up).any() and (unpaired & ~up).any():
        # A dial gauge is often set to its own mark both times, and then it is the standard's reading that differs.
        _at_one_place(series, places_by_value(indication()), up, unpaired, partner)
        members: dict[int, list[int]] = defaultdict(list)
        for point in np.flatnonzero(directed & ~np.isnan(level)).tolist():
            members[int(series[point])].append(point)
        for points in members.values():
            _by_nearness(sorted(points, key=level.__getitem__), level, up, unpaired, partner)
    rising = np.flatnonzero(partner >= 0)
    return Pairs(rising, partner[rising], np.flatnonzero(unpaired).tolist())


def _at_one_place(series: Ints, places: Ints, up: Bools, unpaired: Bools, partner: Ints) -> None:
    """Give the n-th unpaired rising point at each place the n-th falling one as its partner."""
    free = np.flatnonzero(unpaired & (places >= 0))
    if not len(free):
        return
    site = groups_of(series[free], places[free])
    slot = groups_of(site, ranks(2 * site + up[free]))
    ends = np.full((2, len(free)), -1)
    ends[up[free].astype(np.intp), slot] = free
    falling, rising = ends[:, (ends >= 0).all(axis=0)]
    partner[rising] = falling
    unpaired[rising] = unpaired[falling] = False


def _by_nearness(points: list[int], level: Floats, up: Bools, unpaired: Bools, partner: Ints) -> None:
    """Points in the order of their reference values. Two are near if they lie within a quarter of the step to the
    next point of their direction, and within a tenth of their value or a fiftieth of the span.
    """
    blur = _OF_SPAN * float(level[points[-1]] - level[points[0]])
    marks = {way: [float(level[point]) for point in points if up[point] == way] for way in (True, False)}

    def step(point: int) -> float:
        own, value = marks[bool(up[point])], float(level[point])
        below, above = bisect_left(own, value - blur), bisect_right(own, value + blur)
        return min(
            (abs(other - value) for other in own[max(0, below - 1) : below] + own[above : above + 1]), default=np.inf
        )

    def are_near(low: int, high: int) -> bool:
        apart = float(level[high] - level[low])
        return apart <= min(_OF_STEP * min(step(low), step(high)), max(_OF_VALUE * abs(level[low]), blur))

    waiting: list[int] = []  # all of one direction
    for point in (point for point in points if unpaired[point]):
        if waiting and up[waiting[-1]] != up[point]:
            if are_near(waiting[-1], point):
                other = waiting.pop()
                partner[point if up[point] else other] = other if up[point] else point
                unpaired[[point, other]] = False
                continue
            waiting.clear()
        waiting.append(point)
