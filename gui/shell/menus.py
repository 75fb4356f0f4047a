"""The main window's menus."""

import importlib
from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QMenuBar, QMessageBox

from engine import VERSION
from engine.files.examples import EXAMPLES
from engine.i18n import LANGUAGES, _
from gui import settings, theme
from gui.forms import dialogs
from gui.forms.labels import caption
from gui.forms.layouts import named
from gui.procedures import CARDS
from gui.shell.files import FileActions
from gui.shell.studies import StudyActions
from gui.shell.workspace import Workspace
from gui.theme import Theme

Keys = QKeySequence.StandardKey


def run_late(name: str, work: Workspace, *arguments: object) -> None:
    """Run `module:function` of this package, which the home page need not wait for."""
    module, function = name.split(":")
    getattr(importlib.import_module(f"{__package__}.{module}"), function)(work, *arguments)


class Menus:
    def __init__(
        self, bar: QMenuBar, work: Workspace, files: FileActions, studies: StudyActions, speak: Callable[[str], None]
    ) -> None:
        """`speak` changes the window's language."""
        self._bar, self._work, self._files, self._studies, self._speak = bar, work, files, studies, speak
        self._for_a_study: list[QAction] = []  # enabled only while a study is on show
        self._file(bar.addMenu(_("&File")))
        self._edit(bar.addMenu(_("&Edit")))
        self._study(bar.addMenu(_("&Study")))
        self._view(bar.addMenu(_("&View")))
        self._help(bar.addMenu(_("&Help")))

    def follow(self, procedure: str) -> None:
        """Of the study on show; empty for the home page."""
        for action in self._for_a_study:
            action.setEnabled(bool(procedure))
        for action in self._for_a_gauge:
            action.setEnabled(procedure == "conformity")

    def tick(self, name: str) -> None:
        for action in self._bar.findChildren(QAction, f"action.{name}"):
            action.setChecked(True)

    def _command(self, name: str) -> Callable[[], None]:
        return partial(run_late, name, self._work)

    def _choices(
        self, menu: QMenu, kind: str, titles: Mapping[str, str], chosen: str, use: Callable[[str], None]
    ) -> None:
        group = QActionGroup(menu)
        for key, title in titles.items():
            action = self._add(menu, f"{kind}.{key}", title, partial(use, key))
            action.setCheckable(True)
            action.setChecked(key == chosen)
            group.addAction(action)

    def _add(self, menu: QMenu, name: str, text: str, slot: Callable[[], object], *keys: str | Keys) -> QAction:
        action = named(QAction(text, menu), f"action.{name}")
        action.setShortcuts(list(dict.fromkeys(QKeySequence(key) for key in keys)))
        action.triggered.connect(lambda: slot())
        menu.addAction(action)
        return action

    def _file(self, menu: QMenu) -> None:
        files = self._files
        self._add(menu, "new", _("&New project"), files.new_project, Keys.New)
        self._add(menu, "open", _("&Open…"), files.browse, Keys.Open)
        recent = menu.addMenu(_("Open &recent"))
        menu.aboutToShow.connect(partial(self._list_recent, recent))
        self._add(menu, "save", _("&Save"), files.save, Keys.Save)
        self._add(menu, "save-as", _("Save &as…"), files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self._add(menu, "import", _("&Import readings as a new study…"), files.browse_for_readings, "Ctrl+I")
        self._add(menu, "template", _("Save an empty &template…"), files.save_template)
        menu.addSeparator()
        self._for_a_study += [
            self._add(menu, "report", _("Re&port: preview, save, print…"), self._command("reporting:report"), "Ctrl+P"),
            self._add(menu, "export", _("&Export the protocol to Excel…"), self._command("reporting:export"), "Ctrl+E"),
        ]
        menu.addSeparator()
        self._add(menu, "quit", _("&Quit"), self._work.owner.close, "Ctrl+Q")

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in settings.recent_files():
            self._add(menu, "recent", caption(str(path)), partial(self._files.open_any, path))
        menu.setEnabled(not menu.isEmpty())

    def _edit(self, menu: QMenu) -> None:
        history = self._work.session.history
        undo, redo = history.createUndoAction(menu, _("&Undo")), history.createRedoAction(menu, _("&Redo"))
        undo.setShortcut(QKeySequence("Ctrl+Z"))
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addActions([undo, redo])
        menu.addSeparator()
        self._add(menu, "cut", _("Cu&t"), partial(self._to_focus, "cut"), Keys.Cut)
        self._add(menu, "copy", _("&Copy"), partial(self._to_focus, "copy"), Keys.Copy)
        self._add(menu, "paste", _("&Paste"), partial(self._to_focus, "paste"), Keys.Paste)

    def _to_focus(self, command: str) -> None:
        if command == "paste" and self._work.view is None:
            self._files.paste_readings()
        elif method := getattr(QApplication.focusWidget(), command, None):
            method()

    def _study(self, menu: QMenu) -> None:
        for card in CARDS.values():
            title = _("New: {name}").format(name=_(card.study_name))
            self._add(menu, f"new.{card.procedure}", title, partial(self._studies.new_study, card.procedure))
        menu.addSeparator()
        self.of_a_study = [
            self._add(menu, "rename", _("&Rename…"), self._studies.rename_study),
            self._add(menu, "duplicate", _("D&uplicate"), self._studies.duplicate_study),
            self._add(menu, "delete", _("&Delete"), self._studies.delete_study),
        ]
        self._for_a_study += self.of_a_study
        menu.addSeparator()
        self._for_a_gauge = [
            self._add(menu, "next-instrument", _("&Next instrument"), self._command("types:next_one"), "Ctrl+Shift+N"),
            self._add(menu, "each-instrument", _("A study for &each instrument"), self._command("types:one_for_each")),
            self._add(
                menu, "corrections", _("&Correction curve and table"), self._command("types:add_correction_curve")
            ),
            self._add(menu, "save-type", _("Save as a &type…"), self._command("types:save_type")),
            self._add(menu, "batch", _("Apply to a &folder of workbooks…"), self._command("folder_check:check_folder")),
        ]
        self._add(menu, "library", _("&My types and standards…"), self._command("types:open_library"))

    def _view(self, menu: QMenu) -> None:
        self._add(menu, "home", _("&Home page"), partial(self._work.show, ""), "Ctrl+H")
        menu.addSeparator()
        themes = {"system": _("&System theme"), "light": _("&Light theme"), "dark": _("&Dark theme")}
        self._choices(menu, "theme", themes, settings.theme().value, _use_theme)
        menu.addSeparator()
        languages = {"": _("The system's language"), **LANGUAGES}
        self._choices(menu, "language", languages, settings.chosen_language(), self._speak)

    def _help(self, menu: QMenu) -> None:
        self._add(menu, "help", _("&Help on this page"), self._command("help:show_help"), "F1")
        self._add(menu, "manual", _("&Manual"), self._command("help:show_manual"))
        self._add(menu, "validate", _("&Validate…"), self._command("reporting:validate"))
        examples = menu.addMenu(_("&Examples"))
        for example in EXAMPLES:
            self._add(
                examples, f"example.{example.file}", _(example.title), partial(self._studies.open_example, example)
            )
        about = _("Guardband {version}\n\nMeasurement uncertainty and conformity decisions. It never uses the network.")
        about += "\n\n" + _(
            "It uses Qt under the GNU LGPL 3, and other free libraries. The manual's page on limits lists them."
        )
        tell = partial(dialogs.tell, self._work.owner, about.format(version=VERSION), QMessageBox.Icon.Information)
        self._add(menu, "about", _("&About Guardband"), tell)


def _use_theme(key: str) -> None:
    settings.remember_theme(Theme(key))
    theme.apply(Theme(key))
