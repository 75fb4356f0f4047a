"""Worksheets whose title blocks have no colons, and whose tables follow one another."""

import pytest

from engine.files.sheets.unattended import import_table
from engine.procedures.conformity.adopting import adopt
from engine.procedures.conformity.chain.rules import Outcome
from engine.procedures.conformity.columns import SCHEMA
from engine.procedures.conformity.describe import describe
from engine.procedures.conformity.evaluate import evaluate
from engine.procedures.conformity.study import Allowance, Change, Comparison, ConformityStudy, Measure
from engine.study import fields

BALANCE = """Balance worksheet

Job,B-26,,Date,2026-12-18
Customer,North Coatings,,Technician,J. Doe
Instrument,Precision balance,,Ambient temperature,21.2 °C
Serial no.,WD221
Max capacity,2200 g,,Readability d,0.01 g
Tolerance,±0.1 g
Expanded uncertainty (k=2),12 mg

1. Weighing test
Load (g),Reading (g)
200,200.01
1000,1000.02
2200,2200.05

2. Eccentricity test
Test load,1000 g
Position,Reading (g)
Centre,1000.02
Front,999.99
Back,999.95
Max. permitted difference,0.05 g

3. Repeatability test
Test load,2000 g
Run,Reading (g)
1,2000.04
2,2000.06
3,2000.05
Limit (std deviation),0.015 g

Level checked,OK
"""


@pytest.fixture
def balance(sheet):
    found = import_table(sheet(BALANCE), SCHEMA)
    return adopt(ConformityStudy(), found.imported("a", None, found.facts))


def test_the_title_block_and_each_table_are_told_apart(balance):
    result = evaluate(balance)
    assert list(result.error) == pytest.approx([0.01, 0.02, 0.05, 0.02, -0.01, -0.05, 0.05])
    assert (balance.instrument.serial, balance.inspections.column("item")) == ("WD221", ("Level checked",))
    assert (list(result.budget.u), list(result.spreads.value)) == (pytest.approx([0.006] * 7), pytest.approx([0.01]))


def test_a_limit_that_is_not_understood_is_a_doubt_until_it_is_entered(balance):
    assert [own.code for own in describe(evaluate(balance)).doubts] == ["unknown-limit"]
    change = Change(Comparison.BASE, "centre", Allowance(Measure.ABSOLUTE, "0.05"), common="0", errors_judged=False)
    result = evaluate(fields.put(balance, {"change": change}))
    assert (list(result.changes.check.value), result.outcome) == (pytest.approx([-0.03, -0.07]), Outcome.FAIL)
    assert (list(result.stated), describe(result).doubts) == ([False] * 4 + [True] * 2 + [False], [])


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("Расширенная неопределённость измерений:;0,02 бар (k=2)", "0.02"),
        ("Uncertainty of the standard (k=2);0,02 бар", ""),
        ("Tester uncertainty;0,02 бар (k=2)", ""),
        ("Uncertainty:;0,02 бар", ""),
        ("Uncertainty:;1,5 % of reading (k=2)", "1.5"),
        ("Uncertainty:;1,5 % (k=2)", ""),
        ("Uncertainty:;0,01 бар + 1 % of reading (k=2)", ""),
    ],
)
def test_only_the_whole_uncertainty_with_its_k_is_taken(sheet, line, value):
    found = import_table(sheet(f"{line}\n\nЭталон, бар;Показание, бар\n1;1,1\n2;2,1\n"), SCHEMA)
    assert adopt(ConformityStudy(), found.imported("a", None, found.facts)).uncertainty.whole.value == value


def test_readings_that_pass_for_labels_with_their_values_are_a_doubt(results, sheet):
    text = "Centre,1000.02\nFront,999.99\nBack,999.75\n\nWeighing\nLoad (g),Reading (g)\n200,200.01\n900,900.02\n"
    found = results("conformity", sheet(text), "--mpe", 0.1, "--u", 0.01)
    assert [own["code"] for own in found["doubts"]] == ["unread-readings"]


@pytest.mark.parametrize(
    "corners",
    [
        "Position,Centre,Front,Rear\nIndication (kg),50.04,49.92,50.02\n",
        "Position,Indication (kg)\nCentre,50.04\nFront,49.92\nRear,50.02\n",
    ],
)
def test_a_limit_on_the_difference_from_the_centre_is_no_mpe(sheet, corners):
    """Every error is inside its MPE, which the tests at one load borrow. The front differs by 0.12 kg."""
    text = "Platform scale\nExpanded uncertainty (k=2),0.01 kg\n\nLoad (kg),Indication (kg),Tolerance (± kg)\n"
    text += "20,20,0.05\n50,50.02,0.1\n100,100.04,0.1\n150,150.06,0.15\n\nCorner load test at 50 kg\n"
    text += f"{corners}Max. difference from centre allowed,0.10 kg\n\n"
    found = import_table(sheet(text + "Repeatability 80 kg\nRun,1,2,3\nIndication (kg),80.04,80.02,80.06\n"), SCHEMA)
    result = evaluate(adopt(ConformityStudy(), found.imported("a", None, found.facts)))
    assert (list(result.limits.upper[4:]), result.outcomes.max()) == ([0.1] * 4, Outcome.PASS)
    assert list(result.changes.check.value) == pytest.approx([-0.12, -0.02])
    assert (result.outcome, describe(result).doubts) == (Outcome.FAIL, [])


def test_a_table_with_a_limit_of_its_own_borrows_none(sheet):
    text = "Platform scale\n\nWeighing\nLoad (kg),Indication (kg),Tolerance (± kg)\n20,20,0.05\n50,50.02,0.1\n\n"
    text += "Eccentricity at 50 kg with MPE ±0.05 kg\nPosition,Indication (kg)\nFront,50.09\nRear,50.02\n"
    found = import_table(sheet(text), SCHEMA)
    assert adopt(ConformityStudy(), found.imported("a", None, found.facts)).readings.column("mpe")[2:] == ("", "")


@pytest.mark.parametrize("foot", ["Max. permitted difference:,0.02 g", "Limit (g),0.02", "MPE,0.02"])
def test_a_limit_under_one_table_is_not_the_mpe_of_them_all(sheet, foot):
    text = "Load (g),Indication (g),Tolerance (± g)\n200,200,0.05\n2200,2200.03,0.05\n\n"
    found = import_table(sheet(f"{text}Test load:,2000 g\nNo.,Indication (g)\n1,2000.02\n2,2000.01\n{foot}\n"), SCHEMA)
    assert (found.facts, [own.code for own in found.notes if own.is_doubt]) == ([], ["unknown-limit"])
