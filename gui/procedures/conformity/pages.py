"""The wizard of a gauge check."""

from engine.i18n import _
from engine.procedures.conformity import columns
from engine.procedures.conformity.study import RuleKind
from gui.editor import Editor
from gui.forms.form import Page, Section
from gui.forms.inputs import CheckField
from gui.procedures.conformity import check_sections, instrument_sections, limit_sections, pictures, rule_sections
from gui.procedures.conformity.readings_page import GaugeReadingsPage
from gui.procedures.conformity.uncertainty_page import UncertaintyPage


def pages(editor: Editor) -> list[Page]:
    instrument = Page(editor, _("Instrument"), ("instrument", "circumstances", "mpe", "hysteresis", "transfer"))
    instrument.lay_out(
        _("What is being tested, and how large may its error be? On this page only the MPE is required (G 19, 8.3)."),
        [
            limit_sections.instrument_section(editor),
            instrument_sections.characteristic_section(editor),
            limit_sections.circumstances_section(editor),
        ],
        [limit_sections.mpe_section(editor), limit_sections.hysteresis_section(editor), pictures.limits(editor)],
    )
    readings = GaugeReadingsPage(editor)
    rule = Page(
        editor, _("Rule"), ("rule", "calibration", "left_decides", "spread", "error_range", "change", "inspections")
    )
    rule.lay_out(
        _("How does the uncertainty enter the verdict? The protocol names the rule (G 19, 5.3 and 8.4)."),
        [
            rule_sections.rule_section(editor, list(RuleKind)),
            rule_sections.gate_section(editor),
            check_sections.further_section(editor),
            _as_found_section(editor),
            rule_sections.tar_section(editor),
            instrument_sections.calibration_section(editor),
        ],
        [pictures.rule(editor), check_sections.inspections_section(editor)],
    )
    return [instrument, readings, UncertaintyPage(editor), rule]


def _as_found_section(editor: Editor) -> Section:
    section = Section(_("As found and as left"), lambda study: study.readings.has(columns.CONDITION.key))
    text = _("Where a point was tested again as left, its readings as found are only stated")
    section.row("", CheckField(editor, "left_decides", text))
    return section
