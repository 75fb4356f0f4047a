"""Whose readings a run holds, what its requirement says, and what the report makes of both."""

from dataclasses import replace

import openpyxl
import pytest

from engine.document.blocks import Annex, Listing, Note
from engine.document.plot import Level, Plot
from engine.document.tones import Ink
from engine.files import programmes
from engine.files.evaluation_sheets import own_sheets
from engine.files.reports.contents import lacking, on_pages
from engine.files.reports.parts import Heading, Together
from engine.files.reports.report import SUFFIXES, Report, chapters_of, rendered
from engine.files.sheets.formats.read import read_file
from engine.files.sheets.unattended import import_table
from engine.i18n import speaking
from engine.procedures.conformity.columns import SCHEMA
from engine.procedures.conformity.study import Allowance, Instrument, Measure, Mpe, MpeForm, Term, Uncertainty
from engine.procedures.evaluation import editing
from engine.procedures.evaluation.describe import describe
from engine.procedures.evaluation.evaluate import evaluate
from engine.procedures.evaluation.intake import with_import
from engine.procedures.evaluation.planning import gauge_check
from engine.procedures.evaluation.requirements import contradiction
from engine.procedures.evaluation.sections import plots_of, section_of
from engine.procedures.evaluation.study import EvaluationStudy, Programme, Run, Specimen, Test
from engine.project.entries import Entry, Project
from engine.study import fields
from tests.engine.files.test_issuing import text_in
from tests.engine.procedures.evaluation.test_evaluation import balance, matrix, passing, place, verdict, weighed
from tests.evaluations import blank_evaluation, own_workbook, pressure_evaluation, repeated
from tests.support import pdf_pages, table, workbook

TEMPERATURE, OVERLOAD = 3, 5


def taken(study, path, sheet, test, specimen):
    imported = import_table(path, SCHEMA, sheet).imported(f"{path.name}, {sheet}", path)
    return with_import(study, *place(study, test, specimen), imported)


def judged(study, test, specimen=0):
    return evaluate(study).cells[test][specimen].runs[-1][1]


def edit(study, test, specimen, changes):
    where = place(study, test, specimen)
    return editing.taken_back(
        study, *where, -1, fields.put(gauge_check(study, *where, editing.run_at(study, *where)), changes)
    )


def report_of(study):
    project = Project((Entry("Type", "evaluation", study),))
    return Report(chapters_of(project, project.entries))


@pytest.mark.parametrize("serial", ["001", 1, "№ 001"])
def test_a_sheet_is_taken_quietly_only_for_its_own_specimen(tmp_path, serial):
    path, blank = own_workbook(tmp_path / "a.xlsx", serial), blank_evaluation(["001", "002"])
    study, objections = taken(blank, path, "Temperature", TEMPERATURE, 0)
    assert (matrix(study).split()[TEMPERATURE], objections) == ("p.", [])
    study, (objection,) = taken(blank, path, "Temperature", TEMPERATURE, 1)
    assert (matrix(study).split()[TEMPERATURE], verdict(study)[1]) == (".?", ["other-specimen"])
    assert "this test is of No. 002" in objection


def test_the_doubt_ends_when_the_specimens_number_is_corrected(tmp_path):
    study = taken(blank_evaluation(["110"]), own_workbook(tmp_path / "a.xlsx", 101), "Temperature", TEMPERATURE, 0)[0]
    assert (verdict(study)[1], verdict(fields.put(study, {"specimens.0.serial": "101"}))[1]) == (["other-specimen"], [])


def test_a_sheet_with_no_serial_number_cannot_serve_two_specimens(tmp_path):
    path, study = own_workbook(tmp_path / "a.xlsx", None), blank_evaluation(["001", "002"])
    for specimen in (0, 1):
        study = taken(study, path, "Temperature", TEMPERATURE, specimen)[0]
    assert matrix(study).split()[TEMPERATURE] == "p?"


def test_a_stray_paste_among_the_serial_numbers_makes_no_specimen():
    study = passing()
    readings = editing.run_at(study, *place(study, OVERLOAD, 0)).readings
    pasted = edit(
        study, OVERLOAD, 0, {"readings": readings.with_cells([(0, "serial", "before"), (3, "serial", "after")])}
    )
    assert (pasted.specimens, matrix(pasted).split()[OVERLOAD]) == (study.specimens, "?p")
    doubt = judged(pasted, OVERLOAD).document.doubts[0]
    assert (doubt.code, edit(pasted, OVERLOAD, 0, doubt.fixes[0].changes)) == ("other-serials", study)


