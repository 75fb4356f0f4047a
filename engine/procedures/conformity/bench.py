"""Entry at the bench: the planned rows laid side by side, each reading's error as it is typed, and likely slips."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

import numpy as np

from engine.frozen import frozen
from engine.problems import InputError
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.rules import Outcome
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.evaluate import evaluate
from engine.procedures.conformity.study import (
    Allowance,
    Calibration,
    Circumstances,
    ConformityStudy,
    HysteresisForm,
    HysteresisLimit,
    Measure,
    Mpe,
    MpeForm,
    Read,
    Rule,
    RuleKind,
    Shape,
    Spread,
    Term,
    Uncertainty,
)
from engine.progress import unwatched
from engine.study.links import NO_SOURCES, Sources
from engine.study.table import Column, Source, Table
from engine.text.numerals import parse, plain, split_suffix

_MEASURED = (columns.INDICATION, columns.ERROR, columns.START, columns.ADDED_LOAD, columns.ADJUSTMENT)
_OF_ONE_INSTRUMENT = (*_MEASURED, columns.SERIAL, columns.DETECTED, columns.EXCUSE, columns.EXCLUDED)
_NO_LIMIT = Mpe(MpeForm.SYMMETRIC, "1e30")
_ROUND = 3  # significant digits that a value which is set has on average
_GROSS, _PLAUSIBLE = 10, 3  # MPEs


@frozen
class Sheet:
    """Which row of the readings stands at each line and series; None where none does."""

    labels: list[Column]  # that name a line
    series: list[str]  # their directions
    lines: list[list[int | None]]


def has_plan(study: ConformityStudy) -> bool:
    table = study.readings
    marks = table.column(columns.NOMINAL.key)
    return bool(marks) and (all(marks) or all(marks[row] for row in table.filled_rows()))


def entry_columns(study: ConformityStudy) -> list[Column]:
    """What is typed for each reading, in its order."""
    read = study.read if study.transfer.shape is Shape.SAME or study.read is not Read.STANDARD else Read.BOTH
    found = [columns.REFERENCE] * (read is not Read.INDICATION) + [columns.START] * study.readings.has(
        columns.START.key
    )
    return (
        found + [columns.INDICATION] * (read is not Read.STANDARD) + [columns.ADDED_LOAD] * study.instrument.changeover
    )


def sheet_of(table: Table) -> Sheet:
    """Rising and falling stand side by side. Repeats are further lines."""
    labels = [column for column in (*columns.SERIES_LABELS, columns.UNIT) if table.has(column.key)] + [columns.NOMINAL]
    names = tuple(zip(*(table.column(column.key) for column in labels), strict=True))
    return Sheet(labels, *_laid_out(names, table.column(columns.DIRECTION.key), tuple(table.filled_rows())))


@lru_cache(maxsize=1)  # it stays while readings are typed
def _laid_out(
    names: tuple[tuple[str, ...], ...], directions: tuple[str, ...], rows: tuple[int, ...]
) -> tuple[list[str], list[list[int | None]]]:
    ways = [columns.DIRECTION.stored(text) for text in directions]
    series = list(dict.fromkeys(ways[row] for row in rows))
    lines: dict[tuple[object, ...], list[int | None]] = {}
    seen = Counter[tuple[str, ...]]()
    for row in rows:
        name = names[row]
        line = lines.setdefault((*name, seen[*name, ways[row]]), [None] * len(series))
        line[series.index(ways[row])] = row
        seen[*name, ways[row]] += 1
    return series, list(lines.values())


def entered(study: ConformityStudy, row: int, column: Column, text: str) -> Table:
    """With the nominal value in the column that is set and not read."""
    table, typed = study.readings, entry_columns(study)
    changes = [(row, column.key, column.stored(text))]
    if column is columns.INDICATION and columns.REFERENCE not in typed:
        changes += [(row, columns.REFERENCE.key, table.cell(row, columns.NOMINAL.key))] * (
            not table.cell(row, columns.REFERENCE.key)
        )
    elif column is columns.REFERENCE and columns.INDICATION not in typed:
        changes.append((row, columns.INDICATION.key, table.cell(row, columns.NOMINAL.key) * bool(text.strip())))
    return table.with_cells(changes)


def is_read(study: ConformityStudy, row: int) -> bool:
    cell = study.readings.cell
    return all(cell(row, key) for key in _needed(study)) or bool(cell(row, columns.ERROR.key))


def unread_rows(study: ConformityStudy) -> list[int]:
    """The filled rows that are not read yet."""
    table = study.readings
    whole = list(map(all, zip(*map(table.column, _needed(study)), strict=True)))
    errors = table.column(columns.ERROR.key)
    return [row for row in table.filled_rows() if not (whole[row] or errors[row])]


def _needed(study: ConformityStudy) -> list[str]:
    return [column.key for column in (columns.REFERENCE, columns.INDICATION, *entry_columns(study))]


@frozen
class SoFar:
    """Each reading by itself, from as much of the study as can be used yet."""

    result: Result
    points: dict[int, int]  # by row
    has_limits: bool
    has_verdicts: bool

    def outcome(self, row: int) -> Outcome | None:
        """The worse of its error's, unless that is only stated, and its change's."""
        result, point = self.result, self.points[row]
        found = [result.outcomes[point]] * (not result.stated[point])
        if result.changes and result.changes.check.is_limited and point in result.change_at:
            found.append(result.changes.check.outcome[result.change_at[point]])
        return Outcome(max(found)) if found and self.has_verdicts else None

    def passes_alone(self, row: int) -> bool:
        """Whether the reading is a point of its own, and one that passes."""
        is_alone = row in self.points and self.result.points.count[self.points[row]] == 1
        return bool(is_alone) and self.outcome(row) is Outcome.PASS


def so_far(study: ConformityStudy, sources: Sources = NO_SOURCES, known: Result | None = None) -> SoFar | None:
    """Rows that are half typed or wrong are passed over. Under shared risk the verdict needs no uncertainty.

    The study's own result, if it is `known`, serves where it has neither averaged readings nor taken an unread row.
    """
    unread = unread_rows(study)
    if known and (known.points.count == 1).all() and (found := _known(study, known, unread)):
        return found
    study = replace(
        study,
        average_repeats=study.average_repeats and study.mean_judged,
        hysteresis=HysteresisLimit(),
        spread=Spread(),
        error_range=Allowance(),
    )
    return _usable(study, unread, sources)


def as_judged(study: ConformityStudy, sources: Sources, known: Result | None = None) -> SoFar | None:
    """As `so_far`, but with the study's own averaging, and with each of its further limits that can be used yet.

    None if it has no such limit.
    """
    sizes = {study.spread.limit.measure, study.error_range.measure}
    if study.hysteresis.form is HysteresisForm.NONE and sizes == {Measure.NONE}:
        return None
    unread = unread_rows(study)
    return _known(study, known, unread) or _usable(study, unread, sources)


def _known(study: ConformityStudy, known: Result | None, unread: list[int]) -> SoFar | None:
    if known is None or known.study is not study:
        return None
    found = SoFar(known, _points_by_row(known), has_limits=True, has_verdicts=True)
    return found if found.points.keys().isdisjoint(unread) else None


def _usable(study: ConformityStudy, unread: list[int], sources: Sources) -> SoFar | None:
    study = replace(study, readings=_without(study.readings, unread), inspections=Table(), calibration=Calibration())
    has_limits = has_verdicts = True
    for _attempt in range(5):
        try:
            result = evaluate(study, unwatched, sources)
            return SoFar(result, _points_by_row(result), has_limits, has_verdicts)
        except InputError as error:
            paths, before = {problem.field for problem in error.problems}, study
            parts = {path.split(".")[0] for path in paths}
            wrong = [own.row for own in error.problems if own.field == "readings" and own.row is not None]
            if any(own.column == columns.HYSTERESIS_LIMIT.key for own in error.problems):
                parts, wrong = parts | {"hysteresis"}, []
        study = replace(study, readings=_without(study.readings, wrong))
        if parts & {"uncertainty", "rule"}:
            has_verdicts &= study.rule.kind is RuleKind.SHARED and not study.rule.gate
            study = replace(study, uncertainty=Uncertainty(whole=Term(value="0")), rule=Rule())
        if "mpe" in parts:
            has_limits = has_verdicts = False
            study = replace(study, mpe=_NO_LIMIT)
        if "hysteresis" in parts:
            study = replace(study, hysteresis=HysteresisLimit())
        if parts & {"spread", "error_range"}:
            study = replace(study, spread=Spread(), error_range=Allowance())
        if "change" in parts:
            has_verdicts, study = False, replace(study, change=ConformityStudy.change)
        if "instrument.zero_error" in paths:
            has_verdicts, study = False, replace(study, instrument=replace(study.instrument, zero_error="0"))
        if study == before:
            break
    return None


def _points_by_row(result: Result) -> dict[int, int]:
    singles = result.points.singles
    return dict(zip(singles.row.tolist(), singles.point.tolist(), strict=True))


def _without(table: Table, rows: list[int]) -> Table:
    return table.with_cells((row, columns.EXCLUDED.key, "-") for row in rows)


def likely_slip(study: ConformityStudy, row: int, column: Column, sources: Sources = NO_SOURCES) -> str:
    """What was probably meant, where an error is gross and a power of ten or the other sign makes it usual."""
    digits, unit = split_suffix(study.readings.cell(row, column.key))
    value, size = parse(digits), _size_of_error(study, row, sources)
    if not value or size is None or size <= _GROSS or column not in (columns.REFERENCE, columns.INDICATION):
        return ""
    tried = {}
    for meant in (-value, *(value * Decimal(10) ** power for power in (-1, 1, -2, 2, -3, 3))):
        text = f"{plain(meant)} {unit}".strip()
        other = _size_of_error(
            replace(study, readings=study.readings.with_cells([(row, column.key, text)])), row, sources
        )
        tried[text] = np.inf if other is None else other
    best = min(tried, key=tried.__getitem__)
    # At zero any reading becomes usual if it is divided often enough.
    level = parse(split_suffix(study.readings.cell(row, columns.NOMINAL.key))[0])
    return best if tried[best] <= _PLAUSIBLE and (level or study.transfer.shape is not Shape.SAME) else ""


def _size_of_error(study: ConformityStudy, row: int, sources: Sources) -> float | None:
    """In MPEs, or in fiftieths of the expected value while there is no MPE. Infinite beyond a characteristic."""
    if not is_read(study, row):
        return None
    alone = Table.of({key: cells[row : row + 1] for key, cells in study.readings.columns.items()})
    instrument = replace(study.instrument, zero_error="0")
    exact = Uncertainty(whole=Term(value="0"))
    study = replace(study, readings=alone, instrument=instrument, uncertainty=exact)
    found = so_far(study, sources)
    if found is None:
        return np.inf
    points = found.result.points
    usual = found.result.limits.size[0] if found.has_limits else abs(points.expected[0] * points.scale[0]) / 50
    return float(abs(points.error[0]) / usual) if usual > 0 else None


def next_instrument(study: ConformityStudy, today: str) -> ConformityStudy:
    """The set-up and the points, without all that belongs to the instrument that was tested."""
    table = study.readings
    first = next(filter(None, table.column(columns.SERIAL.key)), "")
    table = table.without_rows(
        row for row, own in enumerate(table.column(columns.SERIAL.key)) if own not in ("", first)
    )
    read, marks = _as_read(study, table)
    kept = {key: cells for key, cells in table.columns.items() if all(key != own.key for own in _OF_ONE_INSTRUMENT)}
    if any(marks):
        kept = {key: cells for key, cells in kept.items() if key != columns.REFERENCE.key} | {
            columns.NOMINAL.key: marks
        }
    answers = {key: cells for key, cells in study.inspections.columns.items() if key == columns.ITEM.key}
    return replace(
        study,
        instrument=replace(study.instrument, serial="", zero_error=""),
        circumstances=Circumstances(study.circumstances.standard, "", today, study.circumstances.tested_by),
        readings=Table.of(kept),
        read=read,
        source=Source(),
        inspections=Table.of({key: list(dict.fromkeys(cells)) for key, cells in answers.items()}),
        accepted=(),
    )


def _as_read(study: ConformityStudy, table: Table) -> tuple[Read, tuple[str, ...]]:
    """What was read, and the nominal values. What was read must not be taken as set for the next instrument."""

    def values(texts: tuple[str, ...]) -> list[tuple[Decimal | None, str]]:
        return [(parse(digits), unit) for digits, unit in map(split_suffix, texts)]

    def digits(texts: tuple[str, ...]) -> float:
        counts = [len(value.normalize().as_tuple().digits) for value, _unit in values(texts) if value]
        return sum(counts) / len(counts) if counts else 0

    def are_marks(texts: tuple[str, ...]) -> bool:
        return all(own[0] is None or own == mark for own, mark in zip(values(texts), values(marks), strict=True))

    marks, reference, shown = (
        table.column(own.key) for own in (columns.NOMINAL, columns.REFERENCE, columns.INDICATION)
    )
    is_direct = study.transfer.shape is Shape.SAME
    if not any(marks):
        marks = shown if is_direct and 0 < digits(shown) < digits(reference) else reference
    if not any(shown):
        return study.read, marks
    if are_marks(reference) and digits(marks) <= _ROUND:
        return Read.BOTH if study.read is Read.BOTH else Read.INDICATION, marks
    return Read.STANDARD if is_direct and are_marks(shown) and study.read is not Read.BOTH else Read.BOTH, marks
