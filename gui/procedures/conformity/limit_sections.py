"""The instrument, its limits and the circumstances of the test."""

from collections.abc import Collection
from functools import partial

from PySide6.QtWidgets import QWidget

from engine.document.phrasing import typed
from engine.i18n import N_, NP_, _, pgettext
from engine.instruments.classes import WeighingClass, accuracy_classes
from engine.procedures.conformity.chain.transfer import flow_unit, input_unit, output_unit, range_unit
from engine.procedures.conformity.columns import STEP_COLUMNS, has_own_digits
from engine.procedures.conformity.presets import kind_of
from engine.procedures.conformity.study import ConformityStudy, HysteresisForm, MpeForm, Shape
from engine.text.numerals import parse
from gui.editor import Editor
from gui.forms.form import Section, When, only
from gui.forms.inputs import AmountField, CheckField, ChoiceField, Echo, NumberField, Presets, TextField
from gui.grid.view import small_grid
from gui.procedures.conformity.error_unit import error_unit, error_unit_parts
from gui.procedures.conformity.instrument_sections import is_asked, kind_rows, usual_units
from gui.procedures.shared.sections import is_one_of

_FORMS = {
    MpeForm.SYMMETRIC: N_("± a fixed value"),
    MpeForm.LIMITS: N_("unequal or one-sided limits"),
    MpeForm.SPAN: N_("% of the span (accuracy class)"),
    MpeForm.READING: N_("% of the reading"),
    MpeForm.TWO_TERM: N_("a class c/d (GOST 8.401)"),
    MpeForm.SUM: N_("a sum of per cents, a constant and digits"),
    MpeForm.STEPS: N_("steps over the range"),
    MpeForm.WEIGHING: N_("a weighing class (OIML R 76)"),
    MpeForm.COLUMN: N_("a column of the readings"),
}
_HYSTERESIS = {
    HysteresisForm.NONE: N_("none: only report it"),
    HysteresisForm.ABSOLUTE: N_("a fixed value"),
    HysteresisForm.MPE: N_("a multiple of the MPE"),
    HysteresisForm.SPAN: N_("% of the span"),
    HysteresisForm.COLUMN: N_("a column of the readings"),
}


def unit(editor: Editor) -> Echo:
    return Echo(editor, error_unit)


def _reading_unit(editor: Editor) -> Echo:
    return Echo(editor, lambda study: study.instrument.unit[:20])


class _Unit(TextField):
    """Its example suits the kind of instrument."""

    def load(self) -> None:
        super().load()
        kind = kind_of(self.editor.study)
        usual = pgettext("unit", kind.units[0] if kind and kind.units else "kPa")
        self.setPlaceholderText(_("such as {unit}").format(unit=usual))


class _RangeUnit(TextField):
    """Left empty, it shows the unit of the readings."""

    def load(self) -> None:
        super().load()
        self.setPlaceholderText(input_unit(self.editor.study)[:20] or _("unit"))


def _unit_of_steps(study: ConformityStudy) -> str:
    return (flow_unit(study) if study.mpe.by_flow else input_unit(study))[:20]


def _form_is(*forms: MpeForm) -> When:
    return lambda study: study.mpe.form in forms


def _may_be_normalised(study: ConformityStudy) -> bool:
    """Only where the range does not start at zero does it usually differ from the span."""
    is_reduced = study.mpe.form in (MpeForm.SPAN, MpeForm.SUM) and study.transfer.shape is Shape.SAME
    return is_reduced and bool(parse(study.instrument.range_low) or study.mpe.normalising)


