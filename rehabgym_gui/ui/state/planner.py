"""Plans the open gym in the background, and puts each better plan into the document."""

from PySide6.QtCore import QElapsedTimer, QObject, QTimer, Signal

from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.planning.jobs import Job, PlanJob, ReplanJob
from rehabgym_gui.planning.supervisor import Supervisor, failure_message
from rehabgym_gui.ui.state.document import Document
from solver import Result
from solver.model.plan import Plan
from solver.solving.session import DEFAULT_METHOD, TIME_LIMIT, Method

_REST = 8
"""After taking in a plan, the window waits this many times as long as that took before it takes the next."""


class Planner(QObject):
    """A result counts only while the document still asks the question that it answers."""

    changed = Signal()
    replanned = Signal(object, object)
    """The timetables before and after an edit or an event, once its re-plan has ended."""

    def __init__(self, document: Document, supervisor: Supervisor) -> None:
        super().__init__(document)
        self._document, self._supervisor = document, supervisor
        self.method: Method = DEFAULT_METHOD
        self.time_limit = TIME_LIMIT
        self.preparing = False
        """Whether the solver is still being compiled, so that the time limit has not started."""
        self._ticket = 0
        self._question = ""
        self._failure: Result | None = None
        self._own_step = False
        self._previous: Plan = ()
        self._before_edit: Timetable | None = None
        self._latest: Result | None = None
        self._resting = QTimer(self, singleShot=True)
        self._resting.timeout.connect(self._take_latest)
        supervisor.reported.connect(self._reported)
        supervisor.ended.connect(self._ended)
        supervisor.failed.connect(self._failed)
        supervisor.preparing.connect(self._preparing_changed)
        document.stepped.connect(self._abandon)
        document.opened.connect(self._abandon)
        document.changed.connect(self._document_changed)

    @property
    def busy(self) -> bool:
        return bool(self._ticket)

    @property
    def failure(self) -> Result | None:
        """Why the last try at the document's present question gave no plan, or was cut short."""
        return self._failure if self._question == self._document.gym.question else None

    def plan(self, *, own_step: bool = True, from_plan: bool = False) -> None:
        """Look for the best plan: as an undoable step of its own, or as part of the edit that calls for it."""
        gym = self._document.gym
        self._previous = gym.plan.blocks if from_plan and gym.plan else ()
        if not self.busy:
            self._before_edit = None if gym.current_plan else Timetable.of(gym)
        start = gym.current_plan.blocks if gym.current_plan and (from_plan or self.method == "auto") else None
        self._submit(PlanJob(gym.problem, self.method, self.time_limit, start), own_step=own_step)

    def improve(self) -> None:
        """Free a plan that was built by hand, and look for a better one from there."""
        self._document.edit("Improve plan", self._document.gym.changed(pins=(), by_hand=False))
        gym = self._document.gym
        self._previous, self._before_edit = gym.plan.blocks if gym.plan else (), None
        self._submit(PlanJob(gym.problem, self.method, self.time_limit, self._previous), own_step=False)

    def override(self, text: str, gym: Gym, trial: Result | None = None) -> None:
        """Apply a decision or an edit, and re-plan calmly around it. `trial` is that re-plan, if it is known."""
        before = self._document.gym
        settled = (
            not self.busy
            and before.current_plan
            and gym.current_plan
            and gym.current_plan.blocks == before.current_plan.blocks
            and gym.current_plan.proven == before.current_plan.proven
        )
        if not self.busy:  # of several edits in quick succession, the first has the plan to compare with
            self._before_edit = Timetable.of(before)
        previous = before.plan.blocks if before.plan else ()
        if not settled and not gym.by_hand:
            self._replan(gym, previous, trial)  # first, so that the solver works while the window redraws
        self._document.edit(text, gym.with_result(trial, previous) if trial else gym)
        held = self._document.gym
        if held.question != gym.question and not held.by_hand:  # the records have added a limit or a score
            self._replan(held, previous, None)
        self.changed.emit()

    def _replan(self, gym: Gym, previous: Plan, trial: Result | None) -> None:
        self._previous = previous
        self._hand_over(ReplanJob(gym.problem, previous, gym.calm, self.time_limit, trial), gym, own_step=False)

    def include_everyone(self) -> None:
        """Ask for half the session for each patient, as a new gym does, and plan again."""
        gym = self._document.gym
        mended = setup_edits.everyone_trains_half(gym)
        if gym.progress:
            self.override("Let everyone train", mended)
        else:
            self._document.edit("Let everyone train", mended)
            self.plan(own_step=False)

    def stop(self) -> None:
        """End the search, and keep the best plan so far."""
        if self.busy:
            self._supervisor.cancel()
            self._resting.start(1000)  # only the last plan is worth drawing now

    def _submit(self, job: Job, *, own_step: bool) -> None:
        self._hand_over(job, self._document.gym, own_step=own_step)
        self.changed.emit()

    def _hand_over(self, job: Job, gym: Gym, *, own_step: bool) -> None:
        self._question, self._failure, self._own_step = gym.question, None, own_step
        self._ticket, self._latest = self._supervisor.submit(job), None
        self._resting.stop()

    def _abandon(self) -> None:
        if self.busy:
            self._supervisor.cancel()
            self._finish(None)

    def _document_changed(self) -> None:
        if self.busy and self._document.gym.question != self._question:
            self._abandon()

    def _reported(self, ticket: int, result: Result) -> None:
        if ticket == self._ticket:
            self._latest = result
            if not self._resting.isActive():
                self._take_latest()

    def _take_latest(self) -> None:
        result, self._latest = self._latest, None
        if result is None:
            return
        watch = QElapsedTimer()
        watch.start()
        gym = self._document.gym.with_result(result, self._previous).changed(by_hand=False)
        if gym != self._document.gym:
            record = self._document.edit if self._own_step else self._document.amend
            self._own_step = False
            record("Plan", gym)
        self._resting.start(_REST * watch.elapsed())

    def _ended(self, ticket: int, result: Result | None) -> None:
        if ticket != self._ticket:
            return
        if result and result.has_plan:
            self._latest = result
            self._take_latest()
            if self._before_edit and (after := Timetable.of(self._document.gym)):
                self.replanned.emit(self._before_edit, after)
            self._finish(None)
        else:
            self._finish(result or Result(status="unknown", message="Stopped before a plan was found."))

    def _failed(self, ticket: int, reason: str) -> None:
        if ticket == self._ticket:
            self._take_latest()
            self._finish(Result(status="unknown", message=failure_message(reason)))

    def _preparing_changed(self, preparing: bool) -> None:
        self.preparing = preparing
        self.changed.emit()

    def _finish(self, failure: Result | None) -> None:
        self._ticket, self._failure, self._latest = 0, failure, None
        self.changed.emit()
