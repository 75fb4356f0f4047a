"""What a reader must know before trusting the verdict of a gauge check."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from engine.document import Number
from engine.i18n import _, in_quotes
from engine.links import passed_on
from engine.numerals import parse
from engine.procedures.conformity import columns
from engine.procedures.conformity.rules import Outcome, singles_inside
from engine.procedures.conformity.study import Distribution, RuleKind, Treatment
from engine.procedures.conformity.verdict import remedy
from engine.procedures.conformity.wording import Wording
from engine.procedures.gathering import row_list
from engine.stats.arrays import Bools


def cautions(words: Wording) -> list[str]:
    return [*_by_hand(words), *_rule(words), *_uncertainty(words), *_links(words), *_readings(words), *_repeats(words)]


def _where(words: Wording, chosen: Bools) -> str:
    return words.places(np.flatnonzero(chosen).tolist())


def _by_hand(words: Wording) -> Iterator[str]:
    result = words.result
    table = result.study.readings
    if table.has(columns.ADJUSTMENT.key):
        shifts = table.column(columns.ADJUSTMENT.key)
        rows = [row for row in result.points.singles.row.tolist() if shifts[row] and parse(shifts[row])]
        if rows:
            yield _("Errors were adjusted by hand and differ from the readings: row {rows}.").format(
                rows=row_list(rows)
            )
    if result.budget.factor != 1:
        text = _("Every u_E was multiplied by {factor} by hand, and differs from what its sources give.")
        yield text.format(factor=Number.exact(result.budget.factor))


def _rule(words: Wording) -> Iterator[str]:
    result = words.result
    criteria = result.criteria
    hopeless = np.isnan(result.decision.accept_low)
    if hopeless.any():
        text = _("No error can pass outright at {places}. At the first, {remedy}.")
        yield text.format(places=_where(words, hopeless), remedy=remedy(words, int(np.argmax(hopeless))))
    if criteria.kind is RuleKind.FALSE_REJECT or criteria.guard < 0:
        yield _("This rule accepts errors outside the MPE. Type approval uses inward guard bands only (G 19, 5.3.6).")
    if criteria.risk > 0.5:
        yield _("The stated risk is above 50 %: at the limit, the decision is more often wrong than right.")
    if any(gate.allowed >= 1 for gate in result.gates):
        yield _("The permitted uncertainty is as large as the MPE or larger. The usual fractions are 1/3 and 1/5.")
    unchecked = criteria.kind in (RuleKind.SHARED, RuleKind.M_OF_N) and not result.gates
    if unchecked and (large := result.tur < 3 * (1 - 1e-9)).any():
        text = _("U_E exceeds a third of the MPE at {places}, and this rule does not allow for it (G 19, 5.3.4).")
        yield text.format(places=_where(words, large))
    if np.isfinite(result.hysteresis.limit).any() and result.hysteresis.unpaired:
        text = _("Hysteresis was not checked at {places}: there is no reading in the other direction.")
        yield text.format(places=words.places(result.hysteresis.unpaired))
    limits = result.limits
    if len(result.points) > 1 and (limits.lower > 0).any() and limits.two_sided:
        yield _("The lower MPE is above zero, so an instrument with no error fails. Check its sign.")


def _uncertainty(words: Wording) -> Iterator[str]:
    result = words.result
    budget, entered = result.budget, result.study.uncertainty
    if (exact := budget.u == 0).any():
        text = _("The uncertainty is zero at {places}: the error is taken as exact, and no risk is assessed.")
        yield text.format(places=_where(words, exact))
    if entered.distribution is Distribution.NORMAL and (few := budget.dof < 10).any():
        text = _("u_E has fewer than 10 degrees of freedom at {places}. Student's t would give larger risks.")
        yield text.format(places=_where(words, few))
    counted = entered.itemised and entered.repeatability.treatment is Treatment.READINGS
    if not counted and (noisy := result.points.scatter / np.sqrt(result.points.count) > budget.u).any():
        text = _("The scatter of the repeats alone, s/√n, exceeds u_E at {places}. u_E is too small.")
        yield text.format(places=_where(words, noisy))


def _links(words: Wording) -> Iterator[str]:
    result = words.result
    for linked in result.sources.values():
        if (estimate := linked.estimate) is None:
            continue
        if words.unit and not estimate.unit:
            yield _("“{name}” names no unit, and was taken to be in {unit}.").format(name=linked.name, unit=words.unit)
        if estimate.remark and len(result.points) > 1:
            yield f"{in_quotes(linked.name)}: {estimate.remark}"
    yield from passed_on(result.sources.values())


def _readings(words: Wording) -> Iterator[str]:
    result = words.result
    study, points = result.study, result.points
    yield from study.source.warnings
    if points.missing:
        yield _("A reading is missing, and was not judged: row {rows}.").format(rows=row_list(points.missing))
    if points.excluded:
        yield _("Excluded by the user: row {rows}.").format(rows=row_list(points.excluded))
    used = columns.point_columns(study) + [columns.ADDED_LOAD] * study.instrument.changeover
    optional = (columns.MPE, columns.MPE_LOWER, columns.MPE_UPPER, columns.U_WHOLE, columns.U_EXPANDED)
    for column in (*optional, columns.ADDED_LOAD, *columns.COMPONENT_COLUMNS.values()):
        if study.readings.has(column.key) and column not in used:
            yield _("The column “{title}” is filled in, but the settings do not use it.").format(title=_(column.title))
    low, high = parse(study.instrument.range_low), parse(study.instrument.range_high)
    if low is not None and high is not None:
        slack = 0.02 * float(high - low)  # a standard is seldom set exactly on the end of the range
        if (beyond := (result.reference < float(low) - slack) | (result.reference > float(high) + slack)).any():
            text = _("The reference value is outside the instrument's range at {places}. Check the units.")
            yield text.format(places=_where(words, beyond))
    if words.several_instruments and "" in result.instruments:
        yield _("Some readings have no serial number, and are judged as one more instrument.")


def _repeats(words: Wording) -> Iterator[str]:
    result = words.result
    points = result.points
    if points.split:
        text = _("Readings at one reference value state different u or MPE, and are judged apart: row {rows}.")
        yield text.format(rows=row_list(points.split))
    if not (points.count > 1).any():
        return
    if result.criteria.kind is not RuleKind.M_OF_N:
        strays = (singles_inside(points, result.limits) < points.count) & (result.outcomes < Outcome.CONDITIONAL_FAIL)
        if (strays := strays & (points.count > 1)).any():
            text = _("The mean passes, but a single reading lies outside the MPE at {places}.")
            yield text.format(places=_where(words, strays))
    if not any(points.direction) and _goes_back_down(words):
        yield _(
            "The reference values rise and then fall, but no direction is given, so both series were averaged "
            "as repeats. Fill in the direction to judge them apart."
        )


def _goes_back_down(words: Wording) -> bool:
    """Whether the readings step from one point to another, and later step straight back."""
    order = words.result.points.singles.point.tolist()
    steps = {(a, b) for a, b in pairwise(order) if a != b}
    return len(words.result.points) > 2 and any((b, a) in steps for a, b in steps)
