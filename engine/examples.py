"""The worked examples that ship with the program."""

from dataclasses import dataclass, replace

from engine.files import project_file
from engine.i18n import N_, _
from engine.project import Entry
from resources import FOLDER


@dataclass(frozen=True)
class Example:
    file: str
    title: str
    summary: str

    def load(self) -> list[Entry]:
        from engine.dependencies import copied  # not needed to show the home page

        project = project_file.load(FOLDER / "examples" / f"{self.file}.guardband")
        return [replace(entry, name=_(entry.name)) for entry in copied(project.entries)]


EXAMPLES = (
    Example("gauge-run", N_("Pressure gauge run"), N_("12 made-up points, of which one fails")),
    Example("g19-annex-b", N_("OIML G 19, annex B"), N_("the risk of accepting one length")),
    Example("g19-annex-d", N_("OIML G 19, annex D"), N_("a guard band for a 5 % risk")),
    Example("g19-annexes-c-d", N_("OIML G 19, annexes C and D"), N_("a rig's budget, linked to the gauge check")),
    Example("iso-21749-clause-8", N_("ISO/TS 21749, clause 8"), N_("days, runs and a probe's bias in one budget")),
)
