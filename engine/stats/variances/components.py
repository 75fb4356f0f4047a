"""Variance components, and what can be said of any weighted sum of them."""

import math
from itertools import product

import numpy as np

from engine.frozen import frozen
from engine.stats.arrays import Floats
from engine.stats.significance import fisher
from engine.stats.variances.anova import Anova


@frozen
class Components:
    """Element i belongs to row i of the table. A fixed effect's is 0."""

    anova: Anova
    variances: Floats
    covariance: Floats | None = None  # of REML estimates

    @classmethod
    def of(cls, anova: Anova, fixed: int = 0) -> "Components":
        """A negative estimate becomes 0. The first `fixed` rows are fixed effects."""
        variances = np.maximum(anova.raw, 0.0)
        variances[:fixed] = 0.0
        return cls(anova, variances)

    def summed(self, weights: Floats) -> tuple[float, float]:
        """A weighted sum, and its degrees of freedom. The components share mean squares, and so are not independent."""
        variance = float(weights @ self.variances)
        if self.covariance is not None and variance:
            return variance, max(1.0, 2 * variance**2 / float(weights @ self.covariance @ weights))
        counted = np.where(self.variances > 0, weights, 0.0) if variance else weights
        return variance, max(1.0, self.anova.satterthwaite(counted @ self.anova.weights))

    def only(self, row: int) -> Floats:
        return np.eye(len(self.variances))[row]  # type: ignore[no-any-return]


def interval(anova: Anova, row: int, confidence: float = 0.95) -> tuple[float, float]:
    """A component's confidence interval by the modified large-sample method; exact for the residual.

    Ting, Burdick, Graybill, Jeyaratnam and Lu (1990).
    """
    terms, dof, tail = anova.weights[row] * anova.ms, anova.dof.tolist(), (1 - confidence) / 2
    low, high = _bounds(terms, dof, tail)
    if not high:  # no data show a variance to be exactly zero, so the bound is then that of an estimate of zero
        terms[row] -= terms.sum()
        high = _bounds(terms, dof, tail)[1]
    return low, high


def _bounds(terms: Floats, dof: list[float], tail: float) -> tuple[float, float]:
    down = [1 - 1 / fisher(each, math.inf, tail) for each in dof]
    up = [1 / fisher(each, math.inf, 1 - tail) - 1 for each in dof]
    plus, minus = np.flatnonzero(terms > 0).tolist(), np.flatnonzero(terms < 0).tolist()
    below = sum((down[i] * terms[i]) ** 2 for i in plus) + sum((up[j] * terms[j]) ** 2 for j in minus)
    above = sum((up[i] * terms[i]) ** 2 for i in plus) + sum((down[j] * terms[j]) ** 2 for j in minus)
    for i, j in product(plus, minus):
        high, low = fisher(dof[i], dof[j], tail), fisher(dof[i], dof[j], 1 - tail)
        below -= ((high - 1) ** 2 - (down[i] * high) ** 2 - up[j] ** 2) / high * terms[i] * terms[j]
        above -= ((1 - low) ** 2 - (up[i] * low) ** 2 - down[j] ** 2) / low * terms[i] * terms[j]
    centre = float(terms.sum())
    return max(0.0, centre - math.sqrt(max(below, 0.0))), max(0.0, centre + math.sqrt(max(above, 0.0)))
