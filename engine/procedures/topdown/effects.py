"""Effects that the collaborative study did not cover (7, 8, annex B)."""

import math
from dataclasses import replace

import numpy as np

from engine.document.cautions import Caution
from engine.document.phrasing import figure, quantity, typed
from engine.frozen import frozen
from engine.i18n import _, in_quotes
from engine.procedures.shared.grouping import gather
from engine.procedures.topdown import columns, scales
from engine.procedures.topdown.study import Effect, EffectKind, EffectScale, Scale, TopDownStudy
from engine.stats.arrays import Floats, floats
from engine.stats.variances import anova
from engine.stats.variances.anova import NoFreedom, Records, Term
from engine.stats.variances.components import Components
from engine.study.checker import Bound, Checker
from engine.study.doubts import note
from engine.study.links import OutOfReach, Share
from engine.study.taking import Taken, take
from engine.text.numerals import parse

LEAST_SETTINGS = 5


@frozen
class Contribution:
    name: str
    size: float  # a standard uncertainty
    dof: float = math.inf
    detail: str = ""
    cautions: tuple[Caution, ...] = ()
    scale: EffectScale = EffectScale.STUDY
    link: Taken | None = None  # in place of the size; at the study's own level, or at 1

    @property
    def varies(self) -> bool:
        return self.scale is EffectScale.RELATIVE or bool(
            self.link and (self.link.relative or self.link.estimate.varies)
        )

    def taken(self, levels: Floats) -> Taken | None:
        """At NaN, a link that follows the level is taken at 1. s_R holds the analysis, so that is left out."""
        if self.link is None:
            return None
        levels = np.nan_to_num(levels, nan=1.0) if self.varies else levels
        return take(self.link.linked, self.link.unit, levels, without_analysis=True)

    def shares(self, key: str, scale: Scale, levels: Floats) -> tuple[list[Share], Floats | float]:
        """On the study's scale, with their degrees of freedom. NaN where it needs a level and has none."""
        ones, taken = np.ones(len(levels)), self.taken(levels)
        is_part = taken.relative if taken else self.scale is EffectScale.RELATIVE
        at = np.nan_to_num(levels, nan=1.0) if is_part and scale is Scale.RELATIVE else levels
        with np.errstate(all="ignore"):
            into = np.where(np.isnan(at) & self.varies, np.nan, 1 / scales.in_unit(scale, ones, at))
        if taken:
            return [share.times(into) for share in taken.spread.shares], taken.dof
        sizes = {EffectScale.STUDY: ones, EffectScale.ABSOLUTE: into, EffectScale.RELATIVE: into * np.abs(at) / 100}
        return [Share(key, self.size * sizes[self.scale], self.dof)], self.dof


def contributions(study: TopDownStudy, check: Checker) -> list[Contribution]:
    return [_contribution(study, effect, f"effects.{index}", check) for index, effect in enumerate(study.effects)]


def _contribution(study: TopDownStudy, effect: Effect, path: str, check: Checker) -> Contribution:
    name = effect.name.strip()
    if not name:
        check.refuse(f"{path}.name", _("Effect"), _("enter a name"), missing=True)
    if effect.kind is EffectKind.RANDOM:
        return _random(effect, name, f"{path}.data", check)
    if effect.kind is EffectKind.STUDY:
        return _linked(study, name, f"{path}.link", check)
    size = float(check.number(f"{path}.size", name or _("Effect"), Bound.NOT_NEGATIVE))
    if effect.kind is EffectKind.SLOPE:
        return _by_slope(study, effect, name, size, f"{path}.data", check)
    sensitivity = abs(float(check.number(f"{path}.sensitivity", _("Sensitivity"))))
    text, divisor = {
        EffectKind.BOUND: (_("±{size}, rectangular"), math.sqrt(3)),
        EffectKind.TRIANGULAR: (_("±{size}, triangular"), math.sqrt(6)),
    }.get(effect.kind, ("u = {size}", 1.0))
    unit = {EffectScale.ABSOLUTE: study.unit.strip(), EffectScale.RELATIVE: _("% rel")}.get(effect.scale, "")
    detail = text.format(size=quantity(effect.size.lstrip("±"), unit))
    detail += "" if sensitivity == 1 else f", c = {typed(effect.sensitivity)}"
    return Contribution(
        name, sensitivity * size / divisor, check.dof(f"{path}.dof") or math.inf, detail, scale=effect.scale
    )


def _linked(study: TopDownStudy, name: str, path: str, check: Checker) -> Contribution:
    linked, level = check.linked(path, name or _("Effect")), parse(study.value)
    if linked is None:
        return Contribution(name, 1.0)
    try:
        taken = take(linked, study.unit, np.array([float(level or 1)]), without_analysis=True)
    except OutOfReach as error:
        check.stop(path, name, str(error))
    return Contribution(name, math.nan, detail=_("from “{name}”").format(name=linked.name), link=taken)


def _by_slope(study: TopDownStudy, effect: Effect, name: str, u: float, path: str, check: Checker) -> Contribution:
    """B.1."""
    rows = [
        row
        for row in range(len(effect.data))
        if any(effect.data.cell(row, c.key) for c in (columns.SETTING, columns.RESULT))
    ]
    cells: list[Floats] = []
    for column, bound in ((columns.SETTING, Bound.ANY), (columns.RESULT, scales.bound_of(study.scale))):
        cells.append(floats(check.column(path, column, rows, bound)))
        for place in np.flatnonzero(np.isnan(cells[-1])).tolist():
            check.refuse_cell(path, rows[place], column, _("enter a number"), missing=True)
    settings = len(np.unique(cells[0]))
    if settings < 2:
        check.refuse(path, name or _("Effect"), _("a slope needs at least two different settings"), missing=True)
    if not check.sound(path):
        return Contribution(name, 1.0)
    x, y = cells[0] - cells[0].mean(), scales.transformed(study.scale, cells[1])
    slope = float(x @ (y - y.mean()) / (x @ x) / scales.one(study.scale, cells[1].mean(keepdims=True))[0])
    if math.isnan(slope):
        check.stop(path, name, _("a relative difference cannot be taken from this value"))
    detail = _("slope {slope} over {count} settings, u(x) = {u}").format(
        slope=figure(slope, 4), count=settings, u=typed(effect.size)
    )
    few = note("few-settings", _("The slope of “{name}” rests on fewer than five settings.").format(name=name), path)
    return Contribution(name, abs(slope) * u, detail=detail, cautions=(few,) * (settings < LEAST_SETTINGS))


def _random(effect: Effect, name: str, path: str, check: Checker) -> Contribution:
    """B.2."""
    data = gather(effect.data, check, (columns.GROUP,), (), columns.DIFFERENCE, path=path)
    if not check.sound(path):
        return Contribution(name, 1.0)
    try:
        components = Components.of(anova.sequential(Records.single(data.y), [Term(data.grouped(columns.GROUP.key))]))
    except NoFreedom:
        check.stop(
            path, name or _("Effect"), _("at least two groups are needed, and a repeat in one of them"), missing=True
        )
    variance, dof = components.summed(components.only(0))
    negative = note("negative-variance", _("its variance came out negative, and was set to 0."), path)
    found = [*data.cautions(), *[negative] * bool(components.anova.raw[0] < 0)]
    cautions = tuple(replace(each, text=f"{in_quotes(name)}: {each.text}") for each in found)
    detail = _("s between {count} groups").format(count=int(components.anova.dof[0]) + 1)
    return Contribution(name, math.sqrt(variance), dof, detail, cautions=cautions)
