"""Keeps a running session in step with the clock, and re-plans after each event."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import releasing, session_clock, verdicts
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.planner import Planner
from rehabgym_gui.ui.state.wall_clock import WallClock
from solver.model.switches import Decision, handovers, switches


class Runner(QObject):
    ticked = Signal()

    def __init__(self, document: Document, planner: Planner, clock: WallClock) -> None:
        super().__init__(document)
        self._document, self._planner, self.clock = document, planner, clock
        self._dropped_acceptances: list[Decision] = []
        planner.changed.connect(self._accept_again)
        timer = QTimer(self, interval=500)
        timer.timeout.connect(self.tick)
        timer.start()

    @property
    def elapsed(self) -> float | None:
        """The minutes since the session began, or None if it is not running."""
        return session_clock.elapsed(self._document.gym, self.clock.now()) if self._document.gym.progress else None

    def start(self, *, on_time: bool, keeps_its_end: bool = False) -> None:
        before = self._document.gym
        if before.current_plan is None:  # the records have outdated it while a question was open
            return
        running = session_clock.started(before, self.clock.now(), on_time=on_time, keeps_its_end=keeps_its_end)
        if running.current_plan:
            self._document.edit("Start session", running)
        else:
            self._replan("Start session", before, running)
        self.tick()

    def set_clock(self, text: str, change: Callable[[Gym, float], Gym]) -> None:
        self._document.edit(text, change(self._document.gym, self.clock.now()))
        self.tick()

    def report(self, text: str, event: Callable[[Gym], Gym]) -> None:
        """Apply an event at the current time and re-plan. Raises `InputError` if the event is impossible."""
        before = session_clock.advanced(self._document.gym, self.clock.now())
        self._replan(text, before, event(before))

    def _replan(self, text: str, before: Gym, after: Gym) -> None:
        self._planner.override(text, after)
        self._dropped_acceptances = [
            each for each in before.decisions if not each.rejects and each not in after.decisions
        ]
        self._accept_again()

    def _accept_again(self) -> None:
        """Accept again each switch that the new plan has kept. An event drops the acceptance of those it affects."""
        if self._dropped_acceptances and not self._planner.busy:
            gym, dropped, self._dropped_acceptances = self._document.gym, self._dropped_acceptances, []
            blocks = gym.current_plan.blocks if gym.current_plan else ()
            kept = (*switches(blocks), *handovers(blocks))
            if again := [each for each in dropped if each.switch in kept and each not in gym.decisions]:
                self._document.amend("Accept switch", verdicts.decide(gym, again))

    def _awaits_plan(self) -> bool:
        """Return whether the clock must wait for the planner.

        It waits while there is no plan. At the very start it waits until the planner has finished, because the first
        step would otherwise pass at once.
        """
        gym = self._document.gym
        return self._planner.busy and not (gym.current_plan and gym.problem.now)

    def tick(self) -> None:
        gym, planner = self._document.gym, self._planner
        if gym.progress and not gym.progress.recorded and not self._awaits_plan():
            self._document.amend("Time passes", session_clock.advanced(gym, self.clock.now()))
            gym = self._document.gym
            if not gym.current_plan and not planner.failure:
                planner.override("Re-plan", releasing.with_what_can_hold(gym))
        self.ticked.emit()
