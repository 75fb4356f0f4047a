"""Placeholders: how they are written, and which there are. A name is only ever looked up."""

import difflib
import re
import tomllib
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import accumulate
from typing import Any

from engine.frozen import frozen
from engine.i18n import _, language, listing
from engine.problems import FileError
from resources import FOLDER

PLACEHOLDER = re.compile(r"\{\{([^{}]*)\}\}")
REPEATING = ("point", "pair", "fact", "row")
_OPEN = ("row", "heading", "figure")  # what follows their dot is one of the report's own titles
_STRAY = re.compile(r"\{\{[^{}]{0,30}\}?|\{?[^{}]{0,30}\}\}")
_PRESERVE = "{http://www.w3.org/XML/1998/namespace}space"


@frozen
class Name:
    key: str
    family: str = ""

    @property
    def repeats(self) -> bool:
        return self.family in REPEATING

    def __str__(self) -> str:
        """As a form in the present language writes it."""
        family, key = self.family, self.key
        if language() == "ru":
            family, key = known()["family"].get(family, [""])[0], keys_of(family).get(key, [key])[0]
        return "{{" + f"{family}." * bool(family) + key + "}}"


@cache
def known() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads((FOLDER / "placeholders.toml").read_text("utf-8"))


def keys_of(family: str) -> dict[str, list[str]]:
    return (known()["point"] if family == "pair" else {}) | known().get(family or "single", {})


def plain(text: str) -> str:
    return "_".join(re.findall(r"[^\s_\u00ad\u200b]+", text.casefold().replace("ё", "е")))


@cache
def _spellings() -> dict[str, Name]:
    found = {own: Name(key) for key, others in keys_of("").items() for own in (key, *others)}
    for family, leads in known()["family"].items():
        for key, others in keys_of(family).items():
            found |= {f"{lead}.{own}": Name(key, family) for lead in (family, *leads) for own in (key, *others)}
    return {plain(spelling): name for spelling, name in found.items()}


@cache
def looked_up(text: str) -> Name | None:
    lead, dot, rest = text.partition(".")
    for family in _OPEN if rest.strip() else ():
        if plain(lead) in map(plain, (family, *known()["family"][family])):
            return Name(rest.strip(), family)
    return _spellings().get(plain(lead) + dot + plain(rest))


def names_in(text: str) -> list[Name]:
    return [name for own in PLACEHOLDER.findall(text) if (name := looked_up(own))]


def check(texts: Iterable[tuple[str, str]]) -> None:
    """Each of a form's texts comes with its place. All that is wrong in them is named at once."""
    faults, count = list[str](), 0
    for place, text in texts:
        for own in PLACEHOLDER.findall(text):
            count += 1
            if looked_up(own) is None:
                fault = _("{place}: there is no placeholder {name}").format(place=place, name="{{" + own[:60] + "}}")
                near = difflib.get_close_matches(plain(own[:60]), _spellings(), 1, 0.75)
                faults.append(fault + "".join(" " + _("(is it {name}?)").format(name="{{" + n + "}}") for n in near))
        if stray := _STRAY.search(PLACEHOLDER.sub("", text)):
            fault = _("{place}: “{text}” needs two braces at each end")
            faults.append(fault.format(place=place, text=stray[0].strip()))
    if faults:
        raise FileError(listing(list(dict.fromkeys(faults)), 8, "; "))
    if not count:
        raise FileError(_("it holds no placeholder, such as {name}").format(name=Name("customer")))


def family_of(names: Iterable[Name], place: str) -> str:
    """By which a row repeats; empty if it does not."""
    found = list({name.family: name for name in names if name.repeats}.values())
    if len(found) > 1:
        text = _("{place}: {one} and {other} cannot share a row")
        raise FileError(text.format(place=place, one=found[0], other=found[1]))
    return found[0].family if found else ""


def misplaced(name: Name, place: str) -> FileError:
    return FileError(_("{place}: {name} cannot stand there").format(place=place, name=name))


def gather(nodes: Sequence[Any]) -> str:
    """The text of these XML nodes. A placeholder that an editor split among them is moved to the first, whole."""
    texts = [node.text or "" for node in nodes]
    whole, ends = "".join(texts), list(accumulate(map(len, texts)))
    for found in PLACEHOLDER.finditer(whole):
        ends = [found.end() if found.start() < end < found.end() else end for end in ends]
    for node, text, start, end in zip(nodes, texts, [0, *ends], ends, strict=False):
        if text != whole[start:end]:
            put(node, whole[start:end])
    return whole


def put(node: Any, text: str) -> None:
    node.text = text
    if "drawingml" not in node.tag:  # which keeps spaces anyway, and allows no such attribute
        node.set(_PRESERVE, "preserve")
