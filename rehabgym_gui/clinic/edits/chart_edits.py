"""Edits made on the chart. An edit pins its block; the rest of the plan then has to make way."""

from collections.abc import Sequence
from dataclasses import replace

from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.edits import verdicts
from rehabgym_gui.clinic.reports import words
from solver import Block, Problem, check
from solver.compiling.space import Space
from solver.model.objectives import Criterion
from solver.model.plan import Plan
from solver.model.rules import UNFINISHED, Rule
from solver.model.under_way import UnderWay
from solver.preferences import choices


def _problem_with(gym: Gym, old: Sequence[Block], new: Sequence[Block]) -> Problem:
    pairs = {(block.patient, block.robot) for block in new}
    pins = tuple(dict.fromkeys((*(pin for pin in gym.pins if pin not in old), *new)))
    return replace(gym.problem, pins=pins, removed=tuple(pair for pair in gym.removed if pair not in pairs))


def obstacle(gym: Gym, old: Sequence[Block], new: Sequence[Block]) -> str:
    """Why these blocks cannot replace those, whatever else moves; or nothing."""
    problem = _problem_with(gym, old, new)
    taken_over = {(block.patient, block.start) for block in problem.pins if block.end >= problem.now}
    facts = [fact.block for fact in problem.facts if (fact.block.patient, fact.block.start) not in taken_over]
    if any(block.start < problem.now and (block.patient, block.start) not in taken_over for block in old):
        return words.rule(gym, Rule("past")) + "."
    pinned = {(pin.patient, pin.robot, pin.start) for pin in problem.pins}
    for block in old:
        if problem.is_set_up(block) and (block.patient, block.robot, block.start) not in pinned:
            return words.rule(gym, Rule("set_up", block.patient, block.robot)) + "."
    set_up = [b for b in UnderWay(problem).going_ahead.values() if (b.patient, b.robot, b.start) not in pinned]
    for broken in check(problem, (*facts, *set_up, *(pin for pin in problem.pins if pin.end >= problem.now))):
        too_short = broken.rule.kind == "skill_min"
        if (too_short or broken.rule.kind not in UNFINISHED) and set(broken.blocks) & set(new):
            return words.violation(gym, broken)

    def hopeless(**changes: object) -> bool:
        return Space(replace(problem, **changes), Criterion(())).hopeless  # type: ignore[arg-type]

    if gym.decisions and hopeless() and not hopeless(decisions=()):
        for decision in gym.decisions:
            if hopeless(decisions=(decision,)):
                return (
                    words.rule(gym, Rule("decision", decision.switch.patient, decision=decision)) + ". Undo that first."
                )
    return ""


def displaced(gym: Gym, plan: Plan, new: Sequence[Block]) -> list[Block]:
    """The blocks of a plan that are in the way of new ones."""
    problem = gym.problem

    def clash(a: Block, b: Block) -> bool:
        overlap = problem.held(a)[0] < problem.held(b)[1] and problem.held(b)[0] < problem.held(a)[1]
        same_skill = problem.skill_of(a) == problem.skill_of(b)
        return (overlap and a.robot == b.robot) or (a.patient == b.patient and (overlap or same_skill))

    return [block for block in plan if block not in new and any(clash(block, other) for other in new)]


def rivals_for_staff(gym: Gym, plan: Plan, old: Block, new: Block) -> list[Block]:
    """The blocks that are not displaced, but need the staff when the new one does, and with it need too many."""
    gone = {old, new, *displaced(gym, plan, [new])}
    broken = check(gym.problem, (*(block for block in plan if block not in gone), new))
    crowds = (each.blocks for each in broken if each.rule == Rule("staff") and new in each.blocks)
    return list(dict.fromkeys(block for crowd in crowds for block in crowd if block != new))


def training_window(gym: Gym, block: Block) -> tuple[int, int]:
    """The steps in which this patient can train on this robot, and still get in and out in time."""
    problem = gym.problem
    handling = problem.handling_of(block)
    earliest = problem.now + handling.enter
    latest = gym.steps - (handling.exit if gym.exit_inside else 0)
    return earliest, latest


