"""The doubts and notes of a gauge check. Where the other reading of a doubt can be tried, it is."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from engine.document.blocks import Number
from engine.document.cautions import Caution, Fix, Place
from engine.i18n import _, listing
from engine.procedures.conformity import columns
from engine.procedures.conformity.adopting import column_limits, column_spread, column_uncertainty, typed_limit_form
from engine.procedures.conformity.chain.rules import Outcome, singles_inside
from engine.procedures.conformity.chain.transfer import range_unit
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.doubting.completeness import of_changes, of_inspections, of_plan
from engine.procedures.conformity.doubting.own_tests import of_other_tests
from engine.procedures.conformity.doubting.plausibility import (
    of_characteristic,
    of_class,
    of_flows,
    of_hysteresis,
    of_interval,
)
from engine.procedures.conformity.presentation.checks import worded, worded_checks
from engine.procedures.conformity.presentation.headline import remedy
from engine.procedures.conformity.presentation.traceability import of_standards
from engine.procedures.conformity.presentation.trying import at_points, changes_nothing, fails_anyway, noted, tried
from engine.procedures.conformity.presentation.wording import HIGH_RISK, Wording
from engine.procedures.conformity.required import REQUIRED, is_met, limit_of, serial_in
from engine.procedures.conformity.study import (
    Distribution,
    Given,
    HysteresisForm,
    Measure,
    MpeForm,
    RuleKind,
    Term,
    Treatment,
)
from engine.procedures.shared.grouping import row_list, unused_column
from engine.procedures.shared.typed_or_linked import declaring
from engine.stats import risk
from engine.stats.arrays import Bools
from engine.study import fields
from engine.study.doubts import doubt, note
from engine.study.links import with_links
from engine.study.table import Column
from engine.study.taking import covariance_of
from engine.text.numerals import parse
from engine.units.exact import exact_conversion, is_convertible

BY_HAND = ("adjusted-by-hand", "u-by-hand")  # what a what-if leaves


def cautions(words: Wording) -> list[Caution]:
    parts = (
        *(of_characteristic, of_class, of_interval, of_flows, _of_the_sheet),
        *(_readings, of_plan, _repeats, _limits, _hysteresis, of_hysteresis, _spreads),
        *(_unchecked, of_changes, of_inspections, of_standards, _rule, _uncertainty, _by_hand, _links),
    )
    own = [caution for part in parts for caution in part(words)]
    return with_links(own, words.result.study, words.result.sources.values())


def _of_the_sheet(words: Wording) -> Iterator[Caution]:
    """What the import remarked on, less what the study has since settled."""
    result = words.result
    study = result.study
    for remark in study.source.notes:
        own = remark.caution()
        if remark.code == "sheet-says-unfit":
            yield from [own] * (not _falls_short(result, serial_in(remark)))
        elif remark.code == "adverse-remark":
            yield own.unless(fails_anyway(result))
        elif remark.code not in REQUIRED:
            is_beside = result.points.readings.curve and own.code == "not-following"  # no output stays near its input
            yield from [own] * (not is_beside)
        elif not is_met(remark, study):
            yield own.unless(fails_anyway(result) and own.code not in ("stated-steps", "stated-mpe"))
        elif fields.put(study, changes := limit_of(remark, study)) != study:
            text = _("The sheet states another limit than the study's: {items}.").format(items=remark.items)
            fix, path = Fix(_("Use the sheet's limit"), changes), next(iter(changes))
            found = doubt("two-limits", text, _("Leave out the limit that does not hold."), path, fix, key=remark.items)
            yield found.unless(changes_nothing(result, changes))


def _falls_short(result: Result, serial: str) -> bool:
    """In anything, as found or as left. A serial number that no reading has stands for them all."""
    points, singles = result.points, result.points.singles
    short = [check.points[0][check.short] for check in result.checks]
    short.append(np.flatnonzero(singles_inside(points, result.limits) < np.bincount(singles.point)))
    serials = {points.serial[point] for own in short for point in own.tolist()}
    return serial in serials if serial and serial in result.instruments else bool(serials)


def _readings(words: Wording) -> Iterator[Caution]:
    result = words.result
    study, points = result.study, result.points
    if (
        (certified := points.readings.certified)
        and len(certified.levels)
        and (beyond := certified.is_outside(points.readings.read)).any()
    ):
        rows = np.array(points.readings.rows)[beyond].tolist()
        text = _(
            "The standard's reading lies outside its certificate's table, whose nearest row was taken: row {rows}."
        )
        advice = _("Extend the table, or exclude these readings.")
        place, about = Place("readings", rows[0], columns.REFERENCE.key), ("readings", "certificate")
        yield doubt("outside-certificate", text.format(rows=row_list(rows)), advice, place, about=about)
    if points.readings.curve and not points.readings.on_input:
        text = _(
            "The characteristic's slope is infinite at {places}, so the input's u was carried over along the curve."
        )
        yield from noted("infinite-slope", words, points.input_scale == 0, text)
    if points.missing:
        text = _("A reading is missing, and was not judged: row {rows}.").format(rows=row_list(points.missing))
        place = Place("readings", points.missing[0], columns.INDICATION.key)
        advice = _("Enter the reading, or exclude its row with a reason.")
        serials = points.readings.labels[columns.SERIAL.key]
        found = doubt("missing-reading", text, advice, place, about=("readings",))
        yield found.unless(fails_anyway(result) and set(serials) <= set(result.instruments))
    if points.excluded:
        text = _("Excluded by the user: row {rows}.").format(rows=row_list(points.excluded))
        yield note("excluded", text, Place("readings", points.excluded[0]))
    if study.readings.has(columns.ADDED_LOAD.key) and not study.instrument.changeover:
        fix = Fix(_("Use the changeover method"), {"instrument.changeover": True})
        yield replace(unused_column(_(columns.ADDED_LOAD.title), columns.ADDED_LOAD.key), fixes=(fix,))
    if any(
        abs(error) > (parse(study.instrument.interval.split("/")[0]) or 0)
        for error in points.readings.zero_errors.values()
    ):
        text = _("The error at zero exceeds the interval e, and was taken off every error.")
        advice = _("Set the zero and repeat the test, or enter the error at zero that is to count.")
        yield doubt("zero-error", text, advice, "instrument.zero_error").unless(fails_anyway(result))
    if words.several_instruments and "" in result.instruments:
        text = _("Some readings have no serial number, and are judged as one more instrument.")
        place = Place("readings", int(points.first_row[points.serial.index("")]), columns.SERIAL.key)
        found = doubt("no-serial", text, _("Enter their serial number."), place, about=("readings",))
        yield found.unless(result.instruments[""] is Outcome.PASS)


def _repeats(words: Wording) -> Iterator[Caution]:
    result = words.result
    points = result.points
    if points.split:
        text = _("Readings at one reference value state different u or MPE, and are judged apart: row {rows}.")
        yield note("judged-apart", text.format(rows=row_list(points.split)), Place("readings", points.split[0]))
    if points.far:
        text = _("Readings with one label or nominal value lie far apart, and are judged apart: row {rows}.")
        yield note("far-apart", text.format(rows=row_list(points.far)), Place("readings", points.far[0]))
    if not (points.count > 1).any():
        return
    each = Fix(_("Judge each reading"), {"average_repeats": False})
    if result.criteria.kind is not RuleKind.M_OF_N:
        passing = (result.outcomes < Outcome.CONDITIONAL_FAIL) & (points.count > 1) & result.counted
        strays = (singles_inside(points, result.limits) < points.count) & passing
        text = _("The mean passes, but a single reading lies outside the MPE at {places}.")
        if not strays.any() and not result.study.mean_judged and (strays := _in_the_band(result) & passing).any():
            strays &= not changes_nothing(result, each.changes)
            text = _("The mean passes, but a single reading lies outside the acceptance limits at {places}.")
        if strays.any():
            text, place = at_points(words, strays, text)
            advice = _("Say whether the MPE holds for each reading or for their mean.")
            found = doubt("single-outside", text, advice, place, each, Fix(_("Judge the mean"), {"mean_judged": True}))
            failing = all(result.instruments[points.serial[point]] is Outcome.FAIL for point in place.points)
            yield found.unless(result.study.mean_judged or failing)
    if not any(points.direction) and _goes_back_down(words):
        text = _(
            "The reference values rise and then fall, but no direction is given, so both series were averaged "
            "as repeats."
        )
        advice = _("Fill in the direction to judge them apart.")
        found = doubt("no-direction", text, advice, Place("readings", 0, columns.DIRECTION.key), each)
        yield found.unless(result.study.mean_judged or changes_nothing(result, each.changes))


def _in_the_band(result: Result) -> Bools:
    """The points with a single reading beyond an acceptance limit."""
    singles, decision = result.points.singles, result.decision
    beyond = (singles.error < decision.accept_low[singles.point]) | (
        singles.error > decision.accept_high[singles.point]
    )
    return np.bincount(singles.point[beyond], minlength=len(result.points)) > 0


def _goes_back_down(words: Wording) -> bool:
    """Whether the readings step from one point to another, and later step straight back."""
    order = words.result.points.singles.point.tolist()
    steps = {(a, b) for a, b in pairwise(order) if a != b}
    return len(words.result.points) > 2 and any((b, a) in steps for a, b in steps)


def _limits(words: Wording) -> Iterator[Caution]:
    result = words.result
    study, points, limits = result.study, result.points, result.limits
    if study.mpe.form is not MpeForm.COLUMN:
        idle = list(_unused(result, column_limits(study.readings), columns.LIMIT_COLUMNS))
        yield from idle * (not (idle and _column_agrees(result)))
    elif form := typed_limit_form(study.mpe):
        yield from _overridden(result, "mpe.form", form)
    if len(points) > 1 and (limits.lower > 0).any() and limits.two_sided:
        text = _("The lower MPE is above zero, so an instrument with no error fails. Check its sign.")
        found = doubt("limit-sign", text, _("Give each limit with its sign."), "mpe.lower")
        yield found.unless(result.outcome is Outcome.PASS)
    sizes = (study.spread.limit.measure, study.error_range.measure, study.change.limit.measure)
    has_size = study.hysteresis.form is HysteresisForm.ABSOLUTE or Measure.ABSOLUTE in sizes
    if words.mixed and (limits.has_constant or has_size):
        text = _("The same figure for a limit was taken in each row's own unit: {units}.")
        advice = _("Name the unit of the errors, or give each row its own limit.")
        found = doubt("limit-unit", text.format(units=listing(points.units)), advice, "instrument.error_unit")
        yield found.unless(all(changes_nothing(result, {"instrument.error_unit": unit}) for unit in points.units))
    low, high = parse(study.instrument.range_low), parse(study.instrument.range_high)
    if low is not None and high is not None and (beyond := _beyond(result, float(low), float(high))).any():
        text = _("The reference value is outside the instrument's range at {places}. Check the units.")
        text, place = at_points(words, beyond, text, "instrument.range_high")
        found = doubt("outside-range", text, _("Correct the range, or exclude these readings."), place)
        yield found.unless(
            not limits.of_span and fails_anyway(result) == (result.outcomes[~beyond] == Outcome.FAIL).any()
        )


def _column_agrees(result: Result) -> bool:
    """Whether a column that has limits for only some rows says the same of those as the study does."""
    table, point = result.study.readings, result.points.singles.point
    bare = columns.rows_without_limits(table)
    if not bare or not (other := tried(result, {"readings": table.without_rows(bare), **column_limits(table)})):
        return False
    own, theirs = point[~np.isin(result.points.singles.row, bare)], other.points.singles.point
    sides = ((result.limits.lower, other.limits.lower), (result.limits.upper, other.limits.upper))
    return len(own) == len(theirs) and all(np.allclose(one[own], two[theirs], 1e-9, 0) for one, two in sides)


def _overridden(result: Result, path: str, form: object) -> Iterator[Caution]:
    """Of a limit that an option gave, and that the sheet's own column stands in for."""
    given = any(remark.code == "option-overridden" for remark in result.study.source.notes)
    if given and (other := tried(result, {path: form})) and other.outcome > result.outcome:
        text = _("The verdict follows the sheet's own limits. By the limit that was given beside them, it is worse.")
        fix = Fix(_("Use the given limit"), {path: form})
        yield doubt("two-limits", text, _("Leave out the limit that does not hold."), path, fix, key=path)


