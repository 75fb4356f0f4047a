"""The variance components of a sampling experiment, classical and robust, and its outlier tests (5.3)."""

import math
from dataclasses import replace

import numpy as np

from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.sampling import columns
from engine.procedures.sampling.study import Design, SamplingStudy
from engine.procedures.shared.grouping import Gathered, gather
from engine.procedures.shared.screening import Screened, screened
from engine.stats import outliers, robust
from engine.stats.arrays import Bools, Floats, Ints
from engine.stats.groups import means, ranks
from engine.stats.outliers import Finding
from engine.stats.variances import anova
from engine.stats.variances.anova import NoFreedom, Records, Term
from engine.stats.variances.components import Components
from engine.study.checker import Bound, Checker

ANALYSIS, JOINT = "analysis", "plan_and_sampler"
_MOST_PAIRED = 40  # groups, as far as ISO 5725-2 tables the double test
_MOST_FLAGS = 10  # of one test


@frozen
class Estimates:
    """Of the values, or of their natural logarithms."""

    mean: float
    raw: dict[str, float]  # the variances by their columns' keys, negative ones included

    def variance(self, key: str) -> float:
        return max(0.0, self.raw.get(key, 0.0))


@frozen
class Experiment:
    readings: Gathered
    groups: dict[str, Ints]  # by the column's key, in the order of the table of the analysis
    components: Components
    classical: Estimates
    robust: Estimates | None
    robust_targets: int  # the complete ones
    tests: list[Screened]
    flagged: Bools  # the readings that a test points at

    @property
    def targets(self) -> int:
        return int(self.groups["target"].max()) + 1


def experiment_of(study: SamplingStudy, check: Checker) -> Experiment:
    labels, crossed = columns.labels(study.design), columns.crossed(study.design)
    readings = gather(study.readings, check, labels, bound=Bound.POSITIVE if study.logarithmic else Bound.ANY)
    for column in (columns.PLAN, columns.SAMPLER, columns.PREPARATION):
        if column not in labels and len(set(study.readings.column(column.key))) > 1:
            cause = _("the readings have a column “{title}”; choose a design that has it, or clear the column")
            check.refuse("design", _("Design"), cause.format(title=_(column.title)))
    check.finish()
    y, centre = readings.y, readings.centre
    if study.logarithmic:
        y, centre = np.log(readings.values / centre), math.log(centre)
    keys = [column.key for column in labels]
    groups = {
        column.key: readings.grouped(*([column.key] if column in crossed else keys[: depth + 1]))
        for depth, column in enumerate(labels)
    }
    if len(crossed) == 2 and np.array_equal(groups["plan"], groups["sampler"]):  # each sampler has a plan of their own
        groups = {JOINT if key == "plan" else key: own for key, own in groups.items() if key != "sampler"}
    names = {column.key: _(column.title) for column in labels} | {JOINT: _(columns.SAMPLER.title)}
    fitted = [key for key in groups if key != "target" or groups[key].any()]  # one target has no variance (5.3.1)
    factors = {column.key for column in crossed} | {JOINT}
    for key in factors & groups.keys():
        if groups[key].max() >= anova.MOST_CROSSED // 2:
            check.stop(
                "readings",
                names[key],
                _("there may be at most {count} different ones").format(count=anova.MOST_CROSSED // 2),
            )
    try:
        components = Components.of(
            anova.sequential(Records.single(y), [Term(groups[key], key in factors) for key in fitted])
        )
    except NoFreedom as error:
        if error.index == len(fitted):
            check.stop("readings", _("Design"), _("repeatability cannot be estimated: no sample was analysed twice"))
        cause = _("the variance of “{name}” cannot be estimated: it needs at least two to compare within one target")
        check.stop("readings", _("Design"), cause.format(name=names[fitted[error.index]]))
    classical = Estimates(
        centre + float(y.mean()), dict(zip([*fitted, ANALYSIS], components.anova.raw.tolist(), strict=True))
    )
    complete = _complete(y, groups) if study.design is Design.DUPLICATE else np.empty((0, 2, 2))
    resistant = None
    if len(complete) >= 2:
        mean, variances = robust.duplicates(complete)
        resistant = Estimates(centre + mean, dict(zip(classical.raw, variances.tolist(), strict=True)))
    return Experiment(
        readings, groups, components, classical, resistant, len(complete), *_tests(readings, y, groups, keys)
    )


def _complete(y: Floats, groups: dict[str, Ints]) -> Floats:
    """The targets that have two samples of two analyses; none if any has more."""
    target, sample = groups["target"], groups["sample"]
    which, analysis = ranks(target[np.unique(sample, return_index=True)[1]])[sample], ranks(sample)
    if max(which.max(), analysis.max()) > 1:
        return np.empty((0, 2, 2))
    values = np.full((int(target.max()) + 1, 2, 2), np.nan)
    values[target, which, analysis] = y
    return np.asarray(values[~np.isnan(values).any(axis=(1, 2))])


def _tests(readings: Gathered, y: Floats, groups: dict[str, Ints], keys: list[str]) -> tuple[list[Screened], Bools]:
    """From the bottom up: Cochran on the scatter within each level's groups, and Grubbs on their means."""
    within = {"target": _("within targets"), "sample": _("within samples"), "preparation": _("within preparations")}
    among = {
        "target": _("means of targets"),
        "sample": _("means of samples"),
        "preparation": _("means of preparations"),
    }
    found: list[Screened] = []
    values, firsts, flagged = y, np.arange(len(y)), np.zeros(len(y), dtype=bool)
    for key in reversed([key for key in keys if key in within]):
        owner, before = groups[key][firsts], len(found)
        names = readings.names(groups[key], *keys[: keys.index(key) + 1])
        counts, centres = np.bincount(owner).astype(np.float64), means(values, owner)
        variances = np.bincount(owner, (values - centres[owner]) ** 2) / np.maximum(counts - 1, 1)
        for turn in range(_MOST_FLAGS):  # an outlier hides the next, so the test is made again without it
            screen = outliers.cochran(variances, counts)
            if not turn or screen.finding:
                found.append(screened(within[key], _("Cochran"), screen, names))
            if screen.finding is not Finding.OUTLIER:
                break
            counts[screen.suspects[0]] = 1
        between = among[key]
        found += [
            replace(screened(between, name, outliers.grubbs(centres, side), names), between=True)
            for side, name in ((-1, _("Grubbs, lowest")), (1, _("Grubbs, highest")))
        ]
        if len(centres) <= _MOST_PAIRED and all(each.screen.finding is not Finding.OUTLIER for each in found[-2:]):
            found += [
                replace(screened(between, name, outliers.grubbs_double(centres, side), names), between=True)
                for side, name in ((-1, _("Grubbs, two lowest")), (1, _("Grubbs, two highest")))
            ]
        flagged |= np.isin(groups[key], [each.screen.suspects[0] for each in found[before:] if each.screen.finding])
        values, firsts = centres, np.unique(groups[key], return_index=True)[1]
    return found, flagged
