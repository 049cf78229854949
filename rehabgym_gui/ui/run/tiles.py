"""A tile for each patient: where they are, what comes next, and their precautions. Words wrap, and are never cut."""

import math
from collections.abc import Callable

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.reports.floor import Floor, here_or_due
from rehabgym_gui.ui.widgets.layout import STRETCH, clear, column
from rehabgym_gui.ui.widgets.text import label, say, tip

_MOST_IN_FULL = 12
"""With more patients than this, a tile shows its countdown only in its tooltip."""
_LARGE_POINTS = 13
_MARGIN, _GAP = 5, 4
_LONGEST_WORD = 24


def _breakable(name: str) -> str:
    """Insert zero-width spaces into very long words, because a label breaks lines only between words."""
    return " ".join(
        "\u200b".join(word[start : start + _LONGEST_WORD] for start in range(0, len(word), _LONGEST_WORD))
        for word in name.split()
    )


def _trained(gym: Gym, patient: str) -> str:
    minutes = sum(each for place, each in finished_sessions.minutes_in_file(gym).items() if place[0] == patient)
    return f"Trained {minutes:g} min" if minutes else "Did not train"


class Tile(QPushButton):
    def __init__(self) -> None:
        super().__init__()
        self.name, self._place = label(role="heading", wrap=True), label(wrap=True)
        self._countdown, self._cautions = label(role="muted", wrap=True), label(role="error", wrap=True)
        self.settings = label(wrap=True)
        lines = self.name, self._place, self._countdown, self.settings, self._cautions
        for line in lines:
            line.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._box = column(*lines, STRETCH, margin=_MARGIN, spacing=0)
        self.setLayout(self._box)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAutoDefault(True)  # so that Enter presses it

    def show_patient(self, patient: PatientEntry, place: str, countdown: str, cautions: str, *, in_full: bool) -> None:
        self.name.setText(_breakable(patient.label))
        self._place.setText(place)
        say(self._countdown, countdown if in_full else "")
        say(self._cautions, cautions)
        self.setAccessibleName(patient.label)
        self.setAccessibleDescription(place)
        self.setToolTip(tip("\n".join(filter(None, (patient.label, place, countdown, cautions)))))

    def minimumSizeHint(self) -> QSize:
        return self._box.minimumSize()


class Tiles(QWidget):
    def __init__(self, give_menu: Callable[[Tile, str], object]) -> None:
        super().__init__()
        self.of_patient: dict[str, Tile] = {}
        self._give_menu = give_menu
        self._names: list[str] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(_GAP)
        self._grid.setSizeConstraint(QGridLayout.SizeConstraint.SetNoConstraint)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_floor(self, gym: Gym, floor: Floor | None, moment: float) -> None:
        shown = here_or_due(gym, moment)
        names = [patient.label for patient in shown]
        regrouped = list(self.of_patient) != [patient.id for patient in shown]
        if regrouped:
            clear(self._grid)
            self.of_patient = {patient.id: Tile() for patient in shown}
            for patient, tile in self.of_patient.items():
                self._give_menu(tile, patient)
        for patient, tile in self.of_patient.items():
            place = countdown = settings = ""
            cautions = gym.patient[patient].cautions
            if floor and patient in floor.table.of_patient:
                place, countdown = floor.whereabouts(patient, moment), floor.countdown(patient, moment)
                settings, cautions = floor.settings(patient, moment), floor.cautions(patient, moment)
            elif gym.done:
                place = _trained(gym, patient)
            say(tile.settings, settings)
            tile.show_patient(gym.patient[patient], place, countdown, cautions, in_full=len(names) <= _MOST_IN_FULL)
        if regrouped or names != self._names:
            self._names = names
            self._arrange()

    def event(self, event: QEvent) -> bool:
        """The tiles grow and do not shrink, or the chart would jump whenever a line wraps."""
        if event.type() == QEvent.Type.LayoutRequest:  # only then does the grid know what its tiles now need
            self.setFixedHeight(max(self.minimumHeight(), self._grid.heightForWidth(self.width())))
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._arrange()

    def _arrange(self) -> None:
        """Lay the tiles out in as few rows as the names allow. Use large letters if the tiles then fit in one row."""
        large = QFont(self.font())
        large.setPointSize(_LARGE_POINTS)
        rows = self._rows_needed(self.font())
        fits_large = self._rows_needed(large) == 1
        self.setStyleSheet(f'QLabel[role="heading"] {{ font-size: {_LARGE_POINTS}pt; }}' if fits_large else "")
        across = max(1, math.ceil(len(self._names) / rows))
        for index, tile in enumerate(self.of_patient.values()):
            self._grid.addWidget(tile, *divmod(index, across))
            tile.show()
        for index in range(self._grid.columnCount()):
            self._grid.setColumnStretch(index, int(index < across))
        self.setFixedHeight(max(0, self._grid.heightForWidth(self.width())))

    def _rows_needed(self, font: QFont) -> int:
        bold = QFont(font)
        bold.setBold(True)
        metrics = QFontMetrics(bold)
        words = (word[:_LONGEST_WORD] for name in self._names for word in name.replace("-", "- ").split())
        least = "0" * (12 if len(self._names) <= _MOST_IN_FULL else 9)
        width = max(map(metrics.horizontalAdvance, (least, *words))) + 2 * _MARGIN + _GAP + 2
        return max(1, math.ceil(len(self._names) / max(1, self.width() // width)))
