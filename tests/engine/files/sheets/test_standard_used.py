"""The standard's own error or uncertainty in a title block."""

import csv
import io
import math

import pytest

from engine.files.sheets.unattended import import_table
from engine.problems import InputError
from engine.procedures.conformity.adopting import adopt
from engine.procedures.conformity.columns import SCHEMA
from engine.procedures.conformity.evaluate import evaluate
from engine.procedures.conformity.study import Component, ConformityStudy, Mpe, Shape, Term, Treatment, Uncertainty
from engine.study import fields

READINGS = [["Reference, °C", "Reading, °C"], [50, 50.1], [200, 200.2]]
OTHERS = {
    f"uncertainty.{own}": Component(Treatment.NEGLIGIBLE) for own in ("indication", "repeatability", "conditions")
}
BLANK = ConformityStudy(mpe=Mpe(value="1"))
ROOT_3 = math.sqrt(3)


@pytest.fixture
def read(sheet):
    """Lines are parted by “ / ”, and cells by “|”."""

    def found(lines, readings=READINGS):
        text = io.StringIO()
        csv.writer(text).writerows([*(line.split("|") for line in lines.split(" / ")), [], *readings])
        return import_table(sheet(text.getvalue()), SCHEMA)

    return found


def taken(found, study=BLANK):
    return adopt(study, found.imported("a", None, [own for own in found.facts if own.is_sure]))


@pytest.mark.parametrize(
    ("lines", "wanted"),
    [
        ("Reference standard: Fluke 1524, accuracy ±0.02 % of reading", [0.01 / ROOT_3, 0.04 / ROOT_3]),
        ("Reference standard:|Fluke 1524, S/N 77, U = 0.03 °C (k=2)", [0.015] * 2),
        ("Reference standard:|Fluke 1524|U = 30 mK, k = 3", [0.01] * 2),
        ("Эталон: ЛТ-300 № 12, ПГ ±0,05 °C", [0.05 / ROOT_3] * 2),
        ("Эталон:|термометр ЛТ-300, погрешность ±0,05 °С, свидетельство № 5", [0.05 / ROOT_3] * 2),
        ("Средства поверки: ЛТ-300 (ПГ ±0,05 °C)", [0.05 / ROOT_3] * 2),
        ("Calibrator: Fluke 9142 (+/-0.18 °F)", [0.1 / ROOT_3] * 2),
        ("Standard used: F250, accuracy ±(0.01 °C + 0.02 % of reading)", [0.02 / ROOT_3, 0.05 / ROOT_3]),
        ("Uncertainty of the standard (k=2)|0.04|°C", [0.02] * 2),
        ("Погрешность эталона:|±0,1 °C", [0.1 / ROOT_3] * 2),
        ("Расширенная неопределённость эталона: 0,049 °C (k=1,96)", [0.025] * 2),
        ("Calibrator: X1, U = 0.03 °C (k=2, 95 %)", [0.015] * 2),
        ("Serial no.|7|Ref. accuracy:|±0.1 °C", [0.1 / ROOT_3] * 2),
        ("Test gauge accuracy: ±0.1 °C", [0.1 / ROOT_3] * 2),
        ("Reference standard:|Fluke 1524 / |Accuracy: ±0.05 °C", [0.05 / ROOT_3] * 2),
        ("Reference standard:|Fluke 1524 / |U = 0.03 °C (k=2)", [0.015] * 2),
        ("Reference standard / Model:|1524 / Uncertainty:|0.03 °C (k=2)", [0.015] * 2),
    ],
)
def test_it_becomes_u_s_and_nothing_else(read, lines, wanted):
    study = taken(read(lines))
    assert (study.mpe, study.uncertainty.whole) == (BLANK.mpe, Term())
    with pytest.raises(InputError) as caught:
        evaluate(study)
    assert {".".join(own.field.split(".")[:2]) for own in caught.value.problems} == OTHERS.keys()
    assert list(evaluate(fields.put(study, OTHERS)).budget.components["standard"]) == pytest.approx(wanted)


