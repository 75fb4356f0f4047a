"""Analysis of variance by sequential sums of squares, with their true expectations (Henderson's method I).

Time and memory grow linearly with the readings. Only crossed factors, which have few levels, form a matrix.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from engine.frozen import frozen
from engine.stats.arrays import Floats, Ints
from engine.stats.groups import groups_of, means
from engine.stats.significance import fisher_p

MOST_CROSSED = 200  # levels


@frozen
class Records:
    """Centred readings. A record may be the mean of `n` of them; `within` is then their sum of squares."""

    y: Floats
    n: Floats
    within: float = 0.0

    @classmethod
    def single(cls, y: Floats) -> "Records":
        return cls(y, np.ones(len(y)))


@frozen
class Term:
    """A source of variation. Unless it is crossed, each of its groups lies inside one of every term before it."""

    groups: Ints
    crossed: bool = False


@frozen
class Anova:
    """A row for each term, and a last one for the residual."""

    dof: Floats
    ss: Floats
    expected: Floats  # E[MS of row i] = Σ expected[i, j]·σⱼ²; upper triangular

    @property
    def ms(self) -> Floats:
        return self.ss / self.dof

    @cached_property
    def weights(self) -> Floats:
        """Row i gives σᵢ² as a sum of mean squares."""
        inverse = np.linalg.inv(self.expected)
        return np.where(np.abs(inverse) < 1e-12 * np.abs(inverse).max(axis=1, keepdims=True), 0.0, inverse)

    @property
    def raw(self) -> Floats:
        """The variance components, negative ones included."""
        found = self.weights @ self.ms
        return np.where(np.abs(found) < 1e-13 * (np.abs(self.weights) @ self.ms), 0.0, found)

    def satterthwaite(self, combination: Floats) -> float:
        """The degrees of freedom of a sum of mean squares (ISO/TS 21749, 8.6.4)."""
        terms = combination * self.ms
        if not terms.any():
            return float(self.dof[combination != 0].min(initial=math.inf))
        terms = terms / np.abs(terms).max()
        return float(terms.sum() ** 2 / (terms**2 / self.dof).sum())

    def test(self, row: int) -> tuple[float, float]:
        """F and p, against the sum of mean squares that has the row's expectation without its own component."""
        combination = np.where(np.arange(len(self.dof)) > row, self.expected[row], 0.0) @ self.weights
        combination[np.abs(combination) < 1e-10] = 0.0
        top, bottom = float(self.ms[row]), float(combination @ self.ms)
        if bottom <= 0:
            return (math.inf, 0.0) if top > 0 and bottom == 0 else (math.nan, math.nan)
        return top / bottom, fisher_p(top / bottom, float(self.dof[row]), self.satterthwaite(combination))


class NoFreedom(Exception):
    """The term with this index, or the residual, has no degree of freedom."""

    def __init__(self, index: int) -> None:
        super().__init__(index)
        self.index = index


def indicator(groups: Ints) -> Any:
    return sparse.csr_array((np.ones(len(groups)), groups, np.arange(len(groups) + 1)))


class Fit:
    """Least squares on the groups of one nested term, with any crossed factors."""

    def __init__(self, records: Records, groups: Ints, crossed: Sequence[Ints] = ()) -> None:
        self._n, self._groups = records.n, groups
        self._sizes = np.bincount(groups, records.n)
        self.fitted = means(records.y, groups, records.n)[groups]
        self.rank = len(self._sizes)
        self.basis: Floats | None = None  # turns the crossed factors' columns, less their group means, orthonormal
        if crossed:
            self.columns = sparse.hstack([indicator(factor) for factor in crossed], format="csr")
            self._weighted = sparse.diags_array(records.n) @ self.columns
            totals = indicator(groups).T @ self._weighted
            self._shares = sparse.diags_array(1 / self._sizes) @ totals
            values, vectors = np.linalg.eigh((self.columns.T @ self._weighted - totals.T @ self._shares).toarray())
            kept = values > 1e-11 * records.n.sum()
            self.basis = vectors[:, kept] / np.sqrt(values[kept])
            self.effects = self.basis @ (self.basis.T @ (self._weighted.T @ (records.y - self.fitted)))
            self.fitted = self.fitted + self.columns @ self.effects - (self._shares @ self.effects)[groups]
            self.rank += int(kept.sum())

    def captured(self, other: Ints) -> float:
        """The fitted sum of squares that a unit variance between the other groups is expected to give."""
        cells = groups_of(other, self._groups)
        owner = np.empty(cells.max() + 1, dtype=np.intp)
        owner[cells] = self._groups
        total = float((np.bincount(cells, self._n) ** 2 / self._sizes[owner]).sum())
        if self.basis is None:
            return total
        members = indicator(other).T
        left = members @ self._weighted - members @ sparse.diags_array(self._n) @ indicator(self._groups) @ self._shares
        return total + float(((left.T @ left).toarray() @ self.basis * self.basis).sum())


def sequential(records: Records, terms: Sequence[Term], sets: Ints | None = None) -> Anova:
    """Each term is fitted after those before it. Separate `sets` of records are pooled."""
    groups = np.zeros(len(records.y), dtype=np.intp) if sets is None else sets
    fits, crossed = [Fit(records, groups)], []
    for term in terms:
        if term.crossed:
            crossed.append(term.groups)
        else:
            groups = term.groups
        fits.append(Fit(records, groups, crossed))
    count = float(records.n.sum())
    dof = np.diff([*(fit.rank for fit in fits), count])
    for index in np.flatnonzero(dof < 1)[:1].tolist():
        raise NoFreedom(index)
    ss = np.diff([*(fit.fitted for fit in fits), records.y], axis=0) ** 2 @ records.n
    ss[ss < count * (1e-14 * np.abs(records.y).max()) ** 2] = 0.0
    ss[-1] += records.within
    expected = np.zeros((len(dof), len(dof)))
    expected[:, -1] = 1.0
    for index, term in enumerate(terms):
        steps = np.diff([*(fit.captured(term.groups) for fit in fits[: index + 1]), count])
        expected[: index + 1, index] = np.where(np.abs(steps) < 1e-11 * count, 0.0, steps) / dof[: index + 1]
    return Anova(dof, ss, expected)


def balanced(counts: Sequence[int], ms: Sequence[float], crossed: int = 1) -> Anova:
    """From the mean squares of a balanced design. `counts` end with the repeats on each of `crossed` fixed objects."""
    groups = np.cumprod(np.array([1, *counts], dtype=np.float64))
    groups[-1] *= crossed
    dof = np.diff(groups)
    dof[-1] -= crossed - 1
    for index in np.flatnonzero(dof < 1)[:1].tolist():
        raise NoFreedom(index)
    return Anova(dof, dof * np.array(ms), np.triu(np.tile(groups[-1] / groups[1:], (len(dof), 1))))
