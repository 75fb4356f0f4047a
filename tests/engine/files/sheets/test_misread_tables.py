"""Tables that are easily taken for something else: each is read rightly, asked about, or leaves a doubt."""

import pytest

from engine.files.sheets.extracting.extract import extract
from engine.files.sheets.formats.read import read_file
from engine.files.sheets.sheet import Merge
from engine.files.sheets.unattended import import_table
from engine.files.sheets.understand import selection, understand, with_layout, with_said
from engine.procedures.conformity.columns import SCHEMA
from engine.study.remarks import Remark

ACROSS = "Gauge block (mm);20;50;100;200;300\nReading (mm);20;50.01;100.01;200.01;300.05\n"
CHECKS = [
    "Parallelism of the scriber;0.027 mm;(0.010 mm max)\nFlatness of the base;0.002 mm;(0.005 mm max)\n",
    "Parallelism of the scriber;0.027 mm;(0.010 mm max)\n",
    "Zero error, mm;0.027;±0.01\nFlatness error, mm;0.002;±0.005\n",
]


@pytest.fixture
def check(results, sheet):
    return lambda text, *options: results("conformity", sheet(text), "--u", 0.001, *options)


def errors(result):
    return [point["error"] for point in result["points"]]


def codes(result):
    return [own["code"] for own in result["doubts"]]


def plan_of(path):
    return understand(read_file(path)[0], SCHEMA)


@pytest.mark.parametrize("rows", [(), ("--rows", "1:2"), ("--rows", "1:")])
@pytest.mark.parametrize("gap", ["", "\n", "\n\n"])
@pytest.mark.parametrize("checks", CHECKS)
def test_checks_under_points_that_run_across_cut_none_off_and_are_read(check, checks, gap, rows):
    result = check(ACROSS + gap + checks, "--mpe", 0.03, *rows)
    assert errors(result) == pytest.approx([0, 0.01, 0.01, 0.01, 0.05])
    assert result["verdict"] == "fail"
    within = check(ACROSS + gap + checks, "--mpe", 0.1, *rows)
    assert checks.split(";")[0] in within["doubts"][0]["text"]


def test_errors_that_run_across_keep_their_points_above_checks(check):
    text = "Поверяемая точка, мм;0;2;4;6\nПогрешность, мм;0;0,02;0,04;0,05\n"
    text += "\nРазмах, мкм;2;доп. 3\nУсилие, Н;1,2;доп. 1,5\n"
    assert errors(check(text, "--mpe", 0.1)) == pytest.approx([0, 0.02, 0.04, 0.05])


def test_numbers_left_in_a_row_that_is_read_are_a_doubt_even_by_choice(sheet):
    plan = plan_of(sheet(ACROSS))
    plan = with_layout(plan, selection(plan.sheet, Merge(0, 0, 1, 3), SCHEMA, across=True), SCHEMA)
    assert [own.items for own in extract(plan, SCHEMA).notes if own.is_doubt] == ["E1, F1, E2, F2"]


def test_a_label_and_its_value_beside_such_a_row_are_no_doubt(sheet):
    found = import_table(sheet(ACROSS.replace("300.05", "300.05;;Humidity:;45")), SCHEMA)
    assert len(found.table) == 5
    assert not any(own.is_doubt for own in found.notes)


def with_factors(header, factors):
    rows = zip(("50;49.4", "200;197", "1000;986"), factors, strict=True)
    return f"Reference (lx);Meter (lx);{header}\n" + "".join(f"{pair};{factor}\n" for pair, factor in rows)


@pytest.mark.parametrize("header", ["Correction factor", "Correction", "Поправочный коэффициент", "Korrekturfaktor"])
@pytest.mark.parametrize(
    ("factors", "doubts"),
    [((1.012, 1.015, 1.014), []), ((0.988, 0.985, 0.986), []), ((1.002, 1.003, 0.999), ["unread-numbers"])],
)
def test_a_factor_is_never_added(check, header, factors, doubts):
    result = check(with_factors(header, factors), "--mpe", 20)
    assert errors(result) == pytest.approx([-0.6, -3, -14])
    assert codes(result) == doubts


