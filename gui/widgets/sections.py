"""Rows and sections that the pages of several procedures share."""

from engine import fields
from engine.i18n import N_, _
from gui.editor import Editor
from gui.widgets.form import Section, When, only
from gui.widgets.inputs import CheckField, ChoiceField, Echo, LinkField, NumberField, Presets


def is_one_of(path: str, *values: object) -> When:
    return lambda study: fields.get(study, path) in values


def unit_of(editor: Editor, path: str = "unit") -> Echo:
    return Echo(editor, lambda study: fields.get(study, path)[:20])


def coverage_section(editor: Editor, needs_probability: When = lambda study: False) -> Section:
    section, fixed = Section(_("Expanded uncertainty")), is_one_of("coverage.fixed", True)
    ways = {False: N_("Student's t at the effective degrees of freedom"), True: N_("fixed")}
    k = only(fixed, NumberField(editor, "coverage.k", characters=5))
    section.row(_("Coverage factor k"), ChoiceField(editor, "coverage.fixed", ways), k)
    usual = Presets(
        editor, "coverage.percent", _("Usual"), [(value, value) for value in ("95", "95.45", "99", "99.73")]
    )
    percent = NumberField(editor, "coverage.percent", characters=7)
    section.row(
        _("Coverage probability"), percent, "%", usual, when=lambda study: not fixed(study) or needs_probability(study)
    )
    section.row("", CheckField(editor, "coverage.round_up", _("Round U up, not to the nearest")))
    return section


def supplied_rows(
    section: Section, editor: Editor, path: str, *, with_dof: bool = True, when: When = lambda study: True
) -> None:
    def linked(wanted: bool) -> When:
        return lambda study: when(study) and fields.get(study, f"{path}.linked") is wanted

    ways = {False: N_("typed"), True: N_("another study")}
    section.row(_("Source"), ChoiceField(editor, f"{path}.linked", ways), when=when)
    section.row("", LinkField(editor, f"{path}.link"), when=linked(True))
    section.row(_("Standard u"), NumberField(editor, f"{path}.u"), unit_of(editor), when=linked(False))
    if with_dof:
        section.row(_("Degrees of freedom"), NumberField(editor, f"{path}.dof", "∞"), when=linked(False))
