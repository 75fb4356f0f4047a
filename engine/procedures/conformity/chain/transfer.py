"""The study's range and characteristic, checked."""

from collections.abc import Sequence
from decimal import Decimal
from operator import mul

import numpy as np

from engine.formulas.program import FormulaError
from engine.formulas.syntax import parse as parse_formula
from engine.i18n import _
from engine.instruments import sensors
from engine.instruments.characteristics import Characteristic, Polynomial, Scaled, Tabled, Written
from engine.procedures.conformity import columns
from engine.procedures.conformity.study import ConformityStudy, Shape
from engine.stats.arrays import Floats, floats
from engine.study import fields
from engine.study.checker import Bound, Checker
from engine.study.table import Column
from engine.text.numerals import parse_range, split_suffix
from engine.units import UnitError
from engine.units.exact import exact_conversion, is_convertible
from engine.units.spelling import same_unit

# Few enough digits to drop the noise of binary arithmetic, so that an error on its limit stays there.
_DIGITS = 13
OWN_UNITS = {Shape.RESISTANCE: ("°C", "Ω"), Shape.THERMOCOUPLE: ("°C", "mV")}


def decimals(values: Floats) -> list[Decimal | None]:
    """With None for NaN. Made from whole numbers, which is several times as fast as from the floats."""
    known = np.isfinite(values)
    plain = np.where(known & (np.abs(values) > 1e-280), values, 0)
    powers = np.floor(np.log10(np.where(plain, np.abs(plain), 1))).astype(np.intp) - _DIGITS + 1
    digits = np.rint(plain / 10.0**powers).astype(np.int64)
    for zeros in (8, 4, 2, 1):
        round_ones = digits % 10**zeros == 0
        digits[round_ones] //= 10**zeros
        powers[round_ones] += zeros
    tens = {power: Decimal(f"1e{power}") for power in set(powers.tolist())}
    found: list[Decimal | None] = list(map(mul, map(tens.__getitem__, powers.tolist()), digits.tolist()))
    for place in np.flatnonzero(~known).tolist():
        found[place] = None
    return found


def input_unit(study: ConformityStudy) -> str:
    """Of the reference values, where they name none."""
    transfer = study.transfer
    if transfer.shape is Shape.SAME:
        return study.instrument.unit.strip()
    return OWN_UNITS[transfer.shape][0] if transfer.shape in OWN_UNITS else transfer.input_unit.strip()


def output_unit(study: ConformityStudy) -> str:
    return study.instrument.unit.strip() or OWN_UNITS.get(study.transfer.shape, ("", ""))[1]


def unit_of_errors(study: ConformityStudy) -> str:
    """Also that of the typed limits."""
    return study.instrument.error_unit.strip() or output_unit(study)


def column_units(study: ConformityStudy) -> dict[str, str]:
    """Under a characteristic, the columns of the input are not in the unit of the indications."""
    inputs = (columns.NOMINAL, columns.REFERENCE, columns.CORRECTION, columns.COMPONENT_COLUMNS["standard"])
    units = {columns.INDICATION.key: output_unit(study)} | {column.key: input_unit(study) for column in inputs}
    return ({} if study.transfer.shape is Shape.SAME else units) | {columns.FLOW.key: _unit_of_flows(study)}


def _unit_of_flows(study: ConformityStudy) -> str:
    unit = study.instrument.range_unit.strip()
    is_rate = unit and not is_convertible(unit, output_unit(study) or unit) and study.transfer.shape is Shape.SAME
    return unit if is_rate else ""


def flow_unit(study: ConformityStudy) -> str:
    """Of a bare flow rate and of the MPE's steps: the range's, if that is a rate, or else the first that is named."""
    named = (split_suffix(text)[1] for text in study.readings.columns.get(columns.FLOW.key, ()))
    unit, first = _unit_of_flows(study), next(filter(None, named), "")
    return first if not unit or (first and same_unit(unit, first)) else unit


