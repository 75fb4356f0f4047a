"""A set-up that does not suit its readings is a doubt, and what is signed can be checked by itself."""

from dataclasses import replace

import pytest

from engine.document.plot import Curve, Plot
from engine.document.tones import Ink, Tone
from engine.files.sheets.evidence.instrument import instrument_in
from engine.files.sheets.evidence.titles import stated_in
from engine.procedures import procedure
from engine.procedures.conformity.evaluate import evaluate
from engine.procedures.conformity.study import ConformityStudy, MpeForm, RuleKind, Shape
from engine.study import fields
from engine.study.table import Table
from engine.units.exact import amounts_in

LOADS = ["0", "1", "5", "15"]


def study_of(cells, **settings):
    changes = {path.replace("__", "."): value for path, value in settings.items()}
    return fields.put(ConformityStudy(readings=Table.of(cells)), changes)


def described(study):
    return procedure("conformity").describe(evaluate(study))


def codes(study):
    return [own.code for own in described(study).doubts]


def scale(interval, shown=LOADS, **more):
    return study_of(
        {"reference": LOADS, "indication": shown} | more.pop("cells", {}),
        instrument__unit="kg",
        instrument__error_unit="g",
        instrument__interval=interval,
        mpe__form=MpeForm.WEIGHING,
        uncertainty__whole__value="0.25",
        **more,
    )


def test_an_interval_in_the_wrong_unit_earns_no_green():
    shown, ends = ["0", "1", "5", "15.050"], {"instrument__range_low": "0", "instrument__range_high": "15"}
    assert codes(scale("5", shown, **ends)) == codes(scale("5", shown)) == ["interval-unlikely"]
    assert described(scale("0.005", shown, **ends)).verdict.tone is Tone.BAD


def test_the_changeover_method_presumes_steps_of_e():
    more = {"cells": {"added_load": ["2.5 g"] * 4}, "instrument__changeover": True}
    assert codes(scale("0.05", ["0", "1", "5", "15.005"], **more)) == ["interval-unlikely"]
    document = described(scale("0.005", ["0", "1", "5", "15.005"], **more))
    columns = dict(document.brief(True).blocks[0].columns)
    assert (document.doubts, str(columns["ΔL"](3)), str(columns["Error, g"](3))) == ([], "2.5 g", "5.0")


def test_the_steps_of_a_class_are_drawn_as_steps_in_any_unit_of_the_errors():
    """Class III with e = 5 g: 2.5 g up to 2.5 kg, 5 g up to 10 kg, and then 7.5 g."""
    items = described(scale("0.005")).all(Plot)[0].items
    upper = next(own for own in items if isinstance(own, Curve) and own.ink is Ink.LIMIT)
    assert {(2.5, 2.5), (2.5, 5), (10, 5), (10, 7.5)} <= set(zip(upper.x.tolist(), upper.y.tolist(), strict=True))


def test_ideal_outputs_that_are_taken_for_inputs():
    study = study_of(
        {"reference": ["4", "12", "20"], "indication": ["4.004", "12.02", "20.03"]},
        instrument__unit="mA",
        instrument__range_low="0",
        instrument__range_high="40",
        transfer__shape=Shape.LINEAR,
        transfer__input_unit="kPa",
        transfer__output_low="4",
        transfer__output_high="20",
        mpe__value="0.04",
        uncertainty__whole__value="0.002",
    )
    (doubt,) = described(study).doubts
    assert described(fields.put(study, doubt.fixes[0].changes)).verdict.tone is Tone.GOOD
    inputs = Table.of({"reference": ["0", "20", "40"], "indication": ["4.004", "12.02", "20.03"]})
    assert codes(replace(study, readings=inputs)) == []


@pytest.mark.parametrize(("last", "judged", "expected"), [("2.4", False, 1), ("2.4", True, 0), ("2.0", False, 0)])
def test_a_single_reading_in_the_guard_band(last, judged, expected):
    """The acceptance limit is 2.5 − 2·0.2 = 2.1."""
    study = study_of(
        {"reference": ["20"] * 3, "error": ["1.7", "1.8", last]},
        mpe__value="2.5",
        uncertainty__whole__value="0.2",
        rule__kind=RuleKind.GUARD_BAND,
        mean_judged=judged,
    )
    assert codes(study).count("single-outside") == expected


@pytest.mark.parametrize(
    ("cells", "facts"),
    [
        (["e = d:", "5 g"], {"interval": "5 g"}),
        (["Поверочный интервал e, г", "2"], {"interval": "2 г"}),
        (["Max:", "15 kg", "Min:", "100 g", "e", "5", "g"], {"range": "15 kg", "interval": "5 g"}),
        (["Max: 6 kg; e: 2 g"], {"range": "6 kg", "interval": "2 g"}),
    ],
)
def test_the_markings_of_a_balance_in_a_title_block(cells, facts):
    assert {key: text.strip() for key, text in stated_in(cells)} == facts


@pytest.mark.parametrize(
    ("text", "unit", "bare"),
    [
        ("1/2/10 g", "kg", "0.001/0.002/0.01"),
        ("0,05 mm/m", "%", "0.005"),
        ("±0.5 K", "°C", "0.5"),
        ("5 g", "kPa", ""),
        ("9.6 ppm0.01", "%", ""),
        ("5 %2", "%", ""),
        ("5 g1.0", "kg", ""),
        ("5 cm3", "L", "0.005"),
    ],
)
def test_a_size_may_be_typed_with_its_own_unit(text, unit, bare):
    assert amounts_in(text, unit) == bare


@pytest.mark.parametrize(
    ("texts", "unit", "facts"),
    [
        (["Термопара ТХА (К)"], "mV", {"kind": "thermocouple", "sensor": "K"}),
        (["RTD probe, PT 1000, 4 wires"], "Ω", {"kind": "resistance-thermometer", "sensor": "Pt1000"}),
        (["Весы настольные"], "г", {"kind": "balance"}),
        (["Pressure transmitter"], "mA", {"kind": "pressure-transmitter"}),
        (["Pressure transmitter with square root"], "mA", {}),
        (["Thermometer with a Pt100 probe"], "°C", {}),
        (["Pt100 and 100П"], "Ω", {}),
        (["Pressure balance"], "bar", {}),
        (["Multimeter, type B-7"], "mV", {}),
        (["Millivoltmeter, type B"], "mV", {}),
    ],
)
def test_a_kind_is_offered_only_where_words_and_unit_leave_no_other(texts, unit, facts):
    assert dict(instrument_in(texts, unit)) == facts
