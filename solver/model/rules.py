"""The one rule checker. Every plan passes through it before anyone sees it."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from solver.model.breaks import training_cap
from solver.model.plan import Block, Plan, Share, by_patient, in_order
from solver.model.problem import Problem
from solver.model.switches import Decision, switches
from solver.model.under_way import UnderWay, people_needed
from solver.model.visits import fits_in, visit_of, visit_options

RuleKind = Literal[
    "unknown",
    "past",
    "set_up",
    "horizon",
    "enter",
    "exit_inside",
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
    "patient_block_max",
    "robot_block_max",
    "starts",
    "staff",
    "share",
    "pin",
    "decision",
    "removed",
    "robot_skill",
    "robot_min_block",
    "ends_in_break",
    "last_stretch",
    "resting",
    "visit",
    "appointment",
    "attendants",
    "staff_away",
]

UNFINISHED: tuple[RuleKind, ...] = ("skill_min", "patient_min", "share", "pin", "decision", "set_up")
"""The rules that a part of a plan may break, and more blocks can still put right."""
_MOST_CLASHES = 3
"""Listed for one block and owner, so that a heap of overlapping blocks is checked quickly."""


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


def check(problem: Problem, blocks: Iterable[Block], *, share: Share | None = None) -> tuple[Violation, ...]:
    """Return every rule that the blocks break. The tuple is empty for a valid plan.

    It takes a search to know everyone's share, so rule 11 is checked only against a given `share`.
    """
    plan = in_order(blocks)
    if strangers := tuple(b for b in plan if b.patient not in problem.patient or b.robot not in problem.robot):
        return (Violation(Rule("unknown", strangers[0].patient, strangers[0].robot), strangers),)
    broken = [violation for family in _FAMILIES for violation in family(problem, plan)]
    return (*broken, *_everyone_trains(problem, plan, share))


def forced_stops(problem: Problem) -> dict[str, Rule]:
    """By patient, the rule of their own or of their robot for which a running block must end at `now`."""
    stops = {}
    for patient, running in problem.running.items():
        pattern = problem.break_pattern_of(running)
        steps = pattern.shortest(pattern.trained(running.steps) + 1, within=problem.steps - running.start)
        longer = replace(running, steps=steps)
        plan = in_order([longer, *(block for block in problem.finished if block.patient == patient)])
        broken = (each.rule for family in _LIMITS for each in family(problem, plan) if longer in each.blocks)
        if longer.end <= problem.steps and (rule := next(broken, None)):
            stops[patient] = rule
    return stops


def _ahead(problem: Problem, blocks: Iterable[Block]) -> Plan:
    """The blocks that the rules apply to: those that train from `now` on."""
    return tuple(block for block in blocks if block.end > problem.now or not problem.now)


def _trained(problem: Problem, blocks: Iterable[Block]) -> int:
    return sum(map(problem.trained_steps, blocks))


def _of_skill(problem: Problem, blocks: Iterable[Block], skill: str) -> Plan:
    return tuple(block for block in blocks if problem.skill_of(block) == skill)


def _exceeds(amount: int, limit: int | None) -> bool:
    return limit is not None and amount > limit


def _past_is_fact(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """The plan so far is what happened, and only the blocks under way go on."""
    if not problem.now:
        return
    begun = tuple(block for block in plan if block.start < problem.now)
    so_far = Counter(replace(block, steps=min(block.steps, problem.now - block.start)) for block in begun)
    running = {(block.patient, block.start) for block in problem.running.values()}
    going_on = {(block.patient, block.start) for block in _ahead(problem, begun)}
    if so_far != Counter(fact.block for fact in problem.facts) or not going_on <= running:
        yield Violation(Rule("past"), begun)


def _set_ups_go_ahead(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Someone who is being got into a robot trains there, unless a rule now forbids it."""
    going_ahead = UnderWay(problem).going_ahead
    planned = {block.patient: block for block in plan if problem.is_set_up(block)}
    for patient, block in going_ahead.items():
        if patient not in planned:
            yield Violation(Rule("set_up", patient, block.robot))
    for patient, block in planned.items():
        if patient not in going_ahead:
            yield Violation(Rule("past"), (block,))


