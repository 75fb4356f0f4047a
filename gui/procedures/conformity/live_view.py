"""The result of a gauge check, with plots that answer a drag on every frame."""

import math
from functools import lru_cache, partial

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from engine.document.blocks import Document, Number
from engine.document.phrasing import typed
from engine.document.plot import Plot
from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.conformity import whatif
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.describe import describe_figures
from engine.procedures.conformity.presentation import plots, series_plots, tables
from engine.procedures.conformity.presentation.particulars import point_line
from engine.procedures.conformity.presentation.wording import Wording
from engine.procedures.conformity.whatif import Handle
from engine.stats.arrays import Ints
from engine.stats.rounding import places_for
from engine.text.numerals import plain
from gui.documents.check_card import CheckCard
from gui.documents.doubts import DoubtBar
from gui.documents.listing_view import ListingView
from gui.documents.result_page import ResultView
from gui.documents.view import DocumentTabs, VerdictBanner
from gui.editor import Editor
from gui.forms.layouts import named, scroll_area, vertical
from gui.forms.one_line import OneLine
from gui.forms.tabs import TabBar
from gui.plots.panel import PlotPanel
from gui.procedures.conformity.next_steps import gauge_steps
from gui.procedures.conformity.trial import Trial
from gui.procedures.conformity.whatif_bar import WhatIfBar

_FIGURES_LAG_MS = 40  # during a drag, the most by which a table's figures follow its verdicts


@frozen
class _Drag:
    handle: Handle
    start: float
    sense: int  # −1 for the left ring, which widens the curve by moving left
    before: Result


