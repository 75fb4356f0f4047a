"""Every page of every example fits a small screen, in both languages, and shows no symbol as raw text."""

import pytest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QTabBar,
    QTabWidget,
    QWidget,
)

from engine.document.markup import has_symbols
from engine.files.examples import EXAMPLES
from engine.project.entries import Project
from gui import settings
from gui.forms.choices import WrappingCheckBox
from gui.forms.form import Columns
from gui.procedures import CARDS

# What a title bar and a task bar leave of 1920 × 1080 at 150 %, which is less than 1366 × 768 both ways.
SMALLEST = (1280, 650)


def texts_drawn_by_qt(widget):
    if isinstance(widget, QLineEdit):
        return [widget.placeholderText()]
    return [widget.text()] if isinstance(widget, QAbstractButton) and not isinstance(widget, WrappingCheckBox) else []


def faults_of(top):
    for _round in range(4):
        QApplication.processEvents()
    for widget in (top.view or top).findChildren(QWidget):
        if not widget.isVisible():
            continue
        name = f"{type(widget).__name__} {widget.objectName() or texts_drawn_by_qt(widget) or ''}"
        if isinstance(widget, QAbstractScrollArea) and widget.horizontalScrollBar().maximum() > 0:
            if not widget.inherits("QGraphicsView"):
                yield f"{name} is too wide by {widget.horizontalScrollBar().maximum()}"
        elif isinstance(widget, QTabBar) and widget.sizeHint().width() > widget.width():
            yield f"{name} scrolls"
        elif isinstance(widget, QLabel | QComboBox | QAbstractButton):
            tall = widget.heightForWidth(widget.width()) if widget.hasHeightForWidth() else 0
            if widget.width() < widget.minimumSizeHint().width() or widget.height() < tall:
                yield f"{name} {getattr(widget, 'plain', '')} is clipped to {widget.size().toTuple()}"
        elif isinstance(widget, Columns) and widget.is_stacked:
            yield "the picture is under the form, and not beside it"
        yield from (f"{name} has a raw symbol" for text in texts_drawn_by_qt(widget) if has_symbols(text))


def faults_of_tabs(window, tabs):
    for index in range(tabs.count()):
        if tabs.isTabVisible(index):
            tabs.setCurrentIndex(index)
            yield from (f"{tabs.tabText(index)}: {fault}" for fault in faults_of(window))
            for inner in tabs.currentWidget().findChildren(QTabWidget):
                if inner.isVisible() and inner.tabBar().isVisible():
                    yield from faults_of_tabs(window, inner)


@pytest.fixture(params=["en", "ru"])
def small(request, launch):
    settings.remember_language(request.param)
    user = launch()
    user.window.resize(*SMALLEST)
    return user


def test_every_page_of_every_example(small):
    window, faults, pages = small.window, list(faults_of(small.window)), 0
    for example in EXAMPLES:
        window.session.start(Project(), None)
        window.study_actions.open_example(example)
        for entry in window.session.project.entries:
            window.show_study(entry.id)
            small.wait()
            pages += window.view.tabs.count()
            faults += [f"{example.file}, {fault}" for fault in faults_of_tabs(window, window.view.tabs)]
    window.show_study("")
    faults += faults_of(window)
    assert not faults, "\n".join(dict.fromkeys(faults))
    assert pages > 100
    assert window.size().toTuple() == SMALLEST


def test_every_page_of_every_new_study(small):
    window, faults = small.window, []
    for key in CARDS:
        window.session.start(Project(), None)
        window.study_actions.new_study(key)
        window.view.go_to((window.view.tabs.count() - 1, -1, 0))
        faults += [f"{key}, {fault}" for fault in faults_of_tabs(window, window.view.tabs)]
    assert not faults, "\n".join(dict.fromkeys(faults))
    assert window.size().toTuple() == SMALLEST
