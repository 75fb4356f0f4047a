"""What the words of a header say that a column of a gauge sheet holds. Its numbers may still overrule them."""

from enum import Enum, auto

from engine.files.sheets.evidence.headers import Header


class Sense(Enum):
    UNKNOWN = auto()
    REFERENCE = auto()  # the standard's value
    APPLIED = auto()  # what was set or put on
    NOMINAL = auto()
    INDICATION = auto()
    ACTUAL = auto()  # the true value to some, and the reading to others
    READING = auto()  # a value, a series or a repeat, with no word of whose it is
    ERROR = auto()
    DIFFERENCE = auto()  # taken either way round
    OF_STANDARD = auto()  # an error or a limit of the standard
    CORRECTION = auto()
    HYSTERESIS = auto()
    STATISTIC = auto()
    LIMIT = auto()
    EXTREME = auto()  # min or max, of no stated thing
    HYSTERESIS_LIMIT = auto()
    SPREAD_LIMIT = auto()
    PER_CENT = auto()  # of the reading or of the span, and of no stated thing
    CLASS = auto()
    DIGITS = auto()
    RESOLUTION = auto()
    UNCERTAINTY = auto()
    ADDED_LOAD = auto()
    FACTOR = auto()
    RANGE = auto()
    SERIAL = auto()
    CONDITION = auto()
    FUNCTION = auto()
    POSITION = auto()
    DIRECTION = auto()
    TEMPERATURE = auto()
    AMBIENT = auto()
    COUNTER = auto()
    REPEAT = auto()
    COMMENT = auto()  # a remark, a date or a verdict


MAIN = (Sense.REFERENCE, Sense.APPLIED, Sense.NOMINAL, Sense.INDICATION, Sense.ACTUAL, Sense.READING)
# The meanings that only say what a main column is, and so tell no two of them apart.
OWN_WORDS = (
    "reference",
    "applied",
    "nominal",
    "indication",
    "tested",
    "actual",
    "result",
    "value",
    "repeat",
    "direction",
)
NAMING = ("instrument", "tested", "serial", "position", "condition", "range")
_OWNERS = (
    ("tested", Sense.INDICATION),
    ("nominal", Sense.NOMINAL),
    ("reference", Sense.REFERENCE),
    ("applied", Sense.APPLIED),
)
_LABELS = (
    ("serial", Sense.SERIAL),
    ("position", Sense.POSITION),
    ("function", Sense.FUNCTION),
    ("condition", Sense.CONDITION),
    ("direction", Sense.DIRECTION),
)
_OTHERS = (
    (("class",), Sense.CLASS),
    (("relative", "span"), Sense.PER_CENT),
    (("lower", "upper"), Sense.EXTREME),
    (("factor",), Sense.FACTOR),
    (("ambient",), Sense.AMBIENT),
    (("note", "date", "verdict"), Sense.COMMENT),
    (("temperature",), Sense.TEMPERATURE),
)


def sense_of(header: Header) -> Sense:
    main = main_sense(header)
    return _derived(header, main) or _label(header, main) or main or _other(header)


def _spelt_out(header: Header, meaning: str) -> bool:
    """In a word, and not by a symbol that could as well be the measured quantity's."""
    return any(meaning in word.meanings and len(word.text) > 2 and word.text[0] not in "δ∆γ" for word in header.words)


def _derived(header: Header, main: Sense | None) -> Sense | None:
    has, is_limit = header.has, header.has("mpe", "limit")
    if has("uncertainty", "u", "expanded") or header.k:
        return Sense.UNCERTAINTY
    for meaning, sense in (
        ("added_load", Sense.ADDED_LOAD),
        ("ratio", Sense.STATISTIC),
        ("resolution", Sense.RESOLUTION),
    ):
        if has(meaning):
            return sense
    if has("digits") and not main and not has("error"):
        return Sense.DIGITS
    if has("hysteresis"):
        return Sense.HYSTERESIS_LIMIT if is_limit else Sense.HYSTERESIS
    if _spelt_out(header, "scatter") or header.only(["scatter"]):
        return Sense.SPREAD_LIMIT if is_limit else Sense.STATISTIC
    is_error = has("error") and (not main or _spelt_out(header, "error"))
    if main is Sense.REFERENCE and has("reference") and (is_error or has("mpe")) and not has("lower", "upper"):
        return Sense.OF_STANDARD
    if is_limit and not has("verdict"):
        return Sense.LIMIT
    if has("correction"):
        return Sense.CORRECTION
    return Sense.ERROR if is_error else Sense.DIFFERENCE if has("difference") else None


def main_sense(header: Header) -> Sense | None:
    """The lowest line that says whose value it is decides. A mere “reading” is the instrument's."""
    for line in reversed(header.lines):
        said = [word.meanings for word in line.words]
        for meaning, sense in _OWNERS:
            if any(meaning in own for own in said):
                first = next(own for own in said if own & {meaning, "indication"})
                if sense in (Sense.APPLIED, Sense.NOMINAL) and meaning not in first:  # “Reading at the load”
                    return Sense.REFERENCE if header.has("reference") else Sense.INDICATION
                if sense is Sense.INDICATION and any("reference" in own for own in said):
                    return Sense.READING
                return sense
        if any("instrument" in own for own in said) and not header.has("reference"):
            return Sense.INDICATION
    return Sense.INDICATION if header.has("indication", "state") else Sense.ACTUAL if header.has("actual") else None


def _label(header: Header, main: Sense | None) -> Sense | None:
    if main and (header.unit or header.numbers or header.has("indication", "value")):
        return (
            Sense.RANGE
            if header.only(["range"], ["instrument", "tested", "nominal"]) and main is not Sense.NOMINAL
            else None
        )
    if header.has("range") and main is not Sense.NOMINAL:
        return Sense.RANGE
    if header.numbers or header.series:
        return None
    if header.has("number") and main is Sense.INDICATION:
        return Sense.SERIAL
    found = next((sense for meaning, sense in _LABELS if header.has(meaning)), None)
    return found or (
        Sense.COUNTER if header.has("number") and main in (None, Sense.NOMINAL) and not header.has("repeat") else None
    )


def _other(header: Header) -> Sense:
    if found := next((sense for meanings, sense in _OTHERS if header.has(*meanings)), None):
        return Sense.READING if found is Sense.TEMPERATURE and header.series else found
    if header.has("repeat") and not header.numbers:
        return Sense.REPEAT
    plain = all(word.meanings or len(word.text) < 3 for word in header.words)
    bare = header.series or (header.numbers and plain) or header.only(["value", "result", "mean"], ["quantity"])
    return Sense.READING if bare else Sense.UNKNOWN
