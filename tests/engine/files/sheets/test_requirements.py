"""Inspections and further limits that a sheet states around its readings."""

from dataclasses import replace

import pytest

from engine.files import project_file
from engine.files.sheets.extracting.extract import extract
from engine.files.sheets.formats.read import read_file
from engine.files.sheets.roles.layout import Role
from engine.files.sheets.unattended import import_table
from engine.files.sheets.understand import understand, with_layout, with_said
from engine.problems import InputError
from engine.procedures.conformity.adopting import adopt
from engine.procedures.conformity.chain.rules import Outcome
from engine.procedures.conformity.columns import SCHEMA
from engine.procedures.conformity.describe import describe
from engine.procedures.conformity.evaluate import evaluate
from engine.procedures.conformity.study import (
    Component,
    ConformityStudy,
    Given,
    HysteresisForm,
    HysteresisLimit,
    Term,
    Treatment,
    Uncertainty,
)
from engine.project.entries import Entry, Project
from engine.study import fields
from engine.study.history import with_edits


def taken(path):
    found = import_table(path, SCHEMA)
    return adopt(ConformityStudy(), found.imported("a", path, found.facts))


def doubts(results, path, *options):
    return [own["code"] for own in results("conformity", path, "--mpe", 0.1, "--u", 0.01, *options)["doubts"]]


@pytest.mark.parametrize("below", [False, True])
@pytest.mark.parametrize(
    ("line", "answer"),
    [
        (["Герметичность:", "не соответствует"], "no"),
        (["Внешний осмотр – соответствует"], "yes"),
        (["Опробование", "п. 7.2", "неудовлетворительно"], "no"),
        (["Leak test failed"], "no"),
        (["Visual inspection", "OK", "Date:", "2026-01-05"], "yes"),
        (["Visual inspection: no damage"], "yes"),
        (["Visual inspection: not good"], ""),
        (["Время установления Т0,9: 95 с (не более 60 с)"], "no"),
        (["Response time", "≤ 1 min", "45 s"], "yes"),
        (["3. Сопротивление изоляции при 100 В: 45 МОм (норма: не менее 0,1 ГОм)"], "no"),
        (["Сопротивление изоляции: 45 МОм (норма 100 МОм)"], ""),
        (["Внешний осмотр:", "трещина на стекле"], ""),
        (["Dew point: 5 °C (not more than -20 °C)"], ""),
        (["Vacuum reached: -0.6 bar (at least -0.9 bar)"], ""),
        (["Dew point: 25 °C (not more than -20 °C)"], "no"),
    ],
)
def test_an_inspection_is_taken_with_its_answer(results, around, line, answer, below):
    path = around(line, below=below)
    assert taken(path).inspections.column("answer") == (answer,)
    assert doubts(results, path) == {"yes": [], "no": ["failed-inspection"], "": ["open-inspection"]}[answer]


def test_a_failure_under_an_unknown_label_is_only_a_doubt(results, around):
    path = around(["Pointer stop:", "broken"])
    assert (len(taken(path).inspections), doubts(results, path)) == (0, ["failed-inspection"])
    assert [own.code for own in taken(path).source.notes if own.is_doubt] == ["failed-inspection"]


@pytest.mark.parametrize(
    "line",
    [
        ["Внешний осмотр:", "соответствует / не соответствует"],
        ["Внешний осмотр:", "________"],
        ["Adjusted:", "no"],
        ["Previous result:", "failed"],
        ["Maximum permissible pressure:", "16 bar"],
        ["As found:", "failed"],
        ["Заключение:", "годен / не годен"],
        ["Note: the gauge fails if its error exceeds the limit"],
        ["Hysteresis:", "0.08"],
        ["Температура воздуха: 24 °С (не более 25 °С)"],
        ["Standard: DPI 620, hysteresis limit 0.01 bar"],
        ["НСХ: 100П (α = 0,00391 °С⁻¹)"],
    ],
)
def test_other_lines_are_no_requirement(results, around, line):
    path = around(line)
    assert (len(taken(path).inspections), doubts(results, path)) == (0, [])


