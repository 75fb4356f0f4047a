"""What a colour means. The window and each report choose the colours themselves."""

from enum import Enum, auto


class Tone(Enum):
    """How good a verdict is. The value is its sign, so that colour is never the only cue."""

    GOOD = "✓"
    DOUBTFUL = "⚠"
    BAD = "✗"


class Ink(Enum):
    """What an item of a plot means, from which its look follows."""

    LIMIT = auto()
    ACCEPTANCE = auto()
    DATA = auto()
    GUIDE = auto()
    GOOD = auto()
    DOUBTFUL = auto()
    BAD = auto()
