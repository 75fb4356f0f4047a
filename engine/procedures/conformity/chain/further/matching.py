"""Which points, under different conditions, stand at the same place in the range."""

from itertools import pairwise

import numpy as np

from engine.frozen import frozen
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.pairing import pairs_of
from engine.procedures.conformity.chain.points import Points
from engine.stats.arrays import Bools, Ints, floats
from engine.stats.groups import codes, groups_of
from engine.study.table import Column
from engine.units.spelling import spelt


@frozen
class Matches:
    """Element i of `later` and of `earlier` is one pair of points."""

    later: Ints
    earlier: Ints
    unmatched: list[int]  # later points that have no earlier one
    lacking: list[tuple[int, str]]  # an earlier point, and a condition that has no counterpart of it


class Matcher:
    def __init__(self, points: Points, by: Column) -> None:
        """`by` names the conditions: their own column, or that of the positions."""
        others = [points.labels[c.key] for c in (columns.DIRECTION, *points.named_by) if c is not by]
        units = [[spelt(unit) for unit in cells] for cells in (points.unit, points.reference_unit)]
        self._points, self._owner = points, groups_of(*map(codes, (*others, *units)))
        self._shown, self._serial = floats(points.exact_indication), codes(points.serial)
        self._condition = np.array(points.labels[by.key])

    def with_base(self, base: Bools, apart: Bools) -> Matches:
        """The points that stand `apart` are not compared."""
        others = dict.fromkeys(self._condition[~base & ~apart].tolist())
        return _joined([self._match(self._condition == name, base, name) for name in others])

    def with_previous(self) -> Matches:
        """Each instrument has its own order of conditions."""
        found = []
        for serial in range(int(self._serial.max()) + 1):
            own = self._serial == serial
            names = list(dict.fromkeys(self._condition[own].tolist()))
            for before, name in pairwise(names):
                found.append(self._match(own & (self._condition == name), own & (self._condition == before), name))
        return _joined(found)

    def first_conditions(self) -> Bools:
        """The points under each instrument's first condition."""
        return np.asarray(
            self._condition == self._condition[np.unique(self._serial, return_index=True)[1]][self._serial]
        )

    def _match(self, later: Bools, earlier: Bools, name: str) -> Matches:
        points = self._points
        pairs = pairs_of(self._owner, points.place, later, later | earlier, points.input, lambda: self._shown)
        partners = dict(zip(pairs.rising.tolist(), pairs.falling.tolist(), strict=True))
        # Repeats that are judged apart may be more on one side than on the other.
        forth = {int(points.site[point]): partner for point, partner in partners.items()}
        back = set(points.site[pairs.falling].tolist())
        found, unmatched, lacking = list(partners.items()), [], []
        for point in pairs.unpaired:
            site = int(points.site[point])
            if later[point] and site in forth:
                found.append((point, forth[site]))
            elif later[point]:
                unmatched.append(point)
            elif site not in back:
                lacking.append((point, name))
        ends = np.array(found, dtype=np.intp).reshape(-1, 2)
        return Matches(ends[:, 0], ends[:, 1], unmatched, lacking)


def _joined(parts: list[Matches]) -> Matches:
    none = np.empty(0, dtype=np.intp)
    later, earlier = (
        np.concatenate([none, *(p.later for p in parts)]),
        np.concatenate([none, *(p.earlier for p in parts)]),
    )
    order = np.argsort(later, kind="stable")
    unmatched = sorted(point for part in parts for point in part.unmatched)
    return Matches(later[order], earlier[order], unmatched, [each for part in parts for each in part.lacking])