def test_a_correction_that_is_called_a_factor_is_added_only_by_the_users_word(check):
    text = with_factors("Correction factor (lx)", (0.1, -0.2, 0.3))
    assert codes(check(text, "--mpe", 20)) == ["unread-numbers"]
    assert errors(check(text, "--mpe", 20, "--column", "correction=C")) == pytest.approx([-0.7, -2.8, -14.3])


@pytest.mark.parametrize(("allowed", "least"), [("±0.5", "min 3.6"), ("0.5", "3.6")])
@pytest.mark.parametrize("found", [0.2, 1.4])
def test_a_further_check_is_no_point(check, found, allowed, least):
    text = (
        "Simulated °C;Displayed °C\n0;0.1\n200;200.2\n600;600.4\n\nAdditional tests\nTest;Found;Allowed\n"
        f"Cold junction error, °C;{found};{allowed}\nBattery voltage, V;4.4;{least}\n"
    )
    result = check(text, "--mpe", 1)
    assert errors(result) == pytest.approx([0.1, 0.2, 0.4])
    assert ("failed-inspection" in codes(result)) == (found > 0.5)


def with_voltages(caption):
    voltages = "Selected;Measured\n100 V;110 V\n250 V;280 V\n500 V;560 V\n1000 V;1100 V\n"
    return f"Resistance\nApplied (MΩ);Reading (MΩ)\n1;1.01\n10;10.1\n100;101\n\n{caption}\n{voltages}"


@pytest.mark.parametrize(
    "caption",
    ["Terminal voltage (must be nominal -0 % / +20 %)", "Output, +20/−0 %", "Напряжение не должно отличаться на 20 %"],
)
def test_a_table_under_a_limit_of_its_own_is_not_judged_by_the_mpe(check, caption):
    result = check(with_voltages(caption), "--mpe-reading", 5)
    assert errors(result) == pytest.approx([0.01, 0.1, 1])
    assert result["verdict"] == "pass"
    assert "unread-readings" in codes(result)


def test_such_a_table_is_read_by_the_users_word_or_under_a_plain_caption(check):
    chosen = check(with_voltages("Output, +20/−0 %"), "--mpe-reading", 20, "--rows", "9:12")
    assert errors(chosen) == pytest.approx([10, 30, 60, 100])
    assert len(errors(check(with_voltages("Terminal voltage"), "--mpe-reading", 20))) == 7


def answered(path):
    """The table that each answer to the first question gives, by the answer's title."""
    plan = plan_of(path)
    index, question = plan.questions[0]
    return {own.title: extract(with_said(plan, index, own.said, SCHEMA), SCHEMA) for own in question.answers}


@pytest.mark.parametrize(
    "header",
    [
        "Scale mark L/min;Actual flow, run 1 L/min;Actual flow, run 2 L/min",
        "Scale mark L/min;Bell L/min;Piston L/min",
    ],
)
def test_a_mark_may_be_the_indication_of_the_standards_runs(sheet, header):
    ways = answered(sheet(f"{header}\n20;20.3;20.5\n40;40.5;40.3\n60;60.4;60.6\n")).values()
    (found,) = (own for own in ways if own.table.column("indication") == ("20", "20", "40", "40", "60", "60"))
    assert found.table.column("reference") == ("20.3", "20.5", "40.5", "40.3", "60.4", "60.6")
    assert found.unit == "L/min"


