"""The visual system, light and dark: a scale of type and of spacing, one accent, and the verdicts' colours.

Cards, tabs and tiles paint themselves, since a style sheet doubles the time in which a study opens.
"""

from collections.abc import Callable
from enum import Enum
from functools import cache
from typing import Any, TypeVar

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QGuiApplication, QPainter, QPalette, QPen

from engine.document.tones import COLOURS, INK_OF, Ink, Tone

T = TypeVar("T")
Role = QPalette.ColorRole
BODY, HEADING, TITLE = 1.0, 1.2, 1.6  # times the system's size of type
TIGHT, GAP, WIDE = 4, 8, 16  # pixels
ROUND = 6  # the radius of a card's corners


class Theme(Enum):
    SYSTEM = "system"
    LIGHT = "light"
    DARK = "dark"


_PALETTES = {
    (Role.Window, Role.AlternateBase): ("#f3f4f6", "#32363c"),
    (Role.Button,): ("#fafbfc", "#2a2d33"),
    (Role.Midlight,): ("#ffffff", "#3c4149"),  # under a form, whose fields must stand out
    (Role.Base, Role.ToolTipBase): ("#ffffff", "#1a1c20"),
    (Role.WindowText, Role.Text, Role.ButtonText, Role.ToolTipText): ("#1c1f24", "#e8eaee"),
    (Role.PlaceholderText,): ("#626a76", "#a2a9b4"),
    (Role.Highlight, Role.Accent): ("#2563b0", "#2f6fc0"),
    (Role.HighlightedText,): ("#ffffff", "#ffffff"),
    (Role.Link, Role.LinkVisited): COLOURS[Ink.DATA],
}
_current: dict[QPalette.ColorRole, QColor] = {}
_themed: list[Any] = []


def cached(make: Callable[..., T]) -> Callable[..., T]:
    """Remembers what is made from the theme's colours, until the theme changes."""
    _themed.append(remembered := cache(make))
    return remembered


def apply(theme: Theme) -> None:
    hints = QGuiApplication.styleHints()
    hints.setColorScheme(
        {Theme.LIGHT: Qt.ColorScheme.Light, Theme.DARK: Qt.ColorScheme.Dark}.get(theme, Qt.ColorScheme.Unknown)
    )
    dark = hints.colorScheme() is Qt.ColorScheme.Dark if theme is Theme.SYSTEM else theme is Theme.DARK
    palette = QPalette(QColor("#2a2d33" if dark else "#f0f1f4"))
    for roles, colours in _PALETTES.items():
        for role in roles:
            palette.setColor(role, QColor(colours[dark]))
    for role in (Role.WindowText, Role.Text, Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#747b86" if dark else "#9aa1ac"))
    _current.update({role: palette.color(role) for roles in _PALETTES for role in roles})
    for remembered in _themed:
        remembered.cache_clear()
    QGuiApplication.setPalette(palette)


def colour(role: QPalette.ColorRole) -> QColor:
    """Like `ink` and `tint`, this gives a shared colour: copy it before changing it."""
    return _current[role]


@cached
def ink(meaning: Ink | Tone) -> QColor:
    dark = colour(Role.Base).lightness() < 128
    return QColor(COLOURS[INK_OF[meaning] if isinstance(meaning, Tone) else meaning][dark])


@cached
def tint(meaning: Ink | Tone, strength: float = 0.13) -> QColor:
    """A background that hints at an ink."""
    base, top = colour(Role.Base), ink(meaning)
    channels = ((base.red(), top.red()), (base.green(), top.green()), (base.blue(), top.blue()))
    red, green, blue = (round(under + (over - under) * strength) for under, over in channels)
    return QColor(red, green, blue)


def paint_card(painter: QPainter, room: QRect, fill: QColor | None = None, edge: QPen | None = None) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(edge or QPen(tint(Ink.GUIDE, 0.45), 1))
    painter.setBrush(fill or colour(Role.Base))
    painter.drawRoundedRect(QRectF(room).adjusted(0.5, 0.5, -0.5, -0.5), ROUND, ROUND)
