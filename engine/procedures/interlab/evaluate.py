"""Repeatability and reproducibility at each level (ISO 5725-2, 7.3 and 7.4)."""

import math

import numpy as np

from engine.frozen import frozen
from engine.i18n import _, pgettext
from engine.procedures.interlab.columns import LAB, LEVEL
from engine.procedures.interlab.study import InterlabStudy
from engine.procedures.shared.grouping import Gathered, gather
from engine.progress import Progress, unwatched
from engine.stats import outliers, robust
from engine.stats.arrays import Floats, Ints
from engine.stats.groups import means
from engine.stats.outliers import Screen
from engine.stats.variances.anova import Anova
from engine.stats.variances.components import Components
from engine.study.checker import Checker
from engine.study.links import NO_SOURCES, Sources


@frozen
class Precision:
    mean: float
    s_r: float
    between: float  # s_L², which may be negative

    @property
    def s_between(self) -> float:
        return math.sqrt(max(0.0, self.between))

    @property
    def s_reproducibility(self) -> float:
        return math.hypot(self.s_r, self.s_between)


@frozen
class Level:
    """Element i of each array is one laboratory's cell."""

    name: str
    readings: Ints  # which of those that count belong to it
    anova: Anova
    labs: Ints
    counts: Floats
    means: Floats
    s: Floats  # NaN for one result
    h: Floats
    k: Floats
    classical: Precision
    robust: Precision
    dof_r: float
    dof_reproducibility: float
    cochran: Screen
    grubbs: tuple[Screen, Screen]  # low, high
    double: tuple[Screen, Screen]


@frozen
class Result:
    study: InterlabStudy
    readings: Gathered
    labs: list[str]
    levels: list[Level]
    unusable: list[str]  # levels with one laboratory, or with no repeats

    def stated(self, level: Level) -> Precision:
        return level.robust if self.study.robust else level.classical


def evaluate(study: InterlabStudy, progress: Progress = unwatched, sources: Sources = NO_SOURCES) -> Result:
    check = Checker(study)
    readings = gather(study.readings, check, (LAB,), (LEVEL,))
    check.finish()
    lab, level = readings.grouped(LAB.key), readings.grouped(LEVEL.key)
    names, unusable = readings.names(level, LEVEL.key), []
    levels: list[Level] = []
    for name, rows in zip(
        names, np.split(np.argsort(level, kind="stable"), np.cumsum(np.bincount(level))[:-1]), strict=True
    ):
        progress(len(levels) / len(names))
        labs, cell = np.unique(lab[rows], return_inverse=True)
        if len(labs) < 2 or len(rows) == len(labs):
            unusable.append(name)
        else:
            levels.append(_level(name, rows, labs, cell, *readings.recentred(rows)))
    if not levels:
        check.stop(
            "readings",
            pgettext("laboratory", "Readings"),
            _("a level needs at least two laboratories, and a repeated result for its repeatability"),
        )
    return Result(study, readings, readings.names(lab, LAB.key), levels, unusable)


def _level(name: str, rows: Ints, labs: Ints, cell: Ints, centre: float, y: Floats) -> Level:
    counts, centres, p = np.bincount(cell).astype(np.float64), means(y, cell), len(labs)
    squares, total, mean = np.bincount(cell, (y - centres[cell]) ** 2), len(y), float(y.mean())
    repeated = counts > 1
    variances = np.where(repeated, squares / np.maximum(counts - 1, 1), np.nan)
    effective = (total - float(counts @ counts) / total) / (p - 1)
    table = Anova(
        np.array([p - 1.0, total - p]),
        np.array([counts @ (centres - mean) ** 2, squares.sum()]),
        np.array([[effective, 1], [0, 1]]),
    )
    usual, pooled = outliers.usual_count(counts), float(variances[repeated].mean())
    robust_mean, robust_s = robust.algorithm_a(centres)
    robust_r = robust.algorithm_s(np.sqrt(variances[repeated]), usual - 1)
    return Level(
        name,
        rows,
        table,
        labs,
        counts,
        centre + centres,
        np.sqrt(variances),
        outliers.studentised(centres),
        np.sqrt(variances / (pooled or math.nan)),
        Precision(centre + mean, math.sqrt(table.ms[1]), float(table.raw[0])),
        Precision(centre + robust_mean, robust_r, robust_s**2 - robust_r**2 * float(np.mean(1 / counts))),
        total - p,
        Components.of(table).summed(np.ones(2))[1],
        outliers.cochran(variances, counts),
        (outliers.grubbs(centres, -1), outliers.grubbs(centres, 1)),
        (outliers.grubbs_double(centres, -1), outliers.grubbs_double(centres, 1)),
    )
