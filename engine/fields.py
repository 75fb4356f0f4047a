"""Reading and replacing a part of a frozen study by its dotted path, such as `mpe.value`."""

import dataclasses
from collections.abc import Mapping
from typing import Any, TypeVar

T = TypeVar("T")


def get(study: Any, path: str) -> Any:
    for step in path.split("."):
        study = study[int(step)] if step.isdigit() else getattr(study, step)
    return study


def put(study: T, changes: Mapping[str, object]) -> T:
    """A copy of the study with a new value at each path."""
    for path, value in changes.items():
        study = _put(study, path.split("."), value)
    return study


def _put(node: Any, steps: list[str], value: object) -> Any:
    if not steps:
        return value
    step, child = steps[0], _put(get(node, steps[0]), steps[1:], value)
    if step.isdigit():
        return (*node[: int(step)], child, *node[int(step) + 1 :])
    return dataclasses.replace(node, **{step: child})
