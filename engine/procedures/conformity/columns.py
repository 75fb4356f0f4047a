"""The columns of a gauge check's readings. Any number in the unit of the readings may name a unit of its own."""

from engine.i18n import N_
from engine.procedures.conformity.study import ConformityStudy, Given, HysteresisForm, Measure, MpeForm, Treatment
from engine.procedures.shared import grouping
from engine.study import standards
from engine.study.table import Choice, Column, Kind, Schema, Table

UP, DOWN = "up", "down"

NOMINAL = Column(
    "nominal",
    N_("Nominal"),
    hint=N_("Names the point, joins its repeats, and pairs its rising and falling readings"),
    repeats=True,
    width=12,
)
REFERENCE = Column("reference", N_("Reference"), hint=N_("The value given by the measurement standard"), repeats=True)
CORRECTION = Column(
    "correction",
    N_("Correction"),
    hint=N_("Added to the standard's reading, to give the true value"),
    repeats=True,
    width=12,
)
INDICATION = Column("indication", N_("Indication"), hint=N_("What the instrument under test showed"), repeats=True)
START = Column(
    "start",
    N_("Register at the start"),
    hint=N_("Taken off the indication, which is then the meter's register at the end"),
    repeats=True,
)
FLOW = Column("flow", N_("Flow rate"), hint=N_("The steps of the MPE may follow it"), width=14)
ERROR = Column(
    "error", N_("Error"), hint=N_("Indication minus reference, for rows that have no indication"), repeats=True
)
UNIT = Column("unit", N_("Unit"), Kind.LABEL, hint=N_("Of this row's numbers, where the rows differ in it"), width=7)
DIRECTION = Column(
    "direction",
    N_("Direction"),
    Kind.LABEL,
    hint=N_("Rising or falling (“up” and “down” will do); empty where it does not matter"),
    choices=(Choice(UP, N_("rising"), "up"), Choice(DOWN, N_("falling"), "down")),
)
CONDITION = Column(
    "condition",
    N_("Condition"),
    Kind.LABEL,
    hint=N_("Such as 20 °C or damp heat. Readings under different conditions are never averaged"),
)
SERIAL = Column(
    "serial",
    N_("Serial number"),
    Kind.LABEL,
    hint=N_("For several instruments in one sheet. Each gets its own verdict"),
)
_APART = N_("Readings that differ in this are never averaged")
FUNCTION = Column("function", N_("Function"), Kind.LABEL, hint=_APART, width=10)
RANGE = Column(
    "range",
    N_("Range"),
    Kind.LABEL,
    hint=N_("Such as 600 mV or 0…10 bar. A per cent of the span is taken of it"),
    width=10,
)
POSITION = Column("position", N_("Position"), Kind.LABEL, hint=_APART, width=12)
GROUP = Column("group", N_("Other label"), Kind.LABEL, hint=_APART, width=12)
POINT = Column(
    "point",
    N_("Point label"),
    Kind.LABEL,
    hint=N_("Joins readings into one point where their reference values differ a little"),
)
SERIES_LABELS = (SERIAL, CONDITION, FUNCTION, RANGE, POSITION, GROUP)
LABELS = (DIRECTION, *SERIES_LABELS, POINT)
ADDED_LOAD = Column(
    "added_load",
    N_("Added load ΔL"),
    hint=N_("The small weights added until the indication steps up (changeover method)"),
    repeats=True,
)
U_WHOLE = Column(
    "u",
    N_("Standard uncertainty u"),
    hint=N_("The whole standard uncertainty of the point's error"),
    symbols=("u", "u_E", "uE", "u_c", "uc"),
    plus_minus=True,
)
U_EXPANDED = Column(
    "U",
    N_("Expanded uncertainty U"),
    hint=N_("The whole expanded uncertainty of the point's error"),
    symbols=("U", "U_E", "UE", "U95"),
    plus_minus=True,
)
_PER_POINT = N_("This point's value, in the form chosen on the Uncertainty page")
COMPONENT_COLUMNS = {
    "standard": Column("u_standard", N_("Standard’s term"), hint=_PER_POINT, symbols=("u_S",), plus_minus=True),
    "indication": Column("u_indication", N_("Indication’s term"), hint=_PER_POINT, symbols=("u_I",)),
    "repeatability": Column("u_repeatability", N_("Repeatability term"), hint=_PER_POINT, symbols=("u_rep",)),
    "conditions": Column("u_conditions", N_("Conditions’ term"), hint=_PER_POINT, symbols=("u_roc",)),
}
MPE = Column("mpe", N_("MPE"), hint=N_("The point's limits are ± this value"), plus_minus=True)
_PART = N_("A part of the point's MPE. The parts add up")
MPE_OF_THE_REFERENCE = N_("MPE: per cent of the reference value")
MPE_READING = Column(
    "mpe_reading",
    N_("MPE: per cent of reading"),
    hint=_PART,
    plus_minus=True,
    unitless=True,
    aliases=(MPE_OF_THE_REFERENCE, "MPE: процент от показания"),
)
MPE_RANGE = Column(
    "mpe_range",
    N_("MPE: per cent of range"),
    hint=_PART,
    plus_minus=True,
    unitless=True,
    aliases=("MPE: процент от диапазона",),
)
MPE_DIGITS = Column(
    "mpe_digits",
    N_("MPE: digits"),
    hint=_PART,
    plus_minus=True,
    unitless=True,
    width=10,
    aliases=("MPE: единицы младшего разряда",),
)
RESOLUTION = Column("resolution", N_("Resolution"), hint=N_("Value of one digit"), width=10)
MPE_LOWER = Column(
    "mpe_lower", N_("Lower MPE"), hint=N_("The lowest permitted error, with its sign"), aliases=("Нижняя MPE",)
)
MPE_UPPER = Column(
    "mpe_upper", N_("Upper MPE"), hint=N_("The highest permitted error, with its sign"), aliases=("Верхняя MPE",)
)
READING_LIMITS = (
    Column("reading_lower", N_("Lowest permitted reading")),
    Column("reading_upper", N_("Highest permitted reading")),
)
ERROR_LIMITS = (MPE_LOWER, MPE_UPPER)
SUMMED = (MPE, MPE_READING, MPE_RANGE, MPE_DIGITS)
LIMIT_COLUMNS = (*SUMMED, *ERROR_LIMITS, *READING_LIMITS)
HYSTERESIS_LIMIT = Column("hysteresis_limit", N_("Hysteresis limit"), plus_minus=True)
SPREAD_LIMIT = Column("spread_limit", N_("Limit on the range of a point's readings"), plus_minus=True)
DEVIATION_LIMIT = Column("deviation_limit", N_("Limit on the standard deviation"), plus_minus=True)
SPREAD_LIMITS = (SPREAD_LIMIT, DEVIATION_LIMIT)  # by `Spread.as_s`
FURTHER_LIMITS = ("hysteresis", "spread", "deviation", "error-range", "centre")  # keys of a title block's facts
ADJUSTMENT = Column(
    "adjustment",
    N_("What-if adjustment"),
    hint=N_("Added to the error. An applied what-if writes it, so that the reading itself is kept"),
    unitless=True,  # it is in the unit of the errors
)
YES, NO, NOT_APPLICABLE = "yes", "no", "n/a"
DETECTED = Column(
    "detected",
    N_("Fault detected and acted on"),
    Kind.TEXT,
    hint=N_("Yes, if the instrument itself detected the fault and acted on it"),
    choices=(Choice(YES, N_("yes")), Choice(NO, N_("no"))),
    width=10,
)
EXCUSE = Column(
    "excuse",
    N_("Why the fault is not significant"),
    Kind.TEXT,
    hint=N_("A reason lets a fault beyond its limit pass, and the protocol prints it"),
)
EXCLUDED = grouping.EXCLUDED

