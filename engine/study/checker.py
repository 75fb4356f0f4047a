"""Turns a study's typed text into numbers, and gathers everything that is wrong on the way."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from enum import Enum, auto
from typing import Any, NoReturn

from engine.i18n import _
from engine.problems import InputError, Problem
from engine.study import fields
from engine.study.links import NO_SOURCES, Linked, Sources
from engine.study.table import Column
from engine.text.numerals import LARGEST_EXPONENT, is_infinite, parse, split_suffix
from engine.units.spelling import is_unit

_BARE_DIGITS = re.compile(r"[0-9.+-]*")


class Bound(Enum):
    ANY = auto()
    NOT_NEGATIVE = auto()
    POSITIVE = auto()


def fault(text: str, value: Decimal | None, bound: Bound) -> str | None:
    """Why the value read from a text is not acceptable, if it is not."""
    if value is None:
        digits, unit = split_suffix(text.strip().lstrip("±"))
        if unit and is_unit(unit) and parse(digits) is not None:
            return _("“{text}” has a unit of its own. Give the bare number, in the field's unit").format(
                text=text.strip()[:40]
            )
        return _("“{text}” is not a number").format(text=text.strip()[:40])
    if value and abs(value.adjusted()) > LARGEST_EXPONENT:
        return _("the size must lie between 1e-{n} and 1e{n}").format(n=LARGEST_EXPONENT)
    if bound is Bound.POSITIVE and value <= 0:
        return _("must be above zero")
    if bound is Bound.NOT_NEGATIVE and value < 0:
        return _("cannot be negative")
    return None


def _with_known_unit(text: str) -> tuple[str, str]:
    """Letters that are set off by a space name a unit, known or not. Unknown ones among the digits are a slip."""
    digits, unit = split_suffix(text)
    return (digits, unit) if unit and (is_unit(unit) or text.strip().endswith(f" {unit}")) else (text, "")


class Checker:
    """Reads the fields of one study.

    A bad field is recorded and read as 1, so that checking goes on and the window can mark every fault
    at once. `finish` raises before any such stand-in can reach a result.
    """

    def __init__(self, study: object, sources: Sources = NO_SOURCES) -> None:
        self._study, self.sources = study, sources
        self.used: list[Linked] = []
        self._problems: dict[tuple[str, int | None, str | None], Problem] = {}

    def refuse(self, path: str, label: str, cause: str, *, missing: bool = False) -> None:
        self._problems.setdefault((path, None, None), Problem(path, label, cause, missing=missing))

    def refuse_cell(
        self, path: str, row: int, column: Column, cause: str, *, missing: bool = False, label: str = ""
    ) -> None:
        problem = Problem(path, label or _(column.title), cause, row, column.key, missing)
        self._problems.setdefault((path, row, column.key), problem)

    @property
    def has_problems(self) -> bool:
        return bool(self._problems)

    def sound(self, *paths: str) -> bool:
        """Whether none of these fields has been refused, so that checks across them make sense."""
        return not any(path in paths for path, _row, _column in self._problems)

    def optional(self, path: str, label: str, bound: Bound = Bound.ANY) -> Decimal | None:
        return self.number(path, label, bound) if fields.get(self._study, path).strip() else None

    def number(self, path: str, label: str, bound: Bound = Bound.ANY) -> Decimal:
        text: str = fields.get(self._study, path).strip()
        if not text:
            self.refuse(path, label, _("enter a number"), missing=True)
            return Decimal(1)
        return self._accepted(path, label, text, parse(text if bound is Bound.ANY else text.lstrip("±")), bound)

    def fraction(self, path: str, label: str) -> Decimal:
        """A positive number, which may be written as 1/3, 4:1 or 25 %."""
        text: str = fields.get(self._study, path).replace(":", "/").replace("%", "/100")
        if "/" not in text:
            return self.number(path, label, Bound.POSITIVE)
        top, bottom = (parse(part) for part in text.split("/", 1))
        value = top / bottom if top is not None and bottom else None
        return self._accepted(path, label, text, value, Bound.POSITIVE)

    def whole(self, path: str, label: str, bound: Bound = Bound.POSITIVE) -> int:
        value = self.number(path, label, bound)
        if value != value.to_integral_value():
            self.refuse(path, label, _("must be a whole number"))
        return int(value)

    def dof(self, path: str) -> float | None:
        """Degrees of freedom, if any were given."""
        if is_infinite(fields.get(self._study, path)):
            return math.inf
        dof = self.optional(path, _("Degrees of freedom"))
        if dof is not None and dof < 1:
            self.refuse(path, _("Degrees of freedom"), _("must be at least 1"))
        return None if dof is None else max(1.0, float(dof))

    def chance(self, path: str, label: str) -> float:
        """A probability that was typed in per cent, as a fraction."""
        chance = float(self.number(path, label) / 100)
        if not 0 < chance < 1:
            self.refuse(path, label, _("must lie between 0 and 100 %"))
            return 0.5
        return chance

    def follow(self, link: str) -> Linked | str:
        """The linked study, which has a result, or else what is wrong."""
        linked = self.sources.get(link)
        if linked is None:
            return _("the linked study is no longer in the project") if link else _("choose a study")
        if linked.fault:
            return linked.fault
        if linked.estimate and linked.estimate.fault:
            return _("“{name}” is not valid: {cause}").format(name=linked.name, cause=linked.estimate.fault)
        if linked not in self.used:
            self.used.append(linked)
        return linked

    def linked(self, path: str, label: str) -> Linked | None:
        """The study that a field names, if it offers an uncertainty."""
        link = fields.get(self._study, path)
        found = self.follow(link)
        if isinstance(found, Linked) and found.estimate:
            return found
        cause = found if isinstance(found, str) else _("“{name}” gives no uncertainty").format(name=found.name)
        self.refuse(path, label, cause, missing=not link)
        return None

    def result(self, path: str, label: str, *procedures: str) -> Any:
        """The result of a linked study, which must be of one of these procedures; None if it is refused."""
        link = fields.get(self._study, path)
        found = self.follow(link)
        if isinstance(found, Linked) and found.procedure in procedures:
            return found.result
        cause = found if isinstance(found, str) else _("“{name}” is another kind of study").format(name=found.name)
        self.refuse(path, label, cause, missing=not link)
        return None

    def column(self, path: str, column: Column, rows: Sequence[int], bound: Bound) -> list[Decimal | None]:
        """The numbers in some rows, in order, of a table's column; None where a cell is empty."""
        table = fields.get(self._study, path)
        if not table.has(column.key):
            return [None] * len(rows)
        every = table.column(column.key)
        cells = every if len(rows) == len(every) else [every[row] for row in rows]
        # A long column of ordinary numbers is read in one sweep.
        if _BARE_DIGITS.fullmatch("".join(cells)) and max(map(len, cells), default=0) < LARGEST_EXPONENT:
            with suppress(InvalidOperation):
                values = [Decimal(cell) if cell else None for cell in cells]
                if bound is Bound.ANY or all(value is None or value > 0 for value in values):
                    return values
        return [self._cell(path, row, column, text, bound) for row, text in zip(rows, cells, strict=True)]

    def amounts(
        self, path: str, column: Column, rows: Sequence[int], bound: Bound
    ) -> tuple[list[Decimal | None], list[str]]:
        """The same for numbers that may name their units, which come second: an empty list if none does."""
        table = fields.get(self._study, path)
        if column.unitless or not table.has(column.key) or _BARE_DIGITS.fullmatch("".join(table.column(column.key))):
            return self.column(path, column, rows, bound), []
        cells = table.column(column.key)
        parts = [_with_known_unit(cells[row]) for row in rows]
        values = [self._cell(path, row, column, part[0], bound) for row, part in zip(rows, parts, strict=True)]
        return values, [unit for _digits, unit in parts] if any(unit for _digits, unit in parts) else []

    def stop(
        self, path: str, label: str, cause: str, *, missing: bool = False, span: tuple[int, int] | None = None
    ) -> NoReturn:
        """Refuse a field without which nothing more can be checked."""
        self._problems.setdefault((path, None, None), Problem(path, label, cause, missing=missing, span=span))
        raise InputError(self._problems.values())

    def finish(self) -> None:
        if self._problems:
            raise InputError(self._problems.values())

    def _accepted(self, path: str, label: str, text: str, value: Decimal | None, bound: Bound) -> Decimal:
        cause = fault(text, value, bound)
        if cause:
            self.refuse(path, label, cause)
        return Decimal(1) if cause or value is None else value

    def _cell(self, path: str, row: int, column: Column, text: str, bound: Bound) -> Decimal | None:
        if not text.strip():
            return None
        value = parse(text)
        cause = fault(text, value, bound)
        if cause:
            self.refuse_cell(path, row, column, cause)
        return Decimal(1) if cause else value
