"""The manual in a window of its own, opened at the section for the page on show. The module loads on first use."""

import re
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextBlock, QTextCursor, QTextTable
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from engine.i18n import _, language
from gui.forms import dialogs
from gui.forms.layouts import named
from gui.procedures import CARDS
from gui.shell.workspace import Workspace
from resources import MANUAL

PAGES = (
    "start",
    "doubts",
    "conformity",
    "instruments",
    "checks",
    "bench",
    "type-evaluation",
    "library",
    "planning",
    "budget",
    "links",
    "curves",
    "nested",
    "standard-methods",
    "sampling",
    "spreadsheets",
    "requirements",
    "reports",
    "records",
    "own-forms",
    "validation",
    "limits",
)


def page_path(page: str, code: str) -> Path:
    return MANUAL / ("" if code == "en" else code) / f"{page}.md"


def headings(page: str, code: str) -> list[str]:
    """A translation has the same headings in the same order."""
    return re.findall(r"^#+ (.+)", page_path(page, code).read_text("utf-8"), re.MULTILINE)


def slug(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Guardband manual"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.code, self.heading = language(), ""
        self.contents, self.text = named(QListWidget(), "contents"), QTextBrowser(openLinks=False)
        self.contents.addItems([headings(page, self.code)[0] for page in PAGES])
        self.contents.setWordWrap(True)
        self.contents.setSpacing(2)
        self.contents.setFixedWidth(26 * self.fontMetrics().horizontalAdvance("0"))
        self.contents.currentRowChanged.connect(self._load)
        self.text.anchorClicked.connect(self._follow)
        self.text.document().setDocumentMargin(14)
        layout = QHBoxLayout(self)
        layout.addWidget(self.contents)
        layout.addWidget(self.text, 1)
        dialogs.fit_screen(self, 1000, 680)

    def turn_to(self, page: str, section: int) -> None:
        self.contents.setCurrentRow(PAGES.index(page))
        block = self._headings()[section]
        self.heading = block.text()
        self.text.moveCursor(QTextCursor.MoveOperation.End)  # so that the heading comes to the top
        self.text.setTextCursor(QTextCursor(block))

    def _headings(self) -> list[QTextBlock]:
        document = self.text.document()
        blocks = map(document.findBlockByNumber, range(document.blockCount()))
        return [block for block in blocks if block.blockFormat().headingLevel()]

    def _load(self, row: int) -> None:
        self.text.setMarkdown(page_path(PAGES[row], self.code).read_text("utf-8"))
        for block in self._headings()[1:]:
            look = block.blockFormat()
            look.setTopMargin(18)
            look.setBottomMargin(6)
            QTextCursor(block).setBlockFormat(look)
        page = self.text.document().rootFrame().frameFormat()
        page.setBottomMargin(0.7 * self.height())  # so that the last heading too can come to the top
        self.text.document().rootFrame().setFrameFormat(page)
        for table in self.text.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                ruled = table.format()
                ruled.setCellPadding(4)
                ruled.setTopMargin(6)
                ruled.setBottomMargin(6)
                table.setFormat(ruled)

    def _follow(self, link: QUrl) -> None:
        page = Path(link.path()).stem or PAGES[self.contents.currentRow()]
        slugs = [slug(heading) for heading in headings(page, self.code)]
        self.turn_to(page, slugs.index(link.fragment()) if link.fragment() else 0)


def show_manual(work: Workspace, topic: str = "start") -> None:
    """A topic is a page, and after # the start of an English heading."""
    for old in work.owner.findChildren(Manual):
        old.close()
    manual = Manual(work.owner)
    manual.show()
    page, _mark, start = topic.partition("#")
    manual.turn_to(page, next(n for n, heading in enumerate(headings(page, "en")) if heading.startswith(start)))
    manual.text.setFocus()


def show_help(work: Workspace) -> None:
    view = work.view
    show_manual(work, CARDS[view.editor.entry.procedure].topic(view.tabs.currentIndex()) if view else "start")
