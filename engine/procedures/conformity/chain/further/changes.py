"""The change of a point's error from one condition to another, and the fault under a disturbance (OIML D 11, 3).

A change is judged under the study's rule. What both errors have in common cancels in its uncertainty.
"""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

import numpy as np

from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain import conditions
from engine.procedures.conformity.chain.checks import Check, Quantity
from engine.procedures.conformity.chain.further.allowances import allowed
from engine.procedures.conformity.chain.further.matching import Matcher, Matches
from engine.procedures.conformity.chain.limits import Limits
from engine.procedures.conformity.chain.points import Points
from engine.procedures.conformity.chain.rules import Criteria, Decision, Outcome, decide
from engine.procedures.conformity.chain.uncertainty import Budget
from engine.procedures.conformity.study import Comparison, ConformityStudy, Measure
from engine.stats import risk
from engine.stats.arrays import Bools, Floats, floats, ratio
from engine.stats.shapes import Normal, Shape, Student, half_interval
from engine.study.checker import Bound, Checker
from engine.study.table import Column

FROM_BASE = (Comparison.BASE, Comparison.FAULT)


@frozen
class Compared:
    """The checked entries. Element i of each array but `base` belongs to pair i."""

    matches: Matches
    base: Bools  # the points under the base condition or else the first, and those with no position to compare
    value: Floats
    limit: Floats
    factor: Floats  # on the difference, where the limit holds per so many units
    common: float | None
    excuses: list[str]  # why a fault passes at any size; empty for no reason
    names: list[str]  # each point's condition, or its position where positions are compared


@frozen
class Changes:
    compared: Compared
    check: Check
    budget: Budget
    decision: Decision
    p_nonconform: Floats

    @property
    def excused(self) -> Bools:
        return np.asarray(self.decision.outcome != self.check.outcome)


def compared_of(study: ConformityStudy, points: Points, limits: Limits, check: Checker) -> Compared | None:
    change = study.change
    if change.comparison is Comparison.NONE:
        return None
    label = _("Fault limit") if change.comparison is Comparison.FAULT else _("Limit on the change")
    limit = allowed(study, "change.limit", label, points, limits, check)
    if change.limit.measure is Measure.NONE and change.comparison is Comparison.FAULT:
        check.refuse("change.limit.measure", label, _("choose what it is given in"), missing=True)
    if change.comparison in FROM_BASE and not change.base.strip():
        check.refuse("change.base", _("Base condition"), _("name it as the readings do"), missing=True)
    common = (
        None
        if study.uncertainty.itemised
        else check.optional("change.common", _("Common part of u_E"), Bound.NOT_NEGATIVE)
    )
    if not len(points):
        return None
    by = _named_in(study, points)
    matcher, labels = Matcher(points, by), points.labels[by.key]
    base, apart = matcher.first_conditions(), (np.array(labels) == "") & (by is columns.POSITION)
    if change.comparison in FROM_BASE:
        base = np.isin(labels, list(conditions.named(change.base, labels)))
    matches = matcher.with_previous() if change.comparison is Comparison.PREVIOUS else matcher.with_base(base, apart)
    if change.comparison is Comparison.RANGE:
        matches = _extremes(matches, points)
    later, earlier, exact = matches.later, matches.earlier, points.exact_error
    factors = _factors(study, matches, points, check)
    pairs = zip(later.tolist(), earlier.tolist(), factors, strict=True)
    value = floats([(exact[a] - exact[b]) * factor for a, b, factor in pairs])
    excuses = _excuses(study, points.first_row[later].tolist(), check)
    least = np.minimum(limit[later], limit[earlier])
    shared = None if common is None else float(common)
    return Compared(matches, base | apart, value, least, floats(factors), shared, excuses, labels)


def _named_in(study: ConformityStudy, points: Points) -> Column:
    """The base may be a position, as the centre of a balance's pan is."""
    base, positions = study.change.base, points.labels[columns.POSITION.key]
    is_free = study.change.comparison is Comparison.BASE and not conditions.named(base, points.condition)
    return columns.POSITION if is_free and base.strip() and conditions.named(base, positions) else columns.CONDITION


