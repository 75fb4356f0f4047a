"""Spreads, changes, faults and inspections."""

import json
import math
import random
import statistics

import pytest
from pytest import approx

from engine.procedures import procedure
from engine.procedures.conformity.study import (
    Allowance,
    Change,
    Comparison,
    Component,
    Measure,
    Spread,
    Term,
    Treatment,
    Uncertainty,
)
from main import main
from tests.support import DATA, computed, problems, rows_of, said, study

HEADER = "condition reference indication"
WARMED = [("20 °C", 0, 0), ("20 °C", 100, 99.8), ("45 °C", 0, 0.1), ("45 °C", 100, 100.3)]


def fixed(value):
    return Allowance(Measure.ABSOLUTE, str(value))


def record(rows, header=HEADER, **settings):
    result = computed("conformity", study(rows_of(header, *rows), **{"mpe": 1, "u": 0.01} | settings))
    return procedure("conformity").record(result)


def changed(rows, limit=0.6, comparison=Comparison.BASE, header=HEADER, base="20 °C", per="", **settings):
    return record(rows, header, change=Change(comparison, base, fixed(limit), per), **settings)


def codes(found):
    return [doubt["code"] for doubt in found["doubts"]]


def run(capsys, sheet, options):
    assert main(["conformity", str(DATA / "jobs" / sheet), "--u", "0.05", "--json", *options]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_influence_sheet_fails_two_specimens_though_every_error_passes(capsys):
    found = run(capsys, "influence.xlsx", ["--mpe", "0.5", "--base-condition", "20 °C", "--change", "0.5"])
    at_top = [own for own in found["changes"] if (own["reference"], own["condition"]) == (100, "40 °C")]
    assert [(own["serial"], own["value"], own["limit"], own["verdict"]) for own in at_top] == [
        ("001", 0.65, 0.5, "fail"),
        ("002", 0.39, 0.5, "pass"),
        ("003", 0.585, 0.5, "fail"),
    ]
    assert {point["verdict"] for point in found["points"]} == {"pass"}
    assert (found["verdict"], found["standing"]) == ("fail", "sound")


@pytest.mark.parametrize("judge", ["mean", "each"])
def test_the_repeatability_sheet_fails_on_its_range(capsys, judge):
    found = run(capsys, "repeatability.xlsx", ["--mpe", "0.5", "--spread", "0.5", "--judge", judge])
    assert [(own["reference"], own["value"], own["verdict"]) for own in found["spreads"]] == [(400, 0.8, "fail")]
    assert (found["verdict"], {point["verdict"] for point in found["points"]}) == ("fail", {"pass"})


@pytest.mark.parametrize("more", [[], ["--fault"]])
def test_the_disturbance_sheet_fails_on_its_fault(capsys, more):
    found = run(capsys, "disturbance.xlsx", ["--mpe", "1", "--base-condition", "reference", "--change", "1", *more])
    assert [(own["value"], own["verdict"]) for own in found["changes"]] == [(1.8, "fail")]
    assert (found["verdict"], found["standing"]) == ("fail", "sound")


def test_a_change_needs_its_base_on_the_command_line(capsys):
    assert main(["conformity", str(DATA / "jobs/influence.xlsx"), "--u", "0", "--mpe", "1", "--change", "1"]) == 2
    assert "--base-condition" in capsys.readouterr().err


def test_s_as_the_spread():
    shown = [10.1, 9.8, 10.3, 10.0]
    found = record([(10, each) for each in shown], "reference indication", spread=Spread(fixed(0.2), as_s=True))
    assert (found["spreads"][0]["value"], found["verdict"]) == (approx(statistics.stdev(shown)), "fail")


@pytest.mark.parametrize("rows", [[(10, 10), (10, 10.1), (20, 20)], [(10, 10), (20, 20)]])
def test_a_spread_that_cannot_be_checked_is_a_doubt(rows):
    found = record(rows, "reference indication", spread=Spread(fixed(0.5)))
    assert (codes(found), "20" in found["doubts"][0]["text"]) == (["spread-unchecked"], True)


@pytest.mark.parametrize(
    ("repeated", "single", "family", "wanted"),
    [
        ("20 °C", "40 °C", "", ["spread-unchecked"]),
        ("20 °C", "40 °C", "balance", ["spread-unchecked"]),
        ("dry", "damp heat", "", ["spread-unchecked"]),
        ("as found", "as left", "", ["spread-unchecked"]),
        ("Repeatability, day 1", "Repeatability, day 2", "", ["spread-unchecked"]),
        ("Repeatability at 20 °C", "Weighing at 40 °C", "balance", ["spread-unchecked"]),
        ("Weighing, level", "Weighing, tilted", "balance", ["spread-unchecked"]),
        ("Load 10 g", "Weighing", "", ["spread-unchecked"]),
        ("Load 10 g", "Weighing", "balance", []),
        ("Repeatability", "Linearity", "", []),
        ("Сходимость", "Основная погрешность", "", []),
        ("as left", "as found", "", []),
    ],
)
def test_repeats_excuse_only_the_single_readings_of_another_test(repeated, single, family, wanted):
    rows = [(repeated, 10, 10), (repeated, 10, 10.1), (single, 10, 10.2)]
    found = record(rows, HEADER, spread=Spread(fixed(0.5)), instrument__family=family, instrument__unit="g")
    assert (codes(found), found["spreads"][0]["value"]) == (wanted, approx(0.1))
    assert any("spread" in text and single in text for text in found["warnings"])


def test_one_test_s_excuse_is_not_another_condition_s():
    rows = [("Repeatability", 10, 10), ("Repeatability", 10, 10.1), ("Linearity", 20, 20), ("40 °C", 20, 20)]
    (found,) = record(rows, HEADER, spread=Spread(fixed(0.5)))["doubts"]
    assert ("40 °C" in found["text"], "Linearity" in found["text"]) == (True, False)


@pytest.mark.parametrize(
    ("limit", "wanted"),
    [
        ((Measure.MPE, "1/4"), 0.25),
        ((Measure.SPAN, "0.1"), 0.2),
        ((Measure.READING, "2"), 1),
        ((Measure.INTERVAL, "0.5"), 0.05),
    ],
)
def test_each_measure_of_a_limit(limit, wanted):
    ends = {"instrument__range_low": "0", "instrument__range_high": "200", "instrument__interval": "0.1"}
    found = record([(50, 50), (50, 50.01)], "reference indication", spread=Spread(Allowance(*limit)), **ends)
    assert found["spreads"][0]["limit"] == approx(wanted)


def test_a_change_exactly_on_its_limit_passes():
    assert [changed(WARMED, limit)["verdict"] for limit in (0.5, 0.4999)] == ["pass", "fail"]


def test_per_ten_degrees_from_the_base_and_from_the_condition_before():
    rows = [*WARMED, ("−5 °C", 0, -0.2), ("−5 °C", 100, 99.3)]
    assert [own["value"] for own in changed(rows, per="10")["changes"]] == approx([0.04, 0.2, -0.08, -0.2])
    steps = changed(rows, comparison=Comparison.PREVIOUS, per="10")["changes"]
    assert [(own["value"], own["base"]) for own in steps[2:]] == [(approx(-0.06), "45 °C"), (approx(-0.2), "45 °C")]
    assert [own["value"] for own in changed(rows, comparison=Comparison.RANGE)["changes"]] == approx([0.3, 1.0])


def test_a_change_per_degree_needs_numbers_in_one_unit():
    for name in ("warm", "318 K"):
        rows = rows_of(HEADER, *WARMED[:2], (name, 0, 0))
        assert (2, "condition") in problems(rows, mpe=1, u=0, change=Change(Comparison.BASE, "20 °C", fixed(1), "10"))


def test_the_standard_cancels_in_a_change():
    def stated(u):
        return Component(Treatment.STATED, (Term(value=str(u)),))

    parts = Uncertainty(
        True,
        standard=stated(0.2),
        indication=stated(0.03),
        repeatability=stated(0.04),
        conditions=Component(Treatment.NEGLIGIBLE),
    )
    found = changed(WARMED, 0.65, u=None, uncertainty=parts, rule="guard-band")
    assert (found["changes"][1]["u"], found["verdict"]) == (approx(0.05 * math.sqrt(2)), "pass")
    assert changed(WARMED, 0.64, u=None, uncertainty=parts, rule="guard-band")["verdict"] == "fail"
    other = record(
        WARMED, u=None, uncertainty=parts, change=Change(Comparison.BASE, "20 °C", fixed(1), same_standard=False)
    )
    assert other["changes"][1]["u"] == approx(math.sqrt(2 * (0.2**2 + 0.05**2)))


def test_a_whole_u_is_a_doubt_only_where_its_common_part_decides():
    assert codes(changed(WARMED, 0.6, u=0.1, rule="guard-band")) == ["common-unknown"]
    assert codes(changed(WARMED, 0.9, u=0.1, rule="guard-band")) == []
    known = record(
        WARMED, u=0.1, rule="guard-band", change=Change(Comparison.BASE, "20 °C", fixed(0.6), common="0.096")
    )
    assert (known["changes"][1]["u"], known["verdict"], codes(known)) == (approx(0.028 * math.sqrt(2)), "pass", [])


@pytest.mark.parametrize(
    ("rows", "base", "code", "named"),
    [
        (WARMED, "23 °C", "no-base", "23 °C"),
        ([*WARMED, ("45 °C", 50, 50)], "20 °C", "change-unmatched", "50, 45 °C"),
        ([*WARMED, ("20 °C", 50, 50)], "20 °C", "change-lacking", "50, 45 °C"),
        (WARMED[:2], "20 °C", "one-condition", "one condition"),
    ],
)
def test_what_cannot_be_compared_is_a_doubt_that_names_it(rows, base, code, named):
    found = changed(rows, base=base)
    assert (codes(found), named in found["doubts"][0]["text"]) == ([code], True)


@pytest.mark.parametrize("base", ["20°c", " 20 °С", "20"])
def test_the_base_is_found_however_it_is_spelt(base):
    assert len(changed(WARMED, base=base)["changes"]) == 2


def test_references_that_differ_a_little_are_matched():
    found = changed([("20 °C", 50.02, 50), ("20 °C", 100.1, 100), ("45 °C", 49.97, 50.1), ("45 °C", 99.95, 100.2)])
    assert ([own["value"] for own in found["changes"]], codes(found)) == (approx([0.15, 0.35]), [])


def test_a_mean_hides_no_fault():
    rows = [("20 °C", 10, 10), ("20 °C", 10, 10), *[("burst", 10, 10)] * 4, ("burst", 10, 10.9)]
    assert codes(changed(rows)) == ["single-change"]
    assert [own["verdict"] for own in changed(rows, comparison=Comparison.FAULT)["changes"]] == ["pass"] * 4 + ["fail"]


@pytest.mark.parametrize(
    ("cells", "verdict"), [((), "fail"), (("no",), "fail"), (("yes",), "pass"), (("", "a transient"), "pass")]
)
def test_a_large_fault_passes_only_if_detected_or_excused(cells, verdict):
    found = changed([("20 °C", 10, 10), ("burst", 10, 17, *cells)], 1, Comparison.FAULT, HEADER + " detected excuse")
    assert found["verdict"] == verdict
    assert any("beyond its limit, and passes" in text for text in found["warnings"]) == (verdict == "pass")


def test_errors_under_other_conditions_count_unless_they_are_only_stated():
    rows = [("20 °C", 10, 10.9), ("45 °C", 10, 11.2)]
    only_stated = Change(Comparison.BASE, "20 °C", fixed(0.5), errors_judged=False)
    assert (changed(rows)["verdict"], record(rows, change=only_stated)["verdict"]) == ("fail", "pass")
    assert record([*rows, ("45 °C", 500, 502)], change=only_stated)["verdict"] == "conditional-pass"


@pytest.mark.parametrize("seed", range(8))
def test_row_order_and_a_common_shift_change_no_change(seed):
    dice = random.Random(seed)
    rows = [
        (f"{t} °C", x, round(x + dice.uniform(-1, 1), 2), no) for no in "ab" for t in (20, 40, 5) for x in (0, 10, 20)
    ]
    wanted = {
        (no, t, x): round(shown - next(r[2] for r in rows if (r[0], r[1], r[3]) == ("20 °C", x, no)), 2)
        for t, x, shown, no in rows
        if t != "20 °C"
    }
    moved = [(t, x, round(shown + 3, 2), no) for t, x, shown, no in dice.sample(rows, len(rows))]
    found = changed(moved, header=HEADER + " serial")["changes"]
    assert {(own["serial"], own["condition"], own["reference"]): own["value"] for own in found} == wanted


@pytest.mark.parametrize(
    ("answer", "verdict", "doubts"),
    [("yes", "pass", []), ("n/a", "pass", []), ("no", "fail", []), ("", "pass", ["not-inspected"])],
)
def test_an_inspection(answer, verdict, doubts):
    found = record(WARMED, inspections=rows_of("item answer", ("Seals", answer)))
    assert (found["verdict"], codes(found)) == (verdict, doubts)


def test_an_inspection_fails_only_its_own_instrument():
    readings = rows_of("serial reference indication", ("a", 1, 1), ("b", 1, 1))
    result = computed(
        "conformity", study(readings, mpe=1, u=0.1, inspections=rows_of("item serial answer", ("Seals", "b", "no")))
    )
    assert said("conformity", result).startswith("✗ FAILS the inspection: Seals, No. b. Failing: 1 of 2")


@pytest.mark.parametrize("comparison", [Comparison.BASE, Comparison.FAULT])
@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ([("warm", 100, 101.2)], "no-base"),
        ([("cool", 100, 100.1), ("warm", 100, 101.2)], "no-base"),
        ([("20 °C", 0, 0), ("warm", 0, 0), ("warm", 100, 101.2)], "change-unmatched"),
    ],
)
def test_an_error_limited_under_the_base_only_fails_nothing_without_it(comparison, rows, code):
    """The error 1.2 is outside the MPE of 1."""
    found = record(rows, change=Change(comparison, "20 °C", fixed(2), errors_judged=False))
    assert (found["verdict"], codes(found)) == ("conditional-pass", [code])
    assert found["statement"].startswith("NO VERDICT on the error at ")
    assert "FAILS" not in found["statement"]


def test_an_error_that_is_limited_still_fails_beside_one_that_is_not():
    rows, only = (
        [("20 °C", 0, 1.1), ("warm", 100, 101.2)],
        Change(Comparison.BASE, "20 °C", fixed(2), errors_judged=False),
    )
    found = record(rows, change=only)
    assert (found["verdict"], found["statement"].startswith("FAILS at 1 of 2 points: at 0, 20 °C")) == ("fail", True)
    assert changed(rows[1:], limit=2)["verdict"] == "fail"  # the MPE holds under every condition
