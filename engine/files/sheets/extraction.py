"""What comes of reading a sheet: a table, and where each of its cells and faults stood."""

from dataclasses import dataclass, field
from pathlib import Path

from engine.files.sheets.sheet import address
from engine.i18n import _
from engine.problems import Problem
from engine.table import Imported, Recipe, Remark, Schema, Source, Table


@dataclass(frozen=True)
class Flaw:
    row: int
    column: int
    cause: str

    @property
    def address(self) -> str:
        return address(self.row, self.column)

    def __str__(self) -> str:
        return _("Cell {cell}: {cause}").format(cell=self.address, cause=self.cause)


@dataclass(frozen=True)
class Strand:
    """One row of the table for each row of the sheet: a wide sheet has a strand for each series and repeat."""

    columns: dict[str, int]
    constants: dict[str, str]


@dataclass
class Extraction:
    table: Table = field(default_factory=Table)
    unit: str = ""
    obstacle: str = ""  # why nothing can be imported with this layout
    flaws: list[Flaw] = field(default_factory=list)  # cells that come in as text, to be mended in the grid
    doubts: list[Flaw] = field(default_factory=list)  # cells that wait for the user to name the decimal mark
    notes: list[Remark] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)  # the sheet's rows that were read
    strands: list[Strand] = field(default_factory=list)

    headers: dict[str, str] = field(default_factory=dict)

    sheet: str = ""
    recipe: Recipe = Recipe()

    def imported(self, name: str, path: Path | None = None) -> Imported:
        source = Source(name, tuple(self.notes), str(path.absolute()) if path else "", self.sheet, self.recipe)
        return Imported(self.table, self.unit, source, self.headers)

    def place_of(self, problem: Problem, schema: Schema) -> str:
        """The problem's label, after the sheet's cell if it stands in one."""
        if problem.field != "readings" or problem.row is None or problem.column is None:
            return problem.label
        key = next(
            (other for other in schema[problem.column].replaces if self.table.cell(problem.row, other)), problem.column
        )
        return f"{self.origin(problem.row, key)} ({problem.label})"

    def origin(self, row: int, key: str) -> str:
        """Where a cell of the table stood in the sheet."""
        sheet_row, strand = self.rows[row // len(self.strands)], self.strands[row % len(self.strands)]
        if key in strand.columns:
            return _("Cell {cell}").format(cell=address(sheet_row, strand.columns[key]))
        return _("Row {row}").format(row=sheet_row + 1)


class Obstacle(Exception):
    """Why nothing can be imported with a layout."""
