"""Readings that are sorted into groups by columns of labels, as every experiment has them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

import numpy as np

from engine.document.blocks import Cell, Listing
from engine.document.cautions import Caution, Place
from engine.document.phrasing import whole
from engine.frozen import frozen
from engine.i18n import N_, _, listing, pgettext
from engine.stats.arrays import Floats, Ints, floats
from engine.stats.groups import codes, groups_of
from engine.study.cells import entered
from engine.study.checker import Bound, Checker
from engine.study.doubts import doubt, note
from engine.study.table import Column, Kind, Schema, Table
from engine.text.numerals import is_censored

VALUE = Column(
    "value",
    N_("Value"),
    words="value result reading",
    symbols=("x", "y", "X", "Y"),
    numbered="repeat reading",
    repeats=True,
    censored=True,
    width=13,
)
REPEAT = Column(
    "repeat",
    N_("Repeat"),
    Kind.TEXT,
    hint=N_("Only tells the readings of a group apart"),
    loose="repeat reading",
    width=9,
)
LABEL = Column(
    "label",
    N_("Label"),
    Kind.TEXT,
    hint=N_("Optional: a date, or a number"),
    words="label",
    loose="occasion",
    width=13,
)
EXCLUDED = Column(
    "excluded",
    N_("Excluded because"),
    Kind.REMARK,
    hint=N_("A reason here leaves the reading out of the result. The protocol lists it"),
    words="excluded",
)


RESULTS = Schema((LABEL, replace(VALUE, title=N_("Result")), EXCLUDED), (("value",),), ("value",), guess_reading=True)
FIRST = Column("first", N_("First result"), words="first", symbols=("x1", "S1", "X1"), width=13)
SECOND = Column("second", N_("Second result"), words="second", symbols=("x2", "S2", "X2"), width=13)
PAIRS = Schema((LABEL, FIRST, SECOND, EXCLUDED), (("first", "second"),), ("first", "second"))


@frozen
class Gathered:
    """Element i of each array or list belongs to the i-th reading that counts."""

    table: Table
    rows: list[int]
    exact: list[Decimal]
    centre: float
    y: Floats  # less the centre, which is taken off the exact decimals: readings share many leading digits
    labels: dict[str, list[str]]
    missing: list[int]
    excluded: list[int]
    path: str = "readings"
    censored: tuple[int, ...] = ()  # rows with a bound such as <0.5 in place of a result

    @cached_property
    def digit(self) -> float:
        """The last place of the readings as they were typed."""
        return float(10.0 ** min((int(value.as_tuple().exponent) for value in self.exact[:200]), default=0))

    @cached_property
    def values(self) -> Floats:
        return floats(self.exact)

    def recentred(self, chosen: Ints) -> tuple[float, Floats]:
        """Some of the readings, about a centre of their own."""
        return _centred([self.exact[place] for place in chosen.tolist()])

    def grouped(self, *keys: str) -> Ints:
        """The groups of readings that agree in all these labels."""
        used = [codes(self.labels[key]) for key in keys if key in self.labels]
        return groups_of(*used) if used else np.zeros(len(self.rows), dtype=np.intp)

    def names(self, groups: Ints, *keys: str) -> list[str]:
        firsts = np.unique(groups, return_index=True)[1].tolist()
        return [" · ".join(self.labels[key][first] for key in keys if key in self.labels) for first in firsts]

    def part(self, chosen: Ints) -> "Gathered":
        places = chosen.tolist()
        labels = {key: [cells[place] for place in places] for key, cells in self.labels.items()}
        return Gathered(
            self.table,
            [self.rows[place] for place in places],
            [self.exact[place] for place in places],
            self.centre,
            self.y[chosen],
            labels,
            [],
            [],
        )

    def cautions(self) -> Iterator[Caution]:
        yield from left_out_cautions(self.missing, self.excluded, self.path)
        if self.censored:
            text = _("A result is only known to lie beyond a bound, and was left out: row {rows}.")
            advice = _("Leaving out extreme results makes the scatter too small. Enter what the instrument gave.")
            place = Place(self.path, self.censored[0], VALUE.key)
            found = doubt("censored", text.format(rows=row_list(self.censored)), advice, place, key=self.path)
            yield found.unless(self.path == "routine")

    def left_out(self, schema: Schema) -> list[Listing]:
        return left_out(self.table, [*self.missing, *self.excluded, *self.censored], schema.columns)


def left_out_cautions(missing: Sequence[int], excluded: Sequence[int], path: str = "readings") -> Iterator[Caution]:
    if missing:
        text = _("A reading is missing, and the rest were used: row {rows}.").format(rows=row_list(missing))
        advice = _("Enter the reading, or exclude its row with a reason.")
        yield doubt("missing-reading", text, advice, Place(path, missing[0]), key=path, about=(path.split(".")[0],))
    if excluded:
        text = _("Excluded by the user: row {rows}.").format(rows=row_list(excluded))
        yield note("excluded", text, Place(path, excluded[0]))


def unused_column(title: str, key: str) -> Caution:
    text = _("The column “{title}” is filled in, but the settings do not use it.").format(title=title)
    advice = _("Choose the setting that uses it, or clear the column.")
    return doubt("unused-column", text, advice, Place("readings", 0, key), key=key)


def zero_uncertainty(place: str = "readings") -> Caution:
    advice = _("Record more digits, or add the resolution as a source of uncertainty.")
    return doubt("zero-uncertainty", _("The uncertainty of the result is zero."), advice, place)


def row_list(rows: Sequence[int]) -> str:
    return listing([str(row + 1) for row in rows], 12)


def rows_in_use(table: Table) -> tuple[list[int], list[int]]:
    """The filled rows that count, and those that are excluded."""
    rows = table.filled_rows()
    if not table.has(EXCLUDED.key):
        return rows, []
    reasons = table.column(EXCLUDED.key)
    return [row for row in rows if not reasons[row].strip()], [row for row in rows if reasons[row].strip()]


def gather(
    table: Table,
    check: Checker,
    needed: Sequence[Column],
    optional: Sequence[Column] = (),
    value: Column = VALUE,
    *,
    bound: Bound = Bound.ANY,
    path: str = "readings",
) -> Gathered:
    """An optional column of labels is either empty or full."""
    rows, excluded = rows_in_use(table)
    typed, censored = table.column(value.key), tuple[int, ...]()
    if not set("<>≤≥").isdisjoint("".join(typed)):
        censored = tuple(row for row in rows if is_censored(typed[row]))
        rows = sorted(set(rows).difference(censored))
    cells = check.column(path, value, rows, bound)
    missing = [row for row, cell in zip(rows, cells, strict=True) if cell is None]
    if missing:
        rows = [row for row, cell in zip(rows, cells, strict=True) if cell is not None]
    values = [cell for cell in cells if cell is not None]
    if not rows:
        check.refuse(path, pgettext("any data", "Readings"), _("there are no readings"), missing=True)
    labels = {}
    for column in (*needed, *(column for column in optional if table.has(column.key))):
        every = table.column(column.key)
        texts = [every[row] for row in rows]
        same = _same_labels(set(texts))
        labels[column.key] = [same[text] for text in texts]
        for row, label in zip(rows, labels[column.key], strict=True) if "" in same.values() else ():
            if not label:
                check.refuse_cell(path, row, column, _("the reading needs this label"))
    return Gathered(table, rows, values, *_centred(values), labels, missing, excluded, path, censored)


def _centred(values: list[Decimal]) -> tuple[float, Floats]:
    centre = sorted(values[:101])[len(values[:101]) // 2] if values else Decimal(0)
    return float(centre), floats([value - centre for value in values])


def labels_of(table: Table, rows: Sequence[int]) -> list[str]:
    return [table.cell(row, LABEL.key) or str(row + 1) for row in rows]


def _same_labels(texts: set[str]) -> dict[str, str]:
    """1, 1.0 and “ 1” are one label; 06 and 6 are two."""
    trimmed = {text.strip() for text in texts}
    bare = {text: re.sub(r"^([1-9]\d*|0)[.,]0$", r"\1", text.strip()) for text in texts}
    return {text: bare[text] if bare[text] in trimmed else text.strip() for text in texts}


def left_out(
    table: Table, rows: Sequence[int], shown: Sequence[Column], key: str = "left-out", title: str = ""
) -> list[Listing]:
    """The table of missing and excluded readings, if there are any."""
    columns = [column for column in shown if table.has(column.key) and column.key != EXCLUDED.key]
    cells: list[list[Cell]] = [
        [
            whole(row + 1),
            *(entered(c, table.cell(row, c.key)) for c in columns),
            table.cell(row, EXCLUDED.key).strip()
            or (_("censored") if is_censored(table.cell(row, VALUE.key)) else _("no reading")),
        ]
        for row in sorted(rows)
    ]
    headers = [_("Row"), *(_(column.title) for column in columns), _("Reason")]
    return [Listing.of(key, title or _("Left out"), headers, cells)] if rows else []
