"""What covers the window while it is locked: the sign-in, and the next action of a running session."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.reports.floor import Floor
from rehabgym_gui.clinic.reports.staff_actions import Action
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.widgets.busy import busy
from rehabgym_gui.ui.widgets.layout import STRETCH, column, panel, row
from rehabgym_gui.ui.widgets.passwords import password_box
from rehabgym_gui.ui.widgets.text import button, label, restyle, say

_FORGOTTEN = "Forgot it? An administrator can reset it. Or type the recovery key as the password."
_MOST_ACTIONS = 6
_WIDTH = 520


def _line(table: Timetable, action: Action) -> str:
    """It says that there is something to know before a set-up, and not what."""
    block = action.block if action.kind in ("set_up", "start") else None
    needs_care = block and (table.gym.patient[action.patient].precautions or table.cautions_on(block))
    return action.in_words(table.gym) + (" (sign in to see what to watch for)" if needs_care else "")


class LockScreen(QWidget):
    def __init__(self, window: QWidget, sign_in: Callable[[str, str], object]) -> None:
        super().__init__(window)
        self._window, self._sign_in = window, sign_in
        self._name, self._password, self.errors = QLineEdit(), password_box(), label(role="error", wrap=True)
        fields = QFormLayout()
        for name, box in (("Name", self._name), ("Password", self._password)):
            box.setAccessibleName(name)
            fields.addRow(label(name), box)
        self._name.returnPressed.connect(self._password.setFocus)
        self._password.returnPressed.connect(self._try)
        confirm = button("Sign in", self._try, "primary")
        form = column(label("RehabGym is locked", "title"), fields, self.errors, row(STRETCH, confirm), margin=18)
        form.addWidget(label(_FORGOTTEN, "muted", wrap=True))
        self._when, self._what = label(role="heading"), label(role="action", wrap=True)
        self._next = panel(column(self._when, self._what, margin=18), "card")
        cards = panel(column(self._next, panel(form, "panel"), spacing=14))
        cards.setFixedWidth(_WIDTH)
        self.setLayout(column(STRETCH, row(STRETCH, cards, STRETCH), STRETCH))
        self.setAutoFillBackground(True)
        QShortcut(QKeySequence("Ctrl+Q"), self).activated.connect(window.close)  # the menus are disabled
        self._next.hide()
        self.hide()

    def cover(self, name: str) -> None:
        self._name.setText(name)
        self._password.clear()
        self.errors.hide()
        self.setGeometry(self._window.rect())
        self._window.installEventFilter(self)
        self.show()
        self.raise_()
        (self._password if name else self._name).setFocus()

    def uncover(self) -> None:
        self._window.removeEventFilter(self)
        self._password.setText("")  # unlike `clear`, it cannot be undone
        self.hide()

    def show_next(self, floor: Floor | None, moment: float) -> None:
        """`floor` has initials for names. No reason is shown, since a reason may be a patient's limit."""
        self._next.setVisible(floor is not None)
        if floor is None:
            return
        if not floor.table.current:
            self._show_words("Sign in to see the plan", "It is not up to date.")
        elif rounds := floor.rounds(moment):
            actions = rounds[0].actions
            lines = [_line(floor.table, action) for action in actions[:_MOST_ACTIONS]]
            more = [f"And {len(actions) - _MOST_ACTIONS} more"] if actions[_MOST_ACTIONS:] else []
            urgent = any(action.is_urgent for action in actions)
            self._show_words(rounds[0].when, "\n".join(lines + more), due=rounds[0].due, urgent=urgent)
        else:
            self._show_words("Nothing left to do", "Sign in to finish the session.")

    def _show_words(self, when: str, what: str, *, due: bool = False, urgent: bool = False) -> None:
        self._when.setText(when)
        self._what.setText(what)
        restyle(self._next, "selected", due)
        restyle(self._what, "urgent", urgent)

    def _try(self) -> None:
        try:
            with busy(self, "Signing in…"):
                self._sign_in(self._name.text(), self._password.text())
        except InputError as error:
            say(self.errors, str(error))
            self._password.setFocus()
            self._password.selectAll()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A message may raise itself above the cover. The cover goes back on top before anything is painted."""
        if event.type() == QEvent.Type.Resize:
            self.setGeometry(self._window.rect())
        elif event.type() == QEvent.Type.UpdateRequest:
            self.raise_()
        return False
