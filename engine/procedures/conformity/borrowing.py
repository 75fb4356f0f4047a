"""A balance's form gives the MPE beside its weighing test, and leaves it out of the tests at one load."""

from dataclasses import replace
from decimal import Decimal

from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.limits import class_steps
from engine.procedures.conformity.study import ConformityStudy, MpeForm
from engine.study.checker import Checker
from engine.study.remarks import Remark
from engine.study.table import Imported
from engine.text.numerals import parse, plain, split_suffix
from engine.text.vocabulary import vocabulary
from engine.units.exact import exact_conversion, is_convertible

_MPE = frozenset(("mpe", "limit"))
_IN_SERVICE = 2  # times the MPE of the initial verification (OIML R 76-1, 3.5.2)


def _may_borrow(imported: Imported) -> bool:
    """Not where a table has a limit of its own."""
    table = imported.table
    given = [column for column in (*columns.LIMIT_COLUMNS, columns.UNIT, columns.SERIAL) if table.has(column.key)]
    if given != [columns.MPE] or any(key.startswith("mpe") for key in imported.stated):
        return False
    captions = {text for own in (columns.CONDITION, columns.GROUP) for text in set(table.column(own.key))}
    return not any(vocabulary().said(own, _MPE) for own in captions)


def _load(text: str, unit: str) -> str:
    return text if split_suffix(text)[1] else f"{text} {unit}".strip()


def with_borrowed_limits(imported: Imported) -> Imported:
    """A row takes the MPE of the same load, or the one that the nearest loads on both sides share."""
    table = imported.table
    if imported.facts.get("kind") != "balance" or not _may_borrow(imported):
        return imported
    rows = list(zip(map(parse, table.column(columns.REFERENCE.key)), table.column(columns.MPE.key), strict=True))
    listed = {(load, limit) for load, limit in rows if load is not None and limit}

    def limit_at(load: Decimal) -> str:
        below = max((own for own, _limit in listed if own <= load), default=None)
        above = min((own for own, _limit in listed if own >= load), default=None)
        limits = {limit for own, limit in listed if own in (below, above)}
        return limits.pop() if len(limits) == 1 and None not in (below, above) else ""

    found = {row: own for row, (load, limit) in enumerate(rows) if load and not limit and (own := limit_at(load))}
    if not found:
        return imported
    loads = list(dict.fromkeys(_load(table.cell(row, columns.REFERENCE.key), imported.unit) for row in found))
    filled = table.with_cells((row, columns.MPE.key, limit) for row, limit in found.items())
    return replace(imported, table=filled, source=imported.source.noting(Remark.of("limits-borrowed", loads)))


def with_limits_of_the_class(study: ConformityStudy, imported: Imported) -> ConformityStudy:
    """Of a study that has just taken the sheet, and whose class and e are known. The rows that lack an MPE take the
    class's, or twice that as in service, if every MPE that the sheet does give is the same.
    """
    table, instrument, check = study.readings, study.instrument, Checker(study)
    is_stated = "class" in imported.facts
    is_known = study.mpe.form is MpeForm.WEIGHING and (is_stated or instrument.grade or not instrument.family)
    if not is_known or instrument.error_unit or parse(study.mpe.multiplier) != 1 or not _may_borrow(imported):
        return study
    steps = class_steps(study, check)

    def size(text: str) -> Decimal | None:
        digits, unit = split_suffix(text.lstrip("±"))
        if (value := parse(digits)) is None or not is_convertible(unit, instrument.unit):
            return None
        return exact_conversion(unit, instrument.unit).difference(value)

    def of_the_class(text: str) -> Decimal | None:
        load = size(text)
        return None if load is None else next((own.constant for own in steps if abs(load) <= own.up_to), None)

    loads, given = table.column(columns.REFERENCE.key), table.column(columns.MPE.key)
    wanted = list(map(of_the_class, loads))
    factors = {(size(text) or 0) / own if own else 0 for text, own in zip(given, wanted, strict=True) if text}
    # A class in the title block becomes the study's MPE, which needs no cells unless it is doubled.
    if check.has_problems or factors not in ({1}, {_IN_SERVICE}) or (is_stated and factors == {1}):
        return study
    (factor,) = factors
    found = {row: plain(own * factor) for row, own in enumerate(wanted) if own and not given[row]}
    if not found:
        return study
    filled = table.with_cells((row, columns.MPE.key, limit) for row, limit in found.items())
    remark = Remark.of("limits-of-class", list(dict.fromkeys(_load(loads[row], instrument.unit) for row in found)))
    return replace(study, readings=filled, source=study.source.noting(remark))
