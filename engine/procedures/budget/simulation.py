"""A budget by Monte Carlo, and its verdict on the GUM interval (JCGM 101, 7 and 8)."""

import math
from collections.abc import Mapping
from enum import Enum

import numpy as np

from engine.document.blocks import Number
from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.budget.correlations import Basis, Pair, clusters, matrix_of
from engine.procedures.budget.model import Model
from engine.procedures.budget.propagation import Propagated
from engine.procedures.budget.study import Simulation, Trials
from engine.progress import Progress
from engine.stats import monte_carlo
from engine.stats.arrays import Floats
from engine.stats.laws import POSITIVE, Law
from engine.stats.monte_carlo import Correlated, Interval, root_of
from engine.stats.significance import coverage_factor
from engine.study.checker import Bound, Checker


class Agreement(Enum):
    CONFIRMED = "confirmed"
    UNDECIDED = "undecided"  # the difference is within the sample's own noise of the tolerance
    REFUTED = "refuted"


@frozen
class Settings:
    trials: int | None  # None: adaptive
    seed: int
    digits: int


@frozen
class Simulated:
    settings: Settings
    trials: int
    lost: int  # trials that left the model's domain
    settled: bool
    mean: float
    u: float
    symmetric: Interval
    shortest: Interval
    gum: Interval  # for the same coverage probability, with Student's t unless k comes from the distribution
    tolerance: float
    noise: float
    edges: Floats
    density: Floats

    @property
    def differences(self) -> tuple[float, float]:
        return abs(self.gum[0] - self.symmetric[0]), abs(self.gum[1] - self.symmetric[1])

    @property
    def interval(self) -> Interval:
        """The one to state. Where the density is flat, the shortest wanders from seed to seed."""
        (low, high), (start, end) = self.symmetric, self.shortest
        return self.shortest if end - start < 0.98 * (high - low) else self.symmetric

    @property
    def agreement(self) -> Agreement:
        excess = max(self.differences) - self.tolerance
        if excess <= 0:
            return Agreement.CONFIRMED
        return Agreement.UNDECIDED if excess <= self.noise else Agreement.REFUTED


def settings_of(simulation: Simulation, coverage: float, check: Checker) -> Settings:
    trials = None
    if simulation.mode is not Trials.ADAPTIVE:
        trials = check.whole("simulation.trials", _("Trials"))
        least = math.ceil(round(50 / (1 - coverage), 3))
        if not least <= trials <= monte_carlo.MOST_TRIALS:
            cause = _("must lie between {least} and {most}")
            check.refuse(
                "simulation.trials",
                _("Trials"),
                cause.format(least=Number(least, 0), most=Number(monte_carlo.MOST_TRIALS, 0)),
            )
    digits = check.whole("simulation.digits", _("Digits of u"))
    if digits > 4:
        check.refuse(
            "simulation.digits", _("Digits of u"), _("must lie between {least} and {most}").format(least=1, most=4)
        )
    return Settings(trials, check.whole("simulation.seed", _("Seed"), Bound.NOT_NEGATIVE), digits)


def trials_of(
    model: Model, pairs: list[Pair], values: Mapping[str, float], sizes: Floats, value: float
) -> monte_carlo.Trials:
    """Draws of the result about `value`, from inputs with these values and components of these sizes."""
    parts, matrix = model.components, matrix_of(pairs, sizes)
    paired = {index for pair in pairs if pair.basis is Basis.READINGS for index in (*pair.first, *pair.second)}
    variates = [
        (part.law, part.dof, size / (values[part.name] or math.inf) if part.law in POSITIVE else part.shape)
        for part, size in zip(parts, sizes.tolist(), strict=True)
    ]
    groups = []
    for members in clusters(pairs):
        laws = [variates[index] for index in members]
        joint = [place for place, index in enumerate(members) if index in paired and parts[index].law is Law.STUDENT]
        groups.append((members, Correlated(root_of(matrix[np.ix_(members, members)]), laws, joint)))
    together = {index for members, _group in groups for index in members}
    needed = model.program.inputs_of(model.program.result)
    alone = [
        index for index, part in enumerate(parts) if sizes[index] and index not in together and part.name in needed
    ]
    # A sum of independent normal terms is normal, so one draw stands for them all.
    summed = [index for index in alone if parts[index].law is Law.NORMAL and parts[index].name in model.program.addends]
    alone, of_sum = [index for index in alone if index not in summed], math.hypot(*sizes[summed])
    offset = 0.0 if model.stated is None else value - float(model.program.value(values))

    def trials(random: np.random.Generator, count: int) -> Floats:
        drawn: dict[str, Floats | float] = dict(values)
        for index in alone:
            deviations = monte_carlo.independent(random, variates[index], sizes[index], count)
            deviations += drawn[parts[index].name]
            drawn[parts[index].name] = deviations
        for members, group in groups:
            for index, deviations in zip(members, group.draw(random, count), strict=True):
                drawn[parts[index].name] = drawn[parts[index].name] + sizes[index] * deviations
        found: Floats = model.program.value(drawn)
        if summed:
            found = found + of_sum * random.standard_normal(count)
        return found + offset if offset else found

    return trials


def half_width(
    model: Model,
    pairs: list[Pair],
    values: Mapping[str, float],
    sizes: Floats,
    settings: Settings,
    coverage: float,
    progress: Progress,
) -> float:
    """Of the symmetric interval; NaN if more than one trial in a thousand leaves the formula's domain."""
    assert settings.trials is not None
    sample = monte_carlo.run(
        trials_of(model, pairs, values, sizes, 0.0), settings.trials, coverage, settings.seed, progress
    )
    if len(sample.values) < 0.999 * sample.trials:
        return math.nan
    low, high = sample.symmetric()
    return (high - low) / 2


def simulate(
    trials: monte_carlo.Trials,
    first_order: Propagated,
    settings: Settings,
    coverage: float,
    check: Checker,
    progress: Progress,
    *,
    gives_k: bool,
) -> Simulated:
    if settings.trials is None:
        sample = monte_carlo.run_until_stable(trials, coverage, settings.digits, settings.seed, progress)
    else:
        sample = monte_carlo.run(trials, settings.trials, coverage, settings.seed, progress)
    if len(sample.values) < sample.trials / 4:
        check.stop("simulation.mode", _("Monte Carlo"), _("most trials leave the formula's domain"))
    mean, u = sample.moments()
    if not math.isfinite(u):
        check.stop("simulation.mode", _("Monte Carlo"), _("some trials are too large to compute with"))
    value, gum_u = float(np.nan_to_num(first_order.value[0])), float(first_order.u[0])
    expanded = coverage_factor(float(first_order.dof[0]), coverage) * gum_u
    symmetric = sample.symmetric()
    if gives_k:
        expanded = (symmetric[1] - symmetric[0]) / 2
    low, high = min(symmetric[0], value - expanded), max(symmetric[1], value + expanded)
    room = 0.35 * (high - low) or abs(value) * 1e-9 or 1.0
    return Simulated(
        settings,
        sample.trials,
        sample.trials - len(sample.values),
        sample.settled,
        mean,
        u,
        symmetric,
        sample.shortest(),
        (value - expanded, value + expanded),
        monte_carlo.tolerance(gum_u or u, settings.digits),
        sample.noise(),
        *sample.histogram(low - room, high + room),
    )
