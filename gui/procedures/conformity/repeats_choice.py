"""What the MPE holds for where readings are repeated: each of them, their mean, or not said."""

from engine.i18n import N_, _
from gui.editor import Editor
from gui.forms.choices import SteadyCombo
from gui.forms.inputs import Bound

_STATES = {  # by `average_repeats` and `mean_judged`
    (False, False): N_("each reading"),
    (True, True): N_("their mean"),
    (True, False): N_("not said: the mean is judged, and a reading outside the MPE is a doubt"),
}


class RepeatsChoice(SteadyCombo, Bound):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self.setObjectName("mean_judged")
        self.setAccessibleName(_("Where readings are repeated, the MPE holds for"))
        self.editor, self.path = editor, "mean_judged"
        self.addItems([_(title) for title in _STATES.values()])
        self.activated.connect(self._take)

    def load(self) -> None:
        study = self.editor.study
        self.setCurrentIndex(list(_STATES).index((study.average_repeats, study.average_repeats and study.mean_judged)))

    def _take(self, index: int) -> None:
        is_averaged, is_said = list(_STATES)[index]
        self.editor.put({"average_repeats": is_averaged, "mean_judged": is_said}, _("choice"))
