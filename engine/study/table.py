"""A table of what the user entered, and the description of its columns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import field, replace
from enum import Enum, auto
from itertools import compress
from typing import Self

from engine.document.cautions import Caution
from engine.frozen import frozen
from engine.i18n import _, in_every_language
from engine.study.fields import ADDED, added
from engine.study.remarks import Remark
from engine.text.numerals import canonical, split_suffix
from engine.text.vocabulary import vocabulary


@frozen
class Table:
    """Columns of equal length, by key. Cells stay text, so that a wrong entry is kept and can be marked."""

    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if len({len(cells) for cells in self.columns.values()}) > 1:
            raise ValueError("the columns of a table differ in length")

    @classmethod
    def of(cls, columns: Mapping[str, Sequence[str]]) -> Self:
        """A table without empty columns and without empty rows at its end."""
        used = {key: cells for key, cells in columns.items() if any(cells)}
        length = max(map(len, used.values()), default=0)
        padded = {key: tuple(cells) + ("",) * (length - len(cells)) for key, cells in used.items()}
        while length and not any(cells[length - 1] for cells in padded.values()):
            length -= 1
        return cls({key: cells[:length] for key, cells in padded.items()})

    @classmethod
    def headed(cls, *keys: str) -> Self:
        """A table with these columns and no rows."""
        return cls(dict.fromkeys(keys, ()))

    def filled_rows(self) -> list[int]:
        return list(compress(range(len(self)), map(any, zip(*self.columns.values(), strict=True))))

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def has(self, key: str) -> bool:
        return any(self.columns.get(key, ()))

    def column(self, key: str) -> tuple[str, ...]:
        return self.columns.get(key) or ("",) * len(self)

    def cell(self, row: int, key: str) -> str:
        cells = self.columns.get(key, ())
        return cells[row] if row < len(cells) else ""

    def with_cells(self, changes: Iterable[tuple[int, str, str]]) -> Self:
        """The table with each (row, key, text) written, grown as far as needed."""
        edited: dict[str, list[str]] = {}
        for row, key, text in changes:
            if key not in edited:
                edited[key] = list(self.column(key))
            cells = edited[key]
            cells.extend([""] * (row + 1 - len(cells)))
            cells[row] = text
        return self.of({**self.columns, **edited})

    def with_rows_inserted(self, row: int, count: int) -> Self:
        return self.of({key: cells[:row] + ("",) * count + cells[row:] for key, cells in self.columns.items()})

    def without_rows(self, rows: Iterable[int]) -> Self:
        gone = set(rows)
        kept = [row for row in range(len(self)) if row not in gone]
        return self.of({key: [cells[row] for row in kept] for key, cells in self.columns.items()})


class Kind(Enum):
    NUMBER = auto()
    LABEL = auto()  # names a group of rows, so a sheet may state it once for the group
    TEXT = auto()  # belongs to its own row alone
    REMARK = auto()  # a reason, which excludes its row


@frozen
class Choice:
    """One of the few values that a column allows, and its meaning in the vocabulary."""

    key: str
    title: str
    meaning: str = ""


@frozen
class Column:
    """What a column holds, and how a sheet's header is known to mean it.

    A header claims the column by its title, by one of its `symbols`, or by saying no more than its `words`, which are
    meanings of the vocabulary with spaces between them. `loose` ones count only where no header has a better claim.
    """

    key: str
    title: str
    kind: Kind = Kind.NUMBER
    hint: str = ""
    words: str = ""
    symbols: tuple[str, ...] = ()
    loose: str = ""
    choices: tuple[Choice, ...] = ()
    repeats: bool = False  # a sheet may hold several such columns side by side
    plus_minus: bool = False  # a leading ± is allowed
    numbered: str = ""  # meanings that count only with a repeat's number after them
    exactly: str = ""  # the header that the user named
    in_turn: bool = False  # it shares its words with the next columns, and takes only the first header that fits
    unitless: bool = False  # a number that is not in the unit of the readings
    censored: bool = False  # a cell may be a bound, such as <0.5
    suffixed: bool = False  # each number may be followed by a unit of its own
    replaces: tuple[str, ...] = ()  # the sheet's columns from which an import fills this one
    width: int = 17  # in a grid, in digits
    unit: str | None = field(default=None, compare=False)  # in a study where it is not that of the readings
    aliases: tuple[str, ...] = ()  # other titles that it has, or had in an earlier release, and that words cannot tell

    @property
    def titles(self) -> set[str]:
        """All that a sheet written by this program may call it, in any language."""
        return {text for title in (self.title, *self.aliases) for text in in_every_language(title)}

    @property
    def takes_the_unit(self) -> bool:
        """Whether its bare numbers are in the unit of the readings."""
        return self.kind is Kind.NUMBER and not (self.unitless or self.suffixed)

    def heading(self, unit: str, table: Table | None = None) -> str:
        """With the unit, unless the table's rows or cells name their own."""
        unit = unit if self.unit is None else self.unit
        shared = unit and self.takes_the_unit
        if shared and table:
            shared = not table.has("unit") and not any(split_suffix(cell)[1] for cell in table.column(self.key)[:100])
        return f"{_(self.title)}, {unit}" if shared else _(self.title)

    def choice(self, text: str) -> Choice | None:
        for choice in self.choices:
            if choice.key == text:  # as it is stored
                return choice
        word = " ".join(text.casefold().split())
        for choice in self.choices:
            if word in (choice.key.casefold(), *map(str.casefold, in_every_language(choice.title))) or (
                choice.meaning and vocabulary().means(text, choice.meaning)
            ):
                return choice
        return None

    def stored(self, text: str) -> str:
        """The form in which typed text is kept. Text that cannot be understood is kept as it is."""
        text = text.strip()
        if self.kind is Kind.NUMBER:
            return canonical(text.removeprefix("±") if self.plus_minus else text) or text
        choice = self.choice(text)
        return choice.key if choice else text

    def not_listed(self, text: str) -> str:
        choices = ", ".join(_(choice.title) for choice in self.choices)
        return _("“{text}” is not on the list: {choices}").format(text=text[:40], choices=choices)

    def shown(self, text: str) -> str:
        return next((_(choice.title) for choice in self.choices if choice.key == text), text)


