"""The procedure of 5.1, from the method's precision to the combined uncertainty (9 to 12)."""

import math
from dataclasses import replace

import numpy as np

from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.shared.coverage import Expansion, expansion_of
from engine.procedures.shared.grouping import Gathered, gather
from engine.procedures.topdown import columns, scales
from engine.procedures.topdown.bias_check import BiasCheck, Finding, demonstrate, method_bias_of
from engine.procedures.topdown.control import Control, Duplicates, control_of, duplicates_of
from engine.procedures.topdown.effects import Contribution, contributions
from engine.procedures.topdown.precision import Precision, precision_of
from engine.procedures.topdown.repeatability import Verification, verify
from engine.procedures.topdown.study import Route, TopDownStudy
from engine.progress import Progress, unwatched
from engine.stats.arrays import Floats, effective_dof, ratio
from engine.study.checker import Bound, Checker
from engine.study.links import NO_SOURCES, Linked, OutOfReach, Role, Share, Sources
from engine.study.taking import merged


@frozen
class Checks:
    """As far as the study has got. The wizard shows each step's outcome before the later ones are filled in."""

    study: TopDownStudy
    precision: Precision
    bias: BiasCheck | None = None
    verification: Verification | None = None
    control: Control | None = None
    used: tuple[Linked, ...] = ()
    duplicates: Duplicates | None = None
    known_bias: float = 0.0  # the method's, which is taken off every result

    @property
    def valid(self) -> bool:
        return self.bias is None or self.bias.finding is not Finding.OUT_OF_CONTROL


@frozen
class Term:
    name: str
    shares: list[Share]  # on the study's scale, at each level
    dof: Floats | float
    detail: str = ""
    further: bool = False  # may be marked as minor

    @property
    def size(self) -> Floats:
        return np.asarray(np.sqrt(np.sum([share.u**2 for share in self.shares], axis=0)))


@frozen
class Result:
    checks: Checks
    averaged: int
    method_bias: tuple[int, int, float] | None  # p, n and the reference value's u
    effects: list[Contribution]
    expansion: Expansion
    value: float  # less the method's bias; NaN where none is given
    routine: Gathered | None

    @property
    def routine_values(self) -> Floats:
        values = self.routine.values if self.routine else np.empty(0)
        return scales.less(self.checks.study.scale, values, self.checks.known_bias)

    def reproducibility(self, levels: Floats) -> tuple[Floats, Floats]:
        """The s_r and s_R that hold for this laboratory. Equation 13 scales s_R, but never so as to lose s_L."""
        within, overall = self.checks.precision.at(levels)
        if (own := self.checks.verification) is None:
            return within, overall
        adjusted, between = within * own.within_factor, np.sqrt(overall**2 - within**2)
        return adjusted, np.maximum(overall * own.overall_factor, np.hypot(between, adjusted))

    def _precision_dof(self, levels: Floats) -> Floats | float:
        """Of s_L² + s_r²/n, from the mean squares that it is made of (12.2.3)."""
        precision, own = self.checks.precision, self.checks.verification
        replaced = own if own and own.replaces else None
        if precision.design is None and replaced is None:
            return precision.overall_dof
        (within, overall), method_within = self.reproducibility(levels), precision.at(levels)[0]
        between, mine = overall**2 - within**2, within**2 / self.averaged
        dof, repeats = precision.design or (precision.overall_dof, math.inf)
        borrowed = method_within**2 / repeats  # that the mean square between laboratories holds
        parts = [(between + borrowed, dof), (mine * (not replaced) - borrowed, precision.within_dof)]
        parts += [(mine, precision.within_dof if math.isnan(replaced.dof) else replaced.dof)] if replaced else []
        return np.maximum(1.0, ratio((between + mine) ** 2, np.sum([part**2 / own for part, own in parts], axis=0)))

    def terms(self, levels: Floats) -> list[Term]:
        checks, (within, overall) = self.checks, self.reproducibility(levels)
        bias, own, (method_within, method_overall) = checks.bias, checks.verification, checks.precision.at(levels)
        name = _("reproducibility, s′_R") if own and own.replaces else _("reproducibility, s_R")
        detail = _("the mean of {count} repeats").format(count=self.averaged) if self.averaged > 1 else ""
        size, dof = np.sqrt(overall**2 - within**2 * (1 - 1 / self.averaged)), self._precision_dof(levels)
        terms = [Term(name, [Share("s_R", size, dof, Role.REPRODUCIBILITY)], dof, detail)]
        if self.method_bias:
            p, n, u_reference = self.method_bias
            size = np.sqrt((method_overall**2 - (1 - 1 / n) * method_within**2) / p + u_reference**2)  # equation 15
            size /= 1 + checks.known_bias / 100 * checks.study.scale.relative  # the sensitivity of table 2
            terms.append(Term(_("method bias, u(δ)"), [Share("δ", size, p - 1)], p - 1, f"p = {p}, n = {n}", True))
        if bias and not bias.adequate:
            is_typed = checks.study.demonstration.s.strip() and (bias.route is Route.REFERENCE or bias.count == 1)
            size, dof = method_overall * bias.u / bias.s_reproducibility, math.inf if is_typed else bias.count - 1
            terms.append(Term(_("the check of bias"), [Share("check", size, dof)], dof, "6.2.1.2"))
        for index, effect in enumerate(self.effects):
            shares, dof = effect.shares(str(index), checks.study.scale, levels)
            terms.append(Term(effect.name, shares, dof, effect.detail, further=True))
        return terms

    def shares(self, levels: Floats) -> tuple[list[Share], Floats]:
        """The independent sources on the study's scale, and the degrees of freedom of their sum."""
        terms, ones = self.terms(levels), np.ones(len(levels))
        every = [share for term in terms for share in term.shares]
        shares = merged(every)
        parts = [(term.size * ones, term.dof * ones) for term in terms]
        parts = parts if len(shares) == len(every) else [(share.u, share.dof * ones) for share in shares]
        dof = effective_dof(parts)
        if self.checks.study.dominant_dof:
            u = np.hypot.reduce([size for size, _dof in parts])
            for size, own in sorted(parts, key=lambda part: float(np.abs(part[0]).sum())):
                dof = np.where(np.abs(size) >= 0.7 * u, own, dof)
        return shares, dof

    def combined(self, levels: Floats) -> tuple[Floats, Floats]:
        """u on the study's scale, and its degrees of freedom."""
        shares, dof = self.shares(levels)
        return np.sqrt(np.sum([share.u**2 for share in shares], axis=0)), dof


