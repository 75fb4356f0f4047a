"""Lines whose labels are not known: none that reads as a check or a limit is lost, and the rest raise no doubt."""

import pytest

from engine.files.sheets.unattended import import_table
from engine.procedures.conformity.columns import SCHEMA
from engine.project.entries import Details
from tests.engine.files.sheets.test_requirements import doubts, taken


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        (["Sensor break drives output upscale", "No"], ""),
        (["Sensor break drives output upscale", "Yes"], "yes"),
        (["Pointer returns to zero", "7.2", "No", "checked twice"], ""),
        (["Pointer sticks", "yes"], ""),
        (["4. Возврат стрелки к нулю:", "нет", "Дата:", "01.02.2026"], ""),
        (["Pointer movement", "jerky near the top"], ""),
        (["Ход стрелки – с рывками"], ""),
        (["Backlight: Flickers when warm"], ""),
        (["Insulation resistance", "12 MΩ (min. 100 MΩ)"], "no"),
        (["Insulation resistance", "550 MΩ, min 100 MΩ"], "yes"),
        (["Сопротивление изоляции: 12 МОм (мин. 20 МОм)"], "no"),
        (["Время срабатывания: 12 с (макс. 10 с)"], "no"),
        (["Hold time", "3 min (min. 5 min)"], "no"),
        (["Isolation", "12 MΩ (100 MΩ min)"], "no"),
        (["Battery voltage", "7.1 V against 8 V"], ""),
        (["Zero drift", "0.03 bar (allowed 0.02 bar)"], "no"),
    ],
)
def test_a_check_under_the_table_is_an_inspection(results, around, line, answer):
    path = around(line, below=True)
    assert taken(path).inspections.column("answer") == (answer,)
    assert doubts(results, path) == {"yes": [], "no": ["failed-inspection"], "": ["open-inspection"]}[answer]


@pytest.mark.parametrize(
    "line",
    [
        ["Return to zero", "±0.02 bar"],
        ["Overshoot", "≤ 2 %"],
        ["The zero shall not drift by more than 0.02 bar"],
        ["Смещение нуля не должно превышать 0,02 бар"],
    ],
)
def test_a_limit_under_the_table_is_a_doubt(results, around, line):
    assert doubts(results, around(line, below=True)) == ["unknown-limit"]


@pytest.mark.parametrize("below", [False, True])
@pytest.mark.parametrize(
    "line",
    [
        ["Adjustment made", "No"],
        ["Accredited calibration", "no"],
        ["Ремонт:", "нет"],
        ["Witnessed by", "M. Doyle", "Date", "2026-12-19"],
        ["Главный метролог", "Иванов И. И."],
        ["Quality manager", "________"],
        ["Заводской №", "2281", "", "Верхний предел", "4 бар"],
        ["Идентификация ПО", "версия 2.04"],
        ["Work order", "WO-558120"],
        ["Traceability", "traceable to national standards"],
        ["Next calibration", "in 12 months"],
        ["Warm-up time", "30 min"],
        ["Battery voltage", "9 V"],
        ["Pressure medium", "dry nitrogen"],
        ["Ambient temperature", "21 °C ± 1 °C"],
        ["Temperature shall be 20 °C ± 2 °C"],
        ["Max error", "0.05 bar", "at 5 bar"],
        ["Seal", "intact / broken"],
        ["Overload test", "not required"],
        ["The results relate only to the item that was tested."],
        ["Знак поверки нанесён на корпус"],
        ["Form QF-12, revision 3", "Page 1 of 1"],
    ],
)
def test_the_rest_of_a_form_raises_no_doubt(results, around, line, below):
    assert doubts(results, around(line, below=below)) == []


def test_a_line_that_gave_nothing_is_named(around):
    found = import_table(around(["Gauge worksheet - pressure"], ["Serial no.", "7"], ["Thread", "G1/2"]), SCHEMA)
    assert [(own.code, own.items) for own in found.notes] == [("lines-not-used", "3 (“Thread G1/2”)")]