class LiveView(ResultView):
    def __init__(self, editor: Editor, *, single: bool) -> None:
        """A `single` point needs no plot over the range, and its page has the number fields."""
        super().__init__()
        self.editor, self._single = editor, single
        self.trial: Trial | None = None
        self.point = 0
        self._drag: _Drag | None = None
        self._chosen_of = 0  # how many points there were when the user chose one
        self._latest: tuple[Wording, Document] | None = None
        self._tabled: Ints = np.zeros((0, 0), np.intp)  # the basis of the verdicts in the tables
        self._lag = QTimer(self, singleShot=True, interval=_FIGURES_LAG_MS)
        self._lag.timeout.connect(self._show_figures)

        self.banner, self.bar, self.tabs, self.figures = (
            VerdictBanner(),
            WhatIfBar(),
            DocumentTabs(editor),
            OneLine(quiet=False),
        )
        self.doubts = DoubtBar(editor)
        self.card = CheckCard(editor, self.tabs, partial(gauge_steps, editor))
        self.switch = named(TabBar(), "plot-switch")
        self.switch.addTab(_("Errors"))
        for title in (_("Annex E"), _("Changes"), _("Conditions")):
            self.switch.addTab(title)
        self.overview = PlotPanel("overview", sideways=False, corner=self.switch)
        self.density = PlotPanel("density", sideways=True)
        self._lay_out()

        self.switch.currentChanged.connect(lambda: self._show())
        self.tabs.row_chosen.connect(self._row_chosen)
        self.tabs.tabs.currentChanged.connect(self._show_choice)
        self.bar.typed.connect(self._typed)
        self.bar.stepped.connect(self._stepped)
        self.bar.left.connect(self._show)
        self.bar.apply.clicked.connect(self._apply)
        self.bar.reset.clicked.connect(self._reset)
        for panel in (self.overview, self.density):
            panel.canvas.picked.connect(self._choose)
            panel.canvas.grabbed.connect(partial(self._grab, panel is self.overview))
            panel.canvas.dragged.connect(self._follow_pointer)
            panel.canvas.released.connect(self._release)
            panel.canvas.nudged.connect(lambda name, step: self._nudge(Handle(name), step))

    @property
    def has_what_if(self) -> bool:
        return self.trial is not None and self.trial.active

    def follow(self) -> None:
        result: Result = self.editor.result
        self.trial, self._drag = Trial(result), None
        if self._chosen_of != len(result.points):
            self.point = result.worst
        self._show()

    def forget(self) -> None:
        self.trial, self._drag, self._latest = None, None, None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._reset()
        else:
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        pair = QSplitter(childrenCollapsible=False)
        for panel, share in (
            ((self.density, 3), (self.overview, 2)) if self._single else ((self.overview, 6), (self.density, 5))
        ):
            pair.addWidget(panel)
            pair.setStretchFactor(pair.count() - 1, share)
        pair.setSizes([3000, 2000] if self._single else [6000, 5000])
        upper = QWidget()
        column = vertical(upper, spacing=2, margin=0)
        column.addWidget(pair, 1)
        column.addWidget(self.figures)
        stack = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        stack.addWidget(upper)
        stack.addWidget(self.tabs)
        stack.setSizes([6000, 4000])
        content = QWidget()
        column = vertical(content, spacing=5, margin=0)
        column.addWidget(self.banner)
        column.addWidget(self.card)
        column.addWidget(self.doubts)
        column.addWidget(self.bar)
        column.addWidget(stack, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scroll_area(content))
        if self._single:
            self.switch.setCurrentIndex(1)
            self.switch.hide()

    def _show(self) -> None:
        if self.trial is None:
            return
        result, tentative, steady = self.trial.result, self.trial.active, self._drag is not None
        words = Wording(result)
        unseen = steady and self.tabs.tabs.currentWidget() is not self.tabs.particulars
        document = (None if tentative else self.editor.document) or describe_figures(
            words, with_particulars=not unseen, what_if=True
        )
        self.banner.steady = steady
        self.overview.tentative = self.density.tentative = tentative
        self.banner.show_verdict(document.verdict, tentative=tentative)
        words.doubt(document.doubts)
        self._latest = words, document
        if not steady or self._has_new_verdicts(words):
            self._show_figures()
        elif not self._lag.isActive():
            self._lag.start()
        self.card.show_card(document, steady=steady, tentative=tentative)
        self.overview.show_plot(self._overview(words), steady=steady, keep_axes=tentative)
        self.density.show_plot(plots.density_plot(words, self.point), steady=steady, keep_axes=tentative)
        mirrored = whatif.is_mirrored(result.study)
        self.bar.show_values(self._values(result, mirrored), mirrored=mirrored, tentative=tentative)
        if not steady:
            self.doubts.show_doubts(document.doubts, tentative=tentative)
            self._show_choice()

    def _show_figures(self) -> None:
        self._lag.stop()
        if self.trial and self._latest:
            words, document = self._latest
            self._tabled = words.basis_of_verdicts()
            self.tabs.show_document(document, steady=self._drag is not None, tentative=self.trial.active)
            self.figures.say(point_line(words, self.point))

    def _has_new_verdicts(self, words: Wording) -> bool:
        """In the rows that are in sight. Any other table than one of the points follows every frame."""
        view, basis = self.tabs.tabs.currentWidget(), words.basis_of_verdicts()
        if not isinstance(view, ListingView) or view.objectName() not in tables.BY_POINT:
            return True
        rows = slice(view.in_sight.start, view.in_sight.stop)
        return basis[:, rows].tobytes() != self._tabled[:, rows].tobytes()

    def _overview(self, words: Wording) -> Plot:
        makers = (series_plots.changes_plot, series_plots.influence_plot)
        if self._drag is None:
            self.switch.setTabVisible(2, words.result.changes is not None)
            self.switch.setTabVisible(3, len(set(words.result.points.condition)) > 1)
        chosen = self.switch.currentIndex()
        further = next(makers[chosen - 2]([("", words)]), None) if chosen > 1 else None
        return further or (plots.capability_chart if chosen == 1 else plots.errors_plot)(words, self.point)

    def _values(self, result: Result, mirrored: bool) -> dict[Handle, str]:
        handles = [own for own in Handle if not self._single and not (mirrored and own is Handle.LOWER)]
        values = {handle: whatif.value_of(result, self.point, handle) for handle in handles}
        scaled = (Handle.LOWER, Handle.UPPER) * (result.study.mpe.multiplier != "1")
        shown = {handle: value for handle, value in values.items() if math.isfinite(value)}
        return {handle: typed(_in_a_field(value, is_scaled=handle in scaled)) for handle, value in shown.items()}

    def _show_choice(self) -> None:
        for key in tables.BY_POINT:
            if (view := self.tabs.listings.get(key)) is self.tabs.tabs.currentWidget() and view:
                view.choose(self.point)

    def _row_chosen(self, key: str, row: int) -> None:
        if key in tables.BY_POINT and row != self.point:
            self._choose(row)

    def _choose(self, point: int) -> None:
        if self.trial:
            self.point, self._chosen_of = point, len(self.trial.result.points)
            self._show()

    def _grab(self, over_range: bool, name: str, x: float) -> None:
        if self.trial is None:
            return
        handle, result = Handle(name), self.trial.result
        if over_range:
            limits = result.limits.upper if handle is Handle.UPPER else result.limits.lower
            if (limits != limits[self.point]).any():  # take the limit where the pointer is
                distance = np.abs(plots.positions(Wording(result)) - x)
                self._choose(int(np.argmin(np.where(np.isfinite(limits) & (limits != 0), distance, np.inf))))
        sense = -1 if handle is Handle.WIDTH and x < result.error[self.point] else 1
        self._drag = _Drag(handle, self.trial.value(self.point, handle), sense, result)

    def _follow_pointer(self, distance: float, step: float) -> None:
        if self.trial and (drag := self._drag):
            if not distance:
                self.trial.go_back(drag.before)
            elif not self.trial.move(self.point, drag.handle, drag.start + drag.sense * distance, step):
                return
            self._show()

    def _release(self, kept: bool) -> None:
        if self.trial and self._drag and not kept:
            self.trial.go_back(self._drag.before)
        self._drag = None
        self._show()

    def _nudge(self, handle: Handle, step: float) -> None:
        if self.trial and self.trial.move(self.point, handle, self.trial.value(self.point, handle) + step, abs(step)):
            self._show()

    def _stepped(self, handle: Handle, direction: int) -> None:
        """An arrow key in a field moves it by about a tenth of the uncertainty."""
        if self.trial:
            actual = self.trial.actual
            size = float(actual.budget.u[self.point]) or abs(whatif.value_of(actual, self.point, handle)) or 1.0
            self._nudge(handle, direction * 10.0 ** -places_for(size, 2))

    def _typed(self, handle: Handle, value: float) -> None:
        if self.trial and self.trial.move(self.point, handle, value):
            self._show()
        else:
            self.bar.refuse(handle, _("The limits must not cross or vanish, and u must be above zero."))

    def _apply(self) -> None:
        if self.trial and self.trial.active:
            self._chosen_of = len(self.trial.result.points)
            self.editor.replace(self.trial.result.study, _("what-if"))

    def _reset(self) -> None:
        if self.trial:
            self.trial.go_back(self.trial.actual)
            self._show()


@lru_cache(maxsize=16)
def _in_a_field(value: float, *, is_scaled: bool) -> str:
    """In full if it was typed. A multiplied limit is a product, whose last digits say nothing."""
    digits = 5 if is_scaled else 12 if Number.exact(value, 12).shown == value else 6
    return plain(Number.exact(value, digits).shown)
