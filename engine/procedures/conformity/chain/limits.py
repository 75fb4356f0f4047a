"""The maximum permissible error at each point, formed from exact decimals."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from operator import add

import numpy as np

from engine.document.phrasing import typed
from engine.frozen import frozen
from engine.i18n import _
from engine.instruments.classes import two_terms, weighing_steps
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.intervals import intervals_of
from engine.procedures.conformity.chain.lacking_limits import at_bare_points, beside_a_range
from engine.procedures.conformity.chain.points import Points
from engine.procedures.conformity.chain.ranges import normalising_values, range_ends, spans
from engine.procedures.conformity.chain.readings import Decimals
from engine.procedures.conformity.study import ConformityStudy, MpeForm
from engine.stats.arrays import Floats, floats
from engine.study.checker import Bound, Checker
from engine.text.numerals import parse, plain

_INFINITY = Decimal("Infinity")
_ZERO = Decimal(0)


@frozen
class Limits:
    lower: Floats  # −∞ where there is none
    upper: Floats
    steps: tuple[tuple[float, float, float], ...] = ()  # where each step ends, with the MPE there and just above
    has_constant: bool = False  # a typed figure in the error's unit is a part of them
    of_span: bool = False

    @property
    def two_sided(self) -> bool:
        return bool(np.isfinite(self.upper - self.lower).all())

    @cached_property
    def size(self) -> Floats:
        """The one number that ratios call the MPE: half the interval, or a lone limit's distance from zero.

        NaN where a lone limit does not have zero on its conforming side.
        """
        lone = np.minimum(self.upper, -self.lower)
        half = (self.upper - self.lower) / 2
        return np.where(np.isfinite(half), half, np.where(lone > 0, lone, np.nan))


@frozen
class Step:
    up_to: Decimal
    constant: Decimal
    percent: Decimal = _ZERO

    def at(self, level: Decimal) -> Decimal:
        return self.constant + self.percent * abs(level) / 100


def limits_of(study: ConformityStudy, points: Points, check: Checker) -> Limits:
    multiplier = check.number("mpe.multiplier", _("MPE multiplier"), Bound.POSITIVE)
    mpe, form = study.mpe, study.mpe.form
    if form is MpeForm.SYMMETRIC and not mpe.value.strip() and (cause := beside_a_range(study)):
        check.refuse("mpe.value", _("MPE"), cause, missing=True)
    if form in (MpeForm.SYMMETRIC, MpeForm.LIMITS):
        lower, upper = (np.full(len(points), float(limit * multiplier)) for limit in _constant(form, check))
        return Limits(lower, upper, has_constant=True)
    if form is MpeForm.COLUMN:
        lower, upper = (floats([limit * multiplier for limit in side]) for side in _columns(study, points, check))
        return Limits(lower, upper, of_span=study.readings.has(columns.MPE_RANGE.key))
    if form in (MpeForm.READING, MpeForm.SPAN, MpeForm.SUM):
        upper = floats([size * multiplier for size in _sum(study, points, check)])
        fixed = form is MpeForm.SUM and any(
            map(parse, (mpe.constant, mpe.digits * (not columns.has_own_digits(study))))
        )
        of_span = form is MpeForm.SPAN or (form is MpeForm.SUM and bool(parse(mpe.span_percent)))
        return Limits(-upper, upper, has_constant=fixed, of_span=of_span)
    if form is MpeForm.TWO_TERM:
        upper = floats([size * multiplier for size in _of_two_terms(study, points, check)])
        return Limits(-upper, upper, of_span=True)
    steps = class_steps(study, check) if form is MpeForm.WEIGHING else _typed_steps(study, check)
    upper = floats([size * multiplier for size in _stepped(study, steps, points, check)])
    scales, corners = set(points.exact_input_scale), []
    is_plain = form is MpeForm.STEPS and not any(step.percent for step in steps)  # its sizes are in the error's unit
    if (len(scales) == 1 or (is_plain and scales)) and not (form is MpeForm.STEPS and mpe.by_flow):
        scale = min(scales)
        for step, above in pairwise(steps):
            sizes = (
                own.constant * scale if form is MpeForm.WEIGHING else own.at(step.up_to * scale)
                for own in (step, above)
            )
            if step.up_to.is_finite():
                corners.append((float(step.up_to), float(next(sizes) * multiplier), float(next(sizes) * multiplier)))
    return Limits(-upper, upper, tuple(corners), has_constant=True)


def _constant(form: MpeForm, check: Checker) -> tuple[Decimal, Decimal]:
    if form is MpeForm.SYMMETRIC:
        size = check.number("mpe.value", _("MPE"), Bound.POSITIVE)
        return -size, size
    lower, upper = check.optional("mpe.lower", _("Lower MPE")), check.optional("mpe.upper", _("Upper MPE"))
    if lower is None and upper is None:
        check.refuse("mpe.upper", _("Upper MPE"), _("enter one limit, or both"), missing=True)
    elif lower is not None and upper is not None and lower >= upper and check.sound("mpe.lower", "mpe.upper"):
        check.refuse("mpe.lower", _("Lower MPE"), _("must be below the upper limit"))
    return -_INFINITY if lower is None else lower, _INFINITY if upper is None else upper


def reading_levels(study: ConformityStudy, points: Points, check: Checker) -> list[Decimal]:
    """The values of which a per cent of the reading is taken, in the error's unit."""
    cause = _("the MPE depends on it")
    if study.mpe.of_indication:
        levels, scales = points.needed(check, points.exact_indication, columns.INDICATION, cause), points.exact_scale
    else:
        levels, scales = points.needed(check, points.exact_input, columns.REFERENCE, cause), points.exact_input_scale
    return [abs(level) * scale for level, scale in zip(levels, scales, strict=True)]


