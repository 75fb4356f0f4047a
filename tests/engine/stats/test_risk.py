"""The solver against mpmath at 40 digits."""

import mpmath
import numpy as np
import pytest
from pytest import approx
from scipy import stats

from engine.stats import risk
from engine.stats.shapes import Normal, Rectangular, Student


def outside(band, width):
    with mpmath.workdps(40):
        return mpmath.ncdf(-band) + mpmath.ncdf(mpmath.mpf(band) - width)


@pytest.mark.parametrize("chance", [1e-12, 1e-4, 0.05, 0.5, 0.9])
def test_bands_solve_the_two_tailed_equation(chance):
    widths = np.concatenate([np.geomspace(0.01, 1000, 60), [np.inf]])
    inward = risk.band_for_false_acceptance(Normal(), widths, chance)
    outward = risk.band_for_false_rejection(Normal(), widths, chance)
    for width, accept, reject in zip(widths, inward, outward, strict=True):
        least = outside(width / 2, width) if np.isfinite(width) else 0
        assert np.isnan(accept) == (least > chance)
        assert np.isnan(accept) or float(outside(accept, width)) == approx(chance, rel=1e-10, abs=0)
        with mpmath.workdps(40):
            assert np.isnan(reject) == (1 - least < chance)
            assert np.isnan(reject) or float(1 - outside(reject, width)) == approx(chance, rel=1e-9, abs=0)


def test_an_interval_only_just_wide_enough():
    width = 2 * stats.norm.isf(0.025) * np.array([1 - 1e-9, 1 + 1e-9])
    narrow, wide = risk.band_for_false_acceptance(Normal(), width, 0.05)
    assert np.isnan(narrow)
    assert float(outside(wide, width[1])) == approx(0.05, rel=1e-12)


@pytest.mark.parametrize(
    ("shape", "law"),
    [
        (Normal(), stats.norm()),
        (Rectangular(), stats.uniform(-(3**0.5), 2 * 3**0.5)),
        (Student(np.array([2.5])), stats.t(2.5)),
        (Student(np.array([np.inf])), stats.norm()),
    ],
)
def test_shapes(shape, law):
    z = np.linspace(-5, 5, 41)
    assert shape.tail(z) == approx(law.sf(z))
    assert shape.density(z) == approx(law.pdf(z))
    assert shape.beyond(0.03)[0] == approx(law.isf(0.03))


@pytest.mark.parametrize("allowed", [1e-12, 1e-4, 0.05, 0.39])
def test_the_normal_band_holds_its_risk_down_to_the_narrowest_interval(allowed):
    least = 2 * stats.norm.isf(allowed / 2)
    widths = least * np.array([1 - 1e-9, 1, 1 + 1e-13, 1 + 1e-9, 1 + 1e-4, 1.1, 2, 5, np.inf])
    band = risk.band_for_false_acceptance(Normal(), widths, allowed)
    assert np.isnan(band).tolist() == [True] + [False] * 8
    assert stats.norm.sf(band[1:]) + stats.norm.sf(widths[1:] - band[1:]) == approx(allowed, rel=1e-11, abs=0)
    assert (band[1:] <= widths[1:] / 2).all()