@pytest.mark.parametrize(
    ("header", "line", "answer"),
    [
        (["Characteristic", "Found", "Allowed", "Unit"], ["Parallelism", 2.9, 2, "µm"], "no"),
        (["Characteristic", "Found", "Allowed", "Unit"], ["Flatness", 0.3, 0.6, "µm"], "yes"),
        (["Characteristic", "Found", "Allowed", "Unit"], ["Measuring force", 11, "5-10", "N"], "no"),
        (["Characteristic", "Found", "Allowed", "Unit"], ["Insulation", 12, 100, "MΩ"], ""),
        (["Found", "Characteristic", "Allowed"], ["2.9 µm", "Parallelism", "2 µm"], "no"),
        (["Test", "Error", "Allowed"], ["Cold junction, °C", 1.4, "±0.5"], "no"),
        (["Check", "Minimum", "Measured", "Result"], ["Insulation, MΩ", 100, 12, ""], "no"),
        (["Check", "Limit", "Measured", "Result"], ["Insulation, MΩ", 100, 12, ""], ""),
        (["Check", "Limit", "Measured", "Result"], ["Runout, mm", 0.1, 0.05, "fail"], "no"),
        (["Параметр", "Измерено, мкм", "Допуск, не более, мкм"], ["Смещение губок", 12, 10], "no"),
    ],
)
def test_a_table_of_checks_is_read_by_its_header(around, header, line, answer):
    assert taken(around(header, line, below=True)).inspections.column("answer") == (answer,)


def test_its_figures_keep_their_titles(around):
    table = taken(around(["Item", "Found", "Allowed", "Unit"], ["Parallelism", 2.9, 2, "µm"], below=True)).inspections
    assert table.column("remark") == ("Found 2.9 µm; Allowed 2 µm",)


@pytest.mark.parametrize(("more", "serial"), [([], "TT-2041"), ([["Serial no.", "03318842"]], "03318842")])
def test_a_tag_stands_in_only_for_a_missing_serial_number(around, more, serial):
    assert taken(around(["Tag", "TT-2041"], *more)).instrument.serial == serial


def test_a_requirement_in_words_gives_the_mpe_and_the_reports_lines(around):
    said = "Every reading within ±4 % of the reference value"
    path = around(["Requirement", said], ["Test equipment", "Tester T4"], ["Checked by", "A. B."])
    study, found = taken(path), import_table(path, SCHEMA)
    details = Details().stated_by(found.imported("a", path, found.facts).facts)
    assert (study.mpe.form.value, study.mpe.reading_percent) == ("reading", "4")
    assert (details.requirement, details.approved_by, study.circumstances.standard) == (said, "A. B.", "Tester T4")


def test_words_of_another_result_before_a_limit_give_no_mpe(results, around):
    path = around(["Requirement", "Zero after overload within ±0.01 bar"])
    assert taken(path).mpe.value == ""


def test_a_mean_error_in_per_cent_of_the_mean_reference_is_no_doubt(results, sheet):
    """(120 − 116.46)/116.46 is 3.04 %, and of the first reading it would be 3.02 %."""
    rows = "UUT setting,Standard 1,Standard 2,Standard 3,Standard 4,Standard 5,Mean deviation (%)\n"
    rows += "40,39.4,39.1,39.6,39.3,39.5,1.57\n120,117.2,116.4,114.9,116.8,117,3.04\n"
    rows += "200,196.1,195.4,196.8,195.9,196.3,1.99\n"
    assert results("conformity", sheet(rows), "--mpe", 8, "--u", 1)["doubts"] == []
    wrong = results("conformity", sheet(rows.replace("3.04", "3.40")), "--mpe", 8, "--u", 1)
    assert [own["code"] for own in wrong["doubts"]] == ["sheet-disagrees"]


def test_the_name_of_the_test_is_not_the_instruments(around):
    assert taken(around(["Type test: Intrinsic error"], ["Instrument", "DG-100"])).instrument.kind == "DG-100"


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        (["Pressure drop, mbar/min (≤ 4)", "11"], "no"),
        (["Electrode slope (95-105 %)", "98.7"], "yes"),
        (["Offset at pH 7 (±30 mV)", "-36"], "no"),
        (["Невозвращение указателя к нулю 1,8 мм при допускаемом 0,5 мм."], "no"),
        (["Valve leak was 38 sccm against a spec of 10 sccm."], "no"),
        (["Holding torque was 38 N·m against a spec of 10 N·m."], ""),
        (["Insulation at 100 V", "20 MΩ min", "4 MΩ"], "no"),
        (["Время установления, с", "28", "норма – до 45"], "yes"),
        (["Standard deviation", "0.12 mg", "Limit", "0.10 mg"], "no"),
        (["Опробование: стрелка останавливается на 2 деления правее нуля"], ""),
        (["Герметичность", "течи и каплепадения нет"], "yes"),
        (["Внешний осмотр", "трещина на стекле нет пломбы"], ""),
        (["Visual inspection", "OK, but the pointer sticks"], ""),
        (["Маркировка", "имеется"], "yes"),
        (["Коррозия", "имеется"], ""),
        (["Электрическая прочность изоляции", "пробой при 3,2 кВ"], ""),
        (["Insulation test", "sparks at 2 kV"], ""),
        (["Slider movement", "Jerky"], ""),
        (["Slider movement", "Smooth"], "yes"),
        (["Any damage", "N"], "yes"),
        (["Leak test", "no"], ""),
        (["Over-temperature cut-out set to 200 °C: heater still on at 230 °C"], ""),
        (["Zero error, mm", "0.027", "±0.01"], "no"),
        (["Cold junction", "1.4", "±0.5"], ""),
        (["Function test", "smooth at first, then halts"], ""),
        (["Внешний осмотр", "соответствует требованиям п. 7.1"], "yes"),
        (["Second channel: standard 25.0 °C, reading 26.4 °C, tolerance ±0.5 °C"], ""),
        (["Moisture under the glass", "present"], ""),
    ],
)
def test_a_result_and_its_limit_wherever_they_stand(around, line, answer):
    study = taken(around(line, below=True))
    assert (study.inspections.column("answer"), study.mpe.value, study.spread.limit.value) == ((answer,), "", "")


