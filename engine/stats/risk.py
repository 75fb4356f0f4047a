"""Probabilities of conformity and guard bands for a stated risk (OIML G 19, 5.2 and 5.3; JCGM 106, 7 and 8).

Distances are in units of the standard uncertainty, so nothing here depends on the scale of the data.
"""

from collections.abc import Callable

import numpy as np

from engine.stats import normal
from engine.stats.arrays import Floats, ratio
from engine.stats.shapes import Normal, Shape

# A risk that equals the stated one but for rounding counts as equal to it.
_SLACK = 1e-12


def margin(distance: Floats, u: Floats) -> Floats:
    """A distance inward from a limit, in units of u. An exact value on the limit lies inside."""
    if np.count_nonzero(u > 0) == np.size(u):
        return ratio(distance, u)
    return np.where(u > 0, ratio(distance, u), np.where(distance >= 0, np.inf, -np.inf))


def outside(shape: Shape, to_lower: Floats, to_upper: Floats) -> Floats:
    """The probability that the true error lies beyond either limit, summed from the tails."""
    return np.minimum(shape.flipped().tail(to_lower) + shape.tail(to_upper), 1.0)


def inside(shape: Shape, to_lower: Floats, to_upper: Floats) -> Floats:
    """The probability of conformity, as a difference of two tails that keeps a small value accurate."""
    if shape.flipped() is not shape:
        return 1 - outside(shape, to_lower, to_upper)  # a sample, which knows no small values
    near, far = np.minimum(to_lower, to_upper), np.maximum(to_lower, to_upper)
    return np.maximum(shape.tail(-near) - shape.tail(far), 0.0)


def band_for_false_acceptance(shape: Shape, width: Floats, risk: float) -> Floats:
    """How far inside the upper limit the probability of nonconformity falls to `risk`; NaN where it never does."""
    if isinstance(shape, Normal) and 1e-100 < risk < 0.4:
        return _normal_band(shape, width, risk)
    return _solve(shape, width, risk, shape.beyond(risk), lambda s, g, w: outside(s, w - g, g) - risk)


def band_for_false_rejection(shape: Shape, width: Floats, risk: float) -> Floats:
    """How far inside the upper limit (negative: outside) the probability of conformity is `risk`; NaN if nowhere."""
    return _solve(shape, width, risk, -shape.flipped().beyond(risk), lambda s, g, w: risk - inside(s, w - g, g))


def _normal_band(shape: Normal, width: Floats, risk: float) -> Floats:
    """The usual case needs no bracket: both tails are convex, so Newton's steps approach the root from outside."""
    one_tailed, negligible = normal.beyond(risk), normal.beyond(risk * 1e-15)
    band = np.where(width >= 2 * normal.beyond(risk * (1 + _SLACK) / 2), one_tailed, np.nan)
    (points,) = (width - band < negligible).nonzero()
    while len(points):
        guess, span = band[points], width[points]
        ends = np.array([guess, span - guess])
        tails, slopes = shape.tail(ends), shape.density(ends)
        step = np.maximum(ratio(tails[0] + tails[1] - risk, slopes[0] - slopes[1]), 0.0)
        band[points] = better = np.fmin(guess + step, span / 2)
        points = points[better - guess > 1e-8 * (span / 2 - better) ** 0.5 + 1e-15]
    return band


def _safest(shape: Shape, width: Floats) -> Floats:
    """How far inside the upper limit an error is likeliest to conform."""
    if shape.flipped() is shape:
        return width / 2
    # From the interval that starts where the distribution does, to the one that ends with it.
    low, high = shape.beyond(0.9999), shape.beyond(0.0001)
    tried = np.linspace(np.minimum(width + low, high), np.maximum(width + low, high), 201)
    return np.asarray(np.take_along_axis(tried, outside(shape, width - tried, tried).argmin(axis=0)[None], 0)[0])


def _solve(
    shape: Shape,
    width: Floats,
    risk: float,
    one_tailed: Floats,
    excess: Callable[[Shape, Floats, Floats], Floats],
) -> Floats:
    """The root of `excess`, which falls all the way from the one-tailed band to the safest place in the interval.

    Newton's steps, kept inside a shrinking bracket, run only for points whose far tail matters.
    """
    band = np.broadcast_to(one_tailed, width.shape).copy()
    points = np.flatnonzero(np.isfinite(width))
    safest = np.full(width.shape, np.inf)
    safest[points] = _safest(shape.take(points), width[points])
    possible = excess(shape.take(points), safest[points], width[points]) <= risk * _SLACK
    band[points[~possible]] = np.nan
    points = points[possible]
    low, high = band[points], safest[points]
    for _step in range(200):
        part, guess, span = shape.take(points), band[points], width[points]
        miss = excess(part, guess, span)
        going = (np.abs(miss) > risk * 1e-14) & (high - low > 1e-14 * np.maximum(1, np.abs(guess)))
        if not going.any():
            break
        low, high = np.where(miss > 0, guess, low), np.where(miss > 0, high, guess)
        newton = guess + ratio(miss, part.density(guess) - part.density(guess - span))
        going &= newton != guess
        better = np.where((newton > low) & (newton < high), newton, (low + high) / 2)
        points, low, high = points[going], low[going], high[going]
        band[points] = better[going]
    return np.asarray(np.minimum(band, safest))
