"""Reads one row of a budget: a value, and an uncertainty given the way its source states it (GUM 4.2, 4.3)."""

import math
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from enum import Enum, auto

import numpy as np

from engine import units
from engine.formulas.syntax import normal_name
from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.budget import columns
from engine.procedures.budget.columns import Given
from engine.procedures.budget.study import BudgetStudy
from engine.stats.laws import BOUNDED, Law, half_width
from engine.stats.significance import student
from engine.study.checker import Bound, Checker, fault
from engine.study.links import Linked, OutOfReach, Sense
from engine.study.table import Column
from engine.study.taking import OWN, Taken, take
from engine.text.numerals import is_infinite, parse, split_suffix
from engine.units import PARTS


class Follows(Enum):
    """The level at which a row takes a linked study."""

    NOTHING = auto()  # that study's own
    VALUE = auto()
    RESULT = auto()


@frozen
class Link:
    taken: Taken  # at that study's own level, unless the row has one
    follows: Follows


@frozen
class Component:
    row: int
    name: str
    given: Given
    size: float  # the standard uncertainty, in the quantity's unit or as a fraction of its value
    relative: bool = False
    dof: float = math.inf
    law: Law = Law.NORMAL
    type_a: bool = False
    estimate: float | None = None  # the value that comes with the uncertainty, such as the mean of the readings
    readings: tuple[float | None, ...] = ()  # their deviations from the mean, by row
    divisor: float = 1.0  # by which the stated size became the standard uncertainty
    link: Link | None = None
    shape: float = 0.0  # of a trapezoid, or of a rectangle with inexact limits


