"""The law of propagation of uncertainty (GUM 5.1, 5.2, G.4), at one set of input values or at many."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.procedures.budget.correlations import Pair, clusters
from engine.procedures.budget.model import Model
from engine.stats.arrays import Floats, ratio

DOMINANT = 0.7  # of u (ISO 21748, 12.2.3.2)


@dataclass(frozen=True)
class Propagated:
    """Arrays by component have a row for each component and a column for each set of values."""

    value: Floats
    sizes: Floats  # the components' standard uncertainties
    sensitivities: Floats
    contributions: Floats
    covariance: Floats  # what the correlations add to the variance
    u: Floats
    dof: Floats


def estimates(model: Model) -> dict[str, Any]:
    return {name: quantity.value for name, quantity in model.quantities.items()}


def sizes_at(model: Model, values: Mapping[str, Any], result: Floats) -> Floats:
    """A relative size is a fraction of its quantity's value, or of the result where the quantity has none."""
    sizes: Floats = np.array([part.size for part in model.components])[:, None] * np.ones(len(result))
    for index, part in enumerate(model.components):
        if part.relative:
            sizes[index] *= np.abs(values[part.name] if model.quantities[part.name].has_value else result)
    return sizes


def propagate(
    model: Model,
    pairs: list[Pair],
    values: Mapping[str, Any],
    *,
    line: int | None = None,
    stated: Floats | None = None,
    dominant: bool = False,
) -> Propagated:
    """`line` is the step whose uncertainty is wanted, and `stated` replaces the value of a plain table."""
    program = model.program
    line = program.result if line is None else line
    trace = program.trace(values)
    value = np.atleast_1d(trace[line]) if stated is None else stated
    slopes = program.slopes(trace, line)
    sizes = sizes_at(model, values, value)
    sensitivities = np.empty_like(sizes)
    for index, part in enumerate(model.components):
        sensitivities[index] = slopes[part.name]
    with np.errstate(all="ignore"):
        contributions = np.where(sizes > 0, sensitivities * sizes, 0.0)

        def side(members: list[int]) -> Floats:
            return np.asarray(
                np.sign(contributions[members].sum(axis=0)) * np.hypot.reduce(np.abs(contributions[members]))
            )

        crossed = [2 * pair.r * side(pair.first) * side(pair.second) for pair in pairs]
        covariance = sum(crossed, np.zeros(len(value)))
        terms, dofs = contributions**2, np.array([part.dof for part in model.components])[:, None] * np.ones(len(value))
        variance = terms.sum(axis=0) + covariance
        variance = np.where(variance < 1e-15 * terms.sum(axis=0), 0.0, variance)
        # Welch–Satterthwaite needs independent terms, so correlated components count as one, with their least ν.
        for members in clusters(pairs):
            own = (term for term, pair in zip(crossed, pairs, strict=True) if pair.first[0] in members)
            least = np.where(terms[members] > 0, dofs[members], np.inf).min(axis=0)
            total = terms[members].sum(axis=0) + sum(own)
            terms[members], dofs[members] = 0.0, least
            terms[members[0]] = total
        shares = np.nan_to_num(ratio(terms, variance), posinf=0.0, neginf=0.0)
        dof = ratio(np.ones(len(value)), (shares**2 / dofs).sum(axis=0))
        if dominant:
            largest = shares.argmax(axis=0)[None]
            lends = np.take_along_axis(shares, largest, 0)[0] >= DOMINANT**2
            dof = np.where(lends, np.take_along_axis(dofs, largest, 0)[0], dof)
        return Propagated(value, sizes, sensitivities, contributions, covariance, np.sqrt(variance), dof)


def curvatures(model: Model, u: Mapping[str, float]) -> dict[str, float]:
    """What first order misses of each input alone, from the model's bend over ± u; NaN if that leaves the domain."""
    names = list(u)
    steps = np.concatenate([np.eye(len(names)), -np.eye(len(names)), np.zeros((len(names), 1))], axis=1)
    values = {name: model.quantities[name].value + u[name] * row for name, row in zip(names, steps, strict=True)}
    found = model.program.value(values) * np.ones(steps.shape[1])
    with np.errstate(all="ignore"):
        bends = np.abs(found[: len(names)] + found[len(names) : -1] - 2 * found[-1])
        bends = np.where(bends <= 8 * np.spacing(np.abs(found[-1])), 0.0, bends) / np.sqrt(2)
    return dict(zip(names, bends.tolist(), strict=True))
