"""Plans a group's week in the background, and makes up for what goes wrong in it."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QCoreApplication, QObject, Signal

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.week_in_steps import DayInWeek
from rehabgym_gui.clinic.records.reports import week_sheet
from rehabgym_gui.clinic.records.weeks import week_plans, weeks
from rehabgym_gui.clinic.records.weeks.weeks import GroupWeek
from rehabgym_gui.clinic.reports import doses, words
from rehabgym_gui.planning.loading import PREPARING
from rehabgym_gui.planning.supervisor import Supervisor, failure_message
from rehabgym_gui.planning.week_jobs import CostJob, Gains, PlannedWeek, WeekJob
from rehabgym_gui.ui.state.records_access import Records
from rehabgym_gui.ui.state.wall_clock import WallClock
from solver import Week, WeekResult

_CALM_SECONDS = 5.0


@dataclass
class _Run:
    ticket: int
    request: week_plans.Request
    reviewed_too: bool
    seconds: float
    latest: PlannedWeek | None = None
    stopped: bool = False


class WeekPlanner(QObject):
    """It has a solver process of its own, started on first use, so that a day can be planned or run meanwhile."""

    changed = Signal()
    remarked = Signal(str)

    def __init__(
        self,
        parent: QObject,
        records: Records,
        clock: WallClock,
        save_session: Callable[[], None],
        time_limit: Callable[[], float],
    ) -> None:
        super().__init__(parent)
        self._records, self._clock, self._save_session, self._time_limit = records, clock, save_session, time_limit
        self.supervisor = Supervisor(self)
        self.preparing = False
        """Whether the solver is still being compiled, so that the time limit has not started."""
        self._run: _Run | None = None
        self._tried: set[object] = set()
        self._failures: dict[tuple[str, str], str] = {}
        self._costs: dict[object, str] = {}
        self._costing: tuple[int, object] | None = None
        self.supervisor.preparing.connect(self._preparing_changed)
        self.supervisor.reported.connect(self._reported)
        self.supervisor.ended.connect(self._ended)
        self.supervisor.failed.connect(self._failed)
        if app := QCoreApplication.instance():
            app.aboutToQuit.connect(self.shut_down)

    def shut_down(self) -> None:
        self._run = self._costing = None
        self.supervisor.shut_down()

    @property
    def busy(self) -> bool:
        return self._run is not None

    @property
    def seconds(self) -> float:
        return self._run.seconds if self._run else 0

    @property
    def progress(self) -> str:
        if self._run is None:
            return ""
        if self.preparing:
            return PREPARING
        about = f"Planning {self._run.request.week.group.name}…"
        if self._run.latest is None:
            return about
        short = len(self._run.latest.result.shortfalls)
        return f"{about} {words.counted(short, 'dose')} short so far." if short else f"{about} Looking for more gain."

    def _now(self) -> datetime.datetime:
        return datetime.datetime.fromtimestamp(self._clock.now())

    def read(self, group: str, date: datetime.date) -> GroupWeek:
        self._save_session()
        return self._records.read(lambda db: weeks.read(db, group, date, self._now()))

    def plan(self, week: GroupWeek, *, reviewed_too: bool = False) -> None:
        week = self.read(week.group.name, week.first_day)
        dates = week_plans.dates_to_fill(week)
        request = self._records.read(lambda db: week_plans.request(db, week, dates, reviewed_too=reviewed_too))
        self._tried.add(week.stamp)
        if not request.gyms:
            if week.coming:
                self._records.write(lambda db: week_plans.store_parts(db, week))
            self.remarked.emit("Every day to come is reviewed, and stays put." if week.coming else "No day is left.")
            return
        seconds = min(self._time_limit(), _CALM_SECONDS) if week.is_planned else self._time_limit()
        job = WeekJob(request.question(), request.start(), request.calm, seconds)
        self._run, self._costing = _Run(self.supervisor.submit(job), request, reviewed_too, seconds), None
        self.changed.emit()

    def needs_making_up(self, week: GroupWeek) -> bool:
        """The same state of things is never tried twice unasked."""
        return week.has_fallen_behind and week.stamp not in self._tried

    def keep_up(self, week: GroupWeek) -> None:
        """Re-plan a week that has fallen behind. In any other, tell each day what is now owed."""
        if self.busy or not week.is_planned:
            return
        if self.needs_making_up(week):
            self.plan(week)
        elif not week.has_fallen_behind and week_plans.with_new_parts(week):
            self._records.write(lambda db: week_plans.store_parts(db, week))

    def stop(self) -> None:
        """End the search, and keep the best week so far."""
        if self._run:
            self._run.stopped = True
            self.supervisor.cancel()

    def failures(self, week: GroupWeek) -> list[str]:
        """Why days got no plan."""
        unplanned = (gym for gym in week.coming.values() if not gym.current_plan)
        return [text for gym in unplanned if (text := self._failures.get((gym.session, gym.question)))]

    def cost(self, week: GroupWeek) -> str:
        """What the doses cost, if that is known. If not, `changed` follows."""
        gyms = week_plans.in_one_step({key: gym for key, gym in week.coming.items() if gym.current_plan})
        if self.busy or not any(gym.problem.wished_minima for gym in gyms.values()):
            return ""
        key = tuple(gym.plan and gym.plan.fingerprint for gym in gyms.values())
        if key not in self._costs and not (self._costing and self._costing[1] == key):
            days = {name: DayInWeek(gym) for name, gym in gyms.items()}
            question = Week({name: day.problem().undecided() for name, day in days.items()})
            job = CostJob(question, {name: day.last_plan() for name, day in days.items()})
            self._costing = self.supervisor.submit(job), key
        return self._costs.get(key, "")

    def _preparing_changed(self, preparing: bool) -> None:
        self.preparing = preparing
        self.changed.emit()

    def _reported(self, ticket: int, planned: PlannedWeek) -> None:
        if self._run and self._run.ticket == ticket:
            self._run.latest = planned
            self.changed.emit()

    def _ended(self, ticket: int, answer: PlannedWeek | Gains | None) -> None:
        if self._costing and self._costing[0] == ticket:
            self._costs[self._costing[1]] = doses.cost(*answer) if isinstance(answer, Gains) else ""
            self._costing = None
        elif self._run and self._run.ticket == ticket:
            run, self._run = self._run, None
            if isinstance(answer, PlannedWeek) and (answer.result.has_plan or not run.stopped):
                self._take(run, answer)
            else:
                self.remarked.emit("Stopped before a week was found. Nothing has changed.")
        self.changed.emit()

    def _failed(self, ticket: int, reason: str) -> None:
        if self._run and self._run.ticket == ticket:
            self._run = None
            self.remarked.emit(failure_message(reason))
        self._ended(ticket, None)

    def _take(self, run: _Run, answer: PlannedWeek) -> None:
        week = run.request.week
        try:
            if self.read(week.group.name, week.first_day).stamp == week.stamp:
                self._store(run.request, answer)
            elif run.stopped:
                self.remarked.emit("The week changed while it was being planned, so that plan is not kept.")
            else:
                self.plan(week, reviewed_too=run.reviewed_too)
        except InputError as error:
            self.remarked.emit(f"The week’s plan is not saved. {error}")

    def _store(self, request: week_plans.Request, answer: PlannedWeek) -> None:
        moved = self._records.write(partial(week_plans.store, asked=request, result=answer.result, now=self._now()))
        week = self.read(request.week.group.name, request.week.first_day)
        self._tried.add(week.stamp)
        for failure in answer.failures:
            if gym := week.coming.get(failure.failed_day):
                self._failures[gym.session, gym.question] = _failure(gym.date, failure)
        if request.week.is_planned:
            days = words.listing([week_sheet.short_date(date) for date in moved])
            done = f"{days} re-planned" if moved else "no day has moved"
            self.remarked.emit(f"{week.group.name}: {done}. {week_sheet.headline(week)}")


def _failure(date: datetime.date | None, result: WeekResult) -> str:
    why = "its rules, pins or rejections clash" if result.status == "infeasible" else "none was found in time"
    return f"{week_sheet.short_date(date) if date else 'A day'} has no plan: {why}. Open the day to see to it."
