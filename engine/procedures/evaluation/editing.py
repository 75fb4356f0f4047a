"""Changes of an evaluation that touch several of its parts. No run that was begun is lost by the way."""

from collections import defaultdict
from dataclasses import replace

from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.transfer import input_unit, output_unit
from engine.procedures.conformity.presets import settle as settle_type
from engine.procedures.conformity.study import ConformityStudy, Shape
from engine.procedures.evaluation.planning import blank_run, gauge_check, is_begun, set_up_of
from engine.procedures.evaluation.specimens import specimen_with
from engine.procedures.evaluation.study import EvaluationStudy, Programme, Rounding, Run, SetUp, Specimen, Test, new_id
from engine.study import fields
from engine.study.table import Kind, Table
from engine.text.numerals import parse
from engine.units.spelling import same_unit

# The fields of a run's gauge check that an edit of it can change.
OF_A_TEST = ("average_repeats", "mean_judged", "change", "spread", "error_range", "hysteresis")
OF_A_SET_UP = ("uncertainty", "certificate", "standards")
EDITABLE = ("readings", "source", "inspections", "circumstances", "accepted", "read", *OF_A_TEST, *OF_A_SET_UP)


def settle(before: EvaluationStudy, after: EvaluationStudy) -> EvaluationStudy:
    if (before.instrument, before.transfer) == (after.instrument, after.transfer):
        return after
    return replace(settle_type(before, after), readings=Table())


def runs_of(study: EvaluationStudy, test: Test, specimen: Specimen) -> list[int]:
    return [index for index, run in enumerate(study.runs) if (run.test, run.specimen) == (test.id, specimen.id)]


def run_at(study: EvaluationStudy, test: Test, specimen: Specimen, number: int = -1) -> Run:
    own = runs_of(study, test, specimen)
    return study.runs[own[number]] if own else blank_run(study, test, specimen)


def with_run(study: EvaluationStudy, test: Test, specimen: Specimen, run: Run, number: int = -1) -> EvaluationStudy:
    if own := runs_of(study, test, specimen):
        return fields.put(study, {f"runs.{own[number]}": run})
    return study if run == blank_run(study, test, specimen) else replace(study, runs=(*study.runs, run))


def with_next_run(study: EvaluationStudy, test: Test, specimen: Specimen, run: Run) -> EvaluationStudy:
    """After the last one, or in its place if that has nothing on record."""
    last = run_at(study, test, specimen)
    if is_begun(last):
        return replace(study, runs=(*study.runs, run))
    return with_run(study, test, specimen, replace(run, modification=run.modification or last.modification))


def repeating(study: EvaluationStudy, test: Test, specimen: Specimen, modification: str) -> EvaluationStudy:
    return with_next_run(study, test, specimen, replace(blank_run(study, test, specimen), modification=modification))


def waiving(study: EvaluationStudy, test: Test, specimen: Specimen, reason: str) -> EvaluationStudy:
    """As not applicable. An empty reason takes that back."""
    if reason:
        return with_next_run(study, test, specimen, Run(test.id, specimen.id, not_applicable=reason))
    gone = [index for index in runs_of(study, test, specimen)[-1:] if study.runs[index].not_applicable]
    return replace(study, runs=tuple(run for index, run in enumerate(study.runs) if index not in gone))


def with_programme(study: EvaluationStudy, programme: Programme) -> EvaluationStudy:
    """The tests that were begun stay, after the new ones."""
    begun = {run.test for run in study.runs if is_begun(run)}
    kept = [test for test in study.programme.tests if test.id in begun]
    tests = [replace(test, id=new_id()) for test in programme.tests]
    changes: dict[str, object] = {"programme": replace(programme, tests=(*tests, *kept))}
    changes |= {"instrument.family": programme.family} if programme.family and not study.instrument.family else {}
    return _tidied(fields.put(study, changes))


def without_test(study: EvaluationStudy, test: Test) -> EvaluationStudy:
    return _tidied(
        fields.put(study, {"programme.tests": tuple(own for own in study.programme.tests if own is not test)})
    )


def without_specimen(study: EvaluationStudy, specimen: Specimen) -> EvaluationStudy:
    return _tidied(replace(study, specimens=tuple(own for own in study.specimens if own is not specimen)))


def _tidied(study: EvaluationStudy) -> EvaluationStudy:
    tests, specimens = {test.id for test in study.programme.tests}, {own.id for own in study.specimens}
    runs = tuple(run for run in study.runs if run.test in tests and run.specimen in specimens)
    return replace(study, runs=runs, set_ups=tuple(own for own in study.set_ups if own.test in tests))