def test_a_hysteresis_beside_its_limit_gives_the_limit(around):
    assert taken(around(["Hysteresis", "0.02 bar", "Limit", "0.05 bar"], below=True)).hysteresis.value == "0.05"


def test_with_no_falling_series_the_sheets_own_hysteresis_is_judged(sheet):
    study = taken(sheet("Reference,Reading\n1,1.01\n2,2.01\n\nHysteresis,0.07 bar,Limit,0.05 bar\n"))
    assert (study.inspections.column("answer"), study.hysteresis.value) == (("no",), "")


def test_a_check_is_known_by_its_name_in_the_title_block_too(around):
    assert taken(around(["Проверка стартового тока", "счёта нет"])).inspections.column("answer") == ("",)


@pytest.mark.parametrize(
    ("lines", "is_doubt"),
    [
        ([["Примечание: в капилляре разрыв столбика, соединить не удалось"]], True),
        ([["Engineer's remarks:"], ["Two segments stay dark. Needs a new LCD."]], True),
        ([["Adjustment", "could not bring the zero in"]], True),
        ([["Примечание: разрывов столбика и трещин не обнаружено"]], False),
        ([["Примечание: ремонт не требуется."]], False),
        ([["Comments:", "Display changes by degrees whenever the lead is moved."]], True),
        ([["После снятия напряжения стрелка остаётся на третьем делении."]], True),
        ([["После снятия напряжения стрелка возвращается на нуль."]], False),
        ([["Notes: Jaws cleaned before the test."]], False),
        ([["Notes", "Battery replaced. Leads not supplied. No leaks."]], False),
        ([["If the check fails, quarantine the meter."]], False),
        ([["Disposition", "Fit for use"], ["Instrument is", "suitable for use"], ["Accept / Reject"]], False),
    ],
)
def test_a_remark_is_a_doubt_where_it_tells_of_trouble(results, around, lines, is_doubt):
    assert doubts(results, around(*lines, below=True)) == ["adverse-remark"] * is_doubt


def test_so_is_one_in_a_column(results, sheet):
    rows = "Reference,Reading,Observations\n1,1.01,\n2,2.01,{}\n3,3.01,\n"
    assert doubts(results, sheet(rows.format("stopcock weeps"))) == ["adverse-remark"]
    assert doubts(results, sheet(rows.format("after lunch"))) == []


def test_remarks_under_their_heading_reach_the_report(around):
    path = around(["Remarks:"], ["Light scuffing on the case."], below=True)
    assert import_table(path, SCHEMA).imported("a").stated["remarks"] == "Light scuffing on the case."


def test_a_table_of_ticks(around):
    rows = [["Sheath", "X", "", ""], ["Cable", "", "X", ""], ["Well", "", "", "X"], ["Gland", "X", "X", ""]]
    table = taken(around(["Pre-checks", "OK", "Not OK", "N/A"], *rows)).inspections
    assert (table.column("item"), table.column("answer")) == (("Sheath", "Cable", "Gland"), ("yes", "no", ""))


def test_a_table_of_least_and_most(around):
    rows = [["Flatness", "", 2, 1], ["Force, N", 5, 10, 7.5], ["Spring, N", 5, 10, 4]]
    table = taken(around(["Characteristic", "Min", "Max", "Actual"], *rows, below=True)).inspections
    assert table.column("answer") == ("yes", "yes", "no")


def test_the_rooms_actual_figure_and_the_testers_name_are_taken(around):
    lines = ["Температура, °С", "15–25", "22"], ["Поверитель", "инженер по метрологии", "Лунина Е.А."]
    taken_of = taken(around(*lines)).circumstances
    assert (taken_of.conditions, taken_of.tested_by) == ("Температура 22 °С", "Лунина Е.А.")


