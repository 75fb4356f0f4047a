"""What every reader of a workbook does with a cell: writing its number as text, and putting it in its place."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import XMLPullParser

from engine.files import disk
from engine.files.sheets.sheet import Numeric, check_size
from engine.i18n import _
from engine.numerals import decimal_of, plain
from engine.problems import FileError
from engine.progress import Progress


@lru_cache(maxsize=1024)  # a column of limits or uncertainties repeats itself
def number_text(value: float, per_cent: bool = False, width: int = 0) -> Numeric:
    """Fifteen digits are all that Excel keeps or shows; beyond them lies the noise of its formulas."""
    if per_cent:
        return Numeric(plain(decimal_of(value) * 100) + "%")
    text = f"{value:.15g}"
    return Numeric(text.zfill(width) if text.isdigit() else plain(value) if "e" in text else text)


@lru_cache(maxsize=256)
def look_of(number_format: str) -> tuple[bool, int]:
    """Whether a format shows per cent, and to how many digits it pads a whole number such as 0417."""
    bare = re.sub(r'"[^"]*"|[\\_*].', "", number_format)
    return "%" in bare, len(bare) if re.fullmatch("0+", bare) else 0


class Filler:
    """Gathers the rows of one sheet after another, within the limit of cells."""

    def __init__(self) -> None:
        self.rows: list[list[str]] = []
        self._count = 0

    def put(self, row: int, cells: list[str]) -> None:
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            gap = row - len(self.rows)
            self._count += len(cells) + max(0, gap)
            check_size(self._count)
            self.rows.extend([] for _row in range(gap + 1))
            self.rows[row] = cells

    def take(self) -> list[list[str]]:
        rows, self.rows = self.rows, []
        return rows


def opened(content: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > disk.LARGEST_FILE:
        raise FileError(_("it unpacks to more than the limit of 200 MB"))
    return archive


def elements(archive: zipfile.ZipFile, name: str, progress: Progress) -> Iterator[Any]:
    """Each element of an XML part as it ends. Whoever has read one clears it."""
    parser: Any = XMLPullParser(("end",))
    with archive.open(name) as stream:
        size, tail = archive.getinfo(name).file_size, b""
        while chunk := stream.read(1 << 16):
            # No workbook has entities, and they can swell without end.
            if b"<!ENTITY" in (tail + chunk).replace(b"\0", b""):
                raise ValueError(name)
            tail = chunk[-40:]
            parser.feed(chunk)
            for _event, element in parser.read_events():
                yield element
            progress(stream.tell() / size)
    parser.close()
