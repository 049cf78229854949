"""The gym in steps and numbers. Each rule of a plan is stated here, once."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Literal, get_args

from solver.model.curve import LARGEST, Curve, Tiring
from solver.model.plan import Block, Fact, SetUp
from solver.model.switches import Decision

Window = tuple[int, int]
ObjectiveKind = Literal["total", "even", "relative"]


def _no_negatives(owner: object, *names: str) -> None:
    for name in names:
        value = getattr(owner, name)
        if value is not None and not 0 <= value <= LARGEST:
            raise ValueError(f"{name} must be a finite number, at least 0")


@dataclass(frozen=True)
class Robot:
    """A robot that trains one skill. `unavailable` holds `[from, to)` windows in steps."""

    id: str
    skill: str
    _: KW_ONLY
    exit_steps: float = 0
    unavailable: tuple[Window, ...] = ()
    enter_steps: float = 0
    """Like `exit_steps`, this need not be whole: it is rounded up once a patient's `extra_steps` are added."""
    helpers: int = 1
    """The people needed while a patient gets in or out."""
    attendants: int = 0
    """The people needed while a patient trains."""
    max_block_steps: int | None = None

    def __post_init__(self) -> None:
        _no_negatives(self, "exit_steps", "enter_steps", "helpers", "attendants", "max_block_steps")


@dataclass(frozen=True)
class Skill:
    """A skill that a patient may train: their curve for it, and its dose."""

    curve: Curve
    _: KW_ONLY
    min_steps: int = 0
    max_steps: int | None = None
    wished_steps: int = 0
    """A minimum that is met as far as the rules and everyone's share allow, and so never rules a plan out."""

    def __post_init__(self) -> None:
        _no_negatives(self, "min_steps", "max_steps", "wished_steps")


@dataclass(frozen=True)
class Patient:
    """A patient, their skills by name, and their limits. `unavailable` holds `[from, to)` windows in steps."""

    id: str
    skills: Mapping[str, Skill]
    _: KW_ONLY
    priority: float = 1
    avoid: tuple[str, ...] = ()
    unavailable: tuple[Window, ...] = ()
    min_steps: int = 0
    max_steps: int | None = None
    max_blocks: int | None = None
    max_block_steps: int | None = None
    tiring: Tiring | None = None
    extra_steps: float = 0
    """What they need beyond a robot's own time, both to get in and to get out."""
    helpers: int = 0
    """The people that they need to get in or out of any robot."""

    def __post_init__(self) -> None:
        _no_negatives(self, "priority", "min_steps", "max_steps", "max_blocks")
        _no_negatives(self, "max_block_steps", "extra_steps", "helpers")

    def counted(self, steps: int) -> float:
        """How far a block of so many steps moves them along a curve."""
        return self.tiring.counted(steps) if self.tiring else steps


@dataclass(frozen=True)
class Handling:
    """What one patient needs on one robot: steps to get in and out, the people for that, and people meanwhile."""

    enter: int
    exit: int
    helpers: int
    attendants: int

    @classmethod
    def of(cls, patient: Patient, robot: Robot) -> "Handling":
        """Rules 9 and 10."""
        return cls(
            enter=_rounded_up(robot.enter_steps + patient.extra_steps),
            exit=_rounded_up(robot.exit_steps + patient.extra_steps),
            helpers=max(robot.helpers, patient.helpers),
            attendants=robot.attendants,
        )

    @property
    def most_people(self) -> int:
        return max(self.helpers if self.enter or self.exit else 0, self.attendants)


def _rounded_up(steps: float) -> int:
    """Up, but for the error of adding two fractions."""
    return math.ceil(steps * (1 - 1e-13))


@dataclass(frozen=True)
class Objective:
    """What to maximise: `total` is the paper's (1) and (10), `even` its (19), and `relative` its (20)."""

    kind: ObjectiveKind = "total"
    penalty: float = 0

    def __post_init__(self) -> None:
        if self.kind not in get_args(ObjectiveKind):
            raise ValueError(f"kind must be one of {', '.join(get_args(ObjectiveKind))}")
        _no_negatives(self, "penalty")


