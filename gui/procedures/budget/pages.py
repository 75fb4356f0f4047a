"""The wizard of a budget."""

from dataclasses import replace
from functools import partial

from engine.formulas.syntax import RESULT, normal_name
from engine.i18n import N_, _, listing
from engine.procedures.budget import columns
from engine.procedures.budget.columns import Given
from engine.procedures.budget.editing import input_names, law_in, observed_names, rows_given, usual_entry
from engine.procedures.budget.study import BudgetStudy, Trials
from engine.study.links import Measures
from engine.study.table import Choice, Column, Table
from gui.documents.picture import Picture
from gui.editor import Editor
from gui.forms.form import Page, Row, Section, only
from gui.forms.inputs import CheckField, ChoiceField, DynamicChoice, Echo, NumberField, Presets, TextField, linkable
from gui.grid.model import CellHints
from gui.grid.view import Grid
from gui.procedures.budget.factor_choice import FactorChoice
from gui.procedures.budget.formula_field import FormulaField
from gui.procedures.budget.formula_view import FormulaView
from gui.procedures.shared.links import handed, sense_row
from gui.procedures.shared.readings import ReadingsPage
from gui.procedures.shared.sections import coverage_section, dominant_row, is_one_of, unit_of

_WITH_FORMULA = is_one_of("has_formula", True)


def pages(editor: Editor) -> list[Page]:
    inputs = ReadingsPage(
        editor,
        _(
            "Give each input the way its source states it. A second row of the same name adds a second source "
            "(GUM 4.2, 4.3)."
        ),
        partial(_input_columns, editor),
        (columns.TYPE, columns.RELIABILITY),
        Row(
            only(
                lambda study: bool(rows_given(study, Given.STUDY)),
                Echo(editor, lambda study: handed(editor), wrap=True, quiet=True),
            )
        ),
        Picture.of_result(editor, "shares"),
        title=_("Inputs"),
        hints=CellHints(usual_entry, _unused),
    )
    return [_model_page(editor), inputs, _series_page(editor), _coverage_page(editor)]


def _model_page(editor: Editor) -> Page:
    model = Section(_("Measurement model"))
    ways = {True: N_("a formula"), False: N_("a plain table of components")}
    model.row(_("The result comes from"), ChoiceField(editor, "has_formula", ways))
    model.row("", FormulaField(editor), when=_WITH_FORMULA)
    model.row(
        "",
        Echo(
            editor, lambda study: _("Inputs: {names}").format(names=listing(input_names(study), 30) or "—"), wrap=True
        ),
        when=_WITH_FORMULA,
    )
    model.note(
        _(
            "Use + − * / ^, brackets and pi, and sqrt, exp, ln, log10, sin, cos, tan, asin, acos, atan, abs, min, "
            "max or hypot. "
            "Names may be Latin, Cyrillic or Greek. With several lines, each defines a name and the last is the "
            "result. "
            "A number may carry a unit, as in 1.2[kg/m³]; kelvin(t) turns °C into K."
        ),
        _WITH_FORMULA,
    )
    result = Section(_("Result"))
    result.row(_("Unit"), TextField(editor, "unit", _("as the inputs give"), 18))
    result.row(
        _("Value"),
        NumberField(editor, "value", _("sum of the rows"), 18),
        unit_of(editor),
        when=is_one_of("has_formula", False),
    )
    result.row(
        "",
        CheckField(
            editor, "convert_units", _("Check and convert units (switch off for an empirical formula of bare numbers)")
        ),
    )
    page = Page(editor, _("Model"), ("has_formula", "formula", "unit", "value", "convert_units"))
    page.lay_out(
        _("How does the result follow from its inputs? (GUM 4.1; G 19, 8.2, step 2)"),
        [model, result],
        [FormulaView(editor)],
    )
    page.setFocusProxy(page.findChild(FormulaField) or page)
    return page