@pytest.mark.parametrize(
    ("line", "limit"),
    [
        (["Допускаемая вариация:", "0,5 % от диапазона"], ("span", "", "0.5")),
        (["Permissible hysteresis, mbar", "50"], ("absolute", "0.05", "")),
        (["Hysteresis ≤ 0.05 bar"], ("absolute", "0.05", "")),
        (["Вариация, не более:", "треть предела допускаемой погрешности"], ("none", "", "")),
        (["Hysteresis limit:", "0.5 %"], ("none", "", "")),
    ],
)
def test_a_limit_on_the_hysteresis_is_taken_or_is_a_doubt(results, around, line, limit):
    path = around(line)
    study = taken(path)
    assert (study.hysteresis.form.value, study.hysteresis.value, study.hysteresis.span_percent) == limit
    assert (study.mpe, any(own.is_doubt for own in study.source.notes)) == (ConformityStudy().mpe, limit[0] == "none")
    assert doubts(results, path) == ["stated-hysteresis"]
    assert doubts(results, path, "--hysteresis", 0.05, "--range", 0, 10) == []


@pytest.mark.parametrize("first", ["slow drop seen", "failed"])
def test_a_later_pass_hides_no_earlier_answer(around, first):
    table = taken(around(["Leak test:", first], ["Leak test:", "ok"])).inspections
    assert (table.column("answer"), table.column("remark")) == (("",), (f"{first}; ok",))


@pytest.mark.parametrize(
    ("one", "other", "code"),
    [
        ("Hysteresis limit:", "Hysteresis limit after overload:", "stated-hysteresis"),
        ("Repeatability limit:", "Max. random error (s):", "stated-spread"),
    ],
)
def test_of_two_limits_on_one_thing_neither_is_taken(around, one, other, code):
    study, blank = taken(around([one, "0.1 bar"], [other, "0.02 bar"])), ConformityStudy()
    assert (study.hysteresis, study.spread) == (blank.hysteresis, blank.spread)
    assert [own.code for own in study.source.notes if own.is_doubt] == [code, code]


@pytest.mark.parametrize(
    ("stated", "unit", "value"),
    [("±0.04 bar", "MPa", "0.004"), ("±0.04", "kPa", "4"), ("±40 mbar", "", "0.04"), ("±0.04 bar", "%", "0.04 bar")],
)
def test_a_stated_mpe_is_taken_in_the_unit_of_the_errors(around, stated, unit, value):
    found = import_table(path := around(["MPE:", stated]), SCHEMA)
    study = fields.put(ConformityStudy(), {"instrument.error_unit": unit})
    assert adopt(study, found.imported("a", path, found.facts)).mpe.value == value


def test_a_limit_on_the_spread_is_a_doubt(results, around):
    assert doubts(results, around(["Repeatability limit:", "0.02 bar"])) == ["stated-spread"]


def test_the_standard_named_above_may_be_what_is_read(run, sheet):
    table = "\nSetting (N·m),Tester reading (N·m)\n40,39.1\n120,116.4\n200,190.2\n"
    asked = run("conformity", sheet("Standard:,Torque tester T4\n" + table), "--mpe", 8, "--u", 1)
    assert "Which column holds the standard's values?" in asked[2]
    assert run("conformity", sheet("Instrument:,Torque tester T4\n" + table), "--mpe", 8, "--u", 1)[0] == 0


def test_roles_corrected_one_by_one_lose_no_table(sheet):
    table = "Reference,Indication\n1,1.1\n2,2.1\n"
    plan = understand(read_file(sheet(f"As found\n{table}\nAs left\n{table}"))[0], SCHEMA)
    plan = replace(plan, layouts=tuple(replace(own, chosen=True) for own in plan.layouts))
    for first, second in (("indication", "indication"), ("indication", "reference")):
        plan = with_said(plan, 0, {0: Role(first), 1: Role(second)}, SCHEMA)
    assert len(plan.used) == 2


@pytest.mark.parametrize(
    ("said", "fraction"),
    [
        ("Вариация показаний не должна превышать половины предела допускаемой основной погрешности", "0.5"),
        ("Вариация, не более: 0,8 предела допускаемой погрешности", "0.8"),
        ("Hysteresis shall not exceed the MPE", "1"),
    ],
)
def test_a_limit_on_the_hysteresis_in_words(results, around, said, fraction):
    study = taken(path := around([said]))
    assert (study.hysteresis.form.value, study.hysteresis.mpe_fraction, study.source.notes) == ("mpe", fraction, ())
    assert [own.removesuffix("-mpe") for own in doubts(results, path)] == ["stated-hysteresis"]


