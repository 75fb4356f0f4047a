"""A table's columns as evidence: their headers, and what their cells hold."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from engine.files.sheets import numbers
from engine.files.sheets.evidence.blocks import Block, shape_of
from engine.files.sheets.evidence.headers import Header, headers_of
from engine.files.sheets.evidence.summaries import summary_rows
from engine.files.sheets.numbers import DASHES, DecimalMark, counts
from engine.files.sheets.sheet import Date, Failed, Sheet, Uncomputed
from engine.i18n import in_quotes, listing
from engine.study.across import worded
from engine.study.table import Column, Schema
from engine.text.vocabulary import Meanings, vocabulary
from engine.units import UnitError
from engine.units.exact import exact_conversion
from engine.units.spelling import is_unit

Values = Sequence[float | None]
SAMPLED_ROWS = 48
_ANY = Column("", "", plus_minus=True)
_DITTOS = frozenset(('"', "''", "〃", "„", "”", "»", '-"-', '—"—', "-//-", "—//—", "-«-", "-»-"))
_ALWAYS = frozenset(("number", "repeat", "date", "note", "mean", "scatter", "unit", "verdict", "value", "total"))


def is_ditto(cell: str) -> bool:
    return cell.replace(" ", "") in _DITTOS or (len(cell) < 7 and vocabulary().means(cell, "ditto"))


def dittoed(cells: list[str]) -> list[str]:
    """With each ditto mark replaced by the cell above it."""
    if marks := {cell for cell in set(cells) if cell and not cell[-1].isdecimal() and is_ditto(cell)}:
        cells = list(cells)
        for place in range(1, len(cells)):
            cells[place] = cells[place - 1] if cells[place] in marks else cells[place]
    return cells


@dataclass(eq=False)
class Profile:
    index: int
    header: Header
    cells: list[str]
    read: numbers.Numbers
    beside: list[str] | None = None  # the units that a column of their own gives its cells
    scale: float = 0.0  # the largest size in any other column of its name, under another heading

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell and cell not in DASHES]

    @cached_property
    def values(self) -> Values:
        """None where a cell is no number."""
        odd = {*self.read.faults, *self.read.doubts}
        found = [float(cell) if cell and place not in odd else None for place, cell in enumerate(self.read.cells)]
        for place in self.read.doubts:
            found[place] = float(min(numbers.readings_of(self.cells[place]).values(), key=float))
        return found

    @cached_property
    def present(self) -> list[float]:
        return [value for value in self.values if value is not None]

    @cached_property
    def is_numeric(self) -> bool:
        broken = sum(isinstance(cell, Failed | Uncomputed) for cell in self.filled) if self.read.faults else 0
        return bool(self.filled) and 2 * (len(self.present) + broken) >= len(self.filled)

    @cached_property
    def is_dated(self) -> bool:
        return bool(self.filled) and all(isinstance(cell, Date) for cell in self.filled)

    @cached_property
    def holds_units(self) -> bool:
        return bool(self.filled) and not self.is_numeric and 5 * sum(map(is_unit, self.filled)) >= 4 * len(self.filled)

    @cached_property
    def counts_rows(self) -> bool:
        return counts(self.filled) and all(map(str.__ne__, self.filled, self.filled[1:])) and self.is_numeric

    @cached_property
    def counts_groups(self) -> bool:
        """Whether it numbers runs of rows: 1, 1, 2, 2, or with each number written once."""
        steps = [cell for cell, _run in groupby(self.filled)]
        return 1 < len(steps) < len(self.cells) and steps == [str(n + 1) for n in range(len(steps))] and not self.unit

    @property
    def units(self) -> list[str]:
        """Of each cell."""
        usual = [self.header.unit] * len(self.cells) if self.header.unit or not self.beside else self.beside
        return [self.read.units.get(place, own) for place, own in enumerate(usual)] if self.read.units else usual

    @property
    def unit(self) -> str:
        return next(filter(None, self.units), "")

    @cached_property
    def steps(self) -> list[float]:
        """The value of each cell's last digit."""
        return [10.0 ** -len(cell.partition(".")[2]) if "e" not in cell.lower() else 0.0 for cell in self.read.cells]

    def means(self, *meanings: str) -> bool:
        """Whether nearly all of its cells say one of these things."""
        distinct = set(self.filled)
        said = {cell for cell in distinct if vocabulary().means(cell, *meanings)} if len(distinct) < 12 else set()
        return bool(said) and 5 * sum(cell in said for cell in self.filled) >= 4 * len(self.filled)

    def like(self, other: "Profile", *, difference: bool = False) -> Values | None:
        """Its values in the units of another column, or None if there is no such conversion."""
        return restated(self.values, self, other, difference=difference)


def restated(values: Values, source: Profile, target: Profile, *, difference: bool = False) -> Values | None:
    own, wanted = source.units, target.units
    if own == wanted or not any(own) or not any(wanted):
        return values
    try:
        ways = {pair: exact_conversion(*pair) for pair in set(zip(own, wanted, strict=True))}
    except UnitError:
        return None
    lines = {pair: (float(way.factor), 0.0 if difference else float(way.shift)) for pair, way in ways.items()}
    return [
        None if value is None else value * lines[pair][0] + lines[pair][1]
        for value, pair in zip(values, zip(own, wanted, strict=True), strict=True)
    ]


