"""Which single readings belong to another test than that of repeatability, so that its limit is not theirs."""

import re
from collections import defaultdict

import numpy as np

from engine.procedures.conformity import columns
from engine.procedures.conformity.chain import conditions
from engine.procedures.conformity.chain.checks import Check
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.study import Comparison, MpeForm
from engine.stats.arrays import Bools
from engine.text.vocabulary import vocabulary
from engine.units.exact import is_convertible

_REPEATS, _WEIGHING = "test-of-repeats", "test-of-weighing"
_HEARD = frozenset((_REPEATS, _WEIGHING, "as-found", "as-left"))
_TEMPERATURE = re.compile(r"-?\d+(?:\.\d+)?°[cf]")
_OWNERS = (columns.SERIAL.key, columns.FUNCTION.key, columns.RANGE.key)


def of_other_tests(result: Result, spreads: Check) -> Bools:
    """A series with no repeats, where the same instrument, function and range has them in a test of their own.

    The labels must say so. Repeats under one condition show nothing of the spread under another.
    """
    points, study = result.points, result.study
    is_balance = study.instrument.family == "balance" or study.mpe.form is MpeForm.WEIGHING
    base = conditions.named(study.change.base, points.condition)

    def owner(point: int) -> tuple[str, ...]:
        return tuple(points.labels[key][point] for key in _OWNERS)

    def name(point: int) -> str:
        return f"{points.condition[point]} {points.labels[columns.GROUP.key][point]}".strip()

    def is_apart(point: int, repeats: str) -> bool:
        own, theirs = (vocabulary().said(text, _HEARD) for text in (name(point), repeats))
        if _REPEATS in own or ("as-left" in own and "as-found" in theirs):
            return False
        if study.change.comparison is Comparison.FAULT and points.condition[point] not in base:
            return True  # a disturbance is judged by single readings
        here, there = (set(_TEMPERATURE.findall(conditions.folded(text))) for text in (name(point), repeats))
        if here - there and not is_convertible(points.input_unit[point] or "1", "K"):
            return False
        is_a_corner = points.labels[columns.POSITION.key][point] and name(point) == repeats
        is_weighing = _WEIGHING in own - theirs or is_a_corner or not (name(point) or there)
        return _REPEATS in theirs or (is_balance and bool(is_weighing))

    checked = spreads.points[0][result.deciding(spreads)]
    repeated = defaultdict(set)
    for point in checked.tolist():
        repeated[owner(point)].add(name(point))
    series, firsts = np.unique(points.series, return_index=True)
    apart = [any(is_apart(point, repeats) for repeats in repeated[owner(point)]) for point in firsts.tolist()]
    excused = np.isin(points.series, series[apart]) & ~np.isin(points.series, points.series[checked])
    return excused | (points.found_before & study.left_decides)