def _beyond(result: Result, low: float, high: float) -> Bools:
    points, unit = result.points, range_unit(result.study)
    slack = 0.02 * (high - low)  # a standard is seldom set exactly on the end of the range
    level = np.full(len(points), np.nan)
    for own in filter(lambda own: is_convertible(own, unit), set(points.reference_unit)):
        conversion, chosen = exact_conversion(own, unit), np.array(points.reference_unit) == own
        level[chosen] = points.reference[chosen] * float(conversion.factor) + float(conversion.shift)
    return (level < low - slack) | (level > high + slack)


def _unused(result: Result, changes: Mapping[str, object], candidates: tuple[Column, ...]) -> Iterator[Caution]:
    """Of columns that are filled in, and that these changes would put to use."""
    filled = [column for column in candidates if result.study.readings.has(column.key)]
    idle = [column for column in filled if column not in columns.point_columns(result.study)]
    harmless = idle and changes and changes_nothing(result, changes)
    for column in idle:
        fixes = (Fix(_("Use the column"), changes),) if changes else ()
        yield replace(unused_column(_(column.title), column.key), fixes=fixes).unless(harmless)


def _hysteresis(words: Wording) -> Iterator[Caution]:
    result = words.result
    if result.study.hysteresis.form is not HysteresisForm.COLUMN:
        yield from _unused(result, {"hysteresis.form": HysteresisForm.COLUMN}, (columns.HYSTERESIS_LIMIT,))
    elif result.study.hysteresis.value:
        yield from _overridden(result, "hysteresis.form", HysteresisForm.ABSOLUTE)


