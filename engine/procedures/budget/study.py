"""What the user enters for a budget. Field names, defaults and enum values are the project file's format."""

from dataclasses import field
from enum import Enum

from engine.frozen import frozen
from engine.procedures.shared.coverage import Coverage
from engine.study.doubts import Acceptance
from engine.study.fields import added
from engine.study.links import Measures, Sense
from engine.study.table import Source, Table


class Trials(Enum):
    NONE = "none"
    FIXED = "fixed"
    ADAPTIVE = "adaptive"


@frozen
class Simulation:
    mode: Trials = Trials.NONE
    trials: str = "1000000"
    seed: str = "1"
    digits: str = "2"  # of u, to which the GUM interval is checked


@frozen
class Sweep:
    input: str = ""  # none, if it is empty; in a plain table it may be the result
    low: str = ""
    high: str = ""
    steps: str = "21"


@frozen
class Target:
    input: str = ""  # whose u is sought; none, if it is empty
    expanded: str = ""


@frozen
class BudgetStudy:
    has_formula: bool = True
    formula: str = ""
    unit: str = ""
    value: str = ""  # of the result, where there is no formula
    convert_units: bool = True
    varies: str = ""  # the input that changes from one test point of a linked gauge check to the next
    varies_as_reference: bool = False  # it is the reference value itself; otherwise the result is
    readings: Table = field(default_factory=Table)  # a row for each component
    source: Source = field(default_factory=Source)
    observations: Table = field(default_factory=Table)  # a column of repeated readings for each input's name
    paired: bool = False  # the readings in one row were taken together
    correlations: Table = field(default_factory=Table)
    coverage: Coverage = Coverage()
    dominant_dof: bool = False  # ISO 21748, 12.2.3.2
    simulation: Simulation = Simulation()
    sense: Sense = added(Sense.UNSAID)
    measures: Measures = added(Measures.UNSAID)
    k_from_distribution: bool = added(False)  # whatever `coverage` says of k
    second_order: bool = added(False)
    sweep: Sweep = added(Sweep())
    target: Target = added(Target())
    accepted: tuple[Acceptance, ...] = ()

    @property
    def is_sampled(self) -> bool:
        return self.k_from_distribution or self.simulation.mode is not Trials.NONE
