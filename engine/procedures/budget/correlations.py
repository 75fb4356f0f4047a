"""Correlations between inputs, typed or estimated from paired readings (GUM 5.2)."""

from collections.abc import Mapping
from enum import Enum, auto
from itertools import combinations

import numpy as np

from engine.formulas.syntax import normal_name
from engine.frozen import frozen
from engine.i18n import _, listing
from engine.procedures.budget import columns
from engine.procedures.budget.model import Model
from engine.procedures.budget.study import BudgetStudy
from engine.stats.arrays import Floats, ratio
from engine.study.checker import Bound, Checker
from engine.study.taking import Taken, covariance_of


class Basis(Enum):
    TYPED = auto()
    READINGS = auto()  # that were taken together
    SHARED = auto()  # two linked studies rest on the same source


@frozen
class Pair:
    """The correlation between the sum of some components, by index, and the sum of some others."""

    names: tuple[str, str]
    first: list[int]
    second: list[int]
    r: float
    basis: Basis


def pairs_of(study: BudgetStudy, model: Model, check: Checker) -> list[Pair]:
    pairs = _estimated(model, check) if study.paired else []
    table, rows = study.correlations, study.correlations.filled_rows()
    for row, r in zip(rows, check.column("correlations", columns.CORRELATION, rows, Bound.ANY), strict=True):
        sides = (columns.FIRST, columns.SECOND)
        first, second = names = tuple(normal_name(table.cell(row, side.key)) for side in sides)
        for side, name in zip(sides, names, strict=True):
            if name not in model.quantities:
                cause = _("“{name}” is not among the inputs").format(name=name) if name else _("choose an input")
                check.refuse_cell("correlations", row, side, cause, missing=not name)
        if first == second:
            check.refuse_cell("correlations", row, columns.SECOND, _("must differ from the first"))
        elif any(set(pair.names) == set(names) for pair in pairs):
            check.refuse_cell("correlations", row, columns.SECOND, _("this pair already has a correlation"))
        if r is None or abs(r) > 1:
            check.refuse_cell(
                "correlations", row, columns.CORRELATION, _("must lie between −1 and 1"), missing=r is None
            )
        members = [[index for index, part in enumerate(model.components) if part.name == name] for name in names]
        pairs.append(Pair((first, second), members[0], members[1], float(r or 0), Basis.TYPED))
    return pairs


def shared_by(model: Model, taken: Mapping[int, Taken]) -> list[Pair]:
    """The correlations that follow from the sources of linked studies."""
    pairs = []
    for (one, first), (other, second) in combinations(taken.items(), 2):
        covariance = float(np.ravel(covariance_of(first.spread.shares, second.spread.shares))[0])
        if covariance:
            r = max(-1.0, min(1.0, covariance / float(first.u[0] * second.u[0])))
            names = model.components[one].name, model.components[other].name
            pairs.append(Pair(names, [one], [other], r, Basis.SHARED))
    return pairs


def matrix_of(pairs: list[Pair], u: Floats) -> Floats:
    """The correlations between components of these uncertainties."""
    matrix = np.eye(len(u))
    for pair in pairs:
        first, second = (np.nan_to_num(ratio(u[side], np.hypot.reduce(u[side]))) for side in (pair.first, pair.second))
        matrix[np.ix_(pair.first, pair.second)] = pair.r * np.outer(first, second)
        matrix[np.ix_(pair.second, pair.first)] = pair.r * np.outer(second, first)
    return matrix


def clusters(pairs: list[Pair]) -> list[list[int]]:
    """The sets of components that correlations join."""
    found: list[set[int]] = []
    for pair in pairs:
        if pair.r:
            joined = {*pair.first, *pair.second}
            found = [other for other in found if not other & joined] + [joined.union(*(o for o in found if o & joined))]
    return [sorted(members) for members in found]


def check_possible(pairs: list[Pair], model: Model, u: Floats, check: Checker) -> None:
    """Refuse a matrix that is not positive semi-definite."""
    matrix = matrix_of(pairs, u)
    for members in clusters(pairs):
        if np.linalg.eigvalsh(matrix[np.ix_(members, members)])[0] < -1e-10:
            names = listing(list(dict.fromkeys(model.components[index].name for index in members)), 12)
            check.stop(
                "correlations",
                _("Correlations"),
                _("those between {names} cannot all hold at once").format(names=names),
            )


def _estimated(model: Model, check: Checker) -> list[Pair]:
    series = {index: part for index, part in enumerate(model.components) if part.readings}
    for row, cells in enumerate(zip(*(part.readings for part in series.values()), strict=True)):
        if any(cell is not None for cell in cells):
            for part, cell in zip(series.values(), cells, strict=True):
                if cell is None:
                    cause = _("paired readings need a value in every column")
                    check.refuse_cell("observations", row, columns.observed(part.name), cause)
    pairs = []
    for (one, first), (other, second) in combinations(series.items(), 2):
        x, y = (np.array([cell or 0.0 for cell in part.readings]) for part in (first, second))
        r = float(x @ y / (np.linalg.norm(x) * np.linalg.norm(y))) if x.any() and y.any() else 0.0
        if first.given is not second.given:
            cause = _("the inputs {one} and {other} must both be means, or both single readings")
            check.refuse("paired", _("Paired readings"), cause.format(one=first.name, other=second.name))
        pairs.append(Pair((first.name, second.name), [one], [other], max(-1.0, min(1.0, r)), Basis.READINGS))
    return pairs
