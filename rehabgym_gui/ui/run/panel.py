"""The top of the Run screen: the clock, what to do next, and who is on which robot."""

import datetime
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import visits
from rehabgym_gui.clinic.document.entries import PatientEntry
from rehabgym_gui.clinic.edits import live_events, session_clock
from rehabgym_gui.clinic.records.sessions import finished_sessions
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.clinic.reports.floor import Floor, duration
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.ui.plan.screen import PlanScreen
from rehabgym_gui.ui.run.event_menus import EventMenus
from rehabgym_gui.ui.run.late_start import start_now
from rehabgym_gui.ui.run.next_up import NextUp
from rehabgym_gui.ui.run.runner import Runner
from rehabgym_gui.ui.run.tiles import Tile, Tiles
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.widgets.layout import column, row
from rehabgym_gui.ui.widgets.text import button, label
from solver.model.switches import Switch

_OVER = "The session is over. Finish it to record it."


def _countdown(switch: Switch, step_minutes: float, elapsed: float) -> str:
    leave, start = (step * step_minutes - elapsed for step in (switch.leave, switch.start))
    return f"in {duration(leave)}" if leave > 0 else f"starts in {duration(start)}" if leave < 0 < start else "now"


class RunPanel(QWidget):
    def __init__(
        self,
        document: Document,
        runner: Runner,
        records: Records,
        finish: Callable[[], None],
        record_score: Callable[[PatientEntry], None],
        review: PlanScreen,
    ) -> None:
        super().__init__()
        self._document, self.runner, self._records, self._review = document, runner, records, review
        self._events = EventMenus(self, document, runner, records, record_score)
        self._time, self._state = label(role="title"), label(role="headline", wrap=True)
        self._start_now = button("Start now", lambda: start_now(self, document.gym, runner, records), "primary")
        self._on_time = button(
            "", partial(runner.start, on_time=True), hint="Keep the planned times, and follow the clock"
        )
        self._from_paper = button("Record without running…", finish, hint="If you worked from the printed sheet")
        self._pause = button("Pause", self._toggle_pause)
        self._step = button(
            "",
            partial(runner.set_clock, "Move the clock on", session_clock.stepped),
            hint="Pause, and move the clock on by hand",
        )
        self._while_running = [
            self._with_menu(button("Robots"), self._events.robots),
            self._with_menu(button("Session"), self._events.session),
            self._pause,
            self._step,
            button("Finish…", finish, "primary", "See planned against done, and record it"),
        ]
        self.next_up, self._tiles = NextUp(), Tiles(self._give_menu)
        self._floor: Floor | None = None
        self._before_start = self._from_paper, self._on_time, self._start_now
        top = row(self._time, (self._state, 1), *self._before_start, *self._while_running, spacing=10)
        self.setLayout(column(top, self.next_up, self._tiles, spacing=4))
        self.setContentsMargins(10, 4, 10, 0)
        self.hide()
        runner.ticked.connect(self._refresh)
        document.changed.connect(self._refresh)
        records.changed.connect(self._refresh)

    @property
    def tiles(self) -> dict[str, Tile]:
        return self._tiles.of_patient

    def _with_menu(self, opener: QPushButton, fill: Callable[[QMenu], None]) -> QPushButton:
        def refill() -> None:
            menu.clear()
            for submenu in menu.findChildren(QMenu):  # `clear` leaves them
                submenu.deleteLater()
            fill(menu)

        opener.setMenu(menu := QMenu(opener))
        menu.aboutToShow.connect(refill)
        # Qt sends the opener no leave event while its menu is open, so it would stay lit.
        menu.aboutToHide.connect(lambda: opener.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False))
        return opener

    def _toggle_pause(self) -> None:
        progress = self._document.gym.progress
        self.runner.set_clock(
            self._pause.text(), session_clock.resumed if progress and progress.since is None else session_clock.paused
        )

    def setVisible(self, visible: bool) -> None:
        super().setVisible(visible)
        if visible:
            self._refresh()

    def _refresh(self) -> None:
        gym, elapsed, table = self._document.gym, self.runner.elapsed, self._review.charts.gantt.table
        self._review.charts.gantt.show_now(None if elapsed is None else max(0, elapsed) / gym.step_minutes)
        ticking = gym.progress and not gym.progress.recorded
        for card in self._review.switches.cards:
            left = "now" if card.is_urgent else _countdown(card.switch, gym.step_minutes, elapsed or 0)
            card.countdown.setText(left if ticking else "")
        floor = self._floor_of(table) if gym.progress else None
        self.next_up.chime_if_due(floor, elapsed / gym.step_minutes if ticking and elapsed is not None else None)
        if self.isHidden():
            return
        for widget in (*self._while_running, self._tiles):
            widget.setVisible(elapsed is not None)
        self.next_up.setVisible(bool(ticking))
        if elapsed is None or gym.progress is None:
            self._show_ways_to_start()
            return
        self._time.setText(self._time_of_day() if elapsed >= gym.minutes else gym.clock(elapsed / gym.step_minutes)[:5])
        for widget in self._before_start:
            widget.hide()
        paused, recorded = gym.progress.since is None, gym.progress.recorded
        left = f"Starts in {duration(-elapsed)}" if elapsed < 0 else f"{duration(gym.minutes - elapsed)} left"
        out = [robot.label for robot in gym.robots if live_events.is_out(gym, robot.unavailable)]
        state = f"{'Paused. ' * paused}{left}. "
        state += f"Out of use: {words.listing(out)}." if out else "Click a patient to report."
        if over := recorded or elapsed >= gym.minutes:
            day = f" for {gym.date:%A} {gym.date}" if gym.date and gym.date != self.runner.clock.today() else ""
            state = f"Recorded{day}." if recorded else _OVER
        self._state.setText(state)
        self._step.setText(f"+{gym.step_minutes:g} min")
        self._pause.setText("Resume" if paused else "Pause")
        for widget in (self._pause, self._step):
            widget.setEnabled(not over)
        self._show_floor(floor, elapsed / gym.step_minutes)

    def _time_of_day(self) -> str:
        return f"{datetime.datetime.fromtimestamp(self.runner.clock.now()):%H:%M}"

    def _show_ways_to_start(self) -> None:
        gym = self._document.gym
        planned = gym.current_plan is not None
        late = int(session_clock.minutes_past_start(gym, self.runner.clock.now()))
        near = -120 <= late < gym.minutes
        self._time.setText(self._time_of_day())
        self._start_now.show()
        self._start_now.setEnabled(planned)
        self._on_time.setText(f"We began at {gym.start}" if late > 1 else f"Start at {gym.start}")
        self._on_time.setVisible(planned and near)
        self._from_paper.setVisible(planned)
        if recorded_on := self._recorded_on():
            self._state.setText(f"Recorded on {recorded_on}. Correct it under Sessions.")
        else:
            effect = "plans the time that is left" if visits.are_staggered(gym) else f"moves the plan {late} min later"
            moves = f" “Start now” {effect}." if near and late > 1 else ""
            self._state.setText(
                f"Not started. Planned for {gym.start}.{moves}" if planned else "Plan the session first"
            )

    def _recorded_on(self) -> str | None:
        key = self._document.gym.session
        try:
            return self._records.read(lambda db: finished_sessions.finished_on(db, key)) if key else None
        except InputError:  # the commands that need the records say what is wrong with them
            return None

    def _show_floor(self, floor: Floor | None, moment: float) -> None:
        gym = self._document.gym
        recorded = gym.progress is not None and gym.progress.recorded
        self._tiles.show_floor(gym, None if recorded else floor, moment)
        if floor and floor.table.current:
            self.next_up.show_floor(floor, moment)
        else:
            self.next_up.show_words("One moment", "There is no up-to-date plan yet. See below.")

    def _floor_of(self, table: Timetable | None) -> Floor | None:
        """Return the `Floor` of a timetable.

        It is cached between ticks, since its actions change only with the plan.
        """
        if table is None or self._floor is None or self._floor.table is not table:
            self._floor = Floor(table) if table else None
        return self._floor

    def _give_menu(self, tile: QPushButton, patient: str) -> None:
        self._with_menu(tile, partial(self._events.patient, patient=patient))