def range_unit(study: ConformityStudy) -> str:
    return study.instrument.range_unit.strip() or input_unit(study)


def typed_range(check: Checker) -> tuple[Decimal, Decimal]:
    if check.optional("instrument.range_low", _("Start of the range")) is None:
        cause = _("a per cent of the span needs both ends of the range")
        check.refuse("instrument.range_low", _("Start of the range"), cause, missing=True)
    low = check.number("instrument.range_low", _("Start of the range"))
    high = check.number("instrument.range_high", _("End of the range"))
    if high <= low and check.sound("instrument.range_low", "instrument.range_high"):
        check.refuse("instrument.range_high", _("End of the range"), _("must be above its start"))
    return (low, high) if low < high else (low, low + 1)


def span_of(study: ConformityStudy, own: str, unit: str, row: int, check: Checker, *, end: bool = False) -> Decimal:
    """In this unit: of the row's own range, as a multimeter has, or else of the instrument's.

    With `end`, it is the end that lies further from zero, without its sign.
    """
    ends = parse_range(own)
    try:
        low, high, given = ends or (*typed_range(check), range_unit(study))
        # A range of ±10 V is named by its upper end, as one of 10 V is.
        size = max(abs(low), abs(high)) if end or (ends and own.startswith("±")) else high - low
        return exact_conversion(given, unit).difference(size)
    except UnitError as error:
        if ends is None:
            check.refuse("instrument.range_unit", _("Unit of the range"), str(error))
        else:
            check.refuse_cell("readings", row, columns.RANGE, str(error))
        return Decimal(1)


def _input_range(study: ConformityStudy, check: Checker) -> tuple[float, float]:
    for path, label in (
        ("instrument.range_low", _("Start of the range")),
        ("instrument.range_high", _("End of the range")),
    ):
        check.number(path, label)
    low, high = typed_range(check)
    try:
        conversion = exact_conversion(range_unit(study), input_unit(study))
    except UnitError as error:
        check.stop("instrument.range_unit", _("Unit of the range"), str(error))
    return float(conversion.value(low)), float(conversion.value(high))


def output_span(study: ConformityStudy, curve: Characteristic, check: Checker) -> Decimal:
    ends = curve.output(np.array(_input_range(study, check)))
    if np.isnan(ends).any() and check.sound("instrument.range_low", "instrument.range_high"):
        check.refuse("instrument.range_high", _("End of the range"), _("the range lies outside the characteristic"))
    return decimals(np.abs(np.diff(ends)))[0] or Decimal(1)


def characteristic_of(study: ConformityStudy, check: Checker) -> Characteristic | None:
    """From the unit of the input to that of the output. None where they are one quantity."""
    transfer, label = study.transfer, _("Characteristic")
    match transfer.shape:
        case Shape.SAME:
            return None
        case Shape.LINEAR | Shape.ROOT:
            low, high = (float(check.number(f"transfer.output_{end}", _("Output"))) for end in ("low", "high"))
            inputs = _input_range(study, check)
            if low == high and check.sound("transfer.output_low", "transfer.output_high"):
                check.refuse("transfer.output_high", _("Output"), _("its two ends must differ"))
            check.finish()
            return Scaled(inputs, (low, high), transfer.shape is Shape.ROOT)
        case Shape.RESISTANCE:
            if transfer.metal not in sensors.metals():
                check.stop("transfer.metal", label, _("choose one"))
            r0 = check.number("transfer.r0", "R0", Bound.POSITIVE) * _output_factor(study, check)
            check.finish()
            return sensors.resistance_thermometer(transfer.metal, float(r0))
        case Shape.THERMOCOUPLE:
            if len(transfer.letter) != 1 or transfer.letter not in sensors.THERMOCOUPLES:
                check.stop("transfer.letter", label, _("choose one"))
            cold, factor = check.number("transfer.cold_junction", _("Cold junction")), _output_factor(study, check)
            check.finish()
            if (couple := sensors.thermocouple(transfer.letter, float(cold))) is None:
                check.stop("transfer.cold_junction", _("Cold junction"), _("lies outside this type's range"))
            return fields.put(couple, {"factor": float(factor), "offset": couple.offset * float(factor)})
        case Shape.CURVE:
            curve, is_correction = linked_curve("transfer.curve.link", input_unit(study), output_unit(study), check)
            if is_correction:
                check.stop("transfer.curve.link", label, _("that curve gives a correction, and not an output"))
            if not curve.is_monotonic:
                check.stop("transfer.curve.link", label, _("it must rise or fall throughout the range"))
            return curve
    path = "transfer.table" if transfer.shape is Shape.TABLE else "transfer.formula"
    if transfer.shape is Shape.TABLE:
        found: Characteristic = Tabled(*sorted_rows(study, path, columns.CURVE_COLUMNS, label, check))
    else:
        found = _written(study, check)
    if not found.is_monotonic:
        check.stop(path, label, _("it must rise or fall throughout the range"))
    return found


