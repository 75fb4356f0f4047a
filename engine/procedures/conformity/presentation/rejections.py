"""The points that fail on something besides their error, so that no table or plot shows them as passing."""

import numpy as np

from engine.document.blocks import Mark
from engine.document.tones import Tone
from engine.i18n import NP_, _
from engine.procedures.conformity.chain.checks import Check, Quantity
from engine.procedures.conformity.chain.rules import Outcome
from engine.procedures.conformity.chain.verdict import Result
from engine.stats.arrays import Bools, Ints

_CAUSES = {
    Quantity.ERROR: NP_("fails on", "error"),
    Quantity.HYSTERESIS: NP_("fails on", "hysteresis"),
    Quantity.SPREAD: NP_("fails on", "spread"),
    Quantity.ERROR_RANGE: NP_("fails on", "range of the errors"),
    Quantity.CHANGE: NP_("fails on", "change"),
    Quantity.FAULT: NP_("fails on", "fault"),
}
_SET_UP = NP_("fails on", "set-up")


class Rejections:
    def __init__(self, result: Result) -> None:
        self._result = result
        failing = [check for check in result.checks[1:] if check.quantity in _CAUSES and check.has_short]
        self._further = {_CAUSES[check.quantity]: self._points(check) for check in failing}
        self.causes: Ints = np.zeros(len(result.points), np.intp)  # a bit for each kind of check
        for check in failing:
            self.causes |= self._further[_CAUSES[check.quantity]] << list(_CAUSES).index(check.quantity)
        self.points: Bools = self.causes.astype(bool)

    def _points(self, check: Check) -> Bools:
        """Hysteresis is that of both directions, a spread that of all the repeats, and a change the later point's."""
        failed, site = check.outcome == Outcome.FAIL, self._result.points.site
        if check.quantity is Quantity.SPREAD:
            return np.isin(site, site[check.points[0][failed]])
        found = np.zeros(len(site), dtype=bool)
        for points in (
            check.points if check.quantity in (Quantity.HYSTERESIS, Quantity.ERROR_RANGE) else check.points[:1]
        ):
            found[points[failed]] = True
        return found

    def on_error(self, points: list[int]) -> bool:
        result = self._result
        return bool((~result.accepted[points] & ~result.stated[points] & ~result.undecided[points]).any())

    def mark(self, points: list[int]) -> Mark:
        """Of a row of these points, of which one at least is rejected."""
        causes = [_CAUSES[Quantity.ERROR]] * self.on_error(points)
        causes += [cause for cause, own in self._further.items() if own[points].any()]
        *first, last = map(_, causes + [_SET_UP] * bool(self._result.gate_missed[points].any()))
        text = _("fail: {first} and {last}") if first else _("fail: {last}")
        return Mark(Tone.BAD, text.format(first=", ".join(first), last=last))
