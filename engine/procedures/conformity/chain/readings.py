"""The first step of a gauge check: each row's true value and error, from the exact decimals that were typed.

A bare number is in its row's unit, which is the indication's. A number that names a unit is converted into that one.
Under a characteristic the reference is the input, with a unit of its own, and the indication is the output.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import compress
from operator import mul

import numpy as np

from engine.document.blocks import Number
from engine.document.phrasing import quantity, typed
from engine.frozen import frozen
from engine.i18n import _
from engine.instruments.characteristics import Characteristic
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.certificate import Certified, certified_by
from engine.procedures.conformity.chain.intervals import intervals_of
from engine.procedures.conformity.chain.transfer import (
    characteristic_of,
    decimals,
    flow_unit,
    input_unit,
    output_span,
    output_unit,
    span_of,
)
from engine.procedures.conformity.study import ConformityStudy
from engine.procedures.shared.grouping import rows_in_use
from engine.stats.arrays import Floats, floats
from engine.study.checker import Bound, Checker
from engine.study.table import Column
from engine.text.numerals import plain
from engine.text.vocabulary import vocabulary
from engine.units import PARTS, UnitError
from engine.units.exact import SAME, Conversion, exact_conversion, is_convertible
from engine.units.spelling import is_unit, same_unit, spelt

Decimals = list[Decimal | None]
ZERO, ONE = Decimal(0), Decimal(1)
_NEAR_ZERO = 10  # intervals: the load that takes a balance out of its zero tracking (OIML R 76-1, A.4.2.3.2)


@frozen
class Readings:
    """Element i of each list belongs to the i-th row that is filled and not excluded."""

    rows: list[int]
    excluded: list[int]
    labels: dict[str, list[str]]  # by the key of each column of labels
    unit: list[str]  # of the indication
    indication: Decimals
    reference: Decimals  # the standard's reading plus its correction, in its own unit
    reference_unit: list[str]
    input: Decimals  # the same in `input_unit`
    input_unit: list[str]  # the indication's, unless there is a characteristic
    expected: Decimals  # what the indication should be
    nominal: Decimals  # in `input_unit`
    scale: list[Decimal]  # turns a difference in the indication's unit into the error's
    input_scale: list[Decimal]  # and one in `input_unit`
    curve: Characteristic | None
    on_input: bool  # the errors are those of the input that the output stands for
    certified: Certified | None
    read: Floats  # on the standard, before its correction
    error_unit: list[str]
    error: Decimals  # None where the reading is missing
    typed: dict[str, Decimals]  # the columns that give a value for each point, as they stand
    values: dict[str, Decimals]  # the same in the error's unit
    zeros: dict[tuple[str, str], list[int]]  # changeover: each instrument and condition's rows that gave its zero
    zero_errors: dict[tuple[str, str], Decimal]
    converted: list[tuple[str, str]]  # each pair of units, from and to


def part_of(unit: str) -> Decimal | None:
    """The size of a unit such as % or ppm."""
    size = PARTS.get(spelt(unit)) if unit else None
    return None if size is None else Decimal(repr(size))


def is_of_span(unit: str) -> bool:
    """Whether the unit of the errors is one such as “% of span” or “%FS”."""
    return unit.startswith("%") and any(word.meanings for word in vocabulary().words(unit, frozenset(("span",))))


def readings_of(study: ConformityStudy, check: Checker) -> Readings:
    return _Reader(study, check).readings()


class _Reader:
    def __init__(self, study: ConformityStudy, check: Checker) -> None:
        self.study, self.check = study, check
        self.rows, self.excluded = rows_in_use(study.readings)
        self.curve, self.on_input = characteristic_of(study, check), False
        self.converted: dict[tuple[str, str], None] = {}
        self.zeros: dict[tuple[str, str], list[int]] = defaultdict(list)
        self.zero_errors: dict[tuple[str, str], Decimal] = {}

    def readings(self) -> Readings:
        study = self.study
        labels = {column.key: self._labels(column) for column in columns.LABELS}
        labels[columns.DIRECTION.key] = self._directions(labels[columns.DIRECTION.key])
        shown, stated, read = map(self._cells, (columns.INDICATION, columns.ERROR, columns.REFERENCE))
        usual, curve = output_unit(study), self.curve
        units = [own or usual for own in self._labels(columns.UNIT)]
        for suffixes in filter(None, (shown[1], stated[1], [] if curve else read[1])):
            units = [unit or own for unit, own in zip(units, suffixes, strict=True)]
        if curve:  # it is of one unit on each side
            shown = (
                shown[0],
                [own or unit for own, unit in zip(shown[1], units, strict=True)]
                if shown[1]
                else units * any(u != usual for u in set(units)),
            )
            units = [usual or next(filter(None, units), "")] * len(units)
        self.units = units
        self.input_units = [input_unit(study) or next(filter(None, read[1]), "")] * len(units) if curve else units

        indication = self._less_start(self._in_unit(columns.INDICATION, shown, units, difference=False))
        reference_unit = self.input_units
        if read[1]:
            reference_unit = [own or unit for own, unit in zip(read[1], self.input_units, strict=True)]
        reference, certified = read[0], certified_by(study, self.check)
        on_standard = floats(reference) if certified else np.empty(0)
        if certified:
            reference = self._certified(reference, certified.correction(on_standard), reference_unit)
        if study.readings.has(columns.CORRECTION.key):
            reference = self._corrected(reference, reference_unit)
        needed = [value is not None for value in indication] if read[1] else None
        if needed and not curve:
            self._check_quantities(compress(zip(read[1], units, strict=True), needed))
        self.inputs = self._in_unit(
            columns.REFERENCE, (reference, read[1]), self.input_units, difference=False, needed=needed
        )
        self.expected = self._expected(curve) if curve else self.inputs
        errors = self._errors(indication, self._in_unit(columns.ERROR, stated, units))
        if study.instrument.changeover:
            errors = self._by_changeover(errors, labels)
        errors, error_unit = self._restated(errors, indication, labels)
        if study.readings.has(columns.ADJUSTMENT.key):
            shifts = self.check.column("readings", columns.ADJUSTMENT, self.rows, Bound.ANY)
            errors = [e if e is None else e + (shift or 0) for e, shift in zip(errors, shifts, strict=True)]
        given = {column: self._cells(column, _bound(column)) for column in columns.point_columns(study)}
        if columns.FLOW in given:
            rates = [flow_unit(study)] * len(units)
            given[columns.FLOW] = self._in_unit(columns.FLOW, given[columns.FLOW], rates), []
        nominal = self._in_unit(columns.NOMINAL, self._cells(columns.NOMINAL), self.input_units, difference=False)
        return Readings(
            self.rows,
            self.excluded,
            labels,
            units,
            indication,
            reference,
            reference_unit,
            self.inputs,
            self.input_units,
            self.expected,
            nominal,
            self.scale,
            self.input_scale,
            curve,
            self.on_input,
            certified,
            on_standard,
            error_unit,
            errors,
            {column.key: cells[0] for column, cells in given.items()},
            {column.key: self._in_error_unit(column, cells) for column, cells in given.items()},
            self.zeros,
            self.zero_errors,
            list(self.converted),
        )

    def _refuse(self, place: int, column: Column, cause: str) -> None:
        self.check.refuse_cell("readings", self.rows[place], column, cause)

    def _cells(self, column: Column, bound: Bound = Bound.ANY) -> tuple[Decimals, list[str]]:
        return self.check.amounts("readings", column, self.rows, bound)

    def _labels(self, column: Column) -> list[str]:
        if not self.study.readings.has(column.key):
            return [""] * len(self.rows)
        cells = self.study.readings.column(column.key)
        return [cells[row].strip() for row in self.rows]

    def _directions(self, texts: list[str]) -> list[str]:
        meaning = {text: columns.DIRECTION.stored(text) for text in set(texts)}
        if unknown := {text for text, key in meaning.items() if key not in ("", columns.UP, columns.DOWN)}:
            for place, text in enumerate(texts):
                if text in unknown:
                    cause = _("“{text}” is neither rising nor falling").format(text=text[:40])
                    self._refuse(place, columns.DIRECTION, cause)
        return [meaning[text] for text in texts]

    def _conversion(self, source: str, target: str) -> Conversion:
        conversion = exact_conversion(source, target)
        if conversion != SAME:
            self.converted[source, target] = None
        return conversion

    def _in_unit(
        self,
        column: Column,
        cells: tuple[Decimals, list[str]],
        targets: Sequence[str],
        *,
        difference: bool = True,
        needed: Sequence[bool] | None = None,
    ) -> Decimals:
        """Where a value is not `needed`, one that cannot be converted is left out."""
        values, suffixes = cells
        if not suffixes:
            return values
        found: Decimals = []
        if bare := next(
            (source for source, target in zip(suffixes, targets, strict=True) if source and not target), ""
        ):
            cause = _("enter it, since “{title}” is in {unit}").format(title=_(column.title), unit=bare)
            self.check.refuse("instrument.unit", _("Unit of the readings"), cause, missing=True)
        for place, (value, source, target) in enumerate(zip(values, suffixes, targets, strict=True)):
            try:
                if value is not None and source:
                    conversion = self._conversion(source, target)
                    value = conversion.difference(value) if difference else conversion.value(value)
            except UnitError as error:
                if needed is None or needed[place]:
                    self._refuse(place, column, str(error))
                else:
                    value = None
            found.append(value)
        return found

    def _check_quantities(self, units: Iterable[tuple[str, str]]) -> None:
        for source, target in set(units):
            if source and target and is_unit(source) and is_unit(target) and not is_convertible(source, target):
                cause = _(
                    "the reference, in {source}, and the indication, in {target}, are different quantities; "
                    "choose how one follows from the other"
                )
                self.check.stop(
                    "transfer.shape", _("Characteristic"), cause.format(source=source, target=target), missing=True
                )

    def _less_start(self, shown: Decimals) -> Decimals:
        if not self.study.readings.has(columns.START.key):
            return shown
        starts = self._in_unit(columns.START, self._cells(columns.START), self.units)
        for place, (end, start) in enumerate(zip(shown, starts, strict=True)):
            if end is not None and start is None:
                self._refuse(place, columns.START, _("other rows have it; enter 0 if the register was reset"))
            elif end is not None and start is not None and end < start:
                self._refuse(place, columns.START, _("lies above the register at the end"))
        return [None if end is None else end - (start or 0) for end, start in zip(shown, starts, strict=True)]

    def _certified(self, reference: Decimals, corrections: Floats, units: list[str]) -> Decimals:
        if len(set(map(spelt, set(units)))) > 1:
            self.check.refuse("certificate.table", _("The standard's certificate"), _("the rows must be in one unit"))
        return [None if v is None else v + (c or 0) for v, c in zip(reference, decimals(corrections), strict=True)]

    def _expected(self, curve: Characteristic) -> Decimals:
        self.x = floats(self.inputs)
        outputs = curve.output(self.x)
        for place in np.flatnonzero(np.isnan(outputs) & ~np.isnan(self.x)).tolist():
            self._refuse(place, columns.REFERENCE, _outside(*curve.domain, self.input_units[0]))
        return decimals(np.where(np.isnan(self.x), np.nan, np.nan_to_num(outputs)))

    def _corrected(self, reference: Decimals, units: list[str]) -> Decimals:
        cells = self._relative_to(self._cells(columns.CORRECTION), reference, units, columns.CORRECTION, signed=True)
        corrections = self._in_unit(columns.CORRECTION, cells, units)
        for place, (value, correction) in enumerate(zip(reference, corrections, strict=True)):
            if value is not None and correction is None:
                self._refuse(place, columns.CORRECTION, _("other rows have a correction; enter 0 if there is none"))
        return [None if v is None else v + (c or 0) for v, c in zip(reference, corrections, strict=True)]

    def _relative_to(
        self, cells: tuple[Decimals, list[str]], levels: Decimals, units: list[str], column: Column, *, signed: bool
    ) -> tuple[Decimals, list[str]]:
        """The cells with each one in % or ppm turned into that part of its row's level."""
        values, suffixes = list(cells[0]), list(cells[1])
        for place, suffix in enumerate(suffixes):
            value, level, part = values[place], levels[place], part_of(suffix)
            if value is not None and part is not None and not same_unit(suffix, units[place]):
                if level is None:
                    self._refuse(place, column, _("a relative value needs the reference"))
                values[place], suffixes[place] = value * part * ((level if signed else abs(level)) if level else 0), ""
        return values, suffixes

    def _errors(self, indication: Decimals, stated: Decimals) -> Decimals:
        """Each row's error of indication (equation 4.1), in the indication's unit."""
        errors = list(stated)
        for place, (true, shown, given) in enumerate(zip(self.expected, indication, stated, strict=True)):
            if shown is None:
                continue
            if true is not None:
                errors[place] = shown - true
                if given is not None and given != errors[place]:
                    cause = _("differs from the indication minus the reference; clear one of them")
                    self._refuse(place, columns.ERROR, cause)
            elif given is None:
                self._refuse(place, columns.REFERENCE, _("the indication has no reference"))
                errors[place] = ZERO
        return errors

    def _by_changeover(self, errors: Decimals, labels: dict[str, list[str]]) -> Decimals:
        """E = I + e/2 − ΔL − L, less the error at or near zero (OIML R 76-1, A.4.4.3)."""
        check, series = self.check, list(zip(labels["serial"], labels["condition"], strict=True))
        intervals = intervals_of(self.study, check)
        typed_zero = check.optional("instrument.zero_error", _("Error at zero"))
        added = self._in_unit(columns.ADDED_LOAD, self._cells(columns.ADDED_LOAD, Bound.NOT_NEGATIVE), self.units)
        if len(set(map(spelt, set(self.units)))) > 1:
            check.refuse("instrument.interval", _("Verification interval e"), _("the rows must be in one unit"))
        raw: dict[int, Decimal] = {}
        light: dict[tuple[str, str], list[tuple[Decimal, int]]] = defaultdict(list)
        for place, (error, load, level) in enumerate(zip(errors, added, self.expected, strict=True)):
            if error is None:
                continue
            interval = intervals.at(level)
            if load is None:
                self._refuse(place, columns.ADDED_LOAD, _("the changeover method needs it"))
            elif load > interval and check.sound("instrument.interval"):
                cause = _("cannot exceed e = {interval}, within which the indication steps up; check its unit")
                cause = cause.format(interval=f"{typed(plain(interval))} {self.units[place]}".strip())
                self._refuse(place, columns.ADDED_LOAD, cause)
            raw[place] = error + interval / 2 - (load or 0)
            if level is not None and abs(level) <= _NEAR_ZERO * interval and labels["direction"][place] != columns.DOWN:
                light[series[place]].append((abs(level), place))

        for key in dict.fromkeys(series[place] for place in raw):
            if typed_zero is not None:
                self.zero_errors[key] = typed_zero
            elif light[key]:
                least = min(light[key])[0]
                places = [place for level, place in light[key] if level == least]
                self.zeros[key] = [self.rows[place] for place in places]
                self.zero_errors[key] = sum((raw[place] for place in places), ZERO) / len(places)
            elif check.sound("instrument.interval"):
                cause = _("enter it, or give each instrument and condition a reading at zero load")
                check.refuse("instrument.zero_error", _("Error at zero"), cause, missing=True)
        return [
            raw[place] - self.zero_errors.get(series[place], ZERO) if place in raw else None
            for place in range(len(errors))
        ]

    def _restated(self, errors: Decimals, shown: Decimals, labels: dict[str, list[str]]) -> tuple[Decimals, list[str]]:
        """The errors in the unit that the study asks for. Also finds the scales of both sides."""
        wanted, curve = self.study.instrument.error_unit.strip(), self.curve
        if curve and wanted and not is_of_span(wanted) and self.units:
            to_output = bool(self.units[0]) and is_convertible(self.units[0], wanted)
            self.on_input = not to_output or (part_of(wanted) is not None and not same_unit(self.units[0], wanted))
        if curve and self.on_input:
            errors = self._by_inverse(curve, errors, shown)
        units = self.input_units if self.on_input else self.units
        own = self._scales(wanted, errors, shown, units, labels) if wanted else [ONE] * len(errors)
        self.scale = self.input_scale = own
        if curve:
            slopes = np.abs(curve.slope(self.x))
            with np.errstate(divide="ignore"):
                ratios = 1 / slopes if self.on_input else slopes
            # Where a slope is not finite, the uncertainty takes a secant in its place.
            other = [ratio or ZERO for ratio in decimals(np.where(np.isfinite(ratios), ratios, 0))]
            other = other if own.count(ONE) == len(own) else list(map(mul, own, other))
            self.scale, self.input_scale = (other, own) if self.on_input else (own, other)
        if not wanted:
            return errors, self.units
        if own.count(ONE) < len(own):
            errors = [None if error is None else error * scale for error, scale in zip(errors, own, strict=True)]
        return errors, [wanted] * len(errors)

    def _by_inverse(self, curve: Characteristic, errors: Decimals, indication: Decimals) -> Decimals:
        is_plain = not self.study.instrument.changeover and not self.study.readings.has(columns.ERROR.key)
        outputs = floats(indication) if is_plain else floats(self.expected) + floats(errors)
        inputs = curve.input(outputs)
        for place in np.flatnonzero(np.isnan(inputs)).tolist():
            if errors[place] is not None and self.inputs[place] is None:
                self._refuse(place, columns.REFERENCE, _("the indication has no reference"))
            elif errors[place] is not None:
                low, high = sorted(curve.at(np.array(curve.domain)).tolist())
                self._refuse(place, columns.INDICATION, _outside(low, high, self.units[0]))
        return [
            None if error is None else shown - true if shown is not None and true is not None else ZERO
            for error, shown, true in zip(errors, decimals(inputs), self.inputs, strict=True)
        ]

    def _scales(
        self, wanted: str, errors: Decimals, shown: Decimals, units: list[str], labels: dict[str, list[str]]
    ) -> list[Decimal]:
        """From these units to the wanted one."""
        study, check = self.study, self.check
        if is_of_span(wanted):
            if self.curve:
                return [100 / output_span(study, self.curve, check)] * len(units)
            keys = list(zip(labels[columns.RANGE.key], units, strict=True))
            rows = dict(zip(reversed(keys), reversed(self.rows), strict=True))
            wholes = {key: span_of(study, *key, row, check) for key, row in rows.items()}
            return [100 / wholes[key] for key in keys]
        part, factors = part_of(wanted), dict.fromkeys(units, ONE)
        if part is None or (self.curve and units and same_unit(units[0], wanted)):
            for unit in factors:
                try:
                    factors[unit] = self._conversion(unit, wanted).difference(ONE)
                except UnitError as error:
                    check.refuse("instrument.error_unit", _("Unit of the errors"), str(error))
            return [factors[unit] for unit in units]
        scales = [ONE] * len(units)
        for place, (unit, level) in enumerate(zip(units, self.inputs, strict=True)):
            if errors[place] is None or (shown[place] is None and same_unit(unit, wanted)):
                continue
            if level:
                scales[place] = 1 / (part * abs(level))
            else:
                self._refuse(place, columns.REFERENCE, _("a relative error needs a reference that is not zero"))
        return scales

    def _from_either_side(self, column: Column, cells: tuple[Decimals, list[str]]) -> Decimals:
        """Under a characteristic a number belongs to the side of its unit. A bare one is the output's, unless it is
        the standard's.
        """
        found: Decimals = []
        is_standards = column is columns.COMPONENT_COLUMNS["standard"]
        for place, (value, unit) in enumerate(zip(cells[0], cells[1] or [""] * len(cells[0]), strict=True)):
            sides = [(self.units[place], self.scale[place]), (self.input_units[place], self.input_scale[place])]
            fitting = [(own, scale) for own, scale in sides[:: -1 if is_standards else 1] if is_convertible(unit, own)]
            if value is not None and (part := part_of(unit)) and not any(same_unit(unit, own) for own, _scale in sides):
                value *= part * abs(self.inputs[place] or ZERO) * self.input_scale[place]
            elif value is not None and fitting:
                value = self._conversion(unit, fitting[0][0]).difference(value) * fitting[0][1]
            elif value is not None:
                self._refuse(place, column, _("{unit} is a unit of neither the input nor the output").format(unit=unit))
            found.append(value)
        return found

    def _in_error_unit(self, column: Column, cells: tuple[Decimals, list[str]]) -> Decimals:
        if column.unitless or column is columns.FLOW:
            return cells[0]
        if self.curve and column not in columns.READING_LIMITS:
            return self._from_either_side(column, cells)
        if column in columns.READING_LIMITS:
            limits = self._in_unit(column, cells, self.units, difference=False)
            values: Decimals = []
            for place, (limit, level) in enumerate(zip(limits, self.expected, strict=True)):
                if limit is not None and level is None:
                    self._refuse(place, columns.REFERENCE, _("the MPE depends on it"))
                values.append(None if limit is None else limit - (level or 0))
        else:
            cells = self._relative_to(cells, self.expected, self.units, column, signed=False)
            values = self._in_unit(column, cells, self.units)
        if not self.study.instrument.error_unit.strip():
            return values
        return [None if value is None else value * scale for value, scale in zip(values, self.scale, strict=True)]


def _outside(low: float, high: float, unit: str) -> str:
    ends = {"low": Number.exact(low, 6), "high": quantity(Number.exact(high, 6), unit)}
    if np.isinf(high):
        return _("lies below the start of the characteristic, {low}").format(low=quantity(Number.exact(low, 6), unit))
    return _("lies outside the characteristic, which holds from {low} to {high}").format(**ends)


def _bound(column: Column) -> Bound:
    if column in (columns.MPE_LOWER, columns.MPE_UPPER, columns.FLOW, *columns.READING_LIMITS):
        return Bound.ANY
    return Bound.NOT_NEGATIVE
