"""A test that is under way: each reading's error, and the plot that grows inside the limits."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.document.blocks import Mark
from engine.document.plot import Axis, Curve, Item, Level, Markers, Plot
from engine.document.tones import SERIES, Ink, Tone
from engine.i18n import _
from engine.procedures.conformity import columns
from engine.procedures.conformity.bench import SoFar, so_far
from engine.procedures.conformity.presentation.plots import errors_plot
from engine.procedures.conformity.presentation.rejections import Rejections
from engine.procedures.conformity.presentation.wording import Wording, mark_of
from engine.procedures.conformity.study import Change, ConformityStudy, Rule, Term, Uncertainty
from engine.study.links import Sources
from engine.study.table import Table


def error_mark(found: SoFar, words: Wording, row: int) -> Mark | None:
    if (point := found.points.get(row)) is None:
        return None
    outcome, error = found.outcome(row), words.error(point)
    text = "+" * (error.shown > 0) + (words.amount(error, point) if words.mixed else str(error))
    return Mark(Tone.PLAIN if outcome is None else mark_of(outcome).tone, text)


def further_failures(judged: SoFar | None) -> dict[int, str]:
    """By row, such as “fail: hysteresis”, where the reading's point fails on something besides its error."""
    if judged is None or not judged.has_verdicts:
        return {}
    rejections = Rejections(judged.result)
    failing = (rejections.points & judged.result.current).tolist()
    return {row: rejections.mark([point]).word for row, point in judged.points.items() if failing[point]}


def basis_of_marks(found: SoFar) -> Callable[[int], object]:
    """For a row, all that its `error_mark` follows from. That is far quicker to compare than the marks are to word."""
    result = found.result
    changes = result.changes.check.outcome.tobytes() if result.changes else None
    common = (found.has_verdicts, result.points.typed_places, result.points.units, changes)
    sides = (result.limits.lower, result.limits.upper, result.decision.accept_low, result.decision.accept_high)
    rows = np.array([result.error, result.budget.u, result.budget.k, *sides, result.outcomes, result.stated]).T

    def basis(row: int) -> object:
        point = found.points.get(row)
        return None if point is None else (common, rows[point].tobytes(), result.points.unit[point])

    return basis


def limits_plot(study: ConformityStudy, levels: Table, sources: Sources) -> Plot | None:
    """The MPE at these reference values, which may have their labels and limits beside them."""
    perfect = Table.of(
        {**levels.columns, columns.ERROR.key: ["0" * bool(own) for own in levels.column(columns.REFERENCE.key)]}
    )
    found = so_far(
        replace(
            study,
            instrument=replace(study.instrument, changeover=False),
            readings=perfect,
            uncertainty=Uncertainty(whole=Term(value="0")),
            rule=Rule(),
            change=Change(),
        ),
        sources,
    )
    return lines_of(found) if found and found.has_limits else None


def lines_of(found: SoFar) -> Plot:
    plot = errors_plot(Wording(found.result)).fixed()
    lines = [item for item in plot.items if isinstance(item, Curve | Level) and item.ink not in SERIES]
    return replace(plot, title=_("The MPE over the range"), items=lines)


def planned_levels(table: Table) -> Table:
    kept = (*columns.SERIES_LABELS, columns.UNIT, columns.FLOW, *columns.LIMIT_COLUMNS, columns.RESOLUTION)
    return Table.of(
        {columns.REFERENCE.key: table.column(columns.NOMINAL.key)} | {c.key: table.column(c.key) for c in kept}
    )


def growing_plot(limits: Plot | None, found: SoFar | None) -> Plot:
    title, empty = (
        _("The errors so far"),
        Plot("errors", "", Axis(_("Reference"), "", 0, 1), Axis(_("Error"), "", -1, 1), []),
    )
    if found is None:
        return replace(limits or empty, title=title)
    plot = errors_plot(Wording(found.result), with_limits=False)
    marks: list[Item] = [
        item if found.has_verdicts else replace(item, ink=Ink.DATA, name="")
        for item in plot.items
        if isinstance(item, Markers)
    ]
    if limits is None or (limits.x.unit, limits.x.labels, limits.y.unit) != (plot.x.unit, plot.x.labels, plot.y.unit):
        errors = found.result.error
        up = Axis.around(plot.y.name, plot.y.unit, min(0, float(errors.min())), max(0, float(errors.max())), 0.12)
        return replace(
            plot, title=title, y=plot.y if found.has_limits else up, items=[Level(Ink.GUIDE, 0.0, False), *marks]
        )

    def both(one: Axis, other: Axis) -> Axis:
        return replace(one, low=min(one.low, other.low), high=max(one.high, other.high))

    at = found.result.reference
    across = both(limits.x, plot.x) if ((at < limits.x.low) | (at > limits.x.high)).any() else limits.x
    return Plot(plot.key, title, across, both(limits.y, plot.y), [*limits.items, *marks])
