"""Decision rules (5.3) and the gate of maximum permissible uncertainty (5.3.4, 5.3.5)."""

from dataclasses import replace
from enum import IntEnum

import numpy as np

from engine.frozen import frozen
from engine.i18n import N_, _
from engine.procedures.conformity.chain.limits import Limits
from engine.procedures.conformity.chain.points import Points
from engine.procedures.conformity.chain.uncertainty import Budget
from engine.procedures.conformity.study import ConformityStudy, Distribution, RuleKind
from engine.procedures.shared.uncertainty_basis import GateBasis
from engine.stats import guard_bands
from engine.stats import risk as risks
from engine.stats.arrays import Bools, Floats, Ints, ratio
from engine.stats.sampled import TRIALS
from engine.stats.shapes import Shape, half_interval
from engine.study.checker import Bound, Checker

# A value that misses a computed boundary by no more than the arithmetic's own error is on that boundary.
ROUNDING = 1e-12

RISK_RULES = (RuleKind.FALSE_ACCEPT, RuleKind.FALSE_REJECT)
BAND_RULES = (RuleKind.GUARD_BAND, RuleKind.NON_BINARY)
# Each gives the acceptance limit over the MPE from L/2u, and has the ratio below which nothing passes.
NAMED_RULES = {
    RuleKind.RSS: (guard_bands.rss, 1.0),
    RuleKind.RP10: (guard_bands.rp10, 0.8),
    RuleKind.METHOD_6: (guard_bands.method_6, guard_bands.METHOD_6_LEAST),
}


class Outcome(IntEnum):
    """From best to worst, so that a test's outcome is the largest of its points'."""

    PASS = 0
    CONDITIONAL_PASS = 1
    CONDITIONAL_FAIL = 2
    FAIL = 3


PASS, FAIL = Outcome.PASS.value, Outcome.FAIL.value  # for arrays: numpy is slow to find that a member is a number


@frozen
class Criteria:
    """The checked entries of the Rule page. A parameter that the rule does not use is 0."""

    kind: RuleKind
    risk: float
    guard: float
    required: int
    gate_error: float | None
    gate_standard: float | None
    gate_basis: GateBasis
    standard_mpe: float | None
    factor: float = 0.0


@frozen
class Decision:
    accept_low: Floats  # both NaN where no error can pass
    accept_high: Floats
    outcome: Ints  # by the rule alone
    inside: Ints | None  # under m of n: how many single errors lie inside the MPE
    largest_u: Floats | None  # under an inward band: the u_E above which no error passes


@frozen
class Gate:
    """An uncertainty as a fraction of the MPE, against the fraction allowed."""

    symbol: str
    allowed: float
    fraction: Floats

    @property
    def missed(self) -> Bools:
        return self.fraction > self.allowed * (1 + ROUNDING)


def criteria_of(study: ConformityStudy, points: Points, limits: Limits, check: Checker) -> Criteria:
    rule = study.rule
    risk, guard, required = 0.0, 0.0, 0
    if rule.kind in RISK_RULES:
        risk = check.chance("rule.risk_percent", _("Risk"))
        if study.uncertainty.distribution is Distribution.MONTE_CARLO and min(risk, 1 - risk) < 100 / TRIALS:
            cause = _("a Monte Carlo sample cannot resolve a risk below {least:g} %").format(least=1e4 / TRIALS)
            check.refuse("rule.risk_percent", _("Risk"), cause)
    elif rule.kind in BAND_RULES:
        bound = Bound.ANY if rule.kind is RuleKind.GUARD_BAND else Bound.NOT_NEGATIVE
        guard = float(check.number("rule.guard", _("Guard band r"), bound))
    elif rule.kind is RuleKind.M_OF_N:
        required = check.whole("rule.required", _("Readings required, m"))
        for short in np.flatnonzero(points.count < min(required, 2**31))[:1]:
            cause = _("is more than the {count} that the point in row {row} has")
            check.refuse(
                "rule.required",
                _("Readings required, m"),
                cause.format(count=points.count[short], row=points.first_row[short] + 1),
            )

    factor = float(check.fraction("rule.factor", _("Factor γ"))) if rule.kind is RuleKind.FACTOR else 0.0
    if factor > 1:
        check.refuse("rule.factor", _("Factor γ"), _("must lie between {least} and {most}").format(least=0, most=1))
    if (
        (factor or rule.kind in NAMED_RULES)
        and np.isnan(limits.size).any()
        and check.sound("mpe.lower", "mpe.upper", "readings")
    ):
        check.refuse("rule.kind", _("Decision rule"), _("this one-sided limit leaves no MPE to take a fraction of"))
    gate_error, gate_standard = _gate_fractions(study, limits, check) if rule.gate else (None, None)
    standard_mpe = check.optional("rule.standard_mpe", _("The standard's own MPE"), Bound.POSITIVE)
    return Criteria(
        rule.kind,
        risk,
        guard,
        required,
        gate_error,
        gate_standard,
        rule.gate_basis,
        None if standard_mpe is None else float(standard_mpe),
        factor,
    )


