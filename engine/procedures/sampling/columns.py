"""The columns of a sampling study, with the English and Russian headers that mean them."""

from engine.i18n import N_
from engine.procedures.gathering import EXCLUDED, LABEL, REPEAT, VALUE
from engine.procedures.sampling.study import Design
from engine.table import Choice, Column, Kind, Schema

TARGET = Column(
    "target",
    N_("Target"),
    Kind.LABEL,
    hint=N_("What is sampled: a lot, a container, a plot"),
    names=r"(sampling )?target|((номер|№) )?объект\w*( пробоотбора)?",
    loose_names=r"lot|location|container|партия|контейнер",
    width=11,
)
PLAN = Column("plan", N_("Plan"), Kind.LABEL, names=r"(sampling )?(plan|protocol)|план( пробоотбора)?", width=9)
SAMPLER = Column("sampler", N_("Sampler"), Kind.LABEL, names=r"sampler|пробоотборщик", width=11)
SAMPLE = Column(
    "sample",
    N_("Sample"),
    Kind.LABEL,
    names=r"sample( no)?|((номер|№) )?проб[аы]",
    # Headers such as S1A2 name the sample to which a column belongs.
    choices=tuple(Choice(n, n, rf"[sп]{n} ?[aа]\d|(sample|проба) {n.lower()}") for n in "1234AB"),
    width=9,
)
PREPARATION = Column("preparation", N_("Preparation"), Kind.LABEL, names=r"prep(aration)?|(пробо)?подготовка", width=12)
SCHEMA = Schema(
    (TARGET, PLAN, SAMPLER, SAMPLE, PREPARATION, REPEAT, VALUE, EXCLUDED),
    (("target", "sample", "value"),),
    ("value",),
    series="sample",
    guess_reading=True,
)

FIRST = Column("first", N_("First sample"), names=r"first( sample)?|первая проба", symbols=("x1", "S1", "X1"), width=13)
SECOND = Column(
    "second", N_("Second sample"), names=r"second( sample)?|вторая проба", symbols=("x2", "S2", "X2"), width=13
)
PAIRS = Schema((LABEL, FIRST, SECOND, EXCLUDED), (("first", "second"),), ("first", "second"))


def crossed(design: Design) -> list[Column]:
    return {Design.PLANS: [PLAN], Design.SAMPLERS: [SAMPLER], Design.BOTH: [PLAN, SAMPLER]}.get(design, [])


def labels(design: Design) -> list[Column]:
    return [TARGET, *crossed(design), SAMPLE, *[PREPARATION] * (design is Design.PREPARATION)]
