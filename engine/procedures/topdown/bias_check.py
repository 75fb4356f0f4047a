"""The demonstration that a laboratory's bias is in control (6.2)."""

import math
from dataclasses import replace
from enum import Enum

import numpy as np

from engine.frozen import frozen
from engine.i18n import _, pgettext
from engine.procedures.shared.grouping import rows_in_use
from engine.procedures.topdown import columns, scales
from engine.procedures.topdown.precision import Precision
from engine.procedures.topdown.study import Corrected, Route, TopDownStudy
from engine.stats.arrays import Floats, floats
from engine.stats.outliers import stray
from engine.stats.significance import fisher
from engine.study.checker import Bound, Checker

SMALL = 0.2  # of s_R (6.2.1.2)


class Finding(Enum):
    IN_CONTROL = "in-control"
    OUT_OF_CONTROL = "out-of-control"
    INCONCLUSIVE = "inconclusive"  # it passes only because the results scatter too much
    NOT_SHOWN = "not-shown"  # by z-scores, whose criterion is only a sufficient one (6.2.2.4, note 2)


@frozen
class BiasCheck:
    """On the study's scale, or for z-scores in units of z."""

    route: Route
    level: float
    differences: Floats  # empty where only their mean was given
    bias: float  # Δ, less the method's own
    count: int
    s: float
    s_between: float
    s_reproducibility: float
    factor: float
    u_reference: float = math.nan
    missing: tuple[int, ...] = ()
    excluded: tuple[int, ...] = ()
    levels: tuple[float, float] = (math.nan, math.nan)  # the lowest and the highest reference value
    stray: tuple[int, int] | None = None  # an outlier's place among the differences, and its row

    @property
    def u(self) -> float:
        return self.s / math.sqrt(self.count)

    @property
    def s_d(self) -> float:
        return math.hypot(self.s_between, self.u)

    @property
    def limit(self) -> float:
        return self.factor * self.s_d

    @property
    def finding(self) -> Finding:
        """A bias must be below its limit (6.2.2.2), while a mean z-score may lie on it."""
        if self.route is Route.SCORES:
            return Finding.IN_CONTROL if abs(self.bias) <= self.limit * (1 + 1e-12) else Finding.NOT_SHOWN
        if abs(self.bias) >= self.limit * (1 - 1e-12) and self.bias:
            return Finding.OUT_OF_CONTROL
        if self.stray:
            rest = np.delete(self.differences, self.stray[0])
            tried = replace(self, bias=float(rest.mean()), s=float(rest.std(ddof=1)), count=len(rest), stray=None)
        elif self.count > 1 and self.s**2 > self.s_reproducibility**2 * fisher(self.count - 1, math.inf, 0.01):
            tried = replace(self, s=self.s_reproducibility)
        else:
            return Finding.IN_CONTROL
        return Finding.IN_CONTROL if tried.finding is Finding.IN_CONTROL else Finding.INCONCLUSIVE

    @property
    def in_control(self) -> bool:
        return self.finding is Finding.IN_CONTROL

    @property
    def adequate(self) -> bool:
        return self.route is Route.SCORES or self.count >= self.needed

    @property
    def needed(self) -> int:
        """The least number of results that brings the check's own uncertainty below 0.2·s_R."""
        return math.floor(min(1e15, (self.s / (SMALL * self.s_reproducibility)) ** 2 * (1 + 1e-12))) + 1


def method_bias_of(study: TopDownStudy, check: Checker) -> float:
    """What is still to be taken off the results."""
    bias = float(check.number("method_bias.bias", _("Method bias"))) if study.method_bias.counted else 0.0
    if study.scale.relative and bias <= -100:
        check.stop("method_bias.bias", _("Method bias"), _("must be above −100 %"))
    return bias * (study.method_bias.corrected is not Corrected.ALREADY)


