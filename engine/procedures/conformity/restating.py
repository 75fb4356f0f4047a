"""The figures that a study has in the unit of its errors, restated in another unit."""

import dataclasses
from collections.abc import Callable
from typing import Any, TypeVar

from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.readings import is_of_span, part_of
from engine.procedures.conformity.study import (
    Allowance,
    Change,
    Component,
    ConformityStudy,
    HysteresisLimit,
    Measure,
    Mpe,
    Rule,
    Scale,
    Side,
    Term,
)
from engine.study.table import Imported, Table
from engine.text.numerals import parse, plain, split_suffix
from engine.units.exact import exact_conversion, is_convertible
from engine.units.spelling import same_unit

S = TypeVar("S")
_SIZES: dict[type, tuple[str, ...]] = {
    Mpe: ("value", "lower", "upper", "constant", "digit"),
    HysteresisLimit: ("value",),
    Change: ("common",),
    Component: ("earlier_s",),
    Rule: ("standard_mpe",),
}


def restated(study: S, old: str, new: str) -> S:
    """Of a gauge check, or of a type evaluation with its tests. The units must be convertible."""
    conversion = exact_conversion(old, new)

    def size(text: str) -> str:
        value = parse(text.strip().removeprefix("±"))
        return text if value is None else plain(conversion.difference(value))

    return _with_sizes(study, size)


def without_sizes(study: S) -> S:
    """For a unit into which they cannot be converted."""
    return _with_sizes(study, lambda _text: "")


def _with_sizes(study: S, size: Callable[[str], str]) -> S:
    def copy(part: Any) -> Any:
        if isinstance(part, tuple):
            return tuple(map(copy, part))
        if isinstance(part, Table | type) or not dataclasses.is_dataclass(part):
            return part
        changes = {field.name: copy(getattr(part, field.name)) for field in dataclasses.fields(part)}
        changes |= {name: size(changes[name]) for name in _sizes_of(part)}
        if isinstance(part, Mpe) and part.steps.has("mpe"):
            changes["steps"] = Table.of({**part.steps.columns, "mpe": tuple(map(size, part.steps.column("mpe")))})
        return dataclasses.replace(part, **changes)

    copied: S = copy(study)
    return copied


def _sizes_of(part: object) -> tuple[str, ...]:
    if isinstance(part, Term):
        return ("value",) * (part.side is Side.ERROR and part.scale in (Scale.ABSOLUTE, Scale.SUM))
    if isinstance(part, Allowance):
        return ("value",) * (part.measure is Measure.ABSOLUTE)
    return _SIZES.get(type(part), ())


def is_relative(study: ConformityStudy, of_errors: str) -> bool:
    """Whether errors in this unit are parts of the reading or the span. A humidity's per cent is not."""
    return (part_of(of_errors) is not None or is_of_span(of_errors)) and not same_unit(of_errors, study.instrument.unit)


def in_one_unit(imported: Imported) -> Imported:
    """Where the title block gives one size for rows in several units of one quantity. Their cells name their own."""
    table = imported.table
    units = table.column(columns.UNIT.key) if table.has(columns.UNIT.key) else ()
    stated = (split_suffix(imported.facts.get(key, "")) for key in ("mpe", "interval", *columns.FURTHER_LIMITS))
    named = [unit for digits, unit in stated if parse(digits) and unit and "%" not in unit and unit != "MPE"]
    if not (named and units and all(own and is_convertible(own, named[0]) for own in set(units))):
        return imported
    common = next((own for own in dict.fromkeys(units) if same_unit(own, named[0])), units[0])

    def with_units(key: str) -> list[str]:
        is_shared = columns.SCHEMA[key].takes_the_unit
        return [
            f"{cell} {unit}" if is_shared and parse(cell.lstrip("±")) is not None and unit != common else cell
            for cell, unit in zip(table.column(key), units, strict=True)
        ]

    cells = {key: with_units(key) for key in table.columns if key != columns.UNIT.key}
    return dataclasses.replace(imported, table=Table.of(cells), unit=common)