def taken_back(
    study: EvaluationStudy, test: Test, specimen: Specimen, number: int, edited: ConformityStudy
) -> EvaluationStudy:
    """An edit of a run's gauge check goes to the run, its test, or that test's set-up. The type stays as it is."""
    run = run_at(study, test, specimen, number)
    before = gauge_check(study, test, specimen, run)
    if any(getattr(edited, name) != getattr(before, name) for name in OF_A_SET_UP):
        own = SetUp(test.id, edited.uncertainty, edited.certificate, edited.standards)
        study = replace(
            study, set_ups=(*(other for other in study.set_ups if other is not set_up_of(study, test)), own)
        )
    changed = replace(test, **{name: getattr(edited, name) for name in OF_A_TEST})
    study = replace(study, read=edited.read)
    if changed != test:
        study = fields.put(study, {f"programme.tests.{study.programme.tests.index(test)}": changed})
    readings = in_unit_of(study, edited.readings, output_unit(edited), input_unit(edited))
    zero_error = edited.instrument.zero_error if test.rounding is Rounding.CORRECTED else run.zero_error
    run = replace(
        run,
        readings=readings,
        source=edited.source,
        inspections=edited.inspections,
        circumstances=edited.circumstances,
        zero_error=zero_error,
        accepted=edited.accepted,
    )
    key = columns.SERIAL.key
    # Only an import shares readings out. Serial numbers that were typed or pasted stay in the run, as its doubt.
    if readings.has(key) and run.source.name and all(edit.column != key for edit in run.source.edits):
        blank = [(row, key, specimen.serial) for row in readings.filled_rows() if not readings.cell(row, key).strip()]
        return with_sheet(study, test, replace(run, readings=readings.with_cells(blank)))
    return with_run(study, test, specimen, run, number)


def in_unit_of(study: ConformityStudy, table: Table, unit: str, reference_unit: str) -> Table:
    """The type's limits are in the type's unit. So the numbers of a sheet in another unit are made to name theirs."""
    if not unit or not output_unit(study) or (same_unit(unit, output_unit(study)) and not table.has(columns.UNIT.key)):
        return table
    units, found = [own or unit for own in table.column(columns.UNIT.key)], dict(table.columns)
    found.pop(columns.UNIT.key, None)
    inputs = (columns.NOMINAL, columns.REFERENCE, columns.CORRECTION) * (study.transfer.shape is not Shape.SAME)
    for column in (columns.SCHEMA[key] for key in found):
        if column.kind is Kind.NUMBER and not column.unitless:
            own = [reference_unit] * len(units) if column in inputs else units
            found[column.key] = tuple(
                text if parse(text) is None else f"{text} {name}".strip()
                for text, name in zip(found[column.key], own, strict=True)
            )
    return Table.of(found)


def with_sheet(study: EvaluationStudy, test: Test, sheet: Run) -> EvaluationStudy:
    """One table for several specimens. An unknown serial number is a new specimen, and readings that differ from those
    on record are a new run.
    """
    name = "inspections" if test.inspection else "readings"
    table: Table = getattr(sheet, name)
    rows: dict[str, list[int]] = defaultdict(list)
    for row in table.filled_rows():
        rows[table.cell(row, columns.SERIAL.key).strip()].append(row)
    for serial, own in rows.items():
        part = Table.of(
            {key: [cells[row] for row in own] for key, cells in table.columns.items() if key != columns.SERIAL.key}
        )
        run = fields.put(sheet, {name: part, "accepted": (), "modification": ""})
        if not is_begun(run):
            continue
        study, specimen = _specimen(study, serial)
        run, earlier = (
            replace(run, specimen=specimen.id),
            [study.runs[index] for index in runs_of(study, test, specimen)],
        )
        if any(_holds(getattr(other, name), part) for other in earlier):
            continue
        if earlier and is_begun(earlier[-1]) and _holds(part, getattr(earlier[-1], name)):
            study = with_run(study, test, specimen, replace(run, modification=earlier[-1].modification))
        else:
            study = with_next_run(study, test, specimen, run)
    return study


def _holds(whole: Table, part: Table) -> bool:
    """Whether it has every entry of the other, in the same row."""

    def value(text: str) -> object:
        return text if (number := parse(text)) is None else number

    return all(
        not text or value(text) == value(whole.cell(row, key))
        for key, cells in part.columns.items()
        for row, text in enumerate(cells)
        if part.cell(row, columns.INDICATION.key) or not part.has(columns.INDICATION.key)
    )


def _specimen(study: EvaluationStudy, serial: str) -> tuple[EvaluationStudy, Specimen]:
    if known := specimen_with(study, serial, zeros_count=True):
        return study, known
    unnamed = [
        own for own in study.specimens if not own.serial.strip() and all(r.specimen != own.id for r in study.runs)
    ]
    found = replace(unnamed[0], serial=serial) if unnamed else Specimen(new_id(), serial)
    others = [found if own in unnamed[:1] else own for own in study.specimens]
    return replace(study, specimens=(*others, *[found] * (not unnamed))), found
