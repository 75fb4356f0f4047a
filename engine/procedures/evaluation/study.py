"""What the user enters for a type evaluation. Field names, defaults and enum values are the files' format."""

import uuid
from dataclasses import field
from enum import Enum

from engine.frozen import frozen
from engine.procedures.conformity.study import (
    Allowance,
    Certificate,
    Change,
    Circumstances,
    ConformityStudy,
    HysteresisLimit,
    Measure,
    Spread,
    Uncertainty,
    UsedStandard,
)
from engine.study.doubts import Acceptance
from engine.study.table import Source, Table


def new_id() -> str:
    return uuid.uuid4().hex[:8]


class Rounding(Enum):
    """How a test reads a balance whose type uses the changeover method."""

    CORRECTED = "corrected"  # by that method, less the error at zero
    CHANGEOVER = "changeover"  # by that method alone, as a test of the zero must
    PLAIN = "plain"  # as it indicates


@frozen
class Test:
    """Lists are parted by semicolons."""

    __test__ = False  # it is no test case

    id: str = ""
    title: str = ""
    requirement: str = ""
    clause: str = ""
    required: bool = True  # otherwise it is done for information
    inspection: bool = False
    items: str = ""  # of an inspection
    points: str = "0 %; 25 %; 50 %; 75 %; 100 %"  # of the range, or in intervals e, or in the range's unit
    conditions: str = ""
    positions: str = ""
    both_ways: bool = False
    repeats: str = "1"
    limit: Allowance = Allowance(Measure.MPE, "1")  # on the error
    average_repeats: bool = False
    mean_judged: bool = False
    hysteresis: HysteresisLimit = HysteresisLimit()
    spread: Spread = Spread()
    error_range: Allowance = Allowance()  # on the largest error minus the least
    change: Change = Change()
    rounding: Rounding = Rounding.CORRECTED


@frozen
class Programme:
    title: str = ""
    source: str = ""
    note: str = ""
    family: str = ""  # the kind of instrument that it is meant for
    tests: tuple[Test, ...] = ()


@frozen
class Specimen:
    id: str = ""
    serial: str = ""
    note: str = ""


@frozen
class Run:
    """One test on one specimen. Of several, the last decides, and all stay on record."""

    test: str
    specimen: str
    readings: Table = field(default_factory=Table)
    source: Source = field(default_factory=Source)
    inspections: Table = field(default_factory=Table)
    circumstances: Circumstances = Circumstances()
    zero_error: str = ""
    modification: str = ""  # why the test was repeated
    not_applicable: str = ""  # why it is
    accepted: tuple[Acceptance, ...] = ()


@frozen
class SetUp:
    """Of a test that is not done with the type's usual standards and uncertainty."""

    test: str
    uncertainty: Uncertainty
    certificate: Certificate
    standards: tuple[UsedStandard, ...]


@frozen
class EvaluationStudy(ConformityStudy):
    """As a gauge check it describes the type, and has no readings of its own."""

    specimens: tuple[Specimen, ...] = (Specimen("first"),)
    programme: Programme = Programme()
    runs: tuple[Run, ...] = ()
    set_ups: tuple[SetUp, ...] = ()
