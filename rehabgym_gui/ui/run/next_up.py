"""What the staff do now and next, in large letters, with an optional chime."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QSizePolicy

from rehabgym_gui.clinic.reports.floor import Floor, Round
from rehabgym_gui.ui.state import chime
from rehabgym_gui.ui.widgets.layout import STRETCH, column, row
from rehabgym_gui.ui.widgets.text import label, restyle, say, tip

_MOST_ACTIONS = 3
"""The most actions that one round shows. The patients' tiles show the others."""


class _RoundView(QFrame):
    def __init__(self, role: str) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._when, self._what = label(role="heading"), label(role=role, wrap=True)
        self._cautions = label(role="error", wrap=True)
        self.top = row(self._when, STRETCH)
        self.setLayout(column(self.top, self._what, self._cautions, STRETCH, margin=6, spacing=1))

    def show_words(self, when: str, what: str = "", cautions: str = "", *, due: bool = False) -> None:
        self._when.setText(when)
        self._what.setText(what)
        restyle(self._what, "urgent", self._what.property("urgent") and due)
        say(self._cautions, cautions)
        restyle(self, "selected", due)

    def show_round(self, floor: Floor, shown: Round, *, cautions: bool) -> None:
        actions, more = shown.actions[:_MOST_ACTIONS], len(shown.actions) - _MOST_ACTIONS
        bullet = "• " if len(actions) > 1 else ""
        what = "\n".join(bullet + floor.instruction(action) for action in actions)
        what += f", and {more} more" if more > 0 else ""
        patients = (floor.table.gym.patient[name] for name in dict.fromkeys(action.patient for action in actions))
        warnings = [f"{each.label}: {each.cautions}" for each in patients if cautions and each.cautions]
        self.show_words(shown.when, what, "\n".join(warnings), due=shown.due)
        restyle(self._what, "urgent", any(action.is_urgent for action in actions))


class NextUp(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.first, self.second = _RoundView("action"), _RoundView("")
        self._shortage = label(role="alarm", wrap=True)
        self._chime = QCheckBox("Chime")
        self._chime.setToolTip(tip("Sound the computer’s alert whenever something falls due"))
        self._chime.setChecked(chime.is_on())
        self._chime.clicked.connect(chime.turn)
        self.second.top.addWidget(self._chime, alignment=Qt.AlignmentFlag.AlignRight)
        self._last_moment: float | None = None
        self.setAccessibleName("Next to do")
        self._box = column((row((self.first, 3), (self.second, 2), spacing=6), 1), self._shortage, spacing=4)
        self.setLayout(self._box)

    def show_floor(self, floor: Floor, moment: float) -> None:
        rounds = floor.rounds(moment)
        if rounds:
            self.first.show_round(floor, rounds[0], cautions=True)
        else:
            self.first.show_words("Nothing left to do", "Finish the session to record it.")
        if len(rounds) > 1:
            self.second.show_round(floor, rounds[1], cautions=False)
        else:
            self.second.show_words("Nothing after that" if rounds else "")
        say(self._shortage, floor.too_few_hands(moment))
        # It grows and does not shrink, or the tiles would move under the pointer with every action.
        self.setFixedHeight(max(self.minimumHeight(), self._box.heightForWidth(self.width())))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self.setFixedHeight(max(0, self._box.heightForWidth(self.width())))

    def show_words(self, when: str, what: str) -> None:
        self.first.show_words(when, what)
        self.second.show_words("")
        self._shortage.hide()

    def chime_if_due(self, floor: Floor | None, moment: float | None) -> None:
        """Chime once if any action has fallen due since the last call. `moment` is None while no session runs."""
        before, self._last_moment = self._last_moment, moment
        if floor is not None and before is not None and moment is not None:
            chime.sound_if_due(floor, before, moment)
