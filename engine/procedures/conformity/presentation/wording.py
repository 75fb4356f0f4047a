"""How a point's figures are rounded and named, wherever they appear."""

import math
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

import numpy as np

from engine.document.blocks import Cell, Mark, Number
from engine.document.cautions import Caution
from engine.document.check_card import coded
from engine.document.phrasing import probability, quantity
from engine.document.tones import Tone
from engine.i18n import N_, _, listing
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.rules import Outcome
from engine.procedures.conformity.chain.transfer import flow_unit
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.presentation.rejections import Rejections
from engine.procedures.conformity.study import RuleKind
from engine.stats.arrays import Ints
from engine.stats.rounding import exact_places, places_apart, places_for, rounded
from engine.text.numerals import decimal_of, parse, split_suffix
from engine.units.spelling import distinct_units

_MARKS = {
    Outcome.PASS: (Tone.GOOD, N_("pass")),
    Outcome.CONDITIONAL_PASS: (Tone.DOUBTFUL, N_("conditional pass")),
    Outcome.CONDITIONAL_FAIL: (Tone.BAD, N_("conditional fail")),
    Outcome.FAIL: (Tone.BAD, N_("fail")),
}
_SMALL_RISK = 1e-5
HIGH_RISK = 0.1  # of false acceptance: above it, a pass is not shown in green
of_an_inspection = coded("not-inspected", "open-inspection", "failed-inspection")


def mark_of(outcome: Outcome) -> Mark:
    tone, word = _MARKS[outcome]
    return Mark(tone, _(word))


def shouted(outcome: Outcome) -> str:
    """As a headline starts."""
    return (_("CONFORMS"), _("CONDITIONAL PASS"), _("CONDITIONAL FAIL"), _("FAILS"))[outcome]