def _gate_fractions(study: ConformityStudy, limits: Limits, check: Checker) -> tuple[float | None, float | None]:
    rule = study.rule
    for_error = for_standard = None
    if rule.gate_standard.strip():
        for_standard = float(check.fraction("rule.gate_standard", _("Fraction f_S")))
        if not study.uncertainty.itemised:
            cause = _("needs u_S: enter the uncertainty by components, or leave this empty")
            check.refuse("rule.gate_standard", _("Fraction f_S"), cause)
    if rule.gate_error.strip() or for_standard is None:
        for_error = float(check.fraction("rule.gate_error", _("Fraction f_E")))
    if np.isnan(limits.size).any() and check.sound("mpe.lower", "mpe.upper", "readings"):
        cause = _("this one-sided limit leaves no MPE to take a fraction of")
        check.refuse("rule.gate_error", _("Fraction f_E"), cause)
    return for_error, for_standard


def decide(criteria: Criteria, error: Floats, limits: Limits, budget: Budget, points: Points | None = None) -> Decision:
    """Without `points` the values have no single readings, and m of n takes them as they are."""
    shape, flipped = budget.shape, budget.shape.flipped()
    band, largest_u = _guard_band(criteria, limits, budget, shape)
    lower_band = band if flipped is shape else _guard_band(criteria, limits, budget, flipped)[0]
    low, high = _moved(np.array([limits.lower, limits.upper]), np.array([lower_band, -band]), error)
    if np.count_nonzero(closed := ~(low <= high)):
        # Bands that meet in the middle leave that one value acceptable.
        middle = np.where(low - high <= ROUNDING * np.abs(band), np.where(low == error, low, high), np.nan)
        low, high = np.where(closed, middle, low), np.where(closed, middle, high)
    outcome = np.where(_between(low, error, high), PASS, FAIL)

    inside = None
    if criteria.kind is RuleKind.NON_BINARY:
        far_low, far_high = _moved(limits.lower, -band, error), _moved(limits.upper, band, error)
        outcome = np.select(
            [
                outcome == Outcome.PASS,
                _between(limits.lower, error, limits.upper),
                _between(far_low, error, far_high),
            ],
            [Outcome.PASS, Outcome.CONDITIONAL_PASS, Outcome.CONDITIONAL_FAIL],
            Outcome.FAIL,
        )
    elif criteria.kind is RuleKind.FALSE_ACCEPT and flipped is not shape:
        # A distribution with two humps can be too risky between its acceptance limits.
        margins = risks.margin(error - limits.lower, budget.u), risks.margin(limits.upper - error, budget.u)
        outcome = np.where(risks.outside(shape, *margins) > criteria.risk * (1 + 1e-9), Outcome.FAIL, outcome)
    elif criteria.kind is RuleKind.M_OF_N and points is not None:
        inside = singles_inside(points, limits)
        outcome = np.where(inside >= criteria.required, Outcome.PASS, Outcome.FAIL)
    return Decision(low, high, outcome, inside, largest_u)


