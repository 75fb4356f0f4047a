"""What to do after a gauge check."""

from engine.i18n import _
from engine.procedures.conformity.chain.verdict import Result
from gui.documents.doubts import Action
from gui.documents.next_steps import step, usual_steps
from gui.editor import Editor


def gauge_steps(editor: Editor) -> list[Action]:
    result: Result = editor.result
    own = []
    if (result.checks[0].short & result.counted & ~result.undecided).any():
        own.append(step(editor, "smallest-mpe", _("Smallest MPE"), "following:find_smallest_mpe"))
    if editor.entry.procedure == "conformity" and len(result.instruments) > 1:
        own.append(step(editor, "each-instrument", _("A protocol for each"), "types:one_for_each"))
    elif editor.entry.procedure == "conformity":
        own.append(step(editor, "next-instrument", _("Next instrument"), "types:next_one"))
    return usual_steps(editor, *own)