def test_a_limit_on_the_standard_deviation_and_a_largest_error(around):
    study = taken(around(["Max. systematic error:", "±80 mbar"], ["Max. random error (s):", "30 mbar"]))
    assert (study.mpe.value, study.spread.limit.value, study.spread.as_s) == ("0.08", "0.03", True)


@pytest.mark.parametrize(("second", "form"), [("above 5", "steps"), ("above 6", "symmetric")])
def test_an_mpe_in_parts_is_taken_whole_or_not_at_all(results, around, second, form):
    path = around(["Tolerance from 0 to 5 bar:", "±50 mbar"], [f"Tolerance {second} to 10 bar:", "±1 % of reading"])
    mpe = taken(path).mpe
    assert (mpe.form.value, mpe.value, mpe.reading_percent, doubts(results, path)) == (form, "", "", ["stated-steps"])
    assert mpe.steps.columns == {"up_to": ("5", ""), "mpe": ("0.05", ""), "percent": ("", "1")} or form != "steps"


def test_every_row_under_a_caption_of_checks_is_an_inspection(around):
    lines = [["Visual checks"], ["Faces undamaged", "no"], ["Lock works", "yes"], ["Cracks", "yes"], ["Dial", "FAIL"]]
    assert taken(around(*lines, below=True)).inspections.column("answer") == ("", "yes", "", "no")


def test_each_of_several_instruments_has_its_own_answer(sheet):
    readings = "Reference,Reading S/N 71,Reading S/N 72\n0,0.1,0\n50,50.1,50.2\n100,100.1,100\n"
    study = taken(sheet(readings + "\nVisual checks,S/N 71,S/N 72\nCable,OK,OK\nDisplay,OK,Not OK\n"))
    result = evaluate(fields.put(study, {"mpe.value": "0.3", "uncertainty.whole.value": "0.02"}))
    assert result.instruments == {"71": Outcome.PASS, "72": Outcome.FAIL}


def test_each_sheet_of_a_folder_gives_its_own_answers(results, around, tmp_path):
    (lot := tmp_path / "lot").mkdir()
    for name, lines in (
        ("a", [["Leak test:", "pass"]]),
        ("b", [["Leak test:", "fail"]]),
        ("c", [["Serial no.:", "77"]]),
    ):
        (lot / f"{name}.csv").write_bytes(around(*lines).read_bytes())
    study = fields.put(taken(lot / "a.csv"), {"mpe.value": "0.1", "uncertainty.whole.value": "0.01"})
    project_file.save(Project((Entry("a", "conformity", study),)), tmp_path / "a.guardband")
    found = results("batch", tmp_path / "a.guardband", lot, "--save", tmp_path / "b.guardband")["files"]
    saved = project_file.load(tmp_path / "b.guardband").entries
    assert [own.study.instrument.serial for own in saved][-3:] == ["", "", "77"]
    assert [(own["verdict"], own["standing"]) for own in found] == [
        ("pass", "sound"),
        ("fail", "sound"),
        ("pass", "doubtful"),
    ]


@pytest.mark.parametrize(
    "limits",
    [
        ["Permissible absolute error (ppm),Permissible relative error (%)", "5,—", "5,—", "—,10", "—,10"],
        ["Permissible error,Remark", "±5 ppm,a", "±5 ppm,b", "±10 %,c", "±10 %,d"],
    ],
)
def test_limits_that_are_absolute_in_one_part_and_relative_in_another(results, sheet, limits):
    rows = [
        "Reference (mg/m³),Reading (mg/m³),Relative error (%)",
        "10,11,10",
        "45,49.5,10",
        "250,277,10.8",
        "400,404,1",
    ]
    text = "\n".join(f"{row},{own}" for row, own in zip(rows, limits, strict=True)).replace("ppm", "mg/m³")
    found = results("conformity", sheet(text), "--u", 0.1)
    assert ([own["mpe"][1] for own in found["points"]], found["standing"]) == ([5, 5, 25, 40], "sound")


def test_a_thermometers_nominal_resistances_give_way_to_its_temperatures(sheet):
    """Pt100 has 138.5055 Ω at 100 °C and 0.3793 Ω to the degree there. Class A allows 0.35 °C."""
    title = "Sensor: Pt100\nClass: A\n\n"
    table = "Reference temperature (°C),Measured (Ω),Calculated (Ω)\n"
    table += "0,100.01,100\n100,138.7710,138.506\n200,175.86,175.856\n"
    result = evaluate(fields.put(taken(sheet(title + table)), {"uncertainty": Uncertainty(whole=Term(value="0.02"))}))
    assert (result.error[1], result.limits.upper[1]) == pytest.approx((0.7, 0.35), abs=0.001)


