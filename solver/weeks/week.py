"""The input and the result of planning a week."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

from solver.model.curve import LARGEST
from solver.model.plan import Plan, Share
from solver.model.problem import Problem
from solver.model.result import Status
from solver.model.rules import Rule


@dataclass(frozen=True)
class WeeklyDose:
    """A patient is to train a skill for `steps` in the week, and has `done` some already. Neither need be whole."""

    patient: str
    skill: str
    steps: float
    _: KW_ONLY
    done: float = 0

    def __post_init__(self) -> None:
        if not (0 < self.steps <= LARGEST and 0 <= self.done <= LARGEST):
            raise ValueError("steps must be a finite number greater than 0, and done at least 0")


@dataclass(frozen=True)
class Week:
    """The sessions to plan, by the name of their day and in order.

    A patient is known by their id, and their curves are those of the first session that lists the skill.
    A session's own objective plays no part: a week has the most total gain, less its costs.
    """

    sessions: Mapping[str, Problem]
    doses: tuple[WeeklyDose, ...] = ()

    def __post_init__(self) -> None:
        if not self.sessions:
            raise ValueError("a week needs at least one session")
        if any(session.now for session in self.sessions.values()):
            raise ValueError("a session that has begun cannot be planned with the week")
        for who in (who for session in self.sessions.values() for who in session.patients):
            if who.visit_steps is not None:
                raise ValueError(f"the appointment of the patient {who.id!r} must be fixed before a week is planned")
        for (patient, skill), count in Counter((dose.patient, dose.skill) for dose in self.doses).items():
            if count > 1:
                raise ValueError(f"the patient {patient!r} has two doses of {skill!r}")


@dataclass(frozen=True)
class Shortfall:
    """The steps of a weekly dose that a plan does not give."""

    patient: str
    skill: str
    steps: float


@dataclass(frozen=True, kw_only=True)
class WeekResult:
    """The best week found, if any, and what is known about it."""

    status: Status
    sessions: Mapping[str, Plan] = field(default_factory=dict)
    shares: Mapping[str, Share | None] = field(default_factory=dict)
    """For each day, what rule 11 gives everyone."""
    shortfalls: tuple[Shortfall, ...] = ()
    bound: float | None = None
    """No week that meets every dose has a higher `objective` than this."""
    cost: float = 0.0
    """Of its switches, and of all else that goes against the therapist's preferences."""
    gains: Mapping[str, float] = field(default_factory=dict)
    seconds: float = 0.0
    message: str = ""
    failed_day: str = ""
    """Where there is no plan: the first day that has none."""
    clash: tuple[Rule, ...] = ()

    @property
    def has_plan(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def total_gain(self) -> float:
        return sum(self.gains.values())

    @property
    def objective(self) -> float:
        return self.total_gain - self.cost
