"""What concerns an instrument's errors as a whole: their range, their line in the plot, and a study of their own."""

from dataclasses import replace

import numpy as np
import pytest

from engine.document.plot import Curve, Plot
from engine.files.sheets.unattended import import_table
from engine.problems import UserError
from engine.procedures.conformity.adopting import adopt
from engine.procedures.conformity.bench import so_far
from engine.procedures.conformity.chain.rules import Outcome
from engine.procedures.conformity.columns import SCHEMA
from engine.procedures.conformity.describe import describe
from engine.procedures.conformity.evaluate import evaluate
from engine.procedures.conformity.splitting import of_one_instrument
from engine.procedures.conformity.study import (
    Allowance,
    Change,
    Comparison,
    ConformityStudy,
    Measure,
    Mpe,
    Term,
    Uncertainty,
)
from engine.study.table import Edit, Table

# No. 71 has errors from −0.008 to 0.009, and No. 72 from 0.002 to 0.010.
TWO = """Serial,Reference (mm),Reading up (mm),Reading down (mm)
71,1,1.002,1.004
71,5,4.992,4.995
71,9,9.007,9.009
72,1,1.002,1.003
72,5,5.006,5.007
72,9,9.009,9.010
"""
OPTIONS = ("--mpe", 0.015, "--u", 0.001)


def taken(path):
    found, given = import_table(path, SCHEMA), Uncertainty(whole=Term(value="0.001"))
    return adopt(ConformityStudy(mpe=Mpe(value="0.015"), uncertainty=given), found.imported("a", path, found.facts))


@pytest.mark.parametrize(("limit", "first"), [(0.015, "fail"), (0.017, "pass")])
def test_the_range_of_the_errors_is_judged_for_each_instrument(results, sheet, limit, first):
    found = results("conformity", sheet(TWO), *OPTIONS, "--error-range", limit)
    assert [own["value"] for own in found["error_ranges"]] == pytest.approx([0.017, 0.008])
    assert (found["instruments"], found["doubts"]) == ({"71": first, "72": "pass"}, [])


def test_one_point_has_no_range(results, sheet):
    found = results("conformity", sheet("Reference,Reading\n1,1.002\n"), *OPTIONS, "--error-range", 0.015)
    assert [own["code"] for own in found["doubts"]] == ["error-range-unchecked"]


@pytest.mark.parametrize(
    "line", ["Наибольшая разность погрешностей: не более 15 мкм", "Permissible span of error:,0.015 mm"]
)
def test_a_sheet_s_limit_on_the_range_is_no_mpe(results, sheet, line):
    study = taken(path := sheet(f"{line}\n\n{TWO}"))
    assert (study.error_range.value, evaluate(study).outcome) == ("0.015", Outcome.FAIL)
    assert [own.key for own in import_table(path, SCHEMA).facts] == ["error-range"]
    assert [own["code"] for own in results("conformity", path, *OPTIONS)["doubts"]] == ["stated-error-range"]


def test_each_instrument_has_its_line_in_the_plot(sheet):
    plot = describe(evaluate(taken(sheet(TWO)))).all(Plot)[0]
    lines = {own.name: sorted(own.y[~np.isnan(own.y)]) for own in plot.items if isinstance(own, Curve)}
    assert lines.keys() == {"No. 71", "No. 72"}
    assert lines["No. 72"] == pytest.approx([0.002, 0.003, 0.006, 0.007, 0.009, 0.010])


def test_one_instrument_keeps_its_own_readings_inspections_and_edits(sheet):
    study = taken(sheet(TWO))
    edits = tuple(Edit(row, "indication", "1", "2", "", "") for row in (1, 7))
    answers = Table.of({"item": ["Seal", "Dial", "Dial"], "serial": ["", "71", "72"], "answer": ["yes", "no", "yes"]})
    study = replace(study, inspections=answers, source=replace(study.source, edits=edits))
    first, second = (of_one_instrument(study, own) for own in ("71", "72"))
    assert (evaluate(first).outcome, evaluate(second).outcome) == (Outcome.FAIL, Outcome.PASS)
    assert (second.instrument.serial, second.inspections.column("item")) == ("72", ("Seal", "Dial"))
    assert ([own.row for own in second.source.edits], second.readings.cell(1, "indication")) == ([1], "1.003")


def test_a_reading_of_no_instrument_is_not_dropped(sheet):
    study = taken(sheet(TWO))
    with pytest.raises(UserError, match="Row 4 "):
        of_one_instrument(replace(study, readings=study.readings.with_cells([(3, "serial", "")])), "72")


def test_a_command_judges_only_the_instrument_that_is_named(results, run, sheet):
    found = results("conformity", sheet(TWO), *OPTIONS, "--error-range", 0.015, "--only", 72)
    assert (found["verdict"], len(found["points"])) == ("pass", 6)
    assert "They are of: 71, 72" in run("conformity", sheet(TWO), *OPTIONS, "--only", 73)[2]


def test_one_instrument_has_none_of_another_s_doubts(sheet):
    study = taken(sheet("Serial,Reference,Reading,Result\nA1,1,1.001,pass\nA1,2,2,pass\nA2,1,1,fail\nA2,2,2,pass\n"))
    doubts = [describe(evaluate(of_one_instrument(study, own))).doubts for own in ("A1", "A2")]
    assert [[each.code for each in own] for own in doubts] == [[], ["sheet-says-unfit"]]


def test_at_the_bench_a_reading_that_fails_on_its_change_has_no_tick(sheet):
    study = taken(sheet("Condition,Reference,Reading\n20 °C,5,4.99\n40 °C,5,5.01\n"))
    change = Change(Comparison.BASE, "20 °C", Allowance(Measure.ABSOLUTE, "0.01"))
    found = so_far(replace(study, change=change))
    assert [found.outcome(row) for row in (0, 1)] == [Outcome.PASS, Outcome.FAIL]
