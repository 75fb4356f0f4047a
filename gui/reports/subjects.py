"""What a report can be of: a study, a whole project, or something that is not kept."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from engine.files import issuing, originals
from engine.files.laboratory import Laboratory
from engine.files.reports.report import Chapter, Report, details_of, has_forms
from engine.i18n import LANGUAGES, _, language
from engine.procedures import procedure
from engine.progress import Progress
from engine.project.entries import Details, Issued, Project
from engine.study import fields
from gui import settings

Making = Callable[[Laboratory, Progress], Report]


def _first_known(*codes: str) -> str:
    return next((code for code in codes if code in LANGUAGES), settings.language())


class Draft:
    """A project whose details are being edited, and whose reports are being issued."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self._last: tuple[object, list[Chapter]] = (None, [])

    def chapters(self, project: Project, subject: str, progress: Progress) -> list[Chapter]:
        """Nothing is computed again if only details have changed."""
        key = (language(), subject, [entry.study for entry in project.entries])
        known, chapters = self._last
        if key != known:
            chapters = issuing.chapters_for(issuing.part_of(project, subject), subject, progress)
            self._last = (key, chapters)
        return [replace(chapter, entry=chapter.entry and project.find(chapter.entry.id)) for chapter in chapters]


class Kept:
    """A study by its id, or with none the whole project."""

    def __init__(self, draft: Draft, key: str, name: str) -> None:
        self.draft, self.key = draft, key
        self.title, self.name = (
            _("This study") if key else _("The whole project"),
            _("{name} protocol").format(name=name),
        )
        entry = draft.project.find(key)
        self.has_forms = bool(entry and has_forms(entry))

    def details(self) -> Details:
        entry = self.draft.project.find(self.key)
        return details_of(entry) if entry else self.draft.project.details

    def note(self, key: str, value: object) -> None:
        """Change one of the details."""
        project = self.draft.project
        if entry := project.find(self.key):
            own = procedure(entry.procedure).identity.get(key)
            self.draft.project = project.replacing(
                fields.put(entry, {f"study.{own}" if own else f"details.{key}": value})
            )
        else:
            self.draft.project = fields.put(project, {f"details.{key}": value})

    def language(self, laboratory: Laboratory) -> str:
        """That of its own last report or issue, or else the laboratory's, or else the window's."""
        last = (own.language for own in issuing.issues_of(self.draft.project, self.key)[-1:])
        return _first_known(settings.report_language(self._remembered_as), *last, laboratory.language)

    def use_language(self, code: str) -> None:
        settings.remember_report_language(self._remembered_as, code)

    @property
    def _remembered_as(self) -> str:
        """A project is known by its first study. An issue outdates what was chosen before it."""
        project = self.draft.project
        name = self.key or " ".join(["project", *(entry.id for entry in project.entries[:1])])
        return f"{name} {len(issuing.issues_of(project, self.key))}"

    def issued(self) -> Issued | None:
        """The issue that still stands for it."""
        return issuing.standing_issue(self.draft.project, self.key)

    def making(self) -> Making:
        """Work for another thread, on the subject as it is now."""
        project, key = self.draft.project, self.key
        return lambda laboratory, progress: issuing.draft(
            project, key, self.draft.chapters(project, key, progress), laboratory
        )

    def spare_originals(self, target: Path) -> None:
        originals.spare_sources(target, self.draft.project)


class Passing:
    """Such as a validation. Its details are not kept, and it is never issued."""

    has_forms = False

    def __init__(
        self,
        name: str,
        chapter: Callable[[Progress], Chapter],
        project: Project | None = None,
        inputs: Sequence[Path] = (),
    ) -> None:
        self.title = self.name = name
        self._project, self._inputs = project or Project(), inputs
        self._chapter, self._details, self._language = chapter, Details(), ""

    def details(self) -> Details:
        return self._details

    def note(self, key: str, value: object) -> None:
        self._details = fields.put(self._details, {key: value})

    def language(self, laboratory: Laboratory) -> str:
        return _first_known(self._language, laboratory.language)

    def use_language(self, code: str) -> None:
        self._language = code

    def issued(self) -> Issued | None:
        return None

    def making(self) -> Making:
        details = self._details
        return lambda laboratory, progress: Report([replace(self._chapter(progress), details=details)], laboratory)

    def spare_originals(self, target: Path) -> None:
        originals.spare_inputs(target, self._inputs)
        originals.spare_sources(target, self._project)


Subject = Kept | Passing
