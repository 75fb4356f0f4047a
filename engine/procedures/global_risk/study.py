"""What the user enters for global risks. Field names, defaults and enum values are the project file's format."""

from enum import Enum

from engine.frozen import frozen
from engine.procedures.shared.typed_or_linked import Supplied
from engine.study import doubts
from engine.study.fields import added


class Spread(Enum):
    NORMAL = "normal"
    GAMMA = "gamma"
    RECTANGULAR = "rectangular"
    IN_TOLERANCE = "in-tolerance"  # normal and centred, from the part that is known to conform


class Acceptance(Enum):
    TOLERANCE = "tolerance"
    BAND = "band"
    LIMITS = "limits"
    TARGET = "target"
    EXPANDED = "expanded"  # a guard band of U
    RSS = "rss"
    RP10 = "rp10"
    METHOD_6 = "method-6"
    FACTOR = "factor"
    FOUR_TO_ONE = "four-to-one"
    LEAST_COST = "least-cost"


@frozen
class GlobalRiskStudy:
    unit: str = ""
    lower: str = ""
    upper: str = ""
    spread: Spread = Spread.NORMAL
    mean: str = ""
    s: str = ""
    least: str = ""
    most: str = ""
    conforming_percent: str = "95"
    measurement: Supplied = Supplied()
    acceptance: Acceptance = Acceptance.TOLERANCE
    band: str = ""
    accept_lower: str = ""
    accept_upper: str = ""
    target_percent: str = "0.1"
    factor: str = added("")
    cost_ratio: str = added("10")  # of a false acceptance to a false rejection
    accepted: tuple[doubts.Acceptance, ...] = ()
