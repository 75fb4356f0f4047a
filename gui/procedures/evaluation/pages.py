"""The wizard of a type evaluation."""

from functools import partial

from engine.i18n import _
from engine.procedures.conformity.study import RuleKind
from engine.procedures.evaluation.editing import without_specimen
from engine.procedures.evaluation.planning import is_begun
from engine.procedures.evaluation.study import Specimen, new_id
from gui.editor import Editor
from gui.forms import dialogs
from gui.forms.form import Page, Row, Section
from gui.forms.inputs import ActionButton, TextField
from gui.forms.repeated import RepeatedRows, remover
from gui.procedures.conformity import instrument_sections, limit_sections, pictures, rule_sections
from gui.procedures.conformity.uncertainty_page import UncertaintyPage
from gui.procedures.evaluation.overview import OverviewPage
from gui.procedures.evaluation.programme_page import ProgrammePage


def pages(editor: Editor) -> list[Page]:
    kind = Page(editor, _("Type"), ("instrument", "mpe", "transfer", "specimens"))
    kind.lay_out(
        _("What is being evaluated, and on which specimens? The tests take their points from its range."),
        [
            limit_sections.instrument_section(editor, of_a_type=True),
            instrument_sections.characteristic_section(editor),
            _specimens_section(editor),
        ],
        [limit_sections.mpe_section(editor, of_a_type=True), pictures.limits(editor)],
    )
    rule = Page(editor, _("Rule"), ("rule",))
    rule.lay_out(
        _("How does the uncertainty enter the verdict? The protocol names the rule (G 19, 5.3 and 8.4)."),
        [rule_sections.rule_section(editor, list(RuleKind)), rule_sections.gate_section(editor)],
        [pictures.rule(editor)],
    )
    return [kind, ProgrammePage(editor), UncertaintyPage(editor), rule, OverviewPage(editor)]


def _specimens_section(editor: Editor) -> Section:
    def add() -> None:
        editor.put({"specimens": (*editor.study.specimens, Specimen(new_id()))}, _("adding a specimen"))
        section.findChildren(TextField, f"specimens.{len(editor.study.specimens) - 1}.serial")[0].setFocus()

    section = Section(_("Specimens"))
    section.add(RepeatedRows(editor, "specimens", partial(_specimen_row, section, editor)))
    more = ActionButton(_("Add a specimen"), add, "specimens")
    more.path = "specimens"
    section.row("", more)
    return section


def _specimen_row(section: Section, editor: Editor, index: int) -> Row:
    def remove() -> None:
        specimen = editor.study.specimens[index]
        has_record = any(run.specimen == specimen.id and is_begun(run) for run in editor.study.runs)
        question = _("This specimen has readings, which will be deleted with it.")
        if not has_record or dialogs.ask(section, question, _("Delete")) is not None:
            editor.replace(without_specimen(editor.study, specimen), _("removing a specimen"), "specimens")

    serial = TextField(editor, f"specimens.{index}.serial", _("serial number"), 16)
    note = TextField(editor, f"specimens.{index}.note", _("remark (optional)"))
    for field in (serial, note):
        field.setAccessibleName(field.placeholderText())
    return Row(serial, note, remover(f"specimens.{index}.remove", _("Remove this specimen"), remove))
