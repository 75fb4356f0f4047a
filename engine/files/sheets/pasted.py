"""A block of cells pasted into a grid, read with the same care as a sheet."""

from collections.abc import Sequence

from engine.files.sheets.evidence.profiles import dittoed
from engine.files.sheets.formats.clipboard_xml import read_clipboard_xml
from engine.files.sheets.formats.text import split
from engine.files.sheets.numbers import DecimalMark, doubt_of, read_columns
from engine.frozen import frozen
from engine.i18n import _
from engine.problems import UserError
from engine.study.table import Column, Kind


@frozen
class Block:
    rows: list[list[str]]  # all of one length
    doubt: str  # about the first number whose decimal mark the user must name


def pasted_cells(text: str, xml: bytes = b"") -> tuple[list[list[str]], int]:
    """The clipboard's rows, and its width with any empty cells at their ends."""
    sheet = read_clipboard_xml(xml, "") if xml else None
    rows = (sheet.rows if sheet else split(text, "\t")) or [[]]
    return rows, max(*map(len, rows), text.split("\n", 1)[0].count("\t") + 1)


def read_block(raw: list[list[str]], width: int, columns: Sequence[Column], decimal: DecimalMark | None) -> Block:
    """Read cells that are to go into these columns."""
    if max(map(len, raw)) > len(columns):
        message = _("The block has {width} columns, but from here the grid has room for {room}. Nothing was pasted.")
        raise UserError(message.format(width=width, room=len(columns)))
    cells = [[row[index] if index < len(row) else "" for row in raw] for index in range(min(width, len(columns)))]
    cells = list(map(dittoed, cells))
    numeric = [index for index in range(len(cells)) if columns[index].kind is Kind.NUMBER]
    read = read_columns([cells[i] for i in numeric], "\t", decimal, [columns[i] for i in numeric])
    doubts = []
    for index, numbers in zip(numeric, read, strict=True):
        doubts += [doubt_of(cells[index][place]) for place in numbers.doubts[:1]]
        cells[index] = numbers.with_units()
    return Block([list(row) for row in zip(*cells, strict=True)], doubts[0] if doubts else "")
