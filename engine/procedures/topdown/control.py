"""Keeping a laboratory's results under control (6.4): a control material over time, and routine duplicates."""

import math

import numpy as np

from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.shared.grouping import FIRST, SECOND, Gathered, gather, rows_in_use
from engine.procedures.topdown import columns, scales
from engine.procedures.topdown.precision import Precision
from engine.procedures.topdown.study import TopDownStudy
from engine.stats import series, special
from engine.stats.arrays import Floats, floats
from engine.stats.significance import fisher
from engine.study.checker import Checker

UNLIKELY = 0.005  # of each test, so that all of them together stay rare


@frozen
class Control:
    """Transformed results, in their order. The limits come from those that are in control."""

    results: Gathered
    values: Floats
    centre: float
    s: float
    dof: int
    s_allowed: float  # s′_R, as a difference of transformed results
    one: float  # what a figure of 1 on the study's scale amounts to
    outliers: list[int]  # rows
    shift: int | None  # the row from which the results have moved for good

    @property
    def beyond(self) -> list[int]:
        """The rows outside the action limits."""
        far = np.flatnonzero(np.abs(self.values - self.centre) > 3 * self.s)
        return [self.results.rows[place] for place in far.tolist()]

    @property
    def is_too_wide(self) -> bool:
        return self.s**2 > self.s_allowed**2 * fisher(self.dof, math.inf, UNLIKELY)


@frozen
class Duplicates:
    count: int
    apart: list[int]  # the rows that differ by more than 1.96·√2·s_r, as one in twenty may

    @property
    def in_control(self) -> bool:
        return not self.apart or float(special.bdtrc(len(self.apart) - 1, self.count, 0.05)) >= UNLIKELY


def control_of(study: TopDownStudy, precision: Precision, factor: float, check: Checker) -> Control | None:
    if not len(study.control):
        return None
    bound = scales.bound_of(study.scale)
    results = gather(study.control, check, (), (), columns.RESULT, bound=bound, path="control")
    typed = check.optional("control_centre", _("Centre line"), bound)
    if len(results.rows) < 2:
        check.refuse("control", _("Control results"), _("enter at least two, or none"), missing=True)
    check.finish()
    values = scales.transformed(study.scale, results.values)
    strays = series.outliers(values, results.digit * (not study.scale.logarithmic), UNLIKELY)
    kept = np.delete(np.arange(len(values)), strays)
    start = series.shift(values[kept], UNLIKELY)
    before, after = np.split(values[kept], [start or len(kept)])
    dof = len(kept) - 1 - bool(start)
    s = math.sqrt(sum(float(part.var()) * len(part) for part in (before, after) if len(part)) / dof)
    level = np.array([float(results.values[kept[: len(before)]].mean() if typed is None else typed)])
    centre = float(before.mean() if typed is None else scales.transformed(study.scale, level)[0])
    one = float(scales.one(study.scale, level)[0])
    allowed = factor * one * precision.one_level(float(level[0]), "control", check)[2]
    shift = None if start is None else results.rows[kept[start]]
    if shift is None and abs(before.mean() - centre) > 2 * allowed:  # all of them, from a typed centre
        shift = results.rows[0]
    return Control(results, values, centre, s, dof, allowed, one, [results.rows[i] for i in sorted(strays)], shift)


def duplicates_of(study: TopDownStudy, precision: Precision, factor: float, check: Checker) -> Duplicates | None:
    """As in C.2.5. `factor` is on the method's s_r."""
    rows = rows_in_use(study.duplicates)[0]
    if not rows:
        return None
    precision.need_repeatability("duplicates", _("Routine duplicates"), check)
    cells = [floats(check.column("duplicates", own, rows, scales.bound_of(study.scale))) for own in (FIRST, SECOND)]
    for column, values in zip((FIRST, SECOND), cells, strict=True):
        for place in np.flatnonzero(np.isnan(values)).tolist():
            check.refuse_cell("duplicates", rows[place], column, _("enter a number"), missing=True)
    check.finish()
    levels = (cells[0] + cells[1]) / 2
    limits = 1.96 * math.sqrt(2) * factor * precision.at(levels)[0] * scales.one(study.scale, levels)
    for place in np.flatnonzero(np.isnan(limits)).tolist():
        check.refuse_cell(
            "duplicates", rows[place], FIRST, _("the method's precision gives no uncertainty at this value")
        )
    gaps = np.abs(scales.transformed(study.scale, cells[0]) - scales.transformed(study.scale, cells[1]))
    return Duplicates(len(rows), [rows[place] for place in np.flatnonzero(gaps > limits).tolist()])
