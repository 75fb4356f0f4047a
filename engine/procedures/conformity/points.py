"""From rows of readings to test points (4; 8.2, step 2)."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

import numpy as np

from engine.checker import Bound, Checker
from engine.i18n import _
from engine.procedures.conformity import columns
from engine.procedures.conformity.errors import Decimals, by_changeover, errors_of
from engine.procedures.conformity.study import ConformityStudy
from engine.procedures.gathering import rows_in_use
from engine.stats.arrays import Bools, Floats, Ints, floats
from engine.stats.groups import codes, groups_of
from engine.table import Column

T = TypeVar("T")
_ZERO = Decimal(0)
_SIGNED = (columns.MPE_LOWER, columns.MPE_UPPER)


@dataclass(frozen=True)
class Singles:
    """The readings that count, in the table's order."""

    row: Ints
    point: Ints
    error: Floats


@dataclass(frozen=True)
class Points:
    """The test points in the order of their first readings; element i of each list is point i."""

    singles: Singles
    first_row: Ints
    count: Ints
    error: Floats
    reference: Floats  # NaN where there is none
    scatter: Floats  # s of the single errors; NaN for one reading
    exact_error: list[Decimal]
    exact_reference: Decimals
    exact_indication: Decimals
    direction: list[str]
    condition: list[str]
    serial: list[str]
    label: list[str]
    series: Ints  # the same number for points of one instrument under one condition
    place: Ints  # the same number for points at one place in the range; −1 where the place is unknown
    values: dict[str, Decimals]  # from the columns that give a value for each point
    missing: list[int]  # rows without a reading
    excluded: list[int]
    split: list[int]  # rows kept apart from their repeats because their own u or MPE differs

    def __len__(self) -> int:
        return len(self.count)

    def rows(self, point: int) -> list[int]:
        return list(self.singles.row[self.singles.point == point].tolist())

    def needed(self, check: Checker, values: Decimals, column: Column, cause: str) -> list[Decimal]:
        """Values that every point must have. The cell of each one that is absent is refused."""
        self.refuse(check, np.array([value is None for value in values], dtype=bool), column, cause)
        return [_ZERO if value is None else value for value in values]

    def refuse(self, check: Checker, which: Bools, column: Column, cause: str) -> None:
        for row in self.first_row[which].tolist():
            check.refuse_cell("readings", row, column, cause)


def form_points(study: ConformityStudy, check: Checker) -> Points:
    table = study.readings
    rows, excluded = rows_in_use(table)

    reference = check.column("readings", columns.REFERENCE, rows, Bound.ANY)
    indication = check.column("readings", columns.INDICATION, rows, Bound.ANY)
    direction = _directions(study, check, rows)
    condition, serial, label = (_labels(study, c, rows) for c in (columns.CONDITION, columns.SERIAL, columns.POINT))
    errors = errors_of(check, rows, reference, indication)
    if study.instrument.changeover:
        errors = by_changeover(check, rows, errors, reference, direction, list(zip(serial, condition, strict=True)))
    if table.has(columns.ADJUSTMENT.key):
        shifts = check.column("readings", columns.ADJUSTMENT, rows, Bound.ANY)
        errors = [e if e is None else e + (shift or 0) for e, shift in zip(errors, shifts, strict=True)]
    given = {c.key: check.column("readings", c, rows, _bound(c)) for c in columns.point_columns(study)}

    # From here on, a row is known by its index in `rows`.
    every_row, error, nominal = np.array(rows, dtype=np.intp), floats(errors), floats(reference)
    read = np.flatnonzero(~np.isnan(error))
    if not len(read):
        check.refuse("readings", _("Readings"), _("there are no readings"), missing=True)
    series, place = groups_of(codes(serial), codes(condition)), _places(label, nominal)
    alone = np.where((place < 0) | (not study.average_repeats), every_row, -1)
    owner = groups_of(series[read], place[read], codes(direction)[read], alone[read])
    owner, split = _split_where_given_differs(owner, [floats(values)[read] for values in given.values()])

    count = np.bincount(owner)
    firsts = read[np.unique(owner, return_index=True)[1]]
    repeats: dict[int, list[int]] = defaultdict(list)
    repeated = count[owner] > 1
    for point, index in zip(owner[repeated].tolist(), read[repeated].tolist(), strict=True):
        repeats[point].append(index)

    def first(values: Sequence[T]) -> list[T]:
        return list(values if len(firsts) == len(values) else map(values.__getitem__, firsts.tolist()))

    def mean(values: Decimals) -> Decimals:
        means = first(values)
        for point, members in repeats.items():
            present = [value for index in members if (value := values[index]) is not None]
            means[point] = sum(present, _ZERO) / len(present) if present else None
        return means

    mean_error, mean_reference = [error for error in mean(errors) if error is not None], mean(reference)
    scatter = np.full(len(count), np.nan)
    for point, members in repeats.items():
        squares = sum((((errors[index] or _ZERO) - mean_error[point]) ** 2 for index in members), _ZERO)
        scatter[point] = math.sqrt(squares / (len(members) - 1))
    return Points(
        singles=Singles(every_row[read], owner, error[read]),
        first_row=every_row[firsts],
        count=count,
        error=floats(mean_error) if repeats else error[firsts],
        reference=floats(mean_reference) if repeats else nominal[firsts],
        scatter=scatter,
        exact_error=mean_error,
        exact_reference=mean_reference,
        exact_indication=mean(indication),
        direction=first(direction),
        condition=first(condition),
        serial=first(serial),
        label=first(label),
        series=series[firsts],
        place=place[firsts],
        values={key: mean(values) for key, values in given.items()},
        missing=every_row[np.isnan(error)].tolist(),
        excluded=excluded,
        split=every_row[read[split]].tolist(),
    )


def places_by_value(values: Floats) -> Ints:
    return np.where(np.isnan(values), -1, np.unique(values, return_inverse=True)[1])


def _places(labels: list[str], reference: Floats) -> Ints:
    """A point's label names its place, and failing that, its reference value does."""
    by_value = places_by_value(reference)
    return np.where(list(map(bool, labels)), len(labels) + codes(labels), by_value) if any(labels) else by_value


def _bound(column: Column) -> Bound:
    if column in _SIGNED:
        return Bound.ANY
    return Bound.POSITIVE if column is columns.MPE else Bound.NOT_NEGATIVE


def _labels(study: ConformityStudy, column: Column, rows: list[int]) -> list[str]:
    if not study.readings.has(column.key):
        return [""] * len(rows)
    cells = study.readings.column(column.key)
    return [cells[row].strip() for row in rows]


def _directions(study: ConformityStudy, check: Checker, rows: list[int]) -> list[str]:
    texts = _labels(study, columns.DIRECTION, rows)
    meaning = {text: columns.DIRECTION.stored(text) for text in set(texts)}
    unknown = {text for text, key in meaning.items() if key not in ("", columns.UP, columns.DOWN)}
    if unknown:
        for row, text in zip(rows, texts, strict=True):
            if text in unknown:
                cause = _("“{text}” is neither rising nor falling").format(text=text[:40])
                check.refuse_cell("readings", row, columns.DIRECTION, cause)
    return [meaning[text] for text in texts]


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
