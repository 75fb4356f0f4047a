"""The spread of the readings at one point, and that of the errors over a range. Neither has a guard band."""

import math
from collections import defaultdict
from decimal import Decimal

import numpy as np

from engine.i18n import _
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.checks import Check, Quantity
from engine.procedures.conformity.chain.further.allowances import allowed
from engine.procedures.conformity.chain.limits import Limits
from engine.procedures.conformity.chain.points import Points
from engine.procedures.conformity.study import ConformityStudy, Measure
from engine.stats.arrays import floats
from engine.study.checker import Checker


def spreads_of(study: ConformityStudy, points: Points, limits: Limits, check: Checker) -> Check | None:
    """Repeats count together here even where each is a point of its own."""
    if study.spread.limit.measure is Measure.NONE:
        return None
    limit = allowed(study, "spread.limit", _("Limit on the spread"), points, limits, check)
    errors: dict[int, list[Decimal]] = defaultdict(list)
    read = (error for error in points.readings.error if error is not None)
    for site, error in zip(points.site[points.singles.point].tolist(), read, strict=True):
        errors[site].append(error)
    repeated = [site for site, own in errors.items() if len(own) > 1]
    least = np.full(len(errors), np.inf)
    np.minimum.at(least, points.site, np.nan_to_num(limit, nan=np.inf, posinf=np.inf))
    firsts = np.unique(points.site, return_index=True)[1][repeated]
    if study.spread.limit.measure is Measure.COLUMN and check.sound("spread.limit.measure"):
        lacking = np.isin(np.arange(len(points)), firsts[np.isinf(least[repeated])])
        points.refuse(check, lacking, columns.SPREAD_LIMITS[study.spread.as_s], _("this point has none"))
    value = np.array([_spread(errors[site], study.spread.as_s) for site in repeated])
    covered = np.isin(points.site, repeated) | np.isinf(least[points.site])
    return Check.of_size(Quantity.SPREAD, (firsts,), value, least[repeated], covered)


def error_ranges_of(study: ConformityStudy, points: Points, limits: Limits, check: Checker) -> Check | None:
    """The largest error minus the least in each series, with both directions together."""
    if study.error_range.measure is Measure.NONE:
        return None
    limit = allowed(study, "error_range", _("Limit on the range of the errors"), points, limits, check)
    members = [np.flatnonzero(points.series == own) for own in np.unique(points.series)]
    members = [own for own in members if len(own) > 1]
    ends = tuple(
        np.array([own[pick(points.error[own])] for own in members], np.intp) for pick in (np.argmax, np.argmin)
    )
    value = floats([points.exact_error[high] - points.exact_error[low] for high, low in zip(*ends, strict=True)])
    least = np.array([np.nan_to_num(limit[own], nan=np.inf, posinf=np.inf).min() for own in members])
    return Check.of_size(Quantity.ERROR_RANGE, ends, value, least, np.isin(points.series, points.series[ends[0]]))


def _spread(errors: list[Decimal], as_s: bool) -> float:
    if not as_s:
        return float(max(errors) - min(errors))
    mean = sum(errors, Decimal(0)) / len(errors)
    return math.sqrt(sum((error - mean) ** 2 for error in errors) / (len(errors) - 1))
