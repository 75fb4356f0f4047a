"""What the signed page of a gauge check says, and in what words."""

from dataclasses import replace

import pypdfium2
import pytest

from engine.document.plot import Markers, Plot, Symbol
from engine.document.tones import Ink
from engine.files.reports.contents import on_pages
from engine.files.reports.parts import Paragraph, flat
from engine.files.reports.report import SUFFIXES, rendered
from engine.files.reports.typography import unbroken
from engine.files.sheets.unattended import import_table
from engine.i18n import speaking
from engine.procedures.conformity.columns import SCHEMA
from engine.procedures.conformity.study import (
    Allowance,
    Change,
    Comparison,
    Distribution,
    HysteresisForm,
    Measure,
    MpeForm,
    Treatment,
)
from engine.project.entries import Details, Entry, Form
from engine.study import fields
from tests.engine.files.reports.test_protocol import example, report_of, table_of, text_of
from tests.protocols import DIGEST, imported_gauge, text_in
from tests.support import study, table

LIMITED = {"hysteresis__form": HysteresisForm.MPE}


def manometer(form=Form.VERIFICATION, falling="8.14", **changes):
    """Its MPE is 1.5 % of 16, or 0.24. At 8 the errors are −0.14 and 0.14, so the hysteresis is 0.28."""
    readings = table(
        reference=[4, 8, 12, 12, 8, 4],
        indication=["4.04", "7.86", "12.04", "12.12", falling, "4.08"],
        direction=["up"] * 3 + ["down"] * 3,
    )
    settings = {"mpe__form": MpeForm.SPAN, "mpe__span_percent": "1.5", "instrument__unit": "bar"}
    settings |= {"instrument__range_low": "0", "instrument__range_high": "16"}
    return Entry("Gauge", "conformity", study(readings, u=0.015, **settings | changes), details=Details(form=form))


def markers_of(entry):
    plot = next(own for own in flat(on_pages(report_of(entry))) if isinstance(own, Plot))
    return [own for own in plot.items if isinstance(own, Markers)]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_hysteresis_with_no_limit_is_said_not_to_be_judged(suffix):
    said = "Hysteresis: no limit was set, so the values are only stated and were not judged."
    text = text_of(manometer(), suffix)
    assert text.index("CONFORMS") < text.index(said) < text.index("Results")
    assert said not in text_of(manometer(**LIMITED), suffix) + text_of(manometer(Form.CERTIFICATE), suffix)


def test_a_row_that_fails_on_its_hysteresis_has_no_risk_and_no_green_marker():
    found = table_of(report_of(manometer(**LIMITED)))
    assert (found["Risk if accepted"][1], found["Verdict"]) == ("—", ["✓ pass", "✗ fail: hysteresis", "✓ pass"])
    at_eight = [(own.ink, own.symbol, own.name, len(own.x)) for own in markers_of(manometer(**LIMITED)) if 8 in own.x]
    assert at_eight == [(Ink.BAD, Symbol.CROSS, "fail: hysteresis", 2)]


def test_a_row_that_fails_on_its_error_too_keeps_its_risk():
    found = table_of(report_of(manometer(falling="8.40", **LIMITED)))
    assert (found["Risk if accepted"][1], found["Verdict"][1]) == (">\xa099.999\xa0%", "✗ fail: error and hysteresis")


def test_a_row_fails_for_its_spread_or_its_change_too():
    limit = Allowance(Measure.ABSOLUTE, "0.3")
    readings = table(reference=[10, 10, 20, 20], error=["0.2", "-0.2", 0, "0.1"])
    repeated = Entry("Meter", "conformity", study(readings, mpe=1, u=0.1, spread__limit=limit))
    assert table_of(report_of(repeated))["Verdict"] == ["✗ fail: spread", "✓ pass"]
    readings = table(reference=[10, 10], error=[0, "0.5"], condition=["cold", "hot"])
    change = {"change__comparison": Comparison.BASE, "change__base": "cold"}
    heated = Entry("Meter", "conformity", study(readings, mpe=1, u=0.01, change__limit=limit, **change))
    assert table_of(report_of(heated))["Verdict"] == ["✓ pass", "✗ fail: change"]
    unlimited = Entry("Meter", "conformity", study(readings, mpe=1, u=0.01, **change))
    assert "Change: no limit was set" in text_of(unlimited)


@pytest.mark.parametrize(
    ("grade", "said"), [("1.5", "1.5 (GOST 2405)"), ("1.6", "1.6 (EN 837)"), ("2.5", "2.5 (EN 837, GOST 2405)")]
)
def test_a_gauges_class_names_only_the_standards_that_have_it(grade, said):
    assert f"{said} Range" in text_of(manometer(instrument__family="dial-gauge", instrument__grade=grade))


