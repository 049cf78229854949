"""Drives the real window by clicks and keys."""

from contextlib import contextmanager

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLabel, QLineEdit, QTableView, QWidget

from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.shell.window import Window

LEFT = Qt.MouseButton.LeftButton
PATIENCE = 90_000


class User:
    def __init__(self, qtbot, supervisor):
        self.qtbot = qtbot
        self.window = Window(supervisor)
        self.window.show()
        self.activate()

    def leave(self):
        self.window.document.history.setClean()
        self.window.close()
        self.window.deleteLater()

    def activate(self):
        self.window.activateWindow()
        assert QTest.qWaitForWindowActive(self.window)

    @property
    def gym(self):
        return self.window.document.gym

    @property
    def table(self):
        return Timetable.of(self.gym)

    @property
    def review(self):
        return self.window.workspace.review

    @property
    def setup(self):
        return self.window.workspace.setup

    def find(self, name, within=None, kind=QAbstractButton):
        """The first visible widget whose text or accessible name starts so."""
        for widget in (within or QApplication.activeModalWidget() or self.window).findChildren(kind):
            text = widget.text().replace("&", "") if isinstance(widget, QAbstractButton) else ""
            if widget.isVisible() and (text or widget.accessibleName()).startswith(name):
                return widget
        raise AssertionError(f"nothing visible is called {name!r}")

    def click(self, name, within=None):
        QApplication.processEvents()
        widget = self.find(name, within)
        assert widget.isEnabled(), name
        QTest.mouseClick(widget, LEFT)
        QApplication.processEvents()

    def offered(self, opener):
        """What a button's menu offers, by text. An entry of a submenu reads `Its title: its text`."""
        opener.menu().aboutToShow.emit()
        found = {}
        for action in (each for each in opener.menu().actions() if not each.isSeparator()):
            inner = action.menu().actions() if action.menu() else None
            found |= {f"{action.text()}: {each.text()}": each for each in inner} if inner else {action.text(): action}
        return found

    def pick(self, opener, text):
        """Open a button's menu, and take the first entry that starts so."""
        opener.menu().popup(opener.mapToGlobal(opener.rect().center()))
        action = next(action for words, action in self.offered(opener).items() if words.startswith(text))
        if (menu := action.parent()) is not opener.menu():
            opener.menu().setActiveAction(menu.menuAction())
        menu.setActiveAction(action)
        QTest.keyClick(menu, Qt.Key.Key_Return)
        self.activate()

    def tab(self, bar, index):
        QTest.mouseClick(bar, LEFT, pos=bar.tabRect(index).center())

    def cell(self, view, row, column):
        QTest.mouseClick(view.viewport(), LEFT, pos=view.visualRect(view.model().index(row, column)).center())
        view.setFocus()

    def press(self, *keys):
        for key in keys:
            combination = QKeySequence(key)[0]
            target = QApplication.activePopupWidget() or QApplication.focusWidget() or self.window
            QTest.keyClick(target, combination.key(), combination.keyboardModifiers())
            QApplication.processEvents()

    def type(self, text):
        for letter in text:
            if letter in "\t\n":
                self.press("Tab" if letter == "\t" else "Return")
            else:
                focused = QApplication.focusWidget()
                assert focused, "nothing has the focus"
                QTest.keyClicks(focused, letter)

    def fill(self, name, text):
        field = self.find(name, kind=QLineEdit)
        field.setFocus()
        field.selectAll()
        self.type(text)

    def minutes_cell(self, *names):
        """Where the minutes done are typed, in the row whose first cells start so."""
        cells = self.find("Minutes done", kind=QTableView).model()
        rows = range(cells.rowCount())
        row = next(r for r in rows if all(cells.index(r, c).data().startswith(name) for c, name in enumerate(names)))
        return cells.index(row, cells.columnCount() - 1)

    def confirm_minutes(self, minutes, *names):
        cell = self.minutes_cell(*names)
        self.cell(self.find("Minutes done", kind=QTableView), cell.row(), cell.column())
        self.type(f"{minutes}\n")
        self.press("Escape", "Return")

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    def reads(self, within: QWidget | None = None):
        """All the text of the visible labels."""
        QApplication.processEvents()
        labels = (within or QApplication.activeModalWidget() or self.window).findChildren(QLabel)
        return "\n".join(label.text() for label in labels if label.isVisible())

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def wait(self):
        self.until(lambda: not self.window.planner.busy)

    def plan(self, gym):
        self.window.document.open(gym, "Test")
        self.click("Plan session")
        self.wait()

    @contextmanager
    def answering(self, *answers):
        """Answer modal dialogs in turn: with a button's name, a path, or a function. Gives what each one said."""
        waiting, said, last = list(answers), [], []

        def answer():
            dialog = QApplication.activeModalWidget()
            if dialog is None or dialog in last:
                return
            last.append(dialog)
            said.append(self.reads(dialog))
            QTimer.singleShot(0, lambda: self._answer(dialog, waiting.pop(0) if waiting else None))

        timer = QTimer(interval=10)
        timer.timeout.connect(answer)
        timer.start()
        try:
            yield said
            self.until(lambda: not waiting)
        finally:
            timer.stop()
        assert len(said) == len(answers), said
        self.activate()

    def _answer(self, dialog, reply):
        try:
            if reply is None:
                dialog.reject()
            elif isinstance(dialog, QFileDialog):
                dialog.findChild(QLineEdit, "fileNameEdit").setText(str(reply))
                dialog.accept()
            elif callable(reply):
                dialog.activateWindow()
                assert QTest.qWaitForWindowActive(dialog)
                reply(dialog)
            else:
                self.click(reply, dialog)
        except BaseException:
            dialog.done(0)  # a form would ask about what is typed into it
            raise
