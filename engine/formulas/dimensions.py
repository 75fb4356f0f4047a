"""Checks a formula's units, and writes the conversions between them into its steps.

A quantity in °C is a temperature, and one in Δ°C a difference. Wherever the choice between a scale's reading,
a difference and kelvins would change the result, and the formula does not show which is meant, it is refused.
"""

import math
from dataclasses import replace
from functools import lru_cache

from engine import units
from engine.formulas.program import INPUT, NUMBER, FormulaError, Program, Step
from engine.frozen import frozen
from engine.i18n import _, language, listing
from engine.text.numerals import plain
from engine.units import ONE, Unit, UnitError
from engine.units.unit import TEMPERATURE, why_apart

_ALIKE = ("+", "-", "min", "max", "hypot", "atan2")  # whose operands share a unit


@frozen
class Remark:
    """What had to be assumed."""

    code: str
    text: str
    mended: str = ""  # the formula that leaves no doubt


@frozen
class Checked:
    program: Program
    units: dict[str, str]  # of each line
    remarks: tuple[Remark, ...]
    is_difference: bool = False  # the result is one of temperatures


@frozen
class _Typed:
    index: int  # in the new steps
    unit: Unit = ONE
    constant: float | None = None
    bare: bool = False  # a number written with no unit
    mixed: bool = False  # its unit is none that the user chose, so a bare number cannot take it on
    weight: float = 0.0  # how many temperatures it sums: 1 for t, 0 for t₁ − t₂; NaN if that is not known
    shifted: bool = False  # the user has moved the scale's zero, as in t − 20
    opposed: bool = False  # some temperature in it is subtracted

    @property
    def on_a_scale(self) -> bool:
        """Whether its value depends on where °C or °F has its zero."""
        return bool(self.weight and self.unit.zero)


def check_units(program: Program, input_units: tuple[str, ...], result_unit: str) -> Checked:
    """`input_units` are in the order of the program's inputs. With no `result_unit`, the formula's own is kept."""
    return _remembered(program, input_units, result_unit, language())


@lru_cache(maxsize=32)
def _remembered(program: Program, input_units: tuple[str, ...], result_unit: str, _language: str) -> Checked:
    return _Checker(program, dict(zip(program.inputs, map(units.parse, input_units), strict=True))).run(result_unit)


