"""The gym in steps and numbers. Each rule of a plan is stated here, once."""

import math
import sys
from collections import Counter
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Literal, get_args

from solver.model.breaks import UNBROKEN, BreakPattern
from solver.model.curve import LARGEST, Curve
from solver.model.participants import Patient, Robot, require_non_negative
from solver.model.plan import Block, Fact, SetUp, Window
from solver.model.switches import Decision

ObjectiveKind = Literal["total", "even", "relative"]
_FLAT = Curve(c1=sys.float_info.min, c2=0, c3=1, c4=sys.float_info.min, u=0)
"""Stands in for the curve of a skill that was trained, and is no longer prescribed. Its gains round to 0."""


@dataclass(frozen=True)
class Handling:
    """What one patient needs on one robot: steps to get in and out, the people for that, and people meanwhile."""

    enter: int
    exit: int
    helpers: int
    attendants: int

    @classmethod
    def of(cls, patient: Patient, robot: Robot, skill: str = "") -> "Handling":
        """Rules 9 and 10. The skill is by default the robot's first."""
        prescribed = patient.skills.get(skill or robot.skill)
        return cls(
            enter=_rounded_up(robot.enter_steps + patient.extra_steps),
            exit=_rounded_up(robot.exit_steps + patient.extra_steps),
            helpers=max(robot.helpers, patient.helpers),
            attendants=max(robot.attendants, prescribed.attendants if prescribed else 0),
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
        require_non_negative(self, "penalty")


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
    staff_away: tuple[Window, ...] = ()
    """Each window takes one of the staff away."""
    exit_inside: bool = False
    appointments_every: float = 1
    """A chosen appointment begins at a multiple of so many steps, which need not be whole."""
    switch_cost: float = 0
    """What each block of a patient costs after their first, in the unit of their gain."""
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
    set_ups_go_on: bool = False
    """A lesser stretch: a set-up under way goes on even if an exit has taken its staff."""

    def __post_init__(self) -> None:
        if self.steps < 1:
            raise ValueError("steps must be at least 1")
        require_non_negative(self, "min_block_steps", "max_starts_at_once", "everyone_steps", "staff", "switch_cost")
        if self.staff_away and self.staff is None:
            raise ValueError("staff_away needs staff")
        if not 1 / LARGEST <= self.appointments_every <= LARGEST:
            raise ValueError("appointments_every must be a finite number greater than 0")
        for kind, ids in (("robot", [r.id for r in self.robots]), ("patient", [p.id for p in self.patients])):
            if twice := [name for name, count in Counter(ids).items() if count > 1]:
                raise ValueError(f"the {kind} id {twice[0]!r} is used twice")
        pairs = [(pin.patient, pin.robot) for pin in self.pins] + list(self.removed)
        pairs += [(fact.block.patient, fact.block.robot) for fact in self.facts]
        pairs += [(set_up.patient, set_up.robot) for set_up in self.set_ups]
        for each in self.patients:
            pairs += [(each.id, robot) for robot in (*each.avoid, *each.costs.on_robot, *each.costs.without_robot)]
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
    def has_costs(self) -> bool:
        return bool(self.switch_cost) or any(patient.has_costs for patient in self.patients)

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
        return any(self.skill_of(fact.block) == skill for fact in own)

    def trained(self, patient: str, skill: str, before: int) -> int:
        """The trained steps of a skill in finished blocks that began before a step."""
        own = (block for block in self.finished if block.patient == patient and block.start < before)
        return sum(self.trained_steps(block) for block in own if self.skill_of(block) == skill)

    def rests(self, patient: str) -> list[Window]:
        """What is left of the rests that a patient began in a robot."""
        pauses = (pause for fact in self.facts if fact.block.patient == patient for pause in fact.pauses)
        return [(max(begin, self.now), end) for begin, end in pauses if end > self.now]

    def skill_of(self, block: Block) -> str:
        """The skill that a block trains. A pin or a fact that names none trains its robot's first."""
        return block.skill or self.robot[block.robot].skill

    @cached_property
    def _patterns(self) -> dict[tuple[str, str], BreakPattern]:
        return {}

    @cached_property
    def _patterns_of_facts(self) -> dict[tuple[str, str, int], BreakPattern]:
        patterns = {}
        for fact in self.facts:
            block = fact.block
            regular = self.break_pattern(block.patient, block.robot) if fact.state == "running" else UNBROKEN
            if fact.pauses or regular.pause:
                patterns[block.patient, block.robot, block.start] = regular.after(fact, self.steps)
            else:
                patterns[block.patient, block.robot, block.start] = UNBROKEN
        return patterns

    def break_pattern(self, patient: str, robot: str) -> BreakPattern:
        """That of a block which has not begun."""
        if (patient, robot) not in self._patterns:
            pattern = BreakPattern.of(self.patient[patient], self.robot[robot], self.min_block_steps)
            self._patterns[patient, robot] = pattern
        return self._patterns[patient, robot]

    def break_pattern_of(self, block: Block) -> BreakPattern:
        """A block that has begun keeps the pauses that it took, and goes on from there."""
        begun = self._patterns_of_facts.get((block.patient, block.robot, block.start))
        return begun or self.break_pattern(block.patient, block.robot)

    def trained_steps(self, block: Block) -> int:
        """A block's steps without its breaks and rests."""
        return self.break_pattern_of(block).trained(block.steps)

    def stretches(self, block: Block) -> tuple[Window, ...]:
        """The windows of the session in which a block trains."""
        windows = self.break_pattern_of(block).stretches(min(block.steps, self.steps - block.start))
        return tuple((block.start + begin, block.start + end) for begin, end in windows)

    def pauses(self, block: Block) -> tuple[Window, ...]:
        """The windows of the session in which a block takes a break or a rest."""
        edges = [block.start, *chain.from_iterable(self.stretches(block)), min(block.end, self.steps)]
        return tuple((begin, end) for begin, end in zip(edges[::2], edges[1::2], strict=True) if begin < end)

    @cached_property
    def staff_present(self) -> list[int]:
        """For each step, the staff who are not away. The problem must have `staff`."""
        assert self.staff is not None
        away = Counter(step for begin, end in self.staff_away for step in range(max(begin, 0), min(end, self.steps)))
        return [max(0, self.staff - away[step]) for step in range(self.steps)]

    def steps_without(self, people: int) -> int:
        """As bits, the steps in which fewer than so many of the staff are there."""
        if self.staff is None or not people:
            return 0
        if not self.staff_away:
            return self.mask([(0, self.steps)]) if people > self.staff else 0
        return sum(1 << step for step, present in enumerate(self.staff_present) if present < people)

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
    def wished_minima(self) -> dict[tuple[str, str], int]:
        """The skills' `wished_steps`, which are soft minima, by patient and skill."""
        skills = ((patient.id, name, skill) for patient in self.patients for name, skill in patient.skills.items())
        return {(patient, name): skill.wished_steps for patient, name, skill in skills if skill.wished_steps}

    def without_wished_minima(self) -> "Problem":
        if not self.wished_minima:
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
        if skill not in who.skills:
            return _FLAT
        earlier = (block for block in self.finished if block.patient == patient and block.start < start)
        counted = sum(who.counted(self.trained_steps(block)) for block in earlier if self.skill_of(block) == skill)
        if (patient, skill, counted) not in self._curves:
            curve = who.skills[skill].curve.advanced(counted) if counted else who.skills[skill].curve
            self._curves[patient, skill, counted] = who.tiring.bend(curve) if who.tiring else curve
        return self._curves[patient, skill, counted]

    def curve_of(self, block: Block) -> Curve:
        """The curve that a block moves along, against its trained steps."""
        return self.curve(block.patient, self.skill_of(block), block.start)

    def gain_of(self, block: Block) -> float:
        """A block gains nothing if its skill is no longer prescribed."""
        return self.curve_of(block).gain(self.trained_steps(block))

    @cached_property
    def _handlings(self) -> dict[tuple[str, str, str], Handling]:
        return {}

    def handling(self, patient: str, robot: str, skill: str = "") -> Handling:
        """Only the attendants depend on the skill, which is by default the robot's first."""
        if (patient, robot, skill) not in self._handlings:
            self._handlings[patient, robot, skill] = Handling.of(self.patient[patient], self.robot[robot], skill)
        return self._handlings[patient, robot, skill]

    def handling_of(self, block: Block) -> Handling:
        return self.handling(block.patient, block.robot, block.skill)

    def is_of(self, block: Block, patient: str, robot: str, skill: str) -> bool:
        """Whether a block has this patient, robot and skill. An empty skill stands for the robot's first."""
        on_robot = block.patient == patient and block.robot == robot
        return on_robot and self.skill_of(block) == (skill or self.robot[robot].skill)

    def is_set_up(self, block: Block) -> bool:
        """Whether a set-up under way leads to this block."""
        return bool(self.set_ups) and any(
            each.until == block.start
            and not each.called_off
            and self.is_of(block, each.patient, each.robot, each.skill)
            for each in self.set_ups
        )

    def held(self, block: Block) -> Window:
        """The steps in which a block holds its patient and its robot: getting in, training, and getting out."""
        handling = self._handlings.get((block.patient, block.robot, "")) or self.handling(block.patient, block.robot)
        if not self.set_ups or block.start < self.now:
            return block.start - handling.enter, block.start + block.steps + handling.exit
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
