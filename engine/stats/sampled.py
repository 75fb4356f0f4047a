"""The shape of a sum of independent effects, found by Monte Carlo sampling (JCGM 101, 7)."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Self

import numpy as np

from engine.frozen import frozen
from engine.progress import Progress
from engine.stats.arrays import Floats, Ints, ratio
from engine.stats.groups import codes
from engine.stats.laws import Law, Tabulated, draw

TRIALS = 1_000_000
MOST_MIXES = 500
# Tails are tabulated at z = sinh(i·step): densely near the centre, and as far out as t with ν = 1 reaches.
_STEP = 1 / 256
_REACH = 4095  # knots on either side of zero


@frozen
class Effect:
    """One contribution to the uncertainty of every point."""

    law: Law
    u: Floats
    dof: Floats
    tables: Sequence[Tabulated] = ()  # each point's own distribution, in place of the law
    sign: int = 1  # with which it enters the sum


class TooManyMixes(Exception):
    """The points differ in the make-up of their uncertainty in more ways than can be sampled."""


@frozen
class Sampled:
    tails: Floats  # a row for each distinct mix of effects, a column for each knot
    mix: Ints  # each point's row
    symmetric: bool
    reverse: bool = False  # the shape of −Z

    def tail(self, z: Floats) -> Floats:
        place = _place(-z if self.reverse else z)
        knot = np.minimum(place.astype(np.intp), 2 * _REACH - 1)
        near, far = self.tails[self.mix, knot], self.tails[self.mix, knot + 1]
        tail = np.asarray(near + (far - near) * (place - knot))
        return 1 - tail if self.reverse else tail

    def density(self, z: Floats) -> Floats:
        reach = 0.04  # wide enough to smooth the sample's noise
        return (self.tail(z - reach) - self.tail(z + reach)) / (2 * reach)

    def beyond(self, probability: float) -> Floats:
        wanted = 1 - probability if self.reverse else probability
        rows = np.arange(len(self.tails))
        knot = np.maximum(np.argmax(self.tails <= wanted, axis=1), 1)
        near, far = self.tails[rows, knot - 1], self.tails[rows, knot]
        z = np.sinh((knot - 1 - _REACH + np.nan_to_num(ratio(near - wanted, near - far))) * _STEP)
        return np.asarray((-z if self.reverse else z)[self.mix])

    def take(self, points: Ints) -> Self:
        return type(self)(self.tails, self.mix[points], self.symmetric, self.reverse)

    def flipped(self) -> Self:
        return self if self.symmetric else type(self)(self.tails, self.mix, False, not self.reverse)


def sample(effects: list[Effect], seed: int, progress: Progress) -> Sampled:
    """Sample the sum at every point. Points whose effects stand in the same proportions share a sample."""
    sizes = np.column_stack([effect.sign * effect.u for effect in effects])
    shares = np.nan_to_num(ratio(sizes, np.linalg.norm(sizes, axis=1, keepdims=True)), nan=1.0).round(4)
    tabulated = [codes(effect.tables) for effect in effects if effect.tables]
    described = np.column_stack([shares, *(effect.dof for effect in effects), *tabulated])
    _mixes, firsts, index = np.unique(described, axis=0, return_index=True, return_inverse=True)
    if len(firsts) > MOST_MIXES:
        raise TooManyMixes
    tails = []
    for done, point in enumerate(firsts.tolist()):
        progress(done / len(firsts))
        laws = tuple(effect.tables[point] if effect.tables else effect.law for effect in effects)
        tails.append(_tails(laws, tuple(shares[point]), tuple(effect.dof[point] for effect in effects), seed))
    return Sampled(np.array(tails), index.ravel(), symmetric=not tabulated)


def _place(z: Floats) -> Floats:
    return np.asarray(np.clip(np.arcsinh(z) / _STEP, -_REACH, _REACH) + _REACH)


@lru_cache(maxsize=MOST_MIXES)
def _tails(laws: tuple[Law | Tabulated, ...], shares: tuple[float, ...], dofs: tuple[float, ...], seed: int) -> Floats:
    random = np.random.default_rng(seed)
    total = np.zeros(TRIALS)
    for law, share, dof in zip(laws, np.array(shares) / np.linalg.norm(shares), dofs, strict=True):
        total += share * (draw(random, law, dof, TRIALS) if isinstance(law, Law) else law.draw(random, TRIALS))
    knots = np.minimum(_place(total), 2 * _REACH - 1).astype(np.intp)
    tails = np.cumsum(np.bincount(knots, minlength=2 * _REACH + 1)[::-1])[::-1] / TRIALS
    # Where every law is symmetric, both sides of the sample serve for each tail.
    return (tails + 1 - tails[::-1]) / 2 if all(isinstance(law, Law) for law in laws) else tails
