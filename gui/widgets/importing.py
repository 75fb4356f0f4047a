"""From a file or pasted text, through the import dialog, to a table."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from engine.files.sheets.read import SUFFIXES, first_look, read_file, read_pasted
from engine.i18n import _
from engine.table import Imported, Schema
from gui.tasks import wait_for
from gui.widgets import dialogs
from gui.widgets.import_dialog import ImportDialog

PATTERNS = " ".join(f"*{suffix}" for suffix in SUFFIXES)


def choose_spreadsheet(parent: QWidget) -> Path | None:
    return dialogs.file_to_open(parent, _("Import readings"), _("Spreadsheets") + f" ({PATTERNS})")


def import_readings(parent: QWidget, origin: Path | str, schema: Schema) -> Imported | None:
    """Import from a file or from pasted text. None if it fails, which is reported, or if the user gives up."""
    found = import_for_any(parent, origin, {"": schema})
    return found[1] if found else None


def import_for_any(parent: QWidget, origin: Path | str, uses: dict[str, Schema]) -> tuple[int, Imported] | None:
    """The same where the user may choose among several uses, of which the index is given too."""
    with dialogs.reporting(parent):
        if isinstance(origin, Path):
            top = wait_for(parent, _("Reading the file…"), partial(first_look, origin))
            sheets = top or wait_for(parent, _("Reading the file…"), partial(read_file, origin))
            name, path = origin.name, origin
        else:
            top, sheets, name, path = [], read_pasted(origin), _("the clipboard"), None
        dialog = ImportDialog(parent, name, sheets, uses, path if top else None)
        if dialogs.accepted(dialog):
            dialog.remember()
            where = f"{name}, {dialog.sheet.name}" if len(sheets) > 1 else name
            return dialog.use_box.currentIndex(), dialog.found.imported(where, path)
    return None
