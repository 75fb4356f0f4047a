"""The law of propagation of uncertainty (GUM 5.1, 5.2, G.4), at one set of input values or at many."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.frozen import frozen
from engine.procedures.budget.correlations import Basis, Pair, clusters
from engine.procedures.budget.model import Model
from engine.procedures.budget.rows import Follows
from engine.procedures.budget.second_order import second_order
from engine.stats.arrays import Floats, ratio
from engine.stats.laws import Law
from engine.study.taking import Taken, pooled, take
from engine.units.exact import is_convertible

NOTICEABLE = 0.3  # a missed term of this part of u would raise it by 4 %
DOMINANT = 0.7  # of u (ISO 21748, 12.2.3.2)


@frozen
class Propagated:
    """Arrays by component have a row for each component and a column for each set of values."""

    value: Floats
    sizes: Floats  # the components' standard uncertainties
    sensitivities: Floats
    contributions: Floats
    covariance: Floats  # what the correlations add to the variance
    higher: Floats  # what the second-order terms add to it, where they were asked for
    u: Floats  # NaN where those are undefined, or leave no variance
    dof: Floats
    taken: dict[int, Taken]  # of each component that is linked


def estimates(model: Model) -> dict[str, Any]:
    return {name: quantity.value for name, quantity in model.quantities.items()}


def sizes_at(model: Model, values: Mapping[str, Any], result: Floats) -> Floats:
    """A relative size is a fraction of its quantity's value, or of the result where the quantity has none."""
    sizes: Floats = np.array([part.size for part in model.components])[:, None] * np.ones(len(result))
    for index, part in enumerate(model.components):
        if part.relative:
            sizes[index] *= np.abs(values[part.name] if model.quantities[part.name].has_value else result)
        elif part.law is Law.POISSON:
            sizes[index] = np.sqrt(np.where(values[part.name] > 0, values[part.name], np.nan))
    return sizes


def taken_at(model: Model, values: Mapping[str, Any], result: Floats) -> dict[int, Taken]:
    """Each linked study at the level that its row follows. Raises `OutOfReach`."""
    found = {}
    for index, part in enumerate(model.components):
        if part.link is None:
            continue
        taken, follows, count = part.link.taken, part.link.follows, len(result)
        if follows is Follows.VALUE:
            taken = take(taken.linked, taken.unit, values[part.name] * np.ones(count))
        elif follows is Follows.RESULT and is_convertible(model.unit, taken.unit.lstrip("Δ")):
            taken = take(taken.linked, model.quantities[part.name].unit, result, level_unit=model.unit)
        elif count > 1:
            taken = take(taken.linked, taken.unit, np.repeat(taken.levels, count), level_unit=taken.level_unit)
        found[index] = taken
    return found


def propagate(
    model: Model,
    pairs: list[Pair],
    values: Mapping[str, Any],
    *,
    line: int | None = None,
    stated: Floats | None = None,
    dominant: bool = False,
    second: bool = False,
    resized: Mapping[int, float] | None = None,
) -> Propagated:
    """`line` is the step whose uncertainty is wanted, `stated` replaces the value of a plain table, and `resized`
    the u of some components.
    """
    program = model.program
    line = program.result if line is None else line
    trace = program.trace(values)
    value = np.atleast_1d(trace[line]) if stated is None else stated
    slopes = program.slopes(trace, line)
    sizes, taken = sizes_at(model, values, value), {}
    dofs = np.array([part.dof for part in model.components])[:, None] * np.ones(len(value))
    if any(part.link for part in model.components):
        taken = taken_at(model, values, value if line == program.result else np.atleast_1d(trace[program.result]))
    for index, own in taken.items():
        sizes[index], dofs[index] = own.u, own.dof
    for index, size in (resized or {}).items():
        sizes[index] = size
    sensitivities = np.empty_like(sizes)
    for index, part in enumerate(model.components):
        sensitivities[index] = slopes[part.name]
    with np.errstate(all="ignore"):
        contributions = np.where(sizes == 0, 0.0, sensitivities * sizes)
        terms = contributions**2
        squares = terms.sum(axis=0)
        for pair in (pair for pair in pairs if pair.basis is not Basis.SHARED):
            sides = [_side(contributions[members]) for members in (pair.first, pair.second)]
            for members, side in zip((pair.first, pair.second), sides, strict=True):
                terms[members] += pair.r * sides[0] * sides[1] * np.nan_to_num(contributions[members] ** 2 / side**2)
        if shared := sorted({i for pair in pairs if pair.basis is Basis.SHARED for i in (*pair.first, *pair.second)}):
            sources = pooled(own.times(sensitivities[i]) for i in shared for own in taken[i].spread.shares)
            terms[shared] -= contributions[shared] ** 2
            terms = np.vstack([terms, *(own.u**2 for own in sources)])
            dofs = np.vstack([dofs, *(own.dof * np.ones(len(value)) for own in sources)])
        covariance = terms.sum(axis=0) - squares if pairs else np.zeros(len(value))
        variance = np.where(squares + covariance < 1e-14 * squares, 0.0, squares + covariance)
        higher = np.zeros(len(value))
        if second:
            further = second_order(model, pairs, values, sizes, line)
            higher = further.sum(axis=0)
            variance = variance + higher
            terms[: len(further)] += 2 * further  # such a term is a product of two variances, and follows each
        dof = _freedom(terms, dofs, variance, pairs, dominant=dominant)
        return Propagated(value, sizes, sensitivities, contributions, covariance, higher, np.sqrt(variance), dof, taken)


def _side(contributions: Floats) -> Floats:
    return np.asarray(np.sign(contributions.sum(axis=0)) * np.hypot.reduce(np.abs(contributions)))


def _freedom(terms: Floats, dofs: Floats, variance: Floats, pairs: list[Pair], *, dominant: bool) -> Floats:
    """Welch–Satterthwaite, in which each term has its half of its covariances. Paired readings count as one term.
    Estimated variances of inputs with a typed r go together as r², as those of a normal sample do.
    """
    for members in clusters([pair for pair in pairs if pair.basis is Basis.READINGS]):
        total, least = terms[members].sum(axis=0), dofs[members].min(axis=0)
        terms[members], dofs[members] = 0.0, least
        terms[members[0]] = total
    shares = np.nan_to_num(ratio(terms, variance), posinf=0.0, neginf=0.0)
    wobbles = shares / np.sqrt(dofs)
    spread = (shares**2 / dofs).sum(axis=0)
    for pair in (pair for pair in pairs if pair.basis is Basis.TYPED):
        spread += 2 * pair.r**2 * _side(wobbles[pair.first]) * _side(wobbles[pair.second])
    dof = np.maximum(1.0, ratio(np.ones(len(variance)), np.maximum(spread, 0.0)))
    if not dominant:
        return dof
    largest = shares.argmax(axis=0)[None]
    lends = np.take_along_axis(shares, largest, 0)[0] >= DOMINANT**2
    return np.where(lends, np.take_along_axis(dofs, largest, 0)[0], dof)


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
