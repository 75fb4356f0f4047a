"""The page on which a standard is chosen."""

from engine.i18n import N_, _
from engine.procedures.shared.uncertainty_basis import GateBasis
from engine.procedures.standard_needed.study import Demand
from gui.documents.report_view import ReportView
from gui.documents.result_page import CalculatorPage
from gui.editor import Editor
from gui.forms.form import Page, Section
from gui.forms.inputs import ChoiceField, NumberField, TextField
from gui.procedures.shared.sections import amount_row, is_one_of


def pages(editor: Editor) -> list[Page]:
    test = Section(_("The test to be made (G 19, 7)"))
    test.row(_("MPE ±"), NumberField(editor, "mpe"), TextField(editor, "unit", _("unit"), 7))
    demands = {
        Demand.FRACTION: N_("a fraction of the MPE"),
        Demand.RISK: N_("a risk of false acceptance"),
        Demand.BAND: N_("a fixed guard band"),
    }
    test.row(_("Limit u_E by"), ChoiceField(editor, "demand", demands))
    test.row(
        _("Fraction f_E"), NumberField(editor, "fraction"), f"× {_('MPE')}", when=is_one_of("demand", Demand.FRACTION)
    )
    test.row(_("Risk allowed"), NumberField(editor, "risk_percent"), "%", when=is_one_of("demand", Demand.RISK))
    test.row(_("Guard band r"), NumberField(editor, "guard"), "× U", when=is_one_of("demand", Demand.BAND))
    amount_row(test, editor, _("Error that must pass"), "error", is_one_of("demand", Demand.RISK, Demand.BAND))
    test.row(_("Fraction f_S"), NumberField(editor, "standard_fraction", _("no limit")), f"× {_('MPE')}")
    bases = {GateBasis.EXPANDED: N_("expanded U (5.3.4)"), GateBasis.STANDARD: N_("standard u (annex D)")}
    test.row(_("Fractions limit"), ChoiceField(editor, "basis", bases))
    others = Section(_("The other standard uncertainties"))
    amount_row(others, editor, _("Indication, u_I"), "indication")
    amount_row(others, editor, _("Repeatability, u_rep"), "repeatability")
    amount_row(others, editor, _("Rated conditions, u_roc"), "conditions")
    chain = Section(_("A chain with a fixed TAR (G 19, 6)"))
    chain.row("TAR", NumberField(editor, "tar", characters=6))
    chain.row(_("A tolerance is k₁ ="), NumberField(editor, "k_tolerance", characters=6), "× u")
    chain.row(_("A standard's interval is k₂ ="), NumberField(editor, "k_standard", characters=6), "× u")
    chain.row(_("Links in the chain"), NumberField(editor, "chain_links", characters=6))
    return [CalculatorPage(editor, _("Standard needed"), [test, others, chain], ReportView(editor))]
