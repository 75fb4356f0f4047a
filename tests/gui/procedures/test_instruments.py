"""Instruments from their raw readings, through the window."""

import pytest
from PySide6.QtWidgets import QPushButton
from pytest import approx

from engine.procedures.conformity.study import Term, Uncertainty
from tests.gui.user import click, pick, press
from tests.support import DATA, workbook

TRANSMITTER = [("instrument.family", "Pressure transmitter"), ("instrument.grade", "0.25")]


def set_up(user, *settings):
    for field, text in settings:
        (user.choose if hasattr(user.find(field), "itemText") else user.fill)(field, text)


def dropped(user, name):
    with user.dialogs(press("Import")):
        user.drop(DATA / "jobs" / name)


def terms(user, standard, indication):
    """From the Readings page to the Rule page, with the two terms that a kind has prepared."""
    user.click("next")
    set_up(user, ("uncertainty.standard.terms.0.value", standard), ("uncertainty.indication.terms.0.value", indication))
    set_up(user, *((f"uncertainty.{name}.treatment", "negligible") for name in ("repeatability", "conditions")))
    user.click("next")


def figures(user, title, table="points"):
    return [float(cell.replace("−", "-").replace("±", "")) for cell in user.column(title, table)]


def test_a_transmitter_is_judged_by_the_mean_or_by_each_reading(user):
    dropped(user, "transmitter.xlsx")
    set_up(user, *TRANSMITTER)
    user.click("next")
    terms(user, "0.15", "0.002")
    user.click("next")
    assert "a single reading lies outside the MPE at 150 kPa, falling" in user.verdict
    assert max(figures(user, "Error, mA")) == 0.037
    user.click("doubt.fix.0")
    assert user.verdict.startswith("✗ FAILS in 1 of 36 readings: at 150 kPa, falling, the error 0.046 mA")


def test_the_figures_from_cycles_are_shown(user):
    dropped(user, "transmitter-cycles.csv")
    set_up(user, *TRANSMITTER, ("instrument.range_low", "0"), ("instrument.range_high", "100"))
    user.click("next")
    terms(user, "0.02", "0.002")
    user.click("next")
    assert user.verdict.startswith("✓ CONFORMS at all 10 points")
    titles = ["Highest error", "Hysteresis in a cycle", "Non-repeatability", "Non-linearity, terminal"]
    found = [figures(user, title, "characteristics")[0] for title in [*titles, "Non-linearity, independent"]]
    assert found == approx([0.1625, 0.06875, 0.01875, 0.10365, 0.05182], rel=4e-3)


def test_a_calibration_by_sequence_b(user):
    dropped(user, "sequence-b.xlsx")
    set_up(user, ("instrument.family", "Digital pressure gauge"), ("instrument.grade", "0.25"))
    set_up(user, ("instrument.range_low", "0"), ("instrument.range_high", "10"))
    user.click("next")
    terms(user, "0.001", "0.001")
    user.choose("calibration.sequence", "B")
    user.click("calibration.floor")
    user.click("next")
    assert figures(user, "U, bar", "calibration") == [0.002, 0.0034, 0.0044, 0.0039, 0.0031, 0.0021]
    assert figures(user, "Mean error, bar", "calibration")[2] == approx(0.01075, abs=5.1e-5)


def test_a_water_meter(user):
    dropped(user, "water-meter.xlsx")
    set_up(user, ("instrument.family", "Water meter"), ("instrument.grade", "2"))
    set_up(user, ("instrument.range_low", "0.025"), ("instrument.range_high", "2.5"))
    user.click("next")
    terms(user, "0.2", "0.01")
    user.click("next")
    assert user.verdict.startswith("✗ FAILS at 2 of 6 points")
    assert figures(user, "Error, %") == [3.593, 3.908, 2.695, 2.605, 0.5, 0.601]
    assert figures(user, "MPE, %") == [5, 5, 2, 2, 2, 2]


def test_as_found_and_as_left_are_both_stated(user):
    dropped(user, "as-found-as-left.xlsx")
    user.fill("mpe.value", "0.1")
    user.click("next")
    user.click("next")
    user.fill("uncertainty.whole.value", "0.01")
    user.click("next")
    user.click("next")
    assert user.verdict.startswith("✓ As left: CONFORMS at all 3 points")
    assert user.verdict.endswith("As found, it did not pass at 5 bar; 10 bar.")


