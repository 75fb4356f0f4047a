"""From the runs to the matrix of tests by specimens, and the verdict on the type."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

from engine.frozen import frozen
from engine.i18n import _
from engine.problems import InputError, Problem
from engine.procedures.conformity import columns
from engine.procedures.conformity.evaluate import evaluate as evaluate_gauge
from engine.procedures.conformity.study import ConformityStudy
from engine.procedures.evaluation.planning import OF_THE_TYPE, check_plan
from engine.procedures.evaluation.runs import Judge, Judged, Status
from engine.procedures.evaluation.study import EvaluationStudy, Run, Specimen, Test
from engine.progress import Progress, unwatched
from engine.study.checker import Checker
from engine.study.links import NO_SOURCES, Sources
from engine.study.table import Table

_MOST_AT_ONCE = 20  # runs that the window waits for


@dataclass(slots=True)
class Cell:
    test: Test
    specimen: Specimen
    runs: list[tuple[Run, Judged]]
    status: Status

    @property
    def is_unexplained(self) -> bool:
        """It was repeated, and nothing says why."""
        return any(not run.modification.strip() and not run.not_applicable for run, _judged in self.runs[1:])


@frozen
class Result:
    study: EvaluationStudy
    cells: list[list[Cell]]  # by test, and then by specimen
    sources: Sources

    @cached_property
    def required(self) -> dict[Status, list[Cell]]:
        found: dict[Status, list[Cell]] = {status: [] for status in Status}
        for row in self.cells:
            for cell in row if row[0].test.required else ():
                found[cell.status].append(cell)
        return found

    @property
    def status(self) -> Status:
        """Of the type. It is not done while any required cell is not, and while nothing has passed."""
        order = (Status.FAILED, Status.NOT_DONE, Status.DOUBTFUL, Status.PASSED)
        return next((status for status in order if self.required[status]), Status.NOT_DONE)


def evaluate(study: EvaluationStudy, progress: Progress = unwatched, sources: Sources = NO_SOURCES) -> Result:
    _check(study, sources)
    judge, runs, cells = Judge(study, sources), by_cell(study), []
    for done, test in enumerate(study.programme.tests):
        progress(done / len(study.programme.tests))
        cells.append([_cell(test, own, runs[test.id, own.id], judge) for own in study.specimens])
    return Result(study, cells, sources)


def is_slow(study: EvaluationStudy) -> bool:
    if len(study.runs) <= _MOST_AT_ONCE:
        return False
    judge, tests = Judge(study, NO_SOURCES), {test.id: test for test in study.programme.tests}
    specimens = {own.id: own for own in study.specimens}
    runs = (run for run in study.runs if run.test in tests and run.specimen in specimens)
    return sum(not judge.is_known(tests[run.test], specimens[run.specimen], run) for run in runs) > _MOST_AT_ONCE


def by_cell(study: EvaluationStudy) -> dict[tuple[str, str], list[Run]]:
    runs = defaultdict(list)
    for run in study.runs:
        runs[run.test, run.specimen].append(run)
    return runs


def _cell(test: Test, specimen: Specimen, runs: list[Run], judge: Judge) -> Cell:
    judged = [(run, judge(test, specimen, run)) for run in runs]
    cell = Cell(test, specimen, judged, judged[-1][1].status if judged else Status.NOT_DONE)
    if len(judged) > 1 and cell.status is Status.PASSED and cell.is_unexplained:
        cell.status = Status.DOUBTFUL
    return cell


_last_sound: list[object] = [None]  # what the last check found nothing wrong with


def _check(study: EvaluationStudy, sources: Sources) -> None:
    """What is wrong with a run stays with its cell. What is wrong here leaves no result at all."""
    faults = [linked.fault for linked in sources.values()]
    basis = (*(getattr(study, name) for name in OF_THE_TYPE), study.specimens, study.programme, faults)
    if basis == _last_sound[0]:
        return
    check, serials = Checker(study), set()
    for index, specimen in enumerate(study.specimens):
        if not (serial := specimen.serial.strip().casefold()):
            check.refuse(f"specimens.{index}.serial", _("Serial number"), _("each specimen needs one"), missing=True)
        elif serial in serials:
            check.refuse(f"specimens.{index}.serial", _("Serial number"), _("another specimen has the same"))
        serials.add(serial)
    if not study.specimens:
        check.refuse("specimens", _("Specimens"), _("add at least one"), missing=True)
    if not study.programme.tests:
        check.refuse("programme.tests", _("Programme"), _("choose a programme, or add a test"), missing=True)
    if any("%" in test.points and not test.inspection for test in study.programme.tests):
        check.number("instrument.range_low", _("Start of the range"))
        check.number("instrument.range_high", _("End of the range"))
    problems = _of_the_type(study, sources)
    for index, test in enumerate(study.programme.tests):
        check_plan(study, test, f"programme.tests.{index}", check)
    try:
        check.finish()
    except InputError as error:
        problems = [*problems, *(own for own in error.problems if all(own.field != other.field for other in problems))]
    if problems:
        raise InputError(problems)
    _last_sound[0] = basis


def _of_the_type(study: EvaluationStudy, sources: Sources) -> list[Problem]:
    """Found by judging two made-up readings."""
    level = study.instrument.range_high.strip() or "1"
    readings = Table.of({columns.REFERENCE.key: [level] * 2, columns.ERROR.key: ["0"] * 2})
    probe = ConformityStudy(**{name: getattr(study, name) for name in OF_THE_TYPE}, readings=readings)
    try:
        evaluate_gauge(replace(probe, instrument=replace(study.instrument, zero_error="0")), unwatched, sources)
    except InputError as error:
        many = "rule.required" if study.rule.required.strip().isdecimal() else ""
        return [own for own in error.problems if own.field not in ("readings", many)]
    return []
