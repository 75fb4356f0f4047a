"""From rows of readings to test points (4, 8.2 step 2). Errors are formed from exact decimals."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from engine.checker import Bound, Checker
from engine.i18n import _
from engine.procedures.conformity import columns
from engine.procedures.conformity.study import ConformityStudy
from engine.stats.arrays import Floats, Ints
from engine.table import Column

Decimals = list[Decimal | None]
_ZERO = Decimal(0)
_SIGNED = (columns.MPE_LOWER, columns.MPE_UPPER)


@dataclass(frozen=True)
class Points:
    """The test points in the order of their first readings; element i of each list is point i."""

    rows: list[list[int]]  # in the table of readings
    singles: dict[int, Decimal]  # the error of each of those rows
    reference: Decimals
    indication: Decimals
    error: list[Decimal]
    direction: list[str]
    condition: list[str]
    serial: list[str]
    label: list[str]
    count: Ints
    scatter: Floats  # s of the single errors; NaN for one reading
    values: dict[str, Decimals]  # from the columns that give a value for each point
    missing: list[int]  # rows without a reading
    excluded: list[int]
    split: list[int]  # rows kept apart from their repeats because their own u or MPE differs

    def __len__(self) -> int:
        return len(self.rows)

    def needed(self, check: Checker, values: Decimals, column: Column, cause: str) -> list[Decimal]:
        """Values that every point must have. The cell of each one that is absent is refused."""
        for rows, value in zip(self.rows, values, strict=True):
            if value is None:
                check.refuse_cell("readings", rows[0], column, cause)
        return [_ZERO if value is None else value for value in values]


def floats(values: Sequence[Decimal | None]) -> Floats:
    return np.array([np.nan if value is None else float(value) for value in values])


def form_points(study: ConformityStudy, check: Checker) -> Points:
    table = study.readings
    reasons = table.column(columns.EXCLUDED.key)
    filled = [row for row, cells in enumerate(zip(*table.columns.values(), strict=True)) if any(cells)]
    excluded = [row for row in filled if reasons[row].strip()]
    rows = [row for row in filled if not reasons[row].strip()] if excluded else filled

    reference = check.column("readings", columns.REFERENCE, rows, Bound.ANY)
    indication = check.column("readings", columns.INDICATION, rows, Bound.ANY)
    direction = _directions(study, check, rows)
    condition, serial, label = (
        _labels(study, column, rows) for column in (columns.CONDITION, columns.SERIAL, columns.POINT)
    )
    errors = _errors(study, check, rows, reference, indication)
    if study.instrument.changeover:
        series = list(zip(serial, condition, strict=True))
        errors = _changeover(study, check, rows, errors, reference, direction, series)
    if table.has(columns.ADJUSTMENT.key):
        shifts = check.column("readings", columns.ADJUSTMENT, rows, Bound.ANY)
        errors = [e if e is None else e + (shift or 0) for e, shift in zip(errors, shifts, strict=True)]
    given = {
        column.key: check.column("readings", column, rows, _bound(column)) for column in columns.point_columns(study)
    }

    # Below, a reading is known by its place in `rows`.
    singles = {place: error for place, error in enumerate(errors) if error is not None}
    if not singles:
        check.refuse("readings", _("Readings"), _("there are no readings"), missing=True)
    grouped: dict[Hashable, list[int]] = defaultdict(list)
    for place in singles:
        where = label[place] or reference[place]
        alone = where is None or not study.average_repeats
        grouped[place if alone else (where, direction[place], condition[place], serial[place])].append(place)
    groups, split = _split_where_given_differs(list(grouped.values()), list(given.values()))

    firsts = [group[0] for group in groups]
    mean_errors = [singles[g[0]] if len(g) == 1 else sum((singles[p] for p in g), _ZERO) / len(g) for g in groups]
    return Points(
        rows=[[rows[place] for place in group] for group in groups],
        singles={rows[place]: error for place, error in singles.items()},
        reference=_means(reference, groups),
        indication=_means(indication, groups),
        error=mean_errors,
        direction=[direction[place] for place in firsts],
        condition=[condition[place] for place in firsts],
        serial=[serial[place] for place in firsts],
        label=[label[place] for place in firsts],
        count=np.array(list(map(len, groups)), dtype=np.intp),
        scatter=np.array(
            [
                float((sum(((singles[p] - mean) ** 2 for p in g), _ZERO) / (len(g) - 1)).sqrt())
                if len(g) > 1
                else np.nan
                for g, mean in zip(groups, mean_errors, strict=True)
            ]
        ),
        values={key: _means(values, groups) for key, values in given.items()},
        missing=[row for row, error in zip(rows, errors, strict=True) if error is None],
        excluded=excluded,
        split=[rows[place] for place in split],
    )


def _bound(column: Column) -> Bound:
    if column in _SIGNED:
        return Bound.ANY
    return Bound.POSITIVE if column is columns.MPE else Bound.NOT_NEGATIVE


def _means(values: Decimals, groups: list[list[int]]) -> Decimals:
    def mean(group: list[int]) -> Decimal | None:
        present = [value for place in group if (value := values[place]) is not None]
        return sum(present, _ZERO) / len(present) if present else None

    return [values[group[0]] if len(group) == 1 else mean(group) for group in groups]


def _labels(study: ConformityStudy, column: Column, rows: list[int]) -> list[str]:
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


def _errors(
    study: ConformityStudy, check: Checker, rows: list[int], reference: Decimals, indication: Decimals
) -> Decimals:
    """Each row's error of indication (equation 4.1), or None where the reading is missing."""
    errors = check.column("readings", columns.ERROR, rows, Bound.ANY)
    for place, (true, shown, stated) in enumerate(zip(reference, indication, errors, strict=True)):
        if shown is None:
            continue
        if true is not None:
            errors[place] = shown - true
            if stated is not None and stated != errors[place]:
                cause = _("differs from the indication minus the reference; clear one of them")
                check.refuse_cell("readings", rows[place], columns.ERROR, cause)
        elif stated is None:
            check.refuse_cell("readings", rows[place], columns.REFERENCE, _("the indication has no reference"))
            errors[place] = _ZERO
    return errors


