"""What follows from a gauge check: a saved type, the next instrument, its corrections. Loaded on first use."""

from dataclasses import replace

from engine.files import library
from engine.files.library import SavedType
from engine.i18n import _
from engine.procedures.conformity.bench import next_instrument
from engine.procedures.conformity.splitting import of_one_instrument, serials_of
from engine.procedures.conformity.standards import with_standard
from engine.project.dependencies import behind, copied, in_order
from engine.project.entries import Entry, Project
from engine.text.dates import today
from gui import settings
from gui.forms import dialogs
from gui.library.dialog import LibraryDialog, told_of_conflict
from gui.shell.workspace import Workspace


def _gauge_check(work: Workspace) -> Entry | None:
    work.finish_edits()
    return work.view.editor.entry if work.view and work.view.editor.entry.procedure == "conformity" else None


def next_one(work: Workspace) -> None:
    """The instrument that was tested stays in the project."""
    if entry := _gauge_check(work):
        name = entry.study.instrument.kind.strip() or _("Gauge check")
        work.add_studies(
            [Entry(name, entry.procedure, next_instrument(entry.study, today()), details=entry.details.for_the_next())]
        )
        _to_the_bench(work)


def one_for_each(work: Workspace) -> None:
    """The study of them all stays. Each new one has its report number, with the instrument's place after it."""
    if entry := _gauge_check(work):
        with dialogs.reporting(work.owner):
            number = entry.details.number.strip()
            work.add_studies(
                [
                    Entry(
                        _("{name}, No. {serial}").format(name=entry.name, serial=serial),
                        entry.procedure,
                        of_one_instrument(entry.study, serial),
                        details=replace(entry.details, number=number and f"{number}-{place}"),
                    )
                    for place, serial in enumerate(serials_of(entry.study), 1)
                ]
            )


def _to_the_bench(work: Workspace) -> None:
    if work.view:
        work.view.open_page("readings")


def save_type(work: Workspace) -> None:
    entry = _gauge_check(work)
    if entry is None:
        return
    name = dialogs.ask_text(
        work.owner, _("Save as a type"), _("The type's name:"), entry.study.instrument.kind or entry.name
    )
    if not name:
        return
    project, path = work.session.project, settings.library_path()
    study = next_instrument(entry.study, "")
    study = replace(study, instrument=replace(study.instrument, kind=study.instrument.kind.strip() or name))
    set_up = Entry(name, entry.procedure, study, details=replace(entry.details.for_the_next(), customer=""))
    saved = SavedType.of(name, Project((*in_order(project, behind(project, entry)), set_up)))
    with dialogs.reporting(work.owner):
        before = next((own for own in library.load(path).types if own.name.casefold() == name.casefold()), None)
        question = _("The library has a type “{name}”.").format(name=name)
        if before is None or dialogs.ask(work.owner, question, _("Replace")) is not None:
            saved = replace(saved, id=before.id) if before else saved
            told_of_conflict(work.owner, saved, library.put(path, saved, before))
            work.announce(_("The type “{name}” is now on the home page.").format(name=name))


def start_from(work: Workspace, saved: SavedType) -> None:
    """With the library's present certificates of its standards."""
    with dialogs.reporting(work.owner):
        *linked, entry = copied(saved.opened().entries)
        present = {own.id: own for own in library.load(settings.library_path()).standards}
        study = next_instrument(entry.study, today())
        for used in study.standards:
            if present.get(used.standard.id, used.standard) != used.standard:
                study = with_standard(study, present[used.standard.id], used.role)
        work.add_studies([*linked, replace(entry, name=saved.name, study=study)])
        _to_the_bench(work)


def open_library(work: Workspace) -> None:
    dialogs.accepted(dialog := LibraryDialog(work.owner))
    if dialog.chosen:
        start_from(work, dialog.chosen)
    elif work.view is None:
        work.show("")


def add_correction_curve(work: Workspace) -> None:
    from engine.project.derived import correction_curve

    entry, result = _gauge_check(work), work.view and work.view.editor.result
    if entry and result:
        with dialogs.reporting(work.owner):
            work.add_studies([correction_curve(entry, result)])
    else:
        dialogs.tell(work.owner, _("The study has no result yet."))
