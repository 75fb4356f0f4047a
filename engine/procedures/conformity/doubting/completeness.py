"""Doubts on whether all that was asked for was done: the planned points, the comparisons and the inspections."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from engine.document.cautions import Caution, Fix, Place
from engine.document.phrasing import quantity
from engine.i18n import _, in_quotes, listing
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain import conditions
from engine.procedures.conformity.chain.further.changes import FROM_BASE, Changes
from engine.procedures.conformity.chain.further.inspections import Answer
from engine.procedures.conformity.chain.rules import ROUNDING
from engine.procedures.conformity.presentation.trying import at_points, fails_anyway, tried
from engine.procedures.conformity.presentation.wording import Wording
from engine.procedures.conformity.study import Comparison
from engine.study.doubts import doubt, note
from engine.text.numerals import parse, split_suffix
from engine.units.exact import exact_conversion, is_convertible

_NEAR = 0.05  # of the largest planned level
_LABELS = (columns.CONDITION, columns.POSITION, columns.DIRECTION)


def of_plan(words: Wording) -> Iterator[Caution]:
    """A row that waits for its reading, or was excluded with a reason, is told of elsewhere."""
    result = words.result
    plan, readings = result.study.plan, result.points.readings
    if not len(plan):
        return
    keys = [column.key for column in _LABELS if plan.has(column.key)]
    levels = {text: _level(text, result.points.input_unit[0]) for text in set(plan.column(columns.NOMINAL.key))}
    wanted: dict[tuple[str, ...], Counter[float]] = defaultdict(Counter)
    rows = [
        (tuple(conditions.folded(plan.cell(row, key)) for key in keys), levels[text])
        for row, text in enumerate(plan.column(columns.NOMINAL.key))
    ]
    for labels, level in rows:
        wanted[labels][level] += 1
    near = _NEAR * max(*map(abs, levels.values()), float(parse(result.study.instrument.range_high) or 0) / 5)
    for index, (nominal, given) in enumerate(zip(readings.nominal, readings.input, strict=True)):
        own = wanted.get(tuple(conditions.folded(readings.labels[key][index]) for key in keys))
        if own and (at := nominal if given is None else given) is not None:
            level = min(own, key=lambda level: abs(level - float(at)))
            own[level] -= abs(level - float(at)) <= near
    first = {key: row for row, key in reversed(list(enumerate(rows)))}
    lacking = sorted(row for (labels, level), row in first.items() if wanted[labels][level] > 0)
    if lacking:
        names = [_planned_place(words, row) for row in lacking]
        text = _("The programme asks for readings that are not here: {places}.").format(places=listing(names, 5, "; "))
        found = doubt(
            "plan-unmet", text, _("Add the readings that are missing."), "readings", about=("readings", "plan")
        )
        yield found.unless(fails_anyway(result))


def _level(text: str, unit: str) -> float:
    digits, own = split_suffix(text)
    value = parse(digits) or Decimal(0)
    return float(exact_conversion(own, unit).value(value) if is_convertible(own, unit) else value)


def _planned_place(words: Wording, row: int) -> str:
    plan = words.result.study.plan
    digits, unit = split_suffix(plan.cell(row, columns.NOMINAL.key))
    labels = (column.shown(plan.cell(row, column.key)) for column in reversed(_LABELS))
    return ", ".join(filter(None, (quantity(digits, unit or words.result.points.input_unit[0]), *labels)))


def of_changes(words: Wording) -> Iterator[Caution]:
    result = words.result
    if (changes := result.changes) is None:
        return
    change, points, matches = result.study.change, result.points, changes.compared.matches
    harmless, is_fault = fails_anyway(result), change.comparison is Comparison.FAULT
    if change.comparison in FROM_BASE and not changes.compared.base.any():
        text = _(
            "No reading is under the base condition “{base}”, so no change was checked. The conditions are: {names}."
        )
        names = listing([in_quotes(name) for name in dict.fromkeys(points.condition) if name], 8) or _("none")
        advice = _("Name the base condition as the readings do, or add its readings.")
        yield doubt("no-base", text.format(base=change.base.strip(), names=names), advice, "change.base")
        return
    advice = _("Add the reading, or give both readings one nominal value.")
    if matches.unmatched:
        text = _("No change was checked at {places}: there is no such point under the condition to compare with.")
        text, place = at_points(words, np.isin(np.arange(len(points)), matches.unmatched), text)
        yield doubt("change-unmatched", text, advice, place).unless(harmless)
    compared = {points.serial[point] for point in (*matches.later.tolist(), *matches.unmatched)}
    if idle := [serial for serial in result.instruments if serial not in compared]:
        text = _("No change was checked, since there are readings under one condition only.")
        text += f" ({listing([words.instrument(serial) for serial in idle], 5)})" * words.several_instruments
        yield doubt("one-condition", text, _("Add the readings under the other conditions."), "readings").unless(
            harmless
        )
    if lacking := [(point, name) for point, name in matches.lacking if points.serial[point] in compared]:
        places = [f"{words.place(point, with_condition=False)}, {name}" for point, name in lacking[:5]]
        text = _("No change was checked where a condition lacks a point of the one before it: {places}.")
        text = text.format(places=listing(places + [""] * (len(lacking) - 5), 5, "; "))
        at = Place("readings", int(points.first_row[lacking[0][0]]), points=tuple(point for point, _name in lacking))
        # A disturbance is often applied at one point only.
        tested = set(zip(points.serial, points.condition, strict=True))
        usual = is_fault and all((points.serial[point], name) in tested for point, name in lacking)
        yield doubt("change-lacking", text, advice, at).unless(harmless or usual)
    if points.readings.zeros:
        text = _("Each condition's own error at zero was taken off, so a change of the zero is not in the change.")
        yield note("zero-taken-off", text, "instrument.zero_error")
    yield from _of_judging(words, changes)


def _of_judging(words: Wording, changes: Changes) -> Iterator[Caution]:
    result = words.result
    study, points, check = result.study, result.points, changes.check
    (later, earlier), singles = check.points, points.singles
    for item in np.flatnonzero(changes.excused).tolist():
        text = _("The fault at {place} is beyond its limit, and passes: {reason}.")
        text = text.format(place=words.place(int(later[item])), reason=changes.compared.excuses[item].rstrip("."))
        yield note("fault-excused", text, Place("readings", int(points.first_row[later[item]])))
    least, most = np.full((2, len(points)), np.nan)
    np.fmin.at(least, singles.point, singles.error)
    np.fmax.at(most, singles.point, singles.error)
    reach = np.maximum(most[later] - points.error[earlier], points.error[earlier] - least[later])
    strays = (
        (points.count[later] > 1)
        & ~check.short
        & (reach * changes.compared.factor > check.upper * (1 + 1e3 * ROUNDING))
    )
    if strays.any():
        text = _("The change of the mean passes, but that of a single reading does not at {places}.")
        text, place = at_points(words, np.isin(np.arange(len(points)), later[strays]), text)
        fixes = (
            Fix(_("Judge each reading"), {"average_repeats": False}),
            Fix(_("Judge the mean"), {"mean_judged": True}),
        )
        advice = _("Say whether the limit holds for each reading or for their mean.")
        yield doubt("single-change", text, advice, place, *fixes).unless(study.mean_judged or fails_anyway(result))
    if not study.uncertainty.itemised and changes.compared.common is None and check.is_limited and len(check):
        # At the other extreme all of u_E is common.
        other = tried(result, {"change.common": repr(float(result.budget.u.max()))}) if changes.budget.u.any() else None
        if other and other.instruments != result.instruments:
            text = _("The verdict on the change depends on how much of u_E both errors have in common. None was taken.")
            advice = _("Enter the common part, or give the uncertainty by its components.")
            yield doubt("common-unknown", text, advice, "change.common")


def open_answers(answers: Sequence[Answer], path: str) -> Iterator[Caution]:
    if waiting := [answer for answer in answers if not answer.answer]:
        text = _("Not inspected yet: {items}.").format(
            items=listing(list(dict.fromkeys(a.item for a in waiting)), 5, "; ")
        )
        place = Place(path, waiting[0].row, columns.ANSWER.key)
        yield doubt("not-inspected", text, _("Answer yes, no or not applicable."), place, about=("inspections",))


def of_inspections(words: Wording) -> Iterator[Caution]:
    return (own.unless(fails_anyway(words.result)) for own in open_answers(words.result.answers, "inspections"))
