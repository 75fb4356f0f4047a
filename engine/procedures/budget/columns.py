"""The columns of a budget's components, with the English and Russian headers that mean them."""

from enum import Enum

from engine.i18n import N_
from engine.stats.laws import Law
from engine.table import Choice, Column, Kind, Schema


class Given(Enum):
    """How a source states an uncertainty."""

    STANDARD = "standard"
    EXPANDED = "expanded"
    CONFIDENCE = "confidence"
    BOUND = "bound"
    LIMITS = "limits"
    RESOLUTION = "resolution"
    MPE = "mpe"
    MEAN = "mean"
    SINGLE = "single"
    STUDY = "study"
    EXACT = "exact"


_UNCERTAINTY = r"(uncertainty|неопределенность)"

NAME = Column(
    "name",
    N_("Name"),
    Kind.LABEL,
    hint=N_("As in the formula. A quantity with several sources of uncertainty has a row for each"),
    names=r"name|symbol|variable|имя|обозначение|символ",
    loose_names=r"(input )?quantity|input|component|source( of uncertainty)?|(входная )?величина|составляющая"
    r"|источник( неопределенности)?|наименование",
    width=12,
)
VALUE = Column(
    "value",
    N_("Value"),
    hint=N_("The best estimate. Leave it empty to take the mean of the readings, or a linked study's value"),
    names=r"value|estimate|значение|оценка",
    symbols=("x",),
    suffixed=True,
    width=12,
)
UNIT = Column(
    "unit",
    N_("Unit"),
    Kind.TEXT,
    hint=N_("Such as MPa, kg/m³ or мм. °C is a temperature, and Δ°C a difference"),
    names=r"units?|ед(иниц[аы])?( изм(ерени[яй])?)?|размерность",
    width=8,
)
GIVEN = Column(
    "given",
    N_("Given as"),
    Kind.TEXT,
    hint=N_("How the source states the uncertainty"),
    choices=(
        Choice(Given.STANDARD.value, N_("standard uncertainty"), "u"),
        Choice(Given.EXPANDED.value, N_("certificate's U and k")),
        Choice(Given.CONFIDENCE.value, N_("U at a confidence level")),
        Choice(Given.BOUND.value, N_("half-width ±a"), "±|half.width"),
        Choice(Given.LIMITS.value, N_("lower and upper limit")),
        Choice(Given.RESOLUTION.value, N_("resolution")),
        Choice(Given.MPE.value, N_("verified instrument's MPE")),
        Choice(Given.MEAN.value, N_("mean of readings")),
        Choice(Given.SINGLE.value, N_("one reading, s of a series")),
        Choice(Given.STUDY.value, N_("another study")),
        Choice(Given.EXACT.value, N_("exact")),
    ),
    width=23,
)
U_STANDARD = Column(
    "u",
    N_("Standard uncertainty u"),
    names=rf"(standard|std|стандартная) {_UNCERTAINTY}( u)?",
    symbols=("u", "u(x)", "u_i"),
    loose_names=_UNCERTAINTY,
    plus_minus=True,
    suffixed=True,
)
HALF_WIDTH = Column(
    "half_width",
    N_("Half-width a"),
    names=r"half ?width|semi ?range|bounds?|полуширина|границ[аы]",
    symbols=("a",),
    plus_minus=True,
    suffixed=True,
)
U_EXPANDED = Column(
    "expanded",
    N_("Expanded uncertainty U"),
    names=rf"(expanded|расширенная)( {_UNCERTAINTY})?( u)?",
    symbols=("U",),
    plus_minus=True,
    suffixed=True,
)
# A sheet may have a column for each of these ways, which an import turns into “Given as” and “Size”.
SHEET_SIZES = {U_STANDARD: Given.STANDARD, HALF_WIDTH: Given.BOUND, U_EXPANDED: Given.EXPANDED}
SIZE = Column(
    "size",
    N_("Size"),
    hint=N_("In the quantity's unit, unless it has its own: 100 Pa, or 0.01 % of the value"),
    plus_minus=True,
    suffixed=True,
    replaces=tuple(column.key for column in SHEET_SIZES),
    width=12,
)
LOWER = Column("lower", N_("Lower limit"), suffixed=True, width=11)
UPPER = Column("upper", N_("Upper limit"), suffixed=True, width=11)
K = Column(
    "k",
    N_("k"),
    hint=N_("The certificate's coverage factor; 2 where it states none"),
    names=r"k|coverage factor( k)?|коэффициент охвата( k)?",
    unitless=True,
    width=5,
)
DIVISOR = Column("divisor", N_("Divisor"), Kind.TEXT)  # only in a sheet
CONFIDENCE = Column("confidence", N_("Confidence %"), unitless=True, width=12)
LINK = Column("link", N_("Study"), Kind.TEXT, hint=N_("Another study of this project"), width=20)
DISTRIBUTION = Column(
    "distribution",
    N_("Distribution"),
    Kind.TEXT,
    hint=N_("It divides a half-width, and Monte Carlo draws from it"),
    names=r"(probability )?distribution|pdf|(закон |вид )?распределени[ея]",
    choices=(
        Choice(Law.NORMAL.value, N_("normal"), r"norm\w*|gauss\w*|n|норм\w*\.?|гаусс\w*"),
        Choice(Law.RECTANGULAR.value, N_("rectangular"), r"rect\w*\.?|uniform|r|равном\w*\.?|прямоуг\w*\.?"),
        Choice(Law.TRIANGULAR.value, N_("triangular"), r"tri\w*|треуг\w*\.?"),
        Choice(Law.ARCSINE.value, N_("arcsine"), r"arc.?sin\w*|u.?shaped?|арксин\w*\.?|u.?образное"),
        Choice(Law.STUDENT.value, N_("Student's t"), r"student\w*([ _-]t)?|стьюдент\w*"),
    ),
    width=13,
)
DOF = Column(
    "dof",
    N_("ν"),
    hint=N_("Degrees of freedom; empty means infinitely many"),
    names=r"dof|df|nu|degrees of freedom( ν)?|(число )?степен[еи]й? свободы",
    unitless=True,
    width=6,
)
RELIABILITY = Column(
    "reliability",
    N_("Reliable to %"),
    hint=N_("How far the uncertainty itself may be off. It gives the degrees of freedom (GUM G.4.2)"),
    unitless=True,
    width=12,
)
TYPE = Column(
    "type",
    N_("Type"),
    Kind.TEXT,
    names=r"type|тип( оценк?и(вания)?)?",
    choices=(Choice("A", "A", "a|а"), Choice("B", "B", "b|в|б")),
    width=6,
)
SENSITIVITY = Column(
    "sensitivity",
    N_("Sensitivity"),
    hint=N_("In the result's unit for each unit of this quantity. Left empty, it is 1, and units are converted"),
    names=r"sensitivity( coefficient)?|коэфф?\w* (чувствительности|влияния)|чувствительность",
    symbols=("c", "c_i", "ci", "Ci", "cᵢ"),
    unitless=True,
    width=11,
)
NOTE = Column(
    "note",
    N_("Source note"),
    Kind.TEXT,
    hint=N_("Where the figure comes from, such as a certificate's number"),
    names=r"notes?|comments?|description|remarks?|примечание|комментарий|описание",
    width=24,
)

