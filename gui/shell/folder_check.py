"""Applies the gauge check on show to a folder of workbooks. The module loads on first use."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialog, QMessageBox

from engine.commands import folder_check
from engine.files import disk
from engine.files.reports.report import Chapter
from engine.i18n import _, in_quotes, language, listing, speaking
from engine.progress import Cancelled, Progress
from engine.project.entries import Entry, Project
from gui.documents.dialog import Action, DocumentDialog
from gui.forms import dialogs
from gui.reports.laboratory import stored_laboratory
from gui.reports.subjects import Passing
from gui.shell.reporting import report_passing, reportable
from gui.shell.workspace import Workspace
from gui.tasks import wait_for


def check_folder(work: Workspace) -> None:
    entry_id = reportable(work)
    folder = entry_id and dialogs.folder(work.owner, _("The folder of workbooks to check"))
    if not folder:
        return
    project, editor = work.session.project, work.session.editors[entry_id]
    template = editor.entry
    with dialogs.reporting(work.owner):
        checking = partial(folder_check.check_folder, project, template, folder)
        checked = wait_for(work.owner, _("Checking the workbooks…"), checking)
        entries = folder_check.entries_of(template, checked)

        def summary(progress: Progress) -> Chapter:
            """Made again in another language, since the causes of faults are worded as they are found."""
            own = checked if language() == spoken else checking(progress)
            return Chapter(folder.name, folder_check.summary(template.name, own))

        spoken = language()
        subject = Passing(folder.name, summary, project, [each.path for each in checked])
        actions: list[Action] = [("report", _("Report…"), partial(report_passing, subject))]
        if entries:
            actions += [
                ("protocols", _("Save a protocol for each…"), partial(_save_protocols, project, entries, subject)),
                ("add", _("Add them to the project"), QDialog.accept),
            ]
        if dialogs.accepted(DocumentDialog(work.owner, folder_check.summary(template.name, checked), actions)):
            work.add_studies(entries)


def _save_protocols(project: Project, entries: list[Entry], summary: Passing, parent: QDialog) -> None:
    """In the language of the summary's report."""
    folder = dialogs.folder(parent, _("The folder for the protocols"))
    if folder is None:
        return
    paths = dict(zip((folder / name for name in folder_check.protocol_names(entries)), entries, strict=True))
    taken = [in_quotes(path.name) for path in paths if disk.is_file(path)]
    if (
        taken
        and dialogs.ask(parent, _("These files exist: {names}.").format(names=listing(taken)), _("Replace")) is None
    ):
        return
    laboratory = stored_laboratory(parent)
    code = summary.language(laboratory)
    faults: dict[Path, str] = {}

    def work(progress: Progress) -> None:
        with speaking(code):
            faults.update(folder_check.write_protocols(project, paths, laboratory, progress))

    with suppress(Cancelled):
        wait_for(parent, _("Writing the report…"), work)
    written = [f"{path.name}: {entry.name}" for path, entry in paths.items() if faults.get(path) == ""]
    lost = [f"{in_quotes(path.name)}: {why}" for path in paths if (why := faults.get(path, _("cancelled")))]
    text = _("Protocols saved in {path}: {count}.").format(path=folder, count=len(written))
    if lost:
        text += "\n\n" + _("Not saved:") + "\n" + listing(lost, separator="\n")
    icon = QMessageBox.Icon.Warning if lost else QMessageBox.Icon.Information
    dialogs.tell(parent, text, icon, "\n".join([*written, *([_("Not saved:"), *lost] if lost else [])]))
