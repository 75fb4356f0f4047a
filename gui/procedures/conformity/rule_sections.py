"""The decision rule, and the gate of maximum permissible uncertainty."""

from collections.abc import Collection

from engine.i18n import N_, _
from engine.procedures.conformity import names
from engine.procedures.conformity.chain.rules import BAND_RULES, GUARD_BANDS, RISK_RULES
from engine.procedures.conformity.study import RuleKind
from engine.procedures.shared.uncertainty_basis import GateBasis
from gui.editor import Editor
from gui.forms.form import Section, When
from gui.forms.inputs import CheckField, ChoiceField, Echo, NumberField, Presets
from gui.procedures.conformity.limit_sections import unit

_MEANINGS = {
    RuleKind.SHARED: N_(
        "A point passes if its error lies inside the MPE. On the limit itself the verdict is wrong half of the "
        "time, so this rule usually goes with a limit on the uncertainty."
    ),
    RuleKind.FALSE_ACCEPT: N_(
        "A point passes only if the chance that its true error lies outside the MPE is no more than the stated "
        "risk. This protects the instrument's user."
    ),
    RuleKind.FALSE_REJECT: N_(
        "A point fails only if it lies outside the MPE and the chance that it conforms is no more than the stated "
        "risk. This protects the maker, and is not for type approval."
    ),
    RuleKind.GUARD_BAND: N_("A point passes if its error lies inside the MPE by at least r times its U."),
    RuleKind.NON_BINARY: N_(
        "Within r·U of a limit the verdict is a conditional pass on the inside, and a conditional fail on the outside."
    ),
    RuleKind.M_OF_N: N_("A point passes if at least m of its single readings lie inside the MPE."),
    RuleKind.RSS: N_("A point passes if its error is at most √(MPE² − (2u)²)."),
    RuleKind.RP10: N_(
        "A point passes if its error is at most (1.25 − 1/TUR)·MPE. From a TUR of 4 there is no guard band."
    ),
    RuleKind.METHOD_6: N_(
        "The guard band keeps the global risk of false acceptance at 2 % or less. The risk at one point may be larger."
    ),
    RuleKind.FACTOR: N_("A point passes if its error is at most γ·MPE, with the γ that the verification method gives."),
}


def _rule_is(*kinds: RuleKind) -> When:
    return lambda study: study.rule.kind in kinds


def rule_section(editor: Editor, offered: Collection[RuleKind], *, narrow: bool = False) -> Section:
    section = Section(_("Decision rule"))
    choice = ChoiceField(editor, "rule.kind", {kind: names.RULES[kind] for kind in offered})
    section.row("" if narrow else _("Rule"), choice)
    if not narrow:
        section.row("", Echo(editor, lambda study: _(_MEANINGS[study.rule.kind]), wrap=True, quiet=True))
    section.row(_("Risk allowed"), NumberField(editor, "rule.risk_percent"), "%", when=_rule_is(*RISK_RULES))
    usual = [(value, f"{value}: {_(source)}") for value, source in GUARD_BANDS]
    guard = NumberField(editor, "rule.guard", characters=6), Presets(editor, "rule.guard", _("Usual"), usual)
    section.row(_("Guard band r"), guard[0], "× U", guard[1], when=_rule_is(*BAND_RULES))
    section.row(
        _("Factor γ"), NumberField(editor, "rule.factor", characters=6), f"× {_('MPE')}", when=_rule_is(RuleKind.FACTOR)
    )
    section.row(_("Readings required, m"), NumberField(editor, "rule.required"), when=_rule_is(RuleKind.M_OF_N))
    return section


def gate_section(editor: Editor, *, narrow: bool = False) -> Section:
    def gated(study: object) -> bool:
        return bool(editor.study.rule.gate)

    def fraction(path: str, example: str = "") -> tuple[NumberField, str, Presets]:
        usual = Presets(editor, path, _("Usual"), [(value, value) for value in ("1/3", "1/5")])
        return NumberField(editor, path, example, 6 if narrow else 11), f"× {_('MPE')}", usual

    section = Section(_("Maximum permissible uncertainty"))
    section.row("", CheckField(editor, "rule.gate", _("Limit the uncertainty (G 19, 5.3.4)")))
    section.row(_("Of the error"), *fraction("rule.gate_error"), when=gated)
    if not narrow:
        section.row(_("Of the standard"), *fraction("rule.gate_standard", _("no limit")), when=gated)
    bases = {GateBasis.EXPANDED: N_("expanded U (5.3.4)"), GateBasis.STANDARD: N_("standard u (annex D)")}
    section.row(_("Compare"), ChoiceField(editor, "rule.gate_basis", bases), when=gated)
    if not narrow:
        section.note(
            _(
                "An uncertainty above the limit fails the test: the set-up is then at fault, not the instrument. "
                "G 19 compares the expanded uncertainty in clause 5.3.4 and the standard one in annexes B and D, "
                "and the choice can change the verdict."
            )
        )
    return section


def tar_section(editor: Editor) -> Section:
    section = Section(_("Test accuracy ratio (optional)"))
    section.row(_("The standard's own MPE ±"), NumberField(editor, "rule.standard_mpe"), unit(editor))
    section.note(_("Without it, the TAR is the MPE over U_S, where the uncertainty is given by components."))
    return section