@frozen
class Schema:
    """The columns that a procedure reads from a sheet."""

    columns: tuple[Column, ...]
    required: tuple[tuple[str, ...], ...]  # any one of these sets of keys is enough
    measured: tuple[str, ...]  # the columns of readings, which a sheet may spread over several series
    series: str = ""  # the column whose choices name such series
    compares: bool = False  # a reference with an indication, under the keys of a gauge check
    caption: str = ""  # the column that a caption fills, where a sheet has several tables or sections
    per_file: str = ""  # the column that a file's name fills, where each of its labels has a workbook
    guess_reading: bool = False  # the readings may be headed by what was measured
    settings: tuple[frozenset[str], ...] = ()  # groups of columns that are no readings, such as limits
    totals: str = ""  # the meaning of the labels of a sheet's own results, where these are not means and the like

    @property
    def reading(self) -> str:
        """The column that a header means if it names only a series."""
        return self.measured[0] if self.measured else ""

    @property
    def grouping(self) -> frozenset[str]:
        """The columns that a sheet may fill in once for a group of rows."""
        needed = {key for keys in self.required for key in keys} - set(self.measured)
        return frozenset(needed | {column.key for column in self.columns if column.kind is Kind.LABEL})

    def __getitem__(self, key: str) -> Column:
        return next(column for column in self.columns if column.key == key)

    @property
    def meanings(self) -> frozenset[str]:
        """All that its columns are known by."""
        return frozenset(meaning for c in self.columns for meaning in f"{c.words} {c.loose} {c.numbered}".split())

    @property
    def label_meanings(self) -> frozenset[str]:
        return frozenset(word for c in self.columns if c.kind is Kind.LABEL for word in f"{c.words} {c.loose}".split())

    def has(self, key: str) -> bool:
        return any(column.key == key for column in self.columns)

    def naming(self, headers: Mapping[str, str | None]) -> Self:
        """The schema in which these keys are known by one header each, which the sheet must have, or by none."""
        columns = tuple(
            replace(
                c,
                title=headers[c.key] or c.title,
                exactly=headers[c.key] or "",
                words="",
                symbols=(),
                loose="",
                numbered="",
            )
            if c.key in headers
            else c
            for c in self.columns
            if headers.get(c.key, "") is not None
        )
        named = tuple(key for key, header in headers.items() if header)
        required = tuple(
            tuple(dict.fromkeys(keys + named))
            for keys in self.required
            if all(headers.get(k, "") is not None for k in keys)
        )
        guess = self.guess_reading and self.reading not in headers
        return replace(self, columns=columns, required=required, guess_reading=guess)

    def in_units(self, units: Mapping[str, str]) -> Self:
        return replace(self, columns=tuple(replace(c, unit=units.get(c.key)) for c in self.columns)) if units else self

    def titled(self, titles: Mapping[str, str]) -> Self:
        """The schema with the user's own names for some columns, by which their headers are known too."""
        return replace(self, columns=tuple(replace(c, title=titles.get(c.key) or c.title) for c in self.columns))


@frozen
class Recipe:
    """How a sheet with this header was read."""

    header: tuple[str, ...] = ()
    header_rows: int = 0
    roles: tuple[tuple[int, str, str, str], ...] = ()  # a column, and the fields of its role
    fill_down: tuple[str, ...] = ()
    decimal: str = ""
    corrected: bool = False  # by the user, so that detection must not stand in for it
    rows: int = 0  # how many are read, where the user ended the table early
    skipped: int = 0  # rows under the header that the user left out
    across: bool = False  # the points run across, and what is said here of columns holds for rows
    tables: tuple[int, ...] = ()  # which of the tables with this header are read, from 0; empty for all


@frozen
class Edit:
    """A change of an imported cell. Field names are the project file's format."""

    row: int  # where the row stands now; or where it stood, if it is `gone`
    column: str
    old: str
    new: str
    time: str
    operator: str
    gone: bool = False


@frozen
class Source:
    """Where a table was imported from, and what the import had to say about it."""

    name: str = ""
    notes: tuple[Remark, ...] = ()
    path: str = ""
    sheet: str = ""
    recipe: Recipe = Recipe()
    further: tuple[Recipe, ...] = ()  # for the sheet's tables that have other headers
    digest: str = added("")  # the file's SHA-256; with commas between those of several files
    time: str = field(default="", compare=False, metadata=ADDED)  # of the import
    edits: tuple[Edit, ...] = added(())
    retyped: bool = added(False)  # none of its readings is left

    @property
    def recipes(self) -> tuple[Recipe, ...]:
        return (self.recipe, *self.further)

    def noting(self, remark: Remark) -> Self:
        return replace(self, notes=(*self.notes, remark))

    def cautions(self) -> list[Caution]:
        return [remark.caution() for remark in self.notes]


@frozen
class Imported:
    table: Table
    unit: str
    source: Source
    headers: Mapping[str, str] = field(default_factory=dict)  # as the sheet words them, by the column's key
    facts: Mapping[str, str] = field(default_factory=dict)  # from the title block, as the user confirmed them
    k: str = ""  # the coverage factor that the header of an uncertainty states; 1 for a standard uncertainty
    stated: Mapping[str, str] = field(default_factory=dict)  # all that the title block has, confirmed or not
