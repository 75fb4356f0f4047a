"""What the tables of a gauge check's audit sheet share."""

from collections.abc import Callable

from engine.document.audit import number, quoted
from engine.frozen import frozen
from engine.procedures.conformity import columns
from engine.procedures.conformity.auditing.readings import (
    INPUT_SCALE,
    SCALE,
)
from engine.procedures.conformity.chain.rules import Criteria, Outcome
from engine.procedures.conformity.presentation.wording import mark_of
from engine.procedures.conformity.study import (
    Distribution,
    RuleKind,
)
from engine.text.numerals import parse


@frozen
class PointCells:
    index: int
    ranges: dict[str, str]  # of its readings' cells, by the key of a column, or by `SCALE`

    @property
    def singles(self) -> str:
        return self.ranges[columns.ERROR.key]

    def mean(self, key: str) -> str:
        return f"AVERAGE({self.ranges[key]})" if key in self.ranges else ""

    def scaled(self, text: str, *, of_input: bool = False) -> str:
        """A difference in the indication's unit, or in the input's, as one in the error's."""
        key = INPUT_SCALE if of_input and INPUT_SCALE in self.ranges else SCALE
        return f"({text})*{self.mean(key)}" if key in self.ranges else text


def as_formula(text: str) -> str:
    return number(float(parse(text.strip().lstrip("±")) or 0))


def is_set(text: str) -> bool:
    return bool(parse(text.strip().lstrip("±")))


def word_of(outcome: int) -> str:
    return mark_of(Outcome(outcome)).word


def at_most(low: str, high: str) -> str:
    """A value on a boundary is within it, whatever binary arithmetic makes of the two."""
    return f"({low})-({high})<=1E-12*ABS({high})"


def verdict_by_rule(
    criteria: Criteria, value: str, sides: list[tuple[int, str]], u: str, expanded: str, risk: str
) -> str:
    """`sides` has the sign and the cell of each limit. Under m of n the value is taken as it is."""

    def within(band: str) -> str:
        return "AND(" + ",".join(at_most(f"{sign}*{value}", f"{sign}*{cell}-({band})") for sign, cell in sides) + ")"

    band, words = f"{number(criteria.guard)}*{expanded}", [quoted(word_of(outcome)) for outcome in Outcome]
    size = f"(({sides[1][1]}-{sides[0][1]})/2)" if len(sides) > 1 else f"ABS({sides[0][1]})"
    inverse = f"(2*{u}/{size})"  # of the TUR
    part = {
        RuleKind.RSS: f"SQRT(MAX(0,1-{inverse}^2))",
        RuleKind.RP10: f"MIN(1,1.25-{inverse})",
        RuleKind.METHOD_6: f"IF({u}=0,1,1-{inverse}*MAX(0,1.04-EXP(-0.38*LN({inverse})-0.54)))",
        RuleKind.FACTOR: number(criteria.factor),
    }.get(criteria.kind)
    if part:
        return pass_if(f"AND({part}>0,{within(f'{size}*(1-{part})')})")
    passes = {
        RuleKind.FALSE_ACCEPT: at_most(risk, number(criteria.risk)),
        RuleKind.FALSE_REJECT: f"OR({within('0')},{at_most(number(criteria.risk), f'1-{risk}')})",
    }.get(criteria.kind, within(band))
    otherwise = words[3]
    if criteria.kind is RuleKind.NON_BINARY:
        otherwise = f"IF({within('0')},{words[1]},IF({within('-' + band)},{words[2]},{words[3]}))"
    return f"IF({passes},{words[0]},{otherwise})"


def pass_if(test: str) -> str:
    return f"IF({test},{quoted(word_of(Outcome.PASS))},{quoted(word_of(Outcome.FAIL))})"


def outside(distribution: Distribution, margins: list[str], u: str, dof: str) -> str:
    """The probability beyond the limits, from the distances inward to them."""
    tail = "MAX(0,MIN(1,(SQRT(3)-{z})/SQRT(12)))" if distribution is Distribution.RECTANGULAR else "NORMSDIST(-{z})"
    if distribution is Distribution.STUDENT and dof:  # TDIST would drop the fraction of ν
        tail = f"0.5-SIGN({{z}})*BETADIST({{z}}^2/({{z}}^2+{dof}),0.5,{dof}/2)/2"
    return "+".join(f"IF({u}=0,IF({margin}<0,1,0),{tail.format(z=f'(({margin})/{u})')})" for margin in margins)


@frozen
class Decided:
    """The cells of a point's line, for the checks that are formed from it."""

    point: PointCells
    error: str
    size: str  # the MPE as one number
    u: str
    u_standard: str
    span: Callable[[], str]
    level: Callable[[], str]  # one per cent of the reference value
