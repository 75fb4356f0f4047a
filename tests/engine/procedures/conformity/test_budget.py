import math

import pytest
from pytest import approx
from scipy import stats

from engine.document.blocks import Figures, Listing
from engine.document.cautions import Caution
from engine.document.tones import Tone
from engine.procedures.conformity.describe import describe, record
from engine.procedures.conformity.study import (
    Component,
    Distribution,
    Given,
    Instrument,
    MpeForm,
    Scale,
    Term,
    Treatment,
    Uncertainty,
)
from tests.support import judged, problems, table

NEGLIGIBLE = Component(Treatment.NEGLIGIBLE)
REPEATS = table(reference=[10] * 4, indication=["10.1", "10.3", "10.5", "10.7"])
S = math.sqrt(0.2 / 3)


def only(**settings):
    return Uncertainty(
        itemised=True, **dict.fromkeys(["standard", "indication", "repeatability", "conditions"], NEGLIGIBLE) | settings
    )


def stated(*terms):
    return Component(Treatment.STATED, terms)


@pytest.mark.parametrize(
    ("term", "u"),
    [
        (Term(value="3"), [3, 3]),
        (Term(Given.EXPANDED, value="6", k="3"), [2, 2]),
        (Term(Given.BOUND, value="±3"), [3**0.5] * 2),
        (Term(Given.TRIANGULAR, value="6"), [6**0.5] * 2),
        (Term(Given.RESOLUTION, value="12"), [12**0.5] * 2),
        (Term(scale=Scale.READING, value="1"), [0.5, 2]),
        (Term(scale=Scale.SPAN, value="1"), [3, 3]),
        (Term(Given.EXPANDED, Scale.SUM, value="1", percent="2"), [1, 2.5]),
        (Term(Given.EXPANDED, Scale.COLUMN), [2, 3]),
    ],
)
def test_each_way_of_stating_a_term(term, u):
    readings = table(reference=[-50, 200], error=[0, 0], u_standard=[4, 6])
    gauge = Instrument(range_low="-100", range_high="200")
    assert judged(readings, mpe=50, uncertainty=only(standard=stated(term)), instrument=gauge).budget.u == approx(u)


def test_repeatability_from_the_readings_or_from_an_earlier_study():
    own = judged(REPEATS, mpe=1, uncertainty=only(repeatability=Component(Treatment.READINGS)))
    assert (own.budget.u[0], own.budget.dof[0]) == approx((S / 2, 3))
    earlier = judged(REPEATS, mpe=1, uncertainty=only(repeatability=Component(Treatment.EARLIER, earlier_s="0.4")))
    assert (earlier.budget.u[0], earlier.budget.dof[0]) == (0.2, math.inf)
    said = [dict(describe(result).all(Figures)[-1].items)["Repeatability, u_rep"] for result in (own, earlier)]
    assert said == ["s/√n of each point's own readings", "an earlier study's s over √n, s = 0.4"]


def test_a_reading_that_is_judged_alone_takes_the_scatter_of_its_repeats():
    readings = table(reference=[10, 20] * 2 + [10] * 2, indication=["10.1", "20", "10.3", "20.2", "10.5", "10.7"])
    own = judged(readings, mpe=1, uncertainty=only(repeatability=Component(Treatment.READINGS)), average_repeats=False)
    assert own.budget.u == approx([S, 0.02**0.5] * 2 + [S] * 2)
    assert own.budget.dof == approx([3, 1] * 2 + [3] * 2)
    assert dict(describe(own).all(Figures)[-1].items)["Repeatability, u_rep"] == "s of the repeats at each point"


def test_a_failure_elsewhere_earns_a_weak_test_no_pass():
    """The resolution gives U = 0.0029, which is above the first MPE."""
    readings = table(reference=[1, 5, 10], error=[0, 0, 0.015], mpe=[0.0025, 0.005, 0.005])
    uncertainty = only(indication=stated(Term(Given.RESOLUTION, value="0.005")))
    document = describe(judged(readings, uncertainty=uncertainty, mpe__form=MpeForm.COLUMN))
    points = next(own for own in document.all(Listing) if own.key == "points")
    assert [points.columns[-1][1](row).tone for row in range(3)] == [Tone.DOUBTFUL, Tone.GOOD, Tone.BAD]
    assert "indication's own" in next(own.advice for own in document.all(Caution) if own.code == "weak-test")


