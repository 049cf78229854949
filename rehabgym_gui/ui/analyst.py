"""Answers what-if questions about the plan, whenever the solver is not needed for planning."""

from collections.abc import Callable, Hashable
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from rehabgym_gui.clinic import review
from rehabgym_gui.clinic.timetable import Timetable
from rehabgym_gui.planning.jobs import Job, PlanJob, TrialJob
from rehabgym_gui.planning.supervisor import Supervisor
from rehabgym_gui.ui.document import Document
from rehabgym_gui.ui.planner import Planner
from solver import Objective, Result
from solver.solving import Method
from solver.switches import Decision

_REMEMBERED = 500
_SECONDS = 3.0


class Analyst(QObject):
    """Each question gives its answer if it is known. If not, it gives None, and `changed` follows."""

    changed = Signal()

    def __init__(self, document: Document, planner: Planner, supervisor: Supervisor) -> None:
        super().__init__(document)
        self._planner, self._supervisor = planner, supervisor
        self._answers: dict[Hashable, Result] = {}
        self._wanted: dict[Hashable, Callable[[], Job]] = {}
        self._running: tuple[int, Hashable] | None = None
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._next)
        document.changed.connect(self._forget_questions)
        planner.changed.connect(self._planner_changed)
        supervisor.ended.connect(self._ended)
        supervisor.failed.connect(self._failed)

    def trial(self, table: Timetable, *decisions: Decision, urgent: bool = False) -> Result | None:
        """The calm re-plan that would follow these decisions."""
        gym = table.gym
        if any(each.verdict == "stay" and each.switch.leave < gym.problem.now for each in decisions):
            return Result(status="infeasible")  # the patient has left already

        def job() -> Job:
            return TrialJob(
                replace(gym.problem, decisions=review.merged(gym, decisions)), table.blocks, gym.calm_threshold
            )

        return self._ask((table.plan.fingerprint, gym.calm_threshold, decisions), job, urgent)

    def alternative(self, table: Timetable, method: Method) -> Result | None:
        """A method's own plan, without the therapist's pins and decisions."""
        return self._ask(
            (table.gym.question, method), lambda: PlanJob(table.gym.problem.undecided(), method, _SECONDS), True
        )

    def most_gain(self, table: Timetable) -> Result | None:
        """The plan with the most total gain, whatever the goal."""
        problem = table.gym.problem
        return self._ask(
            table.gym.question, lambda: PlanJob(replace(problem, objective=Objective()), "auto", _SECONDS), True
        )

    def _ask(self, key: Hashable, job: Callable[[], Job], urgent: bool) -> Result | None:
        if key not in self._answers:
            self._wanted = {key: job} | self._wanted if urgent else self._wanted | {key: job}
            self._soon.start()
        return self._answers.get(key)

    def _forget_questions(self) -> None:
        """The views ask again for what they still need."""
        self._wanted.clear()

    def _planner_changed(self) -> None:
        if self._planner.busy:
            self._running = None  # planning has taken the solver over
        self._soon.start()

    def _next(self) -> None:
        if self._wanted and not self._running and not self._planner.busy:
            key, job = next(iter(self._wanted.items()))
            self._running = self._supervisor.submit(job()), key

    def _ended(self, ticket: int, result: Result | None) -> None:
        if self._running and self._running[0] == ticket:
            key, self._running = self._running[1], None
            self._answers[key] = result or Result(status="unknown")
            self._wanted.pop(key, None)
            if len(self._answers) > _REMEMBERED:
                del self._answers[next(iter(self._answers))]
            self._soon.start()
            self.changed.emit()

    def _failed(self, ticket: int, _reason: str) -> None:
        self._ended(ticket, None)
