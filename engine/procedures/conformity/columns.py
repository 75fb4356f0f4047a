"""The columns of a gauge check's readings, with the English and Russian headers that mean them."""

from engine.i18n import N_
from engine.procedures import gathering
from engine.procedures.conformity.study import ConformityStudy, Given, MpeForm, Treatment
from engine.table import Choice, Column, Kind, Schema

UP, DOWN = "up", "down"

_MPE = (
    r"mpe|tol|tolerance|((max|maximum) )?(permissible|allowable|allowed) error|(error )?limits?"
    r"|допуск|мдп|пдп|предел\w*( допус\w+)?( основн\w+)?( погрешност\w+)?"
    r"|(максимальн\w+ )?допус\w+( основн\w+)? (погрешность|отклонение)"
)
_UNCERTAINTY = r"(uncertainty|неопределенность)"

REFERENCE = Column(
    "reference",
    N_("Reference"),
    hint=N_("The value given by the measurement standard"),
    names=r"(ref|reference|standard|master|true|applied|эталон\w*|образцов\w+|опорн\w+|действительн\w+"
    r"|истинн\w+|заданн\w+)( (reading|indication|load|standard|нагрузка))?|показани\w+ (эталон|образцов)\w+",
    loose_names=r"nominal|set ?point|load|test point|номинал\w*|нагрузка|уставка|(поверяемая )?(точка|отметка)",
    repeats=True,
)
INDICATION = Column(
    "indication",
    N_("Indication"),
    hint=N_("What the instrument under test showed"),
    names=r"ind|indications?|indicated|readings?|measured|observed|display(ed)?|показани\w+|измеренн\w+|отсчет\w*",
    loose_names=r"instrument|gauge|dut|uut|iut|value|result|measurement|прибор|си|значение|результат|измерение",
    repeats=True,
)
ERROR = Column(
    "error",
    N_("Error"),
    hint=N_("Indication minus reference, for rows that have no indication"),
    names=r"err|errors?( indication)?|indication error|deviation|(основная )?погрешность( показани\w+)?"
    r"|отклонение|ошибка",
    symbols=("E", "Δ"),
    repeats=True,
    derived_from=("reference", "indication"),
)
DIRECTION = Column(
    "direction",
    N_("Direction"),
    Kind.LABEL,
    hint=N_("Rising or falling (“up” and “down” will do); empty where it does not matter"),
    names=r"direction|dir|stroke|ход|направление( хода)?",
    choices=(
        Choice(
            UP,
            N_("rising"),
            r"up(ward|scale|stroke)?|rising|increasing|ascending|forward|loading|↑|пх|вверх"
            r"|(прям|повыш|возраст|нагруж|увелич|подъ)\w+( ход\w*)?|пр\.?( ход)?",
        ),
        Choice(
            DOWN,
            N_("falling"),
            r"down(ward|scale|stroke)?|falling|decreasing|descending|reverse|unloading|↓|ох|вниз"
            r"|(обратн|пониж|убыв|разгру|уменьш|сниж|спус)\w+( ход\w*)?|обр\.?( ход)?",
        ),
    ),
)
CONDITION = Column(
    "condition",
    N_("Condition"),
    Kind.LABEL,
    hint=N_("Such as 20 °C or damp heat. Readings under different conditions are never averaged"),
    names=r"(test )?conditions?|услови\w+( испытани\w+)?|режим",
    loose_names=r"(ambient )?temp(erature)?|температура",
)
SERIAL = Column(
    "serial",
    N_("Serial number"),
    Kind.LABEL,
    hint=N_("For several instruments in one sheet. Each gets its own verdict"),
    names=r"serial( (number|no|№))?|s ?n|(зав|заводской|серийный|сер)( (номер|№))?",
    loose_names=r"(instrument|gauge|device)( (id|no|number|№))?|прибор|(номер|№) (прибора|си)",
)
POINT = Column(
    "point",
    N_("Point label"),
    Kind.LABEL,
    hint=N_("Joins readings into one point where their reference values differ a little"),
    names=r"point label|метка точки",
)
ADDED_LOAD = Column(
    "added_load",
    N_("Added load ΔL"),
    hint=N_("The small weights added until the indication steps up (changeover method)"),
    names=r"(added|additional) load( δl)?|δl|delta l|доп\w* (нагрузка|гири)",
    repeats=True,
)
U_WHOLE = Column(
    "u",
    N_("Standard uncertainty u"),
    hint=N_("The whole standard uncertainty of the point's error"),
    names=rf"((combined|суммарная) )?(standard|std|стандартная) {_UNCERTAINTY}( u)?",
    symbols=("u", "u_E", "uE", "u_c", "uc"),
    loose_names=_UNCERTAINTY,
    plus_minus=True,
)
U_EXPANDED = Column(
    "U",
    N_("Expanded uncertainty U"),
    hint=N_("The whole expanded uncertainty of the point's error"),
    names=rf"(expanded|расширенная) {_UNCERTAINTY}( u)?",
    symbols=("U", "U_E", "UE"),
    plus_minus=True,
)
_PER_POINT = N_("This point's value, in the form chosen on the Uncertainty page")
COMPONENT_COLUMNS = {
    "standard": Column("u_standard", N_("Standard’s term"), hint=_PER_POINT, symbols=("u_S",)),
    "indication": Column("u_indication", N_("Indication’s term"), hint=_PER_POINT, symbols=("u_I",)),
    "repeatability": Column("u_repeatability", N_("Repeatability term"), hint=_PER_POINT, symbols=("u_rep",)),
    "conditions": Column("u_conditions", N_("Conditions’ term"), hint=_PER_POINT, symbols=("u_roc",)),
}
MPE = Column("mpe", N_("MPE"), hint=N_("The point's limits are ± this value"), names=_MPE, plus_minus=True)
MPE_LOWER = Column(
    "mpe_lower",
    N_("Lower MPE"),
    hint=N_("The lowest permitted error, with its sign"),
    names=rf"(lower|low|нижн\w+) ({_MPE})|({_MPE}) (lower|low|min)",
)
MPE_UPPER = Column(
    "mpe_upper",
    N_("Upper MPE"),
    hint=N_("The highest permitted error, with its sign"),
    names=rf"(upper|high|верхн\w+) ({_MPE})|({_MPE}) (upper|high|max)",
)
ADJUSTMENT = Column(
    "adjustment",
    N_("What-if adjustment"),
    hint=N_("Added to the error. An applied what-if writes it, so that the reading itself is kept"),
)
EXCLUDED = gathering.EXCLUDED

