"""What the user enters for a standard. Field names, defaults and enum values are the project file's format."""

from enum import Enum

from engine.frozen import frozen
from engine.procedures.shared.uncertainty_basis import GateBasis
from engine.study.doubts import Acceptance


class Demand(Enum):
    FRACTION = "fraction"
    RISK = "risk"
    BAND = "band"


@frozen
class StandardStudy:
    unit: str = ""
    mpe: str = ""
    demand: Demand = Demand.FRACTION
    fraction: str = "1/3"
    basis: GateBasis = GateBasis.EXPANDED
    risk_percent: str = "5"
    guard: str = "1"
    error: str = "0"  # the largest that must still pass
    standard_fraction: str = ""
    indication: str = ""
    repeatability: str = ""
    conditions: str = ""
    tar: str = "4"
    k_tolerance: str = "3"
    k_standard: str = "2"
    chain_links: str = "4"
    accepted: tuple[Acceptance, ...] = ()
