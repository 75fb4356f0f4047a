"""Distributions of a true error about its estimate, in units of the standard uncertainty.

A shape describes many points at once: element i of each argument belongs to point i.
"""

import math
from typing import Protocol, Self

import numpy as np

from engine.frozen import frozen
from engine.stats import normal, special
from engine.stats.arrays import Floats, Ints

SQRT3 = math.sqrt(3)


class Shape(Protocol):
    def tail(self, z: Floats) -> Floats:
        """P(Z > z), accurate however small it is."""

    def density(self, z: Floats) -> Floats: ...

    def beyond(self, probability: float) -> Floats:
        """The z whose tail holds this probability: one value for all points, or one for each."""

    def take(self, points: Ints) -> Self:
        """The shape of some of the points."""

    def flipped(self) -> Self:
        """The shape of −Z: the very same object where it is symmetric."""


class _Symmetric:
    def flipped(self) -> Self:
        return self


class Normal(_Symmetric):
    def tail(self, z: Floats) -> Floats:
        return normal.tail(z)

    def density(self, z: Floats) -> Floats:
        return np.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)

    def beyond(self, probability: float) -> Floats:
        return np.array([normal.beyond(probability)])

    def take(self, points: Ints) -> Self:
        return self


class Rectangular(_Symmetric):
    def tail(self, z: Floats) -> Floats:
        return np.clip((SQRT3 - z) / (2 * SQRT3), 0.0, 1.0)

    def density(self, z: Floats) -> Floats:
        return np.where(np.abs(z) <= SQRT3, 1 / (2 * SQRT3), 0.0)

    def beyond(self, probability: float) -> Floats:
        return np.array([SQRT3 * (1 - 2 * probability)])

    def take(self, points: Ints) -> Self:
        return self


@frozen
class Student(_Symmetric):
    """Student's t with u as its scale (JCGM 101, 6.4.9). Infinitely many degrees of freedom are allowed."""

    dof: Floats

    def tail(self, z: Floats) -> Floats:
        return special.stdtr(self.dof, -z)

    def density(self, z: Floats) -> Floats:
        dof = np.minimum(self.dof, 1e9)
        height = special.poch(dof / 2, 0.5) / np.sqrt(dof * math.pi)
        return np.asarray(height * np.exp(-(dof + 1) / 2 * np.log1p(z * z / dof)))

    def beyond(self, probability: float) -> Floats:
        distinct, index = np.unique(self.dof, return_inverse=True)
        return np.asarray(-special.stdtrit(distinct, probability), dtype=np.float64)[index]

    def take(self, points: Ints) -> Self:
        return type(self)(self.dof[points])


def half_interval(shape: Shape, outside: float) -> Floats:
    """Half the width of the interval that leaves this probability outside it, equally on both sides."""
    upper = shape.beyond(outside / 2)
    return upper if shape.flipped() is shape else (upper + shape.flipped().beyond(outside / 2)) / 2
