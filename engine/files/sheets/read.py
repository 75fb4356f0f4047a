"""Opens a spreadsheet, telling its format by its content."""

from pathlib import Path

from engine.files import disk
from engine.files.sheets.sheet import Sheet
from engine.files.sheets.text import decode, read_text
from engine.i18n import _
from engine.problems import FileError
from engine.progress import Progress, unwatched

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"


def read_file(path: Path, progress: Progress = unwatched) -> list[Sheet]:
    content = disk.read_bytes(path)
    try:
        if content.startswith(_ZIP):
            from engine.files.sheets.xlsx import read_xlsx  # openpyxl is slow to load

            return read_xlsx(content, progress)
        if content.startswith(_COMPOUND):
            if "EncryptedPackage".encode("utf-16-le") in content:
                raise FileError(_("it is protected by a password; save a copy without one"))
            raise FileError(_("it is in the old .xls format; save it as .xlsx"))
        return [read_text(decode(content), path.stem)]
    except FileError as error:
        raise FileError(_("Cannot read “{name}”: {cause}.").format(name=path.name, cause=error)) from error


def read_pasted(text: str) -> list[Sheet]:
    try:
        return [read_text(text, _("Clipboard"))]
    except FileError as error:
        raise FileError(_("Cannot read the clipboard: {cause}.").format(cause=error)) from error
