"""The planned design: its degrees of freedom, its tree, and its empty sheet (5.2.2)."""

import math
import random
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import groupby, product

from engine.document.diagram import Tree, abridged
from engine.frozen import frozen
from engine.i18n import _
from engine.problems import InputError
from engine.procedures.nested import columns
from engine.procedures.nested.study import Data, Level, NestedStudy, Order
from engine.study.checker import Bound, Checker
from engine.study.table import Imported, Recipe, Table
from engine.text.numerals import parse, plain

MOST_PLANNED = 100_000


@frozen
class Plan:
    counts: list[int]  # of each level, then of the repeats
    standards: int
    staggered: bool

    @property
    def size(self) -> int:
        return self.standards * (self.counts[0] * len(self.counts) if self.staggered else math.prod(self.counts))

    @property
    def dof(self) -> list[int]:
        depths = range(1, len(self.counts))
        groups = [1, *(self.counts[0] * d if self.staggered else math.prod(self.counts[:d]) for d in depths)]
        return [*(groups[d] - groups[d - 1] for d in depths), self.size - groups[-1] - (self.standards - 1)]

    def paths(self) -> list[tuple[int, ...]]:
        """Each reading's place, from 1. A staggered design branches once at each level (ISO 5725-3, annex C)."""
        if not self.staggered:
            return list(product(*(range(1, count + 1) for count in self.counts)))
        below = len(self.counts) - 1
        branches = [tuple(1 + (depth == turn) for depth in range(below)) for turn in range(below, -1, -1)]
        return [(top, *branch) for top in range(1, self.counts[0] + 1) for branch in branches]


def plan_of(study: NestedStudy, check: Checker) -> Plan:
    staggered = study.staggered and study.data is Data.READINGS
    paths = [*(f"levels.{depth}" for depth in range(len(study.levels))), "repeats"]
    names = [*columns.level_names(study), _("Repeats")]
    counts = [
        2 if staggered and depth else check.whole(f"{path}.count", names[depth]) for depth, path in enumerate(paths)
    ]
    plan = Plan(counts, check.whole("standards", _("Check standards")), staggered)
    if plan.size > MOST_PLANNED * (1000 if study.data is Data.MEAN_SQUARES else 1):
        check.refuse("repeats.count", _("Repeats"), _("the design is too large to plan"))
    return plan


def checked_plan(study: NestedStudy) -> Plan:
    check = Checker(study)
    plan = plan_of(study, check)
    if study.order is not Order.LISTED:
        check.whole("seed", _("Seed"), Bound.NOT_NEGATIVE)
    check.finish()
    return plan


def tree(study: NestedStudy) -> Tree | None:
    """None while the counts are wrong."""
    try:
        plan = checked_plan(study)
    except InputError:
        return None
    names = [*columns.level_names(study), _("repeat")]
    notes = [f"ν = {dof}" if dof > 0 else _("ν = 0: cannot be estimated") for dof in plan.dof]
    paths = abridged(plan.counts)
    if plan.staggered:
        branches = [tuple(map(str, path[1:])) for path in replace(plan, counts=[1, *plan.counts[1:]]).paths()]
        paths = list(
            dict.fromkeys(
                (top, *branch) if top.isdecimal() else (top,)
                for (top,) in abridged(plan.counts[:1])
                for branch in branches
            )
        )
    return Tree(list(zip(names, notes, strict=True)), paths)


def empty_sheet(study: NestedStudy) -> Table:
    """The labels of every planned reading, in the order of work. With wrong counts, only the headers."""
    summaries = study.data is Data.SUMMARIES
    keys = [*(column.key for column in columns.level_columns(study)), columns.STANDARD.key, columns.REPEAT.key]
    rows: list[tuple[int, ...]] = []
    several = False
    with suppress(InputError):
        plan = checked_plan(study)
        paths = [path for path in plan.paths() if path[-1] == 1 or not summaries] if plan.size <= MOST_PLANNED else []
        rows = sorted((*path[:-1], standard + 1, path[-1]) for path in paths for standard in range(plan.standards))
        several = plan.standards > 1
    chance = random.Random(study.seed.strip())
    if study.order is not Order.LISTED:
        blocks = [
            list(block) for _key, block in groupby(rows, lambda row: row[:-2] if study.order is Order.WITHIN else ())
        ]
        rows = [row for block in blocks for row in chance.sample(block, len(block))]
    dropped = {columns.STANDARD.key: not several, columns.REPEAT.key: summaries}
    labels = {key: tuple(str(row[index]) for row in rows) for index, key in enumerate(keys) if not dropped.get(key)}
    numbers = (columns.VALUE, columns.S, columns.N) if summaries else (columns.VALUE,)
    return Table(labels | {column.key: ("",) * len(rows) for column in numbers})


