"""What in an experiment's readings does not fit its model."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.document.blocks import Number
from engine.document.cautions import Caution, Fix, Place
from engine.i18n import _
from engine.procedures.nested import columns
from engine.procedures.nested.evaluate import Experiment, Result
from engine.procedures.nested.study import Data, NestedStudy
from engine.procedures.shared.grouping import Gathered, unused_column
from engine.stats.arrays import Floats, Ints
from engine.stats.groups import means
from engine.stats.significance import student
from engine.stats.variances import anova
from engine.stats.variances.anova import Fit, NoFreedom, Records, Term
from engine.study.doubts import doubt

_UNLIKELY = 0.005


def unused_columns(study: NestedStudy, others: Sequence[str] = ()) -> Iterator[Caution]:
    keys = [column.key for column in columns.LEVELS[len(study.levels) :]]
    keys += [columns.S.key, columns.N.key] * (study.data is Data.READINGS)
    for key in filter(study.readings.has, [*keys, *others]):
        yield unused_column(columns.titles(study).get(key) or _(columns.SCHEMA[key].title), key)


def screened_by(result: Result, experiment: Experiment) -> tuple[Ints, Ints | None]:
    """The groups within which a record may stray, and the fixed effect that is taken off first."""
    study = result.study
    lowest = experiment.levels[len(study.levels) - 1 if study.data is Data.SUMMARIES else -1]
    return lowest, None if result.has_interaction and study.data is Data.READINGS else experiment.fixed


def _scatter(records: Records, groups: Ints, fixed: Ints | None) -> tuple[Floats, int] | None:
    """The squared residuals, and their ν without one record; None where that allows no test."""
    fit = Fit(records, groups, [] if fixed is None else [fixed])
    squares, dof = (records.y - fit.fitted) ** 2, len(groups) - fit.rank - 1
    return (squares, dof) if dof >= 2 and squares.any() else None


def can_tell_stray(records: Records, groups: Ints, fixed: Ints | None = None) -> bool:
    return _scatter(records, groups, fixed) is not None


def stray_reading(readings: Gathered, records: Records, groups: Ints, fixed: Ints | None = None) -> Iterator[Caution]:
    """The record that lies farthest from its group, against the scatter of all the others."""
    if (scatter := _scatter(records, groups, fixed)) is None:
        return
    (squares, dof), sizes = scatter, np.bincount(groups)[groups]
    drops = np.where(sizes > 1, squares * sizes / np.maximum(sizes - 1, 1), 0)  # of the sum of squares, without it
    # The two readings of a pair are equally far from it. Then it is the one that lies farther from the rest.
    tied = np.flatnonzero(drops >= drops.max() * (1 - 1e-9))
    place = int(tied[np.abs(records.y[tied] - np.median(records.y)).argmax()])
    rest = max((squares.sum() - drops[place]) / dof, readings.digit**2 / 4)
    if drops[place] > rest * student(dof, _UNLIKELY / len(groups)) ** 2:
        row = readings.rows[place]
        text = _("The reading {value} in row {row} lies far from its group. It still counts.")
        text = text.format(value=Number.exact(float(readings.exact[place])), row=row + 1)
        advice = _("Check it. Correct it, or exclude it with a reason.")
        found = doubt("outlier", text, advice, Place("readings", row, columns.VALUE.key), about=("readings",))
        yield found.unless(drops[place] < 0.1 * squares.sum())


def crossing(study: NestedStudy, experiment: Experiment) -> Iterator[Caution]:
    """Labels that recur under each parent may name the same things. They do if a label keeps its effect."""
    names, readings = columns.level_names(study), experiment.readings
    for depth in range(1, len(study.levels)):
        parent, cells = experiment.levels[depth - 1 : depth + 1]
        label, firsts = readings.grouped(experiment.level_keys[depth]), np.unique(cells, return_index=True)[1]
        if label.max() >= anova.MOST_CROSSED:
            continue
        y = experiment.records.y
        y = y if experiment.fixed is None else y - Fit(experiment.records, experiment.fixed).fitted
        try:
            table = anova.sequential(Records.single(means(y, cells)), [Term(parent[firsts]), Term(label[firsts], True)])
        except NoFreedom:
            continue
        f, p = table.test(1)
        if p < _UNLIKELY / 5 and f > 10 and table.dof[-1] > 1:
            text = _(
                "Each “{lower}” gives much the same under every “{upper}”, so the two seem crossed, and not nested."
            )
            changes = {"crossed": True, "parts_first": bool(table.raw[0] > table.raw[1])}
            fixes = [Fix(_("Analyse it as a crossed gauge study"), changes)] * (
                len(names) == 2 and study.data is Data.READINGS
            )
            advice = _("Choose a crossed design, or make that column the check standard.")
            text = text.format(lower=names[depth], upper=names[depth - 1])
            yield doubt("crossed", text, advice, "crossed", *fixes, key=str(depth), about=("readings",))
