"""A model as mathematics writes it: fractions, roots, powers and subscripts. Whoever draws it chooses the sizes."""

import unicodedata

from engine.formulas.program import INPUT, NUMBER, Program
from engine.formulas.syntax import unfolded
from engine.frozen import frozen

_MOST_STEPS = 200
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_SIGNS = {"+": " + ", "-": " − ", "*": " · "}


@frozen
class Text:
    text: str
    italic: bool = False


@frozen
class Script:
    """Small, and raised or lowered, after what it belongs to."""

    inside: "Line"
    raised: bool


@frozen
class Fraction:
    above: "Line"
    below: "Line"


@frozen
class Enclosed:
    inside: "Line"
    by: str  # "()", "||" or "√"


Part = Text | Script | Fraction | Enclosed
Line = tuple[Part, ...]


def written(formula: str) -> list[Line]:
    """An equation for each line of the model, or none if it is too long to take in. Raises `FormulaError`."""
    program = unfolded(formula)
    if len(program.steps) > _MOST_STEPS:
        return []
    named: dict[int, str] = {}
    lines = []
    for name, index in program.lines.items():
        lines.append((*_symbol(name), Text(" = "), *_Writer(program, named).bare(index)))
        if program.steps[index].operation != INPUT:
            named.setdefault(index, name)
    return lines


def _symbol(name: str) -> Line:
    base, _bar, low = name.partition("_")
    if not (base and low):
        base, low = name, ""
    return (Text(_greek(base), True), *([Script((Text(low),), False)] if low else []))


def _greek(word: str) -> str:
    """Such as ρ for rho, and Δ for Delta."""
    spelled = word.upper().replace("LAMBDA", "LAMDA")
    try:
        letter = unicodedata.lookup(f"GREEK {'CAPITAL' if word.istitle() else 'SMALL'} LETTER {spelled}")
    except KeyError:
        return word
    return letter if (word.islower() or word.istitle()) and "α" <= letter.lower() <= "ω" else word


class _Writer:
    def __init__(self, program: Program, named: dict[int, str]) -> None:
        self._program, self._named = program, named

    def bare(self, index: int) -> Line:
        return self._ranked(index)[0]

    def _at_least(self, rank: int, index: int) -> Line:
        line, own = self._ranked(index)
        return line if own >= rank else (Enclosed(line, "()"),)

    def _ranked(self, index: int) -> tuple[Line, int]:
        """With how tightly it binds."""
        step = self._program.steps[index]
        if index in self._named or step.operation == INPUT:
            return _symbol(self._named.get(index, step.name)), _ATOM
        if step.operation == NUMBER:
            digits = _greek(step.name) or self._program.text[slice(*step.span)].partition("[")[0].strip()
            digits = unicodedata.normalize("NFKC", digits).replace("-", "−")
            return (Text(f"{digits} {step.unit}".strip()),), _PRODUCT if step.unit else _ATOM
        first, last = step.operands[0], step.operands[-1]
        match step.operation:
            case "+" | "-":
                return (*self.bare(first), Text(_SIGNS[step.operation]), *self._at_least(_PRODUCT, last)), _SUM
            case "*":
                return (*self._at_least(_PRODUCT, first), Text(_SIGNS["*"]), *self._at_least(_PRODUCT, last)), _PRODUCT
            case "/":
                return (Fraction(self.bare(first), self.bare(last)),), _PRODUCT
            case "negate":
                return (Text("−"), *self._at_least(_PRODUCT, first)), _SUM
            case "^":
                return (*self._at_least(_ATOM, first), Script(self.bare(last), True)), _POWER
            case "sqrt":
                return (Enclosed(self.bare(first), "√"),), _POWER
            case "abs":
                return (Enclosed(self.bare(first), "||"),), _ATOM
        arguments = [part for at in step.operands for part in (Text("; "), *self.bare(at))][1:]
        return (Text(step.operation), Enclosed(tuple(arguments), "()")), _POWER