class _Checker:
    def __init__(self, program: Program, given: dict[str, Unit]) -> None:
        self.program, self.given = program, given
        self.steps: list[Step] = []
        self.typed: list[_Typed] = []
        self.remarks: list[Remark] = []
        self.conversions: list[float] = []  # the factors that were put in
        self.factors: dict[int, float] = {}  # the bare ones that the formula has itself, by step
        self.at = 0

    def run(self, result_unit: str) -> Checked:
        for at, step in enumerate(self.program.steps):
            self.at = at
            try:
                self.typed.append(self._step(step, [self.typed[index] for index in step.operands]))
            except UnitError as error:
                raise self._error(str(error)) from error
        lines = {name: self.typed[index] for name, index in self.program.lines.items()}
        texts = {name: str(line.unit) for name, line in lines.items()}
        is_difference = (final := list(lines.values())[-1]).unit.dimensions == TEMPERATURE and not final.weight
        if result_unit:
            self.at, last = self.program.result, list(lines)[-1]
            lines[last], texts[last] = self._as_result(lines[last], units.parse(result_unit)), result_unit
        self._check_own_conversions()
        program = Program(self.program.text, tuple(self.steps), {name: line.index for name, line in lines.items()})
        return Checked(program, texts, tuple(dict.fromkeys(self.remarks)), is_difference)

    def _error(self, cause: str) -> FormulaError:
        return FormulaError(cause, self.program.steps[self.at].span, self.program.inputs_of(self.at))

    def _operand(self, position: int) -> str:
        return self.program.quoted(self.program.steps[self.at].operands[position])

    def _add(self, operation: str, *operands: _Typed, name: str = "", value: float = 0.0) -> int:
        span = self.program.steps[self.at].span
        self.steps.append(Step(operation, tuple(operand.index for operand in operands), span, name, value))
        return len(self.steps) - 1

    def _converted(self, part: _Typed, unit: Unit, shift: float = 0.0) -> _Typed:
        factor = part.unit.factor / unit.factor
        self.conversions.append(factor)
        for operation, value, neutral in (("*", factor, 1), ("+", shift, 0)):
            if not math.isclose(value, neutral, rel_tol=1e-15):
                index = self._add(operation, part, _Typed(self._add(NUMBER, value=value)))
                part = replace(part, index=index, constant=None, mixed=True)
        return replace(part, unit=unit)

    def _plain(self, part: _Typed) -> _Typed:
        return part if part.unit.dimensions else replace(self._converted(part, ONE), mixed=False)

    def _step(self, step: Step, parts: list[_Typed]) -> _Typed:
        operation = step.operation
        if not parts:
            unit = self.given[step.name] if operation == INPUT else units.parse(step.unit)
            index = self._add(operation, name=step.name, value=step.value)
            constant = step.value if operation == NUMBER else None
            bare = operation == NUMBER and not (step.unit or step.name)
            return _Typed(index, unit, constant, bare, weight=float(unit.zero is not None))
        if operation in _ALIKE:
            return self._alike(operation, *parts)
        if operation in ("*", "/"):
            return self._product(operation, *parts)
        part = parts[0]
        if operation in ("negate", "abs"):
            weight = -part.weight if operation == "negate" else part.weight and math.nan
            return replace(part, index=self._add(operation, part), constant=None, weight=weight)
        if operation in ("kelvin", "celsius"):
            return self._rescaled(part, units.parse("K" if operation == "kelvin" else "°C"))
        if operation in ("^", "sqrt") and part.unit.dimensions:
            exponent = parts[1].constant if operation == "^" else 0.5
            if exponent is None or (operation == "^" and parts[1].unit != ONE):
                raise self._error(
                    _("“{part}” has a unit, so its power must be a plain number").format(part=self._operand(0))
                )
            self._off_scale(part, 0)
            return _Typed(self._add(operation, *parts), part.unit**exponent, mixed=part.unit.factor != 1)
        for position, other in enumerate(parts):
            if other.unit.dimensions:
                cause = _("“{part}” is in {unit}, but a plain number is needed here; divide it by 1[{unit}]")
                raise self._error(cause.format(part=self._operand(position), unit=other.unit))
        return _Typed(self._add(operation, *map(self._plain, parts)))

    def _alike(self, operation: str, first: _Typed, second: _Typed) -> _Typed:
        for number, other in ((first, second), (second, first)):
            by_ice_point = number.bare and 273 <= (number.constant or 0) <= 273.2 and other.weight == 1
            meant = (operation, other.unit.zero, other.unit.factor) in (("+", 273.15, 1), ("-", 0, 1))
            if by_ice_point and meant and (operation == "+" or number is second):
                scale = units.parse("K" if operation == "+" else "°C")
                return _Typed(self._add(operation, first, second), scale, weight=1.0, shifted=operation == "-")
        # Taking off a number as large as a reference temperature makes a difference; a small one is a correction.
        shifted = (
            first.shifted
            or second.shifted
            or (operation == "-" and any(p.bare and (p.constant or 0) >= 10 for p in (first, second)))
        )
        if first.bare != second.bare:
            if first.bare:
                first, second = self._with_bare(first, second, 1)
            else:
                second, first = self._with_bare(second, first, 0)
        if first.unit.dimensions != second.unit.dimensions:
            cause = _("the units do not match: “{one}” is {one_unit}, and “{other}” is {other_unit}")
            spoken = [
                _("in {unit}").format(unit=part.unit) if str(part.unit) else _("a plain number")
                for part in (first, second)
            ]
            raise self._error(
                cause.format(one=self._operand(0), other=self._operand(1), one_unit=spoken[0], other_unit=spoken[1])
            )
        leader = (
            second if (second.on_a_scale and not first.on_a_scale) or (second.weight and not first.weight) else first
        )
        first, second = (self._onto(part, leader, position) for position, part in enumerate((first, second)))
        index = self._add(operation, first, second)
        if operation == "atan2":
            return _Typed(index)
        if operation in ("+", "-"):
            weight = first.weight + (second.weight if operation == "+" else -second.weight)
        else:
            weight = first.weight if first.weight == second.weight else math.nan
        unit = leader.unit if weight else leader.unit.difference
        weight = math.nan if shifted and unit.zero else weight
        opposed = first.opposed or second.opposed or (operation == "-" and bool(second.weight))
        mixed = first.mixed or second.mixed
        return _Typed(index, unit, mixed=mixed, weight=weight, shifted=shifted and bool(unit.zero), opposed=opposed)

    def _onto(self, part: _Typed, leader: _Typed, position: int) -> _Typed:
        """A term in the unit of the one that it is added to."""
        if not (part.weight and leader.weight) or part.unit.zero == leader.unit.zero:
            return self._converted(part, leader.unit)
        if part.on_a_scale and part.weight == leader.weight == 1:
            return self._converted(part, leader.unit, part.unit.shift_to(leader.unit))
        if not part.on_a_scale and math.isnan(part.weight):  # kelvins that come out of a product
            return replace(self._converted(part, leader.unit), weight=0.0)
        cause = _(
            "“{part}” could be a temperature or a difference. For a difference, give its unit as Δ{unit}; "
            "for a temperature, bring both to one scale with kelvin(…)"
        )
        raise self._error(cause.format(part=self._operand(position), unit=part.unit))

    def _with_bare(self, number: _Typed, other: _Typed, position: int) -> tuple[_Typed, _Typed]:
        """A bare number beside a quantity takes that quantity's unit, where this is beyond doubt."""
        unit, text = other.unit, plain(number.constant or 0.0)
        if not number.constant:
            return replace(number, unit=unit.difference), other
        if not unit.dimensions and (unit.factor == 1 or (abs(number.constant) == 1 and not unit.angle)):
            return number, self._plain(other)
        if other.mixed or unit.is_fraction:
            cause = _(
                "the unit of the number {number} is not clear; write it as {number}[{unit}], or with another unit"
            )
            raise self._error(cause.format(number=text, unit=unit))
        remark = _(
            "The number {number} was taken to be in {unit}, like “{part}”. Writing {number}[{unit}] confirms it."
        )
        self.remarks.append(
            Remark("unit-of-number", remark.format(number=text, unit=unit, part=self._operand(position)))
        )
        return replace(number, unit=unit.difference), other

    def _product(self, operation: str, first: _Typed, second: _Typed) -> _Typed:
        for part in (first, second):
            if part.bare and part.constant and abs(part.constant) != 1:
                self.factors[self.at] = part.constant
        for quantity, scalar in ((first, second), (second, first))[: 2 if operation == "*" else 1]:
            if not scalar.unit.dimensions and (quantity.unit.dimensions or not scalar.unit.symbols):
                by = self._plain(scalar)
                index = self._add(operation, *((quantity, by) if quantity is first else (by, quantity)))
                factor = by.constant or math.nan
                weight = quantity.weight and quantity.weight * (factor if operation == "*" else 1 / factor)
                return replace(quantity, index=index, constant=None, bare=False, weight=weight)
        for position, part in enumerate((first, second)):
            self._off_scale(part, position)
        first, second = self._plain(first), self._plain(second)
        unit = first.unit * (second.unit if operation == "*" else second.unit**-1)
        product = _Typed(self._add(operation, first, second), unit, mixed=not math.isclose(unit.factor, 1))
        if unit.dimensions == TEMPERATURE and not unit.degrees:
            return replace(product, unit=replace(unit, zero=0.0), weight=math.nan)
        return self._plain(product)

    def _check_own_conversions(self) -> None:
        """A formula written for bare numbers often converts by itself, and would now convert twice."""
        made = [abs(math.log10(factor)) for factor in self.conversions if not math.isclose(factor, 1)]
        made += [math.log10(180) for size in made if math.isclose(size, math.log10(180 / math.pi))]
        scaled = any(not math.isclose(unit.factor, 1) for unit in self.given.values())
        for at, factor in self.factors.items():
            self.at, size = at, abs(math.log10(abs(factor)))
            if any(math.isclose(size, other, rel_tol=1e-4) for other in made):
                cause = _(
                    "the factor {number} seems to convert a unit, which is done for you. Remove it, or switch the "
                    "conversion of units off; if it is part of the model, write {number}[1]"
                )
                raise self._error(cause.format(number=plain(factor)))
            if (scaled or made) and any(math.isclose(10**size, usual) for usual in (60, 100, 1e3, 3600, 1e6, 1e9)):
                remark = _(
                    "The formula has the factor {number}. If that converts a unit, remove it: units are converted "
                    "for you."
                )
                self.remarks.append(Remark("conversion-factor", remark.format(number=plain(factor))))

    def _off_scale(self, part: _Typed, position: int) -> None:
        """A reading in °C may enter a product only beside coefficients that are stated per °C."""
        if not part.on_a_scale or part.shifted:
            return
        known = [*self.given.values(), *(units.parse(step.unit) for step in self.program.steps if step.unit)]
        compound = [unit for unit in known if unit.dimensions != TEMPERATURE]
        names = listing(
            [n for n in self.program.inputs_of(self.program.steps[self.at].operands[position]) if self.given[n].zero]
        )
        if any(unit.degrees for unit in compound) and not any(unit.kelvins for unit in compound):
            remark = _("{names}: multiplied as a number of degrees, not in kelvins. The unit Δ{unit} confirms this.")
            self.remarks.append(
                Remark("degrees", remark.format(names=names or self._operand(position), unit=part.unit))
            )
            return
        cause = _(
            "“{part}” is in {unit}, whose zero matters in a product. Write kelvin(…) for the thermodynamic "
            "temperature, "
            "or celsius(…) for the number of degrees; for a difference, give its unit as Δ{unit}"
        )
        raise self._error(cause.format(part=self._operand(position), unit=part.unit))

    def _rescaled(self, part: _Typed, scale: Unit) -> _Typed:
        if part.unit.dimensions != TEMPERATURE or part.unit.zero is None or (part.unit.zero and part.weight != 1):
            raise self._error(_("“{part}” is not a temperature").format(part=self._operand(0)))
        moved = self._converted(part, scale, part.unit.shift_to(scale))
        return replace(moved, mixed=False, weight=1.0, shifted=bool(scale.zero))

    def _gives_parts(self, at: int, unit: Unit) -> bool:
        """Whether the product that ends at this step has the bare factor that makes a ratio per cent, or the like."""
        step = self.program.steps[at]
        for position, operand in enumerate(step.operands if step.operation == "*" else ()):
            if (factor := self.typed[operand]).constant and math.isclose(factor.constant * unit.factor, 1):
                kept, text = self.program.steps[step.operands[1 - position]], self.program.text
                rest = text[slice(*kept.span)]
                rest = f"({rest})" if kept.operation in ("+", "-") and not rest.startswith("(") else rest
                remark = (
                    _("The factor {number} was taken to turn the ratio into {unit}, and was not applied twice.")
                    if factor.bare
                    else _("The formula has the factor {number}, and its result was turned into {unit} besides.")
                ).format(number=plain(factor.constant), unit=unit)
                self.remarks.append(
                    Remark("per-cent-factor", remark, text[: step.span[0]] + rest + text[step.span[1] :])
                )
                self.factors.pop(at, None)
                return factor.bare
        inner = {"*": step.operands, "/": step.operands[:1]}.get(step.operation, ())
        return any(self._gives_parts(operand, unit) for operand in inner)

    def _as_result(self, result: _Typed, unit: Unit) -> _Typed:
        if not result.unit.symbols and str(unit) in ("dB", "дБ", "dBm", "pH"):  # the formula itself takes the logarithm
            return result
        if result.unit.dimensions != unit.dimensions:
            cause = _("the formula gives {have}, which cannot be converted to {want}")
            raise FormulaError(
                cause.format(have=result.unit.spoken, want=unit.spoken) + why_apart(result.unit, unit), None
            )
        if unit.is_fraction and result.unit.factor == 1 and self._gives_parts(self.program.result, unit):
            return replace(result, unit=unit)
        shift = result.unit.shift_to(unit) if result.weight else 0.0
        if shift and (result.opposed or not math.isclose(result.weight, 1)):
            cause = _(
                "the formula gives {have}, and does not show whether that is a temperature or a difference. "
                "For a difference, write Δ{want}; for a temperature, mark its corrections with Δ, or use celsius(…)"
            )
            raise FormulaError(cause.format(have=result.unit, want=unit), None)
        if result.opposed and not result.weight and unit.zero is not None and str(unit) != str(result.unit):
            remark = _("The result was converted as a difference of temperatures. The unit Δ{unit} confirms this.")
            self.remarks.append(Remark("temperature-difference", remark.format(unit=unit)))
        return self._converted(result, unit, shift)
