"""Draws a model as mathematics, so that a misplaced bracket shows."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPainterPath, QPaintEvent, QPen, QPolygonF

from engine.formulas.notation import Enclosed, Fraction, Line, Part, Script, Text, written
from engine.formulas.program import FormulaError
from engine.frozen import frozen
from engine.i18n import _
from gui import theme
from gui.editor import Editor
from gui.forms.labels import tooltip
from gui.forms.pictures import EmptyPicture

_SIZE = 24.0  # pixels, where there is room
_BREAKS = (Text(" + "), Text(" − "))


@frozen
class _Box:
    """`paint` starts at the origin, on the baseline."""

    width: float
    above: float
    below: float
    paint: Callable[[QPainter], object]

    def paint_at(self, painter: QPainter, x: float, y: float) -> None:
        painter.translate(x, y)
        self.paint(painter)
        painter.translate(-x, -y)


def _line(parts: Line, size: float) -> _Box:
    boxes: list[_Box] = []
    for part in parts:
        boxes.append(_box(part, size, max((own.above for own in boxes[-2:]), default=0)))

    def paint(painter: QPainter) -> None:
        x = 0.0
        for box in boxes:
            box.paint_at(painter, x, 0)
            x += box.width

    return _Box(sum(box.width for box in boxes), max(b.above for b in boxes), max(b.below for b in boxes), paint)


def _box(part: Part, size: float, height_before: float) -> _Box:
    match part:
        case Text():
            return _text(part, size)
        case Script():
            inside = _line(part.inside, max(9.0, 0.68 * size))
            shift = 0.2 * size - height_before - inside.below + 0.35 * size if part.raised else 0.25 * size
            above, below = inside.above - shift, max(0, inside.below + shift)
            return _Box(inside.width + 1, above, below, lambda painter: inside.paint_at(painter, 1, shift))
        case Fraction():
            return _fraction(_line(part.above, size), _line(part.below, size), size)
        case Enclosed():
            return _enclosed(_line(part.inside, size), part.by, size)


def _text(part: Text, size: float) -> _Box:
    font = QFont()
    font.setPixelSize(round(size))
    font.setItalic(part.italic)

    def paint(painter: QPainter) -> None:
        painter.setFont(font)
        painter.drawText(QPointF(), part.text)

    return _Box(QFontMetricsF(font).horizontalAdvance(part.text), 0.85 * size, 0.25 * size, paint)


def _fraction(top: _Box, bottom: _Box, size: float) -> _Box:
    width, bar, gap = max(top.width, bottom.width) + 0.4 * size, -0.31 * size, 0.1 * size

    def paint(painter: QPainter) -> None:
        top.paint_at(painter, (width - top.width) / 2, bar - gap - top.below)
        bottom.paint_at(painter, (width - bottom.width) / 2, bar + gap + bottom.above)
        painter.drawLine(QPointF(2, bar), QPointF(width - 2, bar))

    return _Box(width, top.above + top.below + gap - bar, bottom.above + bottom.below + gap + bar, paint)


def _enclosed(inside: _Box, by: str, size: float) -> _Box:
    left, right = (0.65 * size, 0.15 * size) if by == "√" else (0.4 * size, 0.4 * size)
    width, top, bottom = left + inside.width + right, -inside.above - 0.08 * size, inside.below
    marks = QPainterPath()
    if by == "√":
        hook = bottom - 0.5 * size
        corners = ((1, hook + 2), (0.2 * left, hook), (0.5 * left, bottom), (left - 1, top), (width, top))
        marks.addPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
    else:
        bulge = 0.35 * size * (by == "()")
        for x, out in ((0.75 * left, -bulge), (width - 0.75 * right, bulge)):
            marks.moveTo(x, top)
            marks.quadTo(x + out, (top + bottom) / 2, x, bottom)

    def paint(painter: QPainter) -> None:
        inside.paint_at(painter, left, 0)
        painter.strokePath(marks, painter.pen())

    return _Box(width, 1 - top, bottom, paint)


def _wrapped(line: Line, room: float) -> list[_Box]:
    """A long sum goes on in the next line, after its sign."""
    cuts = [at for at, part in enumerate(line) if part in _BREAKS and at > 2]
    if not cuts or _line(line, _SIZE).width <= room:
        return [_line(line, _SIZE)]
    cut = next((at for at in reversed(cuts) if _line(line[: at + 1], _SIZE).width <= room), cuts[0])
    return [_line(line[: cut + 1], _SIZE), *_wrapped((Text("    "), *line[cut:]), room)]


class FormulaView(EmptyPicture):
    def __init__(self, editor: Editor) -> None:
        super().__init__(_("The model appears here as you type it."))
        self.setObjectName("formula.view")
        self._editor = editor
        self.lines: list[Line] = []

    def follow(self) -> bool:
        study = self._editor.study
        try:
            self.lines = written(study.formula) if study.has_formula else []
        except FormulaError:
            self.lines = []
        self.setVisible(study.has_formula)
        self.setToolTip(tooltip(study.formula))
        self.update()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.lines:
            super().paintEvent(event)
            return
        room = QRectF(self.rect()).adjusted(theme.WIDE, theme.WIDE, -theme.WIDE, -theme.WIDE)
        boxes = [box for line in self.lines for box in _wrapped(line, 1.3 * room.width())]
        width, height = max(box.width for box in boxes), sum(box.above + box.below + _SIZE / 2 for box in boxes)
        scale, y = min(1.0, room.width() / width, room.height() / height), _SIZE / 4 - height / 2
        with QPainter(self) as painter:
            theme.paint_card(painter, self.rect())
            painter.setPen(QPen(theme.colour(theme.Role.Text), 1.3))
            painter.translate(room.center())
            painter.scale(scale, scale)
            for box in boxes:
                box.paint_at(painter, -width / 2, y + box.above)
                y += box.above + box.below + _SIZE / 2
