"""The readings that a test asks for, and the gauge check that judges one run of it."""

from dataclasses import replace
from decimal import Decimal
from itertools import product

from engine.i18n import _
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.transfer import input_unit, range_unit
from engine.procedures.conformity.study import ConformityStudy, Measure, Mpe, MpeForm
from engine.procedures.evaluation.specimens import OTHER_SHEET, bare
from engine.procedures.evaluation.study import EvaluationStudy, Rounding, Run, SetUp, Specimen, Test
from engine.study.checker import Checker
from engine.study.table import Source, Table
from engine.text.numerals import parse, plain
from engine.units.exact import exact_conversion, is_convertible

MOST_PLANNED = 5000
OF_THE_TYPE = ("instrument", "mpe", "transfer", "rule", "read", "uncertainty", "certificate", "standards")


def parts(text: str) -> list[str]:
    return [part.strip() for part in text.split(";") if part.strip()]


def _interval(study: ConformityStudy, unit: str) -> Decimal | None:
    """The least e, in this unit."""
    size, own = parse(study.instrument.interval.split("/")[0]), study.instrument.unit.strip()
    return exact_conversion(own, unit).difference(size) if size and is_convertible(own, unit) else None


def _levels(study: ConformityStudy, test: Test) -> list[Decimal] | str:
    """In the range's unit, or else what is wrong. A multiple of e beyond the range is left out."""
    low, high = parse(study.instrument.range_low), parse(study.instrument.range_high)
    found, interval = set(), _interval(study, range_unit(study))
    for text in parts(test.points):
        digits = text.rstrip("%eе").strip()
        if (value := parse(digits)) is None:
            return _("“{text}” is none of 25 %, 500 e or a number").format(text=text[:40])
        if digits == text:
            found.add(value)
        elif low is None or high is None:
            return _("these points need the instrument's range")
        elif text.endswith("%"):
            found.add(low + (high - low) * value / 100)
        elif interval is None:
            return _("these points need the interval e")
        elif value * interval <= high:
            found.add(value * interval)
    return sorted(found)


def check_plan(study: ConformityStudy, test: Test, path: str, check: Checker) -> None:
    label = test.title.strip() or _("Test")
    if not test.title.strip():
        check.refuse(f"{path}.title", label, _("give it a name"), missing=True)
    if test.inspection:
        if not parts(test.items):
            check.refuse(f"{path}.items", label, _("list what is inspected"), missing=True)
        return
    repeats, levels = check.whole(f"{path}.repeats", label), _levels(study, test)
    if isinstance(levels, str):
        check.refuse(f"{path}.points", label, levels)
    elif repeats * _size(test, len(levels)) > MOST_PLANNED:
        check.refuse(f"{path}.repeats", label, _("a test may ask for at most 5000 readings"))
    if test.limit.measure is Measure.NONE:
        check.refuse(f"{path}.limit.measure", label, _("choose what it is given in"), missing=True)
    else:
        check.fraction(f"{path}.limit.value", label)
    further = {"spread.limit": test.spread.limit, "error_range": test.error_range, "change.limit": test.change.limit}
    for name, limit in further.items():
        if limit.measure is not Measure.NONE:
            check.fraction(f"{path}.{name}.value", label)


def _size(test: Test, levels: int) -> int:
    return levels * (len(parts(test.conditions)) or 1) * (len(parts(test.positions)) or 1) * (1 + test.both_ways)


def plan_of(study: ConformityStudy, test: Test) -> Table:
    """In the order of the test. Empty while the test is not described well enough."""
    levels, repeats = _levels(study, test), int(parse(test.repeats) or 0)
    if test.inspection or isinstance(levels, str) or not 0 < repeats * _size(test, len(levels)) <= MOST_PLANNED:
        return Table()
    unit = f" {range_unit(study)}" * (range_unit(study) != input_unit(study))
    marks = [plain(level) + unit for level in levels]
    series = [(mark, "") for mark in marks for _repeat in range(repeats)]
    if test.both_ways:
        series = ([(mark, columns.UP) for mark in marks] + [(mark, columns.DOWN) for mark in marks[::-1]]) * repeats
    rows = [
        (*labels, *own)
        for *labels, own in product(parts(test.conditions) or [""], parts(test.positions) or [""], series)
    ]
    keys = (columns.CONDITION.key, columns.POSITION.key, columns.NOMINAL.key, columns.DIRECTION.key)
    return Table.of(dict(zip(keys, zip(*rows, strict=True), strict=True)))


