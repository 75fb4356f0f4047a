"""A unit, and the algebra of units."""

import math
from collections import defaultdict
from dataclasses import replace

from engine.frozen import frozen
from engine.i18n import _

Powers = tuple[tuple[str, float], ...]
TEMPERATURE: Powers = (("[temperature]", 1.0),)
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class UnitError(Exception):
    pass


@frozen
class Unit:
    symbols: Powers = ()  # as the user wrote them
    factor: float = 1.0  # to the SI
    dimensions: Powers = ()  # sorted; a symbol that is not known is a dimension of its own
    zero: float | None = None  # on a scale of temperature, the kelvins at its zero
    degrees: bool = False  # °C or °F is among the symbols
    kelvins: bool = False
    angle: bool = False

    def __mul__(self, other: "Unit") -> "Unit":
        return Unit(
            _summed(self.symbols + other.symbols),
            self.factor * other.factor,
            tuple(sorted(_summed(self.dimensions + other.dimensions))),
            degrees=self.degrees or other.degrees,
            kelvins=self.kelvins or other.kelvins,
        )._checked()

    def __pow__(self, exponent: float) -> "Unit":
        if not exponent:
            return ONE
        if abs(exponent * math.log10(self.factor)) > 200:
            raise UnitError(_("the unit is raised to too high a power"))
        symbols, dimensions = (
            tuple((name, round(power * exponent, 9)) for name, power in powers)
            for powers in (self.symbols, self.dimensions)
        )
        return Unit(symbols, self.factor**exponent, dimensions, degrees=self.degrees, kelvins=self.kelvins)

    def __str__(self) -> str:
        top = [_raised(name, power) for name, power in self.symbols if power > 0]
        bottom = [_raised(name, -power) for name, power in self.symbols if power < 0]
        if not bottom:
            return "·".join(top)
        return f"{'·'.join(top) or 1}/" + (bottom[0] if len(bottom) == 1 else f"({'·'.join(bottom)})")

    @property
    def spoken(self) -> str:
        return str(self) or _("a plain number")

    @property
    def difference(self) -> "Unit":
        return replace(self, zero=None)

    @property
    def is_fraction(self) -> bool:
        """Whether it is a part of a whole, such as % or ppm."""
        return not self.dimensions and self.factor != 1 and not self.angle

    @property
    def unknown(self) -> list[str]:
        return [name for name, _power in self.dimensions if not name.startswith("[")]

    def shift_to(self, other: "Unit") -> float:
        return 0.0 if self.zero is None or other.zero is None else (self.zero - other.zero) / other.factor

    def _checked(self) -> "Unit":
        if not 1e-200 < self.factor < 1e200:
            raise UnitError(_("the unit is raised to too high a power"))
        return self


ONE = Unit()
_TURNS = frozenset(("rpm", "rps", "rev", "turn", "об"))


def why_apart(*units: Unit) -> str:
    """What to add to a message that these units do not convert."""
    unknown = sorted({symbol for unit in units for symbol in unit.unknown})
    if _TURNS.intersection(unknown):
        return _("; write revolutions per minute as 1/min, and multiply by 2*pi for radians")
    return _("; “{symbol}” is not a known unit").format(symbol=unknown[0]) if unknown else ""


def _summed(powers: Powers) -> Powers:
    total: dict[str, float] = defaultdict(float)
    for name, power in powers:
        total[name] += power
    return tuple((name, round(power, 9)) for name, power in total.items() if abs(power) > 1e-7)


def _raised(name: str, power: float) -> str:
    if power == 1:
        return name
    return name + str(int(power)).translate(_RAISED) if power == int(power) else f"{name}^{power:g}"
