"""Critical values and p-values. Degrees of freedom may be fractional or infinite."""

import math
from functools import lru_cache

from engine.stats import normal, special

_TERMS = ((1, (1,)), (4, (1, 1)), (96, (3, 16, 5)), (384, (-15, 17, 19, 3)), (92160, (-945, -1920, 1482, 776, 79)))


def student(dof: float, outside: float) -> float:
    """The t beyond which both tails together hold this probability."""
    if dof == math.inf:
        return normal.beyond(outside / 2)
    if dof >= 1 and dof == int(dof) and 1e-3 <= outside < 1:  # a coverage factor, for which scipy is too slow to load
        return _student_by_sum(int(dof), outside) if dof <= 1000 else _student_by_expansion(dof, outside)
    return float(-special.stdtrit(dof, outside / 2))


@lru_cache(maxsize=2048)
def _student_by_sum(dof: int, outside: float) -> float:
    """With t = √ν·tan θ, the coverage is a finite sum (Abramowitz and Stegun, 26.7.3 and 26.7.4).

    It is concave in θ, so Newton's steps rise to the root from the normal law's.
    """
    angle, odd = math.atan(normal.beyond(outside / 2) / math.sqrt(dof)), dof % 2
    height = 2 / math.sqrt(math.pi) * math.exp(math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2))
    while True:
        cosine = math.cos(angle)
        term, total = cosine**odd, 0.0
        for power in range(odd, dof - 1, 2):
            total, term = total + term, term * cosine**2 * (power + 1) / (power + 2)
        inside = (angle + math.sin(angle) * total) * 2 / math.pi if odd else math.sin(angle) * total
        angle += (step := (1 - outside - inside) / (height * cosine ** (dof - 1)))
        if step <= 1e-10 * angle * cosine:
            return math.sqrt(dof) * math.tan(angle)


def _student_by_expansion(dof: float, outside: float) -> float:
    """In powers of 1/ν (Abramowitz and Stegun, 26.7.5)."""
    z = normal.beyond(outside / 2)
    terms = (sum(factor * z ** (2 * n + 1) for n, factor in enumerate(row)) / over for over, row in _TERMS)
    return sum(term / dof**order for order, term in enumerate(terms))


def student_p(t: float, dof: float) -> float:
    """Two-sided."""
    return float(2 * special.stdtr(dof, -abs(t)))


def coverage_factor(dof: float, coverage: float) -> float:
    """Student's t at the degrees of freedom rounded down (GUM G.4.1)."""
    return student(max(1, math.floor(dof * (1 + 1e-12))) if dof < 1e15 else math.inf, 1 - coverage)


def chi_squared(dof: float, above: float) -> float:
    return float(special.chdtri(dof, above))


def fisher(top: float, bottom: float, above: float) -> float:
    """The ratio of two variances that is exceeded with this probability."""
    if bottom == math.inf:
        return 1.0 if top == math.inf else chi_squared(top, above) / top
    if top == math.inf:
        return bottom / chi_squared(bottom, 1 - above)
    return float(1 / special.fdtri(bottom, top, above))


def fisher_p(ratio: float, top: float, bottom: float) -> float:
    """The probability of a larger ratio."""
    if ratio == math.inf or math.isnan(ratio):
        return 0.0 if ratio == math.inf else math.nan
    if bottom == math.inf:
        return float(ratio <= 1) if top == math.inf else float(special.chdtrc(top, top * ratio))
    if top == math.inf:
        return float(special.chdtr(bottom, bottom / ratio)) if ratio else 1.0
    return float(special.fdtrc(top, bottom, ratio))
