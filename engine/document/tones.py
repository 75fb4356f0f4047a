"""What a colour means, and the colours of the window and the reports."""

from enum import Enum, auto


class Tone(Enum):
    """How good a verdict is. The value is its sign, so that colour is never the only cue."""

    GOOD = "✓"
    DOUBTFUL = "⚠"
    BAD = "✗"
    PLAIN = "•"  # a figure or a state that is no verdict


class Ink(Enum):
    """What an item of a plot means, from which its look follows."""

    LIMIT = auto()
    ACCEPTANCE = auto()
    DATA = auto()
    GUIDE = auto()
    GOOD = auto()
    DOUBTFUL = auto()
    BAD = auto()
    ORANGE = auto()  # these only tell series apart
    TEAL = auto()
    PURPLE = auto()
    BROWN = auto()
    PINK = auto()

    __hash__ = object.__hash__  # an enum's own is slow, and a plot looks up some hundred inks a frame


SERIES = (Ink.DATA, Ink.ORANGE, Ink.TEAL, Ink.PURPLE, Ink.BROWN, Ink.PINK)
# Each pair is (on light, on dark).
COLOURS = {
    Ink.LIMIT: ("#2b2f36", "#e4e7ec"),
    Ink.ACCEPTANCE: ("#b86e00", "#f5b041"),
    Ink.DATA: ("#2563b0", "#6fb0ff"),
    Ink.GUIDE: ("#a3aab5", "#6b727d"),
    Ink.GOOD: ("#1b7a3a", "#5fd183"),
    Ink.DOUBTFUL: ("#8f5b00", "#f5c453"),
    Ink.BAD: ("#c0261c", "#ff8078"),
    Ink.ORANGE: ("#d9710b", "#ffa552"),
    Ink.TEAL: ("#0b8a8a", "#4fd1c9"),
    Ink.PURPLE: ("#7a45b8", "#c29bff"),
    Ink.BROWN: ("#7d5a3c", "#cfa985"),
    Ink.PINK: ("#c23d8b", "#ff8fcb"),
}
INK_OF = {Tone.GOOD: Ink.GOOD, Tone.DOUBTFUL: Ink.DOUBTFUL, Tone.BAD: Ink.BAD, Tone.PLAIN: Ink.LIMIT}


def on_paper(meaning: Ink | Tone) -> str:
    """As RRGGBB."""
    return COLOURS[INK_OF[meaning] if isinstance(meaning, Tone) else meaning][0][1:].upper()