def _sum(study: ConformityStudy, points: Points, check: Checker) -> list[Decimal]:
    def part(name: str, label: str) -> Decimal:
        return check.optional(f"mpe.{name}", label, Bound.NOT_NEGATIVE) or _ZERO

    fixed = of_reading = of_span = digits = _ZERO
    if study.mpe.form is MpeForm.READING:
        of_reading = check.number("mpe.reading_percent", _("Per cent of the reading"), Bound.POSITIVE)
    elif study.mpe.form is MpeForm.SPAN:
        of_span = check.number("mpe.span_percent", _("Accuracy class"), Bound.POSITIVE)
    else:
        of_reading = part("reading_percent", _("Per cent of the reading"))
        of_span = part("span_percent", _("Per cent of the span"))
        fixed = part("constant", _("Constant part"))
        digits = part("digits", _("Digits"))
        if not (of_reading or of_span or fixed or digits):
            check.refuse("mpe.reading_percent", _("MPE"), _("enter at least one part"), missing=True)
    sizes, join = [fixed] * len(points), max if study.mpe.larger and study.mpe.form is MpeForm.SUM else add
    if digits:
        sizes = [fixed + digits * own for own in _digit_values(study, points, check)]
    for percent, wholes in ((of_reading, reading_levels), (of_span, normalising_values)):
        if percent:
            share = percent / 100
            sizes = [join(size, share * whole) for size, whole in zip(sizes, wholes(study, points, check), strict=True)]
    return sizes


def _digit_values(study: ConformityStudy, points: Points, check: Checker) -> list[Decimal]:
    """The readings' own column, where they have one."""
    if study.readings.has(columns.RESOLUTION.key):
        own = points.values[columns.RESOLUTION.key]
        return points.needed(check, own, columns.RESOLUTION, _("the MPE depends on it"))
    return [check.number("mpe.digit", _("Value of one digit"), Bound.POSITIVE)] * len(points)


def _of_two_terms(study: ConformityStudy, points: Points, check: Checker) -> list[Decimal]:
    if (terms := two_terms(study.mpe.two_term)) is None:
        cause = _("enter c/d with c above d, such as 0.2/0.04")
        check.refuse("mpe.two_term", _("Class c/d"), cause, missing=not study.mpe.two_term.strip())
    c, d = terms or (Decimal(1), Decimal(1))
    pairs = zip(reading_levels(study, points, check), range_ends(study, points, check), strict=True)
    return [((c - d) * level + d * end) / 100 for level, end in pairs]


def class_steps(study: ConformityStudy, check: Checker) -> list[Step]:
    """Each partial range has the class's steps in its own e, as far as they fall within it."""
    intervals, steps = intervals_of(study, check), list[Step]()
    for e, end in zip(intervals.sizes, (*intervals.ends, _INFINITY), strict=True):
        for load, mpe in weighing_steps(study.mpe.weighing_class):
            if not steps or min(load * e, end) > steps[-1].up_to:
                steps.append(Step(min(load * e, end), mpe * e))
    return steps


def _typed_steps(study: ConformityStudy, check: Checker) -> list[Step]:
    table = study.mpe.steps
    rows = [row for row in range(len(table)) if any(table.cell(row, c.key) for c in columns.STEP_COLUMNS)]
    if not rows:
        check.refuse("mpe.steps", _("Steps of the MPE"), _("enter at least one step"), missing=True)
    end_column, mpe_column, percent_column = columns.STEP_COLUMNS
    ends = check.column("mpe.steps", end_column, rows, Bound.ANY)
    constants = check.column("mpe.steps", mpe_column, rows, Bound.ANY)  # below zero in 1 + 0.003·(t − 1100)
    percents = check.column("mpe.steps", percent_column, rows, Bound.NOT_NEGATIVE)
    readable = check.sound("mpe.steps")
    steps: list[Step] = []
    for row, end, constant, percent in zip(rows, ends, constants, percents, strict=True):
        step = Step(_INFINITY if end is None else end, constant or _ZERO, percent or _ZERO)
        if end is None and row != rows[-1]:
            check.refuse_cell("mpe.steps", row, end_column, _("only the last step may be left open"))
        elif readable and steps and step.up_to <= steps[-1].up_to < _INFINITY:
            check.refuse_cell("mpe.steps", row, end_column, _("must be above the end of the step before"))
        if step.constant <= 0 and not step.percent:
            check.refuse_cell("mpe.steps", row, mpe_column, _("must be above zero"))
        steps.append(step)
    return steps


