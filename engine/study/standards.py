"""A measurement standard as the laboratory knows it. Field names are the format of the library and of projects."""

from dataclasses import field
from enum import Enum

from engine.frozen import frozen
from engine.i18n import N_
from engine.study.table import Column, Kind, Table

TABLE_COLUMNS = (
    Column("level", N_("The standard's reading")),
    Column("deviation", N_("Correction or error")),
    Column("U", N_("Expanded uncertainty U"), plus_minus=True),
)
PAST_COLUMNS = (
    Column("date", N_("Date"), Kind.TEXT, width=12),
    Column("value", N_("Value or error")),
    Column("U", N_("Expanded uncertainty U"), plus_minus=True),
)


class States(Enum):
    """What a certificate's table gives."""

    UNDECIDED = "undecided"
    CORRECTIONS = "corrections"
    ERRORS = "errors"


STATES = {
    States.UNDECIDED: N_("choose…"),
    States.CORRECTIONS: N_("corrections, to be added"),
    States.ERRORS: N_("errors, to be taken off"),
}


LIMIT_K = "1.7320508076"  # √3: a limit of error is kept as a U with this k, which gives the same u


@frozen
class Standard:
    id: str = ""
    name: str = ""
    serial: str = ""
    certificate: str = ""  # its number, and who issued it
    issued: str = ""
    due: str = ""
    unit: str = ""
    range_low: str = ""
    range_high: str = ""
    expanded: str = ""  # U is this plus `percent` of the reading, unless the table gives it
    percent: str = ""
    k: str = "2"
    states: States = States.UNDECIDED
    table: Table = field(default_factory=Table)
    past: Table = field(default_factory=Table)  # one value from each of its certificates, for the drift
    drift_low: str = ""  # the limits of that value
    drift_high: str = ""

    @property
    def is_limit(self) -> bool:
        return self.k == LIMIT_K