def test_a_mark_is_no_mean_of_the_standards_readings(results, sheet):
    rows = "Gauge scale mark (bar),Standard up (kPa),Standard down (kPa)\n"
    rows += "-0.8,-78.1,-79\n0,1,-1.2\n1,103.8,96.5\n2,202.5,198.4\n"
    found = results("conformity", sheet(rows), "--mpe", 0.064, "--u", 0.001)
    assert [abs(own["value"]) for own in found["hysteresis"]] == pytest.approx([0.009, 0.022, 0.073, 0.041])
    assert not any("far apart" in text for text in found["warnings"])


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        (["Inner jaws", "10 +0,07/−0,03", "10.12"], "no"),
        (["Inner jaws", "10 ± 0.05", "9.96"], "yes"),
        (["Measuring force", "5 to 10", "11"], "no"),
        (["Inner jaws", "by the drawing", "10.12"], ""),
    ],
)
def test_no_row_of_a_table_of_checks_is_lost(around, line, answer):
    study = taken(around(["Check", "Required", "Found"], line, ["Flatness", "not more than 0.007", "0.004"]))
    assert study.inspections.column("answer") == (answer, "yes")
    assert not any(own.is_doubt for own in study.source.notes)


def test_a_sum_in_the_title_block_takes_each_rows_resolution(sheet):
    title = "Certificate No:,C-102\nAccuracy:,±(0.05 % of reading + 1 digit)\n\n"
    path = sheet(title + "Applied (rpm),UUT reading (rpm),Resolution (rpm)\n60,60.1,0.1\n900,900.4,0.1\n1500,1501,1\n")
    result = evaluate(fields.put(taken(path), {"uncertainty.whole.value": "0.01"}))
    assert result.limits.upper.tolist() == [0.13, 0.55, 1.75]
    assert import_table(path, SCHEMA).imported("a").stated["number"] == "C-102"


def test_a_limit_on_the_spread_in_per_cent_of_the_reading(around):
    limit = taken(around(["Permissible repeatability: 0.5 % of reading"])).spread.limit
    assert (limit.measure.value, limit.value) == ("reading", "0.5")


def test_a_folder_doubts_a_sheet_that_fails_by_its_own_limit_and_names_its_own_customer(results, around, tmp_path):
    (lot := tmp_path / "lot").mkdir()
    for name, limit in (("a", 0.1), ("b", 0.08), ("c", 0.04), ("d", "1 V")):
        (lot / f"{name}.csv").write_bytes(
            around(["Tolerance:", f"±{limit}" + " bar" * (name != "d")], ["Customer:", name]).read_bytes()
        )
    study = fields.put(taken(lot / "a.csv"), {"uncertainty.whole.value": "0.01"})
    project_file.save(Project((Entry("a", "conformity", study),)), tmp_path / "a.guardband")
    found = results("batch", tmp_path / "a.guardband", lot, "--save", tmp_path / "b.guardband")["files"]
    assert [[each["code"] for each in own["doubts"]] for own in found] == [[], [], ["other-limits"], ["untried-limits"]]
    assert [own.details.customer for own in project_file.load(tmp_path / "b.guardband").entries][-4:] == [*"abcd"]


def test_a_table_that_the_user_ticks_is_never_left_out(sheet):
    text = "Reference,Indication\n1,1.1\n2,2.1\n\nRepeatability\nNo.,Indication\n1,2.02\n2,1.98\n3,2.04\n"
    plan = understand(read_file(sheet(text))[0], SCHEMA)
    ticked = with_layout(plan, replace(plan.layouts[1], used=True, chosen=True), SCHEMA, 1)
    assert extract(ticked, SCHEMA).obstacle.startswith("The table needs these columns")


def test_uncertainties_typed_beside_imported_readings_are_no_edits(around):
    study = taken(around(["Date:", "2026"]))
    typed = study.readings.with_cells([(0, "u", "0.01"), (1, "indication", "0.01")])
    edits = with_edits(study.source, study.readings, typed, SCHEMA, str).edits
    assert [own.column for own in edits] == ["indication"]


