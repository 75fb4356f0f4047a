"""A project: named studies in order. Every change gives a new project, which makes undo simple."""

import uuid
from collections.abc import Mapping
from dataclasses import field, replace
from enum import Enum
from functools import cached_property
from typing import Any, Self

from engine.frozen import frozen
from engine.i18n import N_
from engine.study import fields
from engine.study.fields import added

DETAILS = {
    "number": N_("Report number"),
    "customer": N_("Customer"),
    "requirement": N_("Requirement"),
    "method": N_("Test method"),
    "item": N_("Item"),
    "serial": N_("Serial number"),
    "maker": N_("Manufacturer"),
    "registry": N_("Registry number of the type"),
    "occasion": N_("Kind of verification"),
    "received": N_("Received on, and its state"),
    "place": N_("Place of the test"),
    "tested": N_("Date of the test"),
    "issued": N_("Date of issue"),
    "conditions": N_("Conditions"),
    "standards": N_("Standards used"),
    "remarks": N_("Remarks and deviations"),
    "tested_by": N_("Tested by"),
    "approved_by": N_("Approved by"),
}
_OF_A_SHEET = ("number", "customer", "method", "maker", "registry", "occasion", "remarks", "requirement")


class Form(Enum):
    PROTOCOL = "protocol"
    CERTIFICATE = "certificate"  # of calibration, with no statement of conformity
    CERTIFICATE_WITH_STATEMENT = "certificate-conformity"
    VERIFICATION = "verification"


@frozen
class Details:
    """What a report says of a study or a project, besides its results."""

    number: str = ""
    customer: str = ""
    item: str = ""
    serial: str = ""
    tested: str = ""
    issued: str = ""  # empty: the day on which the report is made
    conditions: str = ""
    standards: str = ""
    tested_by: str = ""
    approved_by: str = ""
    requirement: str = added("")
    method: str = added("")
    maker: str = added("")
    registry: str = added("")
    occasion: str = added("")  # of a verification: initial, periodic or another
    received: str = added("")
    place: str = added("")
    remarks: str = added("")
    form: Form = added(Form.PROTOCOL)
    annexes: str = added("details data linked method")  # the keys of those that are printed

    def stated_by(self, facts: Mapping[str, str]) -> Self:
        """With what a sheet's title block has."""
        stated: dict[str, Any] = {key: facts[key] for key in _OF_A_SHEET if key in facts}
        return replace(self, **stated, approved_by=facts.get("approver", self.approved_by))

    def for_the_next(self) -> Self:
        """Without what belongs to one instrument and one report."""
        return replace(self, number="", serial="", tested="", issued="", received="", conditions="", remarks="")

    def filled_from(self, study: Any, paths: Mapping[str, str]) -> Self:
        return replace(self, **{key: fields.get(study, path) for key, path in paths.items()})


@frozen
class Entry:
    """A study in a project. `procedure` is its key in the registry."""

    name: str
    procedure: str
    study: Any
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    details: Details = Details()

    def copy(self) -> Self:
        return type(self)(self.name, self.procedure, self.study, details=replace(self.details, number=""))


@frozen
class Issued:
    """A report as it was issued. Field names are the project file's format."""

    subject: str  # a study's id; empty for the whole project
    number: str
    amendment: int  # 0 for the first issue
    date: str
    version: str  # of the program
    language: str
    digest: str  # of the data and the settings
    replaces: str  # the issue before it, as the document names it
    reason: str
    changes: tuple[str, ...]
    headline: str
    frozen: bytes = b""  # the studies, their results and the laboratory, as compressed JSON
    pdf: bytes = b""
    seal: str = ""  # the SHA-256 of those two


@frozen
class Project:
    entries: tuple[Entry, ...] = ()
    details: Details = Details()
    issued: tuple[Issued, ...] = ()

    def find(self, entry_id: str) -> Entry | None:
        return self._by_id.get(entry_id)

    @cached_property
    def _by_id(self) -> dict[str, Entry]:
        return {entry.id: entry for entry in self.entries}

    def adding(self, entry: Entry) -> Self:
        """The project with one more study, renamed if its name is taken."""
        taken = {other.name for other in self.entries}
        name, count = entry.name, 1
        while name in taken:
            count += 1
            name = f"{entry.name} ({count})"
        return replace(self, entries=(*self.entries, replace(entry, name=name)))

    def replacing(self, entry: Entry) -> Self:
        return replace(self, entries=tuple(entry if other.id == entry.id else other for other in self.entries))

    def removing(self, entry_id: str) -> Self:
        return replace(self, entries=tuple(entry for entry in self.entries if entry.id != entry_id))
