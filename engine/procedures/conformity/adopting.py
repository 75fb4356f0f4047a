"""The settings that follow from a sheet: from its columns, and from what its title block states."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from engine.i18n import _
from engine.instruments.classes import WeighingClass, two_terms
from engine.instruments.designations import SHAPES, settings_of
from engine.instruments.kinds import kinds
from engine.procedures.conformity import columns
from engine.procedures.conformity.borrowing import with_borrowed_limits, with_limits_of_the_class
from engine.procedures.conformity.chain.transfer import input_unit, output_unit, unit_of_errors
from engine.procedures.conformity.ideal_outputs import with_ideal_outputs
from engine.procedures.conformity.presets import kind_of, settle
from engine.procedures.conformity.required import inspections_with, limits_in, with_open_requirements
from engine.procedures.conformity.restating import in_one_unit, is_relative
from engine.procedures.conformity.stated_standard import with_stated_standard
from engine.procedures.conformity.study import (
    Allowance,
    Component,
    ConformityStudy,
    Given,
    HysteresisForm,
    Measure,
    Mpe,
    MpeForm,
    Scale,
    Shape,
    Side,
    Spread,
    Term,
    Treatment,
)
from engine.study import fields
from engine.study.table import Imported, Table
from engine.text.numerals import parse, parse_range, plain, split_suffix
from engine.units.exact import exact_conversion, is_convertible
from engine.units.spelling import same_unit

_DESCRIPTIVE = {
    "type": "instrument.kind",
    "serial": "instrument.serial",
    "date": "circumstances.date",
    "conditions": "circumstances.conditions",
    "standard": "circumstances.standard",
    "tester": "circumstances.tested_by",
    "cold-junction": "transfer.cold_junction",
}
_TERMS = {columns.MPE_READING: "reading_percent", columns.MPE_RANGE: "span_percent", columns.MPE_DIGITS: "digits"}


def adopt(study: ConformityStudy, imported: Imported) -> ConformityStudy:
    """Take imported readings. A column of limits or uncertainties switches on the setting that uses it."""
    imported, before = with_borrowed_limits(in_one_unit(imported)), study
    table = imported.table
    changes: dict[str, object] = {"readings": table, "source": imported.source}
    if imported.unit or table.has(columns.UNIT.key):
        changes["instrument.unit"] = imported.unit
    if table.has(columns.ADDED_LOAD.key):
        changes["instrument.changeover"] = True
    if table.has(columns.FLOW.key) and not len(study.mpe.steps):
        changes["mpe.by_flow"] = True
    if table.has(columns.HYSTERESIS_LIMIT.key):
        changes["hysteresis.form"] = HysteresisForm.COLUMN
    changes |= column_spread(table)
    is_new = not (study.instrument.family or len(study.readings))
    study = fields.put(study, changes)
    study = _of_kind(study, imported.facts) if is_new else study
    study = fields.put(study, _of_sensor(study, imported.facts))
    study = fields.put(study, stated := _stated(imported.facts, study))
    study = with_ideal_outputs(study, imported.facts)
    study = fields.put(
        study, {**limits_in(imported.facts, study), "inspections": inspections_with(imported.facts, study)}
    )
    study = fields.put(study, _stated_uncertainty(imported.facts.get("uncertainty", ""), study))
    study = with_stated_standard(study, imported.facts)
    study = with_limits_of_the_class(with_open_requirements(study, before), imported)
    table = study.readings
    # Where the title block has the MPE, one table of several may repeat it in a column.
    limits = {} if "mpe.form" in stated and columns.rows_without_limits(table) else column_limits(table)
    return fields.put(study, {**limits, **column_uncertainty(study, imported.k)})


def with_stated_limits(study: ConformityStudy, facts: Mapping[str, str]) -> ConformityStudy:
    """With the range and the limits of a title block in place of its own."""
    study = settle(study, fields.put(study, {"instrument.grade": facts.get("grade", study.instrument.grade)}))
    return fields.put(study, _stated(facts, study) | limits_in(facts, study))


def consequences(before: ConformityStudy, after: ConformityStudy) -> Iterator[str]:
    if after.mpe != before.mpe:
        yield _("The sheet's own limits will be used in place of the study's MPE.")
    if after.hysteresis != before.hysteresis and before.hysteresis.form is not HysteresisForm.NONE:
        yield _("The sheet's own limit on the hysteresis will be used in place of the study's.")
    if after.spread != before.spread and before.spread.limit.measure is not Measure.NONE:
        yield _("The sheet's own limit on the spread will be used in place of the study's.")
    if after.uncertainty != before.uncertainty:
        yield _("The sheet's own uncertainties will be used in place of the study's u_E.")
    if before.instrument.serial.strip() and after.instrument.serial == before.instrument.serial:
        yield _("The serial number stays {serial}.").format(serial=before.instrument.serial)


def column_limits(table: Table) -> dict[str, object]:
    """The changes that make a study use its columns of limits, if it has any."""
    return {"mpe.form": MpeForm.COLUMN} if any(table.has(column.key) for column in columns.LIMIT_COLUMNS) else {}


def column_spread(table: Table) -> dict[str, object]:
    """The same for a column of limits on the spread."""
    found = [column for column in columns.SPREAD_LIMITS if table.has(column.key)]
    return {"spread": Spread(Allowance(Measure.COLUMN), columns.DEVIATION_LIMIT in found)} if found else {}


def column_uncertainty(study: ConformityStudy, k: str, *, alone: bool = False) -> dict[str, object]:
    """The same for its columns of uncertainty. `k` is their coverage factor: empty if the sheet does not say, and 1
    for standard uncertainties. With `alone`, the components that have no column are taken as negligible.
    """
    table, whole = study.readings, study.uncertainty.whole
    if table.has(columns.U_WHOLE.key):
        return {
            "uncertainty.itemised": False,
            "uncertainty.whole": replace(whole, given=Given.STANDARD, scale=Scale.COLUMN),
        }
    if table.has(columns.U_EXPANDED.key):
        return {"uncertainty.itemised": False, "uncertainty.whole": Term(Given.EXPANDED, Scale.COLUMN, k=k)}
    used, changes = columns.point_columns(study), dict[str, object]()
    for name, column in columns.COMPONENT_COLUMNS.items():
        if table.has(column.key) and column not in used:
            expanded = name == "standard" and k != "1"
            term = Term(Given.EXPANDED, Scale.COLUMN, k=k) if expanded else Term(scale=Scale.COLUMN)
            changes[f"uncertainty.{name}"] = Component(Treatment.STATED, (term,))
    if changes and alone and not study.uncertainty.itemised:
        changes = {
            f"uncertainty.{name}": Component(Treatment.NEGLIGIBLE) for name in columns.COMPONENT_COLUMNS
        } | changes
    return changes and {"uncertainty.itemised": True, **changes}


def typed_limit_form(mpe: Mpe) -> MpeForm | None:
    """The form that the typed fields of an MPE fill, if they fill one."""
    if mpe.two_term:
        return MpeForm.TWO_TERM
    if mpe.reading_percent or mpe.span_percent:
        return MpeForm.SUM
    return MpeForm.SYMMETRIC if mpe.value else MpeForm.LIMITS if mpe.lower or mpe.upper else None


def _of_kind(study: ConformityStudy, facts: Mapping[str, str]) -> ConformityStudy:
    """As if the user had chosen the kind, its sensor and its class. What the sheet lacks is not asked for."""
    if (kind := kinds().get(facts.get("kind", ""))) is None or (kind.settings.get("transfer.shape") in SHAPES) != (
        "sensor" in facts
    ):
        return study
    chosen = settle(study, fields.put(study, {"instrument.family": facts["kind"]}))
    sensor = settings_of(facts["sensor"]) if "sensor" in facts else {}
    changes: dict[str, object] = {f"transfer.{key}": own for key, own in sensor.items() if key != "shape"}
    stated = facts.get("grade") or facts.get("class", "")
    if (grade := plain(size) if (size := parse(stated)) else stated) in kind.classes:
        changes["instrument.grade"] = grade
    if study.hysteresis.form is not HysteresisForm.NONE or columns.DOWN not in study.readings.column(
        columns.DIRECTION.key
    ):
        changes["hysteresis"] = study.hysteresis
    return replace(settle(chosen, fields.put(chosen, changes)), readings=study.readings)


def _of_sensor(study: ConformityStudy, facts: Mapping[str, str]) -> dict[str, object]:
    """Where the reference is another quantity than the indication. Only the user can say how they are related."""
    units, own = (
        {split_suffix(text)[1] for text in set(study.readings.column(columns.REFERENCE.key))},
        study.instrument.unit,
    )
    inputs = sorted(unit for unit in units if unit and own and not is_convertible(unit, own))
    if not inputs:
        return {}
    changes: dict[str, object] = {"transfer.input_unit": study.transfer.input_unit or inputs[0]}
    if (ends := parse_range(facts.get("output", ""))) and same_unit(ends[2], own):
        changes |= {"transfer.output_low": plain(ends[0]), "transfer.output_high": plain(ends[1])}
    return changes


def _stated(facts: Mapping[str, str], study: ConformityStudy) -> dict[str, object]:
    """From the facts of the title block that the user has confirmed."""
    changes: dict[str, object] = {path: facts[key] for key, path in _DESCRIPTIVE.items() if key in facts}
    unit = study.instrument.unit
    of_range = input_unit(study) if study.transfer.shape is not Shape.SAME else study.transfer.input_unit or unit
    output = parse_range(facts.get("output", ""))
    is_of_output = output and unit and same_unit(output[2], of_range)  # the references are the ideal outputs
    if ends := output if is_of_output else parse_range(facts.get("range", "")):
        own = "" if not ends[2] or same_unit(ends[2], of_range) else ends[2]
        changes |= {"instrument.range_low": plain(ends[0]), "instrument.range_high": plain(ends[1])}
        changes["instrument.range_unit"] = own
    digits, suffix = split_suffix(facts.get("interval", ""))
    is_mixed = not unit and study.readings.has(columns.UNIT.key)
    if (interval := parse(digits)) and is_convertible(suffix, unit) and not is_mixed:
        changes["instrument.interval"] = plain(exact_conversion(suffix, unit).difference(interval))
    if "grade" in facts and not kind_of(study):
        changes["instrument.grade"] = facts["grade"]
    grade = facts.get("class", "")
    if grade in {each.value for each in WeighingClass}:
        changes |= {"mpe.form": MpeForm.WEIGHING, "mpe.weighing_class": WeighingClass(grade)}
    elif two_terms(grade):
        changes |= {"mpe.form": MpeForm.TWO_TERM, "mpe.two_term": grade}
    elif size := parse(grade):
        changes |= {"mpe.form": MpeForm.SPAN, "mpe.span_percent": plain(size)}
        changes |= {} if kind_of(study) else {"instrument.grade": plain(size)}
    for key, form, path in (
        ("of-span", MpeForm.SPAN, "span_percent"),
        ("of-reading", MpeForm.READING, "reading_percent"),
        ("of-setting", MpeForm.READING, "reading_percent"),
    ):
        if size := parse(facts.get(f"mpe-{key}", "").removesuffix("%")):
            changes |= {"mpe.form": form, f"mpe.{path}": plain(size)}
    if "mpe-of-setting" in facts:  # a wrench is set to its own indication
        shown, marks = (study.readings.column(own.key) for own in (columns.INDICATION, columns.NOMINAL))
        changes["mpe.of_indication"] = shown == marks
    if size_text := _mpe_in(facts.get("mpe", ""), study):
        changes |= {"mpe.form": MpeForm.SYMMETRIC, "mpe.value": size_text}
    if terms := {path: facts[column.key] for column, path in _TERMS.items() if column.key in facts}:
        constant = changes.get("mpe.value", "")
        is_whole = constant or "mpe" not in facts
        changes = {path: own for path, own in changes.items() if not path.startswith("mpe.")}
        changes |= (
            {"mpe": fields.put(Mpe(MpeForm.SUM, constant=str(constant), larger="mpe-larger" in facts), terms)}
            if is_whole
            else {}
        )
    return changes


def _stated_uncertainty(text: str, study: ConformityStudy) -> dict[str, object]:
    """It replaces no uncertainty that the study has."""
    size, _comma, k = text.partition(", k = ")
    digits, unit = split_suffix(size)
    if not (value := parse(digits)) or any(t.value or t.link or t.per_point for t in study.uncertainty.terms_in_use()):
        return {}
    if unit == "%":
        term = Term(Given.EXPANDED, Scale.READING, plain(value), k=k)
        return {"uncertainty.itemised": False, "uncertainty.whole": term}
    for side, wanted in ((Side.OUTPUT, output_unit(study)), (Side.INPUT, input_unit(study))):
        if wanted and is_convertible(unit, wanted):
            is_plain = study.transfer.shape is Shape.SAME and not study.instrument.error_unit
            own = plain(exact_conversion(unit, wanted).difference(value))
            term = Term(Given.EXPANDED, value=own, k=k, side=Side.ERROR if is_plain else side)
            return {"uncertainty.itemised": False, "uncertainty.whole": term}
    return {}


def _mpe_in(text: str, study: ConformityStudy) -> str:
    """One that cannot be given in the errors' unit keeps its own, so that the study refuses it."""
    digits, suffix = split_suffix(text)
    if not (size := parse(digits)):
        return ""
    own, of_errors = suffix or study.instrument.unit, unit_of_errors(study)
    is_mixed = suffix and not of_errors and study.readings.has(columns.UNIT.key)
    if is_mixed or is_relative(study, of_errors) or not is_convertible(own, of_errors):
        return f"{digits} {own}".strip()
    return plain(exact_conversion(own, of_errors).difference(size))
