"""What the user enters for a gauge check.

Numbers are kept as typed, and each option keeps its own fields while another is chosen. Field names,
defaults and enum values are the project file's format.
"""

from dataclasses import field
from enum import Enum

from engine.frozen import frozen
from engine.instruments.classes import WeighingClass
from engine.procedures.shared.uncertainty_basis import GateBasis
from engine.study.doubts import Acceptance
from engine.study.fields import ADDED, added
from engine.study.standards import Standard, States
from engine.study.table import Source, Table


@frozen
class Instrument:
    kind: str = ""
    serial: str = ""
    unit: str = ""
    range_low: str = ""
    range_high: str = ""
    interval: str = ""  # the verification interval e of a weighing instrument
    changeover: bool = False
    zero_error: str = ""  # empty: taken from the readings at or near zero load
    error_unit: str = added("")  # also of the typed MPE and u. Empty: each row's own; % is of the reference value
    range_unit: str = added("")  # empty: that of the input
    maxima: str = added("")  # of the partial ranges, where `interval` has several, as 1/2/10
    family: str = added("")  # the key of its kind in resources/instruments.toml
    grade: str = added("")  # its class, among those of that kind


class Given(Enum):
    """How a source states an uncertainty."""

    STANDARD = "standard"
    EXPANDED = "expanded"
    BOUND = "bound"
    TRIANGULAR = "triangular"
    RESOLUTION = "resolution"
    STUDY = "study"  # another study of the project


class Scale(Enum):
    ABSOLUTE = "absolute"
    READING = "reading"
    SPAN = "span"
    SUM = "sum"  # `value` plus `percent` of the reading
    MEASURED = "measured"  # per cent of the value that was measured, so that u follows the error
    COLUMN = "column"
    CERTIFICATE = "certificate"  # from the table of the standard's certificate


class Side(Enum):
    """Whose unit a term is in. The characteristic's slope converts it into the error's."""

    ERROR = "error"
    INPUT = "input"
    OUTPUT = "output"


@frozen
class Term:
    given: Given = Given.STANDARD
    scale: Scale = Scale.ABSOLUTE
    value: str = ""
    percent: str = ""
    k: str = "2"
    note: str = ""
    link: str = ""
    side: Side = added(Side.ERROR)
    corrected: bool = added(False)  # the correction that the linked study presumes has been applied

    @property
    def is_typed(self) -> bool:
        return self.given is not Given.STUDY

    @property
    def per_point(self) -> bool:
        return self.scale is Scale.COLUMN and self.is_typed


class Shape(Enum):
    """How the indication follows from the reference value."""

    SAME = "same"
    LINEAR = "linear"
    ROOT = "sqrt"
    RESISTANCE = "resistance"
    THERMOCOUPLE = "thermocouple"
    FORMULA = "formula"
    TABLE = "table"
    CURVE = "curve"  # a calibration curve of the project


@frozen
class Transfer:
    """The characteristic. The input's range and the output's unit are the instrument's."""

    shape: Shape = Shape.SAME
    input_unit: str = ""
    output_low: str = "4"
    output_high: str = "20"
    metal: str = "pt"
    r0: str = "100"
    letter: str = "K"
    cold_junction: str = ""
    formula: str = ""
    table: Table = field(default_factory=Table)
    curve: Term = added(Term(Given.STUDY, side=Side.OUTPUT, corrected=True))


@frozen
class Certificate:
    """The standard's, in the unit of the reference values."""

    used: bool = False  # its corrections are applied
    states: States = States.UNDECIDED
    table: Table = field(default_factory=Table)
    by_curve: bool = added(False)  # a calibration curve of the project stands in for the table
    curve: Term = added(Term(Given.STUDY, side=Side.INPUT, corrected=True))


class Sequence(Enum):
    NONE = "none"
    A = "A"
    B = "B"
    C = "C"


@frozen
class Calibration:
    sequence: Sequence = Sequence.NONE
    floor: bool = True


@frozen
class Circumstances:
    standard: str = ""
    conditions: str = ""
    date: str = ""
    tested_by: str = ""


