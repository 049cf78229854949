"""The one rule checker. Every plan passes through it before anyone sees it."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from solver.plan import Block, Plan, by_patient, in_order
from solver.problem import Problem
from solver.switches import Decision, switches

RuleKind = Literal[
    "unknown",
    "past",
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


_MOST_CLASHES = 3
"""Listed for one block and owner, so that a heap of overlapping blocks is checked quickly."""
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


def _ahead(problem: Problem, plan: Plan) -> Iterator[Block]:
    """The blocks that the rules apply to: those that train from `now` on."""
    return (block for block in plan if block.end > problem.now or not problem.now)


def _past_is_fact(problem: Problem, plan: Plan) -> Iterator[Violation]:
    if problem.now:
        past = Counter(replace(b, steps=min(b.steps, problem.now - b.start)) for b in plan if b.start < problem.now)
        going_on = (block for block in _ahead(problem, plan) if block.start < problem.now)
        strays = tuple(b for b in going_on if getattr(problem.running.get(b.patient), "start", None) != b.start)
        if strays or past != Counter(fact.block for fact in problem.facts):
            yield Violation(Rule("past"), tuple(block for block in plan if block.start < problem.now))


def _inside_horizon(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 1."""
    for block in plan:
        if block.start < 0 or block.steps < 1 or block.end > problem.steps:
            yield Violation(Rule("horizon"), (block,))


def _one_at_a_time(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 2."""
    holders: dict[Rule, list[Block]] = {}
    for block in plan:
        moment = max(block.start, problem.now)
        for rule in (Rule("patient_busy", patient=block.patient), Rule("robot_busy", robot=block.robot)):
            earlier = [other for other in holders.get(rule, ())[-_MOST_CLASHES:] if problem.held(other)[1] > moment]
            if problem.held(block)[1] > moment:
                yield from (Violation(rule, (b, block)) for b in earlier if max(b.end, block.end) > problem.now)
            holders[rule] = sorted([*earlier, block], key=lambda each: (each.end > problem.now, problem.held(each)[1]))


def _allowed_pairs(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rules 3 and 4."""
    first: dict[tuple[str, str], Block] = {}
    for block in _ahead(problem, plan):
        patient, skill = problem.patient[block.patient], problem.robot[block.robot].skill
        if (patient.id, skill) in first or (block.start >= problem.now and problem.used_up(patient.id, skill)):
            yield Violation(Rule("one_block", patient.id, skill=skill), (first.get((patient.id, skill), block), block))
        first[patient.id, skill] = block
        if skill not in patient.skills:
            yield Violation(Rule("listed", patient.id, skill=skill), (block,))
        if block.robot in patient.avoid:
            yield Violation(Rule("avoid", patient.id, block.robot), (block,))


def _availability(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 5."""
    for block in _ahead(problem, plan):
        held = problem.mask([(max(block.start, problem.now), problem.held(block)[1])])
        if held & problem.mask(problem.patient[block.patient].unavailable):
            yield Violation(Rule("patient_away", patient=block.patient), (block,))
        if held & problem.mask(problem.robot[block.robot].unavailable):
            yield Violation(Rule("robot_away", robot=block.robot), (block,))


def shortfalls(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """The minimum doses that a plan does not reach."""
    blocks_of = by_patient(plan)
    for patient in problem.patients:
        own = tuple(blocks_of.get(patient.id, ()))
        if sum(block.steps for block in own) < patient.min_steps:
            yield Violation(Rule("patient_min", patient.id), own)
        for name, skill in patient.skills.items():
            if skill.min_steps and sum(b.steps for b in _of_skill(problem, own, name)) < skill.min_steps:
                yield Violation(Rule("skill_min", patient.id, skill=name), _of_skill(problem, own, name))


def _of_skill(problem: Problem, blocks: Plan, skill: str) -> Plan:
    return tuple(block for block in blocks if problem.robot[block.robot].skill == skill)


def _doses(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 6. The past counts toward a maximum, but only more training can break one."""

    def over(blocks: Plan, most: int | None) -> bool:
        return most is not None and sum(b.steps for b in blocks) > most and any(b.end > problem.now for b in blocks)

    new = [block for block in plan if block.start >= problem.now]
    yield from (Violation(Rule("min_block"), (block,)) for block in new if 0 < block.steps < problem.min_block_steps)
    if not problem.soft_minima:
        yield from shortfalls(problem, plan)
    for name, blocks in by_patient(plan).items():
        patient, own = problem.patient[name], tuple(blocks)
        if over(own, patient.max_steps):
            yield Violation(Rule("patient_max", name), own)
        if patient.max_blocks is not None and len(own) > patient.max_blocks and own[-1].start >= problem.now:
            yield Violation(Rule("max_blocks", name), own)
        for title, skill in patient.skills.items():
            if skill.max_steps is not None and over(_of_skill(problem, own, title), skill.max_steps):
                yield Violation(Rule("skill_max", name, skill=title), _of_skill(problem, own, title))


def _two_hands(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 7."""
    if problem.max_starts_at_once is not None:
        for step, count in Counter(block.start for block in plan if block.start >= max(1, problem.now)).items():
            if count > problem.max_starts_at_once:
                yield Violation(Rule("starts"), tuple(block for block in plan if block.start == step))


def _pins(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 8, and the blocks that the therapist took out."""
    missing = (pin for pin in problem.open_pins if pin not in plan)
    yield from (Violation(Rule("pin", pin.patient, pin.robot, pin=pin)) for pin in missing)
    for block in _ahead(problem, plan):
        if (block.patient, block.robot) in problem.removed:
            yield Violation(Rule("removed", block.patient, block.robot), (block,))


def _decisions(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Accepted switches stay, and rejected ones never return."""
    for decision in problem.decisions:
        own = tuple(block for block in plan if block.patient == decision.switch.patient)
        if not _honoured(problem, decision, own):
            yield Violation(Rule("decision", decision.switch.patient, decision=decision), own)


def _honoured(problem: Problem, decision: Decision, own: Plan) -> bool:
    switch, now = decision.switch, problem.now
    made = [other for other in switches(own) if other.start >= now]
    if decision.verdict == "accept":
        return switch in made or switch.start < now
    if any((other.source, other.target) == (switch.source, switch.target) for other in made):
        return False
    if switch.target in problem.barred(switch.patient) and any(b.robot == switch.target for b in _ahead(problem, own)):
        return False
    if decision.verdict == "stay":
        begun = (b for b in own if b.robot == switch.source and b.start <= max(decision.since, now))
        return switch.leave < now or any(b.start < switch.leave < b.end for b in begun)
    return decision.verdict == "avoid" or all(
        max(b.start, switch.leave, now) >= min(b.end, decision.until) for b in own
    )


_FAMILIES: tuple[Callable[[Problem, Plan], Iterator[Violation]], ...] = (
    _past_is_fact,
    _inside_horizon,
    _allowed_pairs,
    _one_at_a_time,
    _availability,
    _doses,
    _two_hands,
    _pins,
    _decisions,
)