@pytest.mark.parametrize(
    "second", ["DC current\nAccuracy: ±(1.5 % of reading + 0.5 A)", "DC current (specification ±1.5 % rdg + 0.5 A)"]
)
def test_one_tables_limit_is_not_offered_for_another(results, sheet, second):
    table = "Applied (A),Reading (A)\n40,39.5\n100,98.5\n360,353.5\n"
    path = sheet(f"AC current\nAccuracy: ±(2.0 % of reading + 0.5 A)\n{table}\n{second}\n{table}")
    assert (taken(path).mpe, doubts(results, path)) == (ConformityStudy().mpe, ["stated-steps"])


def test_an_additional_error_is_not_the_mpe(results, around):
    path = around(
        ["Допускаемая дополнительная погрешность:", "±0,02 бар"], ["Допускаемая основная погрешность:", "±0,1 бар"]
    )
    assert (taken(path).mpe.value, doubts(results, path)) == ("0.1", [])


@pytest.mark.parametrize("options", [[], ["--column", "reference=D"]])
def test_a_correction_that_the_true_value_includes_is_not_applied_again(results, sheet, options):
    header = "Эталон 1;Эталон 2;Поправка эталона;Действительная температура;Поверяемый термометр\n"
    rows = "0,01;0,03;-0,02;0,00;0,05\n10,00;10,02;0,03;10,04;10,10\n29,93;29,95;0,09;30,03;30,26\n"
    points = results("conformity", sheet(header + rows), "--mpe", 0.2, "--u", 0.02, *options)["points"]
    last = [own["error"] for own in points if own["reference"] > 20]
    assert sum(last) / len(last) == pytest.approx(0.23)


def test_a_supply_voltage_that_is_varied_is_a_condition(sheet):
    table = taken(
        sheet("Supply voltage,Reference,Indication\n230 V,50.01,49.96\n195 V,50.02,49.8\n253 V,49.99,49.96\n")
    ).readings
    assert table.column("condition") == ("230 V", "195 V", "253 V")


def judged(path, study=None, leave=""):
    """With the facts whose keys start with `leave` unticked."""
    found = import_table(path, SCHEMA)
    facts = [own for own in found.facts if not (leave and own.key.startswith(leave))]
    study = adopt(study or ConformityStudy(), found.imported("a", path, facts))
    study = fields.put(study, {"uncertainty": Uncertainty(whole=Term(value="0.001"))})
    result = evaluate(study if study.mpe.value else fields.put(study, {"mpe.value": "0.1"}))
    return result, describe(result).doubts


def test_an_unticked_inspection_is_not_answered_by_another(around):
    path = around(["Visual inspection:", "OK"], ["Leak test:", "slow drop seen"])
    result, (found,) = judged(path, leave="inspection.open")
    assert (found.code, "Leak test" in found.text) == ("open-inspection", True)
    answered = result.study.inspections.with_cells([(1, "item", "leak test"), (1, "answer", "yes")])
    assert not describe(evaluate(replace(result.study, inspections=answered))).doubts


def test_one_instrument_s_failure_does_not_answer_a_failure_under_an_unknown_label(sheet):
    table = "Reference,Reading S/N 71,Reading S/N 72\n0,0.05,0\n50,50.05,50.02\n100,100.01,100\n"
    result, found = judged(sheet(table + "\nVisual checks,S/N 71,S/N 72\nDisplay,OK,Not OK\n\nPointer stop:,broken\n"))
    assert result.instruments == {"71": Outcome.PASS, "72": Outcome.FAIL}
    assert [(own.code, "Pointer stop" in own.text) for own in found] == [("failed-inspection", True)]


@pytest.mark.parametrize(
    ("stated", "codes"), [("0.02 bar", ["two-limits"]), ("0.09 bar", []), ("2 %", ["unlike-limit"])]
)
def test_a_study_s_own_limit_does_not_answer_the_sheet_s(around, stated, codes):
    """The hysteresis is 0.08 bar."""
    study = ConformityStudy(hysteresis=HysteresisLimit(HysteresisForm.ABSOLUTE, "0.5"))
    result, found = judged(around(["Hysteresis limit:", stated]), study, "hysteresis")
    assert (result.outcome, [own.code for own in found]) == (Outcome.PASS, codes)
    for fix in (fix for own in found for fix in own.fixes):
        assert evaluate(fields.put(result.study, fix.changes)).outcome is Outcome.FAIL


