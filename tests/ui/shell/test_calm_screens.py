"""Messages cover nothing and go in time, texts are never cut, and Help can be searched."""

from PySide6.QtCore import QPoint, QRect
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QAbstractButton, QDialog, QLineEdit, QTextBrowser

from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.ui.widgets import notice
from tests.gyms import example


def test_messages_cover_no_control_nor_each_other(planned):
    window = planned.window
    window.notice.warn("The first.")
    window.notice.say("The second.", "Act")
    assert {"The first.", "The second."} <= set(planned.reads().splitlines())
    buttons = [each for each in window.findChildren(QAbstractButton) if not each.visibleRegion().isEmpty()]
    strip = QRect(window.notice.mapTo(window, QPoint()), window.notice.size())
    for each in (each for each in buttons if not window.notice.isAncestorOf(each)):
        assert not strip.intersects(each.visibleRegion().boundingRect().translated(each.mapTo(window, QPoint())))


def test_news_goes_with_the_next_edit_and_a_warning_when_it_is_no_longer_true(user, monkeypatch):
    document = user.window.document
    document.open(example(), "Test")
    user.window.notice.warn("Staff of two.", while_true=lambda: document.gym.staff == 2)
    user.window.notice.say("News.")
    monkeypatch.setattr(notice, "_READ_AFTER_MS", -1)
    document.edit("", document.gym.changed(staff=2, note="Edited"))
    assert ("Staff of two." in user.reads(), "News." in user.reads()) == (True, False)
    document.edit("", document.gym.changed(staff=3))
    assert "Staff of two." not in user.reads()


def test_a_button_that_has_just_appeared_under_the_pointer_is_not_pressed(user):
    pressed, before = [], QCursor.pos()
    user.window.notice.say("Offer.", "Act", lambda: pressed.append(True))
    user.reads()
    QCursor.setPos(user.find("Act").mapToGlobal(QPoint(3, 3)))
    user.window.notice.say("Another.", "Act", lambda: pressed.append(True))
    user.find("Act").click()
    QCursor.setPos(before)
    assert not pressed
    user.find("Act").click()
    assert pressed


def test_a_long_precaution_wraps_in_setup_and_in_run(user):
    caution = "Orthostatic hypotension; left shoulder subluxation; no weight on the left wrist; check blood pressure"
    user.plan(setup_edits.change_patient(example(), "p1", precautions=caution))
    sheet = user.setup.patients.sheet
    assert sheet.rowHeight(0) >= 2 * sheet.fontMetrics().height() or sheet.rowHeight(0) > sheet.rowHeight(1)
    user.press("Ctrl+3")
    user.click("Start now")
    tile = user.window.workspace.run.tiles["p1"]
    (line,) = (each for each in tile.findChildren(type(tile.name)) if caution in each.text())
    user.until(lambda: line.height() >= line.heightForWidth(line.width()) > 2 * line.fontMetrics().height())


def test_help_can_be_searched(user):
    user.press("F1")
    dialog = user.window.findChild(QDialog, "help")
    dialog.findChild(QLineEdit).setText("UNSTRAP")
    text = dialog.findChild(QTextBrowser).toPlainText()
    assert ("A rest in the robot" in text, "Slip" in text) == (True, False)
    dialog.close()
