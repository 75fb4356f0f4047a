"""Restricted maximum likelihood for nested levels, with an optional fixed effect.

The likelihood is gathered from the bottom up: a group passes its parent only a weight and a weighted mean.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from scipy import optimize

from engine.progress import Progress
from engine.stats.arrays import Floats, Ints
from engine.stats.variances.anova import Fit, Records, indicator


class NotConverged(Exception):
    pass


class _Likelihood:
    def __init__(self, records: Records, levels: Sequence[Ints], fixed: Ints | None, sets: Ints) -> None:
        base = Fit(records, sets, [] if fixed is None else [fixed])
        self.dof = float(records.n.sum()) - base.rank
        self.parents = []  # of each level's groups, from the bottom up
        for inner, outer in pairwise([*reversed(levels), sets]):
            parent = np.empty(inner.max() + 1, dtype=np.intp)
            parent[inner] = outer
            self.parents.append(parent)
        columns = (records.y - base.fitted)[:, None]  # taking the fixed part off changes nothing, but keeps digits
        self.sums: list[Any] = [None] * len(levels)
        bottom: Any = None
        if base.basis is not None:
            columns = np.column_stack([base.columns @ base.basis, columns])
            self.sums, bottom = [indicator(parent).T.tocsr() for parent in self.parents], indicator(levels[-1]).T
        self.weights, self.means, self.scatter = _gathered(records.n, columns, levels[-1], bottom)
        self.scatter[-1, -1] += records.within

    def parts(self, ratios: Floats) -> tuple[float, float, list[float]]:
        """For these variances over the residual one: the log-determinants, the weighted sum of squares, and each
        level's mean weight.
        """
        weights, means, scatter = self.weights, self.means, self.scatter
        logs, typical = 0.0, []
        for ratio, parent, sums in zip(ratios[::-1].tolist(), self.parents, self.sums, strict=True):
            typical.append(float(weights.sum()) / len(weights))
            spread = 1 + ratio * weights
            weights, means, more = _gathered(weights / spread, means, parent, sums)
            logs, scatter = logs + float(np.log(spread).sum()), scatter + more
        pivots = np.diag(np.linalg.cholesky(scatter)) ** 2 if len(scatter) > 1 else scatter[0]
        return logs + float(np.log(weights).sum() + np.log(pivots[:-1]).sum()), float(pivots[-1]), typical[::-1]

    def profile(self, ratios: Floats) -> float:
        logs, squares, _typical = self.parts(ratios)
        return logs + self.dof * float(np.log(squares))

    def deviance(self, variances: Floats) -> float:
        logs, squares, _typical = self.parts(variances[:-1] / variances[-1])
        return float(logs + self.dof * np.log(variances[-1]) + squares / variances[-1])


def _gathered(weights: Floats, columns: Floats, parent: Ints, sums: Any) -> tuple[Floats, Floats, Floats]:
    """Each parent's weight and weighted means, and the weighted scatter about those means."""
    totals, weighted = np.bincount(parent, weights).astype(np.float64, copy=False), weights[:, None] * columns
    means = (np.bincount(parent, weighted[:, 0])[:, None] if sums is None else sums @ weighted) / totals[:, None]
    deviations = columns - means[parent]
    return (
        totals,
        means,
        np.einsum("i,ij,ik->jk", weights, deviations, deviations)
        if sums is None
        else (weights[:, None] * deviations).T @ deviations,
    )


def reml(
    records: Records, levels: Sequence[Ints], fixed: Ints | None, sets: Ints, start: Floats, progress: Progress
) -> tuple[Floats, Floats]:
    """The variances of the levels, from the top, and of the residual; and their covariance. `start` has the same
    order.
    """
    likelihood = _Likelihood(
        Records(records.y / np.sqrt(start[-1]), records.n, records.within / start[-1]), levels, fixed, sets
    )
    ratios = start[:-1] / start[-1]
    counts = np.array([len(parent) for parent in likelihood.parents[::-1]])
    for restart in range(6):
        ratios, settled = _descend(likelihood, ratios, np.sqrt(counts), partial(progress, restart / 6))
        if settled:
            break
    else:
        raise NotConverged
    _logs, squares, typical = likelihood.parts(ratios)
    variances = np.append(ratios, 1.0) * squares / likelihood.dof
    scales = variances + np.append(variances[-1] / np.array(typical), 0.0)
    return variances * start[-1], _covariance(likelihood, variances, scales) * start[-1] ** 2


def _descend(likelihood: _Likelihood, ratios: Floats, stretch: Floats, tick: Callable[[], None]) -> tuple[Floats, bool]:
    """Better ratios, and whether they are the best. In the coordinates of the search, every curvature is near 1."""
    floors, first, steps = (
        1 / np.array(likelihood.parts(ratios)[2]),
        likelihood.profile(ratios),
        np.diag(1e-5 * stretch),
    )

    def objective(point: Floats) -> tuple[float, Floats]:
        tick()
        value, *others = (
            likelihood.profile(floors * np.expm1(at / stretch)) for at in (point, *(point + steps), *(point - steps))
        )
        up, down = np.reshape(others, (2, -1))
        return value - first, (up - down) / (2 * steps.diagonal())

    found = optimize.minimize(
        objective,
        stretch * np.log1p(ratios / floors),
        jac=True,
        method="L-BFGS-B",
        bounds=[(0.0, 80 * size) for size in stretch.tolist()],
        options={"gtol": 1e-5, "ftol": 1e-13},
    )
    slope = np.where(found.x > 0, found.jac, np.minimum(found.jac, 0))
    return floors * np.expm1(found.x / stretch), bool(np.abs(slope).max() < 1e-3)


def _covariance(likelihood: _Likelihood, variances: Floats, scales: Floats) -> Floats:
    """From the curvature of the deviance. A component at zero is taken as known."""
    free, size = np.flatnonzero(variances > 0), 1e-3
    steps, centre = np.diag(size * scales)[free], likelihood.deviance(variances)

    def bend(step: Floats) -> float:
        return (likelihood.deviance(variances + step) + likelihood.deviance(variances - step) - 2 * centre) / size**2

    curvature = np.diag([bend(step) for step in steps])
    for i, j in combinations(range(len(free)), 2):
        curvature[i, j] = curvature[j, i] = (bend(steps[i] + steps[j]) - curvature[i, i] - curvature[j, j]) / 2
    if np.linalg.eigvalsh(curvature)[0] <= 0:
        raise NotConverged
    covariance = np.zeros((len(variances), len(variances)))
    covariance[np.ix_(free, free)] = 2 * np.linalg.inv(curvature) * np.outer(scales[free], scales[free])
    return covariance