@pytest.mark.parametrize(
    ("settings", "typed", "errors", "limits"),
    [
        (
            [("instrument.family", "Resistance"), ("instrument.grade", "B"), ("instrument.range_high", "200")],
            "100.0391\n138.5055\n175.856\n",
            [0.1, 0, 0],
            [0.3, 0.8, 1.3],
        ),
        (
            [
                ("instrument.family", "Thermocouple"),
                ("instrument.grade", "2"),
                ("transfer.cold_junction", "25"),
                ("instrument.range_high", "496"),
            ],
            "4.096\n9.072\n14.217\n19.474\n",
            [0.31, 0, 0, 0],
            [2.5, 2.5, 2.79, 3.72],
        ),
    ],
)
def test_a_sensor_is_ready_for_its_ohms_or_millivolts_after_its_class_and_range(user, settings, typed, errors, limits):
    user.click("start.conformity")
    set_up(user, *settings, ("instrument.range_low", "0"))
    user.click("next")
    user.cell(0, 1, "bench")
    user.type(typed)
    terms(user, "0.05", "0.002")
    user.click("next")
    assert user.verdict.startswith("✓ CONFORMS")
    assert (figures(user, "Error, °C"), figures(user, "MPE, °C")) == (approx(errors, abs=0.02), limits)


def test_the_limit_of_a_transmitter_is_dragged_in_its_own_form(user):
    user.click("example.transmitter")
    user.drag("overview", (110, 0.04), (110, 0.016))
    assert user.verdict.startswith("What if: ✗")
    user.click("apply")
    assert float(user.study.mpe.span_percent) * float(user.study.mpe.multiplier) == approx(0.1, abs=0.01)


def test_a_sheet_with_ideal_outputs_keeps_its_inputs_and_their_range(user, tmp_path):
    rows = [
        ["Instrument:", "Level transmitter"],
        ["Type:", "LT-9"],
        ["Range:", "0 to 60 kPa"],
        ["Output:", "4-20 mA"],
        ["MPE:", "0.5 % of span"],
        [],
        ["Applied pressure, kPa", "Ideal output, mA", "Measured output, mA", "Remarks"],
        *([15 * n, 4 + 4 * n, 4 + 4 * n + error, "seen"] for n, error in enumerate([0.01, 0.03, 0.09, 0.05, 0.02])),
    ]
    with user.dialogs(press("Import")):
        user.drop(workbook(tmp_path / "level.xlsx", rows))
    set_up(user, ("instrument.family", "Pressure transmitter"))
    assert user.complaints() == []
    user.click("next")
    terms(user, "15 Pa", "4 µA")
    user.click("next")
    assert (user.study.instrument.kind, user.study.uncertainty.indication.terms[0].value) == (
        "Level transmitter LT-9",
        "0.004",
    )
    assert user.verdict.startswith("✗ FAILS at 1 of 5 points")
    assert "at 30 kPa, the error 0.09 mA is outside the MPE (±0.08 mA)" in user.verdict  # 0.5 % of 16 mA
    assert (user.study.instrument.range_high, user.study.uncertainty.standard.terms[0].value) == ("60", "0.015")


def test_a_title_block_gives_the_kind_the_sensor_and_the_class(user, tmp_path):
    """50М at 100 °C has 50·(1 + 0.428) = 71.4 Ω, and 0.214 Ω to the degree. Class B allows 0.8 °C there."""
    rows = [
        ["Тип СИ:", "ТСМ-0193"],
        ["НСХ:", "50М"],
        ["Класс допуска:", "В"],
        ["Заказчик:", "Завод"],
        ["Эталон:", "термометр Pt100"],
        [],
        ["Температура по эталону, °С", "Показания, Ом"],
        *([[0, 50.0214], [50, 60.7642], [100, 71.5926]]),
    ]
    with user.dialogs(press("Import")):
        user.drop(workbook(tmp_path / "тсм.xlsx", rows))
    to_the_result(user, "0.02")
    assert (figures(user, "Error, °C"), figures(user, "MPE, °C")) == ([0.1, 0.3, 0.9], [0.3, 0.55, 0.8])
    assert user.editor.entry.details.customer == "Завод"


@pytest.mark.parametrize(("name", "sign"), [("Манометр показывающий МП3", "✗"), ("Манометр МП3", "⚠")])
def test_hysteresis_above_the_mpe_is_never_green(user, tmp_path, name, sign):
    rows = [
        ["Тип:", name],
        ["Диапазон:", "0…10 бар"],
        ["Класс точности:", "1,5"],
        [],
        ["Эталон, бар", "Показание, прямой ход, бар", "Показание, обратный ход, бар"],
        *([[0, 0, 0], [5, 4.9, 5.1], [10, 10.05, 10.05]]),
    ]
    with user.dialogs(press("Import")):
        user.drop(workbook(tmp_path / "мп.xlsx", rows))
    to_the_result(user, "0.01")
    assert user.verdict.startswith(sign)
    assert "hysteresis" in user.verdict


