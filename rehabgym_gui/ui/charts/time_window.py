"""The part of a long session that the charts show."""

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QScrollBar

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.ui.charts.picture import Steps

_ZOOMS = (30, 60, 90, 120, 180, 240, 360)
"""In minutes."""
_LONGEST_SEEN_WHOLE, _FIRST_ZOOM, _RUNNING_ZOOM = 240, 180, 90
_FOLLOWS_EVERY = 15
"""The window follows the clock in jumps of these minutes, so that the bars stand still in between."""


class TimeWindow(QObject):
    """Its owner places `scroller`, which appears while only a part is shown."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._steps, self._step_minutes, self._is_running = 1, 1.0, False
        self._chosen_minutes: float | None = None
        self._followed: float | None = None
        self.scroller = QScrollBar(Qt.Orientation.Horizontal)
        self.scroller.setAccessibleName("Time shown")
        self.scroller.setRange(0, 0)
        self.scroller.setVisible(False)
        self.scroller.valueChanged.connect(self.changed)

    @property
    def shown(self) -> Steps:
        return self.scroller.value(), self.scroller.value() + self._length

    @property
    def part(self) -> Steps | None:
        """What is shown, unless that is the whole session."""
        return self.shown if self._length < self._steps else None

    @property
    def _minutes(self) -> float:
        return self._steps * self._step_minutes

    @property
    def _length(self) -> int:
        if self._is_running:
            usual = _RUNNING_ZOOM if self._minutes > 1.4 * _RUNNING_ZOOM else self._minutes
        else:
            usual = _FIRST_ZOOM if self._minutes > _LONGEST_SEEN_WHOLE else self._minutes
        return max(1, min(self._steps, round((self._chosen_minutes or usual) / self._step_minutes)))

    def fit(self, gym: Gym) -> None:
        if (gym.steps, gym.step_minutes) != (self._steps, self._step_minutes):
            self._steps, self._step_minutes, self._chosen_minutes = gym.steps, gym.step_minutes, None
            self._lay_out(self.scroller.value())

    def set_running(self, is_running: bool) -> None:
        if is_running != self._is_running:
            self._is_running, self._chosen_minutes, self._followed = is_running, None, None
            self._lay_out(self.scroller.value())

    def can_zoom(self, *, closer: bool) -> bool:
        return self._next_zoom(closer=closer) is not None

    def zoom(self, *, closer: bool, around: float | None = None) -> None:
        """The step `around` keeps its place on the screen. Without one, the first step does."""
        if minutes := self._next_zoom(closer=closer):
            first, before = self.shown[0], self._length
            self._chosen_minutes, fixed = minutes, first if around is None else around
            self._lay_out(fixed - (fixed - first) * self._length / before)

    def _next_zoom(self, *, closer: bool) -> float | None:
        now, choices = self._length * self._step_minutes, [*(m for m in _ZOOMS if m < self._minutes), self._minutes]
        if closer:
            return max((each for each in choices if each < now - self._step_minutes), default=None)
        return min((each for each in choices if each > now + self._step_minutes / 2), default=None)

    def reveal(self, begin: float, end: float) -> None:
        first, last = self.shown
        if end <= first or begin >= last:
            self.scroller.setValue(round((begin + end - self._length) / 2))

    def follow(self, now: float | None) -> None:
        """Scrolling by hand holds until the next jump."""
        every = _FOLLOWS_EVERY / self._step_minutes
        first = None if now is None or not self._is_running else (now - every / 3) // every * every
        if first is not None and first != self._followed:
            self.scroller.setValue(round(first))
        self._followed = first

    def _lay_out(self, first: float) -> None:
        self.scroller.blockSignals(True)
        self.scroller.setRange(0, self._steps - self._length)
        self.scroller.setPageStep(self._length)
        self.scroller.setSingleStep(max(1, round(5 / self._step_minutes)))
        self.scroller.setValue(round(first))
        self.scroller.blockSignals(False)
        if self.scroller.parent():
            self.scroller.setVisible(self.part is not None)
        self.changed.emit()
