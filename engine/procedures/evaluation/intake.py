"""How one run takes a laboratory's own sheet."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from engine.i18n import _, listing
from engine.procedures.conformity import columns
from engine.procedures.conformity.adopting import adopt
from engine.procedures.conformity.procedure import GAUGE_CHECK
from engine.procedures.conformity.study import ConformityStudy
from engine.procedures.evaluation import editing
from engine.procedures.evaluation.planning import blank_run, gauge_check, has_readings, is_begun
from engine.procedures.evaluation.renaming import known_names, renamed
from engine.procedures.evaluation.sections import specimen_name
from engine.procedures.evaluation.specimens import OTHER_SHEET, serials_in, specimen_with
from engine.procedures.evaluation.study import EvaluationStudy, Run, Specimen, Test
from engine.procedures.shared.procedure import Intake
from engine.study.remarks import Remark
from engine.study.table import Imported

Place = tuple[EvaluationStudy, Test, Specimen]
_OF_THE_PROGRAMME = (*columns.FURTHER_LIMITS, "steps")  # facts that no sheet may set


def run_intake(place: Callable[[], Place]) -> Intake[ConformityStudy]:
    """`place` gives the evaluation as it stands, and the run's test and specimen."""
    assert GAUGE_CHECK.intake is not None
    return replace(
        GAUGE_CHECK.intake,
        adopt=lambda run, imported: _adopted(*place(), run, imported),
        consequences=lambda before, after: (),
        objections=lambda before, after: _objections(*place(), before, after),
        only_planned=lambda run: not has_readings(run.readings),
    )


def _stranger(study: EvaluationStudy, specimen: Specimen, imported: Imported) -> str:
    """The sheet's serial number, if it is another. One that names none is of the specimen that took it first."""
    if imported.table.has(columns.SERIAL.key):
        return ""
    if serial := imported.stated.get("serial", "").strip():
        return "" if specimen_with(study, serial) == specimen else serial
    own = imported.source
    owners = {
        run.specimen
        for run in study.runs
        if own.digest
        and (run.source.digest, run.source.sheet, run.source.recipes) == (own.digest, own.sheet, own.recipes)
        and all(note.code != OTHER_SHEET for note in run.source.notes)
    }
    return "" if specimen.id in owners else next((each.serial for each in study.specimens if each.id in owners), "")


def _adopted(
    study: EvaluationStudy, test: Test, specimen: Specimen, run: ConformityStudy, imported: Imported
) -> ConformityStudy:
    names = known_names(imported.table, run.plan, (own.source for own in study.runs if own.test == test.id))
    table, source = renamed(imported.table, imported.source, names)
    if serial := _stranger(study, specimen, imported):
        source = source.noting(Remark(OTHER_SHEET, serial))
    facts = {key: text for key, text in imported.facts.items() if key not in _OF_THE_PROGRAMME}
    return adopt(run, replace(imported, table=table, source=source, facts=facts))


def _objections(
    study: EvaluationStudy, _test: Test, specimen: Specimen, before: ConformityStudy, after: ConformityStudy
) -> Iterator[str]:
    for note in after.source.notes:
        if note.code == OTHER_SHEET:
            text = _("This sheet is of No. {serial}, and this test is of {specimen}. If you take it, it is in doubt.")
            yield text.format(serial=note.items, specimen=specimen_name(specimen))
    serials = serials_in(after.readings)
    if any(specimen_with(study, serial, zeros_count=True) != specimen for serial in serials):
        text = _("The sheet's readings will go to the specimens that it names: {serials}.")
        yield text.format(serials=listing(serials, 8))
    if unknown := [serial for serial in serials if specimen_with(study, serial, zeros_count=True) is None]:
        yield new_specimens_text(unknown)
    if after.uncertainty != before.uncertainty:
        yield _("The sheet's own uncertainties will be used in place of the study's u_E.")


def new_specimens_text(serials: list[str]) -> str:
    return _("These will be added as new specimens: {serials}.").format(serials=listing(serials, 8))


def with_import(
    study: EvaluationStudy, test: Test, specimen: Specimen, imported: Imported
) -> tuple[EvaluationStudy, list[str]]:
    """With what the user must agree to. Nothing is overwritten: other readings than those on record are a new run."""
    last, blank = editing.run_at(study, test, specimen), blank_run(study, test, specimen)
    is_further = is_begun(last) and not imported.table.has(columns.SERIAL.key)
    ready = editing.with_next_run(study, test, specimen, blank) if is_further or last.not_applicable else study
    before = gauge_check(ready, test, specimen, editing.run_at(ready, test, specimen))
    after = _adopted(study, test, specimen, before, imported)
    taken = editing.taken_back(ready, test, specimen, -1, after)
    earlier = [_recorded(study.runs[index]) for index in editing.runs_of(study, test, specimen)]
    if is_further and _recorded(editing.run_at(taken, test, specimen)) in earlier:
        return study, []
    text = _("{specimen} already has readings of this test. These will be a new run.")
    further = [text.format(specimen=specimen_name(specimen))] * is_further
    return taken, [*_objections(study, test, specimen, before, after), *further]


def _recorded(run: Run) -> object:
    """The readings, and what the sheet has against the specimen besides them."""
    failed = [own.items for own in run.source.notes if own.code == "failed-inspection"]
    return run.readings, failed, run.inspections.column(columns.ANSWER.key).count(columns.NO)
