"""The worked examples that ship with the program."""

from dataclasses import dataclass, replace
from typing import Any

from engine import fields
from engine.files import project_file
from engine.i18n import N_, _
from engine.project import Entry
from resources import FOLDER

WORDED = frozenset(("name", "note", "kind", "standard", "conditions", "evidence", "unit"))  # the fields that hold words


def translated(study: Any) -> Any:
    """An example, or a blank study, in the user's language."""
    return fields.with_texts(study, WORDED, _)


@dataclass(frozen=True)
class Example:
    file: str
    title: str
    summary: str

    def load(self) -> list[Entry]:
        from engine.dependencies import copied  # not needed to show the home page

        project = project_file.load(FOLDER / "examples" / f"{self.file}.guardband")
        return [replace(entry, name=_(entry.name), study=translated(entry.study)) for entry in copied(project.entries)]


EXAMPLES = (
    Example("gauge-run", N_("Pressure gauge run"), N_("12 made-up points, of which one fails")),
    Example("g19-annex-b", N_("OIML G 19, annex B"), N_("the risk of accepting one length")),
    Example("g19-annex-d", N_("OIML G 19, annex D"), N_("a guard band for a 5 % risk")),
    Example("g19-annexes-c-d", N_("OIML G 19, annexes C and D"), N_("a rig's budget, linked to the gauge check")),
    Example("jcgm-106", N_("JCGM 106, 9.5"), N_("the global risks of two productions")),
    Example("iso-21749-clause-5", N_("ISO/TS 21749, clause 5"), N_("three kinds of bias in probes")),
    Example("iso-21749-clause-8", N_("ISO/TS 21749, clause 8"), N_("days, runs and a probe's bias in one budget")),
    Example("iso-21748-c1", N_("ISO 21748, C.1"), N_("exhaust gas: U straight from s_R")),
    Example("iso-21748-c2", N_("ISO 21748, C.2"), N_("meat content: two methods in a budget")),
    Example("iso-21748-c3", N_("ISO 21748, C.3"), N_("plate counts, on a logarithmic scale")),
    Example("iso-21748-c4", N_("ISO 21748, C.4"), N_("crude fibre: precision by level, and bias")),
    Example("gost-8878-uranium", N_("GOST R 8.878, annex В"), N_("uranium: sampling against analysis")),
)
