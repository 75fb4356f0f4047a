"""The maximum permissible error at each point, formed from exact decimals."""

from bisect import bisect_left
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from engine.checker import Bound, Checker
from engine.i18n import _
from engine.numerals import plain
from engine.phrasing import typed
from engine.procedures.conformity import columns, presets
from engine.procedures.conformity.errors import verification_interval
from engine.procedures.conformity.points import Points
from engine.procedures.conformity.study import ConformityStudy, MpeForm
from engine.stats.arrays import Floats, floats

_INFINITY = Decimal("Infinity")
_ZERO = Decimal(0)


@dataclass(frozen=True)
class Limits:
    lower: Floats  # −∞ where there is none
    upper: Floats
    steps: tuple[float, ...] = ()  # reference values just above which the MPE jumps

    @property
    def two_sided(self) -> bool:
        return bool(np.isfinite(self.upper - self.lower).all())

    @property
    def size(self) -> Floats:
        """The one number that ratios call the MPE: half the interval, or a lone limit's distance from zero.

        NaN where a lone limit does not have zero on its conforming side.
        """
        lone = np.minimum(self.upper, -self.lower)
        half = (self.upper - self.lower) / 2
        return np.where(np.isfinite(half), half, np.where(lone > 0, lone, np.nan))


@dataclass(frozen=True)
class _Step:
    up_to: Decimal
    constant: Decimal
    percent: Decimal = _ZERO


def span(check: Checker) -> Decimal:
    low = check.number("instrument.range_low", _("Start of the range"))
    high = check.number("instrument.range_high", _("End of the range"))
    if high <= low and check.sound("instrument.range_low", "instrument.range_high"):
        check.refuse("instrument.range_high", _("End of the range"), _("must be above its start"))
    return abs(high - low)


def limits_of(study: ConformityStudy, points: Points, check: Checker) -> Limits:
    multiplier = check.number("mpe.multiplier", _("MPE multiplier"), Bound.POSITIVE)
    form = study.mpe.form
    if form in (MpeForm.SYMMETRIC, MpeForm.SPAN, MpeForm.LIMITS):
        lower, upper = (np.full(len(points), float(limit * multiplier)) for limit in _constant(form, check))
        return Limits(lower, upper)
    if form is MpeForm.COLUMN:
        lower, upper = (floats([limit * multiplier for limit in side]) for side in _columns(points, check))
        return Limits(lower, upper)
    steps = []
    if form in (MpeForm.READING, MpeForm.SUM):
        sizes = _sum(study, points, check)
    else:
        steps = _weighing_steps(study, check) if form is MpeForm.WEIGHING else _typed_steps(study, check)
        sizes = _stepped(study, steps, points, check)
    upper = floats([size * multiplier for size in sizes])
    return Limits(-upper, upper, tuple(float(step.up_to) for step in steps[:-1]))


def _constant(form: MpeForm, check: Checker) -> tuple[Decimal, Decimal]:
    if form is MpeForm.SYMMETRIC:
        size = check.number("mpe.value", _("MPE"), Bound.POSITIVE)
        return -size, size
    if form is MpeForm.SPAN:
        size = check.number("mpe.span_percent", _("Accuracy class"), Bound.POSITIVE) * span(check) / 100
        return -size, size
    lower, upper = check.optional("mpe.lower", _("Lower MPE")), check.optional("mpe.upper", _("Upper MPE"))
    if lower is None and upper is None:
        check.refuse("mpe.upper", _("Upper MPE"), _("enter one limit, or both"), missing=True)
    elif lower is not None and upper is not None and lower >= upper and check.sound("mpe.lower", "mpe.upper"):
        check.refuse("mpe.lower", _("Lower MPE"), _("must be below the upper limit"))
    return -_INFINITY if lower is None else lower, _INFINITY if upper is None else upper


def _levels(study: ConformityStudy, points: Points, check: Checker) -> list[Decimal]:
    """The values of which a per cent of the reading is taken."""
    cause = _("the MPE depends on it")
    if study.mpe.of_indication:
        return points.needed(check, points.exact_indication, columns.INDICATION, cause)
    return points.needed(check, points.exact_reference, columns.REFERENCE, cause)


