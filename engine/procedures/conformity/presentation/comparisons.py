"""What a protocol states of the limits on spreads and changes, and of how these are found."""

from collections.abc import Iterator

from engine.document.blocks import Cell, Note
from engine.document.phrasing import quantity, typed
from engine.i18n import _, pgettext
from engine.procedures.conformity import names
from engine.procedures.conformity.chain import conditions
from engine.procedures.conformity.chain.further.changes import is_scaled
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.study import Allowance, Comparison, ConformityStudy, Measure


def allowance_text(allowance: Allowance, unit: str) -> str:
    value = typed(allowance.value.strip())
    return {
        Measure.NONE: _("no limit"),
        Measure.ABSOLUTE: quantity(allowance.value, unit),
        Measure.MPE: pgettext("as a limit", "MPE") if value == "1" else _("{value}·MPE").format(value=value),
        Measure.SPAN: _("{value} % of the span").format(value=value),
        Measure.READING: _("{value} % of the reference value").format(value=value),
        Measure.COLUMN: _("given for each point"),
        Measure.INTERVAL: "e" if value == "1" else f"{value}·e",
    }[allowance.measure]


def _per(study: ConformityStudy) -> str:
    labels = (study.change.base, *study.readings.column("condition")[:1])
    return quantity(study.change.per, next(filter(None, map(conditions.unit_in, labels)), ""))


def per_step(study: ConformityStudy, size: str) -> str:
    return _("{limit} per {step}").format(limit=size, step=_per(study)) if is_scaled(study) else size


def is_of_a_change(result: Result) -> bool:
    """Whether a change is what is tested, so that the errors under the other conditions are only stated."""
    changes = result.changes
    return bool(changes and len(changes.check) and changes.check.is_limited and result.stated.any())


def change_title(result: Result) -> str:
    study = result.study
    if is_scaled(study):
        return _("Change per {step}").format(step=_per(study))
    titles = {Comparison.FAULT: _("Fault"), Comparison.RANGE: _("Largest − least")}
    return titles.get(study.change.comparison, _("Change"))


def limits_of_comparisons(study: ConformityStudy, unit: str) -> list[tuple[str, Cell]]:
    items: list[tuple[str, Cell]] = []
    spread, change = study.spread, study.change
    if spread.limit.measure is not Measure.NONE:
        title = _("Limit on s of a point's readings") if spread.as_s else _("Limit on the range of a point's readings")
        items.append((title, allowance_text(spread.limit, unit)))
    if study.error_range.measure is not Measure.NONE:
        items.append((_("Limit on the largest error minus the least"), allowance_text(study.error_range, unit)))
    if change.comparison is not Comparison.NONE:
        limit, what = allowance_text(change.limit, unit), _(names.COMPARISONS[change.comparison])
        limit = per_step(study, limit)
        what += f" ({change.base.strip()})" * (change.comparison is Comparison.BASE)
        items.append((what[:1].upper() + what[1:], limit))
        items += [(_("Base condition"), change.base)] * (change.comparison is Comparison.FAULT)
    return items


def notes_of_comparisons(result: Result) -> Iterator[Note]:
    study = result.study
    if result.spreads:
        yield Note(_("The spread of a point's readings is compared with its limit as it is, with no guard band."))
    if result.error_ranges:
        yield Note(_("The range of the errors takes both directions together. Its limit has no guard band."))
    if not result.changes:
        return
    if study.change.comparison is Comparison.FAULT:
        yield Note(
            _(
                "A fault is a single reading's error under the disturbance minus the error without it. One beyond its "
                "limit passes only if it was detected and acted on, or is excused with a reason (OIML D 11, 3)."
            )
        )
    elif result.stated.any():
        yield Note(_("Under the other conditions the change is judged, and the error is only stated."))
    if study.uncertainty.itemised and study.change.same_standard:
        text = _("The standard is the same for both errors, so u_S cancels in their difference.")
    elif result.changes.compared.common:
        text = _("A part of u_E, {part}, is common to both errors, and cancels in their difference.")
    else:
        text = _("Nothing is taken as common to both errors, so their difference has the uncertainty of both.")
    rule = _("The difference is judged under the study's rule, with a normal distribution or the study's t.")
    yield Note(f"{text.format(part=quantity(study.change.common, result.points.unit[0]))} {rule}")
