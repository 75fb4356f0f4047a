"""What the user enters for a bias study. Field names, defaults and enum values are the project file's format."""

from dataclasses import field
from enum import Enum

from engine.frozen import frozen
from engine.study.doubts import Acceptance
from engine.study.fields import added
from engine.study.links import Sense
from engine.study.table import Source, Table


class Data(Enum):
    INSTRUMENTS = "instruments"  # several instruments on the same artefacts
    DIFFERENCES = "differences"
    PAIRS = "pairs"  # two configurations, read side by side


class Treatment(Enum):
    SUGGESTED = "suggested"
    CONSISTENT = "consistent"
    NORMAL = "normal"
    RECTANGULAR = "rectangular"
    NEGLIGIBLE = "negligible"  # a difference that is not significant adds nothing (8.5.3)


@frozen
class BiasStudy:
    unit: str = ""
    data: Data = Data.INSTRUMENTS
    readings: Table = field(default_factory=Table)
    source: Source = field(default_factory=Source)
    instrument: str = ""  # empty: any one of them, as a random effect
    treatment: Treatment = Treatment.SUGGESTED
    sense: Sense = added(Sense.UNSAID)
    accepted: tuple[Acceptance, ...] = ()
