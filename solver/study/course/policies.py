"""Ways to plan a day of the course. Each is told the same things."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

from solver.methods.placing.fill import fill_gaps
from solver.methods.placing.partial_plan import PartialPlan
from solver.methods.search import Budget, Search
from solver.model.objectives import Criterion
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.solving.session import solve
from solver.study.course.group import DAYS, Account
from solver.weeks.solving import solve_week
from solver.weeks.week import Week, WeeklyDose

SECONDS_FOR_A_WEEK = 1.0
_ROTA_STEPS = 20


@dataclass(frozen=True)
class Morning:
    """What is known on the morning of a session."""

    day: str
    sessions_so_far: int
    today: Problem
    everyone: Problem
    """The same session with nobody absent, as later days are expected to be."""
    doses: tuple[WeeklyDose, ...]
    """With what is done this week."""
    steps_so_far: Counter[Account]
    time_limit: float


Policy = Callable[[Morning], Plan]


def one_robot_each(morning: Morning) -> Plan:
    patients = tuple(replace(patient, max_blocks=1) for patient in morning.today.patients)
    return solve(replace(morning.today, patients=patients), time_limit=morning.time_limit).blocks


def rota(morning: Morning) -> Plan:
    """What a therapist might draw, knowing no curves.

    Patients take turns to go first. Each gets 20 minutes of the skill that they have had least of and that still has
    room, and then of another. Blocks run on while they can.
    """
    today = morning.today
    search = Search(today, Criterion.total(today), Budget.of(morning.time_limit))
    space, partial = search.space, PartialPlan(search.space)

    def had(s: int) -> int:
        slot = space.slots[s]
        return morning.steps_so_far[today.patients[slot.patient].id, today.robots[slot.robot].skill]

    for _ in range(2):
        for turn in range(len(today.patients)):
            slots = space.of_patient[(turn + morning.sessions_so_far) % len(today.patients)]
            fits = [fit for s in slots for fit in partial.fits(s, most=_ROTA_STEPS)]
            if fits:
                partial.add(min(fits, key=lambda fit: (had(fit.slot), -fit.steps, fit.start)))
    search.offer(space.plan(fill_gaps(search, partial.placed.values())))
    return search.best or ()


def each_day_alone(morning: Morning) -> Plan:
    return solve(morning.today, time_limit=morning.time_limit).blocks


class PlanTheWeek:
    """Plans on the first day, and the rest of the week again whenever someone is absent."""

    def __init__(self) -> None:
        self._plans: dict[str, Plan] = {}

    def __call__(self, morning: Morning) -> Plan:
        if morning.day == DAYS[0] or morning.today != morning.everyone:
            later = dict.fromkeys(DAYS[DAYS.index(morning.day) + 1 :], morning.everyone)
            week = Week({morning.day: morning.today, **later}, morning.doses)
            self._plans = dict(solve_week(week, time_limit=min(morning.time_limit, SECONDS_FOR_A_WEEK)).sessions)
        return self._plans.get(morning.day, ())


POLICIES: dict[str, Callable[[], Policy]] = {
    "one robot each": lambda: one_robot_each,
    "a simple rota": lambda: rota,
    "each day alone": lambda: each_day_alone,
    "the week": PlanTheWeek,
}