@pytest.mark.parametrize(("stated", "outcome"), [("±50 mV", Outcome.FAIL), ("±0.4 V", Outcome.PASS)])
def test_a_stated_mpe_keeps_its_unit_over_rows_in_several(sheet, stated, outcome):
    result, found = judged(sheet(f"MPE:,{stated}\n\nReference,Reading,Unit\n100,100.5,mV\n1,1.02,V\n10,10.3,V\n"))
    assert (result.outcome, found) == (outcome, [])
    assert result.error / result.limits.upper == pytest.approx(
        [e / (0.05, 0.4)["." in stated] for e in (5e-4, 0.02, 0.3)]
    )


def test_a_typed_limit_over_rows_in_several_units_is_a_doubt(results, sheet):
    """Were 0.1 meant in mV, the second row would fail."""
    assert doubts(results, sheet("Reference,Reading,Unit\n100,100.05,mV\n1,1.02,V\n")) == ["limit-unit"]


def test_a_stated_mpe_is_refused_where_some_rows_are_of_another_quantity(sheet):
    with pytest.raises(InputError, match="has a unit of its own"):
        judged(sheet("MPE:,±50 mV\n\nReference,Reading,Unit\n100,100.5,Ω\n1,1.02,V\n10,10.3,V\n"))


def test_remarks_need_no_colon(around):
    found = import_table(around(["Remarks", "As found. Battery replaced."], below=True), SCHEMA)
    assert [(own.key, own.text) for own in found.facts] == [("remarks", "As found. Battery replaced.")]


def test_a_micrometer_s_class_is_no_per_cent_of_its_span(sheet):
    study = taken(sheet("Range:,0…25 mm\nAccuracy class:,2\n\nReference (mm),Reading (mm)\n5.12,5.121\n25,25.002\n"))
    assert (study.instrument.grade, study.mpe) == ("2", ConformityStudy().mpe)


def test_a_register_s_resolution_counts_at_the_start_and_at_the_end(sheet):
    """Each rounding to 0.05 has u = 0.05/√12, so their difference has 0.05/√6."""
    path = sheet("Start reading (L),End reading (L),Reference volume (L)\n1254.3,1264,10.02\n1264.5,1285.05,20.03\n")
    nothing, rounding = (
        Component(Treatment.NEGLIGIBLE),
        Component(Treatment.STATED, (Term(Given.RESOLUTION, value="0.05"),)),
    )
    entered = Uncertainty(True, standard=nothing, indication=rounding, repeatability=nothing, conditions=nothing)
    result = evaluate(fields.put(taken(path), {"mpe.value": "1", "uncertainty": entered}))
    assert result.budget.u == pytest.approx([0.05 / 6**0.5] * 2)


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        (["Измерительное усилие: 12,5 Н (норма от 5 до 10 Н)"], "no"),
        (["Измерительное усилие: 7 Н (от 5 до 10 Н)"], "yes"),
        (["Измерительное усилие – 4 Н (норма 5–10 Н)"], "no"),
        (["Отклонение от параллельности: 3,5 мкм (допуск 2 мкм)"], "no"),
        (["Отклонение от плоскостности: 0,4 мкм, допускается 0,6 мкм"], "yes"),
        (["Zero error: -0.03 mm (±20 µm)"], "no"),
        (["Spring force:", "5.8 N", "required (5 ± 0.5) N"], "no"),
        (["Settling time: 4 s (< 3 s)"], "no"),
        (["Breakdown voltage: 1.2 kV (spec 1.5 kV)"], ""),
        (["Warm-up: 20 min (30 min)"], ""),
        (["Damping: 2 s (default 0.5 s)"], None),
        (["Самоход", "3 импульса за 4,4 мин (допускается не более 1)"], ""),
        (["Low alarm", "34 ppm", "30 ± 3 ppm"], "no"),
        (["Weight: 15 kg (33 lb)"], None),
        (["Battery: 9 V (2 years old)"], None),
        (["Humidity: 55 % (30…80 %)"], None),
    ],
)
def test_a_figure_beside_what_is_required_of_it(around, line, answer):
    study = taken(around(line, below=True))
    assert (list(study.inspections.column("answer")), [own for own in study.source.notes if own.is_doubt]) == (
        [answer] * (answer is not None),
        [],
    )


def test_conditions_outside_their_stated_range_are_a_doubt(results, around):
    assert doubts(results, around(["Температура воздуха: 28 °C (норма от 15 до 25 °C)"])) == ["failed-inspection"]