@pytest.mark.parametrize(
    "lines",
    [
        "Reference standard: X1, accuracy ±0.02 %",
        "Reference standard: X1, accuracy ±0.02 % FS",
        "Reference standard: X1, accuracy ±0.02",
        "Reference standard: X1, accuracy ±0.02 bar",
        "Reference standard: X1, accuracy ±1,200 mK",
        "Reference standard: X1, accuracy ±0.02 % of reading + 2 digits",
        "Reference standard: X1, accuracy ±0.02 % of reading per year",
        "Reference standard: X1, accuracy ±0.05 °C at 0 °C",
        "Reference standard: X1, accuracy ±0.05 °C (from 0 to 100 °C)",
        "Reference standard: X1, accuracy ±0.05 °C or ±0.1 % of reading, whichever is greater",
        "Reference standard: X1, U = 0.03 °C",
        "Reference standard: X1, uncertainty ±0.03 °C",
        "Reference standard: bath, stability ±0.01 °C",
        "Reference standard: X1, accuracy ±0.05 °C; X2, accuracy ±0.1 °C",
        "Standard 1: X1, accuracy ±0.05 °C / Standard 2: X2, accuracy ±0.1 °C",
        "Reference standard:|X1|Accuracy:|±0.5 °C",
        "Reference temperature: 20 °C, ±0.5 °C",
        "Standard: IEC 60751, accuracy ±0.3 °C",
        "Reference: 20 °C (±0.5 °C)",
        "Reference: ambient 20 °C, ±2 °C",
        "Standard: X1, drift error ±0.05 °C",
        "Standard: X1, error 0.05 °C",
        "Calibrator / Accuracy:|±0.5 °C",
        "Standard uncertainty: 0.02 °C (k=1)",
        "Reference standard:|X1 / Accuracy:|±0.05 °C",
        "Reference standard:|X1 / Serial no.:|7 / Uncertainty:|0.03 °C (k=2)",
    ],
)
def test_what_is_not_plain_is_taken_for_nothing(read, lines):
    study = taken(read(lines))
    assert (study.mpe, study.uncertainty) == (BLANK.mpe, BLANK.uncertainty)


@pytest.mark.parametrize(
    "lines",
    [
        "Accuracy:|±0.5 °C / Reference standard:|X1, accuracy ±0.05 °C",
        "Reference standard:|X1, accuracy ±0.05 °C / Tolerance:|±0.5 °C",
        "Tolerance, °C|0.5|Standard:|X1, accuracy ±0.05 °C",
        "Standard:|X1, accuracy ±0.05 °C|Date|2026-01-05|Tolerance:|±0.5 °C",
        "Test gauge accuracy:|±0.05 °C / Tolerance:|±0.5 °C",
        "Reference standard:|X1 / |Accuracy: ±0.05 °C / Tolerance:|±0.5 °C",
        "Эталон:|ЛТ-300, ПГ ±0,05 °C / Пределы допускаемой погрешности:|±0,5 °C",
    ],
)
def test_the_instrument_keeps_its_own_mpe(read, lines):
    study = taken(read(lines))
    assert (study.mpe.value, study.uncertainty.standard.terms[0].value, study.source.notes) == ("0.5", "0.05", ())


@pytest.mark.parametrize(
    "line", ["Instrument:|Reference thermometer, accuracy ±0.1 °C", "Accuracy of used instrument: ±0.5 °C"]
)
def test_the_instrument_under_test_is_no_standard(read, line):
    assert taken(read(line)).uncertainty == BLANK.uncertainty


def test_an_uncertainty_that_was_entered_stays(read):
    before = fields.put(BLANK, {"uncertainty": Uncertainty(whole=Term(value="0.1"))})
    study = taken(read("Эталон: ЛТ-300, ПГ ±0,05 °C"), before)
    assert (study.uncertainty, [own.code for own in study.source.notes]) == (before.uncertainty, ["standard-not-taken"])


def test_a_transmitter_s_standard_is_that_of_its_input(read):
    """16 mA stand for 200 kPa, so 0.1 kPa is 0.008 mA."""
    readings = [["Input, kPa", "Output, mA"], [0, 4.01], [100, 12.01], [200, 20.02]]
    study = taken(read("Range: 0…200 kPa / Calibrator: DPI 610, U = 1 mbar (k=2)", readings))
    result = evaluate(fields.put(study, OTHERS | {"transfer.shape": Shape.LINEAR}))
    assert list(result.budget.u) == pytest.approx([0.004] * 3)
    for size in ("0.002 mA", "0.02 % of reading"):
        assert taken(read(f"Calibrator: DPI 610, accuracy ±{size}", readings)).uncertainty == BLANK.uncertainty
