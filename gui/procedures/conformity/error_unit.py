"""The unit of the errors. Limits and uncertainties are typed in it, so a change must not relabel them unasked."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from engine.i18n import _
from engine.procedures.conformity.chain.transfer import output_unit, unit_of_errors
from engine.procedures.conformity.columns import UNIT
from engine.procedures.conformity.restating import is_relative, restated, without_sizes
from engine.procedures.conformity.study import ConformityStudy
from engine.units.exact import is_convertible
from gui.editor import Editor
from gui.forms import dialogs
from gui.forms.inputs import Presets, TextField

_PATH = "instrument.error_unit"


def error_unit(study: ConformityStudy) -> str:
    return unit_of_errors(study)[:20] or (_("in each row's unit") if study.readings.has(UNIT.key) else "")


def error_unit_parts(editor: Editor) -> list[QWidget]:
    usual = [("", _("the indication's unit")), ("%", _("% of the reading")), (_("% of span"), _("% of the span"))]
    field, presets = _Field(editor), Presets(editor, _PATH, _("Usual"), usual)
    presets.menu().aboutToShow.connect(field.begin)
    presets.menu().aboutToHide.connect(lambda: QTimer.singleShot(0, field, field.settle))  # after the choice, if any
    return [field, presets]


class _Field(TextField):
    def __init__(self, editor: Editor) -> None:
        super().__init__(editor, _PATH, _("the same; or %, mV…"), 20)
        self._before = ""  # the unit in which the figures were entered, while another is being given
        self.editingFinished.connect(self.settle)

    def begin(self) -> None:
        self._before = self._before or unit_of_errors(self.editor.study)

    def settle(self) -> None:
        study = self.editor.study
        old, new, self._before = self._before, unit_of_errors(study), ""
        if not (old and new) or old == new:
            return
        if is_convertible(old, new) and is_relative(study, old) == is_relative(study, new):
            changed, same = restated(study, old, new), restated(study, new, new)
            text, way = (
                _("The limits and uncertainties were entered in {old}. Convert them to {new}?"),
                _("Convert them"),
            )
        else:
            changed, same = without_sizes(study), study
            text = _(
                "The limits and uncertainties were entered in {old}, and cannot be converted to {new}. Clear them?"
            )
            way = _("Clear them")
        if changed == same:
            return
        answer = dialogs.ask(self, text.format(old=old, new=new), way, _("No, they are in {unit}").format(unit=new))
        if answer == 0:
            self.editor.replace(changed, _("choice"))
        elif answer is None:
            self.editor.put({_PATH: "" if old == output_unit(study) else old}, _("choice"))

    def _store(self, text: str) -> None:
        self.begin()
        super()._store(text)
