"""A gauge check's result: its checks, and the verdict that follows from them."""

from collections.abc import Callable
from functools import cached_property, reduce

import numpy as np

from engine.frozen import frozen
from engine.procedures.conformity.chain.checks import Check, Quantity
from engine.procedures.conformity.chain.cycles import Calibrated, Performance, performance_of
from engine.procedures.conformity.chain.further.changes import FROM_BASE, Changes
from engine.procedures.conformity.chain.further.inspections import Answer
from engine.procedures.conformity.chain.limits import Limits
from engine.procedures.conformity.chain.points import Points
from engine.procedures.conformity.chain.rules import FAIL, Criteria, Decision, Gate, Outcome
from engine.procedures.conformity.chain.uncertainty import Budget
from engine.procedures.conformity.study import Comparison, ConformityStudy, Measure
from engine.stats import risk
from engine.stats.arrays import Bools, Floats, Ints, ratio
from engine.study.links import Sources


@frozen
class Result:
    """Element i of each array belongs to point i."""

    study: ConformityStudy
    points: Points
    limits: Limits
    budget: Budget
    criteria: Criteria
    p_conform: Floats
    p_nonconform: Floats
    decision: Decision
    gates: list[Gate]
    hysteresis: Check
    spreads: Check | None
    error_ranges: Check | None
    changes: Changes | None
    inspections: Check
    answers: list[Answer]  # one for each item of `inspections`
    calibration: list[Calibrated]
    sources: Sources

    @property
    def error(self) -> Floats:
        return self.points.error

    @property
    def reference(self) -> Floats:
        return self.points.reference

    @cached_property
    def gate_missed(self) -> Bools:
        return reduce(np.logical_or, (gate.missed for gate in self.gates), np.zeros(len(self.points), bool))

    @cached_property
    def clearly_outside(self) -> Bools:
        """Whether the error is beyond the MPE by more than U, so that no fault of the set-up explains it."""
        beyond = np.maximum(self.limits.lower - self.error, self.error - self.limits.upper)
        return (beyond > self.budget.expanded) & ~self.undecided

    @cached_property
    def outcomes(self) -> Ints:
        """Each point's verdict. A set-up that misses the gate fails the point whatever its error."""
        return np.where(self.gate_missed, FAIL, self.by_rule) if self.gates else self.by_rule

    @cached_property
    def undecided(self) -> Bools:
        """The errors that would not pass, but are limited under a base condition only, which lacks their points."""
        if not (self.changes and self.study.change.comparison in FROM_BASE and self._has_errors_apart):
            return np.zeros(len(self.points), dtype=bool)
        return self.counted & ~self.changes.compared.base & (self.decision.outcome > Outcome.PASS.value)

    @cached_property
    def by_rule(self) -> Ints:
        """An undecided error fails nothing, and is no outright pass, even once its doubt is accepted."""
        if not (self.changes and self.undecided.any()):
            return self.decision.outcome
        return np.where(self.undecided, Outcome.CONDITIONAL_PASS.value, self.decision.outcome)

    @property
    def _has_errors_apart(self) -> bool:
        """Whether a limit on the change stands in for that on the errors, away from the base condition."""
        change = self.study.change
        is_asked = change.comparison is Comparison.FAULT or not change.errors_judged
        return is_asked and change.limit.measure is not Measure.NONE

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        """That of the errors first, and then the others that have anything to check."""
        each = (np.arange(len(self.points)),)
        errors = Check(Quantity.ERROR, each, self.error, self.limits.lower, self.limits.upper, self.outcomes)
        further = (
            self.hysteresis,
            self.spreads,
            self.error_ranges,
            self.changes and self.changes.check,
            self.inspections,
        )
        return errors, *(check for check in further if check)

    @cached_property
    def current(self) -> Bools:
        """All points but those as found, where they were tested again as left."""
        return ~self.points.found_before if self.study.left_decides else np.ones(len(self.points), dtype=bool)

    @cached_property
    def stated(self) -> Bools:
        """The points at which a change is judged in place of the error."""
        found, change = np.zeros(len(self.points), dtype=bool), self.study.change
        if self.changes and (change.comparison is Comparison.FAULT or not change.errors_judged):
            compared = self.changes.compared
            found = ~compared.base & self.changes.check.is_limited
            found[compared.matches.unmatched] = False
        return found if (self.current & ~found).any() else np.zeros(len(found), dtype=bool)

    @cached_property
    def change_at(self) -> dict[int, int]:
        """For each point that has a change, its item among them: the worst, and of those the largest."""
        if self.changes is None:
            return {}
        check = self.changes.check
        order = np.lexsort((np.abs(check.value), check.outcome)).tolist()
        return {int(check.points[0][item]): item for item in order}

    @cached_property
    def counted(self) -> Bools:
        """The points whose errors decide the verdict."""
        return self.current & ~self.stated

    def deciding(self, check: Check) -> Bools:
        """The items of a check that decide the verdict."""
        if check.quantity in (Quantity.INSPECTION, Quantity.CHANGE, Quantity.FAULT):
            return np.ones(len(check), dtype=bool)
        return (self.counted if check.quantity is Quantity.ERROR else self.current)[check.points[0]]

    def short_as_found(self, check: Check) -> Bools:
        """Also where the point was not tested again, and so still decides."""
        at = check.points[0]
        is_judged = self.deciding(check) | ~self.current[at]
        is_once = check.quantity in (Quantity.INSPECTION, Quantity.CHANGE, Quantity.FAULT)
        return check.short & is_judged & self.points.stages[0][at] & (not is_once)

    @cached_property
    def instruments(self) -> dict[str, Outcome]:
        """The verdict on each serial number: its worst in any check."""
        return self._worst_among(lambda check: check.short & self.deciding(check))

    @property
    def as_found(self) -> Outcome | None:
        return None if self.current.all() else max(self._worst_among(self.short_as_found).values())

    def _worst_among(self, chosen: Callable[[Check], Bools]) -> dict[str, Outcome]:
        worst = dict.fromkeys(self.points.serial, Outcome.PASS)
        for check in self.checks:
            if not check.has_short:
                continue
            short = chosen(check)
            serials = map(self.points.serial.__getitem__, check.points[0][short].tolist())
            for serial, outcome in set(zip(serials, check.outcome[short].tolist(), strict=True)):
                if outcome > worst[serial]:
                    worst[serial] = Outcome(outcome)
        return worst

    @cached_property
    def performance(self) -> list[Performance]:
        return performance_of(self.study, self.points)

    @property
    def outcome(self) -> Outcome:
        return max(self.instruments.values())

    @cached_property
    def accepted(self) -> Bools:
        return self.decision.outcome <= Outcome.CONDITIONAL_PASS.value

    @cached_property
    def risk(self) -> Floats:
        """The probability that the rule's decision is wrong: false acceptance or false rejection (5.3)."""
        return np.where(self.accepted, self.p_nonconform, self.p_conform)

    @cached_property
    def worst(self) -> int:
        """The point with the worst verdict and, among those, the least chance of conforming."""
        worst = self.counted & (self.outcomes == self.outcomes[self.counted].max())
        return self.least_likely(worst & (self.decision.outcome == self.decision.outcome[worst].max()))

    def least_likely(self, among: Bools) -> int:
        """The point that is least likely to conform. Far from a limit the probabilities are all 0 or 1 in a float, so
        then the distance to the limit tells, in units of u or else of the MPE.
        """
        (chosen,) = among.nonzero()
        chances = self.p_nonconform[chosen]
        if np.count_nonzero(chances == chances[first := chances.argmax()]) == 1:
            return int(chosen[first])
        inside = np.minimum(self.error - self.limits.lower, self.limits.upper - self.error)[chosen]
        distances = (ratio(inside, self.limits.size[chosen]), risk.margin(inside, self.budget.u[chosen]))
        return int(chosen[np.lexsort((inside, *distances, self.p_conform[chosen], -chances))[0]])

    @cached_property
    def tur(self) -> Floats:
        return ratio(self.limits.size, self.budget.expanded)

    @cached_property
    def tar(self) -> Floats:
        """MPE over the standard's own MPE, or else over U_S; NaN where neither is known (5.3.5)."""
        if self.criteria.standard_mpe is not None:
            return self.limits.size / self.criteria.standard_mpe
        u_standard = self.budget.components.get("standard", np.full(len(self.points), np.nan))
        return ratio(self.limits.size, self.budget.standard_k * u_standard)

    @cached_property
    def capability(self) -> Floats:
        """The measurement capability index C_m (annex E); NaN for a one-sided limit."""
        return ratio(self._interval, 4 * self.budget.u)

    @cached_property
    def position(self) -> Floats:
        """Ê: where the error lies between the lower limit, 0, and the upper, 1 (annex E)."""
        return ratio(self.error - self.limits.lower, self._interval)

    @property
    def _interval(self) -> Floats:
        interval = self.limits.upper - self.limits.lower
        return np.where(np.isfinite(interval), interval, np.nan)
