"""Reads a form, and fills it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from engine.files import disk
from engine.files.reports.own_forms import names
from engine.files.reports.own_forms.excel import ExcelForm
from engine.files.reports.own_forms.package import OFFICE, Package
from engine.files.reports.own_forms.values import Values
from engine.files.reports.own_forms.word import WordForm
from engine.files.reports.report import Report
from engine.frozen import frozen
from engine.i18n import _
from engine.problems import FileError
from engine.progress import Progress, unwatched

_DOCUMENT, _WORKBOOK = f"{OFFICE}.wordprocessingml.document.main+xml", f"{OFFICE}.spreadsheetml.sheet.main+xml"
_FILLED_AS = {
    _DOCUMENT: _DOCUMENT,
    _WORKBOOK: _WORKBOOK,
    f"{OFFICE}.wordprocessingml.template.main+xml": _DOCUMENT,
    f"{OFFICE}.spreadsheetml.template.main+xml": _WORKBOOK,
}
_COMPOUND = b"\xd0\xcf\x11\xe0"


@frozen
class OwnForm:
    name: str
    content: bytes
    suffix: str  # of the filled file

    def filled(self, report: Report, progress: Progress = unwatched) -> bytes:
        with _naming(self.name):
            form = _opened(self.content)
            values = Values(report, form.seen())
            try:
                form.fill(values, progress)
            except (LookupError, ValueError, SyntaxError) as error:  # in a part that only filling reads
                raise _damaged() from error
            return form.package.content()


def read_form(path: Path) -> OwnForm:
    """Its kind is told by its content. What would be wrong with it for any report is refused here."""
    content = disk.read_bytes(path)
    with _naming(path.name):
        return OwnForm(path.name, content, ".docx" if isinstance(_opened(content), WordForm) else ".xlsx")


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except FileError as error:
        raise FileError(_("The form “{name}” cannot be used: {cause}.").format(name=name, cause=error)) from error


def _damaged() -> FileError:
    return FileError(_("it is damaged, or is neither a Word document nor an Excel workbook"))


def _opened(content: bytes) -> WordForm | ExcelForm:
    other_kind = FileError(_("it is in another format; open it in Word or Excel, and save it as .docx or .xlsx"))
    if content.startswith(_COMPOUND) and "EncryptedPackage".encode("utf-16-le") in content:
        raise FileError(_("it is protected by a password; save a copy without one"))
    if content.startswith((_COMPOUND, b"{\\rtf")):
        raise other_kind
    try:
        package = Package(content)
        if package.has("META-INF/manifest.xml"):
            raise other_kind
        (main,) = package.linked("", "officeDocument").values()
        declared = package.declared(main)
        if "macroEnabled" in declared.get("ContentType"):
            raise FileError(_("it is of a kind that holds macros; save it as .docx or .xlsx"))
        if "purl.oclc.org" in package.xml(main).tag:  # “Strict Open XML”
            raise other_kind
        declared.set("ContentType", kind := _FILLED_AS[declared.get("ContentType")])
        form = WordForm(package, main) if kind == _DOCUMENT else ExcelForm(package, main)
        names.check(form.texts)
        form.check()
    except (FileError, MemoryError):
        raise
    except Exception as error:  # a damaged file can fail anywhere in the archive or the XML
        raise _damaged() from error
    return form