def several(header, first, second):
    rows = [f"71,0,0,{first}", ",5,5.02,", f"72,0,0,{second}", ",5,5.03,"]
    return "\n".join([f"Зав. №,Эталон,Показание,{header}", *rows])


def test_a_column_of_inspections_is_each_instrument_s(results, sheet):
    path = sheet(several("Внешний осмотр", "соотв.", "не соотв."))
    result, found = judged(path)
    assert (result.instruments, found) == ({"71": Outcome.PASS, "72": Outcome.FAIL}, [])
    assert (result.study.source.cautions()[1:], doubts(results, path)) == ([], ["failed-inspection"])
    assert judged(sheet(several("Внешний осмотр", "соотв.", "соотв.")))[0].study.inspections.column("answer") == (
        "yes",
    )
    assert [own.code for own in judged(sheet(several("Внешний осмотр", "соотв.", "скол стекла")))[1]] == [
        "not-inspected"
    ]


@pytest.mark.parametrize(
    ("header", "second", "mpe", "codes"),
    [
        ("Заключение", "не годен", 0.1, ["sheet-says-unfit"]),
        ("Заключение", "не годен", 0.025, []),
        ("Заключение", "годен", 0.1, []),
        ("Примечание", "неисправен", 0.1, ["failed-inspection"]),
    ],
)
def test_a_sheet_s_adverse_word_is_a_doubt_unless_the_readings_explain_it(results, sheet, header, second, mpe, codes):
    found = results("conformity", sheet(several(header, "годен", second)), "--mpe", mpe, "--u", 0.001)
    assert [own["code"] for own in found["doubts"]] == codes


def test_an_adverse_conclusion_under_a_pass_is_a_doubt(results, around):
    assert doubts(results, around(["Заключение:", "непригоден к применению"], below=True)) == ["sheet-says-unfit"]


@pytest.mark.parametrize(
    ("header", "limit", "value"), [("Допускаемое СКО, %", 1, 7.0), ("Допускаемый размах, мкл", 12, 13)]
)
def test_a_column_of_limits_on_the_spread(results, sheet, header, limit, value):
    """At 500, the readings 493, 506 and 504 have s = 7, which is 1.4 %."""
    rows = [f"Эталон, мкл;Показание 1, мкл;Показание 2, мкл;Показание 3, мкл;{header}", "100;100;101;100;3"]
    found = results("conformity", sheet("\n".join([*rows, f"500;493;506;504;{limit}"])), "--mpe", 15, "--u", 4.5)
    assert [(own["limit"], own["verdict"]) for own in found["spreads"]] == [
        (3, "pass"),
        (5 if "%" in header else 12, "fail"),
    ]
    assert found["spreads"][1]["value"] == pytest.approx(value)


def test_a_meter_s_currents_are_no_range(around):
    assert taken(around(["Номинальные значения:", "230 В; 5(60) А"])).instrument.range_high == ""


@pytest.mark.parametrize(
    ("line", "limits"),
    [
        (["Accuracy", "±0.08 bar or ±1 % of reading, whichever is greater"], [0.08, 0.08, 0.1]),
        (
            ["Пределы допускаемой погрешности:", "±50 мбар в диапазоне от 0 до 5 бар; ±2 % отн. св. 5 до 10 бар"],
            [0.05, 0.05, 0.2],
        ),
    ],
)
def test_an_mpe_of_two_parts_in_one_cell(around, line, limits):
    study = fields.put(taken(around(line)), {"uncertainty": Uncertainty(whole=Term(value="0.001"))})
    result = evaluate(study)
    assert (list(result.limits.upper[::2]), describe(result).doubts) == (pytest.approx(limits), [])


def test_a_limit_on_the_range_of_the_errors_is_not_offered_as_the_mpe(around):
    path = around(["Наибольшая разность погрешностей на всём диапазоне, не более, мбар", "20"])
    assert [(own.key, own.text) for own in import_table(path, SCHEMA).facts] == [("error-range", "20 мбар")]


def test_a_per_cent_of_the_setting_is_not_taken_of_the_standard_s_reading(sheet):
    text = "Tolerance:,±4 % of setting\n\nWrench setting (N·m),Reference (N·m),Error (N·m)\n"
    study = taken(sheet(text + "40,38.43,1.57\n120,118.4,1.6\n200,202.5,-2.5\n"))
    result = evaluate(fields.put(study, {"uncertainty": Uncertainty(whole=Term(value="0.1"))}))
    assert (list(result.limits.upper), result.outcome) == (pytest.approx([1.6, 4.8, 8]), Outcome.PASS)


