"""One gauge check as the template for a folder of workbooks. Each sheet that holds readings is decided."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import field, replace
from functools import cached_property
from itertools import count
from pathlib import Path

from engine.document.blocks import Block, Cell, Document, Listing, Mark, Note, Verdict
from engine.document.cautions import Caution
from engine.document.phrasing import whole
from engine.document.tones import Tone
from engine.files.disk import Unwritten
from engine.files.laboratory import Laboratory
from engine.files.reports.report import Report, chapters_of, write_report
from engine.files.sheets.extracting.extract import extract
from engine.files.sheets.formats.read import read_file, spreadsheets_in
from engine.files.sheets.recipes import recalled
from engine.files.sheets.sheet import Sheet
from engine.files.sheets.unattended import fault_of, unread_sheets
from engine.files.sheets.understand import understand, with_readings
from engine.frozen import frozen
from engine.i18n import _
from engine.problems import FileError, InputError, UserError
from engine.procedures.conformity import columns
from engine.procedures.conformity.adopting import with_stated_limits
from engine.procedures.conformity.chain.rules import Outcome
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.columns import DIRECTION, REFERENCE, SCHEMA
from engine.procedures.conformity.doubting.cautions import cautions
from engine.procedures.conformity.evaluate import evaluate, reevaluate
from engine.procedures.conformity.ideal_outputs import by_inputs
from engine.procedures.conformity.presentation.headline import verdict
from engine.procedures.conformity.presentation.wording import Wording, mark_of
from engine.procedures.conformity.required import inspections_with, with_open_requirements
from engine.procedures.conformity.study import ConformityStudy
from engine.progress import Progress
from engine.project import dependencies
from engine.project.entries import Entry, Project
from engine.study import fields
from engine.study.doubts import doubt
from engine.study.links import Sources
from engine.study.remarks import Remark
from engine.study.table import Table
from engine.text.numerals import parse, split_suffix
from engine.units.spelling import same_unit

# What belongs to the template's own test must not reach another's protocol. A sheet's title block may have these facts.
_OF_EACH = {
    "instrument.serial": "serial",
    "instrument.zero_error": "",
    "circumstances.date": "date",
    "circumstances.conditions": "conditions",
}
_UNLESS_STATED = {"instrument.kind": "type", "circumstances.standard": "standard", "circumstances.tested_by": "tester"}
# An import by itself would use these.
_OVERRIDING = (
    *columns.LIMIT_COLUMNS,
    columns.HYSTERESIS_LIMIT,
    *columns.SPREAD_LIMITS,
    columns.U_WHOLE,
    columns.U_EXPANDED,
)
_LACKS_POINTS = Remark("points-missing")
_NEAR = 0.05  # of the template's span
_LONGEST_STEM = 110
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|(COM|LPT)[0-9¹²³]) *(\.|$)", re.IGNORECASE)  # on Windows, whatever the ending


@frozen
class Checked:
    path: Path
    sheet: str = ""  # where the file has several
    result: Result | None = None
    fault: str = ""
    incomplete: bool = False  # readings are missing, or it lacks points of the template
    facts: Mapping[str, str] = field(default_factory=dict)  # of its title block

    @property
    def name(self) -> str:
        return f"{self.path.name}, {self.sheet}" if self.sheet else self.path.name

    @property
    def mark(self) -> Mark:
        if self.result is None:
            return Mark(Tone.DOUBTFUL, _("not checked"))
        own = mark_of(self.result.outcome)
        if self.incomplete and own.tone is not Tone.BAD:
            return Mark(Tone.DOUBTFUL, _("incomplete"))
        if any(caution.is_open for caution in self.cautions):
            return Mark(Tone.DOUBTFUL, _("{verdict}, in doubt").format(verdict=own.word))
        return Mark(verdict(Wording(self.result)).tone, own.word)

    @cached_property
    def cautions(self) -> list[Caution]:
        return cautions(Wording(self.result)) if self.result else []

    @property
    def unread(self) -> Caution:
        return doubt("not-checked", self.fault, _("Import this file by itself."))


def check_folder(project: Project, template: Entry, folder: Path, progress: Progress) -> list[Checked]:
    paths = spreadsheets_in(folder)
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
        s for s in sheets if s in likely or (not marked and recalled(template.source.recipes, s, SCHEMA))
    ] or sheets[:1]
    unread = unread_sheets([] if marked else [sheet for sheet in sheets if sheet not in chosen])
    for sheet in chosen:
        own = Checked(path, sheet.name if len(chosen) > 1 else "")
        try:
            result, facts = _decided(template, sources, own, sheet, unread, progress)
            incomplete = bool(result.points.missing) or _LACKS_POINTS in result.study.source.notes
            yield replace(own, result=result, incomplete=incomplete, facts=facts)
        except UserError as error:
            yield replace(own, fault=str(error))


def _references(readings: Table) -> dict[str, list[float]]:
    """The distinct reference values in rising order: those of each direction, and all of them under no direction."""
    found: dict[str, set[float]] = defaultdict(set)
    for text, direction in zip(*map(readings.column, (REFERENCE.key, DIRECTION.key)), strict=True):
        if (value := parse(split_suffix(text)[0])) is not None:
            found[""].add(float(value))
            found[DIRECTION.stored(direction)].add(float(value))
    return {direction: sorted(values) for direction, values in found.items()}


def _covers(readings: Table, template: Table) -> bool:
    """Whether a check has the template's points. Reference values differ a little from one test to the next."""
    own, wanted = _references(readings), _references(template)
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
) -> tuple[Result, Mapping[str, str]]:
    recipe, unit = template.source.recipe, template.instrument.unit.strip()
    plan = recalled(template.source.recipes, sheet, SCHEMA)
    if plan is None and recipe.corrected:
        raise FileError(_("The template's columns were chosen by hand, and this sheet does not have their headers."))
    found = extract(plan or understand(sheet, SCHEMA), SCHEMA)
    if fault := fault_of(found, _("Import this file by itself, and choose the decimal mark.")):
        raise FileError(fault)
    if unit and found.unit and not same_unit(unit, found.unit):
        raise FileError(_("The sheet is in {new} and the study in {old}.").format(new=found.unit, old=unit))
    for column in _OVERRIDING:
        if found.table.has(column.key) and not template.readings.has(column.key):
            raise FileError(
                _("The sheet has its own column “{title}”, and the template does not.").format(title=_(column.title))
            )
    if unit and found.table.has(columns.UNIT.key) and not template.readings.has(columns.UNIT.key):
        own_units = ", ".join(dict.fromkeys(found.table.column(columns.UNIT.key)))
        raise FileError(_("The sheet is in {new} and the study in {old}.").format(new=own_units, old=unit))
    if unit and not found.unit:
        found.notes.append(Remark("unit-assumed", unit))
    found.notes += notes + [_LACKS_POINTS] * (not _covers(found.table, template.readings))
    imported = found.imported(own.name, own.path)
    facts = imported.stated
    items = Table.of({columns.ITEM.key: list(dict.fromkeys(template.inspections.column(columns.ITEM.key)))})
    study = by_inputs(replace(template, readings=found.table, source=imported.source, inspections=items, accepted=()))
    study = replace(study, inspections=inspections_with(facts, study))  # each sheet gives its own answers
    study = with_open_requirements(study if unit else fields.put(study, {"instrument.unit": found.unit}), template)
    study = fields.put(study, {path: facts.get(key, "") for path, key in _OF_EACH.items()})
    study = fields.put(study, {path: facts[key] for path, key in _UNLESS_STATED.items() if key in facts})
    try:
        return _against_its_own(evaluate(study, progress, sources), facts), facts
    except InputError as error:
        raise FileError(f"{found.place_of(error.problems[0], SCHEMA)}: {error.problems[0].cause}.") from error