@pytest.mark.parametrize(
    ("metal", "r0", "grade", "said"),
    [
        ("pt", "100", "B", ["B (МЭК 60751) Диапазон", "НСХ Pt100: платина"]),
        ("p", "100,0", "B", ["B (ГОСТ 6651) Диапазон", "НСХ 100П: платина"]),
        ("m", "50", "AA", ["AA Диапазон", "НСХ 50М: медь"]),
        ("p", "100.02", "A", ["НСХ платина", "R0 = 100,02 Ом"]),
    ],
)
def test_a_resistance_thermometer_has_its_designation_and_its_own_standard(metal, r0, grade, said):
    readings = table(reference=[0], indication=[r0])
    changes = {"transfer.metal": metal, "transfer.r0": r0, "instrument.grade": grade, "readings": readings}
    (entry,) = example("pt100")
    changes["uncertainty.repeatability.treatment"] = Treatment.NEGLIGIBLE
    with speaking("ru"):
        text = text_of(fields.put(entry, {"study": fields.put(entry.study, changes)}))
    assert [own for own in said if own not in text] == []


def test_a_verification_has_the_class_the_reduced_error_and_lines_to_fill_in():
    """0.08, 0.14 and 0.12 are 0.5, 0.875 and 0.75 % of 16."""
    assert table_of(report_of(manometer()))["Error, % of the span"] == ["0.50", "−0.88", "0.75"]
    assert table_of(report_of(manometer(falling="8.2401")))["Error, % of the span"][1] == "1.501"
    lines = ["Accuracy class 1.5", "Kind of verification initial / periodic", "External inspection ___"]
    dial = {"instrument__family": "dial-gauge"}
    inspected = manometer(inspections=table(item=["Seals"], answer=["yes"]), **dial)
    odd = manometer(Form.PROTOCOL, mpe__span_percent="1.37", **dial)
    texts = map(text_of, (manometer(**dial), inspected, odd, manometer()))
    assert [[own for own in lines if own in text] for text in texts] == [lines, lines[:2], [], lines[1:]]


def test_means_are_signed_with_the_worst_single_error():
    """Against 2 % of the reference value, 0.15 at 10 is nearer its limit than 0.9 at 100."""
    readings = table(reference=[10, 10, 100, 100], indication=["10.15", "10.05", "100.9", "100.1"])
    entry = Entry("a", "conformity", study(readings, u=0.015, mpe__form=MpeForm.READING, mpe__reading_percent="2"))
    assert "The worst single one is 0.15, at 10." in text_of(entry)


def test_a_certificates_errors_end_on_the_digit_of_u_even_where_they_were_read_or_are_near_a_limit():
    readings = table(reference=[1, 2, 3], error=["0.1234", "0.04", "1.0001"])
    entry = Entry("Meter", "conformity", study(readings, mpe=1, u=0.0265), details=Details(form=Form.CERTIFICATE))
    assert table_of(report_of(entry))["Error"] == ["0.123", "0.040", "1.000"]


@pytest.mark.parametrize("form", [Form.CERTIFICATE, Form.CERTIFICATE_WITH_STATEMENT])
@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, "95 %"),
        ({"uncertainty__k": "3"}, "99,7 %"),
        ({"uncertainty__distribution": Distribution.STUDENT, "uncertainty__dof": "2"}, "82 %"),  # 2/√6
    ],
)
def test_a_certificate_states_its_coverage_probability_and_its_method(form, changes, said):
    with speaking("ru"):
        text = text_of(fields.put(manometer(form, **changes), {"details.method": "МК 05"}))
    assert (f"вероятности охвата около {said}" in text, "Методика калибровки МК 05" in text) == (True, True)


def test_a_russian_protocol_spells_out_the_mpe_before_it_uses_it():
    with speaking("ru"):
        text = text_of(manometer(**LIMITED))
        of_project = text_in(rendered(report_of(manometer(falling="8.4"), whole=True), ".pdf"), ".pdf")
        half = text_of(manometer(hysteresis__mpe_fraction="0.5", **LIMITED))
    assert text.partition("ПДП")[0].endswith("Пределы допускаемой погрешности (")
    assert of_project.partition("ПДП")[2].startswith(" — пределы допускаемой погрешности")
    said = ["вариации 0,24 bar (равен пределу допускаемой погрешности)", "Эталонное значение, bar", "OIML G 19:2017"]
    assert [own for own in said if own not in text] == []
    assert "Предел вариации 0,12 bar (0,5 предела допускаемой погрешности)" in half


@pytest.mark.parametrize(
    "text", ["при +20~°С, 99,8~кПа", "поверил Орлов~П.~С. и П.С.~Белов", "зав. №~12 по ГОСТ~2405", "в 3 точках из 12"]
)
def test_what_belongs_together_is_joined(text):
    assert unbroken(text.replace("~", " ")) == text.replace("~", "\u00a0")


