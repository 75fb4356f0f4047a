"""A parsed formula, and its value and derivatives. Inputs are numbers, or arrays of one length."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.formulas.operations import OPERATIONS
from engine.frozen import frozen

INPUT, NUMBER = "input", "number"


class FormulaError(Exception):
    """A fault in a stretch of the formula's text, and the inputs that it concerns."""

    def __init__(self, cause: str, span: tuple[int, int] | None, inputs: tuple[str, ...] = ()) -> None:
        super().__init__(cause)
        self.span, self.inputs = span, inputs


@frozen
class Step:
    operation: str
    operands: tuple[int, ...] = ()  # earlier steps
    span: tuple[int, int] = (0, 0)  # in the text
    name: str = ""  # of an input or a constant
    value: float = 0.0
    unit: str = ""  # that follows a number


@dataclass(frozen=True, eq=False)
class Program:
    text: str
    steps: tuple[Step, ...]
    lines: Mapping[str, int]  # the step that each line ends in, by the line's name; the last is the result

    @cached_property
    def inputs(self) -> dict[str, int]:
        return {step.name: index for index, step in enumerate(self.steps) if step.operation == INPUT}

    @property
    def result(self) -> int:
        return list(self.lines.values())[-1]

    @cached_property
    def is_linear(self) -> bool:
        """Whether inputs are only added, and multiplied or divided by numbers."""

        def is_straight(step: Step) -> bool:
            fixed = [self.steps[at].operation == NUMBER for at in step.operands]
            if step.operation in ("*", "/"):
                return fixed[1] or (fixed[0] and step.operation == "*")
            return step.operation in (INPUT, NUMBER, "+", "-", "negate")

        return all(map(is_straight, self.steps))

    @cached_property
    def addends(self) -> frozenset[str]:
        """The inputs that stand once in the result, where they are only added or taken away."""
        uses = Counter(at for step in self.steps for at in step.operands)
        outer = {self.result}
        for at in range(self.result, -1, -1):
            if at in outer and self.steps[at].operation in ("+", "-", "negate"):
                outer.update(operand for operand in self.steps[at].operands if uses[operand] == 1)
        return frozenset(name for name, at in self.inputs.items() if at in outer)

    def inputs_of(self, index: int) -> tuple[str, ...]:
        needed = {index}
        for at in range(index, -1, -1):
            if at in needed:
                needed.update(self.steps[at].operands)
        return tuple(name for name, at in self.inputs.items() if at in needed)

    def quoted(self, index: int) -> str:
        start, end = self.steps[index].span
        return (
            self.text[start:end]
            if end - start <= 60
            else f"{self.text[start : start + 28]} … {self.text[end - 28 : end]}"
        )

    def trace(self, values: Mapping[str, Any], *, keep: bool = True) -> list[Any]:
        """The value of every step: NaN or infinite outside the domain. Without `keep`, only the result survives."""
        found: list[Any] = []
        with np.errstate(all="ignore"):
            for index, step in enumerate(self.steps):
                if step.operands:
                    found.append(OPERATIONS[step.operation].compute(*[found[at] for at in step.operands]))
                    for at in () if keep else step.operands:
                        if self._last_use[at] == index:
                            found[at] = None
                else:
                    found.append(np.float64(values[step.name] if step.operation == INPUT else step.value))
        return found

    def value(self, values: Mapping[str, Any]) -> Any:
        return self.trace(values, keep=False)[self.result]

    def slopes(self, trace: list[Any], index: int) -> dict[str, Any]:
        """The partial derivatives of a step by every input, in one pass backwards through the chain rule."""
        weights: dict[int, Any] = {index: 1.0}
        with np.errstate(all="ignore"):
            for at in range(index, -1, -1):
                step = self.steps[at]
                if step.operands and at in weights:
                    weight, arguments = weights.pop(at), [trace[operand] for operand in (*step.operands, at)]
                    for operand, slope in zip(step.operands, OPERATIONS[step.operation].slopes, strict=True):
                        if self.steps[operand].operation != NUMBER:
                            weights[operand] = weights.get(operand, 0.0) + weight * slope(*arguments)
        return {name: weights.get(at, 0.0) for name, at in self.inputs.items()}

    @cached_property
    def _last_use(self) -> dict[int, int]:
        uses = {operand: index for index, step in enumerate(self.steps) for operand in step.operands}
        return uses | {self.result: len(self.steps)}
