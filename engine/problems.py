"""Failures that a user can mend, each carrying the place where it stands."""

from collections.abc import Iterable

from engine.frozen import frozen
from engine.i18n import _


@frozen
class Problem:
    """One wrong or missing entry.

    `field` is a dotted path into the study; `row` and `column` name a cell where that field is a table.
    """

    field: str
    label: str
    cause: str
    row: int | None = None
    column: str | None = None
    missing: bool = False
    span: tuple[int, int] | None = None  # the stretch at fault, in a field of long text

    def __str__(self) -> str:
        if self.row is None:
            return f"{self.label}: {self.cause}"
        return _("{label}, row {row}: {cause}").format(label=self.label, row=self.row + 1, cause=self.cause)


class UserError(Exception):
    """A failure whose text is written for the user."""


class InputError(UserError):
    """A study that cannot be evaluated, with everything that is wrong in it."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(str(self.problems[0]))


class FileError(UserError):
    """A file that cannot be read or written."""
