"""Keeps a running session in step with the clock, and re-plans after each event."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import session_clock, verdicts
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.planner import Planner
from rehabgym_gui.ui.state.wall_clock import WallClock
from solver.model.switches import Decision, switches


class Runner(QObject):
    ticked = Signal()

    def __init__(self, document: Document, planner: Planner, clock: WallClock) -> None:
        super().__init__(document)
        self._document, self._planner, self.clock = document, planner, clock
        self._lapsed: list[Decision] = []
        planner.changed.connect(self._accept_again)
        timer = QTimer(self, interval=500)
        timer.timeout.connect(self.tick)
        timer.start()

    @property
    def elapsed(self) -> float | None:
        """Minutes into the session, if it runs."""
        return session_clock.elapsed(self._document.gym, self.clock.now()) if self._document.gym.progress else None

    def start(self, *, on_time: bool) -> None:
        self._document.edit(
            "Start session", session_clock.started(self._document.gym, self.clock.now(), on_time=on_time)
        )
        self.tick()

    def set_clock(self, text: str, change: Callable[[Gym, float], Gym]) -> None:
        self._document.edit(text, change(self._document.gym, self.clock.now()))
        self.tick()

    def report(self, text: str, event: Callable[[Gym], Gym]) -> None:
        """Raises `InputError` if the event cannot be."""
        before = session_clock.caught_up(self._document.gym, self.clock.now())
        self._planner.override(text, after := event(before))
        self._lapsed = [each for each in before.decisions if not each.rejects and each not in after.decisions]
        self._accept_again()

    def _accept_again(self) -> None:
        """An event frees the switches that it touches. One that the new plan has kept is still accepted."""
        if self._lapsed and not self._planner.busy:
            gym, lapsed, self._lapsed = self._document.gym, self._lapsed, []
            kept = switches(gym.current_plan.blocks) if gym.current_plan else ()
            if again := [each for each in lapsed if each.switch in kept and each not in gym.decisions]:
                self._document.amend("Accept switch", verdicts.decide(gym, again))

    def tick(self) -> None:
        gym, planner = self._document.gym, self._planner
        if gym.progress and (gym.current_plan or not planner.busy):
            self._document.amend("Time passes", gym := session_clock.caught_up(gym, self.clock.now()))
            if not gym.current_plan and not planner.failure:
                planner.override("Re-plan", gym)
        self.ticked.emit()
