"""What comes of reading a sheet: a table, and where each of its cells and faults stood."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path

from engine.files.sheets.evidence.titles import Fact
from engine.files.sheets.extracting.beside import Beside
from engine.files.sheets.sheet import Sheet
from engine.frozen import frozen
from engine.i18n import _, listing, ngettext
from engine.problems import Problem
from engine.study.remarks import Remark
from engine.study.table import Imported, Recipe, Schema, Source, Table
from engine.text.addresses import address
from engine.text.dates import now


@frozen
class Flaw:
    """In the file's own rows and columns."""

    row: int
    column: int
    cause: str

    @property
    def address(self) -> str:
        return address(self.row, self.column)

    def __str__(self) -> str:
        return _("Cell {cell}: {cause}").format(cell=self.address, cause=self.cause)


@frozen
class Origin:
    """The sheet's columns that fill a row of the table."""

    sheet: Sheet
    columns: dict[str, int]


@dataclass
class Extraction:
    table: Table = field(default_factory=Table)
    unit: str = ""
    obstacle: str = ""  # why nothing can be imported with this plan
    flaws: list[Flaw] = field(default_factory=list)  # cells that come in as text, to be mended in the grid
    ambiguous: list[Flaw] = field(default_factory=list)  # cells that wait for the user to name the decimal mark
    notes: list[Remark] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)  # for each row of the table, the row of the sheet
    origins: list[Origin] = field(default_factory=list)
    read: list[list[int]] = field(default_factory=list)  # the rows of each table that is used
    beside: list[Beside] = field(default_factory=list)
    headers: dict[str, str] = field(default_factory=dict)
    k: str = ""
    facts: list[Fact] = field(default_factory=list)
    unused: list[int] = field(default_factory=list)  # the rows around the tables of which nothing was taken
    conversions: list[tuple[str, str]] = field(default_factory=list)
    sheet: str = ""
    recipes: list[Recipe] = field(default_factory=list)

    @property
    def digest(self) -> str:
        return self.origins[0].sheet.digest if len(self.origins) else ""

    @property
    def unsettled(self) -> list[Remark]:
        """The remarks, less those that the facts on offer would settle."""
        offered = {(fact.key.partition(".")[0], fact.text) for fact in self.facts}
        return [own for own in self.notes if (own.fact, own.value) not in offered]

    def imported(self, name: str, path: Path | None = None, confirmed: Collection[Fact] = ()) -> Imported:
        first, *further = self.recipes or [Recipe()]
        source = Source(
            name, tuple(self.notes), str(path.absolute()) if path else "", self.sheet, first, tuple(further)
        )
        source = replace(source, digest=self.digest, time=now())
        taken, stated = (dict(own for fact in facts for own in fact.parts.items()) for facts in (confirmed, self.facts))
        return Imported(self.table, self.unit, source, self.headers, taken, self.k, stated)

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
        own = self.origins[row]
        if key in own.columns:
            return _("Cell {cell}").format(cell=own.sheet.address(self.rows[row], own.columns[key]))
        return (_("Column {row}") if own.sheet.across else _("Row {row}")).format(
            row=own.sheet.row_name(self.rows[row])
        )

    def sentence(self, schema: Schema) -> str:
        """Such as “10 readings at 5 points, rising and falling; kPa converted to MPa”."""
        table = self.table
        if not schema.measured:
            return ngettext("{count} row.", "{count} rows.", len(table)).format(count=len(table))
        count = sum(map(any, zip(*map(table.column, schema.measured), strict=True)))
        text = ngettext("{count} reading", "{count} readings", count).format(count=count)
        if schema.compares:
            labels = [
                table.column(key) for key in ("serial", "condition", "function", "range", "position", "group", "unit")
            ]
            names = [key for key in ("point", "nominal") if table.has(key)][:1] or ["reference", "indication"]
            distinct = [len(set(zip(table.column(key), *labels, strict=True))) for key in names if table.has(key)]
            # The instrument may be set to its marks, with the standard's values scattered about them.
            places = min(distinct[:1] + [own for own in distinct[1:] if 2 * own <= distinct[0]], default=count)
            ways = set(table.column("direction")) & {"up", "down"}
            places = min(places, max(table.column("direction").count(way) for way in ways)) if len(ways) > 1 else places
            text = ngettext("{readings} at {count} point", "{readings} at {count} points", places).format(
                readings=text, count=places
            )
            text += ", " + _("rising and falling") if len(ways) > 1 else ""
        parts = [text]
        if len(self.read) > 1:
            parts.append(
                ngettext("from {count} table", "from {count} tables", len(self.read)).format(count=len(self.read))
            )
        parts += [_("{one} converted to {other}").format(one=one, other=other) for one, other in self.conversions[:3]]
        units = list(filter(None, dict.fromkeys(table.column("unit")))) or [self.unit] * bool(self.unit)
        if units and not self.conversions:
            parts.append(_("in {units}").format(units=listing(units)))
        parts += [_("from the registers")] * (schema.compares and table.has("start"))
        parts += [_("the standard's corrections are applied")] * table.has("correction")
        limits = schema.compares and any(key.startswith(("mpe", "reading_")) for key in table.columns)
        return "; ".join(parts + [_("limits from the sheet")] * limits) + "."
