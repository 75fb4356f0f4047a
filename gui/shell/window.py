"""The main window: the study list beside the home page or the chosen study."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMimeData, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QMenuBar, QSplitter, QStackedWidget

from engine.files.project_file import is_project
from engine.i18n import _
from engine.project.entries import Project
from gui import language, settings
from gui.forms import dialogs
from gui.shell.autosave import Orphan, orphans
from gui.shell.files import FileActions
from gui.shell.home import HomePage
from gui.shell.menus import Menus, run_late
from gui.shell.studies import StudyActions
from gui.shell.workspace import Workspace

if TYPE_CHECKING:
    from engine.document.cautions import Place
    from gui.shell.study_list import StudyList
    from gui.shell.study_view import StudyView


class MainWindow(QMainWindow):
    def __init__(self, *, opening: bool = False) -> None:
        """While it is `opening` a project, it shows no page."""
        super().__init__()
        self.work = Workspace(self)
        self.session, self.autosave = self.work.session, self.work.autosave
        self.files, self.study_actions = FileActions(self.work), StudyActions(self.work)
        self._views: dict[str, StudyView] = {}
        self._closed = False
        self.setAcceptDrops(True)
        self.statusBar().setSizeGripEnabled(False)
        self._build()
        self.work.study_wanted.connect(lambda entry_id, guided: self.show_study(entry_id, guided=guided))
        self.work.announced.connect(self._announce)
        self.work.save_wanted.connect(self.files.save)
        self.session.changed.connect(self._follow_project)
        self.session.revisited.connect(self._revisit)
        self.session.history.cleanChanged.connect(self._retitle)
        self.autosave.failed.connect(self.statusBar().showMessage)

        if not self.restoreGeometry(settings.geometry()):
            room = self.screen().availableSize()
            self.resize(min(1366, room.width()), min(768, room.height()))
            if room.width() <= 1366:
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self._follow_project()
        self._menus.follow("") if opening else self.show_study("")

    @property
    def view(self) -> StudyView | None:
        return self.work.view

    def _build(self) -> None:
        """All that has a language."""
        language.speak(settings.language())
        self.home = HomePage()
        self.studies: StudyList | None = None
        self._stack = QStackedWidget()
        self._stack.setMinimumWidth(640)  # so that no page can push the window beyond a small screen
        self._stack.addWidget(self.home)
        self._splitter = QSplitter(childrenCollapsible=False)
        self._splitter.addWidget(self._stack)
        self.setCentralWidget(self._splitter)
        self.setMenuBar(QMenuBar())
        self._menus = Menus(self.menuBar(), self.work, self.files, self.study_actions, self.use_language)

        self.home.study_wanted.connect(self.study_actions.new_study)
        self.home.kind_wanted.connect(self.study_actions.new_check)
        self.home.example_wanted.connect(self.study_actions.open_example)
        self.home.type_wanted.connect(partial(self._run, "types:start_from"))
        self.home.library_wanted.connect(partial(self._run, "types:open_library"))
        self.home.file_wanted.connect(self.files.open_any)
        self.home.browse_wanted.connect(self.files.browse)
        self.home.paste_wanted.connect(self.files.paste_readings)
        self.home.template_wanted.connect(self.files.save_template)
        self.home.recovery_wanted.connect(self.files.recover)
        self.home.discard_wanted.connect(self._discard)

    def _add_study_list(self) -> None:
        from gui.shell.study_list import StudyList  # not needed to show the home page

        self.studies = StudyList(self.session)
        self.studies.items.addActions(self._menus.of_a_study)
        self.studies.chosen.connect(self.show_study)
        self.studies.items.itemDoubleClicked.connect(lambda: self.study_actions.rename_study())
        self.studies.select("")
        self._splitter.insertWidget(0, self.studies)
        self._splitter.setStretchFactor(1, 1)
        self._splitter.setSizes([170, 1000])

    def use_language(self, code: str) -> None:
        """An empty code is the system's language. The work, its history and each study's step stay."""
        self.work.finish_edits()
        question = _("A what-if is not applied, and will be reset.")
        if (
            any(view.has_what_if for view in self._views.values())
            and dialogs.ask(self, question, _("Continue")) is None
        ):
            code = settings.chosen_language()
            self._menus.tick(f"language.{code}")
            return
        settings.remember_language(code)
        shown, places = (
            self.view.editor.entry.id if self.view else "",
            {key: view.place for key, view in self._views.items()},
        )
        project, self.work.view = self.session.project, None
        self.session.adopt(Project())
        self._build()
        self.session.adopt(project)
        for key, place in places.items():
            self.show_study(key)
            self._views[key].go_to(place)
        self.show_study(shown)

    def _run(self, command: str, *arguments: object) -> None:
        run_late(command, self.work, *arguments)

    def _announce(self, text: str) -> None:
        self._retitle()
        self.statusBar().showMessage(text, 10_000)

    def show_study(self, entry_id: str, *, guided: bool = False) -> None:
        """Show a study, or the home page if there is none with this id."""
        editor = self.session.editors.get(entry_id)
        if editor and entry_id not in self._views:
            from gui.shell.study_view import StudyView  # not needed to show the home page

            view = self._views[entry_id] = StudyView(editor, new=guided)
            view.report_wanted.connect(partial(run_late, "reporting:report", self.work))
            view.study_wanted.connect(self._show_place)
            editor.command_wanted.connect(self._run)
            self._stack.addWidget(view)
        self.work.view = self._views.get(entry_id)
        if self.view is None:
            self.home.refresh(orphans())
        self._stack.setCurrentWidget(self.view or self.home)
        if self.studies:
            self.studies.select(entry_id)
        self._menus.follow(editor.entry.procedure if editor else "")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _files_in(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = _files_in(event.mimeData())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        # A dialog opened inside the drop would freeze the file manager that the file came from.
        QTimer.singleShot(0, self, lambda: self._take(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._closed:
            return
        if not self.files.may_close():
            event.ignore()
            return
        self._closed = True
        settings.remember_geometry(self.saveGeometry())
        self.autosave.stop()
        self.session.history.blockSignals(True)
        for editor in self.session.editors.values():
            editor.stop()

    def _take(self, paths: list[Path]) -> None:
        self.activateWindow()
        if not any(map(is_project, paths)) and self.view and self.view.page.take_files(paths):
            return
        for path in paths:
            self.files.open_any(path)

    def _discard(self, orphan: Orphan) -> None:
        question = _("Discard the unsaved work on “{name}” for good?").format(name=orphan.name)
        if dialogs.ask(self, question, _("Discard")) is not None:
            orphan.discard()
            self.home.refresh(orphans())

    def _follow_project(self) -> None:
        entries = self.session.project.entries
        for entry_id in self._views.keys() - self.session.editors.keys():
            view = self._views.pop(entry_id)
            if view is self.view:
                self.work.view = None
                self.show_study(entries[-1].id if entries else "")
            self._stack.removeWidget(view)
            view.setParent(None)
            view.deleteLater()
        if entries and not self.studies:
            self._add_study_list()
        if self.studies:
            self.studies.setVisible(bool(entries))
        self._retitle()

    def _show_place(self, place: Place) -> None:
        self.show_study(place.study)
        if self.view:
            self.view.show_place(place)

    def _revisit(self, entry_id: str, field: str) -> None:
        if entry_id in self.session.editors:
            self.show_study(entry_id)
            if self.view:
                self.view.revisit(field)

    def _retitle(self) -> None:
        self.setWindowTitle(f"{self.work.project_name}[*] — Guardband")
        if self.isWindowModified() != self.session.modified:  # each call goes to the window system
            self.setWindowModified(self.session.modified)


def _files_in(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