def as_placed(gym: Gym, block: Block) -> Block:
    """A block that was drawn by hand, with a skill that its robot trains, and a length that does not end in a break."""
    robot, trains = gym.problem.robot[block.robot], gym.patient[block.patient].skills
    skill = next(
        (each for each in (block.skill, *robot.trains) if each in robot.trains and each in trains), robot.skill
    )
    block = replace(block, skill=robot.label_for(skill))
    pattern = gym.problem.break_pattern_of(block)
    allowed = (steps for steps in range(1, gym.steps - block.start + 1) if pattern.may_end(steps))
    if pattern.may_end(block.steps):
        return block
    return replace(block, steps=min(allowed, key=lambda steps: abs(steps - block.steps), default=block.steps))


def fitted(gym: Gym, block: Block) -> Block:
    """A new block, moved and if need be shortened to lie in its training window. Where there is none, it stays."""
    earliest, latest = training_window(gym, block)
    if earliest >= latest:
        return block
    steps = min(block.steps, latest - earliest)
    return replace(block, start=min(max(block.start, earliest), latest - steps), steps=steps)


def place(gym: Gym, old: Sequence[Block], new: Sequence[Block]) -> Gym:
    """Pin `new` in place of `old`. An edit that breaks a rule is refused with the reason."""
    if reason := obstacle(gym, old, new):
        raise InputError(reason)
    problem = _problem_with(gym, old, new)
    placed = gym.changed(pins=problem.pins, removed=problem.removed, choices=_noted(gym, old, new))
    return _redrawn(gym, placed, old, new)


def _noted(gym: Gym, old: Sequence[Block], new: Sequence[Block]) -> choices.Choices:
    """Only an edit of one patient's one block shows what the therapist likes for them."""
    if len(new) != 1 or any(block.patient != new[0].patient for block in old):
        return gym.choices
    plan = gym.plan.blocks if gym.plan else ()
    return choices.with_placing(gym.choices, gym.problem, plan, next(iter(old), None), new[0], gym.step_minutes)


def delete(gym: Gym, block: Block) -> Gym:
    """The patient stays off that robot today, or the next re-plan would put the block straight back."""
    if block.end <= gym.problem.now:
        raise InputError(words.rule(gym, Rule("past")) + ".")
    removed = gym.removed if gym.by_hand else (*gym.removed, (block.patient, block.robot))
    pins, noted = tuple(pin for pin in gym.pins if pin != block), choices.with_deleting(gym.choices, gym.problem, block)
    return _redrawn(gym, gym.changed(pins=pins, removed=removed, choices=noted), [block], [])


def toggle_pin(gym: Gym, block: Block) -> Gym:
    if block in gym.pins:
        return verdicts.release(gym, [Rule("pin", block.patient, block.robot, pin=block)])
    return place(gym, [], [block])


def swap(gym: Gym, plan: Plan, first: str, second: str) -> Gym:
    """Two patients take each other's blocks."""
    other = {first: second, second: first}
    not_begun = (block for block in plan if block.start >= gym.problem.now and not gym.problem.is_set_up(block))
    old = [block for block in not_begun if block.patient in other]
    if first == second or not old:
        raise InputError("Choose two patients, at least one of whom has a block.")
    return place(gym, old, [replace(block, patient=other[block.patient]) for block in old])


def start_by_hand(gym: Gym) -> Gym:
    empty = gym.changed(pins=(), decisions=(), removed=(), choices=(), plan=None, by_hand=True)
    return _redrawn(empty, empty, [], [])


def _redrawn(before: Gym, after: Gym, old: Sequence[Block], new: Sequence[Block]) -> Gym:
    """Show the edit at once, without what it displaces, if the checker passes that."""
    if not after.by_hand and (kept := verdicts.tightened(before, after)).current_plan:
        return kept
    plan = after.pins if after.by_hand else before.current_plan.blocks if before.current_plan else None
    if plan is None:
        return after
    gone = {*old, *displaced(after, plan, new)} - set(new)
    blocks = tuple(dict.fromkeys((*(block for block in plan if block not in gone), *new)))
    if check(after.problem, blocks):
        return after.changed(plan=None) if after.by_hand else after
    return after.with_plan(blocks)
