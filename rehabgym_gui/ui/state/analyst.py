"""Answers what-if questions about the plan, whenever the solver is not needed for planning."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, QTimer, Signal

from rehabgym_gui.clinic.edits import verdicts
from rehabgym_gui.clinic.reports import headline
from rehabgym_gui.clinic.reports.block_ends import limit_reached
from rehabgym_gui.clinic.reports.bottleneck import WhatIf
from rehabgym_gui.clinic.reports.timetable import Timetable
from rehabgym_gui.planning.jobs import Job, PlanJob, Trial, TrialJob
from rehabgym_gui.planning.supervisor import Supervisor
from rehabgym_gui.ui.state.document import Document
from rehabgym_gui.ui.state.planner import Planner
from solver import Objective, Problem, Result
from solver.model.rules import Rule
from solver.model.switches import Decision, ends_of
from solver.solving.session import Method

_REMEMBERED = 500
_SECONDS = 3.0
_SUGGESTING_SECONDS = 1.8


@dataclass(frozen=True)
class _Aside:
    """The key of a question that nobody is waiting for. It gives way to any other, even while it is being solved."""

    question: str
    addition: str


def _cannot_stay(table: Timetable, decisions: tuple[Decision, ...]) -> Result | None:
    """The refusal of a stay, where it takes no search to see it."""
    for switch in (decision.switch for decision in decisions if decision.verdict == "stay"):
        if switch.leave < table.gym.problem.now:
            return Result(status="infeasible")  # the patient has left already
        source, _target = ends_of(switch, table.blocks)
        if limit := limit_reached(table.gym.problem, source, table.blocks):
            return Result(status="infeasible", clash=(limit,))
    return None


class Analyst(QObject):
    """Each question gives its answer if it is known. If not, it gives None, and `changed` follows."""

    changed = Signal()

    def __init__(self, document: Document, planner: Planner, supervisor: Supervisor) -> None:
        super().__init__(document)
        self._planner, self._supervisor = planner, supervisor
        self._answers: dict[Hashable, Result | Trial] = {}
        self._wanted: dict[Hashable, Callable[[], Job]] = {}
        self._running: tuple[int, Hashable] | None = None
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._next)
        document.changed.connect(self._forget_questions)
        planner.changed.connect(self._planner_changed)
        supervisor.ended.connect(self._ended)
        supervisor.failed.connect(self._failed)

    def trial(
        self, table: Timetable, *decisions: Decision, release: tuple[Rule, ...] = (), urgent: bool = False
    ) -> Trial | None:
        """The calm re-plan that would follow these decisions, once any pins and decisions in `release` are gone."""
        calm = table.gym.calm
        if refusal := _cannot_stay(table, decisions):
            return Trial(decisions, refusal)

        def job() -> Job:
            problem = (verdicts.release(table.gym, release) if release else table.gym).problem
            decided = {decision.switch for decision in decisions}
            standing = tuple(decision for decision in problem.decisions if decision.switch not in decided)
            return TrialJob(replace(problem, decisions=standing), decisions, table.blocks, calm)

        answer = self._ask((table.plan.fingerprint, calm, decisions, release), job, urgent)
        return Trial(decisions, answer) if isinstance(answer, Result) else answer

    def alternative(self, table: Timetable, method: Method) -> Result | None:
        """A method's own plan, without the therapist's pins and decisions."""
        return self._plan((table.gym.question, method), table.gym.problem.undecided, method)

    def halfway_without_share(self, table: Timetable) -> Result | None:
        """For a gym in which that baseline cannot give everyone their share."""
        key = (table.gym.question, "halfway without share")
        return self._plan(key, lambda: replace(table.gym.problem.undecided(), everyone_steps=0), "switch-halfway")

    def no_switching(self, table: Timetable) -> Result | None:
        """The best plan with one robot each."""
        return self._plan((table.gym.question, "no switching"), lambda: headline.without_switching(table.gym.problem))

    def most_gain(self, table: Timetable) -> Result | None:
        """The plan with the most total gain, whatever the goal."""
        return self._plan(table.gym.question, lambda: replace(table.gym.problem, objective=Objective()))

    def without_preferences(self, table: Timetable) -> Result | None:
        return self._plan((table.gym.question, "no preferences"), lambda: table.gym.without_preferences().problem)

    def what_if(self, question: str, what_if: WhatIf) -> Result | None:
        """The best plan with one more helper or robot, for the gym that has this `question`."""
        return self._plan(_Aside(question, what_if.addition), lambda: what_if.problem)

    def suggestion(self, request: Hashable, problem: Problem) -> Result | None:
        """A quick plan for a dialog. `stop` ends its search."""
        answer = self._ask(request, lambda: PlanJob(problem, "auto", _SUGGESTING_SECONDS), True)
        assert not isinstance(answer, Trial)
        return answer

    def stop(self, request: Hashable) -> None:
        """If this request is being solved, its best plan so far becomes the answer. If it is waiting, it gets none."""
        if self._running and self._running[1] == request:
            self._supervisor.cancel()
        elif self._wanted.pop(request, None):
            self._answers[request] = Result(status="unknown")
            self.changed.emit()

    def _plan(self, key: Hashable, problem: Callable[[], Problem], method: Method = "auto") -> Result | None:
        answer = self._ask(key, lambda: PlanJob(problem(), method, _SECONDS), True)
        assert not isinstance(answer, Trial)
        return answer

    def _ask(self, key: Hashable, job: Callable[[], Job], urgent: bool) -> Result | Trial | None:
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
        if not self._wanted or self._planner.busy:
            return
        key = min(self._wanted, key=lambda each: isinstance(each, _Aside))
        if not self._running or (isinstance(self._running[1], _Aside) and not isinstance(key, _Aside)):
            self._running = self._supervisor.submit(self._wanted[key]()), key

    def _ended(self, ticket: int, result: Result | Trial | None) -> None:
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
