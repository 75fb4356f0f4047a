"""The gauge check as the registry knows it."""

from dataclasses import replace

from engine import fields
from engine.procedures import Procedure
from engine.procedures.conformity import columns
from engine.procedures.conformity.describe import describe, record
from engine.procedures.conformity.evaluate import evaluate
from engine.procedures.conformity.study import (
    ConformityStudy,
    Distribution,
    Given,
    MpeForm,
    Scale,
    Term,
)
from engine.table import Source, Table


def adopt(study: ConformityStudy, table: Table, unit: str, source: Source) -> ConformityStudy:
    """Take imported readings. A column of limits or uncertainties switches on the setting that uses it."""
    changes: dict[str, object] = {"readings": table, "source": source}
    if unit:
        changes["instrument.unit"] = unit
    if any(table.has(column.key) for column in (columns.MPE, columns.MPE_LOWER, columns.MPE_UPPER)):
        changes["mpe.form"] = MpeForm.COLUMN
    if table.has(columns.ADDED_LOAD.key):
        changes["instrument.changeover"] = True
    whole = study.uncertainty.whole
    if table.has(columns.U_WHOLE.key):
        changes["uncertainty.whole"] = replace(whole, given=Given.STANDARD, scale=Scale.COLUMN)
    elif table.has(columns.U_EXPANDED.key):
        changes["uncertainty.whole"] = Term(Given.EXPANDED, Scale.COLUMN, k="")  # the sheet does not say k
    return fields.put(study, changes)


def _is_slow(study: ConformityStudy) -> bool:
    return len(study.readings) > 5000 or study.uncertainty.distribution is Distribution.MONTE_CARLO


GAUGE_CHECK = Procedure(
    study_type=ConformityStudy,
    blank=ConformityStudy(),
    evaluate=evaluate,
    describe=describe,
    record=record,
    is_slow=_is_slow,
    schema=columns.SCHEMA,
    template=("reference", "indication", "direction", "condition", "serial"),
    readings=lambda study: (study.readings, study.instrument.unit.strip()),
    adopt=adopt,
)