def test_a_workbook_read_again_overwrites_nothing(tmp_path):
    path = own_workbook(tmp_path / "a.xlsx", "1", hot=102)
    first = taken(blank_evaluation(["1"]), path, "Temperature", TEMPERATURE, 0)[0]
    assert taken(first, path, "Temperature", TEMPERATURE, 0) == (first, [])
    second, objections = taken(first, own_workbook(path, "1"), "Temperature", TEMPERATURE, 0)
    assert (second.runs[0], len(objections), verdict(second)[1]) == (first.runs[0], 1, ["repeat-unexplained"])


def test_sheets_find_their_tests_by_name_and_their_specimen_by_the_title_block(tmp_path):
    study = blank_evaluation(["001", "002"])
    found = own_sheets(study, read_file(own_workbook(tmp_path / "a.xlsx", 2)))
    assert [(own.test and own.test.title, own.specimen and own.specimen.serial) for own in found] == [
        ("Ambient temperature", "002"),
        ("Overload", "002"),
        (None, None),
    ]


def test_conditions_are_renamed_with_no_edit_and_the_next_sheet_follows(tmp_path):
    study = taken(blank_evaluation(["1", "2"]), own_workbook(tmp_path / "a.xlsx", 1), "Overload", OVERLOAD, 0)[0]
    (doubt,) = judged(study, OVERLOAD).document.doubts
    assert "“after overload” → “after”; “before overload” → “before”" in doubt.text
    assert doubt.fixes[1].changes["readings"].column("condition")[0] == "before"
    study = edit(study, OVERLOAD, 0, doubt.fixes[0].changes)
    study = taken(study, own_workbook(tmp_path / "b.xlsx", 2), "Overload", OVERLOAD, 1)[0]
    assert (matrix(study).split()[OVERLOAD], [run.source.edits for run in study.runs]) == ("pp", [(), ()])
    assert text_in(rendered(report_of(study), ".docx"), ".docx").count("after overload → after") == 2


def test_another_temperature_is_not_offered_as_the_programmes(tmp_path):
    study = fields.put(blank_evaluation(["1"]), {"programme.tests.3.conditions": "20 °C; 60 °C; −10 °C"})
    study = taken(study, own_workbook(tmp_path / "a.xlsx", 1), "Temperature", TEMPERATURE, 0)[0]
    assert [(own.code, own.fixes) for own in judged(study, TEMPERATURE).document.doubts] == [("plan-unmet", ())]


@pytest.mark.parametrize(
    ("text", "limit", "differs"),
    [
        ("At most 0.4 % of the span per 10 °C", ("span", "0.6"), True),
        ("Не более 0,4% диапазона на 10 °C", ("span", "0.6"), True),
        ("At most 0.4 % of the span", ("absolute", "0.6"), True),
        ("At most 0.4 kPa", ("span", "0.6"), True),
        ("At most 0.5 MPE", ("mpe", "0.8"), True),
        ("Не более 0,60 % диапазона", ("span", "0.6"), False),
        ("At most 0.6 kPa", ("span", "0.6"), False),
        ("At most 0.25 %", ("mpe", "0.5"), False),
        ("At 50 % of the range and 80 % humidity, by clause 5.2", ("span", "0.6"), False),
        ("The error at most 0.5 %, its change 0.6 %, and U 0.1 %", ("span", "0.6"), False),
    ],
)
def test_a_requirement_that_tells_of_another_limit_is_a_doubt(text, limit, differs):
    """The type has a span of 100 kPa and an MPE of 0.5 %."""
    changes = {"requirement": text, "change.limit": Allowance(Measure(limit[0]), limit[1])}
    study = fields.put(passing(), {f"programme.tests.3.{key}": value for key, value in changes.items()})
    assert verdict(study) == ("pass", ["requirement-differs"] * differs)


@pytest.mark.parametrize("language", ["en", "ru"])
def test_no_shipped_requirement_repeats_a_limit(language):
    with speaking(language):
        tests = [test for own in programmes.shipped().values() for test in own.tests if not test.inspection]
    assert [t.title for t in tests if "MPE" in t.requirement or any(map(str.isdigit, t.requirement))] == []
    assert not any(contradiction(blank_evaluation(), test) for test in tests)


