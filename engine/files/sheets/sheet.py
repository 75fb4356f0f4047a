"""A sheet as it was found: rows of text, some of it marked with what the workbook knew about it."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from operator import itemgetter

from engine.frozen import frozen
from engine.i18n import _
from engine.problems import FileError
from engine.text.addresses import address, letters

MOST_CELLS = 2_000_000
_CAPTION_ROWS = 5
FORMULA_ROWS = 500  # only so many rows keep the text of their formulas


class Numeric(str):
    """A cell that the workbook stores as a number, so that its decimal mark is beyond doubt. A unit that its format
    shows follows the digits.
    """

    __slots__ = ()  # there may be millions


class Date(str):
    """A date or time: a fine label, but among numbers a sign that Excel has mangled one."""


class Failed(str):
    """An error value such as #DIV/0!."""


class Uncomputed(str):
    """A formula whose value was never stored."""


@frozen
class Merge:
    """A block of cells, counted from zero, ends included."""

    top: int
    left: int
    bottom: int
    right: int

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def turned(self) -> "Merge":
        return Merge(self.left, self.top, self.right, self.bottom)

    def __str__(self) -> str:
        return f"{address(self.top, self.left)}:{address(self.bottom, self.right)}"


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    rows: list[list[str]]  # ragged: a row ends with its last filled cell
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    hidden: bool = False
    separator: str = ""  # of a text file
    is_data: bool = False  # marked as the readings by the program that wrote the workbook
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column
    digest: str = ""  # the SHA-256 of its file
    across: bool = False  # it is a part of a sheet, turned so that its rows are the file's columns
    caption: tuple[str, ...] = ()  # the lines above that part

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def cell(self, row: int, column: int) -> str:
        cells = self.rows[row] if 0 <= row < len(self.rows) else []
        return cells[column] if 0 <= column < len(cells) else ""

    def column(self, column: int, rows: list[int]) -> list[str]:
        try:
            return list(map(itemgetter(column), map(self.rows.__getitem__, rows)))
        except IndexError:  # some row ends before it
            return [cells[column] if column < len(cells := self.rows[row]) else "" for row in rows]

    def merged_column(self, column: int, rows: list[int]) -> list[str]:
        """The same, with the text of a cell that is merged down in each of its rows."""
        cells = self.column(column, rows)
        if merges := [merge for merge in self.merges if merge.left == column and merge.bottom > merge.top]:
            merged = {
                row: self.cell(m.top, column) for m in merges for row in range(m.top, min(m.bottom, rows[-1]) + 1)
            }
            return [cell or merged.get(row, "") for row, cell in zip(rows, cells, strict=True)]
        return cells

    def turned(self, part: Merge) -> "Sheet":
        """A part of the sheet whose points run across, with its cells in their places but rows and columns swapped."""
        check_size((part.bottom + 1) * (part.right + 1 - part.left))
        kept = [list[str]()] * part.top + [
            cells[part.left : part.right + 1] for cells in self.rows[part.top : part.bottom + 1]
        ]
        rows: list[list[str]] = [[] for _column in range(part.left)] + list(map(list, zip_longest(*kept, fillvalue="")))
        for cells in rows:
            while cells and not cells[-1]:
                cells.pop()
        merges = [merge.turned() for merge in self.merges if part.holds(merge.top, merge.left)]
        return Sheet(
            self.name,
            rows,
            merges,
            self.hidden_columns,
            self.hidden_rows,
            separator=self.separator if self.separator in ("", ";") else "\t",
            digest=self.digest,
            across=True,
            caption=tuple(self.lines_above(part.top + 1, part.left, part.right)),
        )

    def lines_above(self, row: int, left: int, right: int) -> list[str]:
        """The few rows before this one, each as one text, from after a gap that follows the last of them."""
        lines: list[str] = []
        for cells in reversed(self.rows[max(0, row - _CAPTION_ROWS) : row]):
            if text := " ".join(filter(None, cells[left : right + 3])):
                lines.insert(0, text)
            elif len(lines) > 1:
                break
        return lines

    def address(self, row: int, column: int) -> str:
        """As the file has it."""
        return address(column, row) if self.across else address(row, column)

    def column_name(self, column: int) -> str:
        return str(column + 1) if self.across else letters(column)

    def row_name(self, row: int) -> str:
        return letters(row) if self.across else str(row + 1)


def check_size(cells: int) -> None:
    if cells > MOST_CELLS:
        raise FileError(_("it has more than the limit of 2 million cells"))
