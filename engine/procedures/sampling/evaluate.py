"""From a sampling experiment to the uncertainty of a result (annex Б), and its routine control (6.3)."""

import math
from dataclasses import replace

import numpy as np

from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.sampling.experiment import ANALYSIS, Estimates, Experiment, experiment_of
from engine.procedures.sampling.study import Analysis, SamplingStudy
from engine.procedures.shared import typed_or_linked
from engine.procedures.shared.grouping import FIRST, SECOND, VALUE, Gathered, gather, rows_in_use
from engine.procedures.shared.typed_or_linked import Read
from engine.progress import Progress, unwatched
from engine.stats.arrays import Floats, floats, ratio
from engine.study.checker import Bound, Checker
from engine.study.links import NO_SOURCES, Linked, OutOfReach, Role, Share, Sources
from engine.study.taking import take

CENTRE, WARNING, ACTION = 1.128, 2.83, 3.69  # of a range chart of pairs, in units of u (6.3.5)
ANALYSIS_BIAS, SAMPLING_B = "analysis-bias", "sampling-b"


@frozen
class RangeChart:
    rows: list[int]
    ranges: Floats  # absolute, relative or of logarithms, as `u` is
    u: float
    left_out: list[int]

    def beyond(self, limit: float) -> list[int]:
        return np.flatnonzero(self.ranges > limit * self.u * (1 + 1e-12)).tolist()


@frozen
class Result:
    """Under logarithms, every variance and u is that of ln x."""

    study: SamplingStudy
    experiment: Experiment
    stated: Estimates
    mean: float  # geometric, under logarithms
    terms: dict[str, float]  # the variances that make up one target's uncertainty
    dof: float
    increments: int
    required: float  # in the terms of `expanded`; NaN where there is no requirement
    routine: Gathered | None
    chart: RangeChart | None
    used: list[Linked]
    averaged: int
    supplied: Read | None
    dofs: dict[str, float]  # of the terms that have any

    @property
    def k(self) -> int:
        return 3 if self.study.arbitration else 2

    @property
    def u_a(self) -> float:
        return math.sqrt(sum(self.stated.variance(key) for key in self.stated.raw if key != "target"))

    @property
    def u_analysis(self) -> float:
        return math.sqrt(self.terms[ANALYSIS] + self.terms.get(ANALYSIS_BIAS, 0.0))

    @property
    def budget(self) -> dict[str, float]:
        return ({"target": self.stated.variance("target")} if self.study.population else {}) | self.terms

    @property
    def u(self) -> float:
        return math.sqrt(sum(self.budget.values()))

    @property
    def expanded(self) -> float:
        return self.k * self.u

    @property
    def fit(self) -> bool | None:
        return None if math.isnan(self.required) or not self.u else self.expanded <= self.required * (1 + 1e-12)

    def shares(self, values: Floats) -> list[Share]:
        """In the unit; to first order under logarithms. What was typed as an amount stays one, unless the study says
        otherwise, and a linked analysis follows the level as its own study does.
        """
        study, link = self.study, self.supplied and self.supplied.taken
        one = abs(self.mean) if study.logarithmic else 1.0
        follows = np.abs(values / self.mean) if study.logarithmic or study.relative else np.ones(len(values))
        typed = {ANALYSIS_BIAS, SAMPLING_B, *[ANALYSIS] * bool(self.supplied)}
        found = []
        for key, variance in self.budget.items():
            role = Role.ANALYSIS if key in (ANALYSIS, ANALYSIS_BIAS) else Role.OTHER
            if key == ANALYSIS and link:
                shares = take(link.linked, link.unit, values).spread.shares
                found += [replace(own, role=role) for own in shares]
            else:
                scale = follows if key not in typed or study.typed_relative else np.ones(len(values))
                found.append(Share(key, one * math.sqrt(variance) * scale, self.dofs.get(key, math.inf), role))
        return found

    def u_at(self, values: Floats) -> Floats:
        return np.asarray(np.hypot.reduce([share.u for share in self.shares(values)]))


