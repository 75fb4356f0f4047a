"""From a study to a checked measurement model: its formula, and its inputs with their components."""

import difflib
import math
import re
from collections import defaultdict
from collections.abc import Iterator

from engine import units
from engine.document.cautions import Caution, Fix, Place
from engine.document.phrasing import typed
from engine.formulas.dimensions import Checked, Remark, check_units
from engine.formulas.program import INPUT, NUMBER, FormulaError, Program, Step
from engine.formulas.syntax import RESULT, parse, place
from engine.frozen import frozen
from engine.i18n import _, listing
from engine.procedures.budget import columns
from engine.procedures.budget.columns import Given
from engine.procedures.budget.rows import Component, Row
from engine.procedures.budget.study import BudgetStudy
from engine.stats.laws import POSITIVE
from engine.study.checker import Checker
from engine.study.doubts import doubt, note
from engine.text.numerals import parse as parse_number
from engine.text.numerals import plain, split_suffix
from engine.units import Unit
from engine.units.symbols import TWO_MEANINGS, unit_of

MOST_COMPONENTS = 1000


@frozen
class Quantity:
    row: int
    value: float
    unit: str
    has_value: bool  # in a plain table, a component need not have one


@frozen
class Model:
    program: Program
    units: dict[str, str]  # of each line
    quantities: dict[str, Quantity]
    components: list[Component]
    remarks: list[Caution]
    stated: float | None = None  # the result of a plain table where it was typed; NaN if it has none
    is_difference: bool = False  # of temperatures, whose unit does not say so

    @property
    def name(self) -> str:
        return list(self.program.lines)[-1]

    @property
    def unit(self) -> str:
        return self.units[self.name]


def model_of(study: BudgetStudy, check: Checker) -> Model:
    filled = study.readings.filled_rows()
    if len(filled) > MOST_COMPONENTS:
        check.stop("readings", _("Inputs"), _("a budget has at most {count} rows").format(count=MOST_COMPONENTS))
    groups: dict[str, list[Row]] = defaultdict(list)
    for row in (Row(study, index, check) for index in filled):
        if row.name:
            groups[row.name].append(row)
        else:
            row.refuse(columns.NAME, _("enter a name"), missing=True)
    return _with_formula(study, groups, check) if study.has_formula else _plain_table(study, groups, check)


def _with_formula(study: BudgetStudy, groups: dict[str, list[Row]], check: Checker) -> Model:
    if not study.formula.strip():
        check.stop("formula", _("Formula"), _("enter the formula"), missing=True)
    try:
        program = parse(study.formula, frozenset(groups))
    except FormulaError as error:
        check.stop("formula", _("Formula"), _located(study, error), span=error.span)
    for name in program.inputs:
        if name not in groups:
            cause = _unknown(name, [other for other in groups if other not in program.inputs])
            check.stop("formula", _("Formula"), cause, span=program.steps[program.inputs[name]].span)
    if not program.inputs:
        check.stop("formula", _("Formula"), _("it has no input"))
    spare = [name for name in groups if name not in program.inputs]
    remarks = []
    if spare:
        text = _("Not in the formula, and so not counted: {names}.").format(names=listing(spare))
        place = Place("readings", groups[spare[0]][0].row, columns.NAME.key)
        remarks.append(doubt("input-unused", text, _("Add them to the formula, or delete their rows."), place))
    if any(step.operation == "log" for step in program.steps):
        text = _("log was read as the natural logarithm. Write ln or log10 to leave no doubt.")
        remarks.append(doubt("logarithm", text, _("Edit the formula."), "formula", about=("formula",)))
    if study.readings.has(columns.SENSITIVITY.key):
        remarks.append(note("sensitivities-unused", _("The typed sensitivities are not used: the formula gives them.")))
    used = {name: rows for name, rows in groups.items() if name in program.inputs}
    quantities, components = _inputs(used, "", check, need_values=True)
    _check_unit(study, check)
    check.finish()
    checked = _in_units(
        study, program, {name: quantity.unit for name, quantity in quantities.items()}, study.unit.strip(), check
    )
    remarks += [*_about_formula(checked), *_about_units(study, quantities), *_about_values(quantities, components)]
    return Model(checked.program, checked.units, quantities, components, remarks, None, checked.is_difference)


