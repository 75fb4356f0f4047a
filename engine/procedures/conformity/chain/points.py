"""From rows of readings to test points (4; 8.2, step 2). Readings are averaged only where nothing tells them apart."""

import math
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property, partial
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain import conditions
from engine.procedures.conformity.chain.pairing import Pairs, pairs_of
from engine.procedures.conformity.chain.readings import ONE, ZERO, Decimals, Readings, readings_of
from engine.procedures.conformity.study import Comparison, ConformityStudy
from engine.stats.arrays import Bools, Floats, Ints, floats
from engine.stats.groups import codes, groups_of, places_by_value
from engine.study.checker import Checker
from engine.study.table import Column
from engine.text.vocabulary import vocabulary
from engine.units.spelling import distinct_units, spelt

T = TypeVar("T")
_STAGES = ("as-found", "as-left")
_NEAR = 0.05  # of a reference value; about zero, of the step to the next point


@frozen
class Singles:
    """The readings that count, in the table's order."""

    row: Ints
    point: Ints
    error: Floats


@frozen
class Points:
    """The test points in the order of their first readings; element i of each list is point i."""

    readings: Readings
    singles: Singles
    first_row: Ints
    count: Ints
    error: Floats
    reference: Floats  # in its own unit; NaN where there is none
    input: Floats  # the reference in `input_unit`
    expected: Floats  # what the indication should be
    scatter: Floats  # s of the single errors; NaN for one reading
    exact_error: list[Decimal]
    exact_input: Decimals
    exact_expected: Decimals
    exact_indication: Decimals
    exact_scale: list[Decimal]  # turns a difference in the indication's unit into the error's
    exact_input_scale: list[Decimal]  # and one in `input_unit`
    nominal: Decimals
    unit: list[str]  # of the error
    reading_unit: list[str]
    input_unit: list[str]  # the same, unless there is a characteristic
    reference_unit: list[str]
    labels: dict[str, list[str]]  # by the key of each column of labels
    series: Ints  # the same number for points that only their place and direction tell apart
    place: Ints  # the same number for points at one place in the range; −1 where the place is unknown
    site: Ints  # the same number, from 0, for points that are repeats of each other and were not averaged
    values: dict[str, Decimals]  # from the columns that give a value for each point, in the error's unit
    missing: list[int]  # rows without a reading
    split: list[int]  # rows kept apart from their repeats because their own u or MPE differs
    far: list[int]  # rows kept apart from others of their label, because their references are far apart

    def __len__(self) -> int:
        return len(self.count)

    @property
    def direction(self) -> list[str]:
        return self.labels[columns.DIRECTION.key]

    @property
    def serial(self) -> list[str]:
        return self.labels[columns.SERIAL.key]

    @property
    def condition(self) -> list[str]:
        return self.labels[columns.CONDITION.key]

    @property
    def label(self) -> list[str]:
        return self.labels[columns.POINT.key]

    @property
    def excluded(self) -> list[int]:
        return self.readings.excluded

    @cached_property
    def scale(self) -> Floats:
        return _scales(self.exact_scale)

    @cached_property
    def input_scale(self) -> Floats:
        return _scales(self.exact_input_scale) if self.readings.curve else self.scale

    @cached_property
    def typed_places(self) -> int:
        """Of the errors, as the readings give them. Errors in g from readings in kg have three decimals fewer."""
        pairs = zip(self.exact_error[:50], self.exact_scale, strict=False)
        exponents = {(error.as_tuple().exponent, scale) for error, scale in pairs}
        return max([0, *(-own - max(0, scale.adjusted()) for own, scale in exponents if isinstance(own, int))])

    @cached_property
    def stages(self) -> tuple[Bools, Bools]:
        """The points as found, and those as left."""
        named = ({text for text in set(self.condition) if text and _says(text, stage)} for stage in _STAGES)
        found, left = (np.fromiter(map(own.__contains__, self.condition), bool, len(self)) for own in named)
        return found & ~left, left

    @cached_property
    def found_before(self) -> Bools:
        """The points as found, where the same instrument was tested at the same place and direction as left.

        The place is the same by its nominal value, by the mark that the instrument was set to, or by the reference.
        """
        found, left = self.stages
        if not (found.any() and left.any()):
            return np.zeros(len(self), dtype=bool)
        others = [cells for key, cells in self.labels.items() if key not in (columns.CONDITION.key, columns.POINT.key)]
        flows = self.values.get(columns.FLOW.key) or [None] * len(self)
        owners = list(zip(self.reference_unit, *others, strict=True))
        again = defaultdict(list)
        for point in np.flatnonzero(left).tolist():
            again[owners[point]].append(point)
        near = 0.02 * float(np.nan_to_num(np.ptp(self.reference)))

        def is_same(one: int, other: int) -> bool:
            if (rate := flows[one]) and (then := flows[other]) and abs(rate - then) > abs(rate) / 5:
                return False
            if None not in (self.nominal[one], self.nominal[other]):
                return self.nominal[one] == self.nominal[other]
            level, mark = self.reference[one], self.exact_indication[one]
            if abs(level - self.reference[other]) <= min(near, _NEAR * abs(level) + near / 10):
                return True
            is_close = abs(level - self.reference[other]) <= 4 * _NEAR * abs(level)
            return bool(is_close) and mark is not None and mark == self.exact_indication[other]

        return np.array([found[n] and any(is_same(n, other) for other in again[owners[n]]) for n in range(len(self))])

    @cached_property
    def units(self) -> list[str]:
        """The distinct units of the errors."""
        return distinct_units(self.unit)

    @cached_property
    def named_by(self) -> list[Column]:
        """The columns of labels that any point has, besides its direction."""
        return [column for column in columns.SERIES_LABELS if any(self.labels[column.key])]

    @cached_property
    def directions(self) -> NDArray[np.str_]:
        return np.array(self.direction, dtype=np.str_)

    @cached_property
    def pairs(self) -> Pairs:
        direction, directed = self.directions, self.directions != ""
        indication = partial(floats, self.exact_indication)
        return pairs_of(self.series, self.place, direction == columns.UP, directed, self.input, indication)

    @cached_property
    def hysteresis(self) -> Floats:
        """Falling minus rising, for each of the `pairs`."""
        pairs = zip(self.pairs.rising.tolist(), self.pairs.falling.tolist(), strict=True)
        return floats([self.exact_error[down] - self.exact_error[up] for up, down in pairs])

    def rows(self, point: int) -> list[int]:
        return list(self.singles.row[self.singles.point == point].tolist())

    def needed(self, check: Checker, values: Decimals, column: Column, cause: str) -> list[Decimal]:
        """Values that every point must have. The cell of each one that is absent is refused."""
        self.refuse(check, np.array([value is None for value in values], dtype=bool), column, cause)
        return [ZERO if value is None else value for value in values]

    def refuse(self, check: Checker, which: Bools, column: Column, cause: str) -> None:
        for row in self.first_row[which].tolist():
            check.refuse_cell("readings", row, column, cause)


