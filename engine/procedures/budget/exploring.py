"""A budget away from its entries: U over a range of one input, and the u that one input may have for a target U."""

import math

import numpy as np

from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.budget.correlations import Basis, Pair
from engine.procedures.budget.model import Model
from engine.procedures.budget.propagation import Propagated, estimates, propagate
from engine.procedures.budget.simulation import Settings, half_width
from engine.procedures.budget.study import BudgetStudy
from engine.procedures.shared.coverage import Expansion
from engine.progress import Progress
from engine.stats.arrays import Floats, ratio
from engine.stats.laws import POSITIVE
from engine.stats.roots import root_between
from engine.study.checker import Bound, Checker
from engine.study.links import Flaw, OutOfReach
from engine.text.numerals import plain

MOST_STEPS = 1000
MOST_SAMPLED = 41  # steps at which k is found by Monte Carlo


@frozen
class Swept:
    name: str
    unit: str
    x: Floats
    value: Floats
    u: Floats
    k: Floats
    flaws: list[tuple[str, Flaw]]  # of the linked studies, each with its name

    @property
    def expanded(self) -> Floats:
        return self.k * self.u

    @property
    def slope(self) -> float:
        """Of the line that covers every step with the least mean excess: it lies on the upper hull, at mid-range."""
        x, y, middle = self.x, self.expanded, len(self.x) // 2
        slopes = (y[middle:] - y[:middle, None]) / (x[middle:] - x[:middle, None])
        heights = y[:middle, None] + slopes * ((x[middle - 1] + x[middle]) / 2 - x[:middle, None])
        slope = float(slopes.flat[heights.argmax()])
        return slope if abs(slope) * (x[-1] - x[0]) > 1e-9 * y.max() else 0.0

    def intercept(self, slope: float) -> float:
        """The least with which a line of this slope covers every step."""
        return float((self.expanded - slope * self.x).max())


@frozen
class Allowed:
    name: str
    target: float
    present: float  # the input's u as it is
    u: float  # NaN if none is small enough, and infinite if any will do
    floor: float  # U with this input exact


