"""Units as headers state them. They are compared, never converted."""

import re

_UNIT = re.compile(
    r"(?:[GMkhcdmµμun]|мк|[ГМкгсдмн])?"
    r"(?:Pa|bar|psi|g|t|m|s|V|A|W|N|J|K|Hz|Ω|[Oo]hm|[lL]|Па|бар|г|т|м|с|В|А|Вт|Н|Дж|К|Гц|Ом|л)"
    r"|%|‰|ppm|°[CСF]?|mmHg|мм рт\.? ст\.?|кгс/см[2²]"
)
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]\s*", re.DOTALL)
_LATIN = {
    **{
        "мк": "µ",
        "μ": "µ",
        "Па": "Pa",
        "бар": "bar",
        "Вт": "W",
        "Гц": "Hz",
        "Ом": "Ω",
        "Дж": "J",
        "°С": "°C",
    },
    **dict(zip("ГМкгсмнтВАНКл", "GMkgcmntVANKl", strict=True)),
}
_CYRILLIC = re.compile("|".join(_LATIN))


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text.strip()))


def same_unit(one: str, other: str) -> bool:
    first, second = (_CYRILLIC.sub(lambda found: _LATIN[found[0]], unit) for unit in (one, other))
    return first == second


def split_unit(header: str) -> list[str]:
    """A header in the parts that commas and brackets set off, such as its name, its series and its unit."""
    if found := _BRACKETED.fullmatch(header):
        return [*split_unit(found[1]), found[2].strip()]
    name, *rest = re.split(r",\s*|\s/\s", header)
    words = re.fullmatch(r"(.+?)(?:\s+in\s+|\s+в\s+|[\s_/]+)(\S+)", name.strip())
    # A lone letter after a name is more often a label (“Gauge A”, “u_S”, “S/N”) than a unit, and so is “20 °C”.
    if words and is_unit(words[2]) and (len(words[2]) > 1 or words[2] == "%") and re.search(r"[^\W\d]", words[1]):
        return [words[1], words[2], *map(str.strip, rest)]
    return [name.strip(), *map(str.strip, rest)]
