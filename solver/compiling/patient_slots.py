"""Turns every rule that concerns one block at a time into the bounds of a patient's slots.

Those are windows, avoided robots, doses for a skill, lengths of blocks, pins, and most of what a decision asks for.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from solver.compiling.demands import demands_by_skill
from solver.compiling.slot import Slot, runs
from solver.model.problem import Problem, Robot, Window
from solver.model.under_way import UnderWay


@dataclass(frozen=True)
class Dose:
    """A patient's totals (rule 6), with a number that cannot bind where there is no limit."""

    min_steps: int
    max_steps: int
    max_blocks: int


def _least(*limits: int | None) -> int:
    return min(limit for limit in limits if limit is not None)


class PatientSlots:
    def __init__(self, problem: Problem, under_way: UnderWay, index: int) -> None:
        self._problem, self._under_way, self._index = problem, under_way, index
        self._patient = patient = problem.patients[index]
        self._running = problem.running.get(patient.id)
        self._set_up = under_way.going_ahead.get(patient.id)
        self._demands = demands_by_skill(problem, patient.id, self._running or self._set_up)
        removed = (robot for who, robot in problem.removed if who == patient.id)
        self._barred = {*patient.avoid, *problem.barred(patient.id), *removed}
        self._no_training = problem.mask(self._pauses())
        self.dose = self._dose_left()
        self.skills = list(dict.fromkeys([*patient.skills, *self._demands]))
        """Each is a task. One that is demanded but not listed has no slots."""

    def is_required(self, skill: str) -> bool:
        return skill in self._demands or self._steps_owed(skill) > 0

    def slots(self, skill: str, task: int) -> Iterator[Slot]:
        if skill not in self._patient.skills or not self.dose.max_blocks:
            return
        demands = self._demands.get(skill, ())
        for index, robot in enumerate(self._problem.robots):
            if robot.skill == skill and all(demand.robot == robot.id for demand in demands):
                starts = _common([(0, self._problem.steps), *(demand.starts for demand in demands)])
                ends = _common([(0, self._problem.steps), *(demand.ends for demand in demands)])
                narrowed = (slot.narrowed(starts, ends) for slot in self._widest_slots(index, task))
                yield from filter(None, narrowed)

    def _widest_slots(self, robot_index: int, task: int) -> Iterator[Slot]:
        problem, patient, robot = self._problem, self._patient, self._problem.robots[robot_index]
        handling = problem.handling(patient.id, robot.id)
        enter, exit_steps = handling.enter, min(handling.exit, problem.steps)
        shortest = max(1, problem.min_block_steps, self._steps_owed(robot.skill))
        longest = self._longest(robot)
        if self._running and self._running.robot == robot.id:
            # It may go on while nothing forbids that, and may always end now.
            enter = 0
            going_on = (end for begin, end in self._stretches(robot, 0, exit_steps) if begin == problem.now)
            stretches = [(self._running.start, next(going_on, problem.now))]
            shortest = max(self._running.steps, self._steps_owed(robot.skill))
            longest = max(self._running.steps, longest)
        elif problem.used_up(patient.id, robot.skill):
            return
        else:
            if self._set_up and self._set_up.robot == robot.id:
                enter = self._set_up.start - problem.now
            stretches = self._stretches(robot, enter, exit_steps)
        curve = problem.curve(patient.id, robot.skill, problem.steps)
        for begin, end in stretches:
            yield Slot(
                patient=self._index,
                robot=robot_index,
                task=task,
                curve=curve,
                enter=enter,
                exit=exit_steps,
                first_start=begin,
                last_start=end,
                first_end=begin,
                last_end=end,
                shortest=shortest,
                longest=longest,
            )

    def _stretches(self, robot: Robot, enter: int, exit_steps: int) -> list[Window]:
        """When the patient can train on a robot, with time to get in before and out after."""
        problem = self._problem
        people = problem.handling(self._patient.id, robot.id).most_people
        if robot.id in self._barred or (problem.staff is not None and people > problem.staff):
            return []
        free = problem.mask([(problem.now, problem.steps)]) & ~problem.mask(self._closed(robot))
        trainable = []
        for begin, end in runs(free):
            may_overrun = end == problem.steps and not problem.exit_inside
            trainable.append((begin + enter, end if may_overrun else end - exit_steps))
        return list(runs(problem.mask(trainable) & ~self._no_training))

    def _closed(self, robot: Robot) -> Iterator[Window]:
        """When the patient or the robot is away, still in an exit, or pinned to another."""
        patient = self._patient
        yield from patient.unavailable
        yield from robot.unavailable
        for leaving in self._under_way.exits:
            if leaving.patient == patient.id or leaving.robot == robot.id:
                yield 0, leaving.until
        for pin in self._problem.open_pins:
            if (pin.patient == patient.id) != (pin.robot == robot.id):
                yield self._problem.held(pin)

    def _pauses(self) -> Iterator[Window]:
        """Rests, and the time between the two blocks of an accepted switch."""
        for decision in self._problem.decisions:
            switch = decision.switch
            if switch.arriving != self._patient.id:
                continue
            if decision.verdict == "rest":
                yield switch.leave, decision.until
            elif decision.verdict == "accept" and not switch.successor and switch.start >= self._problem.now:
                yield switch.leave, switch.start

    def _trained(self, skill: str) -> int:
        return self._problem.trained(self._patient.id, skill, self._problem.steps)

    def _steps_owed(self, skill: str) -> int:
        listed = self._patient.skills.get(skill)
        return listed.min_steps - self._trained(skill) if listed and not self._problem.soft_minima else 0

    def _longest(self, robot: Robot) -> int:
        most = self._patient.skills[robot.skill].max_steps
        left_of_skill = None if most is None else most - self._trained(robot.skill)
        return _least(left_of_skill, self.dose.max_steps, self._patient.max_block_steps, robot.max_block_steps)

    def _dose_left(self) -> Dose:
        """What is left for the slots, after the finished blocks. The block under way always fits."""
        problem, patient = self._problem, self._patient
        finished = [block for block in problem.finished if block.patient == patient.id]
        trained = sum(block.steps for block in finished)
        owed = 0 if problem.soft_minima else patient.min_steps - trained
        steps_left = _least(patient.max_steps, problem.steps + trained) - trained
        blocks_left = _least(patient.max_blocks, problem.steps + len(finished)) - len(finished)
        return Dose(
            min_steps=min(max(0, owed), problem.steps + 1),
            max_steps=max(steps_left, self._running.steps if self._running else 0),
            max_blocks=max(blocks_left, 1 if self._running else 0),
        )


def _common(ranges: list[tuple[int, int]]) -> tuple[int, int]:
    return max(low for low, _ in ranges), min(high for _, high in ranges)
