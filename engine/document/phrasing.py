"""How figures are rounded and set beside their units, alike in every procedure."""

import math
import re
from decimal import ROUND_UP

from engine.document.blocks import Number
from engine.i18n import decimal_mark
from engine.stats.rounding import exact_places, places_apart, places_for, rounded
from engine.text.numerals import parse

_POINT = re.compile(r"[±+−-]*[\d ]*\.\d")


def with_unit(title: str, unit: str) -> str:
    return f"{title}, {unit}" if unit else title


def quantity(number: Number | str, unit: str) -> str:
    text = typed(number) if isinstance(number, str) else str(number)
    return f"{text}\u00a0{unit}" if unit else text


def typed(text: str) -> str:
    """A number as the user typed it, but with the language's decimal mark. Other text stays as it is."""
    return text.replace(".", decimal_mark()) if text.count(".") == 1 and _POINT.match(text) else text


def stated_uncertainty(uncertainty: float, *, up: bool = False) -> Number:
    """Two significant digits (GUM 7.2.6)."""
    if up:
        uncertainty = float(rounded(uncertainty, places_for(uncertainty, 2), ROUND_UP))
    return Number.significant(uncertainty, 2)


def plus_minus(value: float, uncertainty: float, *, up: bool = False) -> str:
    """A value with its uncertainty: two significant digits of the one, and the other to the same place."""
    stated = stated_uncertainty(uncertainty, up=up) if uncertainty else Number(0.0, max(0, exact_places(value)))
    return f"{Number(value, stated.places)} ± {stated}"


def figure(value: float, digits: int = 3) -> Number:
    """A figure on the way to a result: so many significant digits, but never rounded to tens."""
    return Number(float(value), max(0, places_for(float(value), digits)))


def beside(value: float, uncertainty: float) -> Number:
    """A value to the place of its uncertainty's third digit."""
    if not 0 < uncertainty < math.inf:
        return Number.exact(float(value), 12)
    return Number(float(value), max(0, places_for(float(uncertainty), 3)))


def as_typed(value: float, text: str) -> Number:
    """A value with the trailing zeros that the user gave it."""
    typed = parse(text)
    exponent = None if typed is None else typed.as_tuple().exponent
    return Number(value, max(0, -exponent)) if isinstance(exponent, int) and exponent > -30 else Number.exact(value)


def whole(count: float) -> Number:
    return Number(float(count), 0)


def freedom(dof: float) -> Number:
    """With the digits that keep 3.98 from looking like 4, since Student's t is then taken at 3."""
    if not dof < 1000 or math.isclose(dof, round(dof)):
        return Number(float(dof), 0)
    return Number(float(dof), places_apart(float(dof), math.ceil(dof), 1))


def share(fraction: float) -> Number:
    return Number(float(fraction), 1, percent=True)


def probability(value: float, against: float | None = None) -> Number:
    """Per cent, with the digits that tell it from certainty and from the value it is compared with."""
    per_cent = 100 * value
    places = max(1, places_for(per_cent, 2))
    if value < 1 - 1e-9:
        places = places_apart(per_cent, 100, places)
    if against is not None and abs(value - against) > 1e-9 * against:
        places = places_apart(per_cent, 100 * against, places)
    return Number(value, places, percent=True)


def p_value(p: float) -> Number:
    return Number(float(p), 3, floor=0.001) if p < 0.5 else Number(float(p), 3)


def p_phrase(p: float) -> str:
    return f"p {p_value(p)}" if p < 0.001 else f"p = {p_value(p)}"


def stated(fraction: float) -> Number:
    """A fraction that the user gave, in per cent."""
    return Number(fraction, max(0, exact_places(100 * fraction)), percent=True)


def apart(value: float, limit: float, digits: int = 3) -> tuple[Number, Number]:
    """A value and its limit, with the digits that keep them from looking the same when they are not."""
    places = places_apart(abs(float(value)), float(limit), figure(limit or value, digits).places)
    return Number(float(value), places), Number(float(limit), places)
