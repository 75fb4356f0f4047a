"""One gauge check as the template for a folder of workbooks. Each sheet that holds readings is decided."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from engine import dependencies, fields
from engine.document import Block, Caution, Cell, Document, Listing, Mark, Note, Verdict
from engine.files.sheets.detect import detect, with_readings
from engine.files.sheets.extract import extract
from engine.files.sheets.read import SUFFIXES, read_file
from engine.files.sheets.recipes import applied
from engine.files.sheets.sheet import Sheet
from engine.files.sheets.unattended import fault_of, unread_sheets
from engine.files.sheets.units import same_unit
from engine.i18n import N_, _
from engine.links import Sources
from engine.numerals import parse
from engine.phrasing import whole
from engine.problems import FileError, InputError, UserError
from engine.procedures.conformity.cautions import cautions
from engine.procedures.conformity.columns import (
    DIRECTION,
    MPE,
    MPE_LOWER,
    MPE_UPPER,
    REFERENCE,
    SCHEMA,
    U_EXPANDED,
    U_WHOLE,
)
from engine.procedures.conformity.evaluate import Result, evaluate
from engine.procedures.conformity.rules import Outcome
from engine.procedures.conformity.study import ConformityStudy
from engine.procedures.conformity.verdict import verdict
from engine.procedures.conformity.wording import Wording, mark_of
from engine.progress import Progress
from engine.project import Entry, Project
from engine.table import Remark
from engine.tones import Tone

# What belongs to the template's own test must not reach another's protocol.
_NOT_PASSED_ON = ("instrument.serial", "instrument.zero_error", "circumstances.date", "circumstances.conditions")
_OVERRIDING = (MPE, MPE_LOWER, MPE_UPPER, U_WHOLE, U_EXPANDED)  # an import by itself would use these
_NEAR = 0.05  # of the template's span


@dataclass(frozen=True)
class Checked:
    path: Path
    sheet: str = ""  # where the file has several
    result: Result | None = None
    fault: str = ""
    incomplete: bool = False  # readings are missing, or it lacks points of the template

    @property
    def name(self) -> str:
        return f"{self.path.name}, {self.sheet}" if self.sheet else self.path.name

    @property
    def mark(self) -> Mark:
        if self.result is None:
            return Mark(Tone.DOUBTFUL, _("not checked"))
        own = mark_of(self.result.outcome)
        return Mark(Tone.DOUBTFUL, _("incomplete")) if self.incomplete and own.tone is not Tone.BAD else own


def check_folder(project: Project, template: Entry, folder: Path, progress: Progress) -> list[Checked]:
    try:
        # Excel and LibreOffice keep lock files beside an open workbook.
        paths = sorted(
            p
            for p in folder.iterdir()
            if p.suffix.lower() in SUFFIXES and not p.name.startswith(("~$", ".")) and p.is_file()
        )
    except OSError as error:
        raise FileError(
            _("Cannot read “{name}”: {cause}.").format(name=folder.name, cause=_("there is no such file or folder"))
        ) from error
    if not paths:
        raise FileError(_("“{name}” holds no spreadsheet.").format(name=folder.name))
    results = dependencies.evaluate_all(project, dependencies.needs(project, template), lambda _done: progress(0.0))
    sources, checked = dependencies.sources_from(project, template, results), list[Checked]()
    for index, path in enumerate(paths):

        def part(done: float, index: int = index) -> None:
            progress((index + done) / len(paths))

        part(0.0)
        checked += _file(template.study, sources, path, part)
    return checked


def _file(template: ConformityStudy, sources: Sources, path: Path, progress: Progress) -> Iterator[Checked]:
    try:
        sheets = read_file(path, progress)
    except UserError as error:
        yield Checked(path, fault=str(error))
        return
    likely, marked = with_readings(sheets, SCHEMA), any(sheet.is_data for sheet in sheets)
    chosen = [
        s for s in sheets if s in likely or (not marked and applied(template.source.recipe, s, SCHEMA))
    ] or sheets[:1]
    unread = unread_sheets([] if marked else [sheet for sheet in sheets if sheet not in chosen])
    for sheet in chosen:
        own = Checked(path, sheet.name if len(chosen) > 1 else "")
        try:
            result = _decided(template, sources, own, sheet, unread, progress)
            yield replace(
                own, result=result, incomplete=bool(result.points.missing) or not _covers(result.study, template)
            )
        except UserError as error:
            yield replace(own, fault=str(error))


def _references(study: ConformityStudy) -> dict[str, list[float]]:
    """The distinct reference values in rising order: those of each direction, and all of them under no direction."""
    found: dict[str, set[float]] = defaultdict(set)
    for text, direction in zip(*map(study.readings.column, (REFERENCE.key, DIRECTION.key)), strict=True):
        if (value := parse(text)) is not None:
            found[""].add(float(value))
            found[DIRECTION.stored(direction)].add(float(value))
    return {direction: sorted(values) for direction, values in found.items()}


def _covers(study: ConformityStudy, template: ConformityStudy) -> bool:
    """Whether a check has the template's points. Reference values differ a little from one test to the next."""
    own, wanted = _references(study), _references(template)
    for direction, values in wanted.items():
        present = own.get(direction, [])
        near = _NEAR * (wanted[""][-1] - wanted[""][0] or abs(values[0]))
        if len(present) < len(values) or any(
            bisect_left(present, v - near) == bisect_right(present, v + near) for v in values
        ):
            return False
    return True


