"""What the choices of a gauge check are called, in the window and in reports alike."""

from engine.i18n import N_
from engine.procedures.conformity.study import (
    Comparison,
    Distribution,
    Given,
    Measure,
    RuleKind,
    Shape,
    Side,
    Treatment,
)

COMPONENTS = {
    "standard": N_("Measurement standard, u_S"),
    "indication": N_("Indication, u_I"),
    "repeatability": N_("Repeatability, u_rep"),
    "conditions": N_("Rated conditions, u_roc"),
}
COMPONENT_SYMBOLS = {"standard": "u_S", "indication": "u_I", "repeatability": "u_rep", "conditions": "u_roc"}
TREATMENTS = {
    Treatment.UNDECIDED: N_("choose…"),
    Treatment.STATED: N_("as stated below"),
    Treatment.READINGS: N_("s/√n of each point's own readings"),
    Treatment.EARLIER: N_("an earlier study's s over √n"),
    Treatment.IN_MPE: N_("part of the MPE by agreement, not counted again"),
    Treatment.NEGLIGIBLE: N_("negligible"),
}
GIVEN = {
    Given.STANDARD: N_("standard uncertainty u"),
    Given.EXPANDED: N_("certificate's U and k"),
    Given.BOUND: N_("± bound, rectangular"),
    Given.TRIANGULAR: N_("± bound, triangular"),
    Given.RESOLUTION: N_("resolution"),
    Given.STUDY: N_("another study"),
}
DISTRIBUTIONS = {
    Distribution.NORMAL: N_("normal"),
    Distribution.STUDENT: N_("Student's t, scaled by u"),
    Distribution.RECTANGULAR: N_("rectangular"),
    Distribution.MONTE_CARLO: N_("Monte Carlo sample of the components"),
}
RULES = {
    RuleKind.SHARED: N_("Shared risk (G 19, 5.3.3)"),
    RuleKind.FALSE_ACCEPT: N_("Limited risk of false acceptance (G 19, 5.3.1)"),
    RuleKind.FALSE_REJECT: N_("Limited risk of false rejection (G 19, 5.3.2)"),
    RuleKind.GUARD_BAND: N_("Fixed guard band (G 19, 5.3.6)"),
    RuleKind.NON_BINARY: N_("Non-binary statement (ILAC-G8)"),
    RuleKind.M_OF_N: N_("m of n readings (G 19, 4)"),
    RuleKind.RSS: N_("Guard band: root of the difference of squares"),
    RuleKind.RP10: N_("Guard band: NCSL RP-10"),
    RuleKind.METHOD_6: N_("Guard band: Z540.3, method 6"),
    RuleKind.FACTOR: N_("Guard band: a factor γ on the MPE"),
}


SHAPES = {
    Shape.SAME: N_("the same quantity as the reference"),
    Shape.LINEAR: N_("an output, linear in the input"),
    Shape.ROOT: N_("an output, as the square root of the input"),
    Shape.RESISTANCE: N_("a thermometer's resistance"),
    Shape.THERMOCOUPLE: N_("a thermocouple's emf"),
    Shape.FORMULA: N_("an output, by a formula"),
    Shape.TABLE: N_("an output, by a table"),
    Shape.CURVE: N_("an output, by a calibration curve"),
}
SIDES = {Side.INPUT: N_("of the input"), Side.OUTPUT: N_("of the output")}


MEASURES = {
    Measure.NONE: N_("no limit"),
    Measure.ABSOLUTE: N_("a fixed value"),
    Measure.MPE: N_("a multiple of the MPE"),
    Measure.SPAN: N_("% of the span"),
    Measure.READING: N_("% of the reading"),
    Measure.INTERVAL: N_("a multiple of the interval e"),
    Measure.COLUMN: N_("given for each point"),
}
COMPARISONS = {
    Comparison.NONE: N_("nothing"),
    Comparison.BASE: N_("the change from a base condition"),
    Comparison.PREVIOUS: N_("the change from each condition to the next"),
    Comparison.RANGE: N_("the range over all conditions or runs"),
    Comparison.FAULT: N_("the fault under a disturbance"),
}