def _against_its_own(result: Result, facts: Mapping[str, str]) -> Result:
    """In doubt where the range and the limits that the sheet states would give another verdict, or none."""
    try:
        other = reevaluate(result, with_stated_limits(result.study, facts))
    except InputError as error:
        remark = Remark("untried-limits", f"{error.problems[0].label}: {error.problems[0].cause}")
    else:
        if other.instruments == result.instruments:
            return result
        remark = Remark("other-limits")
    return replace(result, study=replace(result.study, source=result.study.source.noting(remark)))


def entries_of(template: Entry, checked: list[Checked]) -> list[Entry]:
    """A study for each sheet that was read, named after its file."""
    stems = Counter(each.path.stem.casefold() for each in checked)
    details = replace(template.details, number="", issued="", remarks="")
    return [
        Entry(
            each.name if stems[each.path.stem.casefold()] > 1 else each.path.stem,
            "conformity",
            each.result.study,
            details=details.stated_by(each.facts),
        )
        for each in checked
        if each.result
    ]


def protocol_names(entries: Sequence[Entry]) -> list[str]:
    """A file's name for each, which Windows allows and can tell from the others."""
    names: dict[str, str] = {}
    for entry in entries:
        stem = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", entry.name)[:_LONGEST_STEM].strip(". ") or "_"
        stem = "_" * bool(_DEVICE.match(stem)) + stem
        options = (f"{stem} ({number}).pdf" if number > 1 else f"{stem}.pdf" for number in count(1))
        name = next(option for option in options if option.casefold() not in names)
        names[name.casefold()] = name
    return list(names.values())


