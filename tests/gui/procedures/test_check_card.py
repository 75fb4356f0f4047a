"""The row of checks under an answer, and the steps at its end."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication, QScrollArea, QToolTip

from engine.files.examples import EXAMPLES
from engine.project.entries import Entry, Project
from gui.documents.check_card import Chip
from tests.assorted import assorted
from tests.evaluations import pressure_evaluation
from tests.gui.user import click


def chips(user):
    QApplication.processEvents()
    return [chip for chip in user.live.card.findChildren(Chip) if chip.isVisible()]


def said(user):
    return [chip.label.plain for chip in chips(user)]


def chip(user, text):
    return next(own for own in chips(user) if text in own.label.plain)


def show(user, *entries):
    user.window.session.start(Project(entries), None)
    user.window.show_study(entries[-1].id)
    user.wait()


def show_example(user, name):
    show(user, *next(own for own in EXAMPLES if own.file == name).load())


def test_the_checks_stand_in_one_row_under_the_answer(gauge):
    assert said(gauge) == [
        *("✗ Error at 1 point", "• Hysteresis: no limit", "• U_E = 0.350·MPE", "• Standard: not checked", "✓ Readings"),
        *("Smallest MPE", "Next instrument", "Report…"),
    ]
    assert {own.y() for own in chips(gauge)} == {0}
    assert 0 < gauge.live.card.y() - gauge.live.banner.geometry().bottom() < 12
    assert "11 of 12" in chip(gauge, "Error").toolTip()


def test_a_click_leads_to_the_table_or_to_the_field(gauge):
    click(chip(gauge, "Hysteresis"))
    assert gauge.live.tabs.listings["hysteresis"].isVisible()
    click(chip(gauge, "Standard"))
    assert gauge.window.view.page.title == "Uncertainty"


def test_the_keyboard_walks_the_row(gauge):
    row = chips(gauge)
    row[0].setFocus()
    gauge.keys("Shift+Tab", "Tab")
    for own in row[:-1]:
        assert own.hasFocus()
        gauge.keys("Tab")
    gauge.keys("Shift+Tab", "Shift+Tab", "Shift+Tab")
    assert "none is excluded" in QToolTip.text()
    gauge.keys("Return")
    assert gauge.window.view.page.title == "Readings"


def test_a_doubt_is_amber_leads_to_its_cell_and_leaves_the_next_step_to_its_bar(gauge):
    gauge.editor.put({"mpe.value": "900", "readings": gauge.study.readings.with_cells([(3, "indication", "")])}, "")
    assert (said(gauge)[0], said(gauge)[-1], gauge.live.doubts.isVisible()) == ("⚠ Errors", "⚠ Readings", True)
    click(chip(gauge, "Readings"))
    assert gauge.find("readings").currentIndex().row() == 3


class Watch(QObject):
    def __init__(self, widgets):
        super().__init__()
        self.seen = []
        for widget in widgets:
            widget.installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() in (QEvent.Type.Paint, QEvent.Type.Move, QEvent.Type.Resize, QEvent.Type.Show):
            self.seen.append(event.type())
        return False


def test_a_drag_hides_the_checks_and_its_end_shows_those_of_the_what_if(gauge):
    card, real = gauge.live.card, said(gauge)
    room = card.geometry()
    with gauge.holding("density", -600, 0.3) as move:
        move(-640, 0.3)
        move(-650, 0.3)
        assert (said(gauge), card.geometry()) == ([], room)
        watch = Watch([card, *card.children()])
        for x in (-680, -700, -720):
            move(x, 0.3)
        assert watch.seen == []
    assert (said(gauge)[0], said(gauge)[2][:11], said(gauge)[-1]) == ("✓ Errors", "✓ U_E = 0.2", "✓ Readings")
    assert all(own.tentative for own in chips(gauge))
    gauge.click("reset")
    assert said(gauge) == real
    assert not any(own.tentative for own in chips(gauge))


def test_a_moved_marker_is_not_said_to_be_within_range(user):
    show_example(user, "load-cell")
    assert "✓ Within range" in said(user)
    user.drag("curve", (31.15, 1.25), (40, 1.25))
    assert said(user) == []
    user.click("reset")
    assert "✓ Within range" in said(user)


def test_a_failed_check_leads_to_the_smallest_mpe(gauge):
    gauge.click("step.smallest-mpe")
    gauge.wait()
    assert "The data pass an MPE of ±612.8 Pa" in gauge.verdict  # 440 + 1.645·105, rounded up
    click(chip(gauge, "linked study"))
    assert gauge.editor.entry.procedure == "conformity"


def test_a_passed_check_leads_to_the_report_and_to_the_next_instrument(user):
    show_example(user, "dial-gauge")
    assert said(user)[-3:] == ["✓ Readings", "Next instrument", "Report…"]
    with user.dialogs(lambda dialog: dialog.reject()):
        user.click("step.report")
    user.click("step.next-instrument")
    assert (len(user.window.session.project.entries), user.window.view.page.title) == (2, "Readings")


@pytest.mark.parametrize("name", ["unbalanced", "load-cell", "iso-21748-c1", "gost-8878-uranium"])
def test_an_estimate_goes_into_a_budget(user, name):
    show_example(user, name)
    source = user.editor.entry
    user.click("step.budget")
    user.wait()
    assert [linked.name for linked in user.editor.result.used.values()] == [source.name]
    assert user.editor.result.u > 0
    assert user.window.view.guiding


def test_a_budget_goes_into_a_gauge_check(user):
    show_example(user, "counting")
    source = user.editor.entry
    user.click("step.gauge-check")
    assert (user.editor.entry.procedure, list(user.study.links())) == ("conformity", [source.id])


def test_an_evaluation_leads_to_its_next_test_and_to_its_failure(user):
    study = pressure_evaluation()
    show(user, Entry("Type", "evaluation", replace(study, runs=study.runs[:-2])))
    assert said(user) == ["✓ Passed: 18", "✗ Failed: 1", "• Not done: 2", "Next test", "Report…"]
    user.click("step.next-test")
    page = user.window.view.page
    assert page.run.editor.place == (study.programme.tests[-1], study.specimens[1])
    user.click("run.back")
    click(chip(user, "Failed"))
    assert page.run.editor.place == (study.programme.tests[3], study.specimens[2])
    assert [own.label.plain[0] for own in page.run.findChildren(Chip) if own.isVisible()].count("✗") == 1


@pytest.mark.parametrize("language", ["en", "ru"])
def test_no_card_is_clipped_or_takes_more_than_two_rows(user, language):
    user.window.use_language(language)
    user.window.session.start(assorted(), None)
    for entry in assorted().entries:
        user.window.show_study(entry.id)
        user.wait()
        row, card = chips(user), user.live.card
        assert len({own.y() for own in row}) in (1, 2), entry.name
        assert all(card.rect().contains(own.geometry()) and own.size() == own.sizeHint() for own in row), entry.name
        assert not any(one.geometry().intersects(other.geometry()) for one in row for other in row if one is not other)
        assert not user.live.findChild(QScrollArea).horizontalScrollBar().isVisible(), entry.name
    assert user.window.width() == 1366


def test_the_bench_s_titles_keep_their_directions(user):
    show_example(user, "dial-gauge")
    user.tab("Readings")
    header = user.find("bench").header
    assert [header.title(n) for n in range(header.count()) if header.sectionSize(n) < header.on_one_line(n)] == []