def checks_of(study: TopDownStudy, check: Checker, steps: int = 3) -> Checks:
    """The first so many of: the method's precision, the bias, the repeatability."""
    precision = precision_of(study, check)
    bias = demonstrate(study, precision, check) if steps > 1 else None
    check.finish()
    verification = control = duplicates = None
    if steps > 2:
        verification = verify(study, precision, check)
        control = control_of(study, precision, verification.overall_factor if verification else 1.0, check)
        duplicates = duplicates_of(study, precision, verification.within_factor if verification else 1.0, check)
    known = method_bias_of(study, check)
    return Checks(study, precision, bias, verification, control, tuple(check.used), duplicates, known)


def evaluate_bias(study: TopDownStudy, progress: Progress = unwatched, sources: Sources = NO_SOURCES) -> Checks:
    """The demonstration alone."""
    check = Checker(study, sources)
    if study.demonstration.route is Route.ELSEWHERE:
        check.stop("demonstration.route", _("Route"), _("choose how the bias is checked"))
    return checks_of(study, check, 2)


def evaluate(study: TopDownStudy, progress: Progress = unwatched, sources: Sources = NO_SOURCES) -> Result:
    check, bound = Checker(study, sources), scales.bound_of(study.scale)
    method_bias = None
    if study.method_bias.counted:
        p, n = (
            check.whole("method_bias.laboratories", _("Laboratories, p")),
            check.whole("method_bias.repeats", _("Repeats, n")),
        )
        if p < 2:
            check.refuse("method_bias.laboratories", _("Laboratories, p"), _("must be at least 2"))
        method_bias = (
            p,
            n,
            float(check.number("method_bias.reference_u", _("u of the reference value"), Bound.NOT_NEGATIVE)),
        )
    checks = checks_of(study, check)
    effects, expansion = contributions(study, check), expansion_of(study.coverage, check)
    typed, averaged = check.optional("value", _("Result"), bound), check.whole("averaged", _("Repeats averaged"))
    routine = (
        gather(study.routine, check, (), (), columns.RESULT, bound=bound, path="routine")
        if len(study.routine)
        else None
    )
    check.finish()
    if averaged > 1:
        checks.precision.need_repeatability("averaged", _("Repeats averaged"), check)
    if method_bias and method_bias[1] > 1:
        checks.precision.need_repeatability("method_bias.repeats", _("Repeats, n"), check)
    checks = replace(checks, used=tuple(check.used))
    value = scales.less(study.scale, np.array([math.nan if typed is None else float(typed)]), checks.known_bias)
    result = Result(checks, averaged, method_bias, effects, expansion, float(value[0]), routine)
    try:
        _check_levels(result, check)
    except OutOfReach as error:
        check.stop("effects", _("Further effects"), str(error))
    check.finish()
    return result


def _check_levels(result: Result, check: Checker) -> None:
    checks, routine, study = result.checks, result.routine, result.checks.study
    typed = None if math.isnan(result.value) else result.value
    checks.precision.one_level(result.value, "value", check)
    level = np.array([result.value])
    if np.isnan(result.combined(level)[0][0]) or (typed is not None and np.isnan(scales.one(study.scale, level)[0])):
        cause = (
            _("enter it: an effect depends on it")
            if typed is None
            else _("a relative difference cannot be taken from this value")
        )
        check.refuse("value", _("Result"), cause, missing=typed is None)
    if routine:
        levels = result.routine_values
        for place in np.flatnonzero(np.isnan(result.combined(levels)[0] * scales.one(study.scale, levels))).tolist():
            check.refuse_cell(
                "routine",
                routine.rows[place],
                columns.RESULT,
                _("the method's precision gives no uncertainty at this value"),
            )
