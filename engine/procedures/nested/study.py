"""What the user enters for a nested experiment. Field names, defaults and enum values are the project file's format."""

from dataclasses import field
from enum import Enum

from engine.frozen import frozen
from engine.procedures.shared.coverage import Coverage
from engine.study.doubts import Acceptance
from engine.study.fields import added
from engine.study.links import Sense
from engine.study.table import Source, Table


@frozen
class Level:
    name: str = ""
    count: str = ""  # of its groups in each group of the level above
    mean_square: str = ""
    averaged: str = "1"  # how many of them a reported value averages


class Data(Enum):
    READINGS = "readings"
    SUMMARIES = "summaries"  # each group's mean, s and n
    MEAN_SQUARES = "mean-squares"


class Order(Enum):
    LISTED = "listed"
    WITHIN = "within"  # random within each lowest group
    RANDOM = "random"


class Method(Enum):
    ANOVA = "anova"
    REML = "reml"


class Use(Enum):
    AVERAGE = "average"
    ONE_ITEM = "one-item"
    ITEMS_MEAN = "items-mean"
    LOT = "lot"


@frozen
class NestedStudy:
    unit: str = ""
    levels: tuple[Level, ...] = (Level("run", "2"), Level("day", "6"))  # from the top
    repeats: Level = Level(count="3")
    standards: str = "1"  # check standards, each measured in every lowest group
    standard_name: str = ""  # what the sheet calls them
    staggered: bool = False
    order: Order = Order.LISTED
    seed: str = "1"
    data: Data = Data.READINGS
    readings: Table = field(default_factory=Table)
    source: Source = field(default_factory=Source)
    pool_standards: bool = False  # analyse each check standard apart, and not as a fixed effect
    method: Method = Method.ANOVA
    use: Use = Use.AVERAGE
    coverage: Coverage = Coverage()
    sense: Sense = added(Sense.UNSAID)
    crossed: bool = added(False)  # the two levels are parts and operators, and every operator measures every part
    parts_first: bool = added(True)
    pool_interaction: bool = added(True)
    tolerance: str = added("")
    accepted: tuple[Acceptance, ...] = ()