def test_a_test_of_a_change_is_told_by_its_change(tmp_path):
    """At 100 kPa the error goes from 0.1 to 1.0 over 30 °C, which is 0.3 per 10 °C."""
    study = taken(blank_evaluation(["1"]), own_workbook(tmp_path / "a.xlsx", 1), "Temperature", TEMPERATURE, 0)[0]
    row = evaluate(study).cells[TEMPERATURE]
    sentence = row[0].runs[0][1].document.verdict.sentence.replace("\u00a0", " ")
    assert sentence.startswith("CONFORMS. The worst point is 100 kPa, 50 °C. The change is at most 0.30")
    _facts, table, *_notes, plot = section_of(study, row)
    cells = next(table.rows())
    assert (cells[1].replace("\u00a0", " "), cells[2].value, cells[3].value) == (
        "100 kPa, 50 °C",
        pytest.approx(0.3),
        0.4,
    )
    assert (isinstance(plot, Plot), plot.key) == (True, "changes")
    assert [item for own in plots_of(row) for item in own.items if getattr(item, "name", "") == "MPE"] == []


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_head_names_the_files_and_the_annex_their_sheets_and_digests(tmp_path, suffix):
    study = fields.put(blank_evaluation(["1"]), {"instrument.kind": "PG-7"})
    path = own_workbook(tmp_path / "own.xlsx", 1)
    for sheet, test in (("Temperature", TEMPERATURE), ("Overload", OVERLOAD)):
        study = taken(study, path, sheet, test, 0)[0]
    text = text_in(rendered(report_of(study), suffix), suffix)
    order = (
        "PG-7",
        "own.xlsx",
        "No conclusion on the type",
        "End of the signed",
        "“Temperature”, “Overload”",
        "SHA-256",
    )
    assert sorted(order, key=text.index) == list(order)


def test_the_report_concludes_dates_its_inspections_and_numbers_its_runs():
    def text(study):
        return " ".join(" ".join(pdf_pages(rendered(report_of(study), ".pdf"))).split())

    assert "gauge” MEETS the requirements of the test programme “Pressure gauge or transmitter”." in text(passing())
    assert "gauge” DOES NOT MEET" in text(pressure_evaluation())
    found = text(repeated(pressure_evaluation()))
    wanted = ("No conclusion on the type", "Date: 2026-03-02.", "4. Ambient temperature, No. 003, run 1")
    assert [own for own in wanted if own not in found] == []


def test_each_tests_heading_is_on_the_page_of_its_table():
    study = pressure_evaluation()
    kept = [part.parts for part in on_pages(report_of(study)) if isinstance(part, Together)]
    headed = [own[0].text for own in kept if isinstance(own[0], Heading) and isinstance(own[2], Listing)]
    assert headed == [f"{n}. {test.title}" for n, test in enumerate(study.programme.tests, 1)]


def test_a_standard_that_is_not_named_is_told_before_the_issue():
    study = passing()
    runs = tuple(fields.put(run, {"circumstances.standard": "Tester 7"}) for run in study.runs)
    told = ["Standards used" in lacking(report_of(own))[0] for own in (study, replace(study, runs=runs))]
    assert told == [True, False]


def test_a_change_at_one_point_is_plotted_with_its_limit():
    rows = evaluate(weighed(balance(), lambda title, condition: 0)).cells
    plot = plots_of(next(row for row in rows if row[0].test.title == "Return to zero"))[0]
    limits = [item for item in plot.items if item.ink is Ink.LIMIT]
    assert (plot.key, len(limits), [isinstance(item, Level) for item in limits]) == ("changes", 2, [True, True])


def test_a_sheet_finds_its_test_by_its_heading(tmp_path):
    path = workbook(
        tmp_path / "a.xlsx", [["Laboratory 4"], ["Ambient temperature"], [], ["Reference", "Reading"], [1, 1]]
    )
    (found,) = own_sheets(blank_evaluation(["1"]), read_file(path))
    assert found.test.title == "Ambient temperature"


def one_test(readings, **changes):
    test = fields.put(Test("t", "Trial", points=""), changes)
    return EvaluationStudy(
        instrument=Instrument(unit="g"),
        mpe=Mpe(MpeForm.READING, reading_percent="1"),
        uncertainty=Uncertainty(whole=Term(value="0.01")),
        specimens=(Specimen("s", "7"),),
        programme=Programme(tests=(test,)),
        runs=(Run("t", "s", readings),),
    )


def test_a_figure_of_another_point_names_its_own_and_the_annex_has_every_error():
    readings = table(reference=[100, 100, 900, 900], indication=[99.7, 100.3, 908.5, 908.7])
    study = one_test(readings, **{"spread.limit": Allowance(Measure.MPE, "1")})
    result = evaluate(study)
    (runs,) = (own for own in section_of(study, result.cells[0]) if isinstance(own, Listing))
    row = {title: str(cell(0)).replace("\xa0", " ") for title, cell in runs.columns}
    assert (row["Closest or worst at"], row["Spread, g"], row["Limit, g"]) == ("900 g", "0.6 (100 g)", "1.0")
    annexed = describe(result).brief(True).annexes[Annex.DETAILS][0]
    assert [dict(annexed.columns)["Error, g"](n).value for n in range(4)] == [-0.3, 0.3, 8.5, 8.7]