def write_protocols(
    project: Project, entries: Mapping[Path, Entry], laboratory: Laboratory, progress: Progress
) -> Iterator[tuple[Path, str]]:
    """Each path as it is dealt with, and why it was not written, if it was not."""
    for done, (path, entry) in enumerate(entries.items()):
        progress(done / len(entries))
        try:
            chapters = chapters_of(replace(project, entries=(*project.entries, entry)), [entry])
            write_report(path, Report(chapters, laboratory))
            yield path, ""
        except UserError as error:
            yield path, error.cause if isinstance(error, Unwritten) else str(error).rstrip(".")


def summary(name: str, checked: list[Checked]) -> Document:
    rows: list[list[Cell]] = []
    warnings = []
    for each in checked:
        if each.result is None:
            rows.append([each.name, each.mark, "", "", each.fault])
            continue
        own, sentence = each.cautions, verdict(Wording(each.result)).standing(each.cautions).sentence
        doubts = whole(sum(caution.is_open for caution in own))
        rows.append([each.name, each.mark, whole(len(each.result.points)), doubts, sentence])
        warnings += [replace(caution, text=f"{each.name}: {caution.text}", fixes=()) for caution in own]
    decided = [
        (each.result.outcome, each.incomplete or any(caution.is_open for caution in each.cautions))
        for each in checked
        if each.result
    ]
    passed, failed = (
        decided.count((Outcome.PASS, False)),
        sum(outcome >= Outcome.CONDITIONAL_FAIL for outcome, _partly in decided),
    )
    sentence = _(
        "Checks: {total}. Pass: {passed}; conditional, incomplete or in doubt: {conditional}; "
        "fail: {failed}; not checked: {bad}."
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
        Listing.of("files", _("Files"), [_("File"), _("Verdict"), _("Points"), _("Doubts"), _("Details")], rows),
        *sorted(warnings, key=lambda caution: not caution.is_open),
        Note(_("Every file was decided with the template's limits, uncertainty and rule.")),
        Note(
            _("A check is incomplete if readings are missing, or if it lacks a point or a direction of the template.")
        ),
    ]
    return Document(
        _("Summary of gauge checks"), Verdict(tone, sentence, _("Template: “{name}”.").format(name=name)), blocks
    )
