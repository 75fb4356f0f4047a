"""What the user enters for a comparison. Field names, defaults and enum values are the project file's format."""

from engine.frozen import frozen
from engine.procedures.shared.typed_or_linked import Supplied
from engine.study.doubts import Acceptance
from engine.study.fields import added


@frozen
class ComparisonStudy:
    first: Supplied = Supplied()
    second: Supplied = Supplied()
    unit: str = ""
    alpha_percent: str = "5"
    level: str = added("")  # at which linked studies are taken; empty: each at its own
    accepted: tuple[Acceptance, ...] = ()