SCHEMA = Schema(
    settings=(
        frozenset(own.key for own in (*LIMIT_COLUMNS, RESOLUTION, HYSTERESIS_LIMIT, *SPREAD_LIMITS)),
        frozenset(own.key for own in (U_WHOLE, U_EXPANDED, *COMPONENT_COLUMNS.values())),
    ),
    columns=(
        NOMINAL,
        REFERENCE,
        CORRECTION,
        START,
        INDICATION,
        ERROR,
        UNIT,
        FLOW,
        ADDED_LOAD,
        DIRECTION,
        CONDITION,
        SERIAL,
        FUNCTION,
        RANGE,
        POSITION,
        GROUP,
        POINT,
        U_WHOLE,
        U_EXPANDED,
        *COMPONENT_COLUMNS.values(),
        *LIMIT_COLUMNS,
        RESOLUTION,
        HYSTERESIS_LIMIT,
        *SPREAD_LIMITS,
        ADJUSTMENT,
        DETECTED,
        EXCUSE,
        EXCLUDED,
    ),
    required=(("reference", "indication"), ("error",)),
    measured=("indication", "error"),
    series="direction",
    compares=True,
    caption="condition",
)

STEP_COLUMNS = (
    Column("up_to", N_("Up to"), hint=N_("The last step may be left open")),
    Column("mpe", N_("MPE ±"), plus_minus=True),
    Column("percent", N_("+ % of reading")),
)


