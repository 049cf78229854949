"""Why a block ends when it does: at a limit, for lack of staff, or for another patient's sake."""

from collections.abc import Iterable
from dataclasses import replace

from solver.model.breaks import training_cap
from solver.model.plan import Block, Plan, by_patient
from solver.model.problem import Problem
from solver.model.rules import Rule, forced_stops
from solver.model.switches import Switch, ends_of, handovers
from solver.model.under_way import UnderWay, people_needed
from solver.model.visits import visit_of


def limit_reached(problem: Problem, block: Block, plan: Iterable[Block]) -> Rule | None:
    """Return the maximum that one more step of a block would break, counting the patient's earlier blocks."""
    patient, robot, name = problem.patient[block.patient], problem.robot[block.robot], problem.skill_of(block)
    skill = patient.skills.get(name)
    so_far = [*(each for each in plan if each.patient == patient.id and each.start < block.start), block]
    of_skill = [each for each in so_far if problem.skill_of(each) == name]
    last_stretch = next((end - begin for begin, end in reversed(problem.stretches(block))), 0)
    maxima = (
        (Rule("patient_block_max", patient.id), [block], training_cap(patient)),
        (Rule("robot_block_max", robot=robot.id), [block], training_cap(robot)),
        (Rule("skill_max", patient.id, skill=name), of_skill, skill.max_steps if skill else None),
        (Rule("patient_max", patient.id), so_far, patient.max_steps),
    )
    for rule, blocks, most in maxima:
        if most is not None and sum(map(problem.trained_steps, blocks)) >= most:
            return rule
    stretches = zip(maxima, (patient.max_block_steps, robot.max_block_steps), strict=False)
    return next((rule for (rule, *_), most in stretches if most is not None and last_stretch >= most), None)


def unsafe_rule(problem: Problem, block: Block) -> Rule | None:
    """Return the limit that a block which has just been ended was already breaking in its last step.

    That happens when the limit is set while the patient trains.
    """
    if not block.end <= problem.now <= problem.held(block)[1] or not problem.now:
        return None
    facts = [fact for fact in problem.facts if fact.block.patient == block.patient and fact.block.start <= block.start]
    if not facts or facts[-1].block.start != block.start:
        return None
    steps = max(1, block.steps - 1)
    running = replace(facts[-1], block=replace(block, steps=steps), state="running")
    earlier = replace(problem, now=block.start + steps, facts=(*facts[:-1], running), set_ups=(), pins=(), decisions=())
    rule = forced_stops(earlier).get(block.patient)
    is_reported_absence = rule is not None and facts[-1].state == "cut" and rule.kind in ("patient_away", "robot_away")
    return None if is_reported_absence else rule


def was_cut(problem: Problem, block: Block) -> bool:
    return any((fact.block, fact.state) == (block, "cut") for fact in problem.facts)


def absence_ahead(problem: Problem, block: Block) -> Rule | None:
    """Return the rule for the patient's or robot's absence that one more step of a block would run into."""
    one_more = problem.mask([(block.end, problem.held(block)[1] + 1)])
    if one_more & problem.mask(problem.robot[block.robot].unavailable):
        return Rule("robot_away", robot=block.robot)
    if one_more & problem.mask(problem.patient[block.patient].unavailable):
        return Rule("patient_away", block.patient)
    if problem.held(block)[1] >= visit_of(problem, block.patient)[1] < problem.steps:
        return Rule("visit", block.patient)
    return None


def spare_staff(problem: Problem, plan: Plan) -> list[int] | None:
    """Return how many people a plan leaves free in each step, or None if the staff is not limited."""
    if problem.staff is None:
        return None
    needed = people_needed(problem, (block for block in plan if block not in problem.finished))
    return [free - needed[step] for step, free in enumerate(UnderWay(problem).free_staff(stretched=False))]


def too_few_staff_for_longer(problem: Problem, block: Block, spare: list[int] | None, steps: int = 1) -> bool:
    """Return whether extending only this block by `steps` would need more people than are spare."""
    if spare is None:
        return False
    more = people_needed(problem, [replace(block, steps=block.steps + steps)]) - people_needed(problem, [block])
    return any(people > spare[step] for step, people in more.items())


def real_handovers(problem: Problem, plan: Plan) -> tuple[Switch, ...]:
    """Return the handovers in which the patient stops only because it is the successor's turn."""
    blocks_of, spare = by_patient(plan), spare_staff(problem, plan)

    def is_real(handover: Switch) -> bool:
        own_blocks = blocks_of[handover.patient]
        _, arriving = ends_of(handover, (*own_blocks, *blocks_of[handover.successor]))
        return _makes_way(problem, own_blocks, arriving, spare)

    return tuple(filter(is_real, handovers(plan)))


def _makes_way(problem: Problem, own_blocks: list[Block], arriving: Block, spare: list[int] | None) -> bool:
    """Return whether the patient's last block ends only to make way for `arriving`.

    The robot may stand empty in between, but only if the staff cannot do the two jobs back to back.
    """
    leaving = own_blocks[-1]
    empty = max(0, problem.held(arriving)[0] - problem.held(leaving)[1])
    up_to_successor = replace(leaving, steps=leaving.steps + empty)
    if limit_reached(problem, up_to_successor, own_blocks) or _was_stopped(problem, leaving):
        return False
    if any(absence_ahead(problem, replace(leaving, steps=leaving.steps + more)) for more in range(empty + 1)):
        return False
    if empty and leaving.end < problem.now:
        return problem.staff is not None
    return all(too_few_staff_for_longer(problem, leaving, spare, more) for more in range(1, empty + 1))


def _was_stopped(problem: Problem, block: Block) -> bool:
    """Return whether an event, or a rest that the therapist asked for, ended the block."""
    rests = (each for each in problem.decisions if each.verdict == "rest" and each.concerns == block.patient)
    return was_cut(problem, block) or any(rest.switch.leave <= block.end < rest.until for rest in rests)
