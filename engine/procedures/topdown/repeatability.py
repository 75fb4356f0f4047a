"""Verifying the laboratory's repeatability (6.3)."""

import math

import numpy as np

from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.shared.grouping import Gathered, gather
from engine.procedures.topdown import columns, scales
from engine.procedures.topdown.precision import Precision
from engine.procedures.topdown.study import TopDownStudy, Verified
from engine.stats.groups import means
from engine.stats.series import bartlett_p
from engine.stats.significance import fisher
from engine.study.checker import Bound, Checker

ALPHA = 0.05
ENOUGH_DOF = 15


@frozen
class Verification:
    """On the study's scale, at the level of the check."""

    s: float
    dof: float  # NaN where it is not known, and so no test was made
    s_method: float
    method_dof: float
    s_between: float
    use_own: bool
    results: Gathered | None
    alike_p: float = 1.0  # of Bartlett's test that the materials have one repeatability (6.3.2)

    @property
    def f(self) -> float:
        return (self.s / self.s_method) ** 2

    @property
    def critical(self) -> tuple[float, float]:
        """Below the first, s is significantly smaller; above the second, larger."""
        if math.isnan(self.dof):
            return math.nan, math.nan
        return fisher(self.dof, self.method_dof, 1 - ALPHA), fisher(self.dof, self.method_dof, ALPHA)

    @property
    def larger(self) -> bool:
        return self.f > self.critical[1]

    @property
    def smaller(self) -> bool:
        return self.f < self.critical[0]

    @property
    def replaces(self) -> bool:
        return self.larger or self.use_own

    @property
    def within_factor(self) -> float:
        return self.s / self.s_method if self.replaces else 1.0

    @property
    def overall_factor(self) -> float:
        """s′_R over s_R. The standard's equation 13 is printed without the lower root."""
        return math.hypot(self.s_between, self.within_factor * self.s_method) / math.hypot(
            self.s_between, self.s_method
        )


def verify(study: TopDownStudy, precision: Precision, check: Checker) -> Verification | None:
    entered, scale = study.repeatability, study.scale
    if entered.way is Verified.ELSEWHERE:
        return None
    precision.need_repeatability("repeatability.way", _("Repeatability"), check)
    method_dof = math.inf if entered.required else precision.within_dof
    if entered.way is Verified.TYPED:
        s, dof = float(check.number("repeatability.s", "s_l", Bound.POSITIVE)), check.dof("repeatability.dof")
        if dof is None and not entered.use_own:
            check.refuse("repeatability.dof", _("Degrees of freedom"), _("enter a number"), missing=True)
        level = check.optional("repeatability.level", _("Level"), scales.bound_of(scale)) if precision.varies else None
        check.finish()
        within, between, _overall = precision.one_level(
            math.nan if level is None else float(level), "repeatability.level", check
        )
        return Verification(s, dof or math.nan, within, method_dof, between, entered.use_own, None)

    path = "repeatability.results"
    results = gather(
        entered.results, check, (), (columns.MATERIAL,), columns.RESULT, bound=scales.bound_of(scale), path=path
    )
    check.finish()
    material = results.grouped(columns.MATERIAL.key)
    dof = len(material) - int(material.max()) - 1
    if not dof:
        check.stop(
            path, _("Results"), _("repeatability cannot be estimated: no material has a repeated result"), missing=True
        )
    levels = results.centre + means(results.y, material)
    values = scales.transformed(scale, results.centre + results.y) if scale.logarithmic else results.y
    # Each material's scatter is measured in the method's s_r at its own level, so that they can be pooled.
    expected = np.array([precision.one_level(level, path, check)[0] for level in levels.tolist()]) * scales.one(
        scale, levels
    )
    if not (expected > 0).all():
        check.stop(path, _("Results"), _("a relative difference cannot be taken from this value"))
    squares = np.bincount(material, ((values - means(values, material)[material]) / expected[material]) ** 2)
    ratio, each = math.sqrt(float(squares.sum()) / dof), np.bincount(material).astype(np.float64) - 1
    within, between, _overall = precision.one_level(float(levels.mean()), path, check)
    return Verification(
        ratio * within,
        dof,
        within,
        method_dof,
        between,
        entered.use_own,
        results,
        bartlett_p(squares / np.maximum(each, 1), each),
    )
