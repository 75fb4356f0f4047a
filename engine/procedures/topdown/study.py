"""What the user enters for a top-down study. Field names, defaults and enum values are the project file's format.

Standard deviations and effects are all on the study's scale: in the unit, in per cent, or in logarithms.
Results, certified values and levels are always in the unit.
"""

from dataclasses import field
from enum import Enum

from engine.frozen import frozen
from engine.procedures.shared.coverage import Coverage
from engine.study.doubts import Acceptance
from engine.study.fields import ADDED, added
from engine.study.table import Source, Table


class Scale(Enum):
    ABSOLUTE = "absolute"
    RELATIVE = "relative"
    LOG = "log"
    LOG_RELATIVE = "log-relative"  # per cent of the logarithm, as in C.3

    @property
    def logarithmic(self) -> bool:
        return self in (Scale.LOG, Scale.LOG_RELATIVE)

    @property
    def relative(self) -> bool:
        return self in (Scale.RELATIVE, Scale.LOG_RELATIVE)


class Origin(Enum):
    SINGLE = "single"
    TABLE = "table"
    RANGES = "ranges"
    FORMULA = "formula"
    LINKED = "linked"


class Stated(Enum):
    DEVIATIONS = "deviations"  # s_r and s_R
    LIMITS = "limits"  # r and R
    BETWEEN = "between"  # s_r and s_L


class Dependence(Enum):
    PROPORTIONAL = "proportional"
    LINEAR = "linear"
    POWER = "power"


@frozen
class Formula:
    """a + b·m^d."""

    a: str = "0"
    b: str = ""
    d: str = "1"


@frozen
class MethodPrecision:
    origin: Origin = Origin.SINGLE
    stated: Stated = Stated.DEVIATIONS
    within: str = ""
    overall: str = ""
    levels: Table = field(default_factory=Table)
    ranges: Table = field(default_factory=Table)
    dependence: Dependence = Dependence.LINEAR
    within_formula: Formula = Formula()
    overall_formula: Formula = Formula()
    link: str = ""
    level: str = ""  # of the linked study; empty: a fit over all of them
    within_dof: str = ""
    overall_dof: str = ""


class Corrected(Enum):
    """Whether the laboratory's results, as they are entered, are corrected for the method's bias."""

    UNSAID = "unsaid"
    NOT_YET = "not-yet"
    ALREADY = "already"


@frozen
class MethodBias:
    counted: bool = False
    bias: str = "0"
    laboratories: str = ""
    repeats: str = ""
    reference_u: str = ""
    corrected: Corrected = added(Corrected.UNSAID)


class Route(Enum):
    REFERENCE = "reference"
    DEFINITIVE = "definitive"
    PROFICIENCY = "proficiency"
    SCORES = "scores"
    ELSEWHERE = "elsewhere"


@frozen
class Demonstration:
    """Its results are the study's `readings`."""

    route: Route = Route.REFERENCE
    certified: str = ""
    certified_expanded: str = ""
    certified_k: str = "2"
    summarised: bool = False  # the mean and n are typed
    mean: str = ""
    count: str = ""
    s: str = ""  # s_w; it beats the s of the results
    sigma_pt: str = ""
    level: str = ""  # of the z-scores
    factor: str = "2"
    evidence: str = ""


class Verified(Enum):
    READINGS = "readings"
    TYPED = "typed"
    ELSEWHERE = "elsewhere"


@frozen
class Repeatability:
    way: Verified = Verified.READINGS
    results: Table = field(default_factory=Table)
    s: str = ""
    dof: str = ""
    level: str = ""
    required: bool = False  # s_r is a requirement
    use_own: bool = False


class EffectKind(Enum):
    STANDARD = "standard"
    BOUND = "bound"
    TRIANGULAR = "triangular"
    STUDY = "study"
    SLOPE = "slope"  # B.1
    RANDOM = "random"  # B.2


class EffectScale(Enum):
    """How a typed effect follows the level (7.5.2)."""

    STUDY = "study"
    ABSOLUTE = "absolute"
    RELATIVE = "relative"


@frozen
class Effect:
    name: str = ""
    kind: EffectKind = EffectKind.STANDARD
    size: str = ""  # for a slope, the standard uncertainty of what was varied
    sensitivity: str = "1"
    link: str = ""
    data: Table = field(default_factory=Table)
    scale: EffectScale = added(EffectScale.STUDY)
    dof: str = added("")
    corrected: bool = added(False)  # the correction that the linked study presumes has been applied


@frozen
class TopDownStudy:
    method: str = ""
    unit: str = ""
    scale: Scale = Scale.ABSOLUTE
    precision: MethodPrecision = field(default_factory=MethodPrecision)
    method_bias: MethodBias = MethodBias()
    demonstration: Demonstration = Demonstration()
    readings: Table = field(default_factory=Table)
    source: Source = field(default_factory=Source)
    repeatability: Repeatability = field(default_factory=Repeatability)
    control: Table = field(default_factory=Table)
    control_centre: str = ""
    effects: tuple[Effect, ...] = ()
    value: str = ""
    averaged: str = "1"
    routine: Table = field(default_factory=Table)
    coverage: Coverage = Coverage(fixed=True)
    duplicates: Table = field(default_factory=Table, metadata=ADDED)
    dominant_dof: bool = added(False)  # 12.2.3.2
    accepted: tuple[Acceptance, ...] = ()