def form_points(study: ConformityStudy, check: Checker) -> Points:
    readings = readings_of(study, check)
    # From here on, a row is known by its index among the readings.
    every_row, error, level = np.array(readings.rows, dtype=np.intp), floats(readings.error), floats(readings.reference)
    read = np.flatnonzero(~np.isnan(error))
    if not len(read):
        check.refuse("readings", _("Readings"), _("there are no readings"), missing=True)
    apart = [readings.labels[c.key] for c in columns.SERIES_LABELS if study.readings.has(c.key)]
    series = groups_of(_unit_codes(readings.unit), _unit_codes(readings.reference_unit), *map(codes, apart))
    ways = codes(readings.labels[columns.DIRECTION.key])
    # Under one nominal value, a falling reference that lies far from the rising one is the hysteresis.
    place, far = _places(
        study, readings, groups_of(series, ways) if study.readings.has(columns.NOMINAL.key) else series, level
    )
    flows = readings.typed.get(columns.FLOW.key)
    site = groups_of(place, places_by_value(floats(flows))) if flows else place
    site = groups_of(series, site, ways, np.where(place < 0, every_row, -1))
    owner = groups_of(site[read], np.where(_judged_alone(study, readings), every_row, -1)[read])
    given = [floats(values)[read] for key, values in readings.typed.items() if study.readings.has(key)]
    owner, split = _split_where_given_differs(owner, given)

    count = np.bincount(owner)
    firsts = read[np.unique(owner, return_index=True)[1]]
    repeats: dict[int, list[int]] = defaultdict(list)
    repeated = count[owner] > 1
    for point, index in zip(owner[repeated].tolist(), read[repeated].tolist(), strict=True):
        repeats[point].append(index)

    def first(values: Sequence[T]) -> list[T]:
        return list(values if len(firsts) == len(values) else map(values.__getitem__, firsts.tolist()))

    def mean(values: Sequence[Decimal | None]) -> Decimals:
        means = first(values)
        for point, members in repeats.items():
            present = [value for index in members if (value := values[index]) is not None]
            means[point] = sum(present, ZERO) / len(present) if present else None
        return means

    def mean_scale(scales: list[Decimal]) -> list[Decimal]:
        return [scale or ZERO for scale in mean(scales)] if repeats else first(scales)

    mean_error, expected = [error for error in mean(readings.error) if error is not None], mean(readings.expected)
    scatter = np.full(len(count), np.nan)
    for point, members in repeats.items():
        squares = sum((((readings.error[index] or ZERO) - mean_error[point]) ** 2 for index in members), ZERO)
        scatter[point] = math.sqrt(squares / (len(members) - 1))
    reference = floats(mean(readings.reference)) if repeats else level[firsts]
    inputs = mean(readings.input) if readings.curve else expected
    levels, scale = reference if readings.input is readings.reference else floats(inputs), mean_scale(readings.scale)
    return Points(
        readings=readings,
        singles=Singles(every_row[read], owner, error[read]),
        first_row=every_row[firsts],
        count=count,
        error=floats(mean_error) if repeats else error[firsts],
        reference=reference,
        input=levels,
        expected=floats(expected) if readings.curve else levels,
        scatter=scatter,
        exact_error=mean_error,
        exact_input=inputs,
        exact_expected=expected,
        exact_indication=mean(readings.indication),
        exact_scale=scale,
        exact_input_scale=mean_scale(readings.input_scale) if readings.curve else scale,
        nominal=first(readings.nominal),
        unit=first(readings.error_unit),
        reading_unit=first(readings.unit),
        input_unit=first(readings.input_unit),
        reference_unit=first(readings.reference_unit),
        labels={key: first(cells) for key, cells in readings.labels.items()},
        series=series[firsts],
        place=place[firsts],
        site=groups_of(site[firsts]),
        values={key: mean(values) for key, values in readings.values.items()},
        missing=every_row[np.isnan(error)].tolist(),
        split=every_row[read[split]].tolist(),
        far=every_row[far].tolist(),
    )


