"""A limit on a size, such as a spread or a change, at each point."""

import numpy as np

from engine.i18n import _
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.intervals import intervals_of
from engine.procedures.conformity.chain.limits import Limits
from engine.procedures.conformity.chain.points import Points
from engine.procedures.conformity.chain.ranges import spans
from engine.procedures.conformity.study import ConformityStudy, Measure
from engine.stats.arrays import Floats, floats
from engine.study import fields
from engine.study.checker import Bound, Checker


def allowed(study: ConformityStudy, path: str, label: str, points: Points, limits: Limits, check: Checker) -> Floats:
    """In the unit of each point's error; infinite where the allowance at `path` is none."""
    measure, at = fields.get(study, f"{path}.measure"), f"{path}.value"
    if measure is Measure.NONE:
        return np.full(len(points), np.inf)
    if measure is Measure.COLUMN:
        column = columns.SPREAD_LIMITS[study.spread.as_s]
        if path != "spread.limit" or not study.readings.has(column.key):
            check.refuse(f"{path}.measure", label, _("the readings have no column of such limits"))
            return np.full(len(points), np.inf)
        return np.nan_to_num(floats(points.values[column.key]), nan=np.inf)
    if measure is Measure.MPE:
        if np.isnan(limits.size).any() and check.sound("mpe.lower", "mpe.upper", "readings"):
            check.refuse(at, label, _("this one-sided limit leaves no MPE to take a fraction of"))
        return float(check.fraction(at, label)) * limits.size
    size = check.fraction(at, label) if measure is Measure.INTERVAL else check.number(at, label, Bound.POSITIVE)
    if measure is Measure.ABSOLUTE:
        return np.full(len(points), float(size))
    if measure is Measure.SPAN:
        return floats([size * span / 100 for span in spans(study, points, check)])
    levels = points.needed(check, points.exact_input, columns.REFERENCE, _("the limit depends on it"))
    if measure is Measure.READING:
        return floats([size * abs(x) * scale / 100 for x, scale in zip(levels, points.exact_input_scale, strict=True)])
    intervals = intervals_of(study, check)
    return floats([size * intervals.at(x) * scale for x, scale in zip(levels, points.exact_scale, strict=True)])
