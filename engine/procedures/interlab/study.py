"""What the user enters for a collaborative study. Field names and defaults are the project file's format."""

from dataclasses import field

from engine.frozen import frozen
from engine.study.doubts import Acceptance
from engine.study.table import Source, Table


@frozen
class InterlabStudy:
    unit: str = ""
    readings: Table = field(default_factory=Table)
    source: Source = field(default_factory=Source)
    robust: bool = False  # which figures are stated and handed on
    accepted: tuple[Acceptance, ...] = ()