def verification_interval(check: Checker) -> Decimal:
    return check.number("instrument.interval", _("Verification interval e"), Bound.POSITIVE)


def _changeover(
    study: ConformityStudy,
    check: Checker,
    rows: list[int],
    errors: Decimals,
    reference: Decimals,
    direction: list[str],
    series: list[tuple[str, str]],
) -> Decimals:
    """E = I + e/2 − ΔL − L, less the error at zero (OIML R 76-1, A.4.4.3)."""
    interval = verification_interval(check)
    typed_zero = check.optional("instrument.zero_error", _("Error at zero"))
    added = check.column("readings", columns.ADDED_LOAD, rows, Bound.NOT_NEGATIVE)
    raw: dict[int, Decimal] = {}
    at_zero: dict[tuple[str, str], list[Decimal]] = defaultdict(list)
    for place, (error, load) in enumerate(zip(errors, added, strict=True)):
        if error is None:
            continue
        if load is None:
            check.refuse_cell("readings", rows[place], columns.ADDED_LOAD, _("the changeover method needs it"))
        elif load > interval and check.sound("instrument.interval"):
            cause = _("cannot exceed e: the indication steps up within one interval")
            check.refuse_cell("readings", rows[place], columns.ADDED_LOAD, cause)
        raw[place] = error + interval / 2 - (load or 0)
        if reference[place] == 0 and direction[place] != columns.DOWN:
            at_zero[series[place]].append(raw[place])

    zero = {key: sum(found, _ZERO) / len(found) for key, found in at_zero.items()}
    if typed_zero is None and any(series[place] not in zero for place in raw):
        cause = _("enter it, or give each instrument and condition a reading at zero load")
        check.refuse("instrument.zero_error", _("Error at zero"), cause, missing=True)
    return [
        raw[place] - (zero.get(series[place], _ZERO) if typed_zero is None else typed_zero) if place in raw else None
        for place in range(len(rows))
    ]


def _split_where_given_differs(groups: list[list[int]], given: list[Decimals]) -> tuple[list[list[int]], list[int]]:
    """Rows that state different values of u or MPE cannot be repeats of one point."""
    result: list[list[int]] = []
    split: list[int] = []
    for group in groups:
        if len(group) > 1 and any(len({values[place] for place in group} - {None}) > 1 for values in given):
            parts: dict[Hashable, list[int]] = defaultdict(list)
            for place in group:
                parts[tuple(values[place] for values in given)].append(place)
            result += parts.values()
            split += group
        else:
            result.append(group)
    return (sorted(result) if split else result), sorted(split)