def _spreads(words: Wording) -> Iterator[Caution]:
    """A study judges the range or s, and a column of limits on the other would lie idle."""
    table, used = words.result.study.readings, columns.point_columns(words.result.study)
    for column in (own for own in columns.SPREAD_LIMITS if table.has(own.key) and own not in used):
        alone = table.of({column.key: table.column(column.key)})
        yield from _unused(words.result, column_spread(alone), (column,))


def _unchecked(words: Wording) -> Iterator[Caution]:
    """No limit that was set goes unchecked."""
    empty = [own for own in (words.result.spreads, words.result.error_ranges) if own is not None and not len(own)]
    for own in (*worded_checks(words), *(worded(words, check) for check in empty)):
        lone = own.check.unchecked(len(words.result.points))
        if lone.any() and own.check is words.result.spreads:
            apart = lone & of_other_tests(words.result, own.check)
            text = _("The limit on the spread was not applied to the single readings of other tests: {places}.")
            yield from noted("spread-apart", words, apart, text)
            lone = lone & ~apart
        if lone.any():
            text, place = at_points(words, lone, _(own.unchecked))
            found = doubt(f"{own.key}-unchecked", text, _(own.advice), place)
            yield found.unless(own.is_excused(lone) or fails_anyway(words.result))


def _rule(words: Wording) -> Iterator[Caution]:
    result = words.result
    criteria = result.criteria
    if (hopeless := np.isnan(result.decision.accept_low)).any():
        text = _("No error can pass outright at {places}. At the first, {remedy}.")
        text = text.replace("{remedy}", remedy(words, int(np.argmax(hopeless))))
        yield from noted("no-acceptance", words, hopeless, text, "rule.kind")
    if criteria.kind is RuleKind.FALSE_REJECT or criteria.guard < 0 or criteria.factor > 1:
        text = _("This rule accepts errors outside the MPE. Type approval uses inward guard bands only (G 19, 5.3.6).")
        yield note("outward-rule", text, "rule.kind")
    if criteria.risk > 0.5:
        text = _("The stated risk is above 50 %: at the limit, the decision is more often wrong than right.")
        yield note("risk-above-half", text, "rule.risk_percent")
    if any(gate.allowed >= 1 for gate in result.gates):
        text = _("The permitted uncertainty is as large as the MPE or larger. The usual fractions are 1/3 and 1/5.")
        yield note("wide-gate", text, "rule.gate_error")
    unchecked = criteria.kind in (RuleKind.SHARED, RuleKind.M_OF_N) and not result.gates
    if unchecked and (large := result.tur < 3 * (1 - 1e-9)).any():
        weak = (result.tur < 1) & (result.limits.size > 0)
        if weak.any():
            text = _("U_E exceeds the MPE at {places}, so the test is too weak to show conformity there.")
            text, place = at_points(words, weak, text, "uncertainty")
            clear = (result.outcomes == Outcome.FAIL) & (result.p_conform < HIGH_RISK)
            advice, parts = _("Use a better standard, or check the uncertainty and its unit."), result.budget.components
            if "indication" in parts and (2 * parts["indication"] ** 2 > result.budget.u**2)[weak].all():
                advice = _("Most of it is the indication's own. Read it more finely, as by the changeover method.")
            found = doubt("weak-test", text, advice, place)
            yield found.unless(fails_anyway(result) and clear.any())
        text = _("U_E exceeds a third of the MPE at {places}, and this rule does not allow for it (G 19, 5.3.4).")
        yield from noted("low-tur", words, large & ~weak, text, "rule.gate")


