"""A doubt or a note, as a document states it."""

import dataclasses
from collections.abc import Mapping
from dataclasses import replace
from enum import Enum

from engine.frozen import frozen
from engine.i18n import _


class Severity(Enum):
    DOUBT = "doubt"
    NOTE = "note"


@frozen
class Place:
    """A field of the study by its dotted path, and a cell where that field is a table."""

    field: str = ""
    row: int | None = None
    column: str | None = None
    points: tuple[int, ...] = ()  # of a gauge check
    study: str = ""  # the id of the linked study in which it stands


@frozen
class Fix:
    """An obvious way to settle a doubt: new values for fields of the study."""

    title: str
    changes: Mapping[str, object]


@frozen
class Caution:
    severity: Severity
    code: str  # stable: it is in the JSON and in project files
    text: str
    advice: str = ""  # how to settle it
    place: Place = Place()
    fixes: tuple[Fix, ...] = ()
    key: str = ""  # tells cautions of one code apart, in any language
    about: tuple[str, ...] = ()  # the fields that it depends on; empty for all, and for the linked studies
    reason: str = ""  # with which the user accepted it
    lapsed: bool = False  # it was accepted, and what it was about has changed since
    basis: object = dataclasses.field(default=None, compare=False, repr=False)

    @property
    def is_open(self) -> bool:
        return self.severity is Severity.DOUBT and not self.reason

    def unless(self, harmless: object) -> "Caution":
        """A doubt that was tried, and cannot change the answer, is a note."""
        return replace(self, severity=Severity.NOTE, fixes=()) if harmless else self

    @property
    def labelled(self) -> str:
        """As a protocol states it."""
        if self.reason:
            return _("Accepted doubt: {text} Reason: {reason}").format(text=self.text, reason=self.reason)
        text = (_("Doubt: {text}") if self.is_open else _("Note: {text}")).format(text=self.text)
        return f"{text} " + _("It was accepted before, but the study has changed since.") if self.lapsed else text

    @property
    def in_full(self) -> str:
        return f"{self.labelled} {self.advice}" if self.is_open else self.labelled
