"""Numbers as people type them, read as exact decimals."""

import re
from decimal import Decimal

_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?", re.ASCII)
_SPACED = re.compile(r"[+-]? ?(?:\d{1,3}(?: \d{3})+|\d+)(?:\.(?:\d{3} )*\d+)?", re.ASCII)
_SUFFIXED = re.compile(r"([-+−\d.,\s]+?(?:[eEеЕ][-+−]?\d+)?)\s*((?:(?<=\s)1/|[^\W\d]|[%‰°º℃℉])(?<![eE](?=[-+−\d])).*)")
_RANGE_SIGN = re.compile(r"\s*(?:\.{2,}|…|÷|~|\s(?:to|до|bis|à|a)\s|(?<=[\w\s])[-–—](?=\s*[-+−]?\d))\s*")
_SIGN_WORDS = re.compile(r"\b(minus|plus|минус|плюс)\s*(?=\d)", re.IGNORECASE)
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2212\u2013\u2011", "-")
    | dict.fromkeys("\u00a0\u202f\u2009\u2007\u2019'", " ")
    | dict.fromkeys("еЕ", "e")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)

# Squares and ratios of numbers within this power of ten stay inside the range of a float.
LARGEST_EXPONENT = 60


def tidy(text: str) -> str:
    """The text with typographic signs and spaces turned into plain ones."""
    return text.translate(_LOOKALIKES).strip()


def canonical(text: str) -> str | None:
    """The number written with a point and no spaces, or None. A comma is a decimal mark."""
    if _PLAIN.fullmatch(text):
        return text
    text = tidy(text).replace(",", ".")
    if _PLAIN.fullmatch(text):
        return text
    return text.replace(" ", "") if _SPACED.fullmatch(text) else None


def parse(text: str) -> Decimal | None:
    written = canonical(text)
    return None if written is None else Decimal(written)


def is_infinite(text: str) -> bool:
    return text.strip().casefold() in ("∞", "inf", "infinity", "infinite")


def split_suffix(text: str) -> tuple[str, str]:
    """A number and the unit after it, as in “0,5 kPa”. A text that is not of that form has no unit."""
    found = None if canonical(text) else _SUFFIXED.fullmatch(text.strip())
    return (found[1].strip(), found[2]) if found and canonical(found[1]) else (text.strip(), "")


def with_signs(text: str) -> str:
    """With “minus 10” as “-10”, as Russian documents must write it."""
    return _SIGN_WORDS.sub(lambda found: "-" if found[1].casefold() in ("minus", "минус") else "", text)


def parse_range(text: str) -> tuple[Decimal, Decimal, str] | None:
    """The ends and the unit of a range such as “0…1,6 MPa”, “от −50 до 200 °C” or “±10 V”. One number is the end of a
    range from zero.
    """
    if re.search(r"\d\s?\(\d", text):  # a meter's 5(60) A
        return None
    text = re.sub(r"^\s*(?:from|от|von|de|від)\s+|[()]", "", with_signs(text), flags=re.IGNORECASE).strip()
    for ends in ([text], *([text[: cut.start()], text[cut.end() :]] for cut in _RANGE_SIGN.finditer(text))):
        parts = [split_suffix(end.removeprefix("±")) for end in ends]
        high, low = parse(parts[-1][0]), parse(parts[0][0]) if len(ends) > 1 else Decimal(0)
        unit = parts[-1][1]
        if high is not None and low is not None and parts[0][1] in ("", unit) and not re.search(r"\s[-+−]?\d", unit):
            low = -high if text.startswith("±") else low
            if low < high and not _RANGE_SIGN.search(unit):
                return low, high, unit
    return None


def decimal_of(value: float) -> Decimal:
    """The decimal that a float stands for, without the noise of binary arithmetic."""
    return Decimal(f"{value:.15g}")


def plain(value: Decimal | float) -> str:
    """A number as a user would type it: no trailing zeros, and an exponent only where it is extreme."""
    number = (value if isinstance(value, Decimal) else decimal_of(value)).normalize()
    if not number:
        return "0"
    return f"{number:f}" if -10 < number.adjusted() < 16 else f"{number:e}"


def is_censored(text: str) -> bool:
    """Whether it is a bound in place of a result, as “<0.5” and “< LOQ” are."""
    bound = text.strip()[1:].lstrip("= ")
    return text.strip()[:1] in tuple("<>≤≥") and (parse(bound) is not None or (bound.isalpha() and len(bound) < 6))
