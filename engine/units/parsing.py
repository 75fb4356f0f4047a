"""Reads a unit such as kg/m³, Дж/(кг·К) or m s-2. pint's own parser is not used, because it computes what it reads."""

import re
from dataclasses import replace
from functools import lru_cache

from engine.i18n import _
from engine.units.symbols import unit_of
from engine.units.unit import ONE, Unit, UnitError

_LONGEST = 60
_PHRASES = (
    (r"мм\s*рт\.?\s*ст\.?", "ммртст"),
    (r"мм\s*вод\.?\s*ст\.?", "ммводст"),
    (r"mm\s+Hg", "mmHg"),
    (r"[°º]\s*(?=[CСF])", "°"),
)
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")
_FACTOR = re.compile(
    r"\s*(?P<join>[/*·⋅×.]?)\s*(?:\((?P<group>[^()]*)\)|(?P<one>1)(?![\d.,])|(?P<symbol>(?:H2O|[^\W\d]|[%‰°℃℉″′∆])+))"
    r"(?:(?:\s*(?:\^|\*\*)\s*)?(?P<power>-?\d{1,2}(?:\.\d+)?|\(-?\d{1,2}(?:\.\d+)?\)))?\.?(?=\s|$|(?<!\.))"
)


@lru_cache(maxsize=1024)
def parse(text: str) -> Unit:
    text = text.strip()
    if len(text) > _LONGEST:
        raise UnitError(_("a unit has at most {count} characters").format(count=_LONGEST))
    if text in ("", "1", "-", "—"):
        return ONE
    written = text.translate(_LOWERED).replace("'", "′").replace('"', "″")
    written = re.sub(
        r"^(?:10\^?|1[eE])-([369])(?!\d)", lambda found: {"3": "‰", "6": "ppm", "9": "ppb"}[found[1]], written
    )
    for phrase, symbol in _PHRASES:
        written = re.sub(phrase, symbol, written)
    unit = _product(written, text)
    return replace(unit, symbols=((text, 1.0),)) if written in ("ммртст", "ммводст") else unit


def _product(text: str, whole: str) -> Unit:
    factors: list[Unit] = []
    position, divided = 0, False
    while text[position:].strip():
        found = _FACTOR.match(text, position)
        if not found or (found["join"] and not factors):
            raise UnitError(_("“{text}” is not a unit").format(text=whole))
        if divided and found["join"] != "/":
            raise UnitError(_("“{text}” is ambiguous: put the divisor in brackets, as in J/(kg·K)").format(text=whole))
        divided = found["join"] == "/"
        unit = unit_of(found["symbol"]) if found["symbol"] else _product(found["group"] or "", whole)
        power = float((found["power"] or "1").strip("()")) * (-1 if divided else 1)
        factors.append(unit if power == 1 else unit**power)
        position = found.end()
    product = factors[0] if factors else ONE
    for unit in factors[1:]:
        product *= unit
    return product
