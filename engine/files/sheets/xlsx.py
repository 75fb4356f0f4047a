"""Excel workbooks (.xlsx, .xlsm), read in one pass."""

import datetime
import io
import re
import warnings
import zipfile
from functools import lru_cache
from typing import Any

import openpyxl
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from engine.files import disk
from engine.files.sheets.sheet import Date, Failed, Merge, Numeric, Sheet, Uncomputed, check_size
from engine.i18n import _
from engine.numerals import decimal_of, plain
from engine.problems import FileError
from engine.progress import Cancelled, Progress

DATA_NAME = "GuardbandReadings"  # a defined name that points into the sheet of readings

_ESCAPED = re.compile(r"_x(00[01][0-9A-F]|FFF[EF])_")


class _Parser(WorkSheetParser):
    """openpyxl's read-only mode hides merges and hidden rows, and shows an uncomputed formula as a blank.

    The parser beneath it sees all three, and pays no heed to a sheet's declared size.
    """

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        if cell["value"] is None and element.get("t") != "str":  # "str": a formula that gave empty text
            formula = element.find(FORMULA_TAG)
            if formula is not None:
                cell["value"] = Uncomputed("=" + (formula.text or "…"))
        return cell


def read_xlsx(content: bytes, progress: Progress) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if "content.xml" in archive.namelist():
                raise FileError(_("it is an OpenDocument file; save it as .xlsx"))
            if sum(member.file_size for member in archive.infolist()) > disk.LARGEST_FILE:
                raise FileError(_("it unpacks to more than the limit of 200 MB"))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles and extensions that are not read
            return _sheets(openpyxl.load_workbook(io.BytesIO(content), read_only=True, keep_links=False), progress)
    except (FileError, Cancelled):
        raise
    except Exception as error:  # a damaged archive can fail anywhere in zipfile, the XML parser or openpyxl
        raise FileError(_("it is damaged, or is not an Excel workbook")) from error


def _sheets(book: Any, progress: Progress) -> list[Sheet]:
    marked = book.defined_names.get(DATA_NAME)
    data_sheets = {name.replace("''", "'") for name, _cells in marked.destinations} if marked else set()
    formats = [
        openpyxl.cell.read_only.ReadOnlyCell(book.worksheets[0], 1, 1, None, "n", style).number_format
        for style in range(len(book._cell_styles))
    ]
    sheets, count = [], 0
    for done, source in enumerate(book.worksheets):
        size = book._archive.getinfo(source._worksheet_path).file_size
        rows: list[list[str]] = []
        with source._get_source() as stream:
            parser: Any = _Parser(stream, source._shared_strings, True, book.epoch, book._date_formats)
            for number, cells in parser.parse():
                for cell in cells:
                    if cell["value"] is not None and (text := _text(cell, formats)):
                        count += _place(rows, cell["row"] - 1, cell["column"] - 1, text)
                check_size(count)
                if number % 1000 == 0:
                    progress((done + stream.tell() / size) / len(book.worksheets))
        merged = parser.merged_cells.mergeCell if parser.merged_cells else ()
        sheets.append(
            Sheet(
                source.title,
                rows,
                [Merge(m.min_row - 1, m.min_col - 1, m.max_row - 1, m.max_col - 1) for m in merged],
                frozenset(int(row) - 1 for row, marks in parser.row_dimensions.items() if _hidden(marks)),
                frozenset(
                    column
                    for marks in parser.column_dimensions.values()
                    if _hidden(marks)
                    for column in range(int(marks["min"]) - 1, int(marks.get("max", marks["min"])))
                ),
                hidden=source.sheet_state != "visible",
                is_data=source.title in data_sheets,
            )
        )
    return sheets


def _hidden(marks: dict[str, str]) -> bool:
    return marks.get("hidden") in ("1", "true")


def _place(rows: list[list[str]], row: int, column: int, text: str) -> int:
    """Put a cell in its place, and return how many places that took."""
    new_rows = row + 1 - len(rows)
    if new_rows > 0:
        check_size(new_rows)
        rows.extend([] for _row in range(new_rows))
    cells = rows[row]
    gap = column - len(cells)
    if gap < 0:
        cells[column] = text
        return 0
    if gap:
        cells.extend([""] * gap)
    cells.append(text)
    return gap + max(1, new_rows)


def _text(cell: dict[str, Any], formats: list[str]) -> str:
    value = cell["value"]
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        style = cell["style_id"] or 0
        per_cent, width = _style(formats[style] if style < len(formats) else "")
        if per_cent:
            return Numeric(plain(decimal_of(value) * 100) + "%")
        # Fifteen digits are all that Excel keeps or shows; beyond them lies the noise of its formulas.
        text = f"{value:.15g}"
        return Numeric(text.zfill(width) if text.isdigit() else plain(value) if "e" in text else text)
    if isinstance(value, Uncomputed):
        return value
    if cell["data_type"] == "e":
        return Failed(value)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Date(str(value).removesuffix(" 00:00:00"))
    return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), str(value)).strip()


@lru_cache(maxsize=256)
def _style(number_format: str) -> tuple[bool, int]:
    """Whether a format shows per cent, and to how many digits it pads a whole number such as 0417."""
    bare = re.sub(r'"[^"]*"|[\\_*].', "", number_format)
    return "%" in bare, len(bare) if re.fullmatch("0+", bare) else 0
