"""A balance's verification intervals: one, or one for each partial range (OIML R 76-1, 3.3)."""

from bisect import bisect_left
from decimal import Decimal

from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.conformity.study import ConformityStudy
from engine.study.checker import Bound, Checker, fault
from engine.text.numerals import parse


@frozen
class Intervals:
    sizes: tuple[Decimal, ...]
    ends: tuple[Decimal, ...]  # of each partial range but the last

    def at(self, load: Decimal | None) -> Decimal:
        """A partial range owns its Max."""
        return self.sizes[bisect_left(self.ends, abs(load or Decimal(0)))]


def intervals_of(study: ConformityStudy, check: Checker) -> Intervals:
    """They are typed as a balance is marked: e = 1/2/10 and Max = 2000/5000/15000."""
    label = _("Verification interval e")
    if "/" not in study.instrument.interval:
        return Intervals((check.number("instrument.interval", label, Bound.POSITIVE),), ())
    sizes = _rising(study.instrument.interval, "instrument.interval", label, check)
    label = _("Max of each partial range")
    ends = _rising(study.instrument.maxima, "instrument.maxima", label, check)
    if len(ends) != len(sizes) and check.sound("instrument.interval", "instrument.maxima"):
        check.refuse("instrument.maxima", label, _("give one for each interval e"))
    return Intervals(sizes, ends[:-1]) if len(ends) == len(sizes) else Intervals(sizes[:1], ())


def _rising(text: str, path: str, label: str, check: Checker) -> tuple[Decimal, ...]:
    parts = text.split("/")
    values = tuple(parse(part) or Decimal(0) for part in parts)
    if not text.strip():
        check.refuse(path, label, _("give one for each interval e"), missing=True)
    elif cause := next(filter(None, (fault(part, parse(part), Bound.POSITIVE) for part in parts)), ""):
        check.refuse(path, label, cause)
    elif list(values) != sorted(set(values)):
        check.refuse(path, label, _("each must be above the one before"))
    return values if check.sound(path) else (Decimal(1),)