@frozen
class Explorer:
    study: BudgetStudy
    model: Model
    pairs: list[Pair]
    expansion: Expansion
    settings: Settings | None  # where k comes from the distribution
    check: Checker
    progress: Progress

    def sweep(self) -> Swept:
        name, model, label = self.study.sweep.input, self.model, _("Sweep")
        of_result = name not in model.quantities
        x, values, stated = self._steps(), estimates(model), model.stated
        if not of_result:
            values[name] = x
        try:
            found = self._propagated(values, x if of_result else None if stated is None else np.full(len(x), stated))
        except OutOfReach as error:
            self.check.stop("sweep.low", label, str(error))
        for index in np.flatnonzero(~np.isfinite(found.u + found.value * (stated is None)))[:1].tolist():
            cause = _("the formula or a derivative is undefined at {name} = {value}")
            self.check.stop(
                "sweep.high" if index else "sweep.low", label, cause.format(name=name, value=plain(x[index]))
            )
        if self.settings:
            sampled = np.unique(np.linspace(0, len(x) - 1, MOST_SAMPLED).round().astype(np.intp))
            at = ({key: value[i] if np.ndim(value) else value for key, value in values.items()} for i in sampled)
            widths = [self._half_width(own, found, int(i)) for own, i in zip(at, sampled, strict=True)]
            for index in sampled[np.isnan(widths) | ((found.u[sampled] == 0) & (np.array(widths) > 0))][:1].tolist():
                cause = _("the distribution gives no k at {name} = {value}")
                self.check.stop("sweep.low", label, cause.format(name=name, value=plain(x[index])))
            k = np.interp(
                x, x[sampled], np.nan_to_num(ratio(np.array(widths), found.u[sampled]), nan=self.expansion.k(1))
            )
        else:
            k = np.array([self.expansion.k(dof) for dof in found.dof.tolist()])
        flaws = [(own.linked.name, flaw) for own in found.taken.values() for flaw in own.spread.flaws]
        unit = model.unit if of_result else model.quantities[name].unit
        return Swept(name, unit, x, found.value, found.u, k, flaws)

    def allowed(self, now: Propagated) -> Allowed:
        """The input's components keep their proportions, their laws and their degrees of freedom."""
        name, model, check = self.study.target.input, self.model, self.check
        target = float(check.number("target.expanded", _("Target U"), Bound.POSITIVE))
        if any(pair.basis is Basis.SHARED and name in pair.names for pair in self.pairs):
            check.refuse(
                "target.input", _("Target U"), _("this input shares a source with another, and cannot change alone")
            )
        check.finish()
        own = [index for index, part in enumerate(model.components) if part.name == name]
        present = math.hypot(*now.sizes[own, 0])
        parts = dict(zip(own, now.sizes[own, 0] / present, strict=True)) if present else {own[0]: 1.0}
        values, stated = estimates(model), None if model.stated is None else np.array([model.stated])

        def expanded(u: float) -> float:
            found = self._propagated(values, stated, {index: part * u for index, part in parts.items()})
            width = self._half_width(values, found, 0) if self.settings else self.expansion.k(found.dof[0]) * found.u[0]
            return float(width) if math.isfinite(width) else 2 * target

        floor, slope = expanded(0.0), abs(float(now.sensitivities[own[0], 0]))
        # A negative correlation, or a rise in ν_eff, can make U least where this input is not exact.
        low = next((u for u in (present, present / 2, 0.0) if (expanded(u) if u else floor) < target), math.nan)
        high = max(2 * low, target / slope / 4 if 0 < slope < math.inf else present or target)
        for _step in range(0 if math.isnan(low) else 30):
            if expanded(high) > target:
                close = 1e-4 if self.settings else 1e-11
                u = root_between(lambda u: expanded(u) - target, low, high, close)
                return Allowed(name, target, present, u * (1 - 2 * close), floor)
            low, high = high, 4 * high
        return Allowed(name, target, present, low if math.isnan(low) else math.inf, floor)

    def _steps(self) -> Floats:
        check, name = self.check, self.study.sweep.input
        low, high = float(check.number("sweep.low", _("Sweep from"))), float(check.number("sweep.high", _("Sweep to")))
        count = check.whole("sweep.steps", _("Steps"))
        if not 2 <= count <= MOST_STEPS:
            check.refuse(
                "sweep.steps", _("Steps"), _("must lie between {least} and {most}").format(least=2, most=MOST_STEPS)
            )
        if high - low <= 1e-11 * abs(low) and check.sound("sweep.low", "sweep.high"):
            check.refuse("sweep.low", _("Sweep from"), _("must be below the end of the range"))
        if name in self.model.quantities and name not in self.model.program.inputs_of(self.model.program.result):
            check.refuse("sweep.input", _("Sweep"), _("the result does not depend on {name}").format(name=name))
        if low <= 0 and any(part.name == name and part.law in POSITIVE for part in self.model.components):
            check.refuse("sweep.low", _("Sweep from"), _("must be above zero"))
        check.finish()
        return np.linspace(low, high, count)

    def _propagated(
        self, values: dict[str, float], stated: Floats | None, resized: dict[int, float] | None = None
    ) -> Propagated:
        study = self.study
        return propagate(
            self.model,
            self.pairs,
            values,
            stated=stated,
            dominant=study.dominant_dof,
            second=study.second_order,
            resized=resized,
        )

    def _half_width(self, values: dict[str, float], found: Propagated, column: int) -> float:
        assert self.settings is not None
        chance = self.expansion.probability
        trials = min(self.settings.trials or math.inf, round(1e4 / (1 - chance)), 2_000_000)  # JCGM 101, 7.2.2
        brief = Settings(int(trials), self.settings.seed, self.settings.digits)
        return half_width(self.model, self.pairs, values, found.sizes[:, column], brief, chance, self.progress)