def linked_curve(path: str, x_unit: str, y_unit: str, check: Checker) -> tuple[Polynomial, bool]:
    """In these units, and whether it gives a correction."""
    label = _("Calibration curve")
    linked = check.linked(path, label)
    if linked is None or (found := linked.estimate) is None or found.curve is None:
        check.stop(path, label, _("choose a calibration curve that offers its forward use"))
    if (found.level_unit and not x_unit) or (found.unit and not y_unit):
        cause = _("“{name}” is in {unit}; enter the instrument's unit, so that the two can be matched")
        check.stop(path, label, cause.format(name=linked.name, unit=f"{found.level_unit} → {found.unit}"))
    try:
        across, up = exact_conversion(found.level_unit, x_unit), exact_conversion(found.unit, y_unit)
    except UnitError as error:
        check.stop(path, label, str(error))
    x, y = (float(across.factor), float(across.shift)), (float(up.factor), float(up.shift) * (not found.difference))
    return found.curve.in_units(x, y), found.difference


def _output_factor(study: ConformityStudy, check: Checker) -> Decimal:
    try:
        return exact_conversion(OWN_UNITS[study.transfer.shape][1], output_unit(study)).difference(Decimal(1))
    except UnitError as error:
        check.stop("instrument.unit", _("Unit of the readings"), str(error))


def _written(study: ConformityStudy, check: Checker) -> Written:
    path, label, text = "transfer.formula", _("Characteristic"), study.transfer.formula.strip()
    if not text:
        check.stop(path, label, _("enter the output as a formula of the input x"), missing=True)
    try:
        program = parse_formula(text)
    except FormulaError as error:
        check.stop(path, label, str(error))
    if len(program.inputs) != 1 or any(step.unit for step in program.steps):
        check.stop(path, label, _("enter the output as a formula of the input x"))
    inputs = _input_range(study, check)
    check.finish()
    return Written(program, inputs)


def sorted_rows(
    study: ConformityStudy, path: str, wanted: Sequence[Column], label: str, check: Checker
) -> list[Floats]:
    """The columns of a small table, in the order of its first, between whose rows values are interpolated."""
    table = fields.get(study, path)
    rows = [row for row in range(len(table)) if any(table.cell(row, column.key) for column in wanted)]
    found = [check.column(path, column, rows, Bound.ANY) for column in wanted]
    for column, values in zip(wanted, found, strict=True):
        for place, (row, value) in enumerate(zip(rows, values, strict=True)):
            if value is None:
                check.refuse_cell(path, row, column, _("enter a number"), missing=True)
            elif column is wanted[0] and value in values[:place] and check.sound(path):
                check.refuse_cell(path, row, column, _("another row has this value"))
    if len(rows) < 2:
        check.refuse(path, label, _("enter at least two rows"), missing=True)
    check.finish()
    order = np.argsort(floats(found[0]))
    return [floats(values)[order] for values in found]
