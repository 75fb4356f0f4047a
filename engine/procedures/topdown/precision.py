"""The method's repeatability and reproducibility at any level (5.2, 7.5)."""

import math
from contextlib import suppress
from dataclasses import field, replace

import numpy as np

from engine import units
from engine.document.phrasing import typed
from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.interlab import evaluate as interlab
from engine.procedures.interlab.describe import LIMIT
from engine.procedures.topdown import columns
from engine.procedures.topdown.study import Dependence, Origin, Scale, Stated, TopDownStudy
from engine.stats import level_models
from engine.stats.arrays import Floats, floats
from engine.stats.level_models import NoFit, Power, Ranges
from engine.stats.significance import fisher, student
from engine.study.checker import Bound, Checker
from engine.text.numerals import plain

_FITS = {
    Dependence.PROPORTIONAL: level_models.proportional,
    Dependence.LINEAR: level_models.linear,
    Dependence.POWER: level_models.power,
}


@frozen
class Precision:
    within: Power | Ranges | None  # s_r, which a publication may not give
    overall: Power | Ranges  # s_R, or s_L if `between`
    between: bool = False
    within_dof: float = math.inf
    overall_dof: float = math.inf
    points: Floats = field(default_factory=lambda: np.empty((3, 0)))  # that were fitted: level, s_r, s_R
    design: tuple[float, float] | None = None  # of a linked study: ν between its laboratories, and their repeats

    @property
    def varies(self) -> bool:
        return any(isinstance(model, Ranges) or (model and model.b) for model in (self.within, self.overall))

    def at(self, levels: Floats) -> tuple[Floats, Floats]:
        """s_r, which is 0 where it is not known, and s_R; NaN where the model gives none."""
        within, overall = self.within(levels) if self.within else np.zeros(len(levels)), self.overall(levels)
        sound = (within >= 0) & (overall >= 0) & (within + overall > 0) & np.isfinite(within + overall)
        overall = np.hypot(within, overall) if self.between else np.maximum(within, overall)
        return np.where(sound, within, np.nan), np.where(sound, overall, np.nan)

    def one_level(self, level: float, path: str, check: Checker) -> tuple[float, float, float]:
        """s_r, s_L and s_R. The field at `path` is refused if there are none."""
        if math.isnan(level) and self.varies:
            check.stop(path, _("Level"), _("enter it: the precision depends on the level"), missing=True)
        within, overall = (float(s[0]) for s in self.at(np.array([level])))
        if math.isnan(overall):
            check.stop(
                path, _("Level"), _("the method's precision is not known at {level}").format(level=typed(plain(level)))
            )
        return within, math.sqrt(overall**2 - within**2), overall

    def need_repeatability(self, path: str, label: str, check: Checker) -> None:
        if self.within is None:
            check.stop(path, label, _("this needs the method's s_r, on the Method page"), missing=True)


def precision_of(study: TopDownStudy, check: Checker) -> Precision:
    entered = study.precision
    if entered.origin is Origin.LINKED:
        return _linked(study, check)
    divisor, between = LIMIT if entered.stated is Stated.LIMITS else 1.0, entered.stated is Stated.BETWEEN
    symbols, bound = columns.SYMBOLS[entered.stated], Bound.NOT_NEGATIVE if between else Bound.POSITIVE
    dofs = check.dof("precision.within_dof") or math.inf, check.dof("precision.overall_dof") or math.inf
    if entered.origin is Origin.SINGLE:
        within = (check.number if between else check.optional)("precision.within", symbols[0], Bound.POSITIVE)
        overall = check.number("precision.overall", symbols[1], bound)
        if within and not between and overall < within and check.sound("precision.within", "precision.overall"):
            check.refuse("precision.overall", symbols[1], _("cannot be below {name}").format(name=symbols[0]))
        check.finish()
        return Precision(
            Power(float(within) / divisor) if within else None, Power(float(overall) / divisor), between, *dofs
        )
    if entered.origin is Origin.FORMULA:

        def formula(name: str, symbol: str) -> Power:
            a, b, d = (float(check.number(f"precision.{name}_formula.{part}", symbol)) for part in "abd")
            return Power(a / divisor, b / divisor, d)

        models = (
            formula("within", symbols[0]) if entered.within_formula.b.strip() or between else None,
            formula("overall", symbols[1]),
        )
        check.finish()
        return Precision(*models, between, *dofs)

    levels, within_s, overall_s = _table(study, check) / np.array([[1], [divisor], [divisor]])
    overall_s = np.hypot(within_s, overall_s) if between else overall_s
    if entered.origin is Origin.RANGES:
        return Precision(
            None if np.isnan(within_s).all() else Ranges(levels, within_s), Ranges(levels, overall_s), False, *dofs
        )
    return _fitted(study, np.array([levels, within_s, overall_s]), dofs, "precision.levels", check)


