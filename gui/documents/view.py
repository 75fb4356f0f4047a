"""The parts of a document as the window shows them: the verdict, and tabs of tables, particulars and doubts."""

import html
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QTextBrowser, QWidget

from engine.document.blocks import Document, Figures, Listing, Note, Verdict
from engine.document.cautions import Caution
from engine.document.markup import rich
from engine.document.symbols import explained
from engine.document.tones import Ink, Tone
from engine.i18n import _
from gui import theme
from gui.documents.doubts import CautionList
from gui.documents.listing_view import ListingView
from gui.editor import Editor
from gui.forms import typeset
from gui.forms.labels import tooltip
from gui.forms.layouts import vertical
from gui.forms.tabs import Tabs

_MARGIN = 8


class VerdictBanner(QWidget):
    """The answer, in a sentence. While `steady`, its height stays, so that nothing beneath it moves."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("verdict")
        self.verdict = Verdict(Tone.PLAIN, "", "")
        self.tentative = False
        self.steady = False
        self._large = QFont()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    @property
    def sentence(self) -> str:
        return (_("What if") + ": ") * self.tentative + self.verdict.headline

    def show_verdict(self, verdict: Verdict, *, tentative: bool = False) -> None:
        self.verdict, self.tentative = verdict, tentative
        if not self.steady:
            self.setAccessibleName(self.sentence)
            self.setToolTip(tooltip(explained(f"{verdict.sentence} {verdict.terms}")))
            self._fit()
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(200, self.height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        ink = theme.ink(self.verdict.tone)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.tint(self.verdict.tone))
            if self.tentative:
                painter.setPen(QPen(theme.ink(Ink.DATA), 1, Qt.PenStyle.DashLine))
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            painter.fillRect(0, 0, 4, self.height(), ink)
            room = QRectF(self.rect()).adjusted(_MARGIN + 4, _MARGIN / 2, -_MARGIN, -_MARGIN / 2)
            painter.setPen(theme.colour(theme.Role.Text))
            terms = typeset.draw_wrapped(painter, room, self.verdict.terms, up=Qt.AlignmentFlag.AlignBottom)
            painter.setFont(self._large)
            painter.setPen(ink)
            typeset.draw_wrapped(painter, room.adjusted(0, 0, 0, -terms), self.sentence)

    def _height_of(self, font: QFont, text: str) -> int:
        return typeset.height_of(font, text, self.width() - 2 * _MARGIN - 4)

    def _fit(self) -> None:
        large = self._large = QFont(self.font())
        large.setPointSizeF(large.pointSizeF() * theme.HEADING)
        large.setBold(True)
        sentence = max(self._height_of(large, self.sentence), 2 * QFontMetrics(large).lineSpacing())
        self.setFixedHeight(sentence + self._height_of(self.font(), self.verdict.terms) + _MARGIN + 2)


def _explaining(label: str) -> str:
    meanings = explained(label)
    return f'<span title="{html.escape(tooltip(meanings))}">{rich(label)}</span>' if meanings else rich(label)


def figures_html(sections: Sequence[Figures]) -> str:
    rows = []
    for section in sections:
        rows.append(f'<tr><td colspan="2" style="padding-top:6px"><b>{rich(section.title)}</b></td></tr>')
        rows += [
            f'<tr><td style="padding-right:16px">{_explaining(label)}</td><td>{rich(str(value))}</td></tr>'
            for label, value in section.items
        ]
    return f"<table>{''.join(rows)}</table>"


class DocumentTabs(QWidget):
    """Every table of a document, its particulars, and its doubts and notes. Only the tab in front is kept drawn."""

    row_chosen = Signal(str, int)  # the table's key, and the row

    def __init__(self, editor: Editor | None = None) -> None:
        """With the editor of the document's study, its doubts can be settled from here."""
        super().__init__()
        self.tabs = Tabs()
        self.listings: dict[str, ListingView] = {}
        self.particulars, self.cautions = QTextBrowser(openLinks=False), CautionList(editor)
        self._refreshers: dict[QWidget, Callable[[], None]] = {}
        self.tabs.addTab(self.particulars, _("Particulars"))
        self.tabs.addTab(self.cautions, "")
        self.tabs.currentChanged.connect(self._refresh_front)
        vertical(self, spacing=2, margin=0).addWidget(self.tabs)

    def show_document(self, document: Document, *, steady: bool = False, tentative: bool = False) -> None:
        """While `steady`, no width or height changes."""
        listings, cautions = document.all(Listing), document.all(Caution)
        self._refreshers = {}
        if [listing.key for listing in listings] != list(self.listings):
            self._make_tabs(listings)
        for listing in listings:
            view = self.listings[listing.key]
            self._refreshers[view] = partial(view.show_listing, listing, fit=not steady)
        self._refreshers[self.particulars] = lambda: self.particulars.setHtml(
            figures_html(document.all(Figures)) + "".join(f"<p>{rich(note.text)}</p>" for note in document.all(Note))
        )
        self._refreshers[self.cautions] = partial(self.cautions.show_cautions, cautions, tentative=tentative)
        if not steady:
            last, title = self.tabs.count() - 1, _("Notes ({count})")
            if any(caution.is_open for caution in cautions):
                title = Tone.DOUBTFUL.value + " " + _("Doubts and notes ({count})")
            self.tabs.setTabText(last, title.format(count=len(cautions)))
            self.tabs.setTabVisible(last, bool(cautions))
        self._refresh_front()

    def _make_tabs(self, listings: list[Listing]) -> None:
        first_time = not self.listings
        for key in self.listings.keys() - {listing.key for listing in listings}:
            view = self.listings.pop(key)
            self.tabs.removeTab(self.tabs.indexOf(view))
            view.deleteLater()
        for index, listing in enumerate(listings):
            if listing.key not in self.listings:
                view = self.listings[listing.key] = ListingView(listing)
                view.row_chosen.connect(partial(self.row_chosen.emit, listing.key))
                self.tabs.insertTab(index, view, listing.title)
        self.listings = {listing.key: self.listings[listing.key] for listing in listings}
        if first_time:
            self.tabs.setCurrentIndex(0)

    def _refresh_front(self) -> None:
        if refresh := self._refreshers.pop(self.tabs.currentWidget(), None):
            refresh()