class Profiles:
    """Of a block's first and last rows of data, or of all its rows."""

    def __init__(
        self, sheet: Sheet, block: Block, schema: Schema, decimal: DecimalMark | None, *, whole: bool = False
    ) -> None:
        self.sheet, self.block, self.schema = sheet, block, schema
        body = shape_of(sheet).body(block).rows
        rows = body if whole or len(body) <= SAMPLED_ROWS else body[: SAMPLED_ROWS - 12] + body[-12:]
        summaries = summary_rows(sheet, block, schema, rows)
        self.rows = [row for row in rows if row not in summaries]
        self.is_whole = rows is body
        self.headers = headers_in(sheet, block, schema)
        cells = [dittoed(sheet.merged_column(column, self.rows)) if self.rows else [] for column in block.columns]
        read = numbers.read_columns(cells, sheet.separator, decimal, [_ANY] * len(cells))
        self.all = {
            column: Profile(column, self.headers[column], own, found)
            for column, own, found in zip(block.columns, cells, read, strict=True)
        }

        namesakes = defaultdict(list)
        for own in self.all.values() if block.header_rows > 1 else ():
            namesakes[own.header.written[-1], own.header.unit].append(own)
        for (name, _unit), alike in namesakes.items():
            if (
                name
                and len(alike) == 2
                and alike[0].header.whole != alike[1].header.whole
                and all(own.header.lines[-1].words for own in alike)
            ):
                alike[0].scale, alike[1].scale = (max(map(abs, own.present), default=0.0) for own in reversed(alike))

    def __getitem__(self, column: int) -> Profile:
        return self.all[column]

    def attach_units(self, columns: Sequence[int]) -> None:
        """A column of units belongs to the numbers at its left. A lone one serves every column that has none."""
        for profile in self.all.values():
            if (own := units_for(profile.index, columns)) is not None:
                profile.beside = filled_down(self.all[own].cells)

    def worded(self, text: str) -> str:
        """The translation of a question about its columns, which may be the sheet's rows."""
        return worded(text, across=self.sheet.across)

    def named(self, *columns: int) -> str:
        return named(self.sheet, self.headers, columns)


def units_for(column: int, unit_columns: Sequence[int]) -> int | None:
    if column + 1 in unit_columns or len(unit_columns) == 1:
        return column + 1 if column + 1 in unit_columns else unit_columns[0]
    # Several columns of numbers may share the one that follows them, and the last ones the one before them.
    return next((own for own in unit_columns if own > column), unit_columns[-1] if unit_columns else None)


def filled_down(cells: list[str]) -> list[str]:
    found = list(cells)
    for place in range(1, len(found)):
        found[place] = found[place] or found[place - 1]
    return found


def headers_in(sheet: Sheet, block: Block, schema: Schema) -> dict[int, Header]:
    """An unlisted unit cannot be converted, so in a gauge sheet it counts only where it is the only one."""
    found = headers_of(sheet, block.header, block.columns, heard_by(schema), series_of(schema))
    units = {header.unit for header in found.values()} - {"", "%"}
    if (
        schema.compares
        and not all(map(is_unit, units))
        and (len(units) > 1 or sum(h.unit in units for h in found.values()) < 2)
    ):
        return headers_of(sheet, block.header, block.columns, heard_by(schema), series_of(schema), listed_only=True)
    return found


def series_of(schema: Schema) -> dict[str, str]:
    """The key of each meaning that names a series."""
    return {choice.meaning: choice.key for choice in schema[schema.series].choices} if schema.series else {}


def heard_by(schema: Schema) -> Meanings:
    """The meanings that a procedure's columns use."""
    return _ALWAYS | (COMPARISON_MEANINGS if schema.compares else schema.meanings)


def _short(header: str) -> str:
    """Its end stays, since that tells the columns under one heading apart."""
    return header if len(header) <= 48 else f"{header[:20].rstrip()}…{header[-27:].lstrip()}"


def named(sheet: Sheet, headers: dict[int, Header], columns: Iterable[int]) -> str:
    """Such as B “Reading”."""
    return listing(
        [sheet.column_name(c) + f" {in_quotes(_short(headers[c].whole))}" * bool(headers[c].whole) for c in columns]
    )


COMPARISON_MEANINGS = frozenset(
    [
        "reference",
        "applied",
        "nominal",
        "indication",
        "tested",
        "instrument",
        "actual",
        "result",
        "state",
        "error",
        "difference",
        "correction",
        "corrected",
        "relative",
        "span",
        "hysteresis",
        "ratio",
        "mpe",
        "limit",
        "lower",
        "minus",
        "start",
        "end",
        "flow",
        "upper",
        "class",
        "digits",
        "resolution",
        "uncertainty",
        "u",
        "expanded",
        "k",
        "added_load",
        "factor",
        "direction",
        "condition",
        "serial",
        "function",
        "range",
        "position",
        "excluded",
        "quantity",
        "temperature",
        "ambient",
        "count",
    ]
)