def test_errors_at_one_load_are_plotted_by_their_position():
    study = one_test(table(reference=[100] * 3, indication=[100, 100.2, 102], position=["centre", 1, 2]))
    (plot,) = plots_of(evaluate(study).cells[0])
    assert plot.x.labels == ("centre", "1", "2")
    assert "g, position 2, the error" in judged(study, 0).document.verdict.sentence


def test_a_sheet_corrected_to_a_failed_inspection_is_new_and_the_report_has_it(tmp_path):
    study, rows = one_test(table()), [[], ["Reference, g", "Reading, g"], [100, 100.1], [200, 200.1]]
    for answer in ("pass", "fail"):
        found = import_table(path := workbook(tmp_path / "a.xlsx", [["Leak test:", answer], *rows]), SCHEMA)
        study = with_import(study, *place(study, 0, 0), found.imported("a", path, found.facts))[0]
    said = [own.text for own in section_of(study, evaluate(study).cells[0]) if isinstance(own, Note)]
    assert (len(study.runs), "Leak test: pass" in said[0], "Leak test: fail" in said[1]) == (2, True, True)


def warmed(tmp_path, *names):
    """Errors of 0.1, 0.7 and 0 at 100 kPa: the second is outside the MPE of 0.5, and changes by 0.2 per 10 °C."""
    shown = ((0, 50, 100.1), (0, 50.2, 100.7), (0, 50, 100))
    rows = [[name, *row] for name, own in zip(names, shown, strict=True) for row in zip((0, 50, 100), own, strict=True)]
    book = openpyxl.Workbook()
    for row in [["Condition", "Reference, kPa", "Indication, kPa"], *rows]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    return taken(blank_evaluation(["1"]), tmp_path / "a.xlsx", "Sheet", TEMPERATURE, 0)[0]


@pytest.mark.parametrize("form", ["Reading at {} °C", "Показание при {} °С", "{}°C", "Temperature {} °C"])
def test_names_with_the_programmes_figure_and_unit_match(tmp_path, form):
    study = warmed(tmp_path, *map(form.format, ("+20", "+50", "-10")))
    assert (matrix(study).split()[TEMPERATURE], study.runs[0].source.edits) == ("p", ())


def test_names_with_other_words_are_offered_the_renaming_and_claim_no_failure(tmp_path):
    study = warmed(tmp_path, "Chamber at +20 °C", "Chamber at +50 °C", "Chamber at -10 °C")
    document = judged(study, TEMPERATURE).document
    assert (matrix(study).split()[TEMPERATURE], "FAILS" in document.verdict.sentence) == ("?", False)
    (fix,) = document.doubts[0].fixes
    assert (fix.title, matrix(edit(study, TEMPERATURE, 0, fix.changes)).split()[TEMPERATURE]) == ("Rename them so", "p")


def test_the_same_figure_in_another_unit_is_another_condition(tmp_path):
    document = judged(warmed(tmp_path, "20 °F", "50 °F", "-10 °F"), TEMPERATURE).document
    assert [(own.code, own.fixes) for own in document.doubts] == [("plan-unmet", ()), ("no-base", ())]


def test_the_same_standards_are_said_once():
    def times(name):
        study = pressure_evaluation()
        runs = (fields.put(run, {"circumstances.standard": name(run)}) for run in study.runs)
        return text_in(rendered(report_of(replace(study, runs=tuple(runs))), ".docx"), ".docx").count("CPC")

    tests = pressure_evaluation().programme.tests
    assert times(lambda run: "CPC") == 1
    assert times(lambda run: "CPC" * (run.test == tests[TEMPERATURE].id)) == 1
    assert times(lambda run: "CPC" * (run.test == tests[TEMPERATURE].id and run.specimen != "s001")) == 2


def test_a_failure_is_on_the_page_of_its_table():
    for lines in range(0, 48, 4):
        study = fields.put(pressure_evaluation(), {"programme.tests.0.requirement": "a line\n" * lines})
        pages = [" ".join(own.split()) for own in pdf_pages(rendered(report_of(study), ".pdf"))]
        page = next(own for own in pages if "FAILS on the change" in own)
        assert "Error ± U, base" in page.partition("FAILS on the change")[0], lines