def test_results_under_a_gap_are_no_readings(results, sheet):
    rows = "Lot,Certified,Measured,Difference\nA1,4.005,4.01,0.005\nB1,7.0,7.01,0.01\nC1,10.01,10.0,-0.01\n"
    found = results("conformity", sheet(rows + "\nElectrode slope (95-105 %),88.4\n"), "--mpe", 0.05, "--u", 0.005)
    assert (len(found["points"]), [own["code"] for own in found["doubts"]]) == (3, ["failed-inspection"])


def test_numbered_runs_with_a_bare_unit_are_repeats(results, sheet):
    rows = "Reference kN,Run 1 kN,Run 2 kN,Run 3 kN,Mean kN\n6,6.01,6.04,6.01,6.02\n12,12.0,12.09,12.03,12.04\n"
    found = results("conformity", sheet(rows), "--mpe", 0.2, "--u", 0.03, "--spread", 0.05)
    assert [own["value"] for own in found["spreads"]] == pytest.approx([0.03, 0.09])


def test_a_testers_reading_beside_a_set_value_is_asked_about(run, sheet):
    table = "\nSet torque (N·m),Tester reading (N·m)\n40,39.1\n120,116.4\n200,190.2\n"
    assert "Which column holds" in run("conformity", sheet("Wrench calibration\n" + table), "--mpe", 8, "--u", 1)[2]
    assert run("conformity", sheet("Torque tester calibration\n" + table), "--mpe", 8, "--u", 1)[0] == 0


@pytest.mark.parametrize(
    "header", ['"Tolerance, per cent of reading"', '"Допуск, процент от показания"', "Tolerance in percent of reading"]
)
def test_a_per_cent_that_is_spelt_out_is_no_absolute_limit(results, sheet, header):
    found = results("conformity", sheet(f"Reference,Reading,{header}\n10,10.3,2\n50,50.2,2\n"), "--u", 0.01)
    assert [own["mpe"][1] for own in found["points"]] == pytest.approx([0.2, 1.0])


def test_nor_is_it_in_the_title_block(around):
    assert taken(around(["Tolerance", "±0.5 per cent of span"])).mpe.span_percent == "0.5"


@pytest.mark.parametrize(
    ("line", "code"),
    [
        (["Retrace error limit", "0.005 bar"], "stated-hysteresis"),
        (["Repeatability", "within 0.01 bar"], "stated-spread"),
        (["Repeatability", "±0.01 bar"], "stated-spread"),
        (["Tilt error limit", "0.005 bar"], "unknown-limit"),
        (["Zero drift", "±0.005 bar"], "unknown-limit"),
    ],
)
def test_a_second_limit_in_the_title_block_is_never_passed_over(results, around, line, code):
    path = around(["Error limit", "±0.1 bar"], line)
    assert (doubts(results, path), taken(path).mpe.value) == ([code], "0.1")


@pytest.mark.parametrize(
    ("line", "field", "value"),
    [
        (["Предел абсолютной погрешности", "±0,05 бар"], "value", "0.05"),
        (["Приведённая погрешность, не более", "2,5 %"], "span_percent", "2.5"),
    ],
)
def test_an_mpe_with_other_words_in_its_label(around, line, field, value):
    assert getattr(taken(around(line)).mpe, field) == value


@pytest.mark.parametrize(
    ("lines", "code"),
    [
        ([["Five drops, bar", "2", "2.009"], ["Permitted scatter, bar", "0.003"]], "stated-spread"),
        ([["Спад давления, бар", "11"], ["Допускается, бар", "4"]], "unknown-limit"),
        ([["Допускается, бар/мин", "4"]], "unknown-limit"),
        ([["Allowed overshoot", "0.3 bar"]], "unknown-limit"),
    ],
)
def test_a_limit_on_something_else_under_the_table_is_no_mpe(results, around, lines, code):
    path = around(*lines, below=True)
    assert (taken(path).mpe.value, code in doubts(results, path)) == ("", True)


def test_a_remark_that_is_no_doubt_is_quoted(results, sheet):
    text = "Reference,Reading,Remarks\n1,1.01,\n2,2.01,rather slow\n3,3.01,\n\nNotes: it hums a little\n"
    found = results("conformity", sheet(text), "--mpe", 0.1, "--u", 0.01)
    assert found["standing"] == "sound"
    assert all(any(said in own for own in found["warnings"]) for said in ("rather slow", "it hums a little"))


def test_a_title_and_a_lists_header_are_no_checks(results, sheet):
    text = "Pipette check - gravimetric\n\nReference,Reading\n1,1.01\n2,2.01\n\nОперация,Результат\nОсмотр,соотв.\n"
    assert doubts(results, sheet(text)) == []
