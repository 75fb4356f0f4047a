"""Tries the parts of an installation that no worked example needs."""

import tempfile
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from engine.files import disk, project_file
from engine.files.reports.report import Report, chapters_of, write_report
from engine.files.sheets.formats.read import read_file
from engine.frozen import frozen
from engine.i18n import N_, _
from engine.problems import FileError
from resources import FOLDER

Trial = Callable[[], None]
"""Raises if the part does not work."""

TITLES = {
    "pdf": N_("PDF document"),
    "docx": N_("Word document"),
    "xlsx": N_("Excel workbook"),
    "window": N_("The window"),
}


@frozen
class Part:
    key: str
    fault: str = ""


def try_parts(window: Trial | None) -> list[Part]:
    trials: Mapping[str, Trial | None] = {
        "pdf": partial(_report, ".pdf", _has_pages),
        "docx": partial(_report, ".docx", _has_tables),
        "xlsx": partial(_report, ".xlsx", _has_readings),
        "window": window,
    }
    return [Part(key, _fault(trial)) for key, trial in trials.items() if trial]


def _fault(trial: Trial) -> str:
    try:
        trial()
    except Exception as error:  # a broken library can fail in any way
        return str(error) or type(error).__name__
    return ""


def _report(suffix: str, is_whole: Callable[[Path], bool]) -> None:
    project = project_file.load(FOLDER / "examples" / "gauge-run.guardband")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "report").with_suffix(suffix)
        write_report(path, Report(chapters_of(project, project.entries)))
        if not is_whole(path):
            raise FileError(_("The report was written, but does not read back."))


def _has_pages(path: Path) -> bool:
    from engine.files.reports.paper import page_images

    return next(page_images(disk.read_bytes(path), 36, range(1))).entropy() > 2  # a blank page has log2(3)


def _has_tables(path: Path) -> bool:
    import docx

    document = docx.Document(str(path))
    return bool(document.tables) and len(document.inline_shapes) > 0


def _has_readings(path: Path) -> bool:
    return any(sheet.is_data and sheet.rows for sheet in read_file(path))