def _uncertainty(words: Wording) -> Iterator[Caution]:
    result = words.result
    study, budget, points = result.study, result.budget, result.points
    entered = study.uncertainty
    stated = (columns.U_WHOLE, columns.U_EXPANDED, *columns.COMPONENT_COLUMNS.values())
    term = entered.whole if study.readings.has(columns.U_EXPANDED.key) else (*entered.standard.terms, Term())[0]
    k = "1" if term is not entered.whole and term.given is Given.STANDARD else term.k or "1"  # the worst case
    yield from _unused(result, column_uncertainty(study, k, alone=True), stated)
    if (exact := budget.u == 0).any():
        text = _("The uncertainty is zero at {places}: the error is taken as exact, and no risk is assessed.")
        text, place = at_points(words, exact, text, "uncertainty")
        yield doubt("zero-uncertainty", text, _("Enter the uncertainty."), place, about=("uncertainty",))
    student = entered.distribution is not Distribution.NORMAL
    if (few := budget.dof < 10).any() and not (student and entered.k_from_distribution):
        text = _("u_E has fewer than 10 degrees of freedom at {places}. Student's t would give larger risks.")
        if student:
            text = _("u_E has fewer than 10 degrees of freedom at {places}, so this fixed k gives too small a U.")
        text, place = at_points(words, few, text, "uncertainty.distribution")
        changes: dict[str, object] = {"uncertainty.k_from_distribution": True}
        changes |= {} if student else {"uncertainty.distribution": Distribution.STUDENT}
        advice = _("Take k from Student's t, or get more readings.")
        yield doubt("fixed-k", text, advice, place, Fix(_("Take k from Student's t"), changes))
    counted = entered.itemised and entered.repeatability.treatment is Treatment.READINGS
    noise = points.scatter / np.sqrt(points.count)
    if not counted and (noisy := noise > budget.u).any():
        text = _("The scatter of the repeats alone, s/√n, exceeds u_E at {places}. u_E is too small.")
        text, place = at_points(words, noisy, text, "uncertainty")
        ends = (result.error - result.limits.lower, result.limits.upper - result.error)
        outside = risk.outside(budget.shape, *(risk.margin(end, np.where(noisy, noise, budget.u)) for end in ends))
        allowed = result.criteria.risk if result.criteria.kind is RuleKind.FALSE_ACCEPT else HIGH_RISK
        risky = noisy & result.accepted & (outside > allowed) & (result.p_nonconform <= allowed)
        found = doubt("scatter-exceeds-u", text, _("Count the repeatability in the uncertainty."), place)
        yield found.unless(not risky.any() or fails_anyway(result))