def _input_columns(editor: Editor, study: BudgetStudy) -> list[Column]:
    usual = [
        columns.NAME,
        columns.VALUE,
        columns.UNIT,
        columns.GIVEN,
        columns.SIZE,
        columns.DISTRIBUTION,
        columns.DOF,
        columns.NOTE,
    ]
    names = dict.fromkeys(filter(None, study.readings.column(columns.LINK.key)), _("(no longer there)")) | linkable(
        editor
    )
    link = replace(columns.LINK, choices=tuple(Choice(key, name) for key, name in names.items()))
    special = (columns.LOWER, columns.UPPER, columns.K, columns.CONFIDENCE, link)
    needed = [c for c in special if study.readings.has(c.key) or rows_given(study, *columns.USED_BY[c.key])]
    laws = {law_in(study.readings, row) for row in range(len(study.readings))}
    needed += [column for law, column in columns.SHAPES.items() if law in laws or study.readings.has(column.key)]
    has_correction = any(own.estimate and own.estimate.presumes_correction for own in editor.sources.values())
    needed += [columns.CORRECTED] * (has_correction or study.readings.has(columns.CORRECTED.key))
    has_curve = any(own.procedure == "curve" for own in editor.sources.values())
    needed += [columns.TAKEN_AT] * (has_curve or study.readings.has(columns.TAKEN_AT.key))
    return usual + needed + [columns.SENSITIVITY] * (not study.has_formula)


def _unused(table: Table, row: int, key: str) -> bool:
    given = columns.given_in(table.cell(row, columns.GIVEN.key))
    if any(column.key == key and law is not law_in(table, row) for law, column in columns.SHAPES.items()):
        return True
    return given not in columns.USED_BY.get(key, (*Given, None))


def _series_page(editor: Editor) -> Page:
    def pairs(study: BudgetStudy) -> list[Column]:
        names = tuple(Choice(name, name) for name in input_names(study))
        return [replace(columns.FIRST, choices=names), replace(columns.SECOND, choices=names), columns.CORRELATION]

    def observed(study: BudgetStudy) -> bool:
        return bool(observed_names(study))

    readings, correlations = Section(_("Repeated readings")), Section(_("Correlations (optional)"))
    series = Grid(editor, "observations", lambda study: [columns.observed(name) for name in observed_names(study)])
    typed = Grid(editor, "correlations", pairs, spare_rows=12, hints=CellHints(lambda *_cell: "", lambda *_cell: False))
    for grid in (series, typed):
        grid.setMinimumHeight(15 * grid.verticalHeader().defaultSectionSize())
    readings.row("", series, when=observed)
    paired = CheckField(editor, "paired", _("The readings in a row were taken together: estimate their correlations"))
    readings.row("", paired, when=lambda study: len(observed_names(study)) > 1)
    readings.note(_("None are needed: no input is given as readings."), lambda study: not observed(study))
    correlations.row("", typed)
    page = Page(editor, _("Readings and correlations"), ("observations", "paired", "correlations"))
    page.lay_out(
        _("The readings of type A inputs, and any correlations between inputs (GUM 4.2, 5.2)."),
        [readings],
        [correlations],
    )
    page.setFocusProxy(series)
    return page


def _sweep_section(editor: Editor) -> Section:
    def choices() -> dict[str, str]:
        result = {} if editor.study.has_formula else {RESULT: _("the result")}
        return {"": _("none")} | result | {name: name for name in input_names(editor.study)}

    def unit(study: BudgetStudy) -> str:
        rows = zip(*(study.readings.column(column.key) for column in (columns.NAME, columns.UNIT)), strict=True)
        units: list[str] = [unit for name, unit in rows if normal_name(name) == study.sweep.input] or [study.unit]
        return str(editor.result.swept.unit) if editor.result and editor.result.swept else max(units)

    def chosen(study: BudgetStudy) -> bool:
        return bool(study.sweep.input)

    section = Section(_("U over a range"))
    section.row(_("Input to sweep"), DynamicChoice(editor, "sweep.input", choices))
    ends = NumberField(editor, "sweep.low", characters=9), NumberField(editor, "sweep.high", characters=9)
    section.row(_("Range"), ends[0], "…", ends[1], Echo(editor, unit), when=chosen)
    section.row(_("Steps"), NumberField(editor, "sweep.steps", characters=5), when=chosen)
    section.note(_("It gives the a + b·x that covers U, as for a scope of accreditation."))
    return section