def instrument_section(editor: Editor, *, of_a_type: bool = False) -> Section:
    section = Section(_("Instrument"))
    kind_rows(section, editor)
    section.row(_("Type"), TextField(editor, "instrument.kind", _("optional")))
    if not of_a_type:
        section.row(_("Serial number"), TextField(editor, "instrument.serial", _("optional")))
    section.row(_("Unit"), _Unit(editor, "instrument.unit", characters=11), *usual_units(editor, "instrument.unit"))
    section.row(_("Errors in"), *error_unit_parts(editor))
    ends = [NumberField(editor, f"instrument.range_{end}", characters=9) for end in ("low", "high")]
    section.row(_("Range"), ends[0], _("to"), ends[1], _RangeUnit(editor, "instrument.range_unit", characters=8))
    changeover = CheckField(editor, "instrument.changeover", _("Digital balance, tested by the changeover method"))
    section.row("", changeover, when=is_asked("changeover", lambda study: study.instrument.changeover))
    section.row(
        _("Interval e"),
        AmountField(editor, "instrument.interval", output_unit, _("5 g, or 1/2/10 g"), 17),
        _reading_unit(editor),
        when=lambda study: study.instrument.changeover and study.mpe.form is not MpeForm.WEIGHING,
    )
    maxima = AmountField(editor, "instrument.maxima", output_unit, "2000/5000/15000", 18)
    section.row(
        _("Max of each partial range"),
        maxima,
        _reading_unit(editor),
        when=lambda study: "/" in study.instrument.interval,
    )
    if not of_a_type:
        zero = NumberField(editor, "instrument.zero_error", _("from the zero-load reading"), 26)
        section.row(_("Error at zero"), zero, _reading_unit(editor), when=lambda study: study.instrument.changeover)
    return section


def circumstances_section(editor: Editor) -> Section:
    section = Section(_("For the protocol (optional)"))
    section.row(_("Standard used"), TextField(editor, "circumstances.standard", _("type, number, certificate")))
    section.row(_("Conditions"), TextField(editor, "circumstances.conditions", _("temperature, humidity")))
    section.row(_("Date"), TextField(editor, "circumstances.date"))
    section.row(_("Tested by"), TextField(editor, "circumstances.tested_by"))
    return section


def fixed_limit_rows(section: Section, editor: Editor, forms: Collection[MpeForm]) -> None:
    section.row(_("Given as"), ChoiceField(editor, "mpe.form", {form: _FORMS[form] for form in forms}))
    section.row(
        _("MPE ±"), AmountField(editor, "mpe.value", error_unit), unit(editor), when=_form_is(MpeForm.SYMMETRIC)
    )
    for title, path in ((NP_("mpe", "Lower limit"), "mpe.lower"), (NP_("mpe", "Upper limit"), "mpe.upper")):
        section.row(
            _(title), AmountField(editor, path, error_unit, _("none")), unit(editor), when=_form_is(MpeForm.LIMITS)
        )


def _unread_mpe(study: ConformityStudy) -> str:
    return "; ".join(own.items for own in study.source.notes if own.code == "stated-mpe")


