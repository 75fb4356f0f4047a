"""Doubts on a set-up that does not suit its own readings, as after a slip of a unit or of a column."""

from collections.abc import Iterator

import numpy as np

from engine.document.cautions import Caution, Fix, Place
from engine.document.phrasing import quantity, typed
from engine.i18n import _
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.intervals import intervals_of
from engine.procedures.conformity.chain.rules import ROUNDING
from engine.procedures.conformity.presentation.trying import at_points, fails_anyway
from engine.procedures.conformity.presentation.wording import Wording
from engine.procedures.conformity.presets import kind_of
from engine.procedures.conformity.study import HysteresisForm, MpeForm, Shape
from engine.stats.arrays import floats
from engine.study.checker import Checker
from engine.study.doubts import doubt
from engine.text.numerals import parse
from engine.units.exact import exact_conversion, is_convertible

_FEWEST_INTERVALS = 100  # in the Max of any class (OIML R 76-1, table 3)
_LEAST_LOAD = 5  # intervals: no class has a smaller Min
_LEAST_FLOW, _MOST_FLOW = 0.8, 1.4  # of the range's ends: a water meter is also tested at Q4 = 1.25·Q3


def of_interval(words: Wording) -> Iterator[Caution]:
    study, readings = words.result.study, words.result.points.readings
    instrument, unit = study.instrument, readings.unit[0]
    if study.mpe.form is not MpeForm.WEIGHING and not instrument.changeover:
        return
    intervals, stated = intervals_of(study, Checker(study)), quantity(typed(instrument.interval), unit)
    most, of_range = parse(instrument.range_high), instrument.range_unit.strip()
    if most and is_convertible(of_range, unit):
        is_coarse = exact_conversion(of_range, unit).value(most) < _FEWEST_INTERVALS * intervals.sizes[-1]
    else:
        is_coarse = 0 < max((abs(own) for own in readings.input if own), default=0) < _LEAST_LOAD * intervals.sizes[0]
    advice = _("Check e and its unit against the balance's markings.")
    if is_coarse:
        text = _("With e = {interval}, the balance would have fewer intervals than any class allows.")
        yield doubt("interval-unlikely", text.format(interval=stated), advice, "instrument.interval")
    elif instrument.changeover and any(own and own % intervals.sizes[0] for own in readings.indication):
        text = _("Some indications are finer than e = {interval}, but the changeover method presumes steps of e.")
        yield doubt("interval-unlikely", text.format(interval=stated), advice, "instrument.interval")


def of_characteristic(words: Wording) -> Iterator[Caution]:
    readings = words.result.points.readings
    if readings.curve is None:
        return
    shown, given, expected = (floats(own[:500]) for own in (readings.indication, readings.input, readings.expected))
    known = np.isfinite(shown + given + expected)
    is_far = np.abs(shown - expected)[known] > np.maximum(10 * np.abs(shown - given), 0.02 * np.abs(shown))[known]
    if 2 * is_far.sum() > max(known.sum(), 2):
        text = _(
            "The indications are close to the references themselves, which may be expected outputs and not inputs."
        )
        advice = _("Give the inputs as the references, or compare the two directly.")
        fix = Fix(_("Compare them directly"), {"transfer.shape": Shape.SAME, "transfer.input_unit": ""})
        yield doubt("references-are-outputs", text, advice, Place("readings", 0, columns.REFERENCE.key), fix)


def of_hysteresis(words: Wording) -> Iterator[Caution]:
    """An accuracy class commonly holds it to the MPE too."""
    result, check = words.result, words.result.hysteresis
    if check.is_limited or not len(check) or result.study.mpe.form is not MpeForm.SPAN:
        return
    rising, large = check.points[0], np.zeros(len(result.points), dtype=np.bool_)
    large[rising] = np.abs(check.value) > result.limits.size[rising] * (1 + ROUNDING)
    if (large := large & result.counted).any() and not fails_anyway(result):
        text, place = at_points(
            words, large, _("The hysteresis has no limit, and exceeds the MPE at {places}."), "hysteresis.form"
        )
        fix = Fix(_("Limit it to the MPE"), {"hysteresis.form": HysteresisForm.MPE, "hysteresis.mpe_fraction": "1"})
        yield doubt(
            "hysteresis-unlimited", text, _("Set its limit, or accept that the requirement has none."), place, fix
        )


def of_flows(words: Wording) -> Iterator[Caution]:
    study = words.result.study
    if not (words.flows and study.mpe.form is MpeForm.STEPS and study.mpe.by_flow):
        return
    low, high = parse(study.instrument.range_low), parse(study.instrument.range_high)
    if low is None or high is None or study.instrument.range_unit.strip() not in ("", words.flow_unit):
        return
    rates = floats(words.flows)
    if (beyond := (rates < _LEAST_FLOW * float(low)) | (rates > _MOST_FLOW * float(high))).any():
        text = _("The flow rate, which the MPE follows, is outside the instrument's range at {places}.")
        text, place = at_points(words, beyond, text, "instrument.range_high")
        yield doubt("outside-range", text, _("Check the units of the flow rates and of the range."), place, key="flow")


def of_class(words: Wording) -> Iterator[Caution]:
    """A kind's classes are figures in the kind's own unit of error."""
    study = words.result.study
    kind, unit = kind_of(study), words.unit
    wanted = kind.settings.get("instrument.error_unit", "") if kind else ""
    if wanted and study.instrument.grade and not (unit and is_convertible(wanted, unit)):
        text = _("The limits of this class are in {wanted}, but its figures were taken in {unit}.")
        advice = _("State the errors in {wanted}, or enter the MPE in their unit and choose no class.")
        names = {"wanted": wanted, "unit": unit or _("no unit")}
        yield doubt("class-unit", text.format(**names), advice.format(**names), "instrument.error_unit")