def _table(study: TopDownStudy, check: Checker) -> Floats:
    entered, ranges = study.precision, study.precision.origin is Origin.RANGES
    path, table = ("precision.ranges", entered.ranges) if ranges else ("precision.levels", entered.levels)
    shown, rows, between = (
        columns.precision_columns(entered.stated, ranges=ranges),
        table.filled_rows(),
        entered.stated is Stated.BETWEEN,
    )
    if not rows:
        check.stop(path, _("Precision"), _("enter at least one row"), missing=True)
    bounds = (
        Bound.ANY if ranges else Bound.POSITIVE,
        Bound.POSITIVE,
        Bound.NOT_NEGATIVE if between else Bound.POSITIVE,
    )
    found = np.array(
        [floats(check.column(path, column, rows, bound)) for column, bound in zip(shown, bounds, strict=True)]
    )
    check.finish()
    if ranges and np.isnan(found[0, -1]):
        found[0, -1] = np.inf
    for index, column in enumerate(shown):
        for place in (
            np.flatnonzero(np.isnan(found[index])).tolist() if index != 1 or between or table.has(column.key) else ()
        ):
            check.refuse_cell(path, rows[place], column, _("enter a number"), missing=True)
    for place in () if between else np.flatnonzero(found[2] < found[1]).tolist():
        check.refuse_cell(path, rows[place], shown[2], _("cannot be below {name}").format(name=shown[1].title))
    for place in np.flatnonzero(np.diff(found[0]) <= 0).tolist() if ranges else ():
        check.refuse_cell(path, rows[place + 1], shown[0], _("must be above the end of the step before"))
    check.finish()
    return found


def _fitted(study: TopDownStudy, points: Floats, dofs: tuple[float, float], path: str, check: Checker) -> Precision:
    dependence = study.precision.dependence
    fit = _FITS[dependence]
    if dependence is not Dependence.PROPORTIONAL and np.ptp(points[0]) <= 1e-9 * points[0].max():
        check.stop(path, _("Precision"), _("this model needs at least two different levels"), missing=True)
    try:
        within = None if np.isnan(points[1]).all() else fit(points[0], points[1])
        return Precision(within, fit(points[0], points[2]), False, *dofs, points)
    except NoFit:
        check.stop(
            "precision.dependence", _("Model"), _("a straight line does not fit these figures; choose another model")
        )


def better_model(precision: Precision, chosen: Dependence) -> tuple[float, Dependence | None] | None:
    """Where the model misses s_R by more than its figures scatter: the level at which it is worst, and a model that
    does better, if there is one.
    """
    levels, _within, s = precision.points
    if len(set(levels)) < 2:
        return None
    misses = {}
    for kind, fit in _FITS.items():
        with suppress(NoFit):
            misses[kind] = np.log(fit(levels, s)(levels) / s)
    squares = {kind: float(own @ own) for kind, own in misses.items()}
    best, worst, spare = min(squares, key=squares.__getitem__), float(np.abs(misses[chosen]).max()), len(levels) - 2
    is_better = spare > 0 and (squares[chosen] - squares[best]) * spare > squares[best] * fisher(1, spare, 0.005)
    # The logarithm of an s with ν degrees of freedom scatters by 1/√(2ν). A published one has about 10.
    chance = student(math.inf, 0.005 / len(levels)) / math.sqrt(2 * min(precision.overall_dof, 10))
    if (is_better and worst > math.log(1.25)) or worst > 1.5 * chance:
        return float(levels[np.abs(misses[chosen]).argmax()]), best if squares[best] < squares[chosen] / 2 else None
    return None


def _linked(study: TopDownStudy, check: Checker) -> Precision:
    path, chosen = "precision.link", study.precision.level
    found: interlab.Result = check.result(path, _("Collaborative study"), "interlab")
    check.finish()
    if study.scale.logarithmic:
        check.stop("scale", _("Scale"), _("a linked study gives figures in its unit, not in logarithms"))
    try:
        factor, shift = units.conversion(found.study.unit or study.unit, study.unit or found.study.unit)
    except units.UnitError as error:
        check.stop(path, _("Collaborative study"), str(error))
    levels = [level for level in found.levels if chosen in ("", level.name)]
    if not levels:
        check.stop("precision.level", _("Level"), _("the linked study has no level “{name}”").format(name=chosen))
    points = np.array(
        [
            (own.mean * factor + shift, own.s_r * factor, own.s_reproducibility * factor)
            for own in map(found.stated, levels)
        ]
    ).T
    needs_level = len(levels) > 1 or study.scale is Scale.RELATIVE
    if not (points[int(not needs_level) :] > 0).all():
        check.stop(path, _("Collaborative study"), _("its levels and standard deviations must be above zero"))
    if study.scale is Scale.RELATIVE:
        points[1:] *= 100 / points[0]
    dofs = min(level.dof_r for level in levels), min(level.dof_reproducibility for level in levels)
    least = min(levels, key=lambda level: len(level.labs)).anova
    design = float(least.dof[0]), float(least.expected[0, 0])
    if len(levels) == 1:
        within, overall = (Power(float(s)) for s in points[1:, 0])
        return Precision(within, overall, False, *dofs, points[:, : int(points[0, 0] > 0)], design)
    return replace(_fitted(study, points, dofs, path, check), design=design)
