"""How a point's figures are rounded and named, wherever they appear."""

import math
from functools import cached_property

import numpy as np

from engine.document import Cell, Mark, Number
from engine.i18n import N_, _, listing
from engine.phrasing import probability, quantity
from engine.procedures.conformity import columns
from engine.procedures.conformity.evaluate import Result
from engine.procedures.conformity.rules import Outcome
from engine.procedures.conformity.study import RuleKind
from engine.stats.rounding import exact_places, places_apart, places_for
from engine.tones import Tone

_MARKS = {
    Outcome.PASS: (Tone.GOOD, N_("pass")),
    Outcome.CONDITIONAL_PASS: (Tone.DOUBTFUL, N_("conditional pass")),
    Outcome.CONDITIONAL_FAIL: (Tone.BAD, N_("conditional fail")),
    Outcome.FAIL: (Tone.BAD, N_("fail")),
}
_SMALL_RISK = 1e-5


def mark_of(outcome: Outcome) -> Mark:
    tone, word = _MARKS[outcome]
    return Mark(tone, _(word))


class Wording:
    """Rounds so that the figures shown never contradict the verdict beside them."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.unit = result.study.instrument.unit.strip()
        self._expanded = result.budget.expanded

    @cached_property
    def symmetric(self) -> bool:
        return bool((self.result.limits.lower == -self.result.limits.upper).all())

    @cached_property
    def several_instruments(self) -> bool:
        return len(self.result.instruments) > 1

    @cached_property
    def _typed_places(self) -> int:
        exponents = (error.as_tuple().exponent for error in self.result.points.exact_error[:50])
        return max(0, *(-exponent for exponent in exponents if isinstance(exponent, int)))

    def amount(self, number: Number | str) -> str:
        return quantity(number, self.unit)

    def place(self, point: int, *, with_direction: bool = True) -> str:
        """Such as “800 000 Pa, falling”."""
        points = self.result.points
        reference = points.reference[point]
        if points.label[point] or math.isnan(reference):
            where = points.label[point] or _("row {row}").format(row=points.first_row[point] + 1)
        else:
            where = self.amount(Number.exact(float(reference), 12))
        direction = columns.DIRECTION.shown(points.direction[point]) if with_direction else ""
        parts = [where, direction, points.condition[point]]
        if self.several_instruments:
            parts.append(self.instrument(points.serial[point]))
        return ", ".join(filter(None, parts))

    def places(self, points: list[int]) -> str:
        if len(self.result.points) == 1:
            return _("this point")
        return listing([self.place(point) for point in points[:5]] + [""] * (len(points) - 5), 5, "; ")

    @staticmethod
    def instrument(serial: str) -> str:
        return _("No. {serial}").format(serial=serial) if serial else _("no serial number")

    def error(self, point: int) -> Number:
        result = self.result
        value, expanded = float(result.error[point]), float(self._expanded[point])
        places = max(self._typed_places, min(exact_places(value), 60))
        finest = max(0, places_for(expanded, 3) if expanded else places_for(value, 9))
        places = min(places, finest)
        decision, limits = result.decision, result.limits
        for limit in (decision.accept_low, decision.accept_high, limits.lower, limits.upper):
            if abs(value - limit[point]) <= 10.0**-places:
                places = places_apart(value, float(limit[point]), places)
        return Number(value, places)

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
            return self.amount(self.limit(high, point, plus_minus=True))
        if math.isinf(low):
            return _("at most {limit}").format(limit=self.amount(self.limit(high, point)))
        if math.isinf(high):
            return _("at least {limit}").format(limit=self.amount(self.limit(low, point)))
        return _("{low} to {high}").format(low=self.limit(low, point), high=self.amount(self.limit(high, point)))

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
        if self.result.gate_missed[point]:
            return Mark(Tone.BAD, _("fail: set-up"))
        return mark_of(Outcome(self.result.outcomes[point]))

    @staticmethod
    def index(value: float) -> Cell:
        """A ratio such as TUR or C_m."""
        return Number(float(value), max(0, min(3, places_for(float(value), 3))) if np.isfinite(value) else 0)