def _plain_table(study: BudgetStudy, groups: dict[str, list[Row]], check: Checker) -> Model:
    """The result is Σ cᵢ·xᵢ, unless the user states it."""
    if not groups:
        check.stop("readings", _("Inputs"), _("enter at least one component"), missing=True)
    typed = check.optional("value", _("Value of the result"))
    rows = [row for group in groups.values() for row in group]
    bare = typed is None and not study.readings.has(columns.VALUE.key)
    implied = [row.own_unit() for row in rows] + [split_suffix(row.text(columns.SIZE))[1] for row in rows if bare]
    # A sensitivity other than 1 may turn its row's unit into another, so such rows name the result's last.
    direct = [row.own_unit() for row in rows if abs(row.number(columns.SENSITIVITY) or 1) == 1]
    unit = study.unit.strip() or next(filter(None, direct + implied), "")
    quantities, components = _inputs(groups, unit, check, need_values=False)
    _check_unit(study, check)
    stated = None if typed is None else float(typed)
    if stated is None and not any(quantity.has_value for quantity in quantities.values()):
        stated = math.nan

    steps: list[Step] = []
    remarks = []
    if not study.unit.strip() and not any(direct) and len(set(implied) - {""}) > 1:
        text = _("The rows differ in unit, and the result was taken to be in {unit}.").format(unit=unit)
        remarks.append(doubt("result-unit", text, _("Enter the unit of the result."), "unit"))
    for name, quantity in quantities.items():
        factors = {factor for row in groups[name] if (factor := row.number(columns.SENSITIVITY)) is not None}
        if len(factors) > 1:
            groups[name][-1].refuse(columns.SENSITIVITY, _("differs from another row of the same name"))
        factor, shift = (*factors, 1.0)[0], 0.0
        alike = study.convert_units and quantity.unit != unit and _convertible(quantity.unit, unit)
        if not factors or (alike and abs(factor) == 1):  # ±1 says only whether the row is added or taken off
            factor, shift = (factor * part for part in _into(groups[name][0], quantity, unit, study))
        elif alike:
            text = _("The sensitivity of {name} was taken to be in {result} for each {own}, with no conversion.")
            text = text.format(name=name, result=unit, own=quantity.unit)
            place = Place("readings", quantity.row, columns.SENSITIVITY.key)
            advice = _("Give the row in the result's unit, if the sensitivity is a plain number.")
            remarks.append(doubt("sensitivity-unit", text, advice, place, key=name))
        total, first = len(steps) - 1, len(steps)
        steps += [Step(INPUT, name=name), Step(NUMBER, value=factor), Step("*", (first, first + 1))]
        steps += [Step(NUMBER, value=shift), Step("+", (first + 2, first + 3))] if shift else []
        steps += [Step("+", (total, len(steps) - 1))] if first else []
    for part in components:
        if part.relative and not quantities[part.name].has_value:
            row = Row(study, part.row, check)
            if stated is not None and math.isnan(stated):
                row.refuse(columns.SIZE, _("a relative size needs a value, of this row or of the result"))
            elif quantities[part.name].unit != unit:
                row.refuse(columns.VALUE, _("a relative size needs it"), missing=True)
    check.finish()
    remarks += [*_about_units(study, quantities), *_about_values(quantities, components)]
    return Model(
        Program("", tuple(steps), {RESULT: len(steps) - 1}), {RESULT: unit}, quantities, components, remarks, stated
    )


def _convertible(source: str, target: str) -> bool:
    try:
        units.conversion(source, target)
    except units.UnitError:
        return False
    return True


