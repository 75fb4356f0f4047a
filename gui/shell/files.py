"""What the File menu does. Spreadsheet code loads on first use, so that the home page need not wait for it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QGuiApplication

from engine.files import disk, project_file
from engine.i18n import _
from engine.problems import FileError
from engine.procedures import procedure
from engine.project import Entry, Project
from gui import settings
from gui.procedures import CARDS, FOR_SPREADSHEETS
from gui.shell.autosave import Orphan
from gui.tasks import wait_for
from gui.widgets import dialogs

if TYPE_CHECKING:
    from gui.shell.window import MainWindow


class FileActions:
    def __init__(self, window: MainWindow) -> None:
        self._window, self._session = window, window.session
        self._on_disk: bytes | None = None  # the project's file as this window last saw it

    def new_project(self) -> None:
        if self.may_close():
            self._start(Project(), None)

    def browse(self) -> None:
        kinds = _("Projects and spreadsheets") + " (*.guardband *.xlsx *.xlsm *.csv *.tsv *.txt)"
        if path := dialogs.file_to_open(self._window, _("Open"), kinds):
            self.open_any(path)

    def browse_for_readings(self) -> None:
        from gui.widgets.import_dialog import choose_spreadsheet

        if path := choose_spreadsheet(self._window):
            self._import(path)

    def open_any(self, path: Path) -> None:
        settings.remember_folder(path.parent)
        if not project_file.is_project(path):
            self._import(path)
            return
        with dialogs.reporting(self._window):
            project_file.load(path)  # a bad file is refused before the open project is given up
            if self.may_close():
                self._start(project_file.load(path), path)  # again: the user may just have saved into it
                self._on_disk = _content(path)
                settings.remember_file(path)

    def paste_readings(self) -> None:
        self._import(QGuiApplication.clipboard().text())

    def recover(self, orphan: Orphan) -> None:
        with dialogs.reporting(self._window):
            project = project_file.load(orphan.copy)
            if self.may_close():
                self._start(project, orphan.origin, unsaved=True)
                if self._window.autosave.write():
                    orphan.discard()

    def may_close(self) -> bool:
        """Whether the open project may be left: it is saved, or the user gives up its changes."""
        self._window.finish_edits()
        if not self._session.modified:
            return True
        question = _("“{name}” has changes that are not saved.").format(name=self._window.project_name)
        answer = dialogs.ask(self._window, question, _("Save"), _("Discard"))
        return answer == 1 or (answer == 0 and self.save())

    def save(self) -> bool:
        path = self._session.path
        if path is None:
            return self.save_as()
        if _content(path) not in (None, self._on_disk):
            question = _("“{name}” on the disk is not the version that this window opened or saved.").format(
                name=path.name
            )
            answer = dialogs.ask(self._window, question, _("Save under another name…"), _("Overwrite it"))
            if answer != 1:
                return answer == 0 and self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        entries = self._session.project.entries
        name = entries[0].name if entries and not self._session.path else self._window.project_name
        path = dialogs.file_to_write(
            self._window, _("Save the project"), name, _("Guardband project"), project_file.SUFFIX
        )
        return path is not None and self._write(path)

    def export(self) -> None:
        from engine.files.reports.xlsx import Chapter, write_report

        window = self._window
        window.finish_edits()
        view = window.view
        if view is None or view.editor.document is None:
            dialogs.tell(window, _("The study has no verdict yet, so there is no protocol to export."))
            return
        question = _("The what-if on the screen is not applied. The protocol will show the study without it.")
        if view.has_what_if and dialogs.ask(window, question, _("Export")) is None:
            return
        chapter = Chapter(view.editor.entry, view.editor.document)
        name = _("{name} protocol").format(name=chapter.entry.name)
        if path := dialogs.file_to_write(window, _("Export the protocol"), name, _("Excel workbook"), ".xlsx"):
            with dialogs.reporting(window):
                wait_for(window, _("Writing the protocol…"), lambda progress: write_report(path, [chapter], progress))
                window.announce(_("Exported to {path}").format(path=path))

    def save_template(self) -> None:
        from engine.files.reports.xlsx_data import write_template

        kind = procedure(FOR_SPREADSHEETS)
        path = dialogs.file_to_write(
            self._window, _("Save an empty template"), _("Readings"), _("Excel workbook"), ".xlsx"
        )
        if path:
            with dialogs.reporting(self._window):
                write_template(path, kind.schema, kind.template)
                self._window.announce(_("Saved {path}. Fill it in, and drop it on this window.").format(path=path))

    def _import(self, origin: Path | str) -> None:
        from gui.widgets.import_dialog import import_readings

        kind = procedure(FOR_SPREADSHEETS)
        if imported := import_readings(self._window, origin, kind.schema):
            name = origin.stem if isinstance(origin, Path) else _(CARDS[FOR_SPREADSHEETS].study_name)
            study = kind.adopt(kind.blank, imported.table, imported.unit, imported.source)
            self._window.add_studies([Entry(name, FOR_SPREADSHEETS, study)], guided=True)

    def _start(self, project: Project, path: Path | None, *, unsaved: bool = False) -> None:
        self._on_disk = None
        self._session.start(project, path, unsaved=unsaved)
        self._window.show_study(project.entries[0].id if project.entries else "")

    def _write(self, path: Path) -> bool:
        self._window.finish_edits()
        with dialogs.reporting(self._window):
            project_file.save(self._session.project, path)
            self._on_disk, self._session.path = _content(path), path
            self._session.history.setClean()
            settings.remember_file(path)
            self._window.announce(_("Saved {path}").format(path=path))
            return True
        return False


def _content(path: Path) -> bytes | None:
    try:
        return disk.read_bytes(path)
    except FileError:
        return None
