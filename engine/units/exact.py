"""Converting typed decimals from one unit to another, so that 394 kPa is 0.394 MPa and not a float near it."""

import re
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache

from engine.frozen import frozen
from engine.i18n import _
from engine.text.numerals import decimal_of, plain, split_suffix
from engine.text.numerals import parse as parse_number
from engine.units.parsing import parse
from engine.units.spelling import same_unit, spelt
from engine.units.unit import UnitError

_DIGITS = Context(prec=24)  # fewer than sums and differences keep, so that those stay exact


@frozen
class Conversion:
    factor: Fraction = Fraction(1)
    shift: Fraction = Fraction(0)

    def value(self, value: Decimal) -> Decimal:
        """Of a point on a scale, such as a temperature."""
        return _decimal(Fraction(value) * self.factor + self.shift) if self.shift else self.difference(value)

    def difference(self, value: Decimal) -> Decimal:
        return value if self.factor == 1 else _decimal(Fraction(value) * self.factor)


SAME = Conversion()


@lru_cache(maxsize=1024)
def exact_conversion(source: str, target: str) -> Conversion:
    """A unit that is not named is taken to be the other one. Raises `UnitError`."""
    if not source or not target or same_unit(source, target):
        return SAME
    have, want = parse(spelt(source)), parse(spelt(target))
    if have.dimensions != want.dimensions or have.angle != want.angle:
        raise UnitError(_("there is no conversion from {one} to {other}").format(one=source, other=target))
    size = _fraction(want.factor)
    if have.zero is None or want.zero is None:
        return Conversion(_fraction(have.factor) / size)
    return Conversion(_fraction(have.factor) / size, (_fraction(have.zero) - _fraction(want.zero)) / size)


def is_convertible(source: str, target: str) -> bool:
    try:
        exact_conversion(source, target)
    except UnitError:
        return False
    return True


def _fraction(value: float) -> Fraction:
    """The number that a float stands for: a decimal, or one with a factor such as 5/9 or 1/3600 in it."""
    whole = decimal_of(value * 10_800)
    plain = Fraction(decimal_of(value))
    short = Context(prec=11).plus(whole)
    return Fraction(short) / 10_800 if abs(short - whole) <= abs(whole) * Decimal("2e-14") else plain


def _decimal(value: Fraction) -> Decimal:
    return _DIGITS.divide(Decimal(value.numerator), Decimal(value.denominator))


def is_signal(unit: str) -> bool:
    """Whether it is a unit of a sensor's usual outputs."""
    return bool(unit) and any(is_convertible(unit, other) for other in ("A", "V", "Ω"))


def amounts_in(text: str, unit: str) -> str:
    """A size with a unit of its own, or several as in “1/2/5 g”, as bare numbers in this unit; else nothing."""
    *first, last = re.split(r"(?<=\d)\s*/\s*(?=\d)", text.strip().removeprefix("±"))
    digits, own = split_suffix(last)
    values = [parse_number(part) for part in (*first, digits)]
    if not (own and unit and is_convertible(own, unit)) or None in values:
        return ""
    if re.search(r"\d[.,]\d", own) or ((base := own.rstrip("0123456789^-")) != own and is_convertible(base, "%")):
        return ""  # “5 ppm2” converts, but is two entries run together
    return "/".join(plain(exact_conversion(own, unit).difference(value)) for value in values if value is not None)
