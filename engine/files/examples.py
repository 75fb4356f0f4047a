"""The worked examples that ship with the program."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from engine.files import project_file
from engine.frozen import frozen
from engine.i18n import N_, NP_, _
from engine.procedures import procedure
from engine.project.entries import Entry, Project
from engine.study import fields
from engine.text.numerals import split_suffix
from resources import FOLDER

# The fields that hold words.
WORDED = frozenset(
    (
        *("name", "note", "kind", "standard", "conditions", "evidence"),
        *("title", "source", "requirement", "clause", "items", "item", "condition", "base", "modification"),
    )
)
UNITS = frozenset(("unit", "input_unit", "range_unit", "x_unit", "y_unit"))  # apart, since g and s are symbols too


def translated(study: Any, translate: Callable[[str], str] = _) -> Any:
    """An example, or a blank study, in the user's language."""

    def with_its_unit(text: str) -> str:
        number, unit = split_suffix(text)
        return f"{number} {translate(NP_('unit', unit))}" if unit else text

    study = fields.with_texts(study, UNITS, lambda unit: translate(NP_("unit", unit)))
    study = fields.with_texts(study, ("range", "size"), with_its_unit)
    return fields.with_texts(study, WORDED, lambda text: "; ".join(map(translate, text.split("; "))))


@frozen
class Example:
    file: str
    title: str
    summary: str
    accepted: tuple[str, ...] = ()  # the codes of doubts that its data hold, and that the standard itself accepts

    def load(self) -> list[Entry]:
        from engine.project.dependencies import copied  # not needed to show the home page

        project = project_file.load(FOLDER / "examples" / f"{self.file}.guardband")
        entries = [replace(own, name=_(own.name), study=translated(own.study)) for own in copied(project.entries)]
        return self._with_acceptances(entries) if self.accepted else entries

    def _with_acceptances(self, entries: list[Entry]) -> list[Entry]:
        """They cannot be stored, since each is tied to a study's texts, which are translated."""
        from engine.project.dependencies import evaluate_all
        from engine.study.doubts import accepting

        results, found = evaluate_all(Project(tuple(entries)), entries), []
        for entry in entries:
            study = entry.study
            for doubt in procedure(entry.procedure).describe(results[entry.id]).doubts:
                if doubt.code in self.accepted and not doubt.place.study:
                    study = accepting(study, doubt, _("The standard's own example is computed in this way."))
            found.append(replace(entry, study=study))
        return found


EXAMPLES = (
    Example("gauge-run", N_("Pressure gauge run"), N_("12 made-up points, of which one fails")),
    Example("dial-gauge", N_("Dial gauge, 0 to 1.6 MPa"), N_("set to its marks, with hysteresis")),
    Example("transmitter", N_("Transmitter, 0 to 250 kPa"), N_("4–20 mA, in three cycles")),
    Example("pt100", N_("Pt100, class A"), N_("from ohms to degrees")),
    Example("thermocouple", N_("Thermocouple, type K"), N_("from millivolts, with a cold junction")),
    Example("balance", N_("Balance with three ranges"), N_("class III, by the changeover method")),
    Example("water-meter", N_("Water meter, Q3 = 2.5 m³/h"), N_("register readings; it fails at Q2")),
    Example("multimeter", N_("Multimeter, direct voltage"), N_("per cent of the reading plus digits")),
    Example("type-evaluation", N_("Type evaluation of a gauge"), N_("made-up: three specimens, seven tests")),
    Example("g19-annex-b", N_("One length, and the risk of accepting it"), N_("OIML G 19, annex B")),
    Example("g19-annex-d", N_("One pressure, with a guard band"), N_("OIML G 19, annex D")),
    Example("g19-annexes-c-d", N_("Pressure rig, linked to a gauge check"), N_("OIML G 19, annexes C and D")),
    Example("jcgm-106", N_("Resistors and bearings: global risks"), N_("JCGM 106, 9.5")),
    Example("guard-bands", N_("Guard bands compared"), N_("RSS, RP-10, method 6 and least cost")),
    Example("ea-4-02", N_("Gauge blocks, a multimeter and a calliper"), N_("EA-4/02, S4, S9 and S10")),
    Example("load-cell", N_("Load cell, 0 to 50 kN"), N_("made-up: a calibration curve, used in reverse")),
    Example("counting", N_("Count rate of a sample"), N_("made-up: Poisson and other distributions")),
    Example("unbalanced", N_("Resistor, with days missed"), N_("a made-up nested experiment, by REML")),
    Example("collaborative", N_("Eight laboratories"), N_("a made-up collaborative study")),
    Example(
        "iso-21749-clause-5",
        N_("Resistivity: the bias of probes"),
        N_("ISO/TS 21749, clause 5"),
        ("bias-uncorrected", "bias-varies"),
    ),
    Example(
        "iso-21749-clause-8",
        N_("Resistivity: days, runs and bias in a budget"),
        N_("ISO/TS 21749, clause 8"),
        ("bias-varies",),
    ),
    Example("iso-21748-c1", N_("Carbon monoxide in exhaust gas"), N_("ISO 21748, C.1")),
    Example("iso-21748-c2", N_("Meat content, from two methods"), N_("ISO 21748, C.2")),
    Example(
        "iso-21748-c3", N_("Plate counts, on a logarithmic scale"), N_("ISO 21748, C.3"), ("repeatability-unproven",)
    ),
    Example(
        "iso-21748-c4",
        N_("Crude fibre in feed"),
        N_("ISO 21748, C.4"),
        ("weak-check", "weak-reference"),
    ),
    Example("gost-8878-uranium", N_("Uranium: sampling against analysis"), N_("GOST R 8.878, annex В")),
)
