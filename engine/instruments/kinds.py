"""Kinds of instrument, as resources/instruments.toml describes them."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import field
from functools import cache
from typing import Any

from engine.frozen import frozen
from resources import FOLDER


@frozen
class Rule:
    set: Mapping[str, Any]
    when: Mapping[str, str] = field(default_factory=dict)


@frozen
class Kind:
    title: str
    source: str | Mapping[str, Sequence[str]] = ""
    units: Sequence[str] = ()
    asks: Sequence[str] = ()
    classes: Sequence[str] = ()
    columns: Sequence[str] = ()  # of the readings, besides the usual
    points: Sequence[float] = ()
    both_ways: bool = False
    settings: Mapping[str, Any] = field(default_factory=dict)
    rules: Sequence[Rule] = ()

    @property
    def sources(self) -> Mapping[str, Sequence[str]]:
        """The classes that each standard defines."""
        if isinstance(self.source, str):
            return {self.source: self.classes} if self.source else {}
        return self.source

    @property
    def notes(self) -> list[str]:
        """Of the terms of uncertainty that it sets."""
        terms = (term for path, own in self.settings.items() if path.endswith(".terms") for term in own)
        return [term["note"] for term in terms if "note" in term]


@cache
def kinds() -> dict[str, Kind]:
    """By key. An instrument of any other kind has an empty key, and is asked about everything."""
    tables = tomllib.loads((FOLDER / "instruments.toml").read_text(encoding="utf-8"))
    return {
        key: Kind(**own | {"rules": [Rule(**rule) for rule in own.get("rules", ())]}) for key, own in tables.items()
    }