class MpeForm(Enum):
    SYMMETRIC = "symmetric"
    LIMITS = "limits"
    READING = "reading"
    SPAN = "span"
    SUM = "sum"
    STEPS = "steps"
    WEIGHING = "weighing"
    COLUMN = "column"
    TWO_TERM = "two-term"  # a class c/d of GOST 8.401


@frozen
class Mpe:
    form: MpeForm = MpeForm.SYMMETRIC
    value: str = ""
    lower: str = ""
    upper: str = ""
    reading_percent: str = ""
    span_percent: str = ""
    constant: str = ""
    digits: str = ""
    digit: str = ""
    of_indication: bool = False  # per cent of the indication, and not of the reference value
    steps: Table = field(default_factory=Table)
    weighing_class: WeighingClass = WeighingClass.MEDIUM
    multiplier: str = "1"
    larger: bool = added(False)  # the largest part of a sum holds alone
    by_flow: bool = added(False)  # the steps follow the flow rate, and not the reference value
    open_ends: bool = added(False)  # a step's end belongs to the next step
    normalising: str = added("")  # stands in for the span, in the range's unit
    two_term: str = added("")  # as 0.2/0.04

    @property
    def is_normalised(self) -> bool:
        return self.form in (MpeForm.SPAN, MpeForm.SUM) and bool(self.normalising.strip() and self.span_percent.strip())


class HysteresisForm(Enum):
    NONE = "none"
    ABSOLUTE = "absolute"
    MPE = "mpe"
    SPAN = "span"
    COLUMN = "column"


@frozen
class HysteresisLimit:
    form: HysteresisForm = HysteresisForm.NONE
    value: str = ""
    mpe_fraction: str = "1"
    span_percent: str = ""


class Measure(Enum):
    """What a limit on a size is counted in."""

    NONE = "none"
    ABSOLUTE = "absolute"
    MPE = "mpe"
    SPAN = "span"
    READING = "reading"
    INTERVAL = "interval"  # a balance's e
    COLUMN = "column"  # of the readings; only for the spread


@frozen
class Allowance:
    measure: Measure = Measure.NONE
    value: str = ""


@frozen
class Spread:
    limit: Allowance = Allowance()
    as_s: bool = False  # the standard deviation of a point's readings, and not their range


class Comparison(Enum):
    """Which errors of one point, under different conditions, are compared."""

    NONE = "none"
    BASE = "base"  # each with that under the base condition
    FAULT = "fault"  # the same for each single reading, whose own error is only stated
    PREVIOUS = "previous"  # each with that under the condition before it
    RANGE = "range"  # the largest with the least


@frozen
class Change:
    comparison: Comparison = Comparison.NONE
    base: str = ""
    limit: Allowance = Allowance()
    per: str = ""  # the limit holds for so many units of the number that names a condition, as for 10 °C
    same_standard: bool = True  # so that its uncertainty cancels
    common: str = ""  # the part of a whole u_E that both errors share
    errors_judged: bool = True  # under the other conditions too


class Read(Enum):
    """What is read at the bench, at each nominal value."""

    INDICATION = "indication"
    STANDARD = "standard"
    BOTH = "both"


class Role(Enum):
    REFERENCE = "reference"
    OUTPUT = "output"  # the meter of the instrument's output
    AUXILIARY = "auxiliary"


COMPONENT_OF_ROLE = {Role.REFERENCE: "standard", Role.OUTPUT: "indication"}


@frozen
class UsedStandard:
    """A copy of the library's entry, which no later change there reaches."""

    standard: Standard = field(default_factory=Standard)
    role: Role = Role.REFERENCE


class Treatment(Enum):
    UNDECIDED = "undecided"
    STATED = "stated"
    NEGLIGIBLE = "negligible"
    READINGS = "readings"  # repeatability only: s/√n of each point's own readings
    EARLIER = "earlier"  # repeatability only: an earlier study's s over √n
    IN_MPE = "in-mpe"  # rated conditions only (8.2, step 6)


