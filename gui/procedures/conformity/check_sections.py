"""The checks besides the error and the hysteresis: spreads, changes and inspections."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QHeaderView, QWidget

from engine.i18n import N_, _
from engine.procedures.conformity import columns, names
from engine.procedures.conformity.study import Comparison, ConformityStudy, Measure
from engine.study.table import Column
from gui.editor import Editor
from gui.forms.form import Section, only
from gui.forms.inputs import CheckField, ChoiceField, DynamicChoice, Echo, NumberField
from gui.grid.view import Grid
from gui.procedures.conformity.limit_sections import unit
from gui.procedures.shared.sections import is_one_of

_SIZED = [measure for measure in Measure if measure not in (Measure.NONE, Measure.COLUMN)]


def allowance_parts(editor: Editor, path: str, *, optional: bool = True, per_point: bool = False) -> list[QWidget]:
    offered = [*[Measure.NONE] * optional, *_SIZED, *[Measure.COLUMN] * per_point]
    measure_is = partial(is_one_of, f"{path}.measure")
    return [
        ChoiceField(editor, f"{path}.measure", {key: names.MEASURES[key] for key in offered}),
        only(measure_is(*_SIZED), NumberField(editor, f"{path}.value", characters=8)),
        only(measure_is(Measure.ABSOLUTE), unit(editor)),
    ]


def spread_rows(section: Section, editor: Editor, path: str) -> None:
    section.row(_("Limit on the spread"), *allowance_parts(editor, f"{path}.limit", per_point=path == "spread"))
    kinds = {False: N_("the largest reading minus the least"), True: N_("the standard deviation s")}
    section.row(
        _("The spread is"),
        ChoiceField(editor, f"{path}.as_s", kinds),
        when=is_one_of(f"{path}.limit.measure", *_SIZED, Measure.COLUMN),
    )


def error_range_row(section: Section, editor: Editor, path: str) -> None:
    section.row(_("Largest error minus least"), *allowance_parts(editor, path))


def change_rows(section: Section, editor: Editor, path: str, conditions: Callable[[], Iterable[str]]) -> None:
    compares = partial(is_one_of, f"{path}.comparison")
    in_use = compares(*(own for own in Comparison if own is not Comparison.NONE))

    def bases() -> dict[str, str]:
        own = editor.get(f"{path}.base")
        return {"": _("choose…"), **{name: name for name in (*conditions(), own) if name}}

    def by_components(wanted: bool) -> Callable[[Any], bool]:
        return lambda study: in_use(study) and study.uncertainty.itemised is wanted

    section.row(_("Between conditions"), ChoiceField(editor, f"{path}.comparison", names.COMPARISONS))
    section.row(
        _("Base condition"),
        DynamicChoice(editor, f"{path}.base", bases),
        when=compares(Comparison.BASE, Comparison.FAULT),
    )
    section.row(_("Limit"), *allowance_parts(editor, f"{path}.limit"), when=in_use)
    per = (
        NumberField(editor, f"{path}.per", characters=5),
        Echo(editor, lambda study: _("such as 10, for 10 °C"), quiet=True),
    )
    section.row(_("It holds per"), *per, when=compares(Comparison.BASE, Comparison.PREVIOUS))
    judged = CheckField(editor, f"{path}.errors_judged", _("The MPE holds under every condition too"))
    section.row("", judged, when=compares(Comparison.BASE, Comparison.PREVIOUS, Comparison.RANGE))
    same = CheckField(editor, f"{path}.same_standard", _("The standard is the same, so its uncertainty cancels"))
    section.row("", same, when=by_components(True))
    common = NumberField(editor, f"{path}.common", _("unknown"))
    section.row(_("Common part of u_E"), common, unit(editor), when=by_components(False))


def further_section(editor: Editor) -> Section:
    section = Section(_("Further checks (optional)"))
    spread_rows(section, editor, "spread")
    error_range_row(section, editor, "error_range")
    change_rows(section, editor, "change", lambda: _conditions(editor.study))
    return section


def _conditions(study: ConformityStudy) -> list[str]:
    named = (columns.CONDITION, *[columns.POSITION] * (study.change.comparison is Comparison.BASE))
    return [name.strip() for own in named for name in dict.fromkeys(study.readings.column(own.key))][:100]


def inspections_grid(editor: Editor) -> Grid:
    def shown(study: ConformityStudy) -> list[Column]:
        several = study.readings.has(columns.SERIAL.key) or study.inspections.has(columns.SERIAL.key)
        return [column for column in columns.INSPECTION_COLUMNS if several or column is not columns.SERIAL]

    grid = Grid(editor, "inspections", shown, spare_rows=4)
    grid.setAccessibleName(_("Inspections"))
    grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    return grid


def inspections_section(editor: Editor) -> Section:
    section, grid = Section(_("Inspections (optional)")), inspections_grid(editor)
    grid.setFixedHeight(6 * grid.verticalHeader().defaultSectionSize())
    section.row("", grid)
    section.note(_("Such as markings or a leak test. A “no” fails the instrument."))
    return section
