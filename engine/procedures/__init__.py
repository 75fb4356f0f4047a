"""The registry of procedures. Each loads on first use, so that the home page needs no numpy."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

if TYPE_CHECKING:
    from engine.document import Document
    from engine.progress import Progress
    from engine.table import Schema, Source, Table

Study = TypeVar("Study")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Procedure(Generic[Study, Result]):
    """All that the shell, the files and the command line need to know of a procedure."""

    study_type: type[Study]
    blank: Study
    evaluate: Callable[[Study, Progress], Result]
    describe: Callable[[Result], Document]
    record: Callable[[Result], dict[str, Any]]  # the result as JSON
    is_slow: Callable[[Study], bool]  # whether the window must evaluate it off its own thread
    schema: Schema
    template: tuple[str, ...]  # the columns of an empty sheet
    readings: Callable[[Study], tuple[Table, str]]  # the data and their unit
    adopt: Callable[[Study, Table, str, Source], Study]  # the study with imported data, unit and source


_REGISTRY = {
    "conformity": ("engine.procedures.conformity.procedure", "GAUGE_CHECK"),
    "conformity-point": (
        "engine.procedures.conformity.procedure",
        "GAUGE_CHECK",
    ),  # the same study, on one page
}


def is_known(key: str) -> bool:
    return key in _REGISTRY


def procedure(key: str) -> Procedure[Any, Any]:
    module, name = _REGISTRY[key]
    found: Procedure[Any, Any] = getattr(importlib.import_module(module), name)
    return found
