"""The MPE of a title block is taken, or is a doubt until the study has it."""

import pytest
from pytest import approx

from engine.procedures.conformity.describe import describe
from engine.procedures.conformity.evaluate import evaluate
from engine.procedures.conformity.study import MpeForm
from engine.study import fields
from tests.engine.files.sheets.test_requirements import doubts, taken

DEGREES = '"Tolerance","±(0.2 + 0.002·|t|) °C"\n\n"Reference, {0}","Reading, {0}"\n-20,-20.1\n0,0.1\n150,150.4\n'


def with_u(study, **changes):
    changes = {f"mpe.{key}": own for key, own in changes.items()}
    return evaluate(fields.put(study, {"uncertainty.itemised": False, "uncertainty.whole.value": "0.001", **changes}))


@pytest.mark.parametrize(
    ("text", "limits"),
    [
        ("±4 % of target", [0, 0.2, 0.4]),
        ("±4 % of reading (ISO 6789-1)", [0, 0.2, 0.4]),
        ("±0.1 bar, according to EN 837-1:1996", [0.1] * 3),
        ("±0,1 бар по ГОСТ 2405-88", [0.1] * 3),
        ("±(1 % of reading + 0.1 bar) per IEC 60770", [0.1, 0.15, 0.2]),
    ],
)
def test_a_limit_may_name_its_document(around, text, limits):
    assert sorted(set(with_u(taken(around(["Tolerance", text]))).limits.upper)) == approx(sorted(set(limits)))


def test_a_limit_that_grows_with_the_temperature_holds_for_degrees_celsius_only(sheet):
    assert with_u(taken(sheet(DEGREES.format("°C")))).limits.upper == approx([0.24, 0.2, 0.5])
    other = with_u(taken(sheet(DEGREES.format("K"))), value="1")
    assert [own.code for own in describe(other).doubts] == ["stated-mpe"]


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("±4 % of whatever is shown", {"form": MpeForm.READING, "reading_percent": "4"}),
        ("4 %", {"form": MpeForm.READING, "reading_percent": "4"}),
        ("within 0.3 bar either way", {"value": "0.3"}),
        ("±(9,6·10⁻³·Px + 0,1) bar", {"form": MpeForm.SUM, "constant": "0.1", "reading_percent": "0.96"}),
        ("+0.3/−0.2 bar", {"form": MpeForm.LIMITS, "lower": "-0.2", "upper": "0.3"}),
        ("±(0.1 + 0.005·P) bar", {"form": MpeForm.SUM, "constant": "0.1", "reading_percent": "0.5"}),
    ],
)
def test_one_that_is_not_understood_is_a_doubt_until_its_figures_are_entered(around, text, same):
    study = taken(around(["Tolerance", text]))
    for changes, is_doubted in (({"value": "6"}, True), ({"value": "4"}, True), (same, False)):
        assert ("stated-mpe" in [own.code for own in describe(with_u(study, **changes)).doubts]) is is_doubted


@pytest.mark.parametrize("line", [["Temp.:", "21.0 °C"], ["Requirement", "EN 837-1"], ["Tolerance", "see the manual"]])
def test_a_line_that_gives_no_size_of_an_mpe_is_no_doubt(results, around, line):
    assert doubts(results, around(line)) == []


@pytest.mark.parametrize(("size", "expected"), [("±0.04 bar", ["stricter-mpe"]), ("±0.08 bar", []), ("±1 bar", [])])
def test_the_command_line_tries_the_sheets_own(results, around, size, expected):
    """The largest error is 0.05 bar, and the option gives 0.1 bar."""
    assert doubts(results, around(["Tolerance", size])) == expected


def test_a_largest_error_is_a_limit_above_the_table_and_a_result_under_it(results, around):
    line = ["Max. systematic error", "0.8 % of nominal pressure (10 bar)"]
    assert doubts(results, around(line)) == ["stated-mpe"]
    assert doubts(results, around(["Max. error", "0.05 bar"], below=True)) == []


def test_a_signature_under_a_row_of_checks_is_taken(around):
    lines = [["Внешний осмотр", "без замечаний"], ["Сопротивление изоляции", "150 МОм", "не менее 40 МОм"]]
    assert taken(around(*lines, ["Поверитель", "Сидоров А.А."], below=True)).circumstances.tested_by == "Сидоров А.А."


@pytest.mark.parametrize(
    ("text", "typed", "is_doubted"),
    [
        ("within 50 mbar either way", {"value": "50"}, True),
        ("within 50 mbar either way", {"value": "0.05"}, False),
        ("+50/−20 mbar", {"form": MpeForm.LIMITS, "lower": "-20", "upper": "50"}, True),
        ("±2 % of what is shown", {"form": MpeForm.SPAN, "span_percent": "2"}, True),
        ("±0.5 bar (EN 837) or 0.01 bar below 6 bar", {"value": "0.5"}, True),
    ],
)
def test_the_same_figure_may_be_another_limit(around, text, typed, is_doubted):
    study = fields.put(taken(around(["Tolerance", text])), {"instrument.range_low": "0", "instrument.range_high": "10"})
    assert ("stated-mpe" in [own.code for own in describe(with_u(study, **typed)).doubts]) is is_doubted


def test_a_meters_function_is_a_condition_of_the_test(around):
    path = around(["Function:", "DC voltage, 60 V range"], ["Ambient:", "23 °C"])
    assert taken(path).circumstances.conditions == "Function: DC voltage, 60 V range; Ambient 23 °C"


def test_a_line_that_is_cut_short_shows_it(around):
    (remark,) = taken(around(["Tolerance", "±4 % of " + "something " * 20])).source.notes[-1:]
    assert remark.items.endswith("…”")
