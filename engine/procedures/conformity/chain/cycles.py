"""Figures from rising and falling cycles (after IEC 61298-2), and the calibration with the mean of both directions
(after DKD-R 6-1). The n-th reading at a place and direction belongs to the n-th cycle.
"""

import math
from collections import defaultdict
from itertools import combinations
from statistics import fmean

import numpy as np

from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.points import Points
from engine.procedures.conformity.chain.ranges import spans
from engine.procedures.conformity.chain.uncertainty import Budget
from engine.procedures.conformity.study import ConformityStudy, Sequence
from engine.stats.arrays import Floats, floats
from engine.study.checker import Checker

# How many rising and falling series each sequence has, and the least U that it may state, in per cent of the span.
_SERIES = {Sequence.A: ((2, 2), (3, 3)), Sequence.B: ((2, 1),), Sequence.C: ((1, 1),)}
FLOORS = {Sequence.A: 0.0, Sequence.B: 0.04, Sequence.C: 0.30}
_MOST_READINGS = 20_000


@frozen
class Site:
    """One place in the range, with its single errors in each direction."""

    point: int  # the first there
    level: float
    errors: dict[str, list[float]]

    @property
    def rising(self) -> list[float]:
        return self.errors.get(columns.UP, [])

    @property
    def falling(self) -> list[float]:
        return self.errors.get(columns.DOWN, [])


@frozen
class Performance:
    """Of one series, in per cent of the span. NaN where the readings cannot show it."""

    point: int  # its first
    lowest: float
    highest: float
    hysteresis: float
    repeatability: float
    nonlinearity_terminal: float
    nonlinearity_independent: float


@frozen
class Calibrated:
    """One place of a calibration, in the unit of the errors."""

    point: int
    deviation: float
    zero: float  # f0
    repeatability: float  # b′
    reproducibility: float  # b
    hysteresis: float
    u_rest: float  # of the standard and the resolution
    floor: float

    @property
    def unfloored(self) -> float:
        widths = (self.zero, self.repeatability, self.reproducibility, self.hysteresis)
        return 2 * math.sqrt(self.u_rest**2 + sum(width**2 for width in widths) / 12)

    @property
    def expanded(self) -> float:
        return max(self.unfloored, self.floor)

    @property
    def error_span(self) -> float:
        return abs(self.deviation) + self.expanded


def _sites(points: Points, weights: Floats) -> list[list[Site]]:
    """Those of each series in the order of their levels, with each error times its point's weight."""
    home = np.where(points.place >= 0, points.place, -1 - np.arange(len(points)))
    home[points.pairs.falling] = home[points.pairs.rising]
    found: dict[int, dict[int, Site]] = defaultdict(dict)
    for point, error in zip(points.singles.point.tolist(), points.singles.error.tolist(), strict=True):
        site = found[points.series[point]].setdefault(home[point], Site(point, float(points.input[point]), {}))
        site.errors.setdefault(points.direction[point], []).append(error * weights[point])
    return [sorted(own.values(), key=lambda site: site.level) for own in found.values()]


def performance_of(study: ConformityStudy, points: Points) -> list[Performance]:
    """Nothing where the span or a reference value is not known."""
    check = Checker(study)
    if not study.instrument.range_high.strip() or len(points.singles.row) > _MOST_READINGS:
        return []
    wholes = floats(spans(study, points, check))
    if check.has_problems or np.isnan(points.input).any():
        return []
    found = []
    for sites in _sites(points, 100 / wholes):
        each = [errors for site in sites for errors in site.errors.values()]
        gaps = [abs(down - up) for site in sites for up, down in zip(site.rising, site.falling, strict=False)]
        x, y = np.array([(site.level, fmean(map(fmean, site.errors.values()))) for site in sites]).T
        found.append(
            Performance(
                sites[0].point,
                min(map(min, each)),
                max(map(max, each)),
                max(gaps, default=math.nan),
                max((max(errors) - min(errors) for errors in each if len(errors) > 1), default=math.nan),
                *(_nonlinearities(x, y) if len(set(x)) > 2 else (math.nan, math.nan)),
            )
        )
    return found


def _nonlinearities(x: Floats, y: Floats) -> tuple[float, float]:
    """The largest distance from the line through the ends, and from the line that makes it least."""
    part = (x - x[0]) / (x[-1] - x[0])
    off = y - y[0] - part * (y[-1] - y[0])
    terminal = float(np.abs(off).max())
    low, high = -4 * terminal, 4 * terminal
    for _step in range(100):  # the band's width is convex in the line's slope
        one, other = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (low, other) if np.ptp(off - one * part) < np.ptp(off - other * part) else (one, high)
    return terminal, float(np.ptp(off - low * part)) / 2


def calibration_of(study: ConformityStudy, points: Points, budget: Budget, check: Checker) -> list[Calibrated]:
    sequence, path, label = study.calibration.sequence, "calibration.sequence", _("Calibration")
    if sequence is Sequence.NONE:
        return []
    if np.isnan(points.input).any() or len(set(points.exact_scale)) > 1:
        check.stop(path, label, _("it needs reference values, and errors in the unit of the readings"))
    floor = FLOORS[sequence] * study.calibration.floor / 100
    floors = floats(spans(study, points, check)) * floor if floor else np.zeros(len(points))
    parts = [budget.components[name] for name in ("standard", "indication") if name in budget.components]
    rest = np.hypot.reduce(parts, axis=0) * budget.factor if parts else budget.u
    found = []
    for sites in _sites(points, np.ones(len(points))):
        for site in sites:
            counts = len(site.rising), len(site.falling)
            if counts not in _SERIES[sequence] or counts != (len(sites[0].rising), len(sites[0].falling)):
                cause = _(
                    "row {row} is at a point with {up} rising and {down} falling readings, and not as in this sequence"
                )
                check.stop(
                    path, label, cause.format(row=points.first_row[site.point] + 1, up=counts[0], down=counts[1])
                )
        zero = next((site for site in sites if site.level == 0), None)
        starts = zero.rising if zero else [0.0] * len(sites[0].rising)
        drift = max(abs(down - up) for up, down in zip(zero.rising, zero.falling, strict=False)) if zero else 0.0
        for site in sites:
            up, down = (
                [e - start for e, start in zip(own, starts, strict=False)] for own in (site.rising, site.falling)
            )
            found.append(
                Calibrated(
                    site.point,
                    (fmean(up) + fmean(down)) / 2,
                    drift,
                    max((abs(a - b) for own in (up, down) for a, b in combinations(own[:2], 2)), default=0.0),
                    max((abs(own[2] - own[0]) for own in (up, down) if len(own) > 2), default=0.0),
                    fmean(abs(b - a) for a, b in zip(up, down, strict=False)),
                    float(rest[site.point]),
                    float(floors[site.point]),
                )
            )
    check.finish()
    return found