def _judged_alone(study: ConformityStudy, readings: Readings) -> Bools | bool:
    """A mean would hide the one reading that a disturbance has spoilt."""
    if study.change.comparison is not Comparison.FAULT or not study.average_repeats:
        return not study.average_repeats
    names = readings.labels[columns.CONDITION.key]
    base = conditions.named(study.change.base, names)
    return np.array([name not in base for name in names], dtype=bool)


def _scales(exact: list[Decimal]) -> Floats:
    return np.ones(len(exact)) if exact.count(ONE) == len(exact) else floats(exact)


def _says(text: str, meaning: str) -> bool:
    return any(word.meanings for word in vocabulary().words(text, frozenset((meaning,))))


def _unit_codes(units: list[str]) -> Ints:
    if len(texts := set(units)) < 2:
        return codes(units)
    return codes(list(map({text: spelt(text) for text in texts}.__getitem__, units)))


def _places(study: ConformityStudy, readings: Readings, series: Ints, reference: Floats) -> tuple[Ints, Bools]:
    """A point's label names its place; failing that its nominal value does, and failing that its reference value.

    Also tells the rows whose name would join references that are far apart. Those go by their values.
    """
    by_value, far = places_by_value(reference), np.zeros(len(series), dtype=bool)
    if (not study.readings.has(columns.POINT.key) and not study.readings.has(columns.NOMINAL.key)) or not len(series):
        return by_value, far
    if readings.nominal == readings.reference and not any(readings.labels[columns.POINT.key]):
        return by_value, far
    names = list(zip(readings.labels[columns.POINT.key], readings.nominal, strict=True))
    named, site = np.array([name != ("", None) for name in names]), groups_of(series, codes(names))
    least, most = np.full((2, int(site.max()) + 1), np.nan)
    np.fmin.at(least, site, reference)
    np.fmax.at(most, site, reference)
    owner = series[np.unique(site, return_index=True)[1]]
    middle, order = (least + most) / 2, np.lexsort((least + most, owner))
    gaps = np.where(np.diff(owner[order]) == 0, np.diff(middle[order]), np.nan)
    step = np.empty(len(order))
    step[order] = np.fmin(np.append(gaps, np.nan), np.insert(gaps, 0, np.nan))
    about_zero = np.minimum(np.abs(least), np.abs(most)) < np.fmax(most - least, step / 100)
    far = named & (most - least > _NEAR * np.fmax(np.abs(middle), np.where(about_zero, step, np.nan)))[site]
    return np.where(named & ~far, len(names) + codes(names), by_value), far


def _split_where_given_differs(owner: Ints, given: list[Floats]) -> tuple[Ints, Bools]:
    """Rows that state different values of u or MPE cannot be repeats of one point. Also tells which they are."""
    differs = np.zeros(len(owner), dtype=bool)
    for values in given:
        least, most = np.full((2, len(owner)), np.nan)
        np.fmin.at(least, owner, values)
        np.fmax.at(most, owner, values)
        differs |= (least < most)[owner]
    if differs.any():
        owner = groups_of(owner, *(np.where(differs, places_by_value(values), -1) for values in given))
    return owner, differs
