"""Turns every rule that concerns one block at a time into the bounds of a patient's slots.

Those are windows, visits, avoided robots, doses for a skill, lengths and breaks, pins, and most of each decision.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from solver.compiling.demands import demands_by_skill
from solver.compiling.slot import Slot, runs
from solver.model.breaks import training_cap
from solver.model.participants import Robot
from solver.model.plan import Block, Window
from solver.model.problem import Problem
from solver.model.under_way import UnderWay
from solver.model.visits import visit_options


@dataclass(frozen=True)
class Totals:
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
        self.visits = visit_options(problem, patient.id)
        self.dose = self._dose_left()
        self.skills = list(dict.fromkeys([*patient.skills, *self._demands]))
        """Each is a task. One that is demanded but not listed has no slots, unless its block is running."""

    def is_required(self, skill: str) -> bool:
        return skill in self._demands or self._steps_owed(skill) > 0

    def slots(self, skill: str, task: int) -> Iterator[Slot]:
        demands = self._demands.get(skill, ())
        starts = _common([(0, self._problem.steps), *(demand.starts for demand in demands)])
        ends = _common([(0, self._problem.steps), *(demand.ends for demand in demands)])
        for index, robot in enumerate(self._problem.robots):
            if (demands or skill in robot.trains) and all(demand.robot == robot.id for demand in demands):
                narrowed = (slot.narrowed(starts, ends) for slot in self._widest_slots(index, skill, task))
                yield from filter(None, narrowed)

    def _widest_slots(self, robot_index: int, skill: str, task: int) -> Iterator[Slot]:
        problem, patient, robot = self._problem, self._patient, self._problem.robots[robot_index]
        running = self._block_if_of(self._running, robot, skill)
        if not running and not (self._may_train(robot, skill) and not problem.used_up(patient.id, skill)):
            return
        handling = problem.handling(patient.id, robot.id, skill)
        enter, exit_steps = handling.enter, min(handling.exit, problem.steps)
        if running:
            enter, pattern, least = 0, problem.break_pattern_of(running), 0
        else:
            pattern = problem.break_pattern(patient.id, robot.id)
            least = max(problem.min_block_steps, robot.min_block_steps)
            if set_up := self._block_if_of(self._set_up, robot, skill):
                enter = set_up.start - problem.now
        shortest = pattern.shortest(max(least, self._steps_owed(skill)), within=problem.steps)
        longest = pattern.longest(self._most_trained(robot, skill), within=problem.steps)
        if running:
            shortest, longest = max(running.steps, shortest), max(running.steps, longest)
        curve = problem.curve(patient.id, skill, problem.steps)
        for visit, windows in enumerate(self._windows(robot, skill, enter, exit_steps, running)):
            for begin, end in windows:
                yield Slot(
                    patient=self._index,
                    robot=robot_index,
                    task=task,
                    skill=skill,
                    label=running.skill if running else robot.label_for(skill),
                    visit=visit,
                    curve=curve,
                    pattern=pattern,
                    enter=enter,
                    exit=exit_steps,
                    first_start=begin,
                    last_start=end,
                    first_end=begin,
                    last_end=end,
                    shortest=shortest,
                    longest=longest,
                )

    def _block_if_of(self, block: Block | None, robot: Robot, skill: str) -> Block | None:
        return block if block and self._problem.is_of(block, self._patient.id, robot.id, skill) else None

    def _may_train(self, robot: Robot, skill: str) -> bool:
        problem, patient = self._problem, self._patient
        if skill not in robot.trains or skill not in patient.skills or robot.id in self._barred:
            return False
        has_staff = problem.staff is None or problem.handling(patient.id, robot.id, skill).most_people <= problem.staff
        return has_staff and self.dose.max_blocks > 0

    def _windows(
        self, robot: Robot, skill: str, enter: int, exit_steps: int, running: Block | None
    ) -> Iterator[list[Window]]:
        """For each possible visit, when a block can be on a robot, with time to get in before and out after.

        A running block may go on while nothing forbids that, and may always end now.
        """
        problem, patient = self._problem, self._patient.id
        free = problem.mask([(problem.now, problem.steps)]) if self._may_train(robot, skill) else 0
        free &= ~problem.mask(self._closed(robot, skill))
        no_training = self._no_training | problem.steps_without(problem.handling(patient, robot.id, skill).attendants)
        if not running:
            no_training |= problem.mask(problem.rests(patient))
        for visit in self.visits:
            trainable = []
            for begin, end in runs(free & problem.mask([visit])):
                may_overrun = end == problem.steps and not problem.exit_inside
                trainable.append((begin + enter, end if may_overrun else end - exit_steps))
            windows = list(runs(problem.mask(trainable) & ~no_training))
            if running:
                windows = [(running.start, next((end for begin, end in windows if begin == problem.now), problem.now))]
            yield windows

    def _closed(self, robot: Robot, skill: str) -> Iterator[Window]:
        """When the patient or the robot is away, still in an exit, or pinned to another block."""
        problem, patient = self._problem, self._patient
        yield from patient.unavailable
        yield from robot.unavailable
        for leaving in self._under_way.exits:
            if leaving.patient == patient.id or leaving.robot == robot.id:
                yield 0, leaving.until
        for pin in problem.open_pins:
            shares_an_owner = pin.patient == patient.id or pin.robot == robot.id
            if shares_an_owner and not problem.is_of(pin, patient.id, robot.id, skill):
                yield problem.held(pin)

    def _pauses(self) -> Iterator[Window]:
        """The rests that decisions ask for, and the time between the two blocks of an accepted switch."""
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

    def _most_trained(self, robot: Robot, skill: str) -> int:
        listed = self._patient.skills.get(skill)
        left_of_skill = None if not listed or listed.max_steps is None else listed.max_steps - self._trained(skill)
        return _least(left_of_skill, self.dose.max_steps, training_cap(self._patient), training_cap(robot))

    def _dose_left(self) -> Totals:
        """What is left for the slots, after the finished blocks. The block under way always fits."""
        problem, patient = self._problem, self._patient
        finished = [block for block in problem.finished if block.patient == patient.id]
        trained = sum(map(problem.trained_steps, finished))
        owed = 0 if problem.soft_minima else patient.min_steps - trained
        steps_left = _least(patient.max_steps, problem.steps + trained) - trained
        blocks_left = _least(patient.max_blocks, problem.steps + len(finished)) - len(finished)
        return Totals(
            min_steps=min(max(0, owed), problem.steps + 1),
            max_steps=max(steps_left, problem.trained_steps(self._running) if self._running else 0),
            max_blocks=max(blocks_left, 1 if self._running else 0),
        )


def _common(ranges: list[tuple[int, int]]) -> tuple[int, int]:
    return max(low for low, _ in ranges), min(high for _, high in ranges)
