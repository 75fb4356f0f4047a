"""Units as sheets spell them. The list is the vocabulary's, so that telling a unit from a word loads no library."""

import re
from collections.abc import Iterable
from functools import lru_cache

from engine.text.vocabulary import vocabulary

_TIDY = str.maketrans({"²": "2", "³": "3", "μ": "µ", "Ω": "Ω", "º": "°", "˚": "°", "⋅": "·", "*": "·", "∙": "·"})


def symbol_of(text: str) -> str | None:
    """The international symbol of a unit on the list, or of a product or quotient of such units."""
    return _symbol(text, vocabulary().stamp)


def is_unit(text: str) -> bool:
    return symbol_of(text) is not None


def spelt(text: str) -> str:
    """The symbol, or else the text as it is."""
    return symbol_of(text) or text.strip()


def same_unit(one: str, other: str) -> bool:
    return one == other or spelt(one) == spelt(other)


def distinct_units(texts: Iterable[str]) -> list[str]:
    """One spelling of each. A lone text loads no vocabulary."""
    texts = list(dict.fromkeys(texts))
    return list({spelt(text): text for text in texts}.values()) if len(texts) > 1 else texts


@lru_cache(maxsize=4096)
def _symbol(text: str, _stamp: object) -> str | None:
    text = re.sub(r"[\s.^]+", "", text.translate(_TIDY))
    if not 0 < len(text) < 25:
        return None
    if whole := _simple(text):
        return whole
    parts = re.split(r"([/·])", text)
    symbols = [part if index % 2 else _powered(part) for index, part in enumerate(parts)]
    return "".join(filter(None, symbols)) if all(symbols) else None


def _powered(text: str) -> str | None:
    symbol = _simple(text.rstrip("23")) if text[-1:] in ("2", "3") else None
    return symbol + text[-1] if symbol and symbol.endswith(("m", "s", "in", "ft")) else _simple(text)


def _simple(text: str) -> str | None:
    units = vocabulary().units
    return units.get(text) or (units.get(text.casefold()) if len(text) > 2 else None)
