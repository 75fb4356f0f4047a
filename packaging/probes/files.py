"""Import and reports."""

import tempfile
from pathlib import Path

import openpyxl

from engine.files.sheets.unattended import import_table
from engine.procedures.conformity.columns import SCHEMA
from probes import raced


def large_workbook(folder: str) -> Path:
    """100,000 rows of six cells."""
    path, book = Path(folder) / "large.xlsx", openpyxl.Workbook()
    sheet = book.worksheets[0]
    sheet.append(["reference", "indication", "direction", "serial", "u", "mpe"])
    for row in range(100_000):
        sheet.append([row // 2, row // 2 + row % 97 / 100, ("up", "down")[row % 2], f"A{row // 1000}", 0.1, 1.5])
    book.save(path)
    return path


def importing() -> dict[str, float]:
    """From the file to a checked table. The baseline only reads the values, in openpyxl's fastest way."""
    with tempfile.TemporaryDirectory() as folder:
        path = large_workbook(folder)
        return raced(
            lambda: import_table(path, SCHEMA, None, None),
            lambda: list(openpyxl.load_workbook(path, read_only=True, data_only=True).worksheets[0].values),
            3,
        )
