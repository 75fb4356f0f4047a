"""Array types, and arithmetic in which a zero or an infinity is an ordinary value."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


def floats(values: Sequence[Decimal | None]) -> Floats:
    """The nearest floats, with NaN for None. The order of any two values is kept, and so is their equality."""
    return np.array([np.nan if value is None else float(value) for value in values], dtype=np.float64)


@np.errstate(divide="ignore", invalid="ignore")
def ratio(top: Floats, bottom: Floats) -> Floats:
    """top/bottom: infinite where only the divisor is zero, and NaN where there is no such number."""
    return top / bottom


def effective_dof(parts: list[tuple[Floats, Floats]]) -> Floats:
    """Welch–Satterthwaite degrees of freedom of independent (u, ν) parts (GUM G.4.1)."""
    if all(np.isinf(dof).all() for _u, dof in parts) and parts:
        return np.full(np.shape(parts[0][0]), np.inf)
    variance = np.sum([u**2 for u, _dof in parts], axis=0)
    spread = np.sum([np.nan_to_num(ratio(u**2, variance)) ** 2 / dof for u, dof in parts], axis=0)
    return ratio(np.ones_like(spread), spread)
