"""The plots of a nested experiment."""

import numpy as np

from engine.document.charts import by_series, control_chart, share_chart
from engine.document.plot import Axis, Curve, Item, Level, Markers, Plot, Symbol
from engine.document.tones import Ink
from engine.i18n import _
from engine.procedures.nested import columns
from engine.procedures.nested.evaluate import Experiment, Result
from engine.stats.arrays import Floats, Ints
from engine.stats.groups import groups_of, means
from engine.stats.significance import fisher
from engine.stats.variances.anova import Fit


def plots(result: Result, names: list[str]) -> list[Plot]:
    total, experiment, unit = float(result.variances.sum()), result.experiment, result.study.unit.strip()
    shares = (
        [
            share_chart(
                list(zip(names, (result.variances / total).tolist(), strict=True)),
                title=_("Shares of the total variance"),
            )
        ]
        if total
        else []
    )
    if experiment is None:
        return shares
    # Check standards and gauges differ by far more than the scatter, which shows only about their own means.
    several = experiment.fixed is not None or experiment.sets.max() > 0
    own = experiment.sets if experiment.fixed is None else experiment.fixed
    values = (
        experiment.records.y - Fit(experiment.records, own).fitted
        if several
        else experiment.records.y + experiment.readings.centre
    )
    label = _("Deviation") if several else _("Value")
    lowest, keys = experiment.levels[-1], (*experiment.set_keys, *experiment.level_keys)
    order = _nested_order(experiment)
    labels = np.array(experiment.readings.names(lowest, *keys), dtype=object)
    across = Axis.of_labels(" · ".join(names[:-1]), labels[np.argsort(order)].tolist())
    centres = means(values, lowest, experiment.records.n)
    chart = control_chart(
        "control",
        _("Control chart of the means"),
        Axis.of_labels(across.name, labels.tolist()),
        (label, unit),
        centres,
        float(centres.mean()),
        float(centres.std(ddof=1)),
    )
    readings = _readings(experiment, order, values, across, (label, unit), names)
    return [readings, *shares, *_scatter(result, experiment, order, across), chart, *_by_standard(result, experiment)]


def _nested_order(experiment: Experiment) -> Ints:
    """The place of each lowest group when the groups of one parent stand together."""
    firsts = np.unique(experiment.levels[-1], return_index=True)[1]
    return np.argsort(np.lexsort([groups[firsts] for groups in (*experiment.levels[::-1], experiment.sets)]))


def _readings(
    experiment: Experiment, order: Ints, values: Floats, across: Axis, up: tuple[str, str], names: list[str]
) -> Plot:
    top, lowest = experiment.levels[0], experiment.levels[-1]
    series = experiment.readings.names(top, *experiment.set_keys, experiment.level_keys[0])
    named = len(experiment.levels) > 1 and len(series) <= 6
    items: list[Item] = list(
        by_series(
            order[lowest].astype(np.float64), values, top, [f"{names[0]} {name}" for name in series] if named else []
        )
    )
    centres = np.empty(len(order))
    centres[order] = means(values, lowest, experiment.records.n)
    dashes = (np.arange(len(order))[:, None] + np.array([-0.35, 0.35, np.nan])).ravel()
    items.append(Curve(Ink.LIMIT, dashes, np.repeat(centres, 3), _("mean")))
    return Plot(
        "readings", _("Readings by level"), across, Axis.around(*up, float(values.min()), float(values.max())), items
    )


def _scatter(result: Result, experiment: Experiment, order: Ints, across: Axis) -> list[Plot]:
    records, lowest = experiment.records, experiment.levels[-1]
    fitted = Fit(records, lowest, [] if experiment.fixed is None else [experiment.fixed]).fitted
    dof = np.bincount(lowest, records.n) - 1
    squares = np.bincount(lowest, records.n * (records.y - fitted) ** 2 + (records.n - 1) * experiment.s**2)
    known = np.flatnonzero(dof > 0)
    s, pooled = np.sqrt(squares[known] / dof[known]), float(np.sqrt(result.components.anova.ms[-1]))
    limit = pooled * fisher(float(np.median(dof[known])), np.inf, 0.01) ** 0.5
    items: list[Item] = [
        Level(Ink.LIMIT, pooled, False, _("pooled s")),
        Level(Ink.ACCEPTANCE, limit, False, _("1 % limit")),
        Markers(Ink.DATA, Symbol.DOT, order[known].astype(np.float64), s),
    ]
    up = Axis.around("s", result.study.unit.strip(), 0.0, max(float(s.max()), limit))
    return [Plot("scatter", _("s by group"), across, up, items)]


def _by_standard(result: Result, experiment: Experiment) -> list[Plot]:
    """Each gauge's repeatability on each check standard (8.3)."""
    readings, records, key = experiment.readings, experiment.records, columns.STANDARD.key
    if key not in readings.labels:
        return []
    standard, gauge = readings.grouped(key), readings.grouped(columns.GAUGE.key)
    cell, pair = groups_of(experiment.levels[-1], standard), groups_of(gauge, standard)
    squares = records.n * (records.y - means(records.y, cell, records.n)[cell]) ** 2 + (records.n - 1) * experiment.s**2
    dof = np.bincount(pair, records.n - 1 / np.bincount(cell)[cell])
    if dof.min() < 0.5:
        return []
    s, firsts = np.sqrt(np.bincount(pair, squares) / dof), np.unique(pair, return_index=True)[1]
    names = readings.names(gauge, columns.GAUGE.key) if 0 < gauge.max() < 12 else []
    items = list(by_series(standard[firsts].astype(np.float64), s, gauge[firsts], names))
    across = Axis.of_labels(_(columns.STANDARD.title), readings.names(standard, key))
    up = Axis.around("s", result.study.unit.strip(), 0.0, float(s.max()))
    return [Plot("standards", _("Repeatability by check standard"), across, up, items)]