def _into(row: Row, quantity: Quantity, unit: str, study: BudgetStudy) -> tuple[float, float]:
    try:
        factor, shift = units.conversion(quantity.unit, unit) if study.convert_units else (1.0, 0.0)
    except units.UnitError as error:
        row.refuse(columns.SENSITIVITY, _("needed, because {cause}").format(cause=error), missing=True)
        return 1.0, 0.0
    if shift and quantity.value and not study.value.strip() and len(set(study.readings.column("name")) - {""}) > 1:
        row.refuse(
            columns.UNIT,
            _("for a difference, write Δ{unit}; a temperature needs the result's scale").format(unit=quantity.unit),
        )
    # A 0 on another scale is a correction, unless no other row can be the temperature.
    values = [parse_number(split_suffix(text)[0]) for text in study.readings.column(columns.VALUE.key)]
    is_only = not any(values) and quantity.has_value and quantity.row == study.readings.filled_rows()[0]
    return factor, shift if quantity.value or is_only or len(study.readings.filled_rows()) == 1 else 0.0


def _inputs(
    groups: dict[str, list[Row]], usual_unit: str, check: Checker, *, need_values: bool
) -> tuple[dict[str, Quantity], list[Component]]:
    quantities, components = {}, []
    for name, rows in groups.items():
        naming = next((row for row in rows if row.own_unit()), rows[0])
        unit = naming.own_unit() or usual_unit
        if naming.study.convert_units and naming.own_unit() and (cause := _fault_in(unit)):
            naming.refuse(columns.UNIT, cause)
        for row in rows:
            if row.text(columns.UNIT) not in ("", unit):
                row.refuse(
                    columns.UNIT, _("differs from row {row}; write this unit after the size").format(row=naming.row + 1)
                )
        parts = [row.component(unit) for row in rows]
        typed = [(row, value) for row in rows if (value := row.amount(columns.VALUE, unit)) is not None]
        for row, value in typed[1:]:
            if value and not math.isclose(value, typed[0][1], rel_tol=1e-12):
                row.refuse(columns.VALUE, _("differs from row {row}").format(row=typed[0][0].row + 1))
        values = [value for _row, value in typed] or [part.estimate for part in parts if part.estimate is not None]
        if need_values and not values:
            rows[0].refuse(columns.VALUE, _("enter a number"), missing=True)
        elif not typed and len(set(values)) > 1:
            rows[0].refuse(columns.VALUE, _("enter it: this quantity's rows give different values"), missing=True)
        if any(part.law in POSITIVE for part in parts) and not (values and values[0] > 0):
            cause = _("a count, or a log-normal quantity, needs a value above zero")
            rows[0].refuse(columns.VALUE, cause, missing=not values)
        for extra in [part for part in parts if part.given in columns.FROM_READINGS][1:]:
            Row(naming.study, extra.row, check).refuse(columns.GIVEN, _("another row already counts these readings"))
        quantities[name] = Quantity(rows[0].row, values[0] if values else 0.0, unit, bool(values))
        components += parts
    return quantities, sorted(components, key=lambda part: part.row)


def _fault_in(unit: str) -> str:
    try:
        units.parse(unit)
    except units.UnitError as error:
        return str(error)
    return ""


def _check_unit(study: BudgetStudy, check: Checker) -> None:
    if study.convert_units and (cause := _fault_in(study.unit)):
        check.refuse("unit", _("Unit of the result"), cause)


def _in_units(study: BudgetStudy, program: Program, given: dict[str, str], unit: str, check: Checker) -> Checked:
    special = any(step.unit or step.operation in ("kelvin", "celsius") for step in program.steps)
    if special and not study.convert_units:
        check.stop("formula", _("Formula"), _("it converts units, but that is switched off"))
    if not study.convert_units or not (special or any(given.values())):
        remark = _("The inputs have no units, so {unit} is only a label: the formula itself must give it.")
        remarks = (
            (Remark("unit-is-label", remark.format(unit=unit)),)
            if study.convert_units and unit in ("%", "‰", "ppm")
            else ()
        )
        return Checked(program, dict.fromkeys(program.lines, "") | {list(program.lines)[-1]: unit}, remarks)
    try:
        return check_units(program, tuple(given[name] for name in program.inputs), unit)
    except FormulaError as error:
        if error.span is None:
            check.stop("unit", _("Unit of the result"), str(error))
        check.stop("formula", _("Formula"), _located(study, error), span=error.span)


