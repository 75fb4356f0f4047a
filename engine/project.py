"""A project: named studies in order. Every change gives a new project, which makes undo simple."""

import uuid
from dataclasses import dataclass, field, replace
from typing import Any, Self


@dataclass(frozen=True)
class Entry:
    """A study in a project. `procedure` is its key in the registry."""

    name: str
    procedure: str
    study: Any
    id: str = field(default_factory=lambda: uuid.uuid4().hex)

    def copy(self) -> Self:
        return type(self)(self.name, self.procedure, self.study)


@dataclass(frozen=True)
class Project:
    entries: tuple[Entry, ...] = ()

    def find(self, entry_id: str) -> Entry | None:
        return next((entry for entry in self.entries if entry.id == entry_id), None)

    def adding(self, entry: Entry) -> Self:
        """The project with one more study, renamed if its name is taken."""
        taken = {other.name for other in self.entries}
        name, count = entry.name, 1
        while name in taken:
            count += 1
            name = f"{entry.name} ({count})"
        return type(self)((*self.entries, replace(entry, name=name)))

    def replacing(self, entry: Entry) -> Self:
        return type(self)(tuple(entry if other.id == entry.id else other for other in self.entries))

    def removing(self, entry_id: str) -> Self:
        return type(self)(tuple(entry for entry in self.entries if entry.id != entry_id))