@pytest.mark.parametrize(
    "text",
    [
        "Отметка шкалы, МОм;Показание магазина, МОм\n1;1,04\n10;9,7\n100;95\n",
        "Отметка шкалы, МОм;Показание моста, МОм\n1;1,04\n10;9,7\n100;95\n",
        "Scale mark (MΩ);Reading (MΩ);Error (MΩ)\n1;1.04;-0.04\n10;9.7;0.3\n100;95;5\n",
        "Set point (MΩ);Decade box reading (MΩ)\n1;1.04\n10;9.7\n100;95\n",
    ],
)
def test_a_mark_beside_another_things_reading_is_asked_about(sheet, text):
    ways = answered(sheet(text)).values()
    assert {own.table.column("reference") for own in ways} == {("1", "10", "100"), ("1.04", "9.7", "95")}


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Reference mg/L;Reading mg/L", "mg/L"),
        ("Reference in kg/m3;Reading in kg/m3", "kg/m3"),
        ("Reference m/s;Reading m/s", "m/s"),
        ("Reference m/kg;Reading m/kg", "kg"),
        ("Reference t/°C;Reading t/°C", "°C"),
        ("Эталон, HB;Показание", "HB"),
        ("Certified value HRC;Reading", "HRC"),
    ],
)
def test_a_unit_at_the_end_of_a_header_is_kept(check, header, unit):
    result = check(f"{header}\n20;20.3\n40;40.5\n", "--mpe", 1)
    assert {point["unit"] for point in result["points"]} == {unit}


def with_ranges(*headers):
    rows = ("25.3;25.5;25.6;25.4;25.7;1.5;0.3;1.5", "45.1;45.4;44.2;45.5;46.3;1.5;2.1;1.1")
    return "\n".join((";".join(("Certified value;1;2;3;4", *headers)), *rows))


@pytest.mark.parametrize(
    "headers",
    [
        ("Permissible bias", "Range", "Permissible range"),
        ("Tolerance", "Range", "Tolerance"),
        ("Допускаемая погрешность", "Размах", "Допуск"),
    ],
)
def test_a_limit_beside_the_range_of_repeats_is_on_their_spread(check, sheet, headers):
    result = check(with_ranges(*headers))
    assert [(own["limit"], own["verdict"]) for own in result["spreads"]] == [(1.5, "pass"), (1.1, "fail")]
    assert [point["mpe"][1] for point in result["points"]] == [1.5, 1.5]
    assert not import_table(sheet(with_ranges(*headers)), SCHEMA).table.has("range")


def test_two_limits_are_not_shared_out_among_repeats(run, sheet):
    status, _output, message = run("conformity", sheet(with_ranges("Tolerance", "Note", "Allowed R")), "--u", 0.1)
    assert status
    assert "--column mpe=F --column spread_limit=H" in message


def test_a_refusal_of_two_mpes_names_the_other_limits(run, sheet):
    path = sheet("Reference;Reading;Tolerance;Allowed\n10;10.1;0.2;0.1\n20;20.1;0.3;0.1\n")
    _status, _output, message = run("conformity", path, "--u", 0.1, "--column", "mpe=C", "--column", "mpe=D")
    assert "--column spread_limit=D" in message
    assert "--column hysteresis_limit=D" in message


def test_two_unknown_readings_may_be_rising_and_falling(sheet, run):
    path = sheet("Setting (mm);Plunger in (mm);Plunger out (mm)\n2;2.002;2.004\n4;4.001;4.011\n6;6.004;6.005\n")
    table = answered(path)["Rising and falling: B “Plunger in (mm)”, then C “Plunger out (mm)”"].table
    ways = dict(zip(table.column("indication"), table.column("direction"), strict=True))
    assert (ways["4.001"], ways["4.011"]) == ("up", "down")
    assert "--column indication:up=B --column indication:down=C" in run("conformity", path, "--u", 0.1)[2]


