"""A sheet that has a sensor's ideal outputs beside its inputs, restated with the inputs as the references."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

import numpy as np

from engine.instruments.designations import settings_of
from engine.problems import InputError
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.transfer import characteristic_of, input_unit
from engine.procedures.conformity.study import (
    ConformityStudy,
    Shape,
)
from engine.stats.arrays import floats
from engine.study import fields
from engine.study.checker import Checker
from engine.study.remarks import Remark
from engine.study.table import Table
from engine.text.numerals import parse, parse_range, plain, split_suffix
from engine.units.exact import exact_conversion, is_convertible
from engine.units.spelling import same_unit

_ROUNDED = 4e-4  # of the span: an ideal current of 4…20 mA with two decimals


def with_ideal_outputs(study: ConformityStudy, facts: Mapping[str, str]) -> ConformityStudy:
    """As `by_inputs`, and with the characteristic of the title block where the study has none."""
    tried = _characteristics(study, facts) if study.transfer.shape is Shape.SAME else [study]
    return next((found for own in tried if (found := by_inputs(own)) is not own), study)


def _characteristics(study: ConformityStudy, facts: Mapping[str, str]) -> list[ConformityStudy]:
    """The study with each that the title block allows: its sensor's, or those between its two ranges."""
    if "sensor" in facts:
        return [fields.put(study, {"transfer.shape": Shape(settings_of(facts["sensor"])["shape"])})]
    given, output = (parse_range(facts.get(key, "")) for key in ("range", "output"))
    if not (given and output and same_unit(output[2], study.instrument.unit)):
        return []
    changes: dict[str, object] = {"instrument.range_low": plain(given[0]), "instrument.range_high": plain(given[1])}
    changes |= {"instrument.range_unit": "", "transfer.input_unit": given[2]}
    changes |= {"transfer.output_low": plain(output[0]), "transfer.output_high": plain(output[1])}
    return [fields.put(study, changes | {"transfer.shape": shape}) for shape in (Shape.LINEAR, Shape.ROOT)]


def by_inputs(study: ConformityStudy) -> ConformityStudy:
    """Only where each point is named by its input, and the study's characteristic gives the sheet's references."""
    table, unit = study.readings, input_unit(study)
    is_plain = table.has(columns.POINT.key) and not any(table.has(c.key) for c in (columns.CORRECTION, columns.NOMINAL))
    if study.transfer.shape in (Shape.SAME, Shape.CURVE) or not (unit and is_plain):
        return study
    labels = [split_suffix(text) for text in table.column(columns.POINT.key)]
    ideal = floats([parse(text) for text in table.column(columns.REFERENCE.key)])
    if not all(own and is_convertible(own, unit) and parse(digits) is not None for digits, own in labels):
        return study
    inputs = [exact_conversion(own, unit).value(parse(digits) or Decimal(0)) for digits, own in labels]
    try:
        curve = characteristic_of(study, Checker(study))
    except InputError:
        return study
    if curve is None or not (np.abs(curve.output(floats(inputs)) - ideal) <= _ROUNDED * np.ptp(ideal)).all():
        return study
    cells = {key: own for key, own in table.columns.items() if key != columns.POINT.key}
    readings = Table.of(cells | {columns.REFERENCE.key: tuple(map(plain, inputs))})
    return replace(study, readings=readings, source=study.source.noting(Remark("by-inputs")))