def test_a_range_of_error_with_a_plus_minus_is_the_mpe(around):
    study = taken(around(["Permissible range of error:", "±0.1 bar"]))
    assert (study.mpe.value, study.error_range, study.source.notes) == ("0.1", ConformityStudy().error_range, ())


@pytest.mark.parametrize(
    ("header", "cells", "outcomes", "codes"),
    [
        ("Leak test", ("passed", ""), (Outcome.PASS, Outcome.PASS), ["not-inspected"]),
        ("Leak test", ("passed", "failed"), (Outcome.PASS, Outcome.FAIL), []),
        ("Visual check", "✓✓", (Outcome.PASS, Outcome.PASS), []),
        ("Inspection date", ("2026-01-05",) * 2, (Outcome.PASS, Outcome.PASS), []),
    ],
)
def test_each_instrument_needs_its_own_answer(sheet, header, cells, outcomes, codes):
    result, found = judged(sheet(several(header, *cells).replace("71", "ABC").replace("72", "DEF")))
    assert (tuple(result.instruments.values()), [own.code for own in found]) == (outcomes, codes)


def test_a_point_called_a_limit_is_a_point(results, sheet):
    path = sheet("Point,Reference,Reading\nZero,0,0\nMiddle,5,5.02\nUpper limit,10,\n")
    assert doubts(results, path) == ["missing-reading"]


def test_a_list_of_standards_is_no_readings(results, around):
    lines = [["Equipment", "Inventory"], ["Gauge", 10231], ["Pump", 10245], ["Meter", 10260]]
    assert doubts(results, around(*lines)) == []


def test_the_date_beside_the_standard_is_the_test_s(around):
    found = taken(around(["Standard", "Gauge blocks GB-3", "", "Date", "2026-12-14"])).circumstances
    assert (found.standard, found.date) == ("Gauge blocks GB-3", "2026-12-14")


@pytest.mark.parametrize(("last", "codes"), [(0.7, []), (1.7, ["sheet-disagrees"])])
def test_a_meter_s_errors_in_per_cent_are_checked_against_its_registers(results, sheet, last, codes):
    rows = ["1520.1,1525,5.02,-2.39,5", "1526,1536.1,10.03,0.7,2", f"1540,1560.2,20.06,{last},2"]
    header = "Start reading (L),End reading (L),Reference volume (L),Error (%),MPE (% of reading)"
    found = results("conformity", sheet("\n".join([header, *rows])), "--u", 0.01)
    assert [own["code"] for own in found["doubts"]] == codes


@pytest.mark.parametrize(
    ("above", "code"), [("Tolerance:,±2 N", "unknown-limit"), ("Repeatability limit:,2 N", "unlike-limit")]
)
def test_another_limit_with_the_same_figure_answers_no_unknown_one(sheet, above, code):
    table = "Reference (N),Reading 1 (N),Reading 2 (N)\n100,100,100\n200,200,200\n"
    assert [own.code for own in judged(sheet(f"{above}\n\n{table}\nPermitted zero shift,2 N\n"))[1]] == [code]


def test_a_point_with_repeats_needs_its_limit_in_the_column(sheet):
    text = "Reference,Reading 1,Reading 2,Permissible spread\n100,100,101,2\n200,196,204,\n300,300,301,3\n"
    with pytest.raises(InputError, match="row 3: this point has none"):
        judged(sheet(text))


def test_repeats_as_found_do_not_show_the_spread_as_left(sheet):
    found = "As found\nReference (N),Reading 1 (N),Reading 2 (N)\n100,107,108\n200,207,208\n\n"
    left = "As left\nReference (N),Reading (N)\n100,101\n200,201\n"
    path = sheet(f"Tolerance:,±5 N\nRepeatability limit:,2 N\n\n{found}{left}")
    assert [own.code for own in judged(path)[1]] == ["spread-unchecked"]


@pytest.mark.parametrize("below", [False, True])
@pytest.mark.parametrize("line", [["Permitted zero shift", "0.2 bar"], ["Допускаемый дрейф:", "±0,2 бар"]])
def test_a_limit_on_a_drift_is_no_mpe(around, line, below):
    found = import_table(around(line, below=below), SCHEMA)
    assert (found.facts, [own.code for own in found.notes if own.is_doubt]) == ([], ["unknown-limit"])