def _stepped(study: ConformityStudy, steps: list[Step], points: Points, check: Checker) -> list[Decimal]:
    typed_steps = study.mpe.form is MpeForm.STEPS
    column = columns.FLOW if typed_steps and study.mpe.by_flow else columns.REFERENCE
    followed = points.values[column.key] if column is columns.FLOW else points.exact_input
    references = points.needed(check, followed, column, _("the MPE depends on it"))
    bisect = bisect_right if typed_steps and study.mpe.open_ends else bisect_left
    if not check.sound("mpe.steps", "instrument.interval", "instrument.maxima"):
        return [Decimal(1)] * len(points)
    levels = reading_levels(study, points, check) if any(step.percent for step in steps) else references
    ends = [step.up_to for step in steps]
    sizes = []
    for row, reference, level, scale in zip(
        points.first_row.tolist(), references, levels, points.exact_scale, strict=True
    ):
        index = bisect(ends, abs(reference) if study.mpe.form is MpeForm.WEIGHING else reference)
        if index == len(steps):
            cause = _("lies above the last step of the MPE, which ends at {end}").format(end=typed(plain(ends[-1])))
            check.refuse_cell("readings", row, column, cause)
        step = steps[min(index, len(steps) - 1)]
        sizes.append(step.constant * scale if study.mpe.form is MpeForm.WEIGHING else step.at(level))
        if sizes[-1] < 0:
            check.refuse_cell("readings", row, column, _("the MPE is below zero here"))
    return sizes


def _summed_columns(study: ConformityStudy, points: Points, check: Checker) -> Decimals:
    """A constant, per cents of the reading and of the range, and digits. None where a point has none of them."""
    sizes, values = points.values[columns.MPE.key], points.values
    for column in (columns.MPE_READING, columns.MPE_RANGE, columns.MPE_DIGITS):
        if not study.readings.has(column.key):
            continue
        counts, wanted = values[column.key], [bool(count) for count in values[column.key]]
        if column is columns.MPE_DIGITS:
            digit = [own if asked else _ZERO for own, asked in zip(values[columns.RESOLUTION.key], wanted, strict=True)]
            wholes = points.needed(check, digit, columns.RESOLUTION, _("the MPE depends on it"))
        else:
            found = (
                spans(study, points, check, wanted)
                if column is columns.MPE_RANGE
                else reading_levels(study, points, check)
            )
            wholes = [whole / 100 for whole in found]
        sizes = [
            size if count is None else (size or 0) + count * whole
            for size, count, whole in zip(sizes, counts, wholes, strict=True)
        ]
    typed = points.readings.typed
    for place, parts in enumerate(zip(*(typed[column.key] for column in columns.SUMMED), strict=True)):
        if parts[0] is not None and not any(parts):
            check.refuse_cell("readings", points.readings.rows[place], columns.MPE, _("must be above zero"))
    return sizes


def _columns(study: ConformityStudy, points: Points, check: Checker) -> tuple[list[Decimal], list[Decimal]]:
    sides = columns.ERROR_LIMITS
    if any(study.readings.has(column.key) for column in columns.READING_LIMITS):
        sides = columns.READING_LIMITS
    sizes, (lows, highs) = _summed_columns(study, points, check), (points.values[column.key] for column in sides)
    if sides is columns.READING_LIMITS:
        # A sheet may state its limits in several ways. The narrowest holds, so that none goes unchecked.
        below, above = (points.values[column.key] for column in columns.ERROR_LIMITS)
        lows = [_extreme(max, low, other, size and -size) for low, other, size in zip(lows, below, sizes, strict=True)]
        highs = [_extreme(min, *each) for each in zip(highs, above, sizes, strict=True)]
        sizes = [None] * len(points)
    in_use = [any(value is not None for value in side) for side in (lows, highs)]
    readable = check.sound("readings")
    lower, upper = [], []
    bare = [point for point, own in enumerate(zip(sizes, lows, highs, strict=True)) if own == (None, None, None)]
    causes = at_bare_points(study, points, sizes, bare)
    for row, size, low, high in zip(points.first_row.tolist(), sizes, lows, highs, strict=True):
        if size is not None:
            if low is not None or high is not None:
                check.refuse_cell("readings", row, columns.MPE, _("give ± MPE or separate limits, not both"))
            low, high = -size, size
        elif low is None and high is None:
            check.refuse_cell("readings", row, columns.MPE, next(causes))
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


def _extreme(choose: Callable[[list[Decimal]], Decimal], *limits: Decimal | None) -> Decimal | None:
    given = [limit for limit in limits if limit is not None]
    return choose(given) if given else None
