"""What a procedure declares, so that the window, the files and the commands can use it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import field
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from engine.frozen import frozen

if TYPE_CHECKING:  # not needed to show the home page
    from engine.document.audit import Audit, Locator
    from engine.document.blocks import Document
    from engine.progress import Progress
    from engine.study.links import Estimate, Sources
    from engine.study.table import Column, Imported, Schema, Source, Table

FurtherData = tuple[str, "Table", Sequence["Column"], str]  # a title, a table, its columns and its unit
Study = TypeVar("Study")
Result = TypeVar("Result")


@frozen
class Intake(Generic[Study]):
    """How a procedure takes a sheet, into the fields `readings` and `source` of its study."""

    schema: Schema
    adopt: Callable[[Study, Imported], Study]
    unit: Callable[[Study], str]
    template: Callable[[Study], Table]  # the columns of an empty sheet, and any rows that are known in advance
    titles: Callable[[Study], dict[str, str]] = lambda study: {}  # of the columns that the user names

    spare_titles: Callable[[], dict[str, str]] = dict  # of those columns, before there is a study

    idle: Callable[[Study], bool] = lambda study: False  # its settings leave the readings unread

    consequences: Callable[[Study, Study], Iterable[str]] = lambda before, after: ()  # of an import, to be agreed to

    units: Callable[[Study], dict[str, str]] = lambda study: {}  # of the columns that have their own

    objections: Callable[[Study, Study], Iterable[str]] = lambda before, after: ()  # even where nothing is replaced

    only_planned: Callable[[Study], bool] = lambda study: False  # an import would replace nothing that was entered

    def in_use(self, study: Any) -> bool:
        return len(study.readings) > 0 and not self.idle(study)

    def schema_for(self, study: Study) -> Schema:
        return self.schema.titled(self.titles(study)).in_units(self.units(study))


def _own_source(study: Any) -> list[tuple[str, Source]]:
    return [("", study.source)] if hasattr(study, "source") else []


@frozen
class Procedure(Generic[Study, Result]):
    """All that the shell, the files and the command line need to know of a procedure."""

    blank: Study
    evaluate: Callable[[Study, Progress, Sources], Result]
    describe: Callable[[Result], Document]
    record: Callable[[Result], dict[str, Any]]  # the result as JSON
    is_slow: Callable[[Study], bool] = lambda study: False  # the window then evaluates it off its own thread
    intake: Intake[Study] | None = None
    links: Callable[[Study], Iterable[str]] = lambda study: ()  # the ids of the studies that it uses
    estimate: Callable[[Result], Estimate] | None = None  # what it offers to other studies
    settle: Callable[[Study, Study], Study] = lambda before, after: after  # adds to an edit what follows from it
    identity: Mapping[str, str] = field(default_factory=dict)  # the study's own fields for a report's details
    further_data: Callable[[Study], Iterable[FurtherData]] = lambda study: ()  # for a report, besides the readings
    audit: Callable[[Result, Locator], Audit | None] = lambda result, locate: None
    audits: Callable[[Result], Iterable[tuple[str, Audit]]] = lambda result: ()  # named sheets that hold their data
    origins: Callable[[Study], Iterable[tuple[str, Source]]] = _own_source  # each with the name of its part
