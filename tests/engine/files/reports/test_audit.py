"""The formulas of the audit sheets, computed by LibreOffice."""

import openpyxl
import pytest
from pytest import approx

from engine.files.examples import EXAMPLES
from engine.files.reports.report import Report, chapters_of, write_report
from engine.procedures.conformity.study import Allowance, Change, Comparison, Measure
from engine.project.entries import Entry, Project
from engine.study import fields
from tests.assorted import assorted
from tests.support import study, table, through_libreoffice

AGREED = "All the formulas agree with Guardband."
AUDITED = [
    "Манометр",
    "Два прибора",
    "Класс точности",
    "Весы",
    "Два из трёх",
    "Корень",
    "Формула",
    "Таблица",
    "Регулировка",
    "Одна точка",
    "Сопротивление",
    "Составляющие",
    "Серии и дни",
    "Лаборатории",
    "Пробы",
    "Операторы",
    "Операторы порознь",
    "Образцы",
]
BUILT_IN = ["gauge-run", "g19-annexes-c-d", "iso-21749-clause-8", "iso-21748-c2", "gost-8878-uranium"]
BUILT_IN += ["dial-gauge", "transmitter", "pt100", "thermocouple", "balance", "water-meter", "multimeter"]


@pytest.fixture(scope="module")
def computed(tmp_path_factory):
    folder, project = tmp_path_factory.mktemp("audit"), assorted()
    reports = {name: chapters_of(project, [project.find(name)]) for name in AUDITED}
    for example in EXAMPLES:
        if example.file in BUILT_IN:
            entries = example.load()
            reports[example.file] = chapters_of(Project(tuple(entries)), entries)
    alone = fields.put(project.find("Два прибора").study, {"average_repeats": False})
    reports["alone"] = chapters_of(Project((entry := Entry("alone", "conformity", alone),)), [entry])
    paths = {name: folder / f"{number}.xlsx" for number, name in enumerate([*reports, "changed"])}
    for name, chapters in reports.items():
        write_report(paths[name], Report(chapters))
    book = openpyxl.load_workbook(paths["gauge-run"])
    cell = next(cell for row in book["Readings"].iter_rows() for cell in row if cell.value == 800440)
    cell.value = 800400
    book.save(paths["changed"])
    done = through_libreoffice(list(paths.values()), "xlsx", folder)
    return {
        name: [
            list(sheet.values)
            for sheet in openpyxl.load_workbook(path, data_only=True)
            if sheet.title.startswith("Audit")
        ]
        for name, path in zip(paths, done, strict=True)
    }


def pairs(rows):
    """Each formula's value, with the program's beside it."""
    return [(row[n - 2], row[n - 1]) for row in rows for n, mark in enumerate(row) if mark in ("✓", "✗")]


@pytest.mark.parametrize("name", [*AUDITED, *BUILT_IN, "alone"])
def test_the_formulas_give_what_the_program_gives(computed, name):
    assert computed[name]
    for rows in computed[name]:
        assert len(pairs(rows)) >= 3
        for formula, program in pairs(rows):
            assert formula == (program if isinstance(program, str) else approx(program, rel=1e-6, abs=1e-11))
        assert rows[0][0] == AGREED


def test_the_formulas_reach_the_published_figures(computed):
    for name, figure in (("g19-annexes-c-d", 101.7516), ("gost-8878-uranium", 0.0155074), ("gauge-run", 0.063778)):
        assert approx(figure, rel=1e-5) in [formula for formula, _program in pairs(computed[name][0])]


def test_the_formulas_are_live(computed):
    (rows,) = computed["changed"]
    assert rows[0][0].startswith("Some formulas differ")
    assert {(400, 440), ("pass", "fail")} <= set(pairs(rows))


def test_an_error_with_no_base_to_be_judged_under_fails_no_formula(tmp_path):
    change = Change(Comparison.BASE, "20 °C", Allowance(Measure.ABSOLUTE, "2"), errors_judged=False)
    readings = table(condition=["cool", "warm"], reference=[100, 100], indication=[100.1, 101.2])
    entry = Entry("Warmed", "conformity", study(readings, mpe=1, u=0.01, change=change))
    write_report(tmp_path / "a.xlsx", Report(chapters_of(Project((entry,)), [entry])))
    (path,) = through_libreoffice([tmp_path / "a.xlsx"], "xlsx", tmp_path)
    sheet = next(own for own in openpyxl.load_workbook(path, data_only=True) if own.title.startswith("Audit"))
    cells = {cell for row in sheet.values for cell in row}
    assert (AGREED in cells, "conditional pass" in cells, "fail" in cells) == (True, True, False)