def demonstrate(study: TopDownStudy, precision: Precision, check: Checker) -> BiasCheck | None:
    """None where the bias was shown elsewhere."""
    entered, scale, known = study.demonstration, study.scale, method_bias_of(study, check)
    route, bound = entered.route, scales.bound_of(scale)
    if route is Route.ELSEWHERE:
        if not entered.evidence.strip():
            check.refuse(
                "demonstration.evidence",
                _("Evidence"),
                _("say where the bias was shown to be in control"),
                missing=True,
            )
        return None
    factor = float(check.number("demonstration.factor", _("Factor on s_D"), Bound.POSITIVE))
    if factor > 2:
        check.refuse("demonstration.factor", _("Factor on s_D"), _("may be stricter than 2, but not looser"))
    summarised = route is Route.REFERENCE and entered.summarised
    if route is not Route.SCORES:
        precision.need_repeatability("demonstration.route", _("Bias"), check)
    cells, missing, excluded = _results(study, check) if not summarised else (np.empty((1, 0)), (), ())
    if route is Route.SCORES:
        sigma, typed = (
            float(check.number("demonstration.sigma_pt", "σ_pt", Bound.POSITIVE)),
            check.optional("demonstration.level", _("Level"), bound),
        )
        check.finish()
        level = math.nan if typed is None else float(typed)
        overall = precision.one_level(level, "demonstration.level", check)[2]
        if sigma > overall * (1 + 1e-12):
            check.stop(
                "demonstration.sigma_pt",
                "σ_pt",
                _("is above s_R, so z-scores show nothing; enter the results and assigned values instead"),
            )
        scores = cells[0] - known / sigma
        return BiasCheck(
            route,
            level,
            scores,
            math.fsum(scores) / len(scores),
            len(scores),
            1.0,
            0.0,
            overall / sigma,
            factor,
            math.nan,
            missing,
            excluded,
            (level, level),
        )

    count, path, u_reference = cells.shape[1], "readings", math.nan
    if route is Route.REFERENCE:
        path = "demonstration.certified"
        references = np.array([float(check.number(path, _("Certified value"), bound))])
    else:
        references = cells[1]
    expanded = check.optional("demonstration.certified_expanded", _("Its U"), Bound.NOT_NEGATIVE)
    if expanded is not None and len(references):
        u = float(expanded / check.number("demonstration.certified_k", _("Coverage factor k"), Bound.POSITIVE))
        u_reference = u / float(scales.in_unit(scale, np.ones(1), references.mean(keepdims=True))[0])
    values = cells[0]
    if summarised:
        values, count = (
            np.array([float(check.number("demonstration.mean", _("Mean"), bound))]),
            check.whole("demonstration.count", "n"),
        )
    typed_s = check.optional("demonstration.s", "s_w", Bound.POSITIVE)
    if typed_s is None and (summarised or count == 1):
        check.refuse("demonstration.s", "s_w", _("enter it: one result gives no standard deviation"), missing=True)
    check.finish()
    differences = (scales.transformed(scale, values) - scales.transformed(scale, references)) / scales.one(
        scale, references
    ) - known
    if np.isnan(differences).any():
        check.stop(
            path, pgettext("assigned value", "Reference"), _("a relative difference cannot be taken from this value")
        )
    level = float(references.mean())
    _within, between, overall = precision.one_level(level, path, check)
    if precision.varies and np.ptp(references):  # each difference is weighed by the precision at its own level
        differences *= overall / np.array([precision.one_level(own, path, check)[2] for own in references.tolist()])
    # Differences of pairs have a scatter of their own (equations 7 and 9), for which s_w cannot stand.
    is_typed = typed_s and (route is Route.REFERENCE or count == 1)
    s = float(typed_s or 0) if is_typed else float(differences.std(ddof=1))
    rows = sorted(set(rows_in_use(study.readings)[0]).difference(missing))
    place = None if summarised else stray(differences)
    return BiasCheck(
        route,
        level,
        differences[: cells.shape[1]],
        float(differences.mean()),
        count,
        s,
        between,
        overall,
        factor,
        u_reference,
        missing,
        excluded,
        (float(references.min()), float(references.max())),
        None if place is None else (place, rows[place]),
    )


def _results(study: TopDownStudy, check: Checker) -> tuple[Floats, tuple[int, ...], tuple[int, ...]]:
    """A row for each column that the route needs, of the results that are complete; and the table's rows that are
    not.
    """
    route, (rows, excluded) = study.demonstration.route, rows_in_use(study.readings)
    bound = Bound.ANY if route is Route.SCORES else scales.bound_of(study.scale)
    cells = np.array([floats(check.column("readings", column, rows, bound)) for column in columns.NEEDED[route]])
    complete = ~np.isnan(cells).any(axis=0)
    if not complete.any():
        check.refuse("readings", _("Results"), _("enter at least one row"), missing=True)
    return cells[:, complete], tuple(row for row, kept in zip(rows, complete, strict=True) if not kept), tuple(excluded)
