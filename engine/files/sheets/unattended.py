"""Import with nobody to ask: whatever the window would put as a question is refused."""

from dataclasses import replace
from pathlib import Path

from engine.files.sheets.detect import candidates, detect
from engine.files.sheets.extract import Extraction, extract
from engine.files.sheets.numbers import DecimalMark
from engine.files.sheets.read import read_file
from engine.files.sheets.recipes import applied
from engine.files.sheets.sheet import Sheet
from engine.i18n import _, in_quotes, listing
from engine.problems import FileError
from engine.progress import Progress, unwatched
from engine.table import Recipe, Schema, Source


def import_table(
    path: Path,
    schema: Schema,
    sheet_name: str | None,
    decimal: DecimalMark | None,
    recipe: Recipe | None = None,
    progress: Progress = unwatched,
) -> Extraction:
    """A sheet that has the recipe's header is read by the recipe."""
    sheets = read_file(path, progress)
    fitting = [
        (sheet, layout)
        for sheet in sheets
        if recipe and not sheet.hidden and (layout := applied(recipe, sheet, schema))
    ]
    sheet, layout = (
        fitting[0] if len(fitting) == 1 else (chosen := _chosen(sheets, schema, sheet_name), detect(chosen, schema))
    )
    found = extract(sheet, schema, replace(layout, decimal=decimal))
    if found.obstacle:
        raise FileError(f"{path.name}: {found.obstacle}")
    if found.flaws:
        others = [flaw.address for flaw in found.flaws[1:]]
        more = " " + _("Also unreadable: {cells}.").format(cells=listing(others)) if others else ""
        raise FileError(f"{path.name}: {found.flaws[0]}.{more}")
    if found.doubts:
        raise FileError(
            _("{name}: {doubt}. Give --decimal comma or --decimal point.").format(name=path.name, doubt=found.doubts[0])
        )
    return found


def read_again(path: Path, source: Source, schema: Schema, progress: Progress) -> Extraction | None:
    """The sheet read as it was before, or None if that is no longer possible without a question."""
    sheets = read_file(path, progress)
    sheet = sheets[0] if len(sheets) == 1 else next((sheet for sheet in sheets if sheet.name == source.sheet), None)
    layout = sheet and applied(source.recipe, sheet, schema, same_file=True)
    found = extract(sheet, schema, layout) if sheet and layout else None
    return None if found is None or found.obstacle or found.doubts else found


def _chosen(sheets: list[Sheet], schema: Schema, name: str | None) -> Sheet:
    if name is None:
        likely = candidates(sheets, schema)
        if len(likely) > 1:
            names = listing([in_quotes(sheet.name) for sheet in likely])
            raise FileError(_("Several sheets hold readings: {names}. Choose one with --sheet.").format(names=names))
        return likely[0]
    for sheet in sheets:
        if sheet.name.strip().casefold() == name.strip().casefold():
            return sheet
    names = listing([in_quotes(sheet.name) for sheet in sheets])
    raise FileError(_("--sheet: there is no sheet “{name}”. The file has {names}.").format(name=name, names=names))