def is_blank(study: NestedStudy) -> bool:
    return not any(study.readings.has(column.key) for column in (columns.VALUE, columns.S, columns.N))


def laid_out(study: NestedStudy) -> NestedStudy:
    """The study with every planned row that its table lacks."""
    sheet, table = empty_sheet(study), study.readings
    keys = [key for key in sheet.columns if sheet.has(key)]
    lacking: dict[tuple[str, ...], list[int]] = {}
    group = [key for key in keys if key != columns.REPEAT.key]
    for row in range(len(sheet)):
        lacking.setdefault(tuple(sheet.cell(row, key) for key in group), []).append(row)
    for row in range(len(table)):
        if planned := lacking.get(tuple(table.cell(row, key).strip() for key in group)):
            planned.pop(0)
    fresh = sorted(row for rows in lacking.values() for row in rows)
    cells = ((len(table) + place, key, sheet.cell(row, key)) for place, row in enumerate(fresh) for key in keys)
    return replace(study, readings=table.with_cells(cells))


def settle(before: NestedStudy, after: NestedStudy) -> NestedStudy:
    """Until a reading or a label of the user's own is entered, the grid follows the design."""

    def shape(study: NestedStudy) -> object:
        return (
            [level.count for level in (*study.levels, study.repeats)],
            study.standards,
            study.staggered,
            study.order,
            study.seed,
            study.data,
        )

    if shape(before) == shape(after) or before.readings is not after.readings or not is_blank(after):
        return after
    untouched = not len(before.readings) or before.readings == Table.of(empty_sheet(before).columns)
    return replace(after, readings=Table.of(empty_sheet(after).columns)) if untouched else after


def without_level(study: NestedStudy, depth: int) -> NestedStudy:
    """Its labels join those of the level below, where day 1 of one run would otherwise merge with that of another."""
    study = replace(study, source=replace(study.source, recipe=Recipe()))  # it counts the levels as they were
    keys = [column.key for column in columns.LEVELS]
    moved = dict(zip(keys[depth + 1 :], keys[depth:], strict=False))
    kept = {moved.get(key, key): cells for key, cells in study.readings.columns.items() if key != keys[depth]}
    levels = [*study.levels[:depth], *study.levels[depth + 1 :]]
    if depth < len(levels) and not is_blank(study):
        pairs = list(zip(*map(study.readings.column, keys[depth : depth + 2]), strict=True))
        if len({lower for _upper, lower in pairs}) < len(set(pairs)):
            kept[keys[depth]] = tuple(f"{upper}/{lower}" if upper and lower else lower for upper, lower in pairs)
        counts = [parse(level.count) for level in study.levels[depth : depth + 2]]
        levels[depth] = replace(levels[depth], count=plain((counts[0] or 1) * (counts[1] or Decimal(1))))
    shorter = replace(study, levels=tuple(levels))
    return replace(shorter, readings=Table.of(empty_sheet(shorter).columns if is_blank(study) else kept))


def adopt(study: NestedStudy, imported: Imported) -> NestedStudy:
    """The sheet's columns become the levels, and the counts follow the data."""
    table = imported.table
    used = [column.key for column in columns.LEVELS if table.has(column.key)]
    known = dict(zip((column.key for column in columns.LEVELS), study.levels, strict=False))
    moved = dict(zip(used, (column.key for column in columns.LEVELS), strict=False))

    def groups(*keys: str) -> int:
        return len(set(zip(*map(table.column, keys), strict=True))) or 1

    sizes = [groups(columns.GAUGE.key, *used[:depth]) for depth in range(len(used) + 1)]
    levels = tuple(
        replace(
            known.get(key, Level()),
            name=imported.headers.get(key) or known.get(key, Level()).name,
            count=str(round(sizes[depth + 1] / sizes[depth])),
        )
        for depth, key in enumerate(used)
    )
    summaries, standards = table.has(columns.S.key) and any(map(table.has, ("n", "dof"))), groups(columns.STANDARD.key)
    repeats = study.repeats.count if summaries else str(max(1, round(len(table) / sizes[-1] / standards)))
    return replace(
        study,
        unit=imported.unit or study.unit,
        levels=levels or study.levels,
        repeats=replace(study.repeats, count=repeats),
        standards=str(standards),
        standard_name=imported.headers.get(columns.STANDARD.key, ""),
        data=Data.SUMMARIES if summaries else Data.READINGS,
        readings=Table({moved.get(key, key): cells for key, cells in table.columns.items()}),
        source=imported.source,
    )