def evaluate(study: SamplingStudy, progress: Progress = unwatched, sources: Sources = NO_SOURCES) -> Result:
    check, bound = Checker(study, sources), Bound.POSITIVE if study.logarithmic else Bound.ANY
    experiment = experiment_of(study, check)
    stated = experiment.robust if study.robust else experiment.classical
    if stated is None:
        check.stop("robust", _("Robust ANOVA"), _("it is verified only for method 1 with two samples of two analyses"))
    mean = math.exp(stated.mean) if study.logarithmic else stated.mean
    one = mean if study.logarithmic else 1.0  # an amount in the unit, over this, is an amount of what is analysed
    increments = check.whole("increments", _("Increments"))
    averaged, given = check.whole("averaged", _("Samples averaged")), None
    # One plan and one sampler serve all the samples of a result, so their terms do not shrink.
    shrunk = {"sample": 1 / (averaged * increments), "preparation": 1 / averaged, ANALYSIS: 1 / averaged}
    weights = {key: shrunk.get(key, 1.0) for key in stated.raw if key != "target"}
    dofs = {key: experiment.components.summed(experiment.components.only(row))[1] for row, key in enumerate(stated.raw)}
    terms = {key: weight * stated.variance(key) for key, weight in weights.items()}
    others = []  # the variances and degrees of freedom of what does not come from the experiment
    if study.analysis is Analysis.BOUND:
        terms[ANALYSIS_BIAS] = (float(check.number("bias_bound", _("Bias bound θ"), Bound.NOT_NEGATIVE)) / one) ** 2 / 3
    elif study.analysis is Analysis.SUPPLIED:
        given = typed_or_linked.read(
            study.analysis_u, "analysis_u", _("Uncertainty of the analysis"), study.unit, check, level=mean
        )
        terms[ANALYSIS], weights[ANALYSIS] = (given.u / one) ** 2, 0.0
        dofs[ANALYSIS] = given.dof
        others.append((terms[ANALYSIS], given.dof))
    if (sampling_b := check.optional("sampling_b", _("Type B term of the sampling"), Bound.NOT_NEGATIVE)) is not None:
        terms[SAMPLING_B] = (float(sampling_b) / one) ** 2
    required = math.nan
    if (typed := check.optional("required", _("Required U"), Bound.POSITIVE)) is not None:
        required = float(typed) * (abs(mean) / 100 if study.required_relative else 1.0)
        required = math.log1p(required / mean) if study.logarithmic else required
    if study.relative and not study.logarithmic and not mean:
        check.refuse("relative", _("At other values"), _("the mean is zero, so the uncertainty cannot be relative"))
    routine = gather(study.routine, check, (), bound=bound, path="routine") if len(study.routine) else None
    chart = _chart(study, math.sqrt(sum(terms.values())), mean, check) if len(study.pairs) else None
    if study.population and experiment.targets < 2:
        check.refuse("population", _("It is about"), _("a population needs at least two targets"))
    if given and given.taken and routine:
        try:
            take(given.taken.linked, given.unit, routine.values)
        except OutOfReach as error:
            check.refuse_cell("routine", routine.rows[error.index or 0], VALUE, str(error))
    check.finish()

    counted = np.array([weights.get(key, float(study.population)) for key in stated.raw])
    own = float(counted @ [stated.variance(key) for key in stated.raw])
    total = sum(terms.values()) + study.population * stated.variance("target")
    spread = (
        sum(
            (variance / total) ** 2 / dof
            for variance, dof in [(own, experiment.components.summed(counted)[1]), *others]
        )
        if total
        else 0.0
    )
    return Result(
        study,
        experiment,
        stated,
        mean,
        terms,
        1 / spread if spread else math.inf,
        increments,
        required,
        routine,
        chart,
        check.used,
        averaged,
        given,
        dofs,
    )


def _chart(study: SamplingStudy, u: float, mean: float, check: Checker) -> RangeChart | None:
    rows, excluded = rows_in_use(study.pairs)
    bound = Bound.POSITIVE if study.logarithmic else Bound.ANY
    first, second = (floats(check.column("pairs", column, rows, bound)) for column in (FIRST, SECOND))
    ranges = np.abs(np.log(first / second) if study.logarithmic else first - second)
    complete = ~np.isnan(ranges)
    if study.relative and not study.logarithmic:
        ranges, u = ratio(ranges, np.abs(first + second) / 2), u / (abs(mean) or 1.0)
        for place in np.flatnonzero(complete & ~np.isfinite(ranges)).tolist():
            check.refuse_cell("pairs", rows[place], FIRST, _("a relative difference cannot be taken from this value"))
    lone = [row for row, kept in zip(rows, complete, strict=True) if not kept]
    return RangeChart([row for row in rows if row not in lone], ranges[complete], u, sorted(lone + excluded))