SCHEMA = Schema(
    columns=(
        REFERENCE,
        INDICATION,
        ERROR,
        ADDED_LOAD,
        DIRECTION,
        CONDITION,
        SERIAL,
        POINT,
        U_WHOLE,
        U_EXPANDED,
        *COMPONENT_COLUMNS.values(),
        MPE,
        MPE_LOWER,
        MPE_UPPER,
        ADJUSTMENT,
        EXCLUDED,
    ),
    required=(("reference", "indication"), ("error",)),
    measured=("indication", "error"),
    series="direction",
    fillers=r"of|the|values?|absolute|instrument|gauge|dut|uut|iut|pressure|temperature|mass|voltage|length"
    r"|значени\w+|абсолютн\w+|прибор\w*|си|поверяемого|испытуемого|манометра|весов|термометра|при"
    r"|давлени\w+|температур\w+|масс[аы]|напряжени\w+|измерени[йя]",
)

STEP_COLUMNS = (
    Column("up_to", N_("Up to and including"), hint=N_("The last step may be left open")),
    Column("mpe", N_("MPE ±"), plus_minus=True),
    Column("percent", N_("+ % of reading")),
)


def point_columns(study: ConformityStudy) -> list[Column]:
    """The columns from which the study's settings take a value for each point."""
    columns = [MPE, MPE_LOWER, MPE_UPPER] if study.mpe.form is MpeForm.COLUMN else []
    uncertainty = study.uncertainty
    if uncertainty.itemised:
        for name, column in COMPONENT_COLUMNS.items():
            component = getattr(uncertainty, name)
            if component.treatment is Treatment.STATED and any(t.per_point for t in component.terms):
                columns.append(column)
    elif uncertainty.whole.per_point:
        columns.append(U_EXPANDED if uncertainty.whole.given is Given.EXPANDED else U_WHOLE)
    return columns