def _decided(
    template: ConformityStudy, sources: Sources, own: Checked, sheet: Sheet, notes: list[Remark], progress: Progress
) -> Result:
    recipe, unit = template.source.recipe, template.instrument.unit.strip()
    layout = applied(recipe, sheet, SCHEMA)
    if layout is None and recipe.corrected:
        raise FileError(_("The template's columns were chosen by hand, and this sheet does not have their headers."))
    found = extract(sheet, SCHEMA, layout or detect(sheet, SCHEMA))
    if fault := fault_of(found, _("Import this file by itself, and choose the decimal mark.")):
        raise FileError(fault)
    if unit and found.unit and not same_unit(unit, found.unit):
        raise FileError(_("The sheet is in {new} and the study in {old}.").format(new=found.unit, old=unit))
    for column in _OVERRIDING:
        if found.table.has(column.key) and not template.readings.has(column.key):
            raise FileError(
                _("The sheet has its own column “{title}”, and the template does not.").format(title=_(column.title))
            )
    if unit and not found.unit:
        found.notes.append(Remark(N_("The sheet's headers name no unit, so it was taken to be {items}."), unit))
    found.notes += notes
    source = found.imported(own.name, own.path).source
    study = replace(template, readings=found.table, source=source)
    try:
        return evaluate(fields.put(study, dict.fromkeys(_NOT_PASSED_ON, "")), progress, sources)
    except InputError as error:
        raise FileError(f"{found.place_of(error.problems[0], SCHEMA)}: {error.problems[0].cause}.") from error


def entries_of(template: Entry, checked: list[Checked]) -> list[Entry]:
    """A study for each sheet that was read, named after its file."""
    stems = Counter(each.path.stem.casefold() for each in checked)
    details = replace(template.details, number="", issued="")
    return [
        Entry(
            each.name if stems[each.path.stem.casefold()] > 1 else each.path.stem,
            "conformity",
            each.result.study,
            details=details,
        )
        for each in checked
        if each.result
    ]


def summary(name: str, checked: list[Checked]) -> Document:
    rows: list[list[Cell]] = []
    warnings = []
    for each in checked:
        if each.result is None:
            rows.append([each.name, each.mark, "", "", each.fault])
            continue
        words = Wording(each.result)
        own = cautions(words)
        rows.append([each.name, each.mark, whole(len(each.result.points)), whole(len(own)), verdict(words).sentence])
        warnings += [Caution(f"{each.name}: {text}") for text in own]
    decided = [(each.result.outcome, each.incomplete) for each in checked if each.result]
    passed, failed = (
        decided.count((Outcome.PASS, False)),
        sum(outcome >= Outcome.CONDITIONAL_FAIL for outcome, _partly in decided),
    )
    sentence = _(
        "Checks: {total}. Pass: {passed}; conditional or incomplete: {conditional}; fail: {failed}; not checked: {bad}."
    )
    sentence = sentence.format(
        total=len(checked),
        passed=passed,
        conditional=len(decided) - passed - failed,
        failed=failed,
        bad=len(checked) - len(decided),
    )
    tone = Tone.BAD if failed else Tone.GOOD if passed == len(checked) else Tone.DOUBTFUL
    blocks: list[Block] = [
        Listing.of("files", _("Files"), [_("File"), _("Verdict"), _("Points"), _("Warnings"), _("Details")], rows),
        *warnings,
        Note(_("Every file was decided with the template's limits, uncertainty and rule.")),
        Note(
            _("A check is incomplete if readings are missing, or if it lacks a point or a direction of the template.")
        ),
    ]
    return Document(
        _("Summary of gauge checks"), Verdict(tone, sentence, _("Template: “{name}”.").format(name=name)), blocks
    )