def blank_run(study: ConformityStudy, test: Test, specimen: Specimen) -> Run:
    items = Table.of({columns.ITEM.key: parts(test.items) * test.inspection})
    return Run(test.id, specimen.id, plan_of(study, test), inspections=items)


def is_begun(run: Run) -> bool:
    return has_readings(run.readings) or run.inspections.has(columns.ANSWER.key)


def has_readings(table: Table) -> bool:
    """A nominal value copied into one of the two columns is no reading yet."""
    pairs = zip(table.column(columns.REFERENCE.key), table.column(columns.INDICATION.key), strict=True)
    nominal = table.column(columns.NOMINAL.key)
    is_read = any(all(pair) or set(pair) - {"", mark} for pair, mark in zip(pairs, nominal, strict=True))
    return is_read or table.has(columns.ERROR.key)


def _mpe(study: ConformityStudy, test: Test) -> Mpe:
    measure, text = test.limit.measure, test.limit.value
    size = Checker(test).fraction("limit.value", "")
    if measure is Measure.MPE:
        return replace(study.mpe, multiplier=plain(size * (parse(study.mpe.multiplier) or 1)))
    if measure is Measure.INTERVAL:
        interval = _interval(study, study.instrument.error_unit.strip())
        text = plain(size * interval) if interval else ""
    forms = {Measure.SPAN: MpeForm.SPAN, Measure.READING: MpeForm.READING}
    return Mpe(forms.get(measure, MpeForm.SYMMETRIC), value=text, reading_percent=text, span_percent=text)


def set_up_of(study: EvaluationStudy, test: Test) -> SetUp | None:
    return next((own for own in study.set_ups if own.test == test.id), None)


def _source(run: Run, specimen: Specimen) -> Source:
    """A sheet is no longer another's once the specimen's serial number has been corrected to its own."""
    notes = [own for own in run.source.notes if own.code != OTHER_SHEET or bare(own.items) != bare(specimen.serial)]
    return run.source if len(notes) == len(run.source.notes) else replace(run.source, notes=tuple(notes))


def gauge_check(study: EvaluationStudy, test: Test, specimen: Specimen, run: Run) -> ConformityStudy:
    set_up, items = set_up_of(study, test) or study, run.inspections.column(columns.ITEM.key)
    added = [
        item for item in parts(test.items) * test.inspection if item not in items
    ]  # to the programme, since the run
    instrument = replace(
        study.instrument,
        serial=specimen.serial,
        changeover=study.instrument.changeover and test.rounding is not Rounding.PLAIN,
        zero_error=run.zero_error if test.rounding is Rounding.CORRECTED else "0",
    )
    return ConformityStudy(
        instrument=instrument,
        circumstances=run.circumstances,
        readings=run.readings,
        average_repeats=test.average_repeats,
        mean_judged=test.mean_judged,
        source=_source(run, specimen),
        mpe=_mpe(study, test),
        hysteresis=test.hysteresis,
        uncertainty=set_up.uncertainty,
        rule=study.rule,
        transfer=study.transfer,
        certificate=set_up.certificate,
        spread=test.spread,
        error_range=test.error_range,
        change=test.change,
        inspections=run.inspections.with_cells(
            (row, columns.ITEM.key, item) for row, item in enumerate(added, len(items))
        ),
        plan=plan_of(study, test),
        read=study.read,
        standards=set_up.standards,
        left_decides=False,
        accepted=run.accepted,
    )