# Only symbols may follow the words: “expanded uncertainty of the standard” is a component. U and k alone may be inputs.
_TOTALS = (
    r"((combined|expanded|(sub)?total|суммарная|расширенная)( (standard|стандартная))?( (uncertainty|неопредел\w+))?"
    r"( (of (the )?)?(measurement|result|измерени\w|результата))*"
    r"|rss|root.sum.(of.)?squares?|sum|итого|всего|сумма|coverage factor|коэффициент охвата"
    r"|effective degrees of freedom|эффективное число степеней свободы)(\W+(u\w{0,2}|\w{1,2}|eff)\b)*\W*"
    r"|(?-i:u_?c)(\(\w+\))?|u\W*k ?=.*"
)
SCHEMA = Schema(
    columns=(
        NAME,
        VALUE,
        UNIT,
        GIVEN,
        SIZE,
        *SHEET_SIZES,
        LOWER,
        UPPER,
        K,
        DIVISOR,
        CONFIDENCE,
        LINK,
        DISTRIBUTION,
        DOF,
        RELIABILITY,
        TYPE,
        SENSITIVITY,
        NOTE,
    ),
    required=tuple(("name", key) for key in ("u", "half_width", "expanded", "given")),
    measured=(),
    totals=_TOTALS,
)

FIRST = Column("first", N_("Input"), Kind.TEXT)
SECOND = Column("second", N_("Other input"), Kind.TEXT)
CORRELATION = Column("r", N_("Correlation r"), unitless=True)

_SIZED = (Given.STANDARD, Given.EXPANDED, Given.CONFIDENCE, Given.BOUND, Given.RESOLUTION, Given.MPE)
# The ways of giving an uncertainty in which each cell counts. In other rows it is kept, but not read.
USED_BY = {
    SIZE.key: _SIZED,
    LOWER.key: (Given.LIMITS,),
    UPPER.key: (Given.LIMITS,),
    K.key: (Given.EXPANDED,),
    CONFIDENCE.key: (Given.CONFIDENCE,),
    LINK.key: (Given.STUDY,),
    DISTRIBUTION.key: (*_SIZED, Given.LIMITS, Given.MEAN, Given.SINGLE, Given.STUDY),
    DOF.key: (*_SIZED, Given.LIMITS),
    RELIABILITY.key: (*_SIZED, Given.LIMITS),
}
BOUNDED = (Given.BOUND, Given.LIMITS, Given.RESOLUTION, Given.MPE)
FROM_READINGS = (Given.MEAN, Given.SINGLE)
_GIVEN = {given.value: given for given in Given}


def given_in(text: str) -> Given | None:
    """A row that does not say how it is given has a standard uncertainty."""
    return _GIVEN.get(text) or _GIVEN.get(GIVEN.stored(text) or Given.STANDARD.value)


def observed(name: str) -> Column:
    """The column of an input's repeated readings."""
    return Column(name, name, unitless=True)
