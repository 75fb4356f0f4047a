"""The spaces at which a line of a report must not break."""

import re

from engine.document.markup import with_one_stop
from engine.units.spelling import is_unit

_AFTER_A_NUMBER = re.compile(r"(?<=\d) ([^\s\d,;:.()«»“”][^\s,;:.()«»“”]*)")
_INITIAL, _SURNAME = r"\b[A-ZА-ЯЁ]\.", r"\b[A-ZА-ЯЁ][a-zа-яё]+"
_WHOLE = re.compile(
    rf"{_SURNAME} {_INITIAL} ?{_INITIAL}|{_INITIAL} ?{_INITIAL} {_SURNAME}"
    r"|(?:№|\bNo\.|\b(?:ГОСТ|GOST|МЭК|IEC|ISO|EN|МИ|OIML [DGR]|G)) \d|\b[kU] = \d"
)
_TERM = r"(?:\d+(?:[.,]\d+)?|\w{1,2}(?:_\w+)?)(?:/\w{1,3})?"
_SHORT_SUM = re.compile(rf"(?<!\w){_TERM}(?: [−+] {_TERM}){{1,3}}(?!\w)")


def unbroken(text: str) -> str:
    """A number stays with its unit or with what it numbers, a surname with its initials, and a short sum whole."""
    if " " not in text:
        return text
    kind = type(text)  # a `Name` stays one
    text = with_one_stop(text)
    for whole in (_WHOLE, _SHORT_SUM):
        text = whole.sub(lambda found: found[0].replace(" ", "\u00a0"), text)
    return kind(_AFTER_A_NUMBER.sub(lambda found: f"\u00a0{found[1]}" if is_unit(found[1]) else found[0], text))
