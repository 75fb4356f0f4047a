"""What the user enters for a sampling study. Field names, defaults and enum values are the project file's format."""

from dataclasses import field
from enum import Enum

from engine.frozen import frozen
from engine.procedures.shared.typed_or_linked import Supplied
from engine.study.doubts import Acceptance
from engine.study.fields import added
from engine.study.table import Source, Table


class Design(Enum):
    DUPLICATE = "duplicate"  # method 1
    PLANS = "plans"
    SAMPLERS = "samplers"
    BOTH = "both"  # method 4
    PREPARATION = "preparation"  # annex A
    UNBALANCED = "unbalanced"


class Analysis(Enum):
    BOUND = "bound"  # its repeatability from these data, and a bound θ on its bias
    NEGLIGIBLE = "negligible"
    SUPPLIED = "supplied"


@frozen
class Counts:
    targets: str = "8"
    plans: str = "2"
    samplers: str = "2"
    samples: str = "2"
    analyses: str = "2"


@frozen
class SamplingStudy:
    unit: str = ""
    design: Design = Design.DUPLICATE
    counts: Counts = Counts()
    readings: Table = field(default_factory=Table)
    source: Source = field(default_factory=Source)
    robust: bool = False
    logarithmic: bool = False
    analysis: Analysis = Analysis.BOUND
    bias_bound: str = ""
    analysis_u: Supplied = Supplied()
    sampling_b: str = ""
    population: bool = False
    increments: str = "1"  # in a routine sample, as a multiple of those in a sample of the experiment
    arbitration: bool = False
    required: str = ""
    required_relative: bool = False
    relative: bool = True  # at other values the uncertainty is the same part of the value, and not the same amount
    routine: Table = field(default_factory=Table)
    pairs: Table = field(default_factory=Table)
    averaged: str = added("1")  # samples, each of them analysed, whose mean is a routine result (4.1.4)
    increments_known: bool = added(True)  # an older file's `increments` may stand for `averaged`
    typed_relative: bool = added(False)  # θ and the other typed terms follow the value too
    accepted: tuple[Acceptance, ...] = ()
