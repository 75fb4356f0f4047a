"""One gauge check as the template for a folder of workbooks."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from engine import dependencies, fields
from engine.document import Block, Caution, Cell, Document, Listing, Mark, Note, Verdict
from engine.files.sheets.read import SUFFIXES
from engine.files.sheets.unattended import import_table
from engine.files.sheets.units import same_unit
from engine.i18n import _
from engine.links import Sources
from engine.phrasing import whole
from engine.problems import FileError, InputError, UserError
from engine.procedures.conformity import columns
from engine.procedures.conformity.cautions import cautions
from engine.procedures.conformity.evaluate import Result, evaluate
from engine.procedures.conformity.rules import Outcome
from engine.procedures.conformity.study import ConformityStudy
from engine.procedures.conformity.verdict import verdict
from engine.procedures.conformity.wording import Wording, mark_of
from engine.progress import Progress
from engine.project import Entry, Project
from engine.tones import Tone


@dataclass(frozen=True)
class Checked:
    path: Path
    result: Result | None
    fault: str = ""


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
    return list(_each(template.study, dependencies.sources_from(project, template, results), paths, progress))


def entries_of(template: Entry, checked: list[Checked]) -> list[Entry]:
    """A study for each file that was read, named after it."""
    stems, details = Counter(each.path.stem.casefold() for each in checked), replace(template.details, number="")
    return [
        Entry(
            each.path.name if stems[each.path.stem.casefold()] > 1 else each.path.stem,
            "conformity",
            each.result.study,
            details=details,
        )
        for each in checked
        if each.result
    ]


def _each(template: ConformityStudy, sources: Sources, paths: list[Path], progress: Progress) -> Iterator[Checked]:
    for index, path in enumerate(paths):

        def part(done: float, index: int = index) -> None:
            progress((index + done) / len(paths))

        part(0.0)
        try:
            yield Checked(path, _checked(template, sources, path, part))
        except UserError as error:
            yield Checked(path, None, str(error).removeprefix(f"{path.name}: "))


def _checked(template: ConformityStudy, sources: Sources, path: Path, progress: Progress) -> Result:
    found = import_table(path, columns.SCHEMA, None, None, template.source.recipe, progress)
    unit = template.instrument.unit.strip()
    if unit and found.unit and not same_unit(unit, found.unit):
        raise FileError(
            _("The sheet is in {new} and the study in {old}. Nothing was imported.").format(new=found.unit, old=unit)
        )
    # What belongs to the template's own instrument must not reach another's protocol.
    study = fields.put(template, {"instrument.serial": "", "instrument.zero_error": "", "circumstances.date": ""})
    try:
        return evaluate(
            replace(study, readings=found.table, source=found.imported(path.name, path).source), progress, sources
        )
    except InputError as error:
        raise FileError(f"{found.place_of(error.problems[0], columns.SCHEMA)}: {error.problems[0].cause}.") from error


def summary(name: str, checked: list[Checked]) -> Document:
    rows: list[list[Cell]] = []
    warnings = []
    for each in checked:
        if each.result is None:
            rows.append([each.path.name, Mark(Tone.DOUBTFUL, _("not checked")), "", each.fault])
            continue
        words = Wording(each.result)
        own = cautions(words)
        rows.append([each.path.name, mark_of(each.result.outcome), whole(len(own)), verdict(words).sentence])
        warnings += [Caution(f"{each.path.name}: {text}") for text in own]
    outcomes = [each.result.outcome for each in checked if each.result]
    passed, failed, bad = (
        outcomes.count(Outcome.PASS),
        sum(outcome >= Outcome.CONDITIONAL_FAIL for outcome in outcomes),
        len(checked) - len(outcomes),
    )
    sentence = _("Files: {total}. Pass: {passed}; conditional pass: {conditional}; fail: {failed}; not checked: {bad}.")
    sentence = sentence.format(
        total=len(checked), passed=passed, conditional=len(outcomes) - passed - failed, failed=failed, bad=bad
    )
    tone = Tone.BAD if failed else Tone.GOOD if passed == len(checked) else Tone.DOUBTFUL
    blocks: list[Block] = [
        Listing.of("files", _("Files"), [_("File"), _("Verdict"), _("Warnings"), _("Details")], rows),
        *warnings,
        Note(_("Every file was decided with the template's limits, uncertainty and rule.")),
    ]
    return Document(
        _("Summary of gauge checks"), Verdict(tone, sentence, _("Template: “{name}”.").format(name=name)), blocks
    )
