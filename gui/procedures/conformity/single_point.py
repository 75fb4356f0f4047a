"""One value against its limits, on one page and with no sheet."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout

from engine.i18n import _
from engine.problems import Problem
from engine.procedures.conformity import columns, names
from engine.procedures.conformity.study import Distribution, MpeForm, RuleKind
from gui.editor import Editor
from gui.procedures.conformity.limit_sections import fixed_limit_rows, unit
from gui.procedures.conformity.live_view import LiveView
from gui.procedures.conformity.rule_sections import gate_section, rule_section
from gui.procedures.conformity.uncertainty_page import coverage_parts, distribution_rows, factor_row
from gui.widgets.form import Page, Section, scrolling
from gui.widgets.inputs import CellField, ChoiceField, NumberField, TextField
from gui.widgets.result_page import ResultArea


class SinglePointPage(Page):
    def __init__(self, editor: Editor) -> None:
        super().__init__(editor, _("Single point"), ("instrument", "readings", "mpe", "uncertainty", "rule"))
        value = Section(_("Error, or measured value"))
        error = CellField(editor, "readings", columns.ERROR.key)
        value.row(_("Value"), error, TextField(editor, "instrument.unit", _("unit"), 7))
        limits = Section(_("Limits"))
        fixed_limit_rows(limits, editor, (MpeForm.SYMMETRIC, MpeForm.LIMITS))
        spread = Section(_("Uncertainty"))
        spread.row(_("Given as"), ChoiceField(editor, "uncertainty.whole.given", names.GIVEN))
        size = NumberField(editor, "uncertainty.whole.value")
        spread.row(_("Size"), size, unit(editor), *coverage_parts(editor, "uncertainty.whole"))
        distribution_rows(spread, editor, (Distribution.NORMAL, Distribution.STUDENT, Distribution.RECTANGULAR))
        factor_row(spread, editor)
        rule = rule_section(editor, [kind for kind in RuleKind if kind is not RuleKind.M_OF_N], narrow=True)

        form = scrolling([value, limits, spread, rule, gate_section(editor, narrow=True)])
        form.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        form.setFixedWidth(max(rule.sizeHint().width(), spread.sizeHint().width()) + 24)
        self.area = ResultArea(self, LiveView(editor, single=True))
        layout = QHBoxLayout(self)
        layout.addWidget(form)
        layout.addWidget(self.area, 1)
        self.setFocusProxy(error)

    def refresh(self, problems: Sequence[Problem]) -> None:
        super().refresh([problem for problem in problems if not problem.missing])
        self.area.refresh()


def pages(editor: Editor) -> list[Page]:
    return [SinglePointPage(editor)]
