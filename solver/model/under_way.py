"""The set-ups and exits that are under way in a running session, and the staff that they take."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from solver.model.breaks import training_cap
from solver.model.plan import Block, SetUp
from solver.model.problem import Problem
from solver.model.visits import fits_in, visit_options


@dataclass(frozen=True)
class Exit:
    """A patient is being got out of a robot, and both are held until a step. No plan can change that."""

    patient: str
    robot: str
    until: int


class UnderWay:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    @cached_property
    def going_ahead(self) -> dict[str, Block]:
        """By patient, the shortest block that each set-up leads to. One that can lead to none is called off."""
        blocks = (self._shortest_block(set_up) for set_up in self._problem.set_ups if not set_up.called_off)
        return {block.patient: block for block in blocks if self._is_allowed(block) and self._has_time(block)}

    @cached_property
    def called_off(self) -> list[Exit]:
        """The exits of those who were being set up, and will not train after all."""
        problem, exits = self._problem, []
        for set_up in problem.set_ups:
            if set_up.called_off:
                exits.append(Exit(set_up.patient, set_up.robot, set_up.until))
            elif set_up.patient not in self.going_ahead:
                until = problem.now + problem.handling(set_up.patient, set_up.robot).exit
                exits.append(Exit(set_up.patient, set_up.robot, until))
        return exits

    @cached_property
    def exits(self) -> list[Exit]:
        """All that reach past `now`."""
        return [each for each in (*self._finished_exits, *self.called_off) if each.until > self._problem.now]

    def free_staff(self, *, stretched: bool) -> list[int]:
        """For each step, the people left for the blocks ahead.

        When a helper leaves, those who remain may be too few even to wind everything down at once.
        `stretched` allows for that much, so that there is always a plan.
        """
        problem = self._problem
        free = list(problem.staff_present)
        for each in self.exits:
            for step in range(problem.now, min(each.until, problem.steps)):
                free[step] -= problem.handling(each.patient, each.robot).helpers
                free[step] = max(free[step], 0)
        if problem.set_ups_go_on:
            for step, people in people_needed(problem, self.going_ahead.values()).items():
                if step < max(block.start for block in self.going_ahead.values()):
                    free[step] = max(free[step], people)
        if stretched:
            for step, people in people_needed(problem, (*problem.running.values(), *self.going_ahead.values())).items():
                free[step] = max(free[step], people)
        return free

    def free_starts(self) -> list[int]:
        """For each step, how many blocks may start. A set-up that is under way is never made to wait."""
        assert self._problem.max_starts_at_once is not None
        due = Counter(block.start for block in self.going_ahead.values())
        return [max(self._problem.max_starts_at_once, due[step]) for step in range(self._problem.steps)]

    @cached_property
    def _finished_exits(self) -> list[Exit]:
        return [Exit(block.patient, block.robot, self._problem.held(block)[1]) for block in self._problem.finished]

    def _shortest_block(self, set_up: SetUp) -> Block:
        problem, robot = self._problem, self._problem.robot[set_up.robot]
        least = max(problem.min_block_steps, robot.min_block_steps)
        steps = problem.break_pattern(set_up.patient, robot.id).shortest(least, within=problem.steps)
        skill = set_up.skill or robot.skill
        label = robot.label_for(skill) if skill in robot.trains else skill
        return Block(set_up.patient, robot.id, set_up.until, steps, label)

    def _is_allowed(self, block: Block) -> bool:
        problem = self._problem
        patient, robot, skill = problem.patient[block.patient], problem.robot[block.robot], problem.skill_of(block)
        if skill not in patient.skills or skill not in robot.trains or problem.used_up(patient.id, skill):
            return False
        if robot.id in (*patient.avoid, *problem.barred(patient.id)) or (patient.id, robot.id) in problem.removed:
            return False
        finished = [other for other in problem.finished if other.patient == patient.id]
        trained = problem.trained_steps(block)
        needs_and_limits = (
            (trained, training_cap(patient)),
            (trained, training_cap(robot)),
            (trained + sum(map(problem.trained_steps, finished)), patient.max_steps),
            (trained + problem.trained(patient.id, skill, problem.now), patient.skills[skill].max_steps),
            (1 + len(finished), patient.max_blocks),
            (problem.handling_of(block).most_people, problem.staff),
        )
        return all(limit is None or need <= limit for need, limit in needs_and_limits)

    def _has_time(self, block: Block) -> bool:
        problem = self._problem
        free_again = problem.held(block)[1]
        if (free_again if problem.exit_inside else block.end) > problem.steps:
            return False
        closed = [*problem.patient[block.patient].unavailable, *problem.robot[block.robot].unavailable]
        closed += [(0, e.until) for e in self._finished_exits if e.patient == block.patient or e.robot == block.robot]
        rests = (d for d in problem.decisions if d.verdict == "rest" and d.switch.arriving == block.patient)
        barred = problem.mask([*((rest.switch.leave, rest.until) for rest in rests), *problem.rests(block.patient)])
        barred |= problem.steps_without(problem.handling_of(block).attendants)
        held, training = problem.mask([(problem.now, free_again)]), problem.mask([(block.start, block.end)])
        is_there = any(fits_in(problem, visit, [block]) for visit in visit_options(problem, block.patient))
        return is_there and not held & problem.mask(closed) and not training & barred


def people_needed(problem: Problem, blocks: Iterable[Block]) -> Counter[int]:
    """By step, from `now` to the end of the session (rule 10)."""
    people: Counter[int] = Counter()
    for block in blocks:
        handling, (begin, end) = problem.handling_of(block), problem.held(block)
        phases = (
            (begin, block.start, handling.helpers),
            (block.start, block.end, handling.attendants),
            (block.end, end, handling.helpers),
        )
        for first, stop, needed in phases:
            for step in range(max(first, problem.now), min(stop, problem.steps)) if needed else ():
                people[step] = people.get(step, 0) + needed
    return people
