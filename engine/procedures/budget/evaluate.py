"""From a budget's study to its result. Nothing here is rounded or worded."""

import math
from dataclasses import field, replace
from functools import partial

import numpy as np

from engine.frozen import frozen
from engine.i18n import _, listing
from engine.procedures.budget import columns
from engine.procedures.budget.correlations import Basis, Pair, check_possible, pairs_of, shared_by
from engine.procedures.budget.exploring import Allowed, Explorer, Swept
from engine.procedures.budget.model import Model, model_of
from engine.procedures.budget.propagation import Propagated, curvatures, estimates, propagate
from engine.procedures.budget.rows import Row
from engine.procedures.budget.second_order import second_order
from engine.procedures.budget.simulation import Settings, Simulated, half_width, settings_of, simulate, trials_of
from engine.procedures.budget.study import BudgetStudy
from engine.procedures.shared.coverage import Expansion, expansion_of
from engine.progress import Progress, unwatched
from engine.stats.arrays import Floats
from engine.stats.laws import Law, Tabulated
from engine.study.checker import Checker
from engine.study.links import NO_SOURCES, Linked, OutOfReach, Sources
from engine.text.numerals import plain

MATTERS = 0.04  # the least relative change for which another method is suggested
_FLAT = (Law.RECTANGULAR, Law.ARCSINE, Law.TRAPEZOIDAL, Law.INEXACT)
_MINOR = 0.3  # the rest against the one or two terms that dominate (EA-4/02, S9 and S10)
_GLANCE = Settings(100_000, 1, 2)


@frozen
class Result:
    study: BudgetStudy
    model: Model
    pairs: list[Pair]
    first_order: Propagated
    expansion: Expansion
    lines: dict[str, tuple[float, float]]  # the value and u of each intermediate quantity
    curvatures: dict[str, float]
    simulated: Simulated | None
    used: dict[str, Linked]
    overruled: list[tuple[Pair, float]]  # typed correlations, each with the one that follows from the links
    swept: Swept | None
    allowed: Allowed | None
    with_second_order: Propagated | None  # where those terms were left out, and matter
    flat_width: float  # what U would be with k from the distribution, where rectangles dominate; otherwise NaN
    spreads: dict[float, Tabulated] = field(default_factory=dict)  # remembered for the studies that link to this one

    @property
    def value(self) -> float:
        """NaN for a plain table that has none."""
        return float(self.first_order.value[0])

    @property
    def u(self) -> float:
        return float(self.first_order.u[0])

    @property
    def dof(self) -> float:
        return float(self.first_order.dof[0])

    @property
    def k(self) -> float:
        return self.expansion.k(self.dof)

    def presumed(self, found: Propagated) -> Floats | float:
        """The correction that linked studies presume, where there is no value to which it could be added."""
        if not math.isnan(self.value):
            return 0.0
        cells = self.study.readings.column(columns.CORRECTED.key)
        wanted = ((index, own) for index, own in found.taken.items() if not cells[self.model.components[index].row])
        return sum((found.sensitivities[index] * own.spread.correction for index, own in wanted), 0.0)

    @property
    def shares(self) -> list[float]:
        """Of the variance. With correlations they do not add up to one."""
        return [(term / self.u) ** 2 if self.u else math.nan for term in self.first_order.contributions[:, 0].tolist()]


