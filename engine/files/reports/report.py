"""A report: the studies that it is of, whose it is, and whether it has been issued."""

import importlib
from collections.abc import Callable, Sequence
from dataclasses import field
from pathlib import Path
from typing import Any

from engine import VERSION
from engine.document.blocks import Document, Verdict
from engine.document.tones import Tone
from engine.files import disk
from engine.files.laboratory import Laboratory
from engine.frozen import frozen
from engine.i18n import N_, _
from engine.problems import FileError
from engine.procedures import procedure
from engine.progress import Progress, unwatched
from engine.project import dependencies
from engine.project.entries import Details, Entry, Form, Issued, Project
from engine.study.doubts import doubt

SUFFIXES = (".pdf", ".docx", ".xlsx")
_TITLES = {
    Form.CERTIFICATE: N_("Calibration certificate"),
    Form.CERTIFICATE_WITH_STATEMENT: N_("Calibration certificate"),
    Form.VERIFICATION: N_("Verification protocol"),
}


@frozen
class Chapter:
    name: str
    document: Document
    entry: Entry | None = None  # the study, where there is one
    result: Any = None
    details: Details = Details()  # where there is no study


@frozen
class Report:
    chapters: Sequence[Chapter]
    laboratory: Laboratory = field(default_factory=Laboratory)
    project: Details | None = None  # of a whole project; otherwise the report is that of its first study
    issued: Issued | None = None  # with no digest, it is the amendment that this draft would be
    notices: Sequence[str] = ()  # on a reprint

    @property
    def details(self) -> Details:
        entry = self.chapters[0].entry
        return self.project or (details_of(entry) if entry else self.chapters[0].details)

    @property
    def title(self) -> str:
        own = _(_TITLES[self.form]) if self.form in _TITLES else self.chapters[0].document.title
        return _("Report") if self.project else own

    @property
    def form(self) -> Form:
        entry = self.chapters[0].entry
        return entry.details.form if entry and not self.project and has_forms(entry) else Form.PROTOCOL

    @property
    def is_draft(self) -> bool:
        """What is not of a project, such as a validation, is never issued."""
        return self.chapters[0].entry is not None and not (self.issued and self.issued.digest)

    @property
    def version(self) -> str:
        return self.issued.version if self.issued else VERSION

    @property
    def name(self) -> str:
        return name_of(self.details.number, self.issued.amendment if self.issued else 0)

    @property
    def footer(self) -> str:
        state = _("digest {digest}").format(digest=self.issued.digest) if self.issued else ""
        parts = (self.name[:55], _("DRAFT") if self.is_draft else state, f"Guardband {self.version}")
        return "  ·  ".join(filter(None, parts))


def name_of(number: str, amendment: int) -> str:
    name = _("No. {serial}").format(serial=number.strip()) * bool(number.strip())
    return _("{name}, amendment {count}").format(name=name, count=amendment) if amendment else name


def has_forms(entry: Entry) -> bool:
    return entry.procedure in ("conformity", "conformity-point")


def details_of(entry: Entry) -> Details:
    """With what the study itself holds of them."""
    return entry.details.filled_from(entry.study, procedure(entry.procedure).identity)


def chapters_of(project: Project, entries: Sequence[Entry], progress: Progress = unwatched) -> list[Chapter]:
    """These studies and those behind them, evaluated anew, so that every text is in the present language."""
    results = dependencies.evaluate_all(project, entries, progress)
    asked = {entry.id for entry in entries}
    every = [*entries, *(entry for entry in project.entries if entry.id in results and entry.id not in asked)]
    return [
        Chapter(entry.name, procedure(entry.procedure).describe(results[entry.id]), entry, results[entry.id])
        for entry in every
    ]


def all_chapters(project: Project, progress: Progress = unwatched) -> list[Chapter]:
    """A study that has no result is named as unfinished, and stops nothing."""
    results, faults = dependencies.evaluate_some(project, project.entries, progress)
    chapters = []
    for entry in project.entries:
        if error := faults.get(entry.id):
            text = _("Not finished: {cause}.").format(cause=error)
            unfinished = doubt("unfinished", text, _("Complete the study, or delete it."))
            document = Document(_("Unfinished study"), Verdict(Tone.DOUBTFUL, text, ""), [unfinished])
        else:
            document = procedure(entry.procedure).describe(results[entry.id])
        chapters.append(Chapter(entry.name, document, entry, results.get(entry.id)))
    return chapters


def write_report(path: Path, report: Report, progress: Progress = unwatched) -> None:
    disk.write_bytes(path, rendered(report, path.suffix.lower(), progress))


def rendered(report: Report, suffix: str, progress: Progress = unwatched) -> bytes:
    module = {".pdf": "pdf", ".docx": "word", ".xlsx": "xlsx"}[suffix]
    render: Callable[[Report, Progress], bytes] = importlib.import_module(f"{__package__}.{module}").render
    try:
        return render(report, progress)
    except OSError as error:  # a workbook's sheets pass through temporary files
        cause = disk.cause_of(error, Path(error.filename or ""))
        raise FileError(_("The report cannot be made: {cause}.").format(cause=cause)) from error