def meter_of_class(user, tmp_path, extent, grade, rows, *settings):
    title = [["Диапазон:", extent], ["Класс точности:", grade], []]
    with user.dialogs(press("Import")):
        user.drop(workbook(tmp_path / "a.xlsx", [*title, ["Эталон, А", "Показание, А"], *rows]))
    set_up(user, *settings)
    to_the_result(user, "0.001")


def test_a_class_of_two_terms_comes_from_the_title_block(user, tmp_path):
    meter_of_class(user, tmp_path, "0…100 А", "0,2/0,04", [[10, 10.06], [50, 50.1], [100, 100.1]])
    assert figures(user, "MPE, А") == [0.056, 0.12, 0.2]
    assert user.verdict.startswith("✗")


def test_a_normalising_value_stands_in_for_the_span(user, tmp_path):
    rows = [[30, 30.2], [45, 45.7], [60, 60.1]]
    meter_of_class(user, tmp_path, "30…60 А", "1,5", rows, ("mpe.form", "% of the span"), ("mpe.span_percent", "1.5"))
    assert user.verdict.startswith("✗")
    user.tab("Instrument")
    user.fill("mpe.normalising", "60")
    user.tab("Result")
    assert (user.column("MPE, А")[0], user.verdict[0]) == ("±0.9", "✓")


def to_the_result(user, u):
    user.click("next")
    user.click("next")
    set_up(user, ("uncertainty.itemised", "as one figure"), ("uncertainty.whole.value", u))
    user.click("next")
    user.click("next")


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (["Допускаемая вариация:", "0,125 %"], "✗ FAILS on hysteresis: at 0.8 МПа it is 0.032 мА"),
        (["Герметичность:", "не соответствует"], "✗ FAILS"),
        (["Герметичность:", "соответствует"], "✓ CONFORMS"),
    ],
)
def test_what_a_title_block_requires_is_judged(user, tmp_path, line, said):
    rows = [
        ["ПРОТОКОЛ ПЕРИОДИЧЕСКОЙ ПОВЕРКИ № 115/26 от 22.12.2026"],
        ["Рег. № в ФИФ:", "31654-19"],
        ["Диапазон измерений:", "от 0 до 1,6 МПа"],
        ["Выходной сигнал:", "4…20 мА"],
        ["Пределы допускаемой приведённой погрешности:", "±0,25 %"],
        line,
        [],
        ["Заданное давление, МПа", "Расчётное значение, мА", "Измерено, прямой ход, мА", "Измерено, обратный ход, мА"],
        *([[0, 4, 4.003, 4.008], [0.8, 12, 11.992, 12.024], [1.6, 20, 20.019, 20.021]]),
    ]
    with user.dialogs(press("Import")):
        user.drop(workbook(tmp_path / "a.xlsx", rows))
    to_the_result(user, "0.002")
    assert user.verdict.startswith(said)
    assert user.column("Verdict").count("✗ fail: hysteresis") == 2 * ("hysteresis" in said)
    details = user.editor.entry.details
    assert (details.number, details.registry, details.form.value) == ("115/26", "31654-19", "verification")


def test_each_instrument_of_a_sheet_gets_its_own_protocol_and_its_range_of_errors(user, tmp_path):
    """The errors of No. 71 span 0.017 mm, and those of No. 72 span 0.008 mm."""
    rows = [["Report No. 5"], ["MPE:", "±15 µm"], [], ["Serial", "Reference, mm", "Reading, mm"]]
    rows += [[71, 1, 0.992], [71, 9, 9.009], [72, 1, 1.002], [72, 9, 9.01]]
    with user.dialogs(press("Import")):
        user.drop(workbook(tmp_path / "a.xlsx", rows))
    to_the_result(user, "0.001")
    user.tab("Rule")
    user.choose("error_range.measure", "a fixed value")
    user.fill("error_range.value", "0.015")
    user.tab("Result")
    assert user.verdict.startswith("✗ FAILS on the range of the errors")
    user.click("step.each-instrument")
    session = user.window.session
    assert [
        (own.study.instrument.serial, own.details.number, session.editors[own.id].document.verdict.headline[0])
        for own in session.project.entries
    ] == [("", "5", "✗"), ("71", "5-1", "✗"), ("72", "5-2", "✓")]


