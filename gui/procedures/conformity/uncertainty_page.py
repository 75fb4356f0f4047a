"""The uncertainty of the error, whole or by its four components (G 19, 8.2)."""

from collections.abc import Collection, Sequence
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from engine.i18n import N_, _
from engine.problems import Problem
from engine.procedures.conformity import names
from engine.procedures.conformity.chain.transfer import input_unit, output_unit
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.presentation.particulars import uncertainty_summary
from engine.procedures.conformity.study import ConformityStudy, Distribution, Given, Scale, Shape, Side, Term, Treatment
from engine.study import fields
from gui.editor import Editor
from gui.forms.form import Page, Row, Section, When, only
from gui.forms.inputs import ActionButton, AmountField, ChoiceField, Echo, NumberField, TextField
from gui.forms.labels import Label
from gui.forms.repeated import RepeatedRows, remover
from gui.procedures.conformity import pictures
from gui.procedures.conformity.error_unit import error_unit
from gui.procedures.conformity.instrument_sections import certificate_section
from gui.procedures.conformity.limit_sections import unit
from gui.procedures.conformity.standards_section import standards_rows
from gui.procedures.shared.links import link_parts
from gui.procedures.shared.sections import is_one_of

_SCALES = {
    Scale.ABSOLUTE: N_("constant"),
    Scale.READING: N_("% of the reading"),
    Scale.MEASURED: N_("% of the measured value"),
    Scale.SPAN: N_("% of the span"),
    Scale.SUM: N_("constant + % of the reading"),
    Scale.COLUMN: N_("for each point, in Readings"),
    Scale.CERTIFICATE: N_("from the certificate's table"),
}
_SIDES = {Side.ERROR: N_("in the error"), Side.INPUT: N_("at the input"), Side.OUTPUT: N_("at the output")}
_SIZED = (Scale.ABSOLUTE, Scale.READING, Scale.MEASURED, Scale.SPAN, Scale.SUM)
_USUAL = (Treatment.UNDECIDED, Treatment.STATED, Treatment.NEGLIGIBLE)
_TREATMENTS = {
    "standard": _USUAL,
    "indication": _USUAL,
    "repeatability": (
        Treatment.UNDECIDED,
        Treatment.READINGS,
        Treatment.EARLIER,
        Treatment.STATED,
        Treatment.NEGLIGIBLE,
    ),
    "conditions": (*_USUAL, Treatment.IN_MPE),
}


def coverage_parts(editor: Editor, term: str) -> list[QWidget]:
    """The k of a term, on show where the term is a certificate's U."""
    expanded = is_one_of(f"{term}.given", Given.EXPANDED)
    return [
        only(expanded, Echo(editor, lambda study: "k =")),
        only(expanded, NumberField(editor, f"{term}.k", characters=4)),
    ]


def _term_parts(editor: Editor, term: str) -> list[QWidget]:
    def typed(*scales: Scale) -> When:
        def when(study: Any) -> bool:
            entry: Term = fields.get(study, term)
            return entry.given is not Given.STUDY and entry.scale in scales

        return when

    def has_sides(study: ConformityStudy) -> bool:
        """A per cent of the reading is the same in any unit."""
        has_units = bool(study.instrument.error_unit.strip()) and not typed(Scale.READING, Scale.MEASURED)(study)
        differ = study.transfer.shape is not Shape.SAME or has_units
        return typed(*_SIZED)(study) and (differ or fields.get(study, term).side is not Side.ERROR)

    def own_unit(study: ConformityStudy) -> str:
        side = fields.get(study, term).side
        return (
            error_unit(study) if side is Side.ERROR else (input_unit if side is Side.INPUT else output_unit)(study)[:20]
        )

    def size_unit(study: ConformityStudy) -> str:
        return own_unit(study) if typed(Scale.ABSOLUTE, Scale.SUM)(study) else "%"

    return [
        ChoiceField(editor, f"{term}.given", names.GIVEN),
        *link_parts(editor, term, is_one_of(f"{term}.given", Given.STUDY)),
        only(typed(*Scale), ChoiceField(editor, f"{term}.scale", _SCALES)),
        only(typed(*_SIZED), AmountField(editor, f"{term}.value", size_unit, characters=9)),
        only(typed(Scale.ABSOLUTE, Scale.SUM), Echo(editor, own_unit)),
        only(typed(Scale.SUM), Echo(editor, lambda study: "+")),
        only(typed(Scale.SUM), NumberField(editor, f"{term}.percent", characters=7)),
        only(typed(Scale.READING, Scale.MEASURED, Scale.SPAN, Scale.SUM), Echo(editor, lambda study: "%")),
        only(has_sides, ChoiceField(editor, f"{term}.side", _SIDES)),
        *coverage_parts(editor, term),
        only(typed(*Scale), TextField(editor, f"{term}.note", _("source (optional)"))),
    ]


def distribution_rows(section: Section, editor: Editor, offered: Collection[Distribution]) -> None:
    path = "uncertainty.distribution"
    section.row(_("Distribution"), ChoiceField(editor, path, {key: names.DISTRIBUTIONS[key] for key in offered}))
    section.row(
        _("Degrees of freedom"), NumberField(editor, "uncertainty.dof"), when=is_one_of(path, Distribution.STUDENT)
    )
    section.row(_("Seed"), NumberField(editor, "uncertainty.seed"), when=is_one_of(path, Distribution.MONTE_CARLO))


