"""A test's limit on the largest error minus the least."""

from dataclasses import replace

import openpyxl
import pytest

from engine.files import programmes
from engine.files.evaluation_workbook import write_workbook
from engine.procedures.conformity.study import Allowance, Measure
from engine.procedures.evaluation import editing
from engine.procedures.evaluation.requirements import contradiction
from engine.procedures.evaluation.runs import Judge, Status
from engine.procedures.evaluation.sections import limits_of
from engine.procedures.evaluation.study import Programme, Test
from tests.evaluations import blank_evaluation, filled
from tests.support import refused

ERRORS = {0: 0, 50: -0.3, 100: 0.4}  # each inside the MPE of 0.5 kPa, and 0.7 kPa from the least to the largest


def evaluation(limit=None, **more):
    test = Test("t", "Travel", points="0; 50; 100", error_range=limit or Allowance(), **more)
    study = replace(blank_evaluation(["1"]), programme=Programme(tests=(test,)))
    run = filled(editing.run_at(study, test, study.specimens[0]), lambda level, *_labels: ERRORS[level])
    return editing.with_run(study, test, study.specimens[0], run)


@pytest.mark.parametrize(
    ("measure", "value", "limit", "status"),
    [
        (Measure.ABSOLUTE, "0.7", 0.7, Status.PASSED),
        (Measure.SPAN, "0.69", 0.69, Status.FAILED),
        (Measure.MPE, "1", 0.5, Status.FAILED),
    ],
)
def test_the_range_decides_a_run(measure, value, limit, status):
    study = evaluation(Allowance(measure, value))
    judged = Judge(study, {})(study.programme.tests[0], study.specimens[0], study.runs[0])
    ranges = judged.result.error_ranges
    assert ([*ranges.value, *ranges.upper], judged.status) == (pytest.approx([0.7, limit]), status)


def test_a_limit_without_its_figure_is_refused():
    assert "programme.tests.0.error_range.value" in str(refused("evaluation", evaluation(Allowance(Measure.SPAN))))


def test_the_report_the_workbook_and_the_programme_s_file_state_it(tmp_path):
    study = evaluation(Allowance(Measure.SPAN, "0.6"), requirement="The range is at most 0.6 %")
    test, title = study.programme.tests[0], "Limit on the largest error minus the least"
    assert (dict(limits_of(study, test))[title], contradiction(study, test)) == ("0.6 % of the span", "")
    write_workbook(study, tmp_path / "t.xlsx")
    cells = [row[0] for row in openpyxl.load_workbook(tmp_path / "t.xlsx").active.values]
    assert f"{title}: 0.6 % of the span" in cells
    programmes.save(study.programme, tmp_path / "p.toml")
    assert programmes.load(tmp_path / "p.toml").tests[0].error_range == Allowance(Measure.SPAN, "0.6")
