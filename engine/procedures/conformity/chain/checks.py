"""A check is a quantity against its limits. Verdicts, tables, doubts and the audit sheet take any check alike."""

from enum import Enum
from functools import cached_property

import numpy as np

from engine.frozen import frozen
from engine.procedures.conformity.chain.rules import FAIL, PASS, ROUNDING
from engine.stats.arrays import Bools, Floats, Ints, ratio


class Quantity(Enum):
    ERROR = "error"
    HYSTERESIS = "hysteresis"
    SPREAD = "spread"
    ERROR_RANGE = "error-range"
    CHANGE = "change"
    FAULT = "fault"
    INSPECTION = "inspection"


@frozen
class Check:
    """Element i of each array is one item, such as a point's error or a pair's hysteresis."""

    quantity: Quantity
    points: tuple[Ints, ...]  # those that each item is formed from; the first gives its place, unit and instrument
    value: Floats
    lower: Floats  # infinite where there is no limit
    upper: Floats
    outcome: Ints
    covered: Bools | None = None  # the points that have their items, where that is not all those in `points`

    @classmethod
    def of_size(
        cls, quantity: Quantity, points: tuple[Ints, ...], value: Floats, limit: Floats, covered: Bools | None = None
    ) -> "Check":
        """Against a limit on the value's size, with no guard band."""
        failed = np.abs(value) > limit * (1 + ROUNDING)
        return cls(quantity, points, value, -limit, limit, np.where(failed, FAIL, PASS), covered)

    def __len__(self) -> int:
        return len(self.value)

    @cached_property
    def is_limited(self) -> bool:
        """Otherwise it is only reported."""
        return bool(np.count_nonzero(np.isfinite(self.upper)) or np.count_nonzero(np.isfinite(self.lower)))

    @cached_property
    def has_short(self) -> bool:
        return bool(np.count_nonzero(self.outcome))

    @property
    def short(self) -> Bools:
        """Of an outright pass."""
        return self.outcome > PASS

    def farthest(self, among: Bools) -> int:
        """The item that is largest against the limit on its side."""
        sizes = ratio(self.value, np.where(self.value < 0, self.lower, self.upper))
        return int(np.argmax(np.where(among, np.nan_to_num(sizes, nan=np.inf), -np.inf)))

    def unchecked(self, count: int) -> Bools:
        """The points, of so many, at which its limit could not be checked."""
        if self.covered is not None:
            return ~self.covered
        lone = np.full(count, self.is_limited)
        for points in self.points:
            lone[points] = False
        return lone
