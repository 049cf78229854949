"""The one rule checker. Every plan passes through it before anyone sees it."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from solver.plan import Block, Plan, by_patient, in_order
from solver.problem import Problem
from solver.switches import Decision, switches

RuleKind = Literal[
    "unknown",
    "horizon",
    "patient_busy",
    "robot_busy",
    "one_block",
    "listed",
    "avoid",
    "patient_away",
    "robot_away",
    "skill_min",
    "skill_max",
    "patient_min",
    "patient_max",
    "max_blocks",
    "min_block",
    "starts",
    "pin",
    "decision",
    "removed",
]


UNFINISHED: tuple[RuleKind, ...] = ("skill_min", "patient_min", "pin", "decision")
"""The rules that a part of a plan may break, and more blocks can still put right."""


@dataclass(frozen=True)
class Rule:
    """One rule of a problem: its kind, and whom or what it is about."""

    kind: RuleKind
    patient: str = ""
    robot: str = ""
    skill: str = ""
    pin: Block | None = None
    decision: Decision | None = None


@dataclass(frozen=True)
class Violation:
    """A broken rule, and the blocks that break it."""

    rule: Rule
    blocks: Plan = ()


def check(problem: Problem, blocks: Iterable[Block]) -> tuple[Violation, ...]:
    """Every rule that the blocks break. None means that they are a valid plan."""
    plan = in_order(blocks)
    if strangers := tuple(b for b in plan if b.patient not in problem.patient or b.robot not in problem.robot):
        return (Violation(Rule("unknown", strangers[0].patient, strangers[0].robot), strangers),)
    return tuple(violation for family in _FAMILIES for violation in family(problem, plan))


def _inside_horizon(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 1."""
    for block in plan:
        if block.start < 0 or block.steps < 1 or block.end > problem.steps:
            yield Violation(Rule("horizon"), (block,))


def _one_at_a_time(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 2."""
    holder: dict[Rule, Block] = {}
    for block in plan:
        for rule in (Rule("patient_busy", patient=block.patient), Rule("robot_busy", robot=block.robot)):
            earlier = holder.get(rule)
            if earlier and problem.held(earlier)[1] > block.start:
                yield Violation(rule, (earlier, block))
            if not earlier or problem.held(block)[1] > problem.held(earlier)[1]:
                holder[rule] = block


def _allowed_pairs(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rules 3 and 4."""
    first: dict[tuple[str, str], Block] = {}
    for block in plan:
        patient, skill = problem.patient[block.patient], problem.robot[block.robot].skill
        if (patient.id, skill) in first:
            yield Violation(Rule("one_block", patient.id, skill=skill), (first[patient.id, skill], block))
        first[patient.id, skill] = block
        if skill not in patient.skills:
            yield Violation(Rule("listed", patient.id, skill=skill), (block,))
        if block.robot in patient.avoid:
            yield Violation(Rule("avoid", patient.id, block.robot), (block,))


def _availability(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 5."""
    for block in plan:
        held = problem.mask([problem.held(block)])
        if held & problem.mask(problem.patient[block.patient].unavailable):
            yield Violation(Rule("patient_away", patient=block.patient), (block,))
        if held & problem.mask(problem.robot[block.robot].unavailable):
            yield Violation(Rule("robot_away", robot=block.robot), (block,))


def _doses(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 6."""
    yield from (Violation(Rule("min_block"), (b,)) for b in plan if 0 < b.steps < problem.min_block_steps)
    blocks_of = by_patient(plan)
    for patient in problem.patients:
        own = tuple(blocks_of.get(patient.id, ()))
        total = sum(block.steps for block in own)
        if total < patient.min_steps:
            yield Violation(Rule("patient_min", patient.id), own)
        if patient.max_steps is not None and total > patient.max_steps:
            yield Violation(Rule("patient_max", patient.id), own)
        if patient.max_blocks is not None and len(own) > patient.max_blocks:
            yield Violation(Rule("max_blocks", patient.id), own)
        for name, skill in patient.skills.items():
            if not skill.min_steps and skill.max_steps is None:
                continue
            on_skill = tuple(block for block in own if problem.robot[block.robot].skill == name)
            trained = sum(block.steps for block in on_skill)
            if trained < skill.min_steps:
                yield Violation(Rule("skill_min", patient.id, skill=name), on_skill)
            if skill.max_steps is not None and trained > skill.max_steps:
                yield Violation(Rule("skill_max", patient.id, skill=name), on_skill)


def _two_hands(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 7."""
    if problem.max_starts_at_once is not None:
        for step, count in Counter(block.start for block in plan if block.start > 0).items():
            if count > problem.max_starts_at_once:
                yield Violation(Rule("starts"), tuple(block for block in plan if block.start == step))


def _pins(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 8, and the blocks that the therapist took out."""
    yield from (Violation(Rule("pin", pin.patient, pin.robot, pin=pin)) for pin in problem.pins if pin not in plan)
    for block in plan:
        if (block.patient, block.robot) in problem.removed:
            yield Violation(Rule("removed", block.patient, block.robot), (block,))


def _decisions(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Accepted switches stay, and rejected ones never return."""
    for decision in problem.decisions:
        own = tuple(block for block in plan if block.patient == decision.switch.patient)
        if not _honoured(decision, own):
            yield Violation(Rule("decision", decision.switch.patient, decision=decision), own)


def _honoured(decision: Decision, own: Plan) -> bool:
    switch, made = decision.switch, switches(own)
    if decision.verdict == "accept":
        return switch in made
    if any((other.source, other.target) == (switch.source, switch.target) for other in made):
        return False
    if decision.verdict == "stay":
        return any(block.robot == switch.source and block.start < switch.leave < block.end for block in own)
    if decision.verdict == "avoid":
        return all(block.robot != switch.target for block in own)
    return all(max(block.start, switch.leave) >= min(block.end, decision.until) for block in own)


_FAMILIES: tuple[Callable[[Problem, Plan], Iterator[Violation]], ...] = (
    _inside_horizon,
    _allowed_pairs,
    _one_at_a_time,
    _availability,
    _doses,
    _two_hands,
    _pins,
    _decisions,
)
