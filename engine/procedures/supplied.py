"""A standard uncertainty that is either typed or taken from another study."""

import math
from dataclasses import dataclass, replace

from engine import units
from engine.checker import Bound, Checker
from engine.i18n import _
from engine.links import Estimate


@dataclass(frozen=True)
class Supplied:
    linked: bool = False
    u: str = ""
    dof: str = ""
    link: str = ""

    def links(self) -> list[str]:
        return [self.link] if self.linked else []


def read(
    supplied: Supplied, path: str, label: str, unit: str, check: Checker, bound: Bound = Bound.POSITIVE
) -> Estimate:
    """The uncertainty in `unit`. With no `unit`, a linked study keeps its own."""
    if not supplied.linked:
        return Estimate(float(check.number(f"{path}.u", label, bound)), check.dof(f"{path}.dof") or math.inf, unit)
    found, unit = check.estimate(f"{path}.link", label), unit.strip()
    if found is None:
        return Estimate(1.0, math.inf, unit)
    if not found.u and bound is Bound.POSITIVE:
        check.refuse(f"{path}.link", label, _("its uncertainty is zero"))
    try:
        factor, shift = units.conversion(found.unit or unit, unit or found.unit)
    except units.UnitError as error:
        check.refuse(f"{path}.link", label, str(error))
        factor, shift = 1.0, 0.0
    return replace(
        found, u=found.u * factor, value=found.value * factor + shift, unit=unit or found.unit, at=None, spread=None
    )


def origin(supplied: Supplied, check: Checker) -> str:
    linked = check.sources.get(supplied.link) if supplied.linked else None
    return _("from “{name}”").format(name=linked.name) if linked else _("typed")