def test_no_line_of_a_page_ends_inside_a_quantity_or_a_name():
    remarks = " ".join(f"{'ж' * (n % 7)} +20 °С Орлов П. С." for n in range(90))
    content = rendered(report_of(fields.put(manometer(), {"details.remarks": remarks})), ".pdf")
    lines = [
        own for page in pypdfium2.PdfDocument(content) for own in page.get_textpage().get_text_range().splitlines()
    ]
    assert sum("Орлов" in line for line in lines) > 10
    assert [line for line in lines if line.strip().endswith(("+20", "Орлов", "П."))] == []


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_files_digest_stands_in_small_print_between_the_results_and_the_signatures(suffix):
    entry = imported_gauge(Details())
    text = text_of(entry, suffix)
    assert text.index("U is the expanded") < text.index(f"run.xlsx: SHA-256 {DIGEST}") < text.index("Approved by")
    paragraphs = [own for own in flat(on_pages(report_of(entry))) if isinstance(own, Paragraph)]
    assert [DIGEST in own.text for own in paragraphs if own.small] == [True]


def test_a_change_that_is_judged_in_place_of_the_error_is_signed_beside_it():
    """From 20 °C to 50 °C the errors change by 0.3 and 0.9, which is 0.1 and 0.3 for 10 °C."""
    cells = {"reference": [50, 100] * 2, "indication": [50.1, 99.8, 50.4, 100.7]}
    readings = table(**cells, condition=["20 °C"] * 2 + ["50 °C"] * 2)
    change = Change(Comparison.BASE, "20 °C", Allowance(Measure.ABSOLUTE, "0.25"), "10", errors_judged=False)
    found = table_of(report_of(Entry("a", "conformity", study(readings, mpe=0.5, u=0.001, change=change))))
    assert [float(own or 0) for own in found["Change per 10\u00a0°C"]] == [0, 0, 0.1, 0.3]
    assert (found["MPE"], [own[0] for own in found["Verdict"]]) == (["±0.5", "±0.5", "", ""], [*"✓✓✓✗"])


def test_the_kind_of_verification_comes_from_the_sheet_s_heading(sheet):
    path = sheet("Протокол периодической поверки № 7\n\nЭталон;Показание\n1;1,1\n2;2,1\n")
    details = Details(form=Form.VERIFICATION).stated_by(import_table(path, SCHEMA).imported("a").stated)
    assert "Kind of verification периодическая External" in text_of(replace(manometer(), details=details))


def wrench(**changes):
    readings = table(nominal=[40, 40, 120, 120], reference=[39.4, 39.1, 117.2, 114.9], indication=[40, 40, 120, 120])
    settings = {"mpe__form": MpeForm.READING, "mpe__reading_percent": "4", "instrument__unit": "N·m"}
    return Entry("Wrench", "conformity", study(readings, u=0.1, **settings | {"average_repeats": False} | changes))


def test_an_mpe_in_per_cent_of_the_reading_has_the_errors_in_per_cent():
    """0.6/39.4, 0.9/39.1, 2.8/117.2 and 5.1/114.9; then the same over 40 and 120."""
    assert table_of(report_of(wrench()))["Relative error, %"] == ["1.52", "2.30", "2.39", "4.44"]
    assert table_of(report_of(wrench(mpe__of_indication=True)))["Relative error, %"] == ["1.50", "2.25", "2.33", "4.25"]
    assert "Relative error, %" not in table_of(report_of(wrench(instrument__error_unit="%")))


def test_readings_that_are_judged_one_by_one_are_counted_as_readings():
    assert "FAILS in 1 of 4 readings" in text_of(wrench())
    assert "CONFORMS in all 4 readings" in text_of(wrench(mpe__reading_percent="5"))
    assert "CONFORMS at all 2 points" in text_of(wrench(average_repeats=True, mean_judged=True))
    assert "CONFORMS at all 6 points" in text_of(manometer(average_repeats=False))


@pytest.mark.parametrize(
    ("name", "is_added"), [("СВК-15-3", True), ("Счетчик СВК-15-3", False), ("Water meter", False)]
)
def test_the_kind_of_instrument_is_named_unless_its_name_does_that(name, is_added):
    text = text_of(manometer(instrument__family="water-meter", instrument__kind=name))
    assert ("Kind of instrument Water meter" in text) is is_added


@pytest.mark.parametrize(("of_indication", "said"), [(False, "the reference value"), (True, "reading")])
def test_page_one_and_the_data_take_a_per_cent_of_the_same_thing(of_indication, said):
    readings = table(reference=[10, 20], indication=[10.1, 20.1], mpe_reading=[5, 2])
    entry = Entry(
        "Meter", "conformity", study(readings, u=0.01, mpe__form=MpeForm.COLUMN, mpe__of_indication=of_indication)
    )
    assert f"given for each point (per cent of {said})" in text_of(entry)
    assert f"MPE: per cent of {said}" in table_of(report_of(entry), "data")


def test_a_short_sum_is_not_broken():
    assert unbroken("risks 1 − p_c; a day − a night") == "risks 1\u00a0−\u00a0p_c; a day − a night"
