"""Hysteresis: the difference between the falling and the rising error at one place in the range."""

import numpy as np

from engine.i18n import _
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.checks import Check, Quantity
from engine.procedures.conformity.chain.limits import Limits
from engine.procedures.conformity.chain.points import Points
from engine.procedures.conformity.chain.ranges import spans
from engine.procedures.conformity.study import ConformityStudy, HysteresisForm
from engine.stats.arrays import floats
from engine.study.checker import Bound, Checker


def hysteresis_of(study: ConformityStudy, points: Points, limits: Limits, check: Checker) -> Check:
    rising, falling = points.pairs.rising, points.pairs.falling
    label, form = _("Hysteresis limit"), study.hysteresis.form
    limit = np.full(len(rising), np.inf)
    if form is HysteresisForm.ABSOLUTE:
        limit[:] = float(check.number("hysteresis.value", label, Bound.POSITIVE))
    elif form is HysteresisForm.SPAN:
        part = check.number("hysteresis.span_percent", label, Bound.POSITIVE) / 100
        limit = floats([part * span for span in spans(study, points, check)])[rising]
    elif form is HysteresisForm.COLUMN:
        own = floats(points.values[columns.HYSTERESIS_LIMIT.key])
        limit = np.fmin(own[rising], own[falling])
        lacking = np.isin(np.arange(len(points)), rising[np.isnan(limit)])
        points.refuse(check, lacking, columns.HYSTERESIS_LIMIT, _("this point has none"))
    elif form is HysteresisForm.MPE:
        size = np.minimum(limits.size[rising], limits.size[falling])
        limit = float(check.fraction("hysteresis.mpe_fraction", label)) * size
        if np.isnan(limit).any() and check.sound("mpe.lower", "mpe.upper", "readings"):
            cause = _("this one-sided limit leaves no MPE to take a fraction of")
            check.refuse("hysteresis.mpe_fraction", label, cause)
    if form is not HysteresisForm.NONE and not len(rising) and check.sound("readings"):
        check.refuse("hysteresis.form", label, _("no point has both a rising and a falling reading"))
    return Check.of_size(Quantity.HYSTERESIS, (rising, falling), points.hysteresis, limit)
