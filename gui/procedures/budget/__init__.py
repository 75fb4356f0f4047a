"""Its card. The pages are in the modules beside this one."""

from engine.i18n import N_
from gui.procedures.card import Card

CARD = Card(
    "budget",
    N_("How uncertain is this result?"),
    N_("A budget, with Monte Carlo (GUM, JCGM 101)"),
    N_("Budget"),
    f"{__name__}.steps:steps",
    "budget: The formula, Inputs, Correlations, Coverage, The result",
    from_sheet=True,
)
