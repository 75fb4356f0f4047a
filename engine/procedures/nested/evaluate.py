"""From a nested study to its variance components. Nothing here is rounded or worded."""

import math
from contextlib import suppress
from typing import NoReturn

import numpy as np

from engine.document.cautions import Caution, Fix
from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.nested import columns
from engine.procedures.nested.crossed import Crossed, crossed
from engine.procedures.nested.design import plan_of
from engine.procedures.nested.study import Data, Method, NestedStudy, Use
from engine.procedures.shared.coverage import Expansion, expansion_of
from engine.procedures.shared.grouping import Gathered, gather
from engine.progress import Progress, unwatched
from engine.stats.arrays import Floats, Ints, floats
from engine.stats.groups import groups_of
from engine.stats.variances import anova
from engine.stats.variances.anova import Anova, NoFreedom, Records, Term
from engine.stats.variances.components import Components
from engine.stats.variances.reml import NotConverged, reml
from engine.study.checker import Bound, Checker
from engine.study.doubts import doubt, note
from engine.study.links import NO_SOURCES, Sources

RESIDUAL, INTERACTION = "residual", "interaction"
_MOST_SETS = 100  # that are also shown one by one


@frozen
class Experiment:
    readings: Gathered
    records: Records
    s: Floats  # of each record; 0 for a single reading
    set_keys: tuple[str, ...]  # the labels that tell apart what is analysed apart and pooled
    level_keys: tuple[str, ...]
    sets: Ints
    levels: list[Ints]
    fixed: Ints | None

    @classmethod
    def of(
        cls, readings: Gathered, n: Floats, s: Floats, set_keys: tuple[str, ...], level_keys: tuple[str, ...]
    ) -> "Experiment":
        sets = readings.grouped(*set_keys)
        levels: list[Ints] = []
        for key in level_keys:  # day 1 of run 1 is not day 1 of run 2
            levels.append(groups_of(levels[-1] if levels else sets, readings.grouped(key)))
        fixed = readings.grouped(*set_keys, columns.STANDARD.key) if columns.STANDARD.key in readings.labels else sets
        records = Records(readings.y, n, float((n - 1) @ s**2))
        return cls(
            readings, records, s, set_keys, level_keys, sets, levels, fixed if fixed.max() > sets.max() else None
        )

    def analysed(self) -> Anova:
        fixed = [] if self.fixed is None else [Term(self.fixed, crossed=True)]
        return anova.sequential(self.records, fixed + [Term(level) for level in self.levels], self.sets)

    def part(self, chosen: Ints) -> "Experiment":
        return self.of(
            self.readings.part(chosen), self.records.n[chosen], self.s[chosen], self.set_keys, self.level_keys
        )


@frozen
class Result:
    study: NestedStudy
    experiment: Experiment | None  # None where mean squares were typed
    components: Components
    first: int  # the table's row of the top level: 1 if a fixed effect precedes it
    apart: dict[str, Floats | None]  # each pooled set's own variances, if it gives them
    averaged: list[int]
    items: int  # groups at the top level
    u: float
    dof: float
    expansion: Expansion
    remarks: list[Caution]

    @property
    def variances(self) -> Floats:
        """Of the levels, from the top, and of the residual."""
        return self.components.variances[self.first :]

    @property
    def has_interaction(self) -> bool:
        """Of the check standards with the lowest level. It is a level of its own, just above the residual."""
        return len(self.variances) > len(self.study.levels) + 1

    @property
    def mean(self) -> float:
        if self.experiment is None:
            return math.nan
        records = self.experiment.records
        return self.experiment.readings.centre + math.fsum(records.y * records.n) / float(records.n.sum())


def evaluate(study: NestedStudy, progress: Progress = unwatched, sources: Sources = NO_SOURCES) -> Result | Crossed:
    check, names = Checker(study), columns.level_names(study)
    if not 0 < len(names) <= columns.MOST_LEVELS:
        check.stop(
            "levels", _("Levels"), _("must lie between {least} and {most}").format(least=1, most=columns.MOST_LEVELS)
        )
    for depth, name in enumerate(names):
        if name in (*names[:depth], RESIDUAL, *[INTERACTION] * study.crossed):
            check.refuse(f"levels.{depth}.name", _("Levels"), _("the name “{name}” is taken").format(name=name))
    if study.crossed:
        return crossed(study, check)
    paths = [*(f"levels.{depth}" for depth in range(len(names))), "repeats"]
    labels = [*names, _("Repeats")]
    averaged = [
        check.whole(f"{path}.averaged", label) if study.use is Use.AVERAGE else 1
        for path, label in zip(paths, labels, strict=True)
    ]
    expansion = expansion_of(study.coverage, check)

    experiment, first, apart = None, 0, {}
    remarks: list[Caution] = []
    if study.data is Data.MEAN_SQUARES:
        plan = plan_of(study, check)
        ms = [
            float(check.number(f"{path}.mean_square", label, Bound.NOT_NEGATIVE))
            for path, label in zip(paths, labels, strict=True)
        ]
        check.finish()
        try:
            components, items = Components.of(anova.balanced(plan.counts, ms, plan.standards)), plan.counts[0]
        except NoFreedom as error:
            _refuse_design(check, f"{paths[error.index]}.count", names, error.index, fixed=False)
    else:
        experiment = _experiment(study, check)
        first, items = (
            int(experiment.fixed is not None),
            (int(experiment.levels[0].max()) + 1) // (int(experiment.sets.max()) + 1),
        )
        try:
            components = Components.of(experiment.analysed(), first)
        except NoFreedom as error:
            _refuse_design(check, "readings", names, error.index - first, fixed=bool(first))
        if study.method is Method.REML:
            components, remarks = _by_likelihood(experiment, components, first, progress)
        apart = _each_set(experiment)
        averaged[-1:-1] = [1] * (len(experiment.levels) - len(names))

    weights = np.zeros(len(components.variances))
    if study.use is Use.AVERAGE:
        weights[first:] = 1 / np.cumprod(np.array(averaged, dtype=np.float64))
    else:
        weights[first] = {Use.ONE_ITEM: 1.0, Use.ITEMS_MEAN: 1 / items, Use.LOT: 1 + 1 / items}[study.use]
    variance, dof = components.summed(weights)
    return Result(
        study, experiment, components, first, apart, averaged, items, math.sqrt(variance), dof, expansion, remarks
    )


