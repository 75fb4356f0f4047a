"""The names of conditions, such as “20 °C” or “damp heat”."""

import re
from collections.abc import Iterable
from decimal import Decimal

from engine.text.numerals import parse, with_signs

_NUMBER = re.compile(r"[-+−–]?\s*\d+(?:[.,]\d+)?")
_ALIKE = str.maketrans("−–,º˚с", "--.°°c", "+")  # the last is the Cyrillic letter of “°С”


def folded(name: str) -> str:
    return "".join(with_signs(name).casefold().split()).translate(_ALIKE)


def number_in(name: str) -> Decimal | None:
    """The first one."""
    found = _NUMBER.search(with_signs(name))
    return parse(folded(found[0])) if found else None


def unit_in(name: str) -> str:
    """The word after that number."""
    found = _NUMBER.search(name)
    return re.split(r"[\s,;(]", name[found.end() :].strip())[0] if found else ""


def named(base: str, conditions: Iterable[str]) -> set[str]:
    """Those that a name means, whatever its case and spaces. A bare number means the one condition that has it."""
    conditions = set(conditions)
    if found := {name for name in conditions if folded(name) == folded(base)}:
        return found
    found = {name for name in conditions if parse(base) is not None and number_in(name) == parse(base)}
    return found if len(found) == 1 else set()


def figure_of(name: str) -> tuple[Decimal, str, str] | None:
    """The number, the unit and the other words of a name that holds one number."""
    text = with_signs(name)
    if len(found := list(_NUMBER.finditer(text))) != 1 or (number := number_in(name)) is None:
        return None
    after = text[found[0].end() :].strip()
    unit = unit_in(text)
    return number, folded(unit.rstrip(")")), f"{text[: found[0].start()]} {after.removeprefix(unit)}".strip(" ,;()")
