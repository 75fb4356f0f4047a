"""The gauge check as the registry knows it."""

from collections.abc import Iterator
from dataclasses import replace

from engine import fields
from engine.i18n import _
from engine.procedures import Intake, Procedure
from engine.procedures.conformity import columns
from engine.procedures.conformity.audit import audit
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
from engine.table import Imported, Table


def adopt(study: ConformityStudy, imported: Imported) -> ConformityStudy:
    """Take imported readings. A column of limits or uncertainties switches on the setting that uses it."""
    table = imported.table
    changes: dict[str, object] = {"readings": table, "source": imported.source}
    if imported.unit:
        changes["instrument.unit"] = imported.unit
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


def _consequences(before: ConformityStudy, after: ConformityStudy) -> Iterator[str]:
    if after.mpe != before.mpe:
        yield _("The sheet's own limits will be used in place of the study's MPE.")
    if after.uncertainty != before.uncertainty:
        yield _("The sheet's own uncertainties will be used in place of the study's u_E.")
    if before.instrument.serial.strip():
        yield _("The serial number stays {serial}.").format(serial=before.instrument.serial)


def _links(study: ConformityStudy) -> list[str]:
    return [term.link for term in study.uncertainty.terms_in_use() if term.given is Given.STUDY]


def _is_slow(study: ConformityStudy) -> bool:
    return len(study.readings) > 5000 or study.uncertainty.distribution is Distribution.MONTE_CARLO


GAUGE_CHECK = Procedure(
    blank=ConformityStudy(),
    evaluate=evaluate,
    describe=describe,
    record=record,
    is_slow=_is_slow,
    intake=Intake(
        columns.SCHEMA,
        adopt,
        unit=lambda study: study.instrument.unit.strip(),
        template=lambda study: Table.headed("reference", "indication", "direction", "condition", "serial"),
        consequences=_consequences,
    ),
    links=_links,
    audit=audit,
    identity={
        "item": "instrument.kind",
        "serial": "instrument.serial",
        "tested": "circumstances.date",
        "conditions": "circumstances.conditions",
        "standards": "circumstances.standard",
        "tested_by": "circumstances.tested_by",
    },
)