def evaluate(study: BudgetStudy, progress: Progress = unwatched, sources: Sources = NO_SOURCES) -> Result:
    check, sampling, gives_k = Checker(study, sources), study.is_sampled, study.k_from_distribution
    coverage = replace(study.coverage, fixed=False) if gives_k else study.coverage
    expansion = expansion_of(coverage, check, needs_probability=sampling)
    settings = settings_of(study.simulation, expansion.probability, check) if sampling else None
    model = model_of(study, check)
    pairs = pairs_of(study, model, check)
    _check_names(study, model, check)

    values = estimates(model)
    _check_domain(study, model, check)
    stated = None if model.stated is None else np.array([model.stated])
    overruled = []
    propagated = partial(propagate, model, values=values, stated=stated, dominant=study.dominant_dof)
    try:
        found = propagated(pairs)
    except OutOfReach as error:
        check.stop("readings", _("Inputs"), str(error))
    if shared := shared_by(model, found.taken):
        typed = {frozenset(pair.names): pair for pair in pairs if pair.basis is Basis.TYPED}
        overruled = [(typed[key], own.r) for own in shared if (key := frozenset(own.names)) in typed]
        pairs += [own for own in shared if frozenset(own.names) not in typed]
        found = propagated(pairs)
    _check_slopes(study, model, found, check)
    sizes = found.sizes[:, 0]
    check_possible(pairs, model, sizes, check)
    second = None
    if study.second_order:
        found = propagated(pairs, second=True)
        if not math.isfinite(found.u[0]):
            cause = _("the formula has a corner here, or bends too sharply for them; use Monte Carlo")
            check.stop("second_order", _("Second-order terms"), cause)
    else:
        higher, variance = second_order(model, pairs, values, found.sizes, model.program.result).sum(), found.u[0] ** 2
        if abs(higher) > 2 * MATTERS * variance and -variance < higher < math.inf:
            second = propagated(pairs, second=True)

    lines = {}
    for name, line in list(model.program.lines.items())[:-1]:
        own = propagate(model, pairs, values, line=line, second=study.second_order)
        lines[name] = float(own.value[0]), float(own.u[0])
    u = dict.fromkeys(model.quantities, 0.0)
    for part, size in zip(model.components, sizes.tolist(), strict=True):
        u[part.name] = math.hypot(u[part.name], size)
    simulated = None
    if settings:
        trials = trials_of(model, pairs, values, sizes, float(np.nan_to_num(found.value[0])))
        simulated = simulate(trials, found, settings, expansion.probability, check, progress, gives_k=gives_k)
    explorer = Explorer(study, model, pairs, expansion, settings if gives_k else None, check, progress)
    swept = explorer.sweep() if study.sweep.input else None
    allowed = explorer.allowed(found) if study.target.input else None
    width = (simulated.symmetric[1] - simulated.symmetric[0]) / 2 if simulated else math.nan
    if gives_k and width:
        if not found.u[0]:
            cause = _("u is zero, so the distribution gives no k; add the second-order terms")
            check.stop("coverage.fixed", _("Coverage factor k"), cause)
        expansion = replace(expansion, sampled_k=width / float(found.u[0]))
    if gives_k or not _is_flat(model, found):
        width = math.nan
    elif not simulated:
        width = half_width(model, pairs, values, sizes, _GLANCE, expansion.probability, unwatched)
    used = {key: linked for key, linked in sources.items() if linked in check.used}
    bends = curvatures(model, u) if study.has_formula else {}
    return Result(
        study, model, pairs, found, expansion, lines, bends, simulated, used, overruled, swept, allowed, second, width
    )


def _is_flat(model: Model, found: Propagated) -> bool:
    """Whether one or two rectangles, or laws like them, dominate."""
    terms = zip(model.components, (found.contributions[:, 0] ** 2).tolist(), strict=True)
    largest = sum(sorted(term for part, term in terms if part.law in _FLAT)[-2:])
    rest = float((found.contributions**2).sum() + found.higher[0]) - largest
    return bool(found.u[0]) and largest > 0 and rest <= _MINOR**2 * largest


def _check_names(study: BudgetStudy, model: Model, check: Checker) -> None:
    of_result = not study.has_formula and study.sweep.input == model.name
    for path, label, name in (
        ("varies", _("Input that follows the test point"), study.varies if study.has_formula else ""),
        ("sweep.input", _("Sweep"), "" if of_result else study.sweep.input),
        ("target.input", _("Target U"), study.target.input),
    ):
        if name and name not in model.quantities:
            check.refuse(path, label, _("“{name}” is not among the inputs").format(name=name))
    check.finish()


def _check_domain(study: BudgetStudy, model: Model, check: Checker) -> None:
    program = model.program
    for index, value in enumerate(program.trace(estimates(model))):
        if not abs(value) < 1e150:
            # The operand at fault is the divisor of a quotient.
            step = program.steps[index]
            names = program.inputs_of(step.operands[1] if step.operation == "/" else index) or program.inputs_of(index)
            values = listing([f"{name} = {plain(model.quantities[name].value)}" for name in names])
            cause = _("“{part}” is undefined or too large at {values}").format(
                part=program.quoted(index), values=values
            )
            if not names:
                check.stop(
                    "formula", _("Formula"), _("“{text}” is undefined or too large").format(text=program.quoted(index))
                )
            for name in names:
                Row(study, model.quantities[name].row, check).refuse(columns.VALUE, cause)
            check.finish()


def _check_slopes(study: BudgetStudy, model: Model, found: Propagated, check: Checker) -> None:
    for part, contribution in zip(model.components, found.contributions[:, 0].tolist(), strict=True):
        if not abs(contribution) < 1e150:
            cause = _("the formula has no finite derivative by {name} at this value").format(name=part.name)
            Row(study, model.quantities[part.name].row, check).refuse(columns.VALUE, cause)
    check.finish()
