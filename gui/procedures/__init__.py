"""The registry of the procedures' pages. Each package loads when its first study opens."""

import importlib
from dataclasses import dataclass
from typing import TYPE_CHECKING

from engine.i18n import N_

if TYPE_CHECKING:
    from gui.editor import Editor
    from gui.widgets.form import Page


@dataclass(frozen=True)
class Card:
    """How the home page offers a procedure."""

    procedure: str
    question: str
    summary: str
    study_name: str
    module: str  # with a function `pages`, which gives the wizard's steps and then the result

    def pages(self, editor: "Editor") -> list["Page"]:
        return list(importlib.import_module(f"{__name__}.{self.module}").pages(editor))


CARDS = {
    card.procedure: card
    for card in (
        Card(
            "conformity",
            N_("Does this instrument conform?"),
            N_("Readings against an MPE, with the risk of each verdict (OIML G 19)"),
            N_("Gauge check"),
            "conformity.gauge_check",
        ),
        Card(
            "conformity-point",
            N_("Is this one result within its limits?"),
            N_("One value and its uncertainty, with no sheet (OIML G 19)"),
            N_("Single point"),
            "conformity.single_point",
        ),
    )
}
FOR_SPREADSHEETS = "conformity"  # the procedure that a dropped sheet starts