@frozen
class Component:
    treatment: Treatment = Treatment.UNDECIDED
    terms: tuple[Term, ...] = (Term(),)
    earlier_s: str = ""
    earlier_dof: str = ""
    note: str = added("")  # why it is negligible (6)


class Distribution(Enum):
    NORMAL = "normal"
    STUDENT = "student"
    RECTANGULAR = "rectangular"
    MONTE_CARLO = "monte-carlo"


@frozen
class Uncertainty:
    itemised: bool = False
    whole: Term = Term()
    standard: Component = Component(Treatment.STATED, (Term(Given.EXPANDED),))
    indication: Component = Component(Treatment.STATED, (Term(Given.RESOLUTION),))
    repeatability: Component = Component()
    conditions: Component = Component(terms=(Term(Given.BOUND),))
    distribution: Distribution = Distribution.NORMAL
    dof: str = ""  # empty: Welch–Satterthwaite
    seed: str = "1"
    k: str = "2"
    k_from_distribution: bool = False
    factor: str = "1"  # on every u_E; an applied what-if sets it

    def terms_in_use(self) -> list[Term]:
        parts = (self.standard, self.indication, self.repeatability, self.conditions)
        stated = [term for part in parts if part.treatment is Treatment.STATED for term in part.terms]
        return stated if self.itemised else [self.whole]


class RuleKind(Enum):
    SHARED = "shared"
    FALSE_ACCEPT = "false-accept"
    FALSE_REJECT = "false-reject"
    GUARD_BAND = "guard-band"
    NON_BINARY = "non-binary"
    M_OF_N = "m-of-n"
    RSS = "rss"
    RP10 = "rp10"
    METHOD_6 = "method-6"
    FACTOR = "factor"


@frozen
class Rule:
    kind: RuleKind = RuleKind.SHARED
    risk_percent: str = "5"
    guard: str = "1"
    required: str = ""
    gate: bool = False
    gate_error: str = "1/3"
    gate_standard: str = ""
    gate_basis: GateBasis = GateBasis.EXPANDED
    standard_mpe: str = ""  # the standard's own MPE, for the TAR
    factor: str = added("0.8")  # γ: the acceptance limit over the MPE


@frozen
class ConformityStudy:
    instrument: Instrument = Instrument()
    circumstances: Circumstances = Circumstances()
    readings: Table = field(default_factory=Table)
    average_repeats: bool = True
    mean_judged: bool = added(False)  # the user has said that the MPE holds for a point's mean
    source: Source = field(default_factory=Source)
    mpe: Mpe = field(default_factory=Mpe)
    hysteresis: HysteresisLimit = HysteresisLimit()
    uncertainty: Uncertainty = Uncertainty()
    rule: Rule = Rule()
    transfer: Transfer = field(default_factory=Transfer, metadata=ADDED)
    certificate: Certificate = field(default_factory=Certificate, metadata=ADDED)
    calibration: Calibration = added(Calibration())
    spread: Spread = added(Spread())
    error_range: Allowance = added(Allowance())  # on the largest error minus the least, as for a dial indicator
    change: Change = added(Change())
    inspections: Table = field(default_factory=Table, metadata=ADDED)
    plan: Table = field(default_factory=Table, metadata=ADDED)  # the readings that a programme asks for
    read: Read = added(Read.INDICATION)
    standards: tuple[UsedStandard, ...] = added(())
    left_decides: bool = True  # a point as found is only stated, where the instrument was tested there again as left
    accepted: tuple[Acceptance, ...] = ()

    def curves(self) -> dict[str, Term]:
        """Those in use, by their paths."""
        found = {"transfer.curve": self.transfer.curve} if self.transfer.shape is Shape.CURVE else {}
        is_corrected = self.certificate.used and self.certificate.by_curve
        return found | ({"certificate.curve": self.certificate.curve} if is_corrected else {})

    def links(self) -> list[str]:
        return [term.link for term in (*self.uncertainty.terms_in_use(), *self.curves().values()) if not term.is_typed]