def _about_formula(checked: Checked) -> Iterator[Caution]:
    for own in checked.remarks:
        fixes = [Fix(_("Remove the factor"), {"formula": own.mended})] if own.mended else []
        found = doubt(own.code, own.text, _("Edit the formula."), "formula", *fixes)
        yield found.unless(own.code not in ("conversion-factor", "temperature-difference", "per-cent-factor"))


def _about_units(study: BudgetStudy, quantities: dict[str, Quantity]) -> Iterator[Caution]:
    texts = {quantity.unit for quantity in quantities.values()} - {""}
    if study.convert_units and len(named := texts | {study.unit.strip()} - {""}) > 1:
        yield from _about_conversions(study, [units.parse(text) for text in texts], named)
    if len(texts) > 1 and not study.convert_units:
        yield note("units-unchecked", _("Units are only labels here: they were neither checked nor converted."))
    elif len(texts) > 1 and (unknown := sorted({symbol for text in texts for symbol in units.parse(text).unknown})):
        text = _("Not known as a unit, and so never converted: {symbols}.")
        yield note("unknown-unit", text.format(symbols=listing(unknown)))


def _about_conversions(study: BudgetStudy, inputs: list[Unit], named: set[str]) -> Iterator[Caution]:
    symbols = {symbol for text in named for symbol, _power in units.parse(text).symbols}
    for symbol in sorted(symbols & TWO_MEANINGS.keys()):
        text = _("“{symbol}” was taken as {meaning}.").format(symbol=symbol, meaning=_(TWO_MEANINGS[symbol]))
        yield doubt(
            "unit-ambiguous", text, _("If another unit is meant, write its own symbol."), "readings", key=symbol
        )
    result = units.parse(study.unit)
    rates = [unit for unit in (*inputs, result) if unit.dimensions == (("[time]", -1.0),)]
    turning = {any(unit_of(symbol).angle for symbol, _power in unit.symbols) for unit in rates}
    if result in rates and len(turning) > 1 and not re.search(r"\bpi\b|π|6[.,]28", study.formula * study.has_formula):
        text = _("A frequency and an angular speed were converted as if one cycle were one radian.")
        advice = _("A cycle is 2·pi radians: put that factor into the formula, or as the sensitivity.")
        is_weighted = not study.has_formula and study.readings.has(columns.SENSITIVITY.key)
        yield doubt("cycle-or-radian", text, advice, "unit").unless(is_weighted)


def _about_values(quantities: dict[str, Quantity], components: list[Component]) -> Iterator[Caution]:
    for part in components:
        quantity, place, key = quantities[part.name], Place("readings", part.row, columns.VALUE.key), str(part.row)
        if part.relative and quantity.has_value and not quantity.value:
            text = _("{name} is 0, so its relative uncertainty counts for nothing.").format(name=part.name)
            yield doubt("relative-to-zero", text, _("Give its uncertainty in its own unit."), place, key=key)
        implied = part.estimate if part.given in (Given.MEAN, Given.LIMITS) else None
        if implied is not None and quantity.value and abs(implied - quantity.value) > 0.5 * part.size:
            text = _("The typed value of {name} was used, though row {row} gives {value}.")
            text = text.format(name=part.name, row=part.row + 1, value=typed(plain(implied)))
            yield doubt("value-differs", text, _("Clear the typed value, or correct it."), place, key=key)
        if part.readings and not part.size:
            text = _("The readings of {name} are all alike. Add their resolution as a row.").format(name=part.name)
            covered = any(other.name == part.name and other.size for other in components)
            yield doubt("zero-repeatability", text, _("Record more digits."), place, key=key).unless(covered)


def _located(study: BudgetStudy, error: FormulaError) -> str:
    return f"{error} ({place(study.formula, error.span[0])})" if error.span else str(error)


def _unknown(name: str, spare: list[str]) -> str:
    cause = _("“{name}” is not among the inputs").format(name=name)
    alike = str.maketrans("АВЕКМНОРСТХаеорсух", "ABEKMHOPCTXaeopcyx")
    known = {other.translate(alike).casefold(): other for other in spare}
    close = difflib.get_close_matches(name.translate(alike).casefold(), known, 1)
    return _("{cause}; there is “{other}”").format(cause=cause, other=known[close[0]]) if close else cause