def factor_row(section: Section, editor: Editor) -> None:
    """An applied what-if may leave a factor on u_E. It is on show until it is 1 again."""
    field = NumberField(editor, "uncertainty.factor")
    section.row(_("Factor on u_E"), field, when=lambda study: study.uncertainty.factor != "1" or field.hasFocus())


def _set_up(study: ConformityStudy) -> str:
    parts = (study.instrument.kind, study.circumstances.standard, study.circumstances.conditions)
    return "; ".join(filter(None, parts)) or _(
        "The instrument, the standard and the conditions go on the Instrument page."
    )


def _model(study: ConformityStudy) -> str:
    model = "E = I + e/2 − ΔL − L" if study.instrument.changeover else _("E = indication − reference")
    if study.transfer.shape is not Shape.SAME:
        model = _("E = output − expected output")
    return _("{model}, with its uncertainty given").format(model=model)


def _term_row(editor: Editor, path: str, index: int) -> Row:
    def remove() -> None:
        terms = editor.get(path)
        editor.put({path: terms[:index] + terms[index + 1 :] or (Term(),)}, _("removing a term"))

    return Row(
        *_term_parts(editor, f"{path}.{index}"), remover(f"{path}.{index}.remove", _("Remove this term"), remove)
    )


class UncertaintyPage(Page):
    def __init__(self, editor: Editor) -> None:
        super().__init__(editor, _("Uncertainty"), ("uncertainty", "certificate", "standards"))
        ways = {False: N_("as one figure for the whole error"), True: N_("by its four components")}
        sources = Section("")
        sources.row(_("1. The test"), Echo(editor, _set_up, wrap=True))
        standards_rows(sources, editor)
        sources.row(_("2. The model"), Echo(editor, _model), ChoiceField(editor, "uncertainty.itemised", ways))
        sources.row(
            _("3–6. Whole, u_E"),
            *_term_parts(editor, "uncertainty.whole"),
            when=is_one_of("uncertainty.itemised", False),
        )
        for step, name in enumerate(names.COMPONENTS, 3):
            self._component_rows(sources, step, name)
        sources.note(_("With no uncertainty at hand, the standard's limit of error will do: enter it as a ± bound."))
        spread = Section(_("7. Combination"))
        distribution_rows(spread, editor, list(Distribution))
        hint = _("Left empty, they come from the repeats (Welch–Satterthwaite).")
        spread.note(hint, is_one_of("uncertainty.distribution", Distribution.STUDENT))
        kinds = {False: N_("fixed"), True: N_("for 95 % under the distribution")}
        fixed = only(
            is_one_of("uncertainty.k_from_distribution", False), NumberField(editor, "uncertainty.k", characters=5)
        )
        spread.row(_("Coverage factor k"), ChoiceField(editor, "uncertainty.k_from_distribution", kinds), fixed)
        factor_row(spread, editor)

        self.total = Label(wrap=True)
        spread.add(self.total)
        intro = _(
            "How well is each error known? Enter every figure as its source states it (the seven steps of G 19, 8.2)."
        )
        self.lay_out(intro, [certificate_section(editor), spread], [pictures.uncertainty(editor)], above=sources)

    def refresh(self, problems: Sequence[Problem]) -> None:
        super().refresh(problems)
        self.total.say(uncertainty_summary(self.editor.result) if isinstance(self.editor.result, Result) else "")

    def focus_first(self) -> None:
        """The first field that is still to be filled in."""
        super().focus_first()
        for problem in [own for own in self.editor.problems if own.missing and self.owns(own.field)][:1]:
            self.reveal(problem)

    def _component_rows(self, section: Section, step: int, name: str) -> None:
        editor, path = self.editor, f"uncertainty.{name}"

        def treated(*treatments: Treatment) -> When:
            def when(study: Any) -> bool:
                return study.uncertainty.itemised and fields.get(study, f"{path}.treatment") in treatments

            return when

        def add() -> None:
            editor.put({f"{path}.terms": (*editor.get(f"{path}.terms"), Term(Given.BOUND))}, _("adding a term"))

        terms = RepeatedRows(editor, f"{path}.terms", partial(_term_row, editor, f"{path}.terms"))
        choice = ChoiceField(editor, f"{path}.treatment", {key: names.TREATMENTS[key] for key in _TREATMENTS[name]})
        earlier = treated(Treatment.EARLIER)
        section.row(
            f"{step}. {_(names.COMPONENTS[name])}",
            choice,
            only(treated(Treatment.NEGLIGIBLE), TextField(editor, f"{path}.note", _("why (G 19, 6)"))),
            only(earlier, Echo(editor, lambda study: "s =")),
            only(earlier, NumberField(editor, f"{path}.earlier_s")),
            only(earlier, unit(editor)),
            only(earlier, NumberField(editor, f"{path}.earlier_dof", _("degrees of freedom"), 18)),
            only(treated(Treatment.STATED), ActionButton(_("Add a term"), add, f"{path}.add")),
            when=treated(*Treatment),
        )
        section.add(terms, " ", treated(Treatment.STATED))