def _inside_horizon(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rules 1 and 9."""
    for block in plan:
        begin, end = problem.held(block)
        if block.start < 0 or block.steps < 1 or block.end > problem.steps:
            yield Violation(Rule("horizon"), (block,))
        elif begin < problem.now <= block.start and not problem.is_set_up(block):
            yield Violation(Rule("enter", block.patient, block.robot), (block,))
        elif problem.exit_inside and end > problem.steps and block.end > problem.now:
            yield Violation(Rule("exit_inside"), (block,))


def _one_at_a_time(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 2. Two blocks whose training is over no longer clash, whatever happened."""
    now, held = problem.now, [problem.held(block) for block in plan]
    holders: dict[tuple[RuleKind, str, str], list[int]] = {}
    for index in sorted(range(len(plan)), key=lambda each: held[each][0]):
        block, (begin, end) = plan[index], held[index]
        moment = max(begin, now)
        owners: tuple[tuple[RuleKind, str, str], ...] = (
            ("patient_busy", block.patient, ""),
            ("robot_busy", "", block.robot),
        )
        for owner in owners:
            rivals = [other for other in holders.get(owner, ())[-_MOST_CLASHES:] if held[other][1] > moment]
            for rival in rivals:
                if end > moment and max(plan[rival].end, block.end) > now:
                    yield Violation(Rule(*owner), (plan[rival], block))
            holders[owner] = sorted([*rivals, index], key=lambda each: (plan[each].end > now, held[each][1]))


def _clear_of_called_off_set_ups(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 2, for someone who is got out again before they have trained."""
    for leaving in UnderWay(problem).called_off:
        for block in _ahead(problem, plan):
            shares_an_owner = block.patient == leaving.patient or block.robot == leaving.robot
            if shares_an_owner and max(problem.held(block)[0], problem.now) < leaving.until:
                yield Violation(Rule("past"), (block,))


def _allowed_pairs(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rules 3 and 4."""
    previous: dict[tuple[str, str], Block] = {}
    for block in _ahead(problem, plan):
        patient, skill = problem.patient[block.patient], problem.skill_of(block)
        had_it_before = block.start >= problem.now and problem.used_up(patient.id, skill)
        if had_it_before or (patient.id, skill) in previous:
            both = previous.get((patient.id, skill), block), block
            yield Violation(Rule("one_block", patient.id, skill=skill), both)
        previous[patient.id, skill] = block
        if skill not in patient.skills:
            yield Violation(Rule("listed", patient.id, skill=skill), (block,))
        if block.robot in patient.avoid:
            yield Violation(Rule("avoid", patient.id, block.robot), (block,))
        robot = problem.robot[block.robot]
        if skill not in robot.trains or (block.start >= problem.now and block.skill != robot.label_for(skill)):
            yield Violation(Rule("robot_skill", robot=robot.id, skill=block.skill), (block,))


def _availability(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 5."""
    for block in _ahead(problem, plan):
        begin, end = problem.held(block)
        held = problem.mask([(max(begin, problem.now), end)])
        if held & problem.mask(problem.patient[block.patient].unavailable):
            yield Violation(Rule("patient_away", patient=block.patient), (block,))
        if held & problem.mask(problem.robot[block.robot].unavailable):
            yield Violation(Rule("robot_away", robot=block.robot), (block,))


def _visits(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 13."""
    for patient, blocks in by_patient(_ahead(problem, plan)).items():
        who = problem.patient[patient]
        if who.visit is None and who.visit_steps is None:
            continue
        if outside := [block for block in blocks if not fits_in(problem, visit_of(problem, patient), [block])]:
            yield from (Violation(Rule("visit", patient), (block,)) for block in outside)
        elif not any(fits_in(problem, window, blocks) for window in visit_options(problem, patient)):
            yield Violation(Rule("appointment", patient), tuple(blocks))


def _rests(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """A patient who began a rest in a robot has all of it, even if they get out."""
    for block in plan if problem.facts else ():
        rests = problem.mask(problem.rests(block.patient)) if block.start >= problem.now else 0
        if rests & problem.mask([(block.start, block.end)]):
            yield Violation(Rule("resting", block.patient), (block,))


def _block_lengths(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 6, for one block. One that is under way may end at once, however short it then is."""
    for block in _ahead(problem, plan):
        robot, trained = problem.robot[block.robot], problem.trained_steps(block)
        if block.start >= problem.now and 0 < trained < problem.min_block_steps:
            yield Violation(Rule("min_block"), (block,))
        if block.start >= problem.now and 0 < trained < robot.min_block_steps:
            yield Violation(Rule("robot_min_block", robot=robot.id), (block,))
        if _exceeds(trained, training_cap(problem.patient[block.patient])):
            yield Violation(Rule("patient_block_max", block.patient), (block,))
        if _exceeds(trained, training_cap(robot)):
            yield Violation(Rule("robot_block_max", robot=robot.id), (block,))


def _breaks(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 12. A single stretch that is too short breaks rule 6 instead."""
    for block in _ahead(problem, plan):
        pattern = problem.break_pattern_of(block)
        if pattern.may_end(block.steps):
            continue
        if pattern.ends_in_pause(block.steps):
            yield Violation(Rule("ends_in_break", block.patient, block.robot), (block,))
        elif pattern.trained(block.steps) < block.steps:
            yield Violation(Rule("last_stretch", block.patient, block.robot), (block,))


def shortfalls(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """The minimum doses that a plan does not reach."""
    blocks_of = by_patient(plan)
    for patient in problem.patients:
        blocks = tuple(blocks_of.get(patient.id, ()))
        if _trained(problem, blocks) < patient.min_steps:
            yield Violation(Rule("patient_min", patient.id), blocks)
        for name, skill in patient.skills.items():
            if skill.min_steps and _trained(problem, _of_skill(problem, blocks, name)) < skill.min_steps:
                yield Violation(Rule("skill_min", patient.id, skill=name), _of_skill(problem, blocks, name))


def _minima(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 6."""
    if not problem.soft_minima:
        yield from shortfalls(problem, plan)


def _maxima(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 6. The past counts toward a maximum, but only more training can break one."""

    def too_much(blocks: Plan, limit: int | None) -> bool:
        return (
            limit is not None and _trained(problem, blocks) > limit and any(block.end > problem.now for block in blocks)
        )

    for patient_id, in_time_order in by_patient(plan).items():
        patient, blocks = problem.patient[patient_id], tuple(in_time_order)
        if too_much(blocks, patient.max_steps):
            yield Violation(Rule("patient_max", patient_id), blocks)
        if _exceeds(len(blocks), patient.max_blocks) and blocks[-1].start >= problem.now:
            yield Violation(Rule("max_blocks", patient_id), blocks)
        for name, skill in patient.skills.items():
            if skill.max_steps is not None and too_much(_of_skill(problem, blocks, name), skill.max_steps):
                yield Violation(Rule("skill_max", patient_id, skill=name), _of_skill(problem, blocks, name))


def _two_hands(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 7."""
    if problem.max_starts_at_once is None:
        return
    allowed = UnderWay(problem).free_starts()
    for step, count in Counter(block.start for block in plan).items():
        if max(1, problem.now) <= step < problem.steps and count > allowed[step]:
            yield Violation(Rule("starts"), tuple(block for block in plan if block.start == step))


def understaffed_steps(problem: Problem, plan: Plan, *, stretched: bool = False) -> list[int]:
    """The steps in which a plan needs more people than are free."""
    if problem.staff is None:
        return []
    free = UnderWay(problem).free_staff(stretched=stretched)
    needed = people_needed(
        problem, (block for block in plan if block.end > problem.now or block not in problem.finished)
    )
    return sorted(step for step, people in needed.items() if people > free[step])


def _staff_for_each_block(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 10, for one block. Nobody trains without their attendants, not even while the staff are stretched."""
    for block in _ahead(problem, plan) if problem.staff is not None else ():
        handling, training = problem.handling_of(block), problem.mask([(max(block.start, problem.now), block.end)])
        unattended = training & problem.steps_without(handling.attendants)
        if unattended and handling.attendants > problem.robot[block.robot].attendants:
            yield Violation(Rule("attendants", block.patient, block.robot, problem.skill_of(block)), (block,))
        elif _exceeds(handling.most_people, problem.staff):
            yield Violation(Rule("staff", block.patient, block.robot), (block,))
        elif unattended:
            yield Violation(Rule("staff_away", block.patient, block.robot), (block,))


def _enough_staff(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 10."""
    if steps := understaffed_steps(problem, plan, stretched=problem.stretched or problem.soft_minima):
        needs = {block: people_needed(problem, [block]) for block in plan}
        crowds = {tuple(block for block in plan if needs[block][step]): step for step in steps}
        for crowd, step in crowds.items():
            yield Violation(Rule("staff" if problem.staff_present[step] == problem.staff else "staff_away"), crowd)


def _everyone_trains(problem: Problem, plan: Plan, share: Share | None) -> Iterator[Violation]:
    """Rule 11."""
    if share is not None:
        blocks_of = by_patient(plan)
        for patient, floor in share.floors.items():
            if _trained(problem, blocks_of.get(patient, ())) < floor:
                yield Violation(Rule("share", patient), tuple(blocks_of.get(patient, ())))


def _pins(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Rule 8, and the blocks that the therapist took out."""
    for pin in problem.open_pins:
        at_its_time = (block for block in plan if (block.start, block.steps) == (pin.start, pin.steps))
        if not any(problem.is_of(block, pin.patient, pin.robot, pin.skill) for block in at_its_time):
            yield Violation(Rule("pin", pin.patient, pin.robot, pin=pin))
    for block in _ahead(problem, plan):
        if (block.patient, block.robot) in problem.removed:
            yield Violation(Rule("removed", block.patient, block.robot), (block,))


def _decisions(problem: Problem, plan: Plan) -> Iterator[Violation]:
    """Accepted switches stay, and rejected ones never return."""
    for decision in problem.decisions:
        switch = decision.switch
        blocks = tuple(block for block in plan if block.patient in (switch.patient, switch.arriving))
        honoured = _is_rejected if decision.rejects else _is_accepted
        if not honoured(problem, decision, blocks):
            yield Violation(Rule("decision", switch.patient, decision=decision), blocks)


def _is_accepted(problem: Problem, decision: Decision, blocks: Plan) -> bool:
    switch = decision.switch
    if switch.start < problem.now:
        return True
    sources = [b for b in blocks if problem.is_of(b, switch.patient, switch.source, switch.source_skill)]
    targets = [b for b in blocks if problem.is_of(b, switch.arriving, switch.target, switch.target_skill)]
    ends = ((a, b) for a in sources for b in targets if (a.end, b.start) == (switch.leave, switch.start))
    return any(switch.successor or pair in pairwise(blocks) for pair in ends)


def _is_rejected(problem: Problem, decision: Decision, blocks: Plan) -> bool:
    switch, now = decision.switch, problem.now
    moves = {(made.source, made.target) for made in switches(blocks) if made.start >= now}
    if decision.bans and (switch.source, switch.target) in moves:
        return False
    arriving = [block for block in _ahead(problem, blocks) if block.patient == switch.arriving]
    if switch.target in problem.barred(switch.arriving) and any(block.robot == switch.target for block in arriving):
        return False
    if decision.verdict == "stay":
        return decision.stays_until <= now or any(_stays(problem, block, decision) for block in blocks)
    if decision.verdict == "rest":
        return all(max(block.start, switch.leave, now) >= min(block.end, decision.until) for block in arriving)
    return True


def _stays(problem: Problem, block: Block, decision: Decision) -> bool:
    switch, now = decision.switch, problem.now
    begins_in_time = block.start <= max(decision.since, now) and block.start < switch.leave
    on_source = problem.is_of(block, switch.patient, switch.source, switch.source_skill)
    return on_source and begins_in_time and block.end >= decision.stays_until


_FAMILIES: tuple[Callable[[Problem, Plan], Iterator[Violation]], ...] = (
    _past_is_fact,
    _set_ups_go_ahead,
    _inside_horizon,
    _allowed_pairs,
    _one_at_a_time,
    _clear_of_called_off_set_ups,
    _availability,
    _visits,
    _rests,
    _block_lengths,
    _breaks,
    _minima,
    _maxima,
    _two_hands,
    _staff_for_each_block,
    _enough_staff,
    _pins,
    _decisions,
)
_LIMITS = (_allowed_pairs, _availability, _visits, _block_lengths, _maxima, _staff_for_each_block)
"""The families that can stop a running block, whatever the other patients do."""