CURVE_COLUMNS = (Column("input", N_("Input")), Column("output", N_("Output")))
CERTIFICATE_COLUMNS = standards.TABLE_COLUMNS
ITEM = Column("item", N_("What is inspected"), Kind.TEXT, width=34)
ANSWER = Column(
    "answer",
    N_("In order"),
    Kind.TEXT,
    choices=(Choice(YES, N_("yes")), Choice(NO, N_("no")), Choice(NOT_APPLICABLE, N_("not applicable"))),
    width=14,
)
REMARK = Column("remark", N_("Remark"), Kind.TEXT, width=24)
INSPECTION_COLUMNS = (ITEM, SERIAL, ANSWER, REMARK)


def rows_without_limits(table: Table) -> list[int]:
    cells = zip(*(table.column(own.key) for own in LIMIT_COLUMNS), strict=True)
    return [row for row, own in enumerate(cells) if not any(own)]


def has_own_digits(study: ConformityStudy) -> bool:
    """Whether the digits of a typed MPE take their value from the readings."""
    return study.mpe.form is MpeForm.SUM and bool(study.mpe.digits.strip()) and study.readings.has(RESOLUTION.key)


def point_columns(study: ConformityStudy) -> list[Column]:
    """The columns from which the study's settings take a value for each point."""
    columns = [*LIMIT_COLUMNS, RESOLUTION] if study.mpe.form is MpeForm.COLUMN else []
    columns += [RESOLUTION] * has_own_digits(study)
    columns += [HYSTERESIS_LIMIT] * (study.hysteresis.form is HysteresisForm.COLUMN)
    columns += [SPREAD_LIMITS[study.spread.as_s]] * (study.spread.limit.measure is Measure.COLUMN)
    columns += [FLOW] * (study.readings.has(FLOW.key) or (study.mpe.form is MpeForm.STEPS and study.mpe.by_flow))
    uncertainty = study.uncertainty
    if uncertainty.itemised:
        for name, column in COMPONENT_COLUMNS.items():
            component = getattr(uncertainty, name)
            if component.treatment is Treatment.STATED and any(t.per_point for t in component.terms):
                columns.append(column)
    elif uncertainty.whole.per_point:
        columns.append(U_EXPANDED if uncertainty.whole.given is Given.EXPANDED else U_WHOLE)
    return columns