def mpe_section(editor: Editor, *, of_a_type: bool = False) -> Section:
    section = Section(_("Maximum permissible error (MPE)"))
    if not of_a_type:
        quoted = Echo(editor, _unread_mpe, wrap=True)
        section.row(_("The sheet says"), quoted, when=lambda study: bool(_unread_mpe(study)))
    fixed_limit_rows(section, editor, _FORMS)
    section.note(_("Give each limit with its sign. Leave one empty for a one-sided test."), _form_is(MpeForm.LIMITS))

    in_sum = _form_is(MpeForm.SUM)
    of_reading = AmountField(editor, "mpe.reading_percent", lambda study: "%", _("or 50 ppm, 2 mm/m"), 19)
    section.row(_("Of the reading"), of_reading, "%", when=_form_is(MpeForm.READING, MpeForm.SUM))
    classes = Presets(editor, "mpe.span_percent", _("Class"), [(name, name) for name in accuracy_classes()])
    of_span = NumberField(editor, "mpe.span_percent")
    section.row(_("Of the span"), of_span, "%", classes, when=_form_is(MpeForm.SPAN, MpeForm.SUM))
    section.row(
        _("Normalising value"),
        AmountField(editor, "mpe.normalising", range_unit, _("the span")),
        Echo(editor, lambda study: range_unit(study)[:20]),
        when=lambda study: study.mpe.is_normalised or _may_be_normalised(study),
    )
    section.row(
        _("Class c/d"),
        TextField(editor, "mpe.two_term", typed("0.2") + "/" + typed("0.04"), 12),
        when=_form_is(MpeForm.TWO_TERM),
    )
    section.row(_("Constant"), AmountField(editor, "mpe.constant", error_unit), unit(editor), when=in_sum)
    digits = NumberField(editor, "mpe.digits", characters=4), AmountField(editor, "mpe.digit", error_unit)
    sized = (Echo(editor, lambda study: _("each of")), digits[1], unit(editor))
    section.row(
        _("Digits"),
        digits[0],
        *(only(lambda study: not has_own_digits(study), part) for part in sized),
        only(has_own_digits, Echo(editor, lambda study: _("each of the row's resolution"))),
        when=in_sum,
    )

    section.row("", CheckField(editor, "mpe.larger", _("Only the largest part holds, and not their sum")), when=in_sum)

    stepped = _form_is(MpeForm.STEPS)
    section.row("", small_grid(editor, "mpe.steps", STEP_COLUMNS, 6), when=stepped)
    followed = {False: N_("the reference value"), True: N_("the flow rate")}
    section.row(
        _("The steps follow"), ChoiceField(editor, "mpe.by_flow", followed), Echo(editor, _unit_of_steps), when=stepped
    )
    owners = {False: N_("that step"), True: N_("the next step")}
    section.row(_("A step's end belongs to"), ChoiceField(editor, "mpe.open_ends", owners), when=stepped)
    bases = {False: N_("the reference value"), True: N_("the indication")}
    relative = _form_is(MpeForm.READING, MpeForm.SUM, MpeForm.STEPS, MpeForm.TWO_TERM)
    section.row(_("“Reading” means"), ChoiceField(editor, "mpe.of_indication", bases), when=relative)

    weighing = _form_is(MpeForm.WEIGHING)
    section.row(
        _("Class"),
        ChoiceField(editor, "mpe.weighing_class", {c: c.value for c in WeighingClass}),
        when=lambda study: weighing(study) and study.instrument.grade != study.mpe.weighing_class.value,
    )
    section.row(
        _("Interval e"),
        AmountField(editor, "instrument.interval", output_unit, _("5 g, or 1/2/10 g"), 17),
        _reading_unit(editor),
        when=weighing,
    )
    section.note(_("Each point's MPE is in the columns of the Readings page."), _form_is(MpeForm.COLUMN))

    usual = [("1", _("1: initial verification")), ("2", _("2: in service"))]
    section.row(
        _("Multiplier"), NumberField(editor, "mpe.multiplier"), Presets(editor, "mpe.multiplier", _("Usual"), usual)
    )
    return section


def hysteresis_section(editor: Editor) -> Section:
    asked = is_asked("hysteresis", lambda study: study.hysteresis.form is not HysteresisForm.NONE)
    section = Section(_("Hysteresis between the rising and the falling series"), asked)
    section.row(_("Limit"), *hysteresis_parts(editor, "hysteresis"))
    return section


def hysteresis_parts(editor: Editor, path: str) -> list[QWidget]:
    form_is = partial(is_one_of, f"{path}.form")
    return [
        ChoiceField(editor, f"{path}.form", _HYSTERESIS),
        only(form_is(HysteresisForm.ABSOLUTE), AmountField(editor, f"{path}.value", error_unit)),
        only(form_is(HysteresisForm.ABSOLUTE), unit(editor)),
        only(form_is(HysteresisForm.MPE), NumberField(editor, f"{path}.mpe_fraction")),
        only(form_is(HysteresisForm.SPAN), NumberField(editor, f"{path}.span_percent")),
    ]
