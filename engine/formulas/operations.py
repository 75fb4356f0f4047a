"""Each operation of a formula, with its exact partial derivatives."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from engine.frozen import frozen


@frozen
class Operation:
    """A slope takes the operands and then the result. All work on numbers and on arrays alike."""

    compute: Callable[..., Any]
    slopes: tuple[Callable[..., Any], ...]


def _one(compute: Callable[..., Any], slope: Callable[[Any, Any], Any]) -> Operation:
    return Operation(compute, (slope,))


def _first_wins(a: Any, b: Any, y: Any) -> Any:
    return np.where(a == b, 0.5, y == a)


def _second_wins(a: Any, b: Any, y: Any) -> Any:
    return _first_wins(b, a, y)


OPERATORS = {
    "+": Operation(np.add, (lambda a, b, y: 1.0, lambda a, b, y: 1.0)),
    "-": Operation(np.subtract, (lambda a, b, y: 1.0, lambda a, b, y: -1.0)),
    "*": Operation(np.multiply, (lambda a, b, y: b, lambda a, b, y: a)),
    "/": Operation(np.divide, (lambda a, b, y: 1 / b, lambda a, b, y: -y / b)),
    "^": Operation(
        np.power,
        (lambda a, b, y: np.where(b == 0, 0.0, b * a ** (b - 1)), lambda a, b, y: np.where(y == 0, 0.0, y * np.log(a))),
    ),
    "negate": _one(np.negative, lambda x, y: -1.0),
}
FUNCTIONS = {
    "sqrt": _one(np.sqrt, lambda x, y: 0.5 / y),
    "abs": _one(np.abs, lambda x, y: np.sign(x)),
    "exp": _one(np.exp, lambda x, y: y),
    "ln": _one(np.log, lambda x, y: 1 / x),
    "log": _one(np.log, lambda x, y: 1 / x),
    "log10": _one(np.log10, lambda x, y: 1 / (x * math.log(10))),
    "log2": _one(np.log2, lambda x, y: 1 / (x * math.log(2))),
    "sin": _one(np.sin, lambda x, y: np.cos(x)),
    "cos": _one(np.cos, lambda x, y: -np.sin(x)),
    "tan": _one(np.tan, lambda x, y: 1 + y * y),
    "asin": _one(np.arcsin, lambda x, y: 1 / np.sqrt(1 - x * x)),
    "acos": _one(np.arccos, lambda x, y: -1 / np.sqrt(1 - x * x)),
    "atan": _one(np.arctan, lambda x, y: 1 / (1 + x * x)),
    "sinh": _one(np.sinh, lambda x, y: np.cosh(x)),
    "cosh": _one(np.cosh, lambda x, y: np.sinh(x)),
    "tanh": _one(np.tanh, lambda x, y: 1 - y * y),
    "atan2": Operation(np.arctan2, (lambda a, b, y: b / (a * a + b * b), lambda a, b, y: -a / (a * a + b * b))),
    "hypot": Operation(
        np.hypot, (lambda a, b, y: np.where(y == 0, 0.0, a / y), lambda a, b, y: np.where(y == 0, 0.0, b / y))
    ),
    "min": Operation(np.minimum, (_first_wins, _second_wins)),
    "max": Operation(np.maximum, (_first_wins, _second_wins)),
    # These two only change the scale of a temperature, which the check of units does.
    "kelvin": _one(np.positive, lambda x, y: 1.0),
    "celsius": _one(np.positive, lambda x, y: 1.0),
}
OPERATIONS = OPERATORS | FUNCTIONS
SYNONYMS = {"lg": "log10", "tg": "tan", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "arctg": "atan"}
