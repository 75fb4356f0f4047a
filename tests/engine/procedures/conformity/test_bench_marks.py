"""At the bench, a reading is marked for what its point fails on, as the result will be."""

import pytest

from engine.procedures.conformity import bench
from engine.procedures.conformity.presentation.progress import further_failures
from engine.procedures.conformity.study import HysteresisForm, HysteresisLimit
from engine.study.links import NO_SOURCES
from tests.support import rows_of, study

HALF = HysteresisLimit(HysteresisForm.ABSOLUTE, "0.5")
APART = [(10, 10, 9.6, "up"), (10, 10, 10.4, "down")]  # by 0.8


def checked(rows, hysteresis=HALF):
    return study(rows_of("nominal reference indication direction", *rows), mpe=1, u=0.05, hysteresis=hysteresis)


@pytest.mark.parametrize(
    ("more", "failing"),
    [
        ([], [0, 1]),
        ([(20, 20, 20, "up"), (20, 20, 20, "up"), (20, 20, 20, "down")], [0, 1]),
        ([("10.0", 10, 10.4, "up"), ("10.0", 10, 9.6, "down")], []),  # the means agree
    ],
)
def test_the_rows_that_fail_on_hysteresis(more, failing):
    found = further_failures(bench.as_judged(checked(APART + more), NO_SOURCES))
    assert found == dict.fromkeys(failing, "fail: hysteresis")


def test_a_limit_that_cannot_be_used_yet_hides_no_error():
    found = bench.so_far(checked(APART, HysteresisLimit(HysteresisForm.SPAN, span_percent="1")))
    assert found.result.error.tolist() == [-0.4, 0.4]
