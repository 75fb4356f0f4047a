"""A standard uncertainty that is either typed or taken from another study."""

import math
from collections.abc import Iterator

import numpy as np

from engine.document.cautions import Caution, Fix, Place
from engine.frozen import frozen
from engine.i18n import _
from engine.study.checker import Bound, Checker
from engine.study.fields import added
from engine.study.links import OutOfReach
from engine.study.taking import Taken, take


@frozen
class Supplied:
    linked: bool = False
    u: str = ""
    dof: str = ""
    link: str = ""
    corrected: bool = added(False)  # the correction that the linked study presumes has been applied

    def links(self) -> list[str]:
        return [self.link] if self.linked else []


@frozen
class Read:
    path: str
    u: float
    dof: float
    unit: str
    taken: Taken | None = None

    @property
    def origin(self) -> str:
        return _("from “{name}”").format(name=self.taken.linked.name) if self.taken else _("typed")

    def cautions(self, *, corrected: bool) -> Iterator[Caution]:
        if self.taken:
            fix = declaring(f"{self.path}.corrected")
            yield from self.taken.cautions(Place(f"{self.path}.link"), corrected=corrected, declaration=fix)


def declaring(path: str) -> Fix:
    return Fix(_("They are corrected already"), {path: True})


def read(supplied: Supplied, path: str, label: str, unit: str, check: Checker, level: float = math.nan) -> Read:
    """The uncertainty in `unit`, of a result at `level`. With no `unit`, a linked study keeps its own."""
    if not supplied.linked:
        u = float(check.number(f"{path}.u", label, Bound.POSITIVE))
        return Read(path, u, check.dof(f"{path}.dof") or math.inf, unit)
    if linked := check.linked(f"{path}.link", label):
        try:
            taken = take(linked, unit, np.array([level]))
            if taken.u[0]:
                return Read(path, float(taken.u[0]), float(taken.dof[0]), taken.unit, taken)
            check.refuse(f"{path}.link", label, _("its uncertainty is zero"))
        except OutOfReach as error:
            check.refuse(f"{path}.link", label, str(error))
    return Read(path, 1.0, math.inf, unit.strip())
