"""Why a block ends when it does: at a limit, for lack of staff, or for another patient's sake."""

from collections.abc import Iterable
from dataclasses import replace

from solver.model.plan import Block, Fact, Plan, by_patient
from solver.model.problem import Problem
from solver.model.rules import Rule
from solver.model.switches import Switch, ends_of, handovers
from solver.model.under_way import UnderWay, people_needed


def limit_reached(problem: Problem, block: Block, plan: Iterable[Block]) -> Rule | None:
    """Return the maximum that one more step of a block would break, counting the patient's earlier blocks."""
    patient, robot = problem.patient[block.patient], problem.robot[block.robot]
    skill = patient.skills.get(robot.skill)
    so_far = [*(each for each in plan if each.patient == patient.id and each.start < block.start), block]
    of_skill = [each for each in so_far if problem.robot[each.robot].skill == robot.skill]
    maxima = (
        (Rule("patient_block_max", patient.id), [block], patient.max_block_steps),
        (Rule("robot_block_max", robot=robot.id), [block], robot.max_block_steps),
        (Rule("skill_max", patient.id, skill=robot.skill), of_skill, skill.max_steps if skill else None),
        (Rule("patient_max", patient.id), so_far, patient.max_steps),
    )
    for rule, blocks, most in maxima:
        if most is not None and sum(each.steps for each in blocks) >= most:
            return rule
    return None


def absence_ahead(problem: Problem, block: Block) -> Rule | None:
    """Return the rule for the patient's or robot's absence that one more step of a block would run into."""
    one_more = problem.mask([(block.end, problem.held(block)[1] + 1)])
    if one_more & problem.mask(problem.robot[block.robot].unavailable):
        return Rule("robot_away", robot=block.robot)
    if one_more & problem.mask(problem.patient[block.patient].unavailable):
        return Rule("patient_away", block.patient)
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
    return Fact(block, "cut") in problem.facts or any(rest.switch.leave <= block.end < rest.until for rest in rests)
