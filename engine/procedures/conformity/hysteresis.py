"""Hysteresis: the difference between the falling and the rising error at one place in the range."""

from dataclasses import dataclass

import numpy as np

from engine.checker import Bound, Checker
from engine.i18n import _
from engine.procedures.conformity.columns import UP
from engine.procedures.conformity.limits import Limits, span
from engine.procedures.conformity.points import Points, places_by_value
from engine.procedures.conformity.rules import ROUNDING
from engine.procedures.conformity.study import ConformityStudy, HysteresisForm
from engine.stats.arrays import Bools, Floats, Ints, floats
from engine.stats.groups import groups_of, ranks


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
    direction = np.array(points.direction, dtype=np.str_)
    up, unpaired = direction == UP, direction != ""
    partner = np.full(len(points), -1)
    _pair(points, points.place, up, unpaired, partner)
    if (unpaired & up).any() and (unpaired & ~up).any():
        # A dial gauge is often set to its own mark both times, and then it is the standard's reading that differs.
        _pair(points, places_by_value(floats(points.exact_indication)), up, unpaired, partner)
    rising = np.flatnonzero(partner >= 0)
    falling = partner[rising]

    label, form = _("Hysteresis limit"), study.hysteresis.form
    limit = np.full(len(rising), np.inf)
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
    if form is not HysteresisForm.NONE and not len(rising) and check.sound("readings"):
        check.refuse("hysteresis.form", label, _("no point has both a rising and a falling reading"))
    exact = points.exact_error
    value = floats([exact[down] - exact[up] for up, down in zip(rising.tolist(), falling.tolist(), strict=True)])
    return Hysteresis(rising, falling, value, limit, np.flatnonzero(unpaired).tolist())


def _pair(points: Points, places: Ints, up: Bools, unpaired: Bools, partner: Ints) -> None:
    """Give the n-th unpaired rising point at each place the n-th falling one as its partner."""
    free = np.flatnonzero(unpaired & (places >= 0))
    if not len(free):
        return
    site = groups_of(points.series[free], places[free])
    slot = groups_of(site, ranks(2 * site + up[free]))
    ends = np.full((2, len(free)), -1)
    ends[up[free].astype(np.intp), slot] = free
    falling, rising = ends[:, (ends >= 0).all(axis=0)]
    partner[rising] = falling
    unpaired[rising] = unpaired[falling] = False