class Row:
    def __init__(self, study: BudgetStudy, row: int, check: Checker) -> None:
        self.study, self.row, self.check = study, row, check
        self.name = normal_name(self.text(columns.NAME))

    def text(self, column: Column) -> str:
        return self.study.readings.cell(self.row, column.key).strip()

    def refuse(self, column: Column, cause: str, *, missing: bool = False) -> None:
        label = _("{column} of {name}").format(column=_(column.title), name=self.name) if self.name else ""
        self.check.refuse_cell("readings", self.row, column, cause, missing=missing, label=label)

    def number(self, column: Column, bound: Bound = Bound.ANY) -> float | None:
        return self._read(column, self.text(column).removesuffix("%" * (column is not columns.SENSITIVITY)), bound)

    def amount(self, column: Column, unit: str) -> float | None:
        """A value in the quantity's unit, even if the cell has another."""
        text, own = split_suffix(self.text(column))
        value = self._read(column, text, Bound.ANY)
        factor, shift = self._conversion(column, own or unit, unit)
        return None if value is None else value * factor + shift

    def own_unit(self) -> str:
        """The unit that the row names or implies for its quantity."""
        link = self.text(columns.LINK) if columns.given_in(self.text(columns.GIVEN)) is Given.STUDY else ""
        linked = self.check.sources.get(link)
        found = linked.estimate if linked else None
        offered = found.unit if found else ""
        if found and offered in PARTS and found.sense is not Sense.ABSOLUTE:
            is_amount = not self.study.has_formula and self.study.unit.strip() not in ("", *PARTS)
            offered = "" if is_amount or (found.sense is Sense.RELATIVE and self.text(columns.VALUE)) else offered
        if (
            found
            and (found.difference or math.isnan(found.value))
            and offered.startswith(("°C", "°С", "°F"))
            and not parse(self.text(columns.VALUE))
        ):
            offered = "Δ" + offered
        return self.text(columns.UNIT) or split_suffix(self.text(columns.VALUE))[1] or offered

    def component(self, unit: str) -> Component:
        for column in columns.SHEET_SIZES:
            if self.text(column):
                self.refuse(column, _("the row states its uncertainty twice; keep one figure, under “Size”"))
        given = columns.given_in(self.text(columns.GIVEN))
        if given is None:
            self.refuse(columns.GIVEN, columns.GIVEN.not_listed(self.text(columns.GIVEN)))
        if given is None or given is Given.EXACT:
            return Component(self.row, self.name, Given.EXACT, 0.0)
        if given is Given.COUNT or self._law(Law.NORMAL) is Law.POISSON:
            return self._counted(given, unit)
        if given in columns.FROM_READINGS:
            part = self._observed(given)
        else:
            part = self._linked(unit) if given is Given.STUDY else self._stated(given, unit)
        return part if given in columns.BOUNDED else replace(part, shape=self._shape(part.law, unit, None))

    def _read(self, column: Column, text: str, bound: Bound) -> float | None:
        if not text:
            return None
        value = parse(text)
        if cause := fault(text, value, bound):
            self.refuse(column, cause)
        return 1.0 if cause or value is None else float(value)

    def _conversion(self, column: Column, own: str, unit: str) -> tuple[float, float]:
        try:
            return units.conversion(own, unit)
        except units.UnitError as error:
            self.refuse(column, str(error))
            return 1.0, 0.0

    def _chosen(self, column: Column) -> str:
        text = self.text(column)
        return text and column.stored(text)

    def _law(self, usual: Law) -> Law:
        text = self._chosen(columns.DISTRIBUTION)
        if text and not columns.DISTRIBUTION.choice(text):
            self.refuse(columns.DISTRIBUTION, columns.DISTRIBUTION.not_listed(text))
            return usual
        return Law(text) if text else usual

    def _type_a(self, usual: bool) -> bool:
        text = self._chosen(columns.TYPE)
        if text not in ("", "A", "B"):
            self.refuse(columns.TYPE, _("must be A or B"))
        return text == "A" if text else usual

    def _dof(self) -> float:
        typed = None if is_infinite(self.text(columns.DOF)) else self.number(columns.DOF, Bound.POSITIVE)
        reliability = self.number(columns.RELIABILITY, Bound.POSITIVE)
        if typed and reliability:
            self.refuse(columns.RELIABILITY, _("give either this or the degrees of freedom"))
        dof = typed or (0.5 * (100 / reliability) ** 2 if reliability else math.inf)
        if dof < 1:
            self.refuse(columns.DOF if typed else columns.RELIABILITY, _("leaves less than one degree of freedom"))
        return max(1.0, dof)

    def _size(self, unit: str) -> tuple[float, bool]:
        """The size, and whether it is a fraction of the value. Per cent is that, unless the quantity is in it too."""
        text, own = split_suffix(self.text(columns.SIZE).lstrip("±"))
        size = self._read(columns.SIZE, text, Bound.NOT_NEGATIVE)
        if size is None:
            self.refuse(columns.SIZE, _("enter the uncertainty, or declare the value exact"), missing=True)
            return 1.0, False
        part, _space, rest = own.partition(" ")
        if part in PARTS and rest.rstrip(".") in ("rel", "relative", "отн"):
            return size * PARTS[part], True
        if own in PARTS and unit.startswith(own):
            return size, False
        if own in PARTS:
            with suppress(units.UnitError):
                if own != "%" and unit and not units.parse(unit).dimensions and not units.parse(unit).angle:
                    cause = _("could be absolute or relative; write “{part} rel”, or give it in {unit}")
                    self.refuse(columns.SIZE, cause.format(part=own, unit=unit))
            return size * PARTS[own], True
        return size * self._conversion(columns.SIZE, own or unit, unit)[0], False

    def _stated(self, given: Given, unit: str) -> Component:
        dof, estimate, divisor, shape = self._dof(), None, 1.0, 0.0
        if given is Given.LIMITS:
            low, high = (self.amount(column, unit) for column in (columns.LOWER, columns.UPPER))
            if low is None or high is None:
                self.refuse(columns.LOWER if low is None else columns.UPPER, _("enter a number"), missing=True)
                low, high = 0.0, 1.0
            elif low >= high:
                self.refuse(columns.LOWER, _("must be below the upper limit"))
            size, relative, estimate = abs(high - low) / 2, False, (low + high) / 2
        else:
            size, relative = self._size(unit)
        counted = dof < math.inf and not self.text(columns.RELIABILITY)
        law = self._law(Law.RECTANGULAR if given in columns.BOUNDED else Law.STUDENT if counted else Law.NORMAL)
        if given in columns.BOUNDED:
            if law not in BOUNDED:
                cause = _("a bound needs a rectangular, triangular, trapezoidal or arcsine distribution")
                self.refuse(columns.DISTRIBUTION, cause)
            halves = 2 if given is Given.RESOLUTION else 1
            shape = self._shape(law, unit, None if relative else size / halves)
            divisor = half_width(law, shape) * halves
        elif given is Given.EXPANDED:
            divisor = self.number(columns.K, Bound.POSITIVE) or 2.0
        elif given is Given.CONFIDENCE:
            level = self.number(columns.CONFIDENCE) or 0.0
            if not 50 <= level < 100:
                self.refuse(columns.CONFIDENCE, _("must lie between 50 and 100 %"), missing=not level)
                level = 95
            divisor = student(dof if counted else math.inf, 1 - level / 100)
        if law is Law.STUDENT and dof == math.inf:
            self.refuse(columns.DOF, _("Student's t needs its degrees of freedom"), missing=True)
        return Component(
            self.row,
            self.name,
            given,
            size / divisor,
            relative,
            dof,
            law,
            self._type_a(False),
            estimate,
            divisor=divisor,
            shape=shape,
        )

    def _shape(self, law: Law, unit: str, half: float | None) -> float:
        """`half` is the half-width, where the row gives it in the quantity's unit."""
        column = columns.SHAPES.get(law)
        if column is None:
            return 0.0
        text, own = split_suffix(self.text(column).lstrip("±"))
        shape = self._read(column, text, Bound.NOT_NEGATIVE)
        if shape is None:
            self.refuse(column, _("this distribution needs it"), missing=True)
            return 0.0
        if own == "%":
            shape /= 100
        elif law is Law.INEXACT and half:
            shape *= self._conversion(column, own or unit, unit)[0] / half
        elif law is Law.INEXACT:
            self.refuse(column, _("give it in % of the half-width"))
        if law is Law.INEXACT and shape >= 1:
            self.refuse(column, _("must be less than the half-width"))
        elif shape > 1 or (law is Law.TRAPEZOIDAL and own not in ("", "%")):
            self.refuse(column, _("must lie between {least} and {most}").format(least=0, most=1))
        return min(shape, 1.0)

    def _counted(self, given: Given, unit: str) -> Component:
        if given is not Given.COUNT and (given is not Given.STANDARD or self.text(columns.SIZE)):
            self.refuse(columns.DISTRIBUTION, _("Poisson's u is the root of the count, so the row must give no other"))
        size = math.sqrt(abs(self._typed_value(unit) or 1))
        return Component(self.row, self.name, Given.COUNT, size, law=Law.POISSON, type_a=self._type_a(False))

    def _observed(self, given: Given) -> Component:
        rows = range(len(self.study.observations))
        cells = self.check.column("observations", columns.observed(self.name), rows, Bound.ANY)
        values = [value for value in cells if value is not None]
        if len(values) < 2:
            cause = _("enter at least two readings of {name}").format(name=self.name)
            self.check.refuse_cell("observations", len(values), columns.observed(self.name), cause, missing=True)
            return Component(self.row, self.name, given, 1.0, estimate=1.0)
        mean = sum(values, Decimal(0)) / len(values)
        deviations = tuple(None if value is None else float(value - mean) for value in cells)
        dof = len(values) - 1
        s = math.sqrt(math.fsum(value**2 for value in deviations if value) / dof)
        size, estimate = (s / math.sqrt(len(values)), float(mean)) if given is Given.MEAN else (s, None)
        law = self._law(Law.STUDENT)
        return Component(self.row, self.name, given, size, False, dof, law, self._type_a(True), estimate, deviations)

    def _linked(self, unit: str) -> Component:
        link, study = self.text(columns.LINK), self.study
        linked, typed = self.check.follow(link), self._typed_value(unit)
        stated = None if study.has_formula else parse(study.value)
        has_sum = not study.has_formula and stated is None and study.readings.has(columns.VALUE.key)
        if self.text(columns.TAKEN_AT):
            follows, level = Follows.NOTHING, None
        elif typed or study.varies == self.name:
            follows, level = Follows.VALUE, typed
        elif study.has_formula and typed is None:
            follows, level = Follows.NOTHING, None
        else:  # a term of the result, whose level is only known when all the rows are
            follows, level = Follows.RESULT, 1.0 if study.has_formula or has_sum or stated is not None else None
        try:
            if isinstance(linked, str):
                raise OutOfReach(None, linked)
            try:
                at = np.array([level or math.nan]) if follows is Follows.VALUE else OWN
                taken = self._on_curve(linked, unit) if self.text(columns.TAKEN_AT) else take(linked, unit, at)
            except OutOfReach as error:
                if level is None or error.index is None:
                    raise
                taken = take(linked, unit, np.array([float(stated or level or 1)]))
        except OutOfReach as error:
            self.refuse(columns.LINK, str(error), missing=not link)
            return Component(self.row, self.name, Given.STUDY, 1.0, estimate=1.0)
        found, dof = taken.estimate, float(taken.dof[0])
        value = None if math.isnan(taken.value) else taken.value
        if found.difference and taken.correction:
            value = (0.0 if self.text(columns.CORRECTED) else value) if study.has_formula or has_sum else None
        elif not study.has_formula:
            value = None
        law, type_a = self._law(Law.STUDENT if dof < math.inf else Law.NORMAL), self._type_a(found.type_a)
        size, way = float(taken.u[0]), Link(taken, follows)
        return Component(self.row, self.name, Given.STUDY, size, False, dof, law, type_a, value, link=way)

    def _on_curve(self, linked: Linked, unit: str) -> Taken:
        found = linked.estimate
        if found is None or not (found.curve or found.inverse):
            raise OutOfReach(None, _("only a calibration curve is used at a value; clear that cell"))
        curve, given_in = found.inverse or (None, found.level_unit)
        at = np.array([self.amount(columns.TAKEN_AT, given_in) or 0.0])
        at = curve.input(at) if curve else at
        if np.isnan(at[0]):
            raise OutOfReach(None, _("the curve cannot be used at this value"))
        taken = take(linked, unit, at, level_unit=found.level_unit)
        return replace(taken, value=float(taken.values[0]))

    def _typed_value(self, unit: str) -> float | None:
        """Of the quantity, in whichever of its rows."""
        names = self.study.readings.column(columns.NAME.key)
        rows = (Row(self.study, row, self.check) for row, name in enumerate(names) if normal_name(name) == self.name)
        return next((value for row in rows if (value := row.amount(columns.VALUE, unit)) is not None), None)