def _sum(study: ConformityStudy, points: Points, check: Checker) -> list[Decimal]:
    def part(name: str, label: str) -> Decimal:
        return check.optional(f"mpe.{name}", label, Bound.NOT_NEGATIVE) or _ZERO

    fixed = _ZERO
    if study.mpe.form is MpeForm.READING:
        percent = check.number("mpe.reading_percent", _("Per cent of the reading"), Bound.POSITIVE)
    else:
        percent = part("reading_percent", _("Per cent of the reading"))
        fixed = part("constant", _("Constant part"))
        if of_span := part("span_percent", _("Per cent of the span")):
            fixed += of_span * span(check) / 100
        if digits := part("digits", _("Digits")):
            fixed += digits * check.number("mpe.digit", _("Value of one digit"), Bound.POSITIVE)
        if not percent and not fixed:
            check.refuse("mpe.reading_percent", _("MPE"), _("enter at least one part"), missing=True)
    if not percent:
        return [fixed] * len(points)
    share = percent / 100
    return [fixed + share * abs(level) for level in _levels(study, points, check)]


def _weighing_steps(study: ConformityStudy, check: Checker) -> list[_Step]:
    e = verification_interval(check)
    return [_Step(load * e, mpe * e) for load, mpe in presets.weighing_steps(study.mpe.weighing_class)]


def _typed_steps(study: ConformityStudy, check: Checker) -> list[_Step]:
    table = study.mpe.steps
    rows = [row for row in range(len(table)) if any(table.cell(row, c.key) for c in columns.STEP_COLUMNS)]
    if not rows:
        check.refuse("mpe.steps", _("Steps of the MPE"), _("enter at least one step"), missing=True)
    end_column, mpe_column, percent_column = columns.STEP_COLUMNS
    ends = check.column("mpe.steps", end_column, rows, Bound.ANY)
    constants = check.column("mpe.steps", mpe_column, rows, Bound.NOT_NEGATIVE)
    percents = check.column("mpe.steps", percent_column, rows, Bound.NOT_NEGATIVE)
    readable = check.sound("mpe.steps")
    steps: list[_Step] = []
    for row, end, constant, percent in zip(rows, ends, constants, percents, strict=True):
        step = _Step(_INFINITY if end is None else end, constant or _ZERO, percent or _ZERO)
        if end is None and row != rows[-1]:
            check.refuse_cell("mpe.steps", row, end_column, _("only the last step may be left open"))
        elif readable and steps and step.up_to <= steps[-1].up_to < _INFINITY:
            check.refuse_cell("mpe.steps", row, end_column, _("must be above the end of the step before"))
        if not step.constant and not step.percent:
            check.refuse_cell("mpe.steps", row, mpe_column, _("must be above zero"))
        steps.append(step)
    return steps


def _stepped(study: ConformityStudy, steps: list[_Step], points: Points, check: Checker) -> list[Decimal]:
    references = points.needed(check, points.exact_reference, columns.REFERENCE, _("the MPE depends on it"))
    if not check.sound("mpe.steps", "instrument.interval"):
        return [Decimal(1)] * len(points)
    levels = _levels(study, points, check) if any(step.percent for step in steps) else references
    ends = [step.up_to for step in steps]
    sizes = []
    for row, reference, level in zip(points.first_row.tolist(), references, levels, strict=True):
        index = bisect_left(ends, abs(reference) if study.mpe.form is MpeForm.WEIGHING else reference)
        if index == len(steps):
            cause = _("lies above the last step of the MPE, which ends at {end}").format(end=typed(plain(ends[-1])))
            check.refuse_cell("readings", row, columns.REFERENCE, cause)
        step = steps[min(index, len(steps) - 1)]
        sizes.append(step.constant + step.percent * abs(level) / 100)
    return sizes


def _columns(points: Points, check: Checker) -> tuple[list[Decimal], list[Decimal]]:
    sides = (columns.MPE_LOWER, columns.MPE_UPPER)
    sizes, lows, highs = (points.values[column.key] for column in (columns.MPE, *sides))
    in_use = [any(value is not None for value in side) for side in (lows, highs)]
    readable = check.sound("readings")
    lower, upper = [], []
    for row, size, low, high in zip(points.first_row.tolist(), sizes, lows, highs, strict=True):
        if size is not None:
            if low is not None or high is not None:
                check.refuse_cell("readings", row, columns.MPE, _("give ± MPE or separate limits, not both"))
            low, high = -size, size
        elif low is None and high is None:
            check.refuse_cell("readings", row, columns.MPE, _("this point has no MPE"))
        elif low is not None and high is not None:
            if low >= high and readable:
                check.refuse_cell("readings", row, sides[0], _("must be below the upper limit"))
        elif all(in_use):
            # An overlooked cell must not make one point's test one-sided.
            cause = _("other points have this limit, and this one has none")
            check.refuse_cell("readings", row, sides[low is not None], cause)
        lower.append(-_INFINITY if low is None else low)
        upper.append(_INFINITY if high is None else high)
    return lower, upper
