"""Import with nobody to ask: whatever the window would put as a question is refused."""

from dataclasses import replace
from pathlib import Path

from engine.files.sheets.detect import SEARCHED_ROWS, candidates, detect, with_readings
from engine.files.sheets.extract import extract
from engine.files.sheets.extraction import Extraction
from engine.files.sheets.numbers import DecimalMark, is_number
from engine.files.sheets.read import read_file
from engine.files.sheets.recipes import applied
from engine.files.sheets.sheet import Sheet
from engine.i18n import N_, _, in_quotes, listing
from engine.problems import FileError
from engine.progress import Progress
from engine.table import Remark, Schema, Source


def import_table(path: Path, schema: Schema, sheet_name: str | None, decimal: DecimalMark | None) -> Extraction:
    sheet, hidden = _chosen(read_file(path), schema, sheet_name)
    found = extract(sheet, schema, replace(detect(sheet, schema), decimal=decimal))
    if fault := fault_of(found, _("Give --decimal comma or --decimal point.")):
        raise FileError(f"{path.name}: {fault}")
    if hidden:
        found.notes.append(Remark(N_("Hidden, and not read, though it holds readings: sheet {items}."), _names(hidden)))
    return found


def fault_of(found: Extraction, advice: str) -> str:
    """Why the table cannot be used as it is. The advice is for a doubtful decimal mark."""
    if found.obstacle:
        return found.obstacle
    if found.flaws:
        others = [flaw.address for flaw in found.flaws[1:]]
        more = " " + _("Also unreadable: {cells}.").format(cells=listing(others)) if others else ""
        return f"{found.flaws[0]}.{more}"
    return f"{found.doubts[0]}. {advice}" if found.doubts else ""


def read_again(path: Path, source: Source, schema: Schema, progress: Progress) -> Extraction | None:
    """The sheet read as it was before, or None if that is no longer possible without a question."""
    sheets = read_file(path, progress)
    sheet = sheets[0] if len(sheets) == 1 else next((sheet for sheet in sheets if sheet.name == source.sheet), None)
    layout = sheet and applied(source.recipe, sheet, schema, same_file=True)
    found = extract(sheet, schema, layout) if sheet and layout else None
    if found is None or found.obstacle or found.doubts:
        return None
    found.recipe = replace(found.recipe, corrected=source.recipe.corrected, rows=source.recipe.rows)
    found.notes += unread_sheets([other for other in with_readings(sheets, schema) if other is not sheet])
    return found


def unread_sheets(sheets: list[Sheet]) -> list[Remark]:
    """A note of those among them that hold a table of numbers."""
    tables = [s for s in sheets if sum(any(map(is_number, cells)) for cells in s.rows[:SEARCHED_ROWS]) > 1]
    return [Remark(N_("Not read, though it holds numbers: sheet {items}."), _names(tables))] if tables else []


def _names(sheets: list[Sheet]) -> str:
    return listing([in_quotes(sheet.name) for sheet in sheets])


def _chosen(sheets: list[Sheet], schema: Schema, name: str | None) -> tuple[Sheet, list[Sheet]]:
    """The sheet to read, and the hidden ones that were passed over for it."""
    if name is None:
        first, *others = candidates(sheets, schema)
        if (first.hidden and others) or not all(sheet.hidden for sheet in others):
            raise FileError(
                _("Several sheets hold readings: {names}. Choose one with --sheet.").format(
                    names=_names([first, *others])
                )
            )
        return first, others
    for sheet in sheets:
        if sheet.name.strip().casefold() == name.strip().casefold():
            return sheet, []
    raise FileError(
        _("--sheet: there is no sheet “{name}”. The file has {names}.").format(name=name, names=_names(sheets))
    )