@pytest.mark.parametrize("rows", [(), ("--rows", "2:3")])
@pytest.mark.parametrize(("least", "verdict"), [(47978, "fail"), (48002, "pass")])
@pytest.mark.parametrize(
    ("headers", "cells"),
    [("Размах, г;Допуск, г", "{};30"), ("Range (g);Limit (kg)", "{};0,03"), ("Допускаемый размах, г", "30")],
)
def test_a_limit_at_the_end_of_a_row_of_repeats_is_on_their_spread(check, headers, cells, least, verdict, rows):
    text = f"Сходимость при нагрузке 48 кг\n№;1;2;3;{headers}\nПоказание, г;48008;{least};48022;{cells}\n"
    result = check(text.format(48022 - least), "--mpe", 30, *rows)
    assert [(own["value"], own["limit"]) for own in result["spreads"]] == [(48022 - least, 30)]
    assert (result["verdict"], codes(result)) == (verdict, [])


def test_another_figure_at_the_end_of_such_a_row_is_a_doubt(check):
    text = "Repeatability, load 48 kg\nNo.;1;2;3;Tolerance (g)\nReading (g);48008;47978;48022;30\n"
    assert "unread-readings" in codes(check(text, "--mpe", 30))


def test_a_table_that_runs_across_is_spoken_of_as_it_lies(check, sheet):
    text = "Reference (mm);20;50;100;Mean\nReading (mm);20;50.01;100.01;56.67\nGain;1.1;1.2;1.3;1.2\n"
    said = " ".join(check(text, "--mpe", 1)["warnings"])
    assert "Row 3 “Gain” holds numbers" in said
    assert "sheet row E" not in said
    assert plan_of(sheet(text)).questions[0][1].text == "What does row 3 “Gain” hold?"


@pytest.mark.parametrize(
    ("code", "items", "text"),
    [
        ("columns-not-read", "C “Note”", "Not read: column C “Note”."),
        ("columns-not-read", "3 “Note”", "Not read: row 3 “Note”."),
        ("rows-passed-over", "E (“Mean”)", "Not read, being no readings: sheet column E (“Mean”)."),
        ("filled-down", "3", "An empty cell repeats the one at its left in row 3."),
    ],
)
def test_a_remark_calls_a_number_a_row_and_a_letter_a_column(code, items, text):
    assert str(Remark(code, items)) == text


def test_a_second_limit_is_dropped_only_by_the_users_word(check):
    text = with_ranges("Tolerance", "Note", "Allowed R")
    assert "unread-numbers" in codes(check(text, "--column", "mpe=F"))
    assert not codes(check(text, "--column", "mpe=F", "--column", "ignore=G", "--column", "ignore=H"))


def test_a_lone_permissible_range_beside_repeats_is_asked_about(sheet):
    path = sheet("Reference;Reading 1;Reading 2;Permissible range\n10;10.1;10.5;0.6\n20;20.1;20.5;0.6\n")
    ((_index, question),) = plan_of(path).questions
    assert [own.said[3].key for own in question.answers] == ["spread_limit", "mpe", ""]


def test_the_sheets_own_range_is_compared_with_that_of_the_row(check):
    text = "Repeatability, load 48 kg\nNo.;1;2;3;Range (g);Tolerance (g)\nReading (g);48008;48010;48022;44;30\n"
    assert codes(check(text, "--mpe", 30)) == ["sheet-disagrees"]


def test_names_with_two_bare_figures_under_the_readings_are_a_doubt(check):
    result = check(ACROSS + "\nForce, N;1.2;1.5\nFlatness, µm;7;3\n", "--mpe", 0.1)
    assert (len(result["points"]), codes(result)) == (5, ["unread-readings"])


@pytest.mark.parametrize("gap", ["", "\n"])
def test_a_remembered_form_leaves_the_checks_outside_its_table(sheet, gap):
    path = sheet(ACROSS + gap + CHECKS[0])
    again = import_table(path, SCHEMA, recipes=import_table(path, SCHEMA).recipes)
    assert len(again.table) == 5
    assert [own.code for own in again.notes if own.is_doubt] == ["failed-inspection"]
