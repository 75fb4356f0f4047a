"""The shape of a sum of independent effects, found by Monte Carlo sampling (JCGM 101, 7)."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from typing import Self

import numpy as np

from engine.progress import Progress
from engine.stats.arrays import Floats, Ints, ratio
from engine.stats.shapes import SQRT3

TRIALS = 1_000_000
MOST_MIXES = 500

# Tails are tabulated at z = sinh(i·step): densely near the centre, and as far out as t with ν = 1 reaches.
_STEP = 1 / 256
_KNOTS = np.sinh(np.arange(4096) * _STEP)


class Law(Enum):
    NORMAL = auto()  # Student's t where its degrees of freedom are finite
    RECTANGULAR = auto()
    TRIANGULAR = auto()


@dataclass(frozen=True)
class Effect:
    """One contribution to the uncertainty of every point."""

    law: Law
    u: Floats
    dof: Floats


class TooManyMixes(Exception):
    """The points differ in the make-up of their uncertainty in more ways than can be sampled."""


@dataclass(frozen=True)
class Sampled:
    tails: Floats  # a row for each distinct mix of effects, a column for each knot
    mix: Ints  # each point's row

    def tail(self, z: Floats) -> Floats:
        place = np.minimum(np.arcsinh(np.abs(z)) / _STEP, len(_KNOTS) - 1)
        knot = np.minimum(place.astype(np.intp), len(_KNOTS) - 2)
        near, far = self.tails[self.mix, knot], self.tails[self.mix, knot + 1]
        outer = near + (far - near) * (place - knot)
        return np.asarray(np.where(z >= 0, outer, 1 - outer))

    def density(self, z: Floats) -> Floats:
        reach = 0.04  # wide enough to smooth the sample's noise
        return (self.tail(z - reach) - self.tail(z + reach)) / (2 * reach)

    def beyond(self, probability: float) -> Floats:
        smaller = min(probability, 1 - probability)
        rows = np.arange(len(self.tails))
        knot = np.maximum(np.argmax(self.tails <= smaller, axis=1), 1)
        near, far = self.tails[rows, knot - 1], self.tails[rows, knot]
        z = np.sinh((knot - 1 + np.nan_to_num(ratio(near - smaller, near - far))) * _STEP)
        return np.asarray(np.copysign(z, 0.5 - probability)[self.mix])

    def take(self, points: Ints) -> Self:
        return type(self)(self.tails, self.mix[points])


def sample(effects: list[Effect], seed: int, progress: Progress) -> Sampled:
    """Sample the sum at every point. Points whose effects stand in the same proportions share a sample."""
    sizes = np.column_stack([effect.u for effect in effects])
    shares = np.nan_to_num(ratio(sizes, np.linalg.norm(sizes, axis=1, keepdims=True)), nan=1.0)
    described = np.hstack([shares.round(4), np.column_stack([effect.dof for effect in effects])])
    mixes, index = np.unique(described, axis=0, return_inverse=True)
    if len(mixes) > MOST_MIXES:
        raise TooManyMixes
    laws = tuple(effect.law for effect in effects)
    tails = []
    for done, mix in enumerate(mixes.tolist()):
        progress(done / len(mixes))
        tails.append(_tails(laws, tuple(mix[: len(laws)]), tuple(mix[len(laws) :]), seed))
    return Sampled(np.array(tails), index.ravel())


@lru_cache(maxsize=MOST_MIXES)
def _tails(laws: tuple[Law, ...], shares: tuple[float, ...], dofs: tuple[float, ...], seed: int) -> Floats:
    random = np.random.default_rng(seed)
    total = np.zeros(TRIALS)
    for law, share, dof in zip(laws, np.array(shares) / np.linalg.norm(shares), dofs, strict=True):
        total += share * _draw(random, law, dof)
    # Every law is symmetric, so both sides of the sample serve for one tail.
    knots = np.minimum(np.arcsinh(np.abs(total)) / _STEP, len(_KNOTS) - 2).astype(np.intp)
    return np.cumsum(np.bincount(knots, minlength=len(_KNOTS))[::-1])[::-1] / (2.0 * TRIALS)


def _draw(random: np.random.Generator, law: Law, dof: float) -> Floats:
    if law is Law.RECTANGULAR:
        return random.uniform(-SQRT3, SQRT3, TRIALS)
    if law is Law.TRIANGULAR:
        return random.triangular(-(6**0.5), 0, 6**0.5, TRIALS)
    return random.standard_t(dof, TRIALS) if np.isfinite(dof) else random.standard_normal(TRIALS)