def with_own_u(decision: Decision, criteria: Criteria, error: Floats, limits: Limits, budget: Budget) -> Decision:
    """Where u is a part of the measured value, each acceptance limit has the u of a value on it (JCGM 106, 8.3.3.2)."""
    if not np.count_nonzero(budget.of_measured) or criteria.kind in (RuleKind.SHARED, RuleKind.M_OF_N):
        return decision
    sides = []
    for name, limit in (("accept_low", limits.lower), ("accept_high", limits.upper)):
        edge = limit
        for _step in range(200):
            at = np.where(np.isfinite(edge), edge, error)
            before, edge = edge, getattr(decide(criteria, at, limits, budget.moved(at - error)), name)
            if np.allclose(edge, before, 1e-14, 0, equal_nan=True):
                break
        sides.append(np.where(np.isclose(edge, before, 1e-9, 0), edge, getattr(decision, name)))
    return replace(decision, accept_low=sides[0], accept_high=sides[1])


def singles_inside(points: Points, limits: Limits) -> Ints:
    """How many of each point's single errors lie inside its MPE."""
    owner, singles = points.singles.point, points.singles.error
    return np.bincount(owner[_between(limits.lower[owner], singles, limits.upper[owner])], minlength=len(points))


def gates(criteria: Criteria, limits: Limits, budget: Budget) -> list[Gate]:
    expanded = criteria.gate_basis is GateBasis.EXPANDED
    found = []
    if criteria.gate_error is not None:
        size = budget.expanded if expanded else budget.u
        found.append(Gate("U_E" if expanded else "u_E", criteria.gate_error, ratio(size, limits.size)))
    if criteria.gate_standard is not None:
        size = budget.components["standard"] * (budget.standard_k if expanded else 1)
        found.append(Gate("U_S" if expanded else "u_S", criteria.gate_standard, ratio(size, limits.size)))
    return found


def _guard_band(criteria: Criteria, limits: Limits, budget: Budget, shape: Shape) -> tuple[Floats, Floats | None]:
    """How far the upper limit moves inward, and the u_E at which the two limits would meet."""
    u, interval = budget.u, limits.upper - limits.lower
    if criteria.kind in BAND_RULES:
        largest_u = interval / (2 * criteria.guard * budget.k) if criteria.guard > 0 else None
        return criteria.guard * budget.expanded, largest_u
    if criteria.kind in NAMED_RULES or criteria.kind is RuleKind.FACTOR:
        size = np.nan_to_num(limits.size, posinf=0)
        if criteria.kind is RuleKind.FACTOR:
            return (1 - criteria.factor) * size, None
        part, least = NAMED_RULES[criteria.kind]
        return size * (1 - part(np.where((u > 0) & np.isfinite(limits.size), ratio(size, 2 * u), np.inf))), size / (
            2 * least
        )
    if criteria.kind is RuleKind.FALSE_ACCEPT:
        band = risks.band_for_false_acceptance(shape, risks.margin(interval, u), criteria.risk)
        return band * u, interval / (2 * half_interval(shape, criteria.risk))
    if criteria.kind is RuleKind.FALSE_REJECT:
        band = risks.band_for_false_rejection(shape, risks.margin(interval, u), criteria.risk)
        return np.fmin(band, 0.0) * u, None  # an error inside the MPE always passes
    return np.zeros_like(u), None


def _moved(limit: Floats, shift: Floats, error: Floats) -> Floats:
    """A shifted limit. One that meets the error but for rounding is put on it, so that the error passes."""
    moved, slack = limit + shift, ROUNDING * np.abs(shift) + 2 * np.spacing(np.abs(error)) * (shift != 0)
    return np.where(np.abs(moved - error) <= slack, error, moved)


def _between(low: Floats, value: Floats, high: Floats) -> Bools:
    return (low <= value) & (value <= high)


GUARD_BANDS = (
    ("1", N_("ILAC-G8")),
    ("0.83", N_("ISO 14253-1")),
    ("1.5", N_("three sigma")),
    ("3", N_("six sigma")),
    ("-1", N_("outward, for uncritical uses")),
)
