"""Doubts and notes: what is unsettled in a result, and what else is worth knowing about it.

A doubt could change the verdict or the stated figure, and a result with an open one is doubtful. The user settles it
by editing the study, or accepts it with a reason, which holds until what the doubt was about changes.
"""

import dataclasses
import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from enum import Enum
from typing import Any, TypeVar

from engine.document.cautions import Caution, Fix, Place, Severity
from engine.frozen import frozen

S = TypeVar("S")
# No result depends on these fields, so editing them ends no acceptance.
_DESCRIPTIVE = frozenset(("accepted", "circumstances", "source", "link", "note", "standard_name"))


@frozen
class Acceptance:
    """Field names are the project file's format."""

    code: str
    key: str
    digest: str  # of what the doubt was about
    reason: str


def doubt(
    code: str,
    text: str,
    advice: str,
    place: Place | str = "",
    *fixes: Fix,
    key: str = "",
    about: tuple[str, ...] = (),
) -> Caution:
    return Caution(
        Severity.DOUBT, code, text, advice, Place(place) if isinstance(place, str) else place, fixes, key, about
    )


def note(code: str, text: str, place: Place | str = "") -> Caution:
    return Caution(Severity.NOTE, code, text, place=Place(place) if isinstance(place, str) else place)


def weighed(cautions: Iterable[Caution], study: Any, linked: Iterable[object] = ()) -> list[Caution]:
    """With the study's acceptances applied: open doubts first, then accepted ones, then notes."""
    accepted = {(each.code, each.key): each for each in study.accepted}
    whole, found = (study, *linked), []
    for caution in cautions:
        if caution.severity is Severity.DOUBT and not caution.place.study:
            caution = replace(caution, basis=tuple(getattr(study, name) for name in caution.about) or whole)
            if earlier := accepted.get((caution.code, caution.key)):
                holds = earlier.digest == _digest(caution)
                caution = replace(caution, reason=earlier.reason if holds else "", lapsed=not holds)
        found.append(caution)
    return sorted(found, key=lambda caution: (not caution.is_open, not caution.reason))


def accepting(study: S, caution: Caution, reason: str) -> S:
    """The study in which a weighed doubt is accepted. An empty reason takes the acceptance back."""
    own: Any = study
    kept = [each for each in own.accepted if (each.code, each.key) != (caution.code, caution.key)]
    added = [Acceptance(caution.code, caution.key, _digest(caution), reason)] if reason else []
    changed: S = replace(own, accepted=(*kept, *added))
    return changed


def standing_record(cautions: Sequence[Caution]) -> dict[str, Any]:
    """The keys that the JSON of every result has."""
    doubts = [{"code": each.code, "text": each.text, "advice": each.advice} for each in cautions if each.is_open]
    return {
        "standing": "doubtful" if doubts else "sound",
        "doubts": doubts,
        "accepted": [{"code": each.code, "text": each.text, "reason": each.reason} for each in cautions if each.reason],
        "warnings": [each.text for each in cautions],
    }


def _digest(caution: Caution) -> str:
    return hashlib.sha256(json.dumps(_essence(caution.basis), sort_keys=True).encode()).hexdigest()[:16]


def _essence(part: Any) -> Any:
    """As JSON. A field at its default is left out, so that a field added by a later release changes no digest."""
    if dataclasses.is_dataclass(part):
        return {
            field.name: _essence(value)
            for field in dataclasses.fields(part)
            if field.name not in _DESCRIPTIVE and (value := getattr(part, field.name)) != field.default
        }
    if isinstance(part, Mapping):
        return {key: _essence(value) for key, value in part.items() if key not in _DESCRIPTIVE}
    if isinstance(part, tuple):
        return [each if isinstance(each, str) else _essence(each) for each in part]
    return part.value if isinstance(part, Enum) else part
