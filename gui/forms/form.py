"""Pages made of labelled rows, which follow the study and show each problem where it stands."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, QObject, QRect, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractScrollArea,
    QBoxLayout,
    QFormLayout,
    QGroupBox,
    QHBoxLayout,
    QLayout,
    QLineEdit,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from engine.document.cautions import Place
from engine.document.tones import Tone
from engine.i18n import _
from engine.problems import Problem
from gui import theme
from gui.editor import Editor
from gui.forms import typeset
from gui.forms.inputs import Bound, TextField
from gui.forms.labels import Label
from gui.forms.layouts import scroll_area, vertical

When = Callable[[Any], bool]
W = TypeVar("W", bound=QWidget)
B = TypeVar("B", bound=Bound)


def only(when: When, widget: B) -> B:
    widget.when = when
    return widget


def cause_text(problem: Problem) -> str:
    if problem.row is not None:
        return f"{Tone.BAD.value} {problem}"
    return f"{Tone.BAD.value} {problem.cause[:1].upper()}{problem.cause[1:]}"


class Row(QWidget):
    """Inputs side by side, with the cause of a fault beneath them."""

    def __init__(self, *parts: QWidget | str) -> None:
        super().__init__()
        widgets = [Label(part) if isinstance(part, str) else part for part in parts]
        self.inputs = [widget for widget in widgets if isinstance(widget, Bound)]
        self.message = Label(wrap=True)
        line = QHBoxLayout()
        for widget in widgets:
            grows = widget.maximumWidth() > 2000 and (
                isinstance(widget, QLineEdit | QAbstractScrollArea)
                or widget.sizePolicy().horizontalPolicy() is QSizePolicy.Policy.Expanding
                or (isinstance(widget, Label) and widget.wordWrap())
            )
            line.addWidget(widget, int(grows))
        line.addStretch()  # takes the room that no growing part on show does
        self._column = column = vertical(self, spacing=2, margin=0)
        line.setSpacing(6)
        column.addLayout(line)
        column.addWidget(self.message)
        self.message.hide()

    def refresh(self, study: Any, problems: Sequence[Problem]) -> None:
        causes = []
        for widget in self.inputs:
            widget.load()
            if widget.when and isinstance(widget, QWidget):
                widget.setVisible(widget.when(study))
            own = [problem for problem in problems if problem.field == widget.path]
            widget.show_problems(own)
            causes += [cause_text(problem) for problem in own[:1]]
            if len(own) > 1:
                causes[-1] += " " + _("(and {count} more)").format(count=len(own) - 1)
        self.message.say("\n".join(dict.fromkeys(causes)), Tone.BAD)
        self.message.setVisible(bool(causes))
        # A form can misjudge the height of a line that wraps, and would take what it lacks from its tallest row.
        self.setMinimumHeight(self._column.minimumSize().height() if causes else 0)


class Following(QWidget):
    """A part of a page that builds its own rows as the study changes."""

    def follow(self) -> bool:
        """Called before the page's rows are loaded. True if it made new rows."""
        return False


