"""Symbols such as u_E, whose subscripts are lowered wherever that can be shown."""

import html
import re

from engine.document.symbols import MEANINGS

_KNOWN = "|".join(re.escape(symbol) for symbol in sorted(MEANINGS, key=len, reverse=True) if "_" in symbol)
_GIVEN = r"[δΔ]?[^\W\d_]_[^\W_]{1,6} = |(?<=[“«])[δΔ]?[^\W\d_]_[^\W\d_]{1,3}[”»]"
# Only the program's own symbols, and one that is given a value or quoted alone: a user's A_123 stays as it was typed.
_SYMBOL = re.compile(rf"(?<![\w′])(?=(?:{_KNOWN})(?![^\W²])|{_GIVEN})([^_]+)_([^\W_²]+)")
_NAME = re.compile(r"(?<!\w)([^\W_]+)_([^\W_²³]+)(?![^\W²³])")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class Name(str):
    """A formula, or a quantity's symbol that the user chose: in it, whatever follows a _ is a subscript."""

    def __str__(self) -> str:
        return self


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def _pattern(text: str) -> re.Pattern[str]:
    return _NAME if isinstance(text, Name) else _SYMBOL


def has_symbols(text: str) -> bool:
    return "_" in text and bool(_pattern(text).search(text))


def pieces(text: str) -> list[tuple[str, bool]]:
    """Stretches of the text, each with whether it is a subscript."""
    parts = _pattern(text).split(printable(text)) if "_" in text else [printable(text)]
    return [(piece, index % 3 == 2) for index, piece in enumerate(parts) if piece]


def rich(text: str) -> str:
    """Plain text as HTML, in which nothing of the user's is markup."""
    marked = (f"<sub>{piece}</sub>" if lowered else html.escape(piece) for piece, lowered in pieces(text))
    return "".join(marked).replace("\n", "<br/>")


def with_one_stop(text: str) -> str:
    """Where a sentence ends on an abbreviation, such as “мм рт. ст.”."""
    return re.sub(r"(?<=[^\W\d]\.)\.(?=\s|$)", "", text) if ".." in text else text