def changes_of(study: ConformityStudy, compared: Compared, criteria: Criteria, budget: Budget) -> Changes:
    own, value, limit = _budget(study, compared, budget), compared.value, compared.limit
    decision = decide(criteria, value, Limits(-limit, limit), own)
    outcome = np.where(np.array(compared.excuses, dtype=np.str_) != "", Outcome.PASS, decision.outcome)
    quantity = Quantity.FAULT if study.change.comparison is Comparison.FAULT else Quantity.CHANGE
    ends, every = (compared.matches.later, compared.matches.earlier), np.ones(len(budget.u), dtype=bool)
    outside = risk.outside(own.shape, risk.margin(value + limit, own.u), risk.margin(limit - value, own.u))
    return Changes(compared, Check(quantity, ends, value, -limit, limit, outcome, every), own, decision, outside)


def shared_u(study: ConformityStudy, compared: Compared, budget: Budget) -> Floats:
    """The part of each point's u_E that is the same effect under every condition."""
    if study.uncertainty.itemised:
        return budget.components["standard"] * budget.factor * study.change.same_standard
    return np.minimum(budget.u, (compared.common or 0.0) * budget.factor)


def _budget(study: ConformityStudy, compared: Compared, budget: Budget) -> Budget:
    later, earlier, shared = compared.matches.later, compared.matches.earlier, shared_u(study, compared, budget)
    apart = np.maximum(budget.u**2 - shared**2, 0)
    u = np.sqrt(apart[later] + apart[earlier] + (shared[later] - shared[earlier]) ** 2)
    vague = budget.u**4 / budget.dof  # Welch–Satterthwaite's terms add up
    dof = np.maximum(np.nan_to_num(ratio(u**4, vague[later] + vague[earlier]), nan=np.inf, posinf=np.inf), 1)
    shape: Shape = Student(dof) if isinstance(budget.shape, Student) else Normal()
    k = np.ones(len(u)) * half_interval(shape, 0.05) if study.uncertainty.k_from_distribution else budget.k[later]
    return replace(budget, components={}, u=u * compared.factor, dof=dof, k=k, shape=shape)


def _extremes(matches: Matches, points: Points) -> Matches:
    """The largest and the least error over all conditions, at each place."""
    members: dict[int, list[int]] = defaultdict(list)
    for later, earlier in zip(matches.later.tolist(), matches.earlier.tolist(), strict=True):
        members[int(points.site[earlier])] += [earlier, later]
    ordered = [sorted(dict.fromkeys(own), key=points.exact_error.__getitem__) for own in members.values()]
    ends = np.array([(own[-1], own[0]) for own in ordered], dtype=np.intp).reshape(-1, 2)
    return replace(matches, later=ends[:, 0], earlier=ends[:, 1])


def _factors(study: ConformityStudy, matches: Matches, points: Points, check: Checker) -> list[Decimal]:
    """Between two conditions with one number, the change is taken as it is."""
    if not is_scaled(study):
        return [Decimal(1)] * len(matches.later)
    per = check.number("change.per", _("Per"), Bound.POSITIVE)
    numbers = {name: conditions.number_in(name) for name in dict.fromkeys(points.condition)}
    units = {name: conditions.folded(conditions.unit_in(name)) for name in numbers}
    usual = next(filter(None, units.values()), "")
    unfit = [name for name, number in numbers.items() if number is None or units[name] not in ("", usual)]
    cause = _("a change per so many units needs a number here, in one unit for all conditions, such as 40 °C")
    points.refuse(check, np.isin(points.condition, unfit), columns.CONDITION, cause)
    at = [numbers[name] or 0 for name in points.condition]
    steps = (abs(at[a] - at[b]) for a, b in zip(matches.later.tolist(), matches.earlier.tolist(), strict=True))
    return [per / (step or per) for step in steps]


def is_scaled(study: ConformityStudy) -> bool:
    return bool(study.change.per.strip()) and study.change.comparison in (Comparison.BASE, Comparison.PREVIOUS)


def _excuses(study: ConformityStudy, rows: list[int], check: Checker) -> list[str]:
    if study.change.comparison is not Comparison.FAULT:
        return [""] * len(rows)
    found = []
    for row in rows:
        text = study.readings.cell(row, columns.DETECTED.key).strip()
        if (choice := columns.DETECTED.choice(text)) is None and text:
            check.refuse_cell("readings", row, columns.DETECTED, columns.DETECTED.not_listed(text))
        detected = _("detected and acted on") if choice and choice.key == columns.YES else ""
        found.append(study.readings.cell(row, columns.EXCUSE.key).strip() or detected)
    return found
