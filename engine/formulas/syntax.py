"""Parses a model: one formula, or lines of `name = formula` of which the last is the result."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from engine.formulas.operations import FUNCTIONS, OPERATIONS, SYNONYMS
from engine.formulas.program import INPUT, NUMBER, FormulaError, Program, Step
from engine.frozen import frozen
from engine.i18n import _

LONGEST = 4000
DEEPEST = 50
RESULT = "y"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_NAME = rf"(?:[^\W\d{_RAISED}]|∆)(?:[^\W{_RAISED}]|['′])*"
_TOKEN = re.compile(
    r"(?P<space>[^\S\n]+|#[^\n]*)|(?P<number>(?:[0-9]+(?:[.,][0-9]+|\.)?|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    rf"|(?P<name>{_NAME})|(?P<raised>⁻?[{_RAISED}]+)|(?P<unit>\[[^\[\]\n]*\])|(?P<sign>\*\*|[-+*/^(),;=\n−–×·⋅÷√])"
)
_SIGNS = {"**": "^", "−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/", ";": ","}
_LOWERED = str.maketrans(_RAISED + "⁻", "0123456789-")
_CONSTANTS = {"pi": math.pi, "π": math.pi, "e": math.e}


@frozen
class _Token:
    kind: str  # a sign is its own kind
    text: str
    span: tuple[int, int]


def normal_name(text: str) -> str:
    """One spelling for letters that Unicode has twice, such as µ."""
    return unicodedata.normalize("NFKC", text.strip().replace("′", "'")).replace("∆", "Δ")


@lru_cache(maxsize=64)
def parse(text: str, own: frozenset[str] = frozenset()) -> Program:
    """`own` holds the user's names, which beat the constants."""
    if len(text) > LONGEST:
        raise FormulaError(_("a model has at most {count} characters").format(count=LONGEST), (LONGEST, len(text)))
    return _Parser(text, own).program()


def unfolded(text: str) -> Program:
    """With every operation as it was typed, also on plain numbers. It is for showing."""
    return _Parser(text[:LONGEST], frozenset(), folds=False).program()


def place(text: str, position: int) -> str:
    column = position - text.rfind("\n", 0, position)
    if "\n" not in text.strip():
        return _("position {column}").format(column=column)
    return _("line {line}, position {column}").format(line=text.count("\n", 0, position) + 1, column=column)


def _tokens(text: str) -> list[_Token]:
    tokens: list[_Token] = []
    position = depth = 0
    while position < len(text):
        found = _TOKEN.match(text, position)
        if not found:
            raise FormulaError(_("“{sign}” has no meaning here").format(sign=text[position]), (position, position + 1))
        kind, position = str(found.lastgroup), found.end()
        kind = _SIGNS.get(found[0], found[0]) if kind == "sign" else kind
        depth += (kind == "(") - (kind == ")")
        continued = kind == "\n" and (depth > 0 or not tokens or tokens[-1].kind in ("+", "-", "*", "/", "=", "\n"))
        if kind != "space" and not continued:
            tokens.append(_Token(kind, found[0], found.span()))
    if tokens and tokens[-1].kind == "\n":
        tokens.pop()
    return [*tokens, *[_Token("end", "", (len(text), len(text)))] * 2]