def _by_hand(words: Wording) -> Iterator[Caution]:
    result = words.result
    table, key = result.study.readings, columns.ADJUSTMENT.key
    advice = _("Take the what-if back, or accept it with its reason.")
    if table.has(key):
        shifts = table.column(key)
        if rows := [row for row in result.points.singles.row.tolist() if shifts[row] and parse(shifts[row])]:
            text = _("Errors were adjusted by hand and differ from the readings: row {rows}.")
            kept = table.of({other: cells for other, cells in table.columns.items() if other != key})
            fix, place = Fix(_("Take it back"), {"readings": kept}), Place("readings", rows[0], key)
            yield doubt(BY_HAND[0], text.format(rows=row_list(rows)), advice, place, fix, about=("readings",))
    if result.budget.factor != 1:
        text = _("Every u_E was multiplied by {factor} by hand, and differs from what its sources give.")
        text, fix = (
            text.format(factor=Number.exact(result.budget.factor)),
            Fix(_("Take it back"), {"uncertainty.factor": "1"}),
        )
        yield doubt(BY_HAND[1], text, advice, "uncertainty.factor", fix, about=("uncertainty",))


def _links(words: Wording) -> Iterator[Caution]:
    study, budget = words.result.study, words.result.budget
    applied = {term.link for term in study.curves().values()}
    for link in budget.links:
        corrected, linked = f"{link.path}.corrected", link.taken.linked
        yield from link.taken.cautions(
            Place(f"{link.path}.link"),
            corrected=fields.get(study, corrected) or linked.id in applied,
            declaration=declaring(corrected),
        )
        is_shared = any(np.any(covariance_of(link.shares, own.shares)) for own in budget.links if own is not link)
        if (
            not link.is_signed
            and link.taken.estimate.law
            and (is_shared or any(t.is_skewed for t in link.effect.tables))
        ):
            text = _("“{name}” was taken to give the error. Does it give that, the reference value or the indication?")
            place = Place("measures", study=linked.id)
            yield doubt("link-sign", text.format(name=linked.name), _("Say so in that study."), place)
    if budget.covariance.any():
        text = _("Some linked studies rest on the same sources, so their terms were combined as correlated (GUM 5.2).")
        yield note("shared-sources", text, "uncertainty")