def test_one_reading_gives_no_repeatability():
    found = problems(error=1, mpe=2, uncertainty=only(repeatability=Component(Treatment.READINGS)))
    assert "cannot be estimated from one reading" in found["uncertainty.repeatability.treatment"]


def test_components_left_out_are_reported_as_such():
    conditions = Component(Treatment.IN_MPE, (Term(value="40"),))
    result = judged(error=0, mpe=9, uncertainty=only(standard=stated(Term(value="3")), conditions=conditions))
    assert result.budget.u[0] == 3
    listing = next(listing for listing in describe(result).all(Listing) if listing.key == "uncertainty")
    assert [str(cell) for cell in next(listing.rows())][1:5] == ["3.00", "negligible", "negligible", "in the MPE"]


def test_every_component_must_be_stated_or_declared_negligible():
    assert set(problems(error=0, mpe=1, uncertainty=Uncertainty(itemised=True))) == {
        "uncertainty.standard.terms.0.value",
        "uncertainty.indication.terms.0.value",
        "uncertainty.repeatability.treatment",
        "uncertainty.conditions.treatment",
    }


def test_a_column_is_not_counted_twice():
    twice = stated(Term(scale=Scale.COLUMN), Term(scale=Scale.COLUMN))
    found = problems(table(error=[0], u_standard=[1]), mpe=9, uncertainty=only(standard=twice))
    assert list(found) == ["uncertainty.standard.terms.1.scale"]


def test_student_takes_its_degrees_of_freedom_from_the_repeats():
    uncertainty = only(
        standard=stated(Term(value="0.1")),
        repeatability=Component(Treatment.READINGS),
        distribution=Distribution.STUDENT,
        k_from_distribution=True,
    )
    result = judged(REPEATS, mpe=1, uncertainty=uncertainty)
    u = math.hypot(0.1, S / 2)
    law = stats.t(u**4 / ((S / 2) ** 4 / 3), 0.4, u)
    assert result.p_nonconform[0] == approx(law.sf(1) + law.cdf(-1))
    assert result.budget.expanded[0] == approx(law.isf(0.025) - 0.4)


def test_student_without_degrees_of_freedom_asks_for_them():
    assert list(problems(error=0, mpe=1, u=1, uncertainty__distribution=Distribution.STUDENT)) == ["uncertainty.dof"]


def test_monte_carlo_finds_the_triangle_of_two_rectangles():
    bound = stated(Term(Given.BOUND, value="1"))
    uncertainty = only(standard=bound, indication=bound, distribution=Distribution.MONTE_CARLO)
    result = judged(error=9, mpe=10, uncertainty=uncertainty, rule="false-accept")
    # Beyond x, a triangle on ±2 holds (2 − x)²/8.
    assert result.p_nonconform[0] == approx(1 / 8, abs=1e-3)
    assert result.decision.accept_high[0] == approx(10 - (2 - math.sqrt(0.4)), abs=4e-3)
    reseeded = judged(error=9, mpe=10, uncertainty=uncertainty, uncertainty__seed="2")
    assert 0 < abs(reseeded.p_nonconform[0] - result.p_nonconform[0]) < 2e-3


def test_monte_carlo_draws_repeats_from_student_and_follows_each_point():
    readings = table(reference=[10] * 4 + [20] * 2, error=["0.1", "0.3", "0.5", "0.7", "0", "0.2"])
    uncertainty = only(repeatability=Component(Treatment.READINGS), distribution=Distribution.MONTE_CARLO)
    laws = [stats.t(3, 0.4, S / 2), stats.t(1, 0.1, 0.1)]
    assert judged(readings, mpe=1, uncertainty=uncertainty).p_nonconform == approx(
        [law.sf(1) + law.cdf(-1) for law in laws], abs=1e-3
    )


def test_scatter_larger_than_a_whole_u_is_pointed_out():
    assert any("u_E is too small" in warning for warning in record(judged(REPEATS, mpe=1, u=0.05))["warnings"])


def test_tar():
    uncertainty = only(standard=stated(Term(value="25")))
    assert judged(error=0, mpe=600, uncertainty=uncertainty).tar[0] == 12
    assert judged(error=0, mpe=600, u=25, rule__standard_mpe="150").tar[0] == 4
    assert record(judged(error=0, mpe=600, u=25))["points"][0]["tar"] is None