class _Parser:
    def __init__(self, text: str, own: frozenset[str], *, folds: bool = True) -> None:
        self.text, self.own, self.tokens, self.folds = text, own, _tokens(text), folds
        self.at = self.depth = 0
        self.steps: list[Step] = []
        self.names: dict[str, int] = {}

    @property
    def next(self) -> _Token:
        return self.tokens[self.at]

    def take(self, *kinds: str) -> _Token | None:
        if self.next.kind not in kinds:
            return None
        self.at += 1
        return self.tokens[self.at - 1]

    def program(self) -> Program:
        lines: dict[str, int] = {}
        while True:
            first, name = self.next, ""
            if first.kind == "name" and self.tokens[self.at + 1].kind == "=":
                name, self.at = normal_name(first.text), self.at + 1
            self.take("=")  # also the one with which Excel starts
            index = self.sum()
            if self.next.kind not in ("\n", "end"):
                raise self.unexpected()
            if name in self.names:
                raise FormulaError(_("“{name}” is used or defined before this").format(name=name), first.span)
            if not name and (lines or self.next.kind != "end"):
                raise FormulaError(_("where there are several lines, each starts with a name and “=”"), first.span)
            lines[name or RESULT] = self.names[name] = index
            if not self.take("\n"):
                return Program(self.text, tuple(self.steps), lines)

    def sum(self) -> int:
        return self.chain(("+", "-"), lambda: self.chain(("*", "/"), self.signed))

    def chain(self, signs: tuple[str, ...], operand: Callable[[], int]) -> int:
        start, left = self.next, operand()
        while sign := self.take(*signs):
            left = self.apply(sign.kind, (left, operand()), start)
        return left

    def signed(self) -> int:
        """Every nesting passes through here, so this is where the depth is counted."""
        start = self.next
        self.depth += 1
        if self.depth > DEEPEST:
            raise FormulaError(_("a formula nests at most {count} deep").format(count=DEEPEST), start.span)
        if self.take("+"):
            index = self.signed()
        elif self.take("-", "√"):
            index = self.apply("negate" if start.kind == "-" else "sqrt", (self.signed(),), start)
        else:
            index = self.atom()
            if raised := self.take("raised"):
                power = self.add(Step(NUMBER, span=raised.span, value=float(raised.text.translate(_LOWERED))))
                index = self.apply("^", (index, power), start)
            elif self.take("^"):
                index = self.apply("^", (index, self.signed()), start)
        self.depth -= 1
        return index

    def atom(self) -> int:
        token = self.take("number", "name", "(")
        if token is None:
            raise FormulaError(_("a number, a name or a bracket is expected"), self.next.span)
        if token.kind == "number":
            return self.number(token)
        if token.kind == "(":
            index = self.sum()
            self.close(token)
            return index
        name = normal_name(token.text)
        if self.next.kind == "(":
            return self.call(token)
        if name not in self.names:
            # A forgotten input e must not turn into 2.718, so the constant is only the base of a power.
            if name in _CONSTANTS and name not in self.own and (name != "e" or self.next.kind == "^"):
                return self.add(Step(NUMBER, span=token.span, name=name, value=_CONSTANTS[name]))
            self.names[name] = self.add(Step(INPUT, span=token.span, name=name))
        return self.names[name]

    def number(self, token: _Token) -> int:
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", token.text):
            cause = _("“{text}” could be a fraction or thousands; write it with a point, or without the comma")
            raise FormulaError(cause.format(text=token.text), token.span)
        value, unit = float(token.text.replace(",", ".").replace("−", "-")), self.take("unit")
        span = (token.span[0], (unit or token).span[1])
        return self.add(Step(NUMBER, span=span, value=value, unit=(unit.text[1:-1].strip() or "1") if unit else ""))

    def call(self, token: _Token) -> int:
        name = SYNONYMS.get(token.text.lower(), token.text.lower())
        if name not in FUNCTIONS:
            raise FormulaError(
                _("there is no function “{name}”; a product needs *").format(name=token.text), token.span
            )
        bracket = self.next
        self.at += 1
        operands = [self.sum()]
        while self.take(","):
            operands.append(self.sum())
        self.close(bracket)
        if len(operands) != len(FUNCTIONS[name].slopes):
            one = len(FUNCTIONS[name].slopes) == 1
            cause = _("{name} takes one argument") if one else _("{name} takes two arguments, as in {name}(a; b)")
            raise FormulaError(cause.format(name=token.text), token.span)
        return self.apply(name, tuple(operands), token)

    def close(self, bracket: _Token) -> None:
        if self.next.kind == "end":
            raise FormulaError(_("this bracket is never closed"), bracket.span)
        if not self.take(")"):
            raise self.unexpected()

    def unexpected(self) -> FormulaError:
        token = self.next
        if token.kind in ("name", "number", "("):
            return FormulaError(
                _("an operator such as * is missing before “{text}”").format(text=token.text), token.span
            )
        return FormulaError(_("“{sign}” has no meaning here").format(sign=token.text), token.span)

    def apply(self, operation: str, operands: tuple[int, ...], start: _Token) -> int:
        """Plain numbers are computed at once, so that an impossible one is refused where it stands."""
        step = Step(operation, operands, (start.span[0], self.tokens[self.at - 1].span[1]))
        parts = [self.steps[index] for index in operands]
        is_plain = all(part.operation == NUMBER and not part.unit for part in parts)
        if self.folds and is_plain and operation not in ("kelvin", "celsius"):
            with np.errstate(all="ignore"):
                value = float(OPERATIONS[operation].compute(*(part.value for part in parts)))
            name = next((part.name for part in parts if part.name), "")
            step = replace(step, operation=NUMBER, operands=(), value=value, name=name)
        return self.add(step)

    def add(self, step: Step) -> int:
        if not math.isfinite(step.value):
            cause = _("“{text}” is undefined or too large").format(text=self.text[slice(*step.span)][:40])
            raise FormulaError(cause, step.span)
        self.steps.append(step)
        return len(self.steps) - 1
