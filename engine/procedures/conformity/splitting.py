"""One instrument of a study that holds several, for a protocol of its own."""

from dataclasses import replace

from engine.i18n import _, listing
from engine.problems import UserError
from engine.procedures.conformity.columns import SERIAL
from engine.procedures.conformity.required import serial_in
from engine.procedures.conformity.study import ConformityStudy
from engine.study.table import Table


def serials_of(study: ConformityStudy) -> list[str]:
    """Refuses a reading that is no instrument's, since no protocol would hold it."""
    table = study.readings
    named = {row: table.cell(row, SERIAL.key).strip() for row in table.filled_rows()}
    if not any(named.values()):
        raise UserError(_("The readings have no column of serial numbers."))
    for row in (row for row, serial in named.items() if not serial):
        raise UserError(_("Row {row} of the readings has no serial number.").format(row=row + 1))
    return list(dict.fromkeys(named.values()))


def of_one_instrument(study: ConformityStudy, serial: str) -> ConformityStudy:
    """It keeps the sheet's name, and its own doubts and edits. Without the path, no rereading brings the rest back."""
    if serial not in (serials := serials_of(study)):
        raise UserError(
            _("No reading is of No. {serial}. They are of: {serials}.").format(
                serial=serial, serials=listing(serials, 12)
            )
        )
    readings, places = _own_rows(study.readings, {serial})
    edits = tuple(
        own if own.gone else replace(own, row=places[own.row])
        for own in study.source.edits
        if own.gone or own.row in places
    )
    notes = tuple(own for own in study.source.notes if serial_in(own) == serial or serial_in(own) not in serials)
    return replace(
        study,
        instrument=replace(study.instrument, serial=serial),
        readings=readings,
        inspections=_own_rows(study.inspections, {serial, ""})[0],
        source=replace(study.source, path="", edits=edits, notes=notes),
    )


def _own_rows(table: Table, serials: set[str]) -> tuple[Table, dict[int, int]]:
    """Without the column of serial numbers, and with where each row stands now."""
    rows = [row for row, own in enumerate(table.column(SERIAL.key)) if own.strip() in serials]
    cells = {key: [own[row] for row in rows] for key, own in table.columns.items() if key != SERIAL.key}
    return Table.of(cells), {row: place for place, row in enumerate(rows)}