class Section(QGroupBox):
    """A titled group of rows."""

    def __init__(self, title: str, when: When | None = None) -> None:
        super().__init__(title)
        self.when = when
        self.form = QFormLayout(self)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.form.setVerticalSpacing(theme.TIGHT + 1)
        self._conditional: list[tuple[QWidget, When]] = []
        self.setContentsMargins(0, (self.fontMetrics().height() + theme.TIGHT) * bool(title), 0, 0)

    def changeEvent(self, event: QEvent) -> None:
        """A group box would set its margins anew."""
        QWidget.changeEvent(self, event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            theme.paint_card(painter, self.rect(), theme.colour(theme.Role.Midlight))
            font = self.font()
            font.setBold(True)
            painter.setFont(font)
            painter.setPen(theme.colour(theme.Role.Text))
            room = QRect(theme.GAP + 1, theme.GAP - 1, self.width() - theme.WIDE, self.fontMetrics().height())
            typeset.draw_line(painter, room, self.title())

    def row(self, title: str, *parts: QWidget | str, when: When | None = None) -> None:
        row = Row(*parts)
        for widget in row.inputs:
            if isinstance(widget, QWidget) and not widget.accessibleName():
                widget.setAccessibleName(title or self.title())
        self.add(row, title, when)

    def note(self, text: str, when: When | None = None) -> None:
        self.add(Label(text, wrap=True, quiet=True), when=when)

    def add(self, widget: QWidget, title: str = "", when: When | None = None) -> None:
        if title:
            label = Label(title)
            label.setMinimumHeight(QLineEdit().sizeHint().height())
            self.form.addRow(label, widget)
        else:
            self.form.addRow(widget)
        if when:
            self._conditional.append((widget, when))

    def refresh(self, study: Any) -> None:
        if self.when:
            self.setVisible(self.when(study))
        for widget, when in self._conditional:
            self.form.setRowVisible(widget, when(study))


class Page(QWidget):
    """One step of a wizard, and afterwards one tab of the study."""

    fault_chosen = Signal(object)  # the user wants to go to this problem
    is_fixed = False  # it never gains or loses a row, so they are looked for only once

    def __init__(self, editor: Editor, title: str, owns: tuple[str, ...] = (), unless: str = "") -> None:
        """It `owns` the fields whose paths start with these names, `unless` they end in this one."""
        super().__init__()
        self.editor, self.title, self._owns, self._unless = editor, title, owns, unless
        self._found: dict[type[QWidget], list[Any]] = {}

    def built(self) -> "Page":
        """Itself, unless it only holds the place of a page that is built late."""
        return self

    def owns(self, field: str) -> bool:
        return field.split(".")[0] in self._owns and field.split(".")[-1] != self._unless

    def refresh(self, problems: Sequence[Problem]) -> None:
        """Follow the study, and mark these problems."""
        study = self.editor.study
        grown = [part.follow() for part in self._parts(Following)]
        if any(grown):  # Tab would reach the new rows last
            for first, second in pairwise(w for w in _as_laid_out(self) if w.focusPolicy() & Qt.FocusPolicy.TabFocus):
                self.setTabOrder(first, second)
        for section in self._parts(Section):
            section.refresh(study)
        for row in self._parts(Row):
            row.refresh(study, problems)

    def _parts(self, kind: type[W]) -> Iterable[W]:
        if not self.is_fixed:
            return self.findChildren(kind)
        if kind not in self._found:
            self._found[kind] = list(self.findChildren(kind))
        return self._found[kind]

    def reveal(self, problem: Problem) -> None:
        """Put the cursor where a problem stands."""
        widget = next((w for w in self.findChildren(QWidget, problem.field) if w.isVisibleTo(self)), None)
        if widget:
            widget.setFocus()
            for area in self.findChildren(QScrollArea):
                area.ensureWidgetVisible(widget)
            if isinstance(widget, Bound):
                widget.point_at(problem)

    def focus_first(self) -> None:
        """Put the cursor where the user will start."""
        fields = (field for field in _as_laid_out(self) if isinstance(field, TextField) and field.isVisibleTo(self))
        proxy = self.focusProxy()
        (proxy if proxy and proxy.isVisibleTo(self) else next(fields, self)).setFocus()

    def take_files(self, paths: Sequence[Path]) -> bool:
        """Import dropped files into this study, and tell whether this page is one that does so."""
        return False

    def takes_place(self, place: Place) -> bool:
        """Go to a doubt's place that lies within this page's own parts, and tell whether it does."""
        return False

    def lay_out(self, intro: str, *columns: Sequence[QWidget], above: QWidget | None = None) -> None:
        """A line on what the page asks for, a section that needs the whole width, then sections in columns."""
        layout = QVBoxLayout(self)
        layout.addWidget(Label(intro, wrap=True))
        layout.addWidget(scrolling(*columns, above=above), 1)


def _as_laid_out(part: QWidget | QLayout | None) -> Iterator[QWidget]:
    if isinstance(part, QLayout):
        for item in filter(None, map(part.itemAt, range(part.count()))):
            yield from _as_laid_out(item.widget() or item.layout())
    elif isinstance(part, QScrollArea):
        yield from _as_laid_out(part.widget())
    elif part is not None:
        yield from _as_laid_out(part.layout()) if part.layout() else [part]


class Columns(QWidget):
    """Side by side, or one under another where the scroll area is too narrow for that."""

    def __init__(self, columns: Sequence[Sequence[QWidget]], above: QWidget | None) -> None:
        super().__init__()
        self._across, whole = QBoxLayout(QBoxLayout.Direction.LeftToRight), vertical(self, spacing=theme.GAP, margin=0)
        self._area: QScrollArea | None = None
        if above:
            whole.addWidget(above)
        whole.addLayout(self._across, 1)
        self._columns = [vertical(spacing=theme.GAP) for _widgets in columns]
        for column, widgets in zip(self._columns, columns, strict=True):
            for widget in widgets:
                grows = widget.sizePolicy().verticalPolicy() is QSizePolicy.Policy.Expanding
                column.addWidget(widget, 1000 * grows)
            column.addStretch(1)
            self._across.addLayout(column, 1)

    @property
    def is_stacked(self) -> bool:
        return self._across.direction() is QBoxLayout.Direction.TopToBottom

    def fit_into(self, area: QScrollArea) -> None:
        """Rows that hide make its columns narrower, of which the area hears nothing."""
        self._area = area
        area.installEventFilter(self)
        self.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if self._area and event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            needed = sum(column.minimumSize().width() + theme.GAP for column in self._columns)
            fits = needed + self._area.verticalScrollBar().sizeHint().width() <= self._area.width()
            direction = QBoxLayout.Direction.LeftToRight if fits else QBoxLayout.Direction.TopToBottom
            if direction != self._across.direction():
                self._across.setDirection(direction)
        return False


def scrolling(*columns: Sequence[QWidget], above: QWidget | None = None) -> QScrollArea:
    content = Columns(columns, above)
    area = scroll_area(content)
    if len(columns) > 1:
        content.fit_into(area)
    return area