@dataclass(frozen=True)
class Problem:
    """One session to plan."""

    steps: int
    robots: tuple[Robot, ...]
    patients: tuple[Patient, ...]
    _: KW_ONLY
    min_block_steps: int = 1
    max_starts_at_once: int | None = None
    objective: Objective = field(default_factory=Objective)
    pins: tuple[Block, ...] = ()
    everyone_steps: int = 0
    """The training that everyone gets, as far as some plan can give it (rule 11)."""
    staff: int | None = None
    exit_inside: bool = False
    decisions: tuple[Decision, ...] = ()
    removed: tuple[tuple[str, str], ...] = ()
    """(patient, robot) pairs whose block the therapist has taken out of today's plan."""
    now: int = 0
    facts: tuple[Fact, ...] = ()
    """What happened before `now`. Every plan holds these blocks, and the rules apply only from `now` on."""
    set_ups: tuple[SetUp, ...] = ()
    """Those under way at `now`."""
    soft_minima: bool = False
    """In a running session, minimum doses are met as far as they still can be, and staff are stretched if need be."""
    stretched: bool = False
    """Whether the staff may be too few while what is under way is wound down."""

    def __post_init__(self) -> None:
        if self.steps < 1:
            raise ValueError("steps must be at least 1")
        _no_negatives(self, "min_block_steps", "max_starts_at_once", "everyone_steps", "staff")
        for kind, ids in (("robot", [r.id for r in self.robots]), ("patient", [p.id for p in self.patients])):
            if twice := [name for name, count in Counter(ids).items() if count > 1]:
                raise ValueError(f"the {kind} id {twice[0]!r} is used twice")
        pairs = [(pin.patient, pin.robot) for pin in self.pins] + list(self.removed)
        pairs += [(fact.block.patient, fact.block.robot) for fact in self.facts]
        pairs += [(set_up.patient, set_up.robot) for set_up in self.set_ups]
        pairs += [(patient.id, robot) for patient in self.patients for robot in patient.avoid]
        for switch in (decision.switch for decision in self.decisions):
            pairs += [(switch.patient, switch.source), (switch.arriving, switch.target)]
        for patient, robot in pairs:
            if patient not in self.patient:
                raise ValueError(f"there is no patient {patient!r}")
            if robot not in self.robot:
                raise ValueError(f"there is no robot {robot!r}")

    @cached_property
    def robot(self) -> dict[str, Robot]:
        """The robots by id."""
        return {robot.id: robot for robot in self.robots}

    @cached_property
    def patient(self) -> dict[str, Patient]:
        """The patients by id."""
        return {patient.id: patient for patient in self.patients}

    @cached_property
    def finished(self) -> tuple[Block, ...]:
        """The facts that are over."""
        return tuple(fact.block for fact in self.facts if fact.state != "running")

    @cached_property
    def running(self) -> dict[str, Block]:
        """The blocks under way, as far as they have got, by patient."""
        return {fact.block.patient: fact.block for fact in self.facts if fact.state == "running"}

    @cached_property
    def open_pins(self) -> tuple[Block, ...]:
        """The pins that still ask for something."""
        return tuple(
            pin for pin in self.pins if pin.end > self.now or not self.now or pin == self.running.get(pin.patient)
        )

    def used_up(self, patient: str, skill: str) -> bool:
        """Whether the past has had the patient's one block of this skill (rule 3)."""
        own = (fact for fact in self.facts if fact.block.patient == patient and fact.state != "cut")
        return any(self.robot[fact.block.robot].skill == skill for fact in own)

    def trained(self, patient: str, skill: str, before: int) -> int:
        """The steps of a skill in finished blocks that began before a step."""
        own = (block for block in self.finished if block.patient == patient and block.start < before)
        return sum(block.steps for block in own if self.robot[block.robot].skill == skill)

    def barred(self, patient: str) -> set[str]:
        """Robots that decisions keep a patient off. One is a rejected switch's target, just after its source."""
        own = sorted((fact for fact in self.facts if fact.block.patient == patient), key=lambda fact: fact.block.start)
        left = own[-1].block.robot if own and own[-1].state != "running" else None
        mine = (d for d in self.decisions if d.switch.arriving == patient)
        return {d.switch.target for d in mine if d.verdict == "avoid" or (d.bans and d.switch.source == left)}

    def undecided(self) -> "Problem":
        """The same gym without the therapist's pins and decisions."""
        return replace(self, pins=(), decisions=(), removed=())

    @cached_property
    def wishes(self) -> dict[tuple[str, str], int]:
        """The wished steps, by patient and skill."""
        skills = ((patient.id, name, skill) for patient in self.patients for name, skill in patient.skills.items())
        return {(patient, name): skill.wished_steps for patient, name, skill in skills if skill.wished_steps}

    def without_wishes(self) -> "Problem":
        if not self.wishes:
            return self
        patients = (
            replace(patient, skills={name: replace(skill, wished_steps=0) for name, skill in patient.skills.items()})
            for patient in self.patients
        )
        return replace(self, patients=tuple(patients))

    @cached_property
    def _curves(self) -> dict[tuple[str, str, float], Curve]:
        return {}

    def curve(self, patient: str, skill: str, start: int) -> Curve:
        """The curve of a block that begins at a step: with tiring, and from where finished blocks left off."""
        who = self.patient[patient]
        earlier = (block for block in self.finished if block.patient == patient and block.start < start)
        counted = sum(who.counted(block.steps) for block in earlier if self.robot[block.robot].skill == skill)
        if (patient, skill, counted) not in self._curves:
            curve = who.skills[skill].curve.advanced(counted) if counted else who.skills[skill].curve
            self._curves[patient, skill, counted] = who.tiring.bend(curve) if who.tiring else curve
        return self._curves[patient, skill, counted]

    def curve_of(self, block: Block) -> Curve:
        """The curve that a block moves along, against its real steps."""
        return self.curve(block.patient, self.robot[block.robot].skill, block.start)

    @cached_property
    def _handlings(self) -> dict[tuple[str, str], Handling]:
        return {}

    def handling(self, patient: str, robot: str) -> Handling:
        if (patient, robot) not in self._handlings:
            self._handlings[patient, robot] = Handling.of(self.patient[patient], self.robot[robot])
        return self._handlings[patient, robot]

    def is_set_up(self, block: Block) -> bool:
        """Whether a set-up under way leads to this block."""
        return bool(self.set_ups) and SetUp(block.patient, block.robot, block.start) in self.set_ups

    def held(self, block: Block) -> Window:
        """The steps in which a block holds its patient and its robot: getting in, training, and getting out."""
        handling = self.handling(block.patient, block.robot)
        begin = block.start - handling.enter
        return min(begin, self.now - 1) if self.is_set_up(block) else begin, block.end + handling.exit

    def mask(self, windows: Iterable[Window]) -> int:
        """The windows' steps inside the horizon, as the bits of an integer."""
        bits = 0
        for start, end in windows:
            start, end = max(start, 0), min(end, self.steps)
            if start < end:
                bits |= (1 << end) - (1 << start)
        return bits
