"""What the user enters for a calibration curve. Field names, defaults and enum values are the project file's format."""

from dataclasses import field
from enum import Enum

from engine.frozen import frozen
from engine.study.doubts import Acceptance
from engine.study.table import Source, Table

HIGHEST_DEGREE = 10


class Common(Enum):
    """Where the error that all the points have in common lies."""

    Y = "y"
    X = "x"
    PERCENT_OF_Y = "percent-of-y"
    PERCENT_OF_X = "percent-of-x"


class Way(Enum):
    FORWARD = "forward"
    INVERSE = "inverse"


@frozen
class CurveStudy:
    x_unit: str = ""
    y_unit: str = ""
    is_correction: bool = False  # y is to be added to a reading, and so is no point on a scale
    readings: Table = field(default_factory=Table)
    source: Source = field(default_factory=Source)
    degree: str = "1"
    origin: str = ""  # the coefficients are stated for powers of x less this
    u_x: str = ""  # of each point that has none of its own
    u_y: str = ""
    scaled: bool = False  # those are only weights, and the scatter gives their size
    common: str = ""
    common_in: Common = Common.Y
    at: str = ""  # values of x, with semicolons between them
    inverse: str = ""  # values of y
    reading_u: str = ""  # of one new reading of y; empty: like the points'
    repeats: str = "1"  # how many such readings are averaged
    predicts: bool = False  # a forward value is that of a new reading, and not of the curve
    offers: Way = Way.FORWARD  # at the first value of its list
    accepted: tuple[Acceptance, ...] = ()

    def unit_of(self, way: Way) -> str:
        """Of what that use gives."""
        return (self.y_unit if way is Way.FORWARD else self.x_unit).strip()


LISTS = {Way.FORWARD: "at", Way.INVERSE: "inverse"}  # the field that holds the values of each use


def items_of(listed: str) -> list[str]:
    return [item.strip() for item in listed.split(";") if item.strip()]