def test_a_limit_in_litres_is_not_taken_for_per_cent(user, tmp_path):
    """15 L too many in 1000 L is within 2 %, and far outside 2 L."""
    header = ["Flow rate (m3/h)", "Reference volume (L)", "Meter volume (L)"]
    rows = [["Instrument:", "Water meter"], ["MPE:", "±2 L"], [], header, [0.03, 10, 10.15], [2.5, 1000, 1015]]
    with user.dialogs(press("Import")):
        user.drop(workbook(tmp_path / "a.xlsx", rows))
    user.click("next")
    assert "2 L" in user.complaints()[0]


WRENCH = [
    *(["As found"], ["Wrench setting, N·m", "Tester reading 1, N·m", "Tester reading 2, N·m"]),
    *([40, 39.1, 39.3], [120, 116.4, 116.8], [200, 190.2, 190.9], []),
    *(["As left"], ["Wrench setting, N·m", "Tester reading 1, N·m", "Tester reading 2, N·m"]),
    *([40, 40.2, 40.1], [120, 120.6, 120.2], [200, 198.9, 199.4]),
]


def test_a_torque_wrench_is_asked_about_and_passes_as_left(user, tmp_path):
    def answer(dialog):
        (the_testers,) = (own for own in dialog.question.findChildren(QPushButton) if "Tester" in own.text())
        click(the_testers)
        press("Import")(dialog)

    with user.dialogs(answer):
        user.drop(workbook(tmp_path / "a.xlsx", WRENCH))
    set_up(user, ("mpe.form", "% of the reading"), ("mpe.reading_percent", "4"))
    to_the_result(user, "0.1")
    assert user.verdict.startswith("✓ As left: CONFORMS at all 3 points")
    assert user.verdict.endswith("As found, it did not pass at 200 N·m.")


def test_a_bare_per_cent_in_a_sum_is_asked_about(user, tmp_path):
    def answer(dialog):
        click(next(own for own in dialog.question.findChildren(QPushButton) if own.text() == "The reading"))
        press("Import")(dialog)

    header = ["Предел измерений", "Ед. изм.", "Эталон", "Показание", "Разрешение", "Пределы допускаемой погрешности"]
    rows = [["60 В", "В", level, shown, 0.01, "±(0,5 % + 2 е.м.р.)"] for level, shown in ((6, 6.01), (30, 30.19))]
    with user.dialogs(answer):
        user.drop(workbook(tmp_path / "a.xlsx", [header, *rows]))
    to_the_result(user, "0.002")
    assert (figures(user, "MPE, В"), user.column("Range")) == ([0.05, 0.17], ["60 В"] * 2)


@pytest.mark.parametrize(
    ("answer", "figures_then"),
    [
        ("Convert them", ("kPa", "0.6", "0.105")),
        ("No, they are in kPa", ("kPa", "600", "105")),
        ("Cancel", ("", "600", "105")),
    ],
)
def test_another_unit_of_the_errors_relabels_no_figure_unasked(gauge, answer, figures_then):
    gauge.editor.put({"uncertainty": Uncertainty(whole=Term(value="105"))}, "")
    gauge.tab("Instrument")
    with gauge.dialogs(press(answer, "entered in Pa")):
        gauge.fill("instrument.error_unit", "kPa")
        gauge.keys("Tab")
    study = gauge.study
    assert (study.instrument.error_unit, study.mpe.value, study.uncertainty.whole.value) == figures_then


@pytest.mark.parametrize(("answer", "figure"), [("Clear them", ""), ("No, they are in %", "600")])
def test_a_limit_in_pascals_does_not_become_one_in_per_cent_unasked(gauge, answer, figure):
    gauge.tab("Instrument")
    with gauge.dialogs(press(answer, "cannot be converted")):
        gauge.fill("instrument.error_unit", "%")
        gauge.keys("Tab")
    assert (gauge.study.instrument.error_unit, gauge.study.mpe.value) == ("%", figure)


def test_changing_how_it_is_read_opens_the_sheet_that_was_read(user, tmp_path):
    def second_sheet(sheet):
        other = sheet.parent.create_sheet("Second")
        for row in (["Reference", "Indication"], [1, 1.2], [2, 2.2]):
            other.append(row)

    def choose_it(dialog):
        pick(dialog.sheet_box, "Second")
        press("Import")(dialog)

    with user.dialogs(choose_it):
        user.drop(workbook(tmp_path / "a.xlsx", [["Reference", "Indication"], [1, 1.1], [2, 2.1]], second_sheet))
    set_up(user, ("mpe.value", "1"))
    user.click("next")
    opened = []
    with user.dialogs(lambda dialog: (opened.append(dialog.sheet.name), press("Cancel")(dialog))):
        user.click("source")
    assert opened == ["Second"]
