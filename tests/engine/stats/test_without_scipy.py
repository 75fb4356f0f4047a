"""What is computed without scipy, so that a project opens quickly, against scipy."""

import math

import pytest
from pytest import approx
from scipy import optimize, stats

from engine.stats.roots import root_between
from engine.stats.significance import student


@pytest.mark.parametrize("outside", [1e-6, 1e-3, 0.0027, 0.01, 0.0455, 0.05, 0.3173, 0.9])
def test_student_at_whole_and_other_degrees_of_freedom(outside):
    freedoms = [*range(1, 60), 0.5, 2.5, 333, 999, 1000, 1001, 5000, 1e9]
    assert [student(dof, outside) for dof in freedoms] == approx(stats.t.isf(outside / 2, freedoms), rel=1e-11)


@pytest.mark.parametrize(
    "excess",
    [lambda u: math.hypot(u, 0.3) - 0.5, lambda u: u**9 - 1e-9, lambda u: math.atan(50 * (u - 3)), lambda u: u - 1e-7],
)
def test_a_root_is_approached_from_below_in_few_steps(excess):
    tried = []
    found = root_between(lambda u: tried.append(u) or excess(u), 0.0, 4.0, 1e-11)
    assert found == approx(optimize.brentq(excess, 0, 4, xtol=1e-30, rtol=1e-15), rel=2e-11, abs=0)
    assert excess(found) <= 0
    assert len(tried) < 60


def test_a_jump_counts_as_a_root():
    assert root_between(lambda u: 1.0 if u > 0.7 else -0.01, 0.1, 2.0, 1e-9) == approx(0.7, rel=2e-9)
