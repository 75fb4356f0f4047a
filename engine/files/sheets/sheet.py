"""A sheet as it was found: rows of text, some of it marked with what the workbook knew about it."""

from dataclasses import dataclass, field

from engine.i18n import _
from engine.problems import FileError

MOST_CELLS = 2_000_000


class Numeric(str):
    """A cell that the workbook stores as a number, so that its decimal mark is beyond doubt."""

    __slots__ = ()  # there may be millions


class Date(str):
    """A date or time: a fine label, but among numbers a sign that Excel has mangled one."""


class Failed(str):
    """An error value such as #DIV/0!."""


class Uncomputed(str):
    """A formula whose value was never stored."""


@dataclass(frozen=True)
class Merge:
    """A block of merged cells, counted from zero, ends included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[list[str]]  # ragged: a row ends with its last filled cell
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    hidden: bool = False
    separator: str = ""  # of a text file
    is_data: bool = False  # marked as the readings by the program that wrote the workbook

    @property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def cell(self, row: int, column: int) -> str:
        cells = self.rows[row] if 0 <= row < len(self.rows) else []
        return cells[column] if column < len(cells) else ""

    def column(self, column: int, rows: list[int]) -> list[str]:
        return [cells[column] if column < len(cells := self.rows[row]) else "" for row in rows]


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def address(row: int, column: int) -> str:
    return f"{letters(column)}{row + 1}"


def check_size(cells: int) -> None:
    if cells > MOST_CELLS:
        raise FileError(_("it has more than the limit of 2 million cells"))
