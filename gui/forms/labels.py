"""Labels and buttons in which a user's text is never taken for markup."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QPen
from PySide6.QtWidgets import QLabel, QPushButton, QStyle, QStyleOptionButton, QWidget

from engine.document.markup import rich
from engine.document.symbols import explained
from engine.document.tones import Tone
from gui import theme
from gui.forms import icons
from gui.forms.layouts import named


def tooltip(text: str) -> str:
    return f"<qt>{rich(text)}</qt>" if text else ""


def caption(text: str) -> str:
    """Text for a button, a tab or a menu, where & would mark a shortcut."""
    return text.replace("&", "&&")


def emphasise(widget: QWidget, scale: float = 1.0, *, bold: bool = True) -> None:
    font = widget.font()
    font.setPointSizeF(font.pointSizeF() * scale)
    font.setBold(bold)
    widget.setFont(font)


class _Button(QPushButton):
    def __init__(self, text: str, icon: str, primary: bool) -> None:
        super().__init__(text)
        self._icon, self._primary = icon, primary
        self._paint_icon()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() is QEvent.Type.PaletteChange:
            self._paint_icon()
        super().changeEvent(event)

    def sizeHint(self) -> QSize:
        return super().sizeHint() + QSize(theme.GAP * (self._primary or bool(self._icon)), 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (self._primary and self.isEnabled()):
            super().paintEvent(event)
            return
        option, fill = QStyleOptionButton(), theme.colour(theme.Role.Accent)
        self.initStyleOption(option)
        option.palette.setColor(theme.Role.ButtonText, theme.colour(theme.Role.HighlightedText))
        edge = QPen(theme.colour(theme.Role.Text) if self.hasFocus() else fill, 1)
        with QPainter(self) as painter:
            theme.paint_card(painter, self.rect(), fill.darker(115) if self.underMouse() else fill, edge)
            self.style().drawControl(QStyle.ControlElement.CE_PushButtonLabel, option, painter, self)

    def _paint_icon(self) -> None:
        if self._icon:
            ink = theme.colour(theme.Role.HighlightedText if self._primary else theme.Role.Link)
            self.setIcon(icons.pixmap(f"lucide/{self._icon}", ink.name(), 16, self.devicePixelRatioF()))


def button(
    text: str, action: Callable[[], object], name: str = "", *, icon: str = "", primary: bool = False
) -> QPushButton:
    """A page has one `primary` button at most."""
    made = named(_Button(text, icon, primary), name)
    made.clicked.connect(lambda: action())
    return made


def with_meanings(text: str) -> str:
    """A tooltip of the whole text, and of what its symbols stand for."""
    return tooltip("\n\n".join(filter(None, (text, explained(text)))))


class Icon(QWidget):
    def __init__(self, name: str, size: int) -> None:
        super().__init__()
        self._name = f"lucide/{name}"
        self.setFixedSize(size, size)

    def paintEvent(self, event: QPaintEvent) -> None:
        ink = theme.colour(theme.Role.Link).name()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, icons.pixmap(self._name, ink, self.width(), self.devicePixelRatioF()))


class Label(QLabel):
    def __init__(self, text: str = "", *, wrap: bool = False, quiet: bool = False, tone: Tone | None = None) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=wrap)
        self.plain = self._meanings = ""
        self._tone = tone
        if quiet:
            self.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.say(text, tone)

    def say(self, text: str, tone: Tone | None = None) -> None:
        if type(text) is type(self.plain) and (text, tone) == (self.plain, self._tone):
            return
        if text != self.plain and self.toolTip() == self._meanings:  # a tooltip that was set by hand stays
            self._meanings = tooltip(explained(text))
            self.setToolTip(self._meanings)
        self.plain, self._tone = text, tone
        self._set_text()

    def _set_text(self) -> None:
        text, tone = self.plain, self._tone
        self.setText(f'<span style="color:{theme.ink(tone).name()}">{rich(text)}</span>' if tone else rich(text))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() is QEvent.Type.PaletteChange and self._tone:
            self._set_text()
        super().changeEvent(event)


def heading(text: str, scale: float = theme.HEADING) -> Label:
    label = Label(text)
    emphasise(label, scale)
    return label