def _experiment(study: NestedStudy, check: Checker) -> Experiment:
    levels = columns.level_columns(study)
    readings = gather(study.readings, check, levels, (columns.GAUGE, columns.STANDARD), columns.VALUE)
    rows = readings.rows
    n, s = np.ones(len(rows)), np.zeros(len(rows))
    if study.data is Data.SUMMARIES:
        s, counted, dof = (
            floats(check.column("readings", c, rows, Bound.NOT_NEGATIVE)) for c in (columns.S, columns.N, columns.DOF)
        )
        n = np.where(np.isnan(counted), dof + 1, counted)
        for place in np.flatnonzero(~(n >= 1) | (n != np.round(n)) | (n > 1e9)).tolist():
            check.refuse_cell("readings", rows[place], columns.N, _("must be a whole number above zero"))
        for place in np.flatnonzero(np.isnan(s) & (n > 1)).tolist():
            check.refuse_cell("readings", rows[place], columns.S, _("enter a number"))
        s = np.nan_to_num(s)
    check.finish()
    set_keys = (columns.GAUGE.key, *[columns.STANDARD.key] * study.pool_standards)
    found = Experiment.of(readings, n, s, set_keys, tuple(level.key for level in levels))
    if found.fixed is not None and found.fixed.max() >= anova.MOST_CROSSED:
        cause = _("a fixed effect takes at most {count} check standards; analyse them apart")
        check.stop("pool_standards", _("Check standards"), cause.format(count=anova.MOST_CROSSED))
    if found.fixed is not None:
        # A standard that is read several times in a group may differ from group to group by more than its repeats.
        split = Experiment.of(readings, n, s, set_keys, (*found.level_keys, columns.STANDARD.key))
        with suppress(NoFreedom):
            split.analysed()
            return split
    return found


def _refuse_design(check: Checker, path: str, names: list[str], depth: int, *, fixed: bool) -> NoReturn:
    if depth == len(names):
        cause = _(
            "repeatability cannot be estimated: no “{name}” has a repeated reading. Add repeats, or remove that level"
        )
    elif depth == 0:
        cause = _("the variance of “{name}” cannot be estimated: there is only one. Add another, or remove that level")
    else:
        cause = _(
            "the variance of “{name}” cannot be told from that of “{above}”, which never has more than one. Add "
            "another, or remove a level"
        )
    cause = cause.format(name=names[min(depth, len(names) - 1)], above=names[depth - 1])
    hint = _(". It may also be that the check standards change only when this level does") if fixed else ""
    check.stop(path, _("Design"), cause + hint)


def _by_likelihood(
    experiment: Experiment, start: Components, first: int, progress: Progress
) -> tuple[Components, list[Caution]]:
    if not start.variances[-1]:
        text = _("REML is undefined where the repeats do not differ at all, so these are the ANOVA estimates.")
        return start, [note("reml-undefined", text, "method")]
    try:
        variances, covariance = reml(
            experiment.records, experiment.levels, experiment.fixed, experiment.sets, start.variances[first:], progress
        )
    except (NotConverged, np.linalg.LinAlgError):
        text, fix = (
            _("REML did not converge, so these are the ANOVA estimates."),
            Fix(_("Use ANOVA"), {"method": Method.ANOVA}),
        )
        return start, [doubt("reml-failed", text, _("Choose ANOVA, or check the readings."), "method", fix)]
    return Components(start.anova, np.pad(variances, (first, 0)), np.pad(covariance, (first, 0))), []


def _each_set(experiment: Experiment) -> dict[str, Floats | None]:
    if not 0 < experiment.sets.max() < _MOST_SETS:
        return {}
    found: dict[str, Floats | None] = {}
    for index, name in enumerate(experiment.readings.names(experiment.sets, *experiment.set_keys)):
        found[name] = None
        with suppress(NoFreedom):
            own = experiment.part(np.flatnonzero(experiment.sets == index)).analysed()
            found[name] = Components.of(own).variances[-len(experiment.levels) - 1 :]
    return found