class Wording:
    """Rounds so that the figures shown never contradict the verdict beside them."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.mixed = len(result.points.units) > 1  # the points differ in the unit of their errors
        self.unit = "" if self.mixed else result.points.units[0]
        self.in_doubt = np.zeros(len(result.points), dtype=bool)  # the points whose pass is not to show green
        self.inspection_in_doubt = False
        self._expanded = result.budget.expanded

    @cached_property
    def several_instruments(self) -> bool:
        return len(set(self.result.points.serial)) > 1

    @cached_property
    def counts_readings(self) -> bool:
        """Whether repeats are judged one by one, so that a count of verdicts is no count of points."""
        points, counted = self.result.points, self.result.counted
        return bool((points.count[counted] == 1).all() and np.bincount(points.site[counted]).max() > 1)

    @cached_property
    def reference_unit(self) -> str | None:
        """None where the points differ in it."""
        first, *others = distinct_units(self.result.points.reference_unit)
        return None if others else first

    @cached_property
    def _telling(self) -> list[list[str]]:
        """The labels that name a point besides its value. One that every point shares names none."""
        points = self.result.points
        own = (points.labels[column.key] for column in points.named_by if column is not columns.SERIAL)
        return [cells for cells in own if cells is points.condition or len(set(cells)) > 1]

    @cached_property
    def flows(self) -> list[Decimal | None]:
        """Empty where the points have no flow rates."""
        points = self.result.points
        return points.values[columns.FLOW.key] if points.readings.typed.get(columns.FLOW.key) else []

    @cached_property
    def flow_unit(self) -> str:
        return flow_unit(self.result.study)

    @cached_property
    def rejections(self) -> Rejections:
        return Rejections(self.result)

    def label(self, point: int) -> str:
        """One that is a quantity has the language's decimal mark."""
        digits, unit = split_suffix(text := self.result.points.label[point])
        return quantity(digits, unit) if unit and parse(digits) is not None else text

    def doubt(self, cautions: Iterable[Caution]) -> None:
        """An open doubt that names no points touches them all, unless it is about an inspection.

        A failure elsewhere makes a note of some doubts, but earns their points no pass.
        """
        unearned = {"weak-test", *["single-outside"] * (not self.result.study.mean_judged)}
        for caution in cautions:
            if caution.is_open and of_an_inspection(caution):
                self.inspection_in_doubt = True
            elif caution.is_open or (caution.code in unearned and not caution.reason):
                self.in_doubt[list(caution.place.points) or slice(None)] = True

    def amount(self, number: Number | str, point: int | None = None) -> str:
        """In the unit of the errors."""
        return quantity(number, self.unit if point is None else self.result.points.unit[point])

    def reference(self, point: int) -> Number:
        return Number.exact(float(self.result.reference[point]), 12)

    def place(
        self, point: int, *, with_direction: bool = True, with_condition: bool = True, mark: Decimal | None = None
    ) -> str:
        """Such as “800 000 Pa, falling”. A `mark` of the scale names the place where no nominal value does."""
        points = self.result.points
        nominal = mark if points.nominal[point] is None else points.nominal[point]
        if points.label[point]:
            where = self.label(point)
        elif nominal is not None:
            where = quantity(Number.exact(float(nominal), 12), points.input_unit[point])
        elif math.isnan(points.reference[point]):
            where = _("row {row}").format(row=points.first_row[point] + 1)
        else:
            where = quantity(self.reference(point), points.reference_unit[point])
        direction = columns.DIRECTION.shown(points.direction[point]) if with_direction else ""
        labels = (
            self._label(cells, point) for cells in self._telling if with_condition or cells is not points.condition
        )
        parts = [where, direction, *labels]
        if self.flows and (flow := self.flows[point]) is not None and not points.label[point]:
            rate = quantity(Number.exact(float(flow), 7), self.flow_unit)
            parts.insert(1, _("flow rate {rate}").format(rate=rate))
        if self.several_instruments:
            parts.append(self.instrument(points.serial[point]))
        return ", ".join(filter(None, parts))

    def _label(self, cells: list[str], point: int) -> str:
        """With the word for what it is, where it would pass for another figure."""
        labels, name = self.result.points.labels, cells[point]
        if name and cells is labels[columns.RANGE.key]:
            return _("range {name}").format(name=name)
        is_numbered = name.isdecimal() and cells is labels[columns.POSITION.key]
        return _("position {name}").format(name=name) if is_numbered else name

    def places(self, points: list[int], *, with_condition: bool = True) -> str:
        if len(self.result.points) == 1:
            return _("this point")
        named = [self.place(point, with_condition=with_condition) for point in points[:5]]
        return listing(named + [""] * (len(points) - 5), 5, "; ")

    @staticmethod
    def instrument(serial: str) -> str:
        return _("No. {serial}").format(serial=serial) if serial else _("no serial number")

    def error(self, point: int) -> Number:
        value, expanded = float(self.result.error[point]), float(self._expanded[point])
        places = max(0 if self.mixed else self.result.points.typed_places, min(exact_places(value), 60))
        finest = max(0, places_for(expanded, 3) if expanded else places_for(value or 1.0, 9))
        return Number(value, self._faithful(point, min(places, finest)))

    def signed_error(self, point: int) -> Number:
        """Errors that were computed, and not simply read, end on U's last digit."""
        error = self.error(point)
        if self._errors_are_exact or not self._expanded[point]:
            return error
        return Number(error.value, self._faithful(point, min(error.places, max(0, self.expanded(point).places))))

    @cached_property
    def _errors_are_exact(self) -> bool:
        shown = map(self.error, range(min(len(self.result.points), 200)))
        return all(exact_places(own.value) <= own.places for own in shown)

    def signed_limit(self, value: float, point: int) -> Number:
        """A limit that differs from point to point, to three digits or U's last, unless the error is near it."""
        full = self.limit(value, point, plus_minus=True)
        if not (math.isfinite(value) and self._expanded[point]):
            return full
        places = max(0, places_for(value, 3), self.expanded(point).places)
        is_near = abs(abs(self.signed_error(point).shown) - abs(value)) <= 10.0**-places
        return full if is_near else replace(full, places=min(places, full.places))

    def error_and_expanded(self, point: int) -> str:
        """Both end on U's second digit, unless the error would then seem to lie on the other side of a limit."""
        value, expanded = float(self.result.error[point]), float(self._expanded[point])
        usual = self.expanded(point).places if expanded else max(0, exact_places(value))
        places = self._faithful(point, usual)
        return self.amount(f"{Number(value, places)} ± {Number(expanded, places)}", point)

    def _faithful(self, point: int, places: int) -> int:
        """At least so many places, and enough for the error to stay on its own side of every limit as it is shown."""
        value, decision, limits = float(self.result.error[point]), self.result.decision, self.result.limits
        for side in (decision.accept_low, decision.accept_high, limits.lower, limits.upper):
            if abs(value - side[point]) <= 10.0**-places:
                shown = decimal_of(self.limit(float(side[point]), point).shown)
                order = decimal_of(value).compare(decimal_of(float(side[point])))
                while rounded(value, places).compare(shown) != order and places < exact_places(value):
                    places += 1
        return places

    def expanded(self, point: int) -> Number:
        return Number.significant(float(self._expanded[point]), 2)

    def limit(self, value: float, point: int, *, plus_minus: bool = False) -> Number:
        if not math.isfinite(value):
            return Number(value, 0)
        places = max(0, places_for(value, 5))
        if self.result.budget.u[point]:
            places = max(places, places_for(float(self.result.budget.u[point]), 3))
        error = float(self.result.error[point])
        near = math.copysign(error, value) if plus_minus else error
        if abs(value - near) <= 10.0**-places:
            places = places_apart(value, near, places)
        return Number(value, min(places, max(0, exact_places(value))), plus_minus=plus_minus)

    def interval(self, low: float, high: float, point: int) -> str:
        if math.isnan(low):
            return _("none")
        if low == -high:
            return self.amount(self.limit(high, point, plus_minus=True), point)
        if math.isinf(low):
            return _("at most {limit}").format(limit=self.amount(self.limit(high, point), point))
        if math.isinf(high):
            return _("at least {limit}").format(limit=self.amount(self.limit(low, point), point))
        return _("{low} to {high}").format(low=self.limit(low, point), high=self.amount(self.limit(high, point), point))

    def mpe(self, point: int) -> str:
        limits = self.result.limits
        return self.interval(float(limits.lower[point]), float(limits.upper[point]), point)

    def acceptance(self, point: int) -> str:
        decision = self.result.decision
        return self.interval(float(decision.accept_low[point]), float(decision.accept_high[point]), point)

    def nonconformity(self, point: int) -> Number:
        criteria = self.result.criteria
        against = criteria.risk if criteria.kind is RuleKind.FALSE_ACCEPT else None
        return probability(float(self.result.p_nonconform[point]), against)

    def conformity(self, point: int) -> Number:
        criteria = self.result.criteria
        against = criteria.risk if criteria.kind is RuleKind.FALSE_REJECT else None
        return probability(float(self.result.p_conform[point]), against)

    def briefly(self, chance: Number) -> Number:
        """A probability for a table or a sentence, in which the size of a negligible one is only clutter."""
        if 0 < self.result.criteria.risk <= 10 * _SMALL_RISK or _SMALL_RISK <= chance.value <= 1 - _SMALL_RISK:
            return chance
        return Number(chance.value, 3, percent=True, floor=_SMALL_RISK)

    def risk(self, point: int) -> Number:
        return self.nonconformity(point) if self.result.accepted[point] else self.conformity(point)

    def risk_name(self, point: int) -> str:
        return _("Risk of false acceptance") if self.result.accepted[point] else _("Risk of false rejection")

    def mark(self, point: int) -> Mark:
        result = self.result
        if self.rejections.points[point] and result.current[point]:
            return self.rejections.mark([point])
        if result.stated[point]:
            return Mark(Tone.PLAIN, _("only stated"))
        if result.gate_missed[point]:
            return Mark(Tone.BAD, _("fail: error and set-up") if result.clearly_outside[point] else _("fail: set-up"))
        if result.undecided[point]:
            return Mark(Tone.DOUBTFUL, _("no verdict"))
        own = mark_of(Outcome(result.outcomes[point]))
        if own.tone is Tone.GOOD and result.p_nonconform[point] > HIGH_RISK:
            return Mark(Tone.DOUBTFUL, _("pass, high risk"))
        return Mark(Tone.DOUBTFUL, _("pass, in doubt")) if own.tone is Tone.GOOD and self.in_doubt[point] else own

    def basis_of_verdicts(self) -> Ints:
        """A column for each point, which stays equal only while its `mark` and the kind of its risk do."""
        result = self.result
        further = [
            self.rejections.causes,
            result.stated,
            result.undecided,
            self.in_doubt,
            result.p_nonconform > HIGH_RISK,
        ]
        at_fault = result.gate_missed * (1 + result.clearly_outside) if result.gates else result.gate_missed
        return np.array([result.decision.outcome, at_fault, *further])

    @staticmethod
    def index(value: float) -> Cell:
        """A ratio such as TUR or C_m."""
        return Number(float(value), max(0, min(3, places_for(float(value), 3))) if np.isfinite(value) else 0)