def _target_section(editor: Editor) -> Section:
    section = Section(_("The u that an input may have"))
    names = DynamicChoice(editor, "target.input", lambda: {"": _("none")} | {n: n for n in input_names(editor.study)})
    section.row(_("Input"), names)
    unit = Echo(editor, lambda study: editor.result.model.unit if editor.result else study.unit)
    section.row(
        _("Target U"), NumberField(editor, "target.expanded"), unit, when=lambda study: bool(study.target.input)
    )
    return section


def _coverage_page(editor: Editor) -> Page:
    def sampling(study: BudgetStudy) -> bool:
        return study.is_sampled

    coverage = coverage_section(
        editor, sampling, FactorChoice(editor), lambda study: study.coverage.fixed and not study.k_from_distribution
    )
    dominant_row(coverage, editor)
    coverage.row(
        "", CheckField(editor, "second_order", _("Add the second-order terms (GUM 5.1.2)")), when=_WITH_FORMULA
    )
    simulation = Section(_("Monte Carlo (JCGM 101)"))
    modes = {
        Trials.NONE: N_("off"),
        Trials.FIXED: N_("a fixed number of trials"),
        Trials.ADAPTIVE: N_("until the result is stable"),
    }
    simulation.row(_("Run it"), ChoiceField(editor, "simulation.mode", modes))
    usual = Presets(
        editor,
        "simulation.trials",
        _("Usual"),
        [(text.replace(" ", ""), text) for text in ("100 000", "1 000 000", "10 000 000")],
    )
    simulation.note(
        _("It runs all the same, since k comes from the distribution."),
        lambda study: study.k_from_distribution and study.simulation.mode is Trials.NONE,
    )
    simulation.row(
        _("Trials"),
        NumberField(editor, "simulation.trials"),
        usual,
        when=lambda study: study.is_sampled and study.simulation.mode is not Trials.ADAPTIVE,
    )
    simulation.row(_("Seed"), NumberField(editor, "simulation.seed"), when=sampling)
    simulation.row(_("Digits of u that matter"), NumberField(editor, "simulation.digits", characters=4), when=sampling)
    simulation.note(_("It checks the GUM interval, and gives the right one where the model is far from linear."))
    linking = Section(_("When another study uses this budget"))
    sense_row(linking, editor, lambda study: editor.result.model.unit if editor.result else study.unit)
    varies = DynamicChoice(
        editor, "varies", lambda: {"": _("none: one u for all points")} | {n: n for n in input_names(editor.study)}
    )
    linking.row(_("Input that follows the test point"), varies, when=_WITH_FORMULA)
    ways = {False: N_("the result, and the input is set to give it"), True: N_("that input itself, as in E = I − S")}
    linking.row(
        _("The reference value is"),
        ChoiceField(editor, "varies_as_reference", ways),
        when=lambda study: study.has_formula and bool(study.varies),
    )
    results = {
        Measures.UNSAID: N_("what its term there says"),
        Measures.REFERENCE: N_("the reference value"),
        Measures.INDICATION: N_("the indication"),
        Measures.ERROR: N_("the error"),
    }
    linking.row(_("In a gauge check, the result is"), ChoiceField(editor, "measures", results))
    page = Page(
        editor,
        _("Coverage"),
        (
            *("coverage", "dominant_dof", "second_order", "simulation", "sweep", "target"),
            *("varies", "varies_as_reference", "sense", "measures"),
        ),
    )
    page.lay_out(
        _("How is the uncertainty expanded and checked? The usual choices are made already (GUM 6, G.4)."),
        [coverage, simulation, linking],
        [Picture.of_result(editor, "sweep", "histogram", "shares"), _sweep_section(editor), _target_section(editor)],
    )
    return page
