"""The columns of a nested experiment. The user names its levels."""

from dataclasses import replace

from engine.i18n import N_, _
from engine.procedures import gathering
from engine.procedures.nested.study import NestedStudy
from engine.table import Column, Kind, Schema

MOST_LEVELS = 12
_USUAL_LEVELS = (
    r"run|day|date|occasion|operator|series|group|batch|lot|site|lab(oratory)?|calibration|cask|item|bottle|sample|week|shift|level"
    r"|серия|день|дата|оператор|группа|партия|лаборатория|образец|проба|экземпляр|неделя|смена|уровень"
)
LEVELS = tuple(
    Column(f"level{depth + 1}", f"level {depth + 1}", Kind.LABEL, loose_names=_USUAL_LEVELS, in_turn=True, width=11)
    for depth in range(MOST_LEVELS)
)
GAUGE = Column(
    "gauge",
    N_("Gauge"),
    Kind.LABEL,
    hint=N_("Each gauge is analysed apart, and the results are pooled"),
    loose_names=r"gauge|прибор",
    width=11,
)
STANDARD = Column(
    "standard",
    N_("Check standard"),
    Kind.LABEL,
    hint=N_("The object that was measured, where there are several"),
    loose_names=r"check standard|art[ei]fact|wafer|контрольный образец|пластина",
    width=15,
)
EXCLUDED, REPEAT = gathering.EXCLUDED, gathering.REPEAT
VALUE = replace(gathering.VALUE, loose_names=r"mean|average|среднее( значение)?")
S = Column(
    "s",
    "s",
    hint=N_("The standard deviation of the group's readings"),
    names=r"s|sd|std|st ?dev|standard deviation|ско",
)
N = Column(
    "n",
    "n",
    hint=N_("How many readings the group has"),
    names=r"n|count|число (измерений|повторов)",
    unitless=True,
    width=6,
)
DOF = Column("dof", "ν", hint=N_("The degrees of freedom of s, in place of n"), names=r"df|dof", unitless=True, width=6)

SCHEMA = Schema(
    columns=(GAUGE, *LEVELS, STANDARD, REPEAT, VALUE, S, N, DOF, EXCLUDED),
    required=((LEVELS[0].key, VALUE.key),),
    measured=(VALUE.key,),
    guess_reading=True,
)


def level_names(study: NestedStudy) -> list[str]:
    return [
        level.name.strip() or _("level {depth}").format(depth=depth + 1) for depth, level in enumerate(study.levels)
    ]


def spare_titles() -> dict[str, str]:
    return {column.key: _("level {depth}").format(depth=depth + 1) for depth, column in enumerate(LEVELS)}


def titles(study: NestedStudy) -> dict[str, str]:
    spare = spare_titles()
    return spare | dict(zip(spare, level_names(study), strict=False))


def level_columns(study: NestedStudy) -> list[Column]:
    return [replace(column, title=name) for column, name in zip(LEVELS, level_names(study), strict=False)]
