"""How many of the staff a plan keeps busy, and with whom."""

from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.under_way import UnderWay


@dataclass(frozen=True)
class Task:
    """People get a patient in or out of a robot, or attend them while they train."""

    kind: Literal["in", "attend", "out"]
    patient: str
    robot: str
    people: int


@dataclass(frozen=True)
class Stretch:
    """Steps in which the staff's tasks stay the same."""

    start: int
    end: int
    tasks: tuple[Task, ...]

    @property
    def people(self) -> int:
        return sum(task.people for task in self.tasks)


def tasks_by_step(problem: Problem, plan: Plan) -> list[tuple[Task, ...]]:
    """Return the staff's tasks in each step, as rule 10 counts them. The session's past is included."""
    tasks: list[tuple[Task, ...]] = [()] * problem.steps

    def add(task: Task, start: int, end: int) -> None:
        for step in range(max(start, 0), min(end, problem.steps)) if task.people else ():
            tasks[step] += (task,)

    for block in plan:
        handling, (begin, end) = problem.handling_of(block), problem.held(block)
        add(Task("in", block.patient, block.robot, handling.helpers), begin, block.start)
        add(Task("attend", block.patient, block.robot, handling.attendants), block.start, block.end)
        add(Task("out", block.patient, block.robot, handling.helpers), block.end, end)
    for leaving in UnderWay(problem).called_off:
        handling = problem.handling(leaving.patient, leaving.robot)
        add(Task("out", leaving.patient, leaving.robot, handling.helpers), leaving.until - handling.exit, leaving.until)
    return tasks


def busy_stretches(problem: Problem, plan: Plan) -> list[Stretch]:
    stretches, start = [], 0
    for tasks, steps in groupby(tasks_by_step(problem, plan)):
        end = start + len(list(steps))
        if tasks:
            stretches.append(Stretch(start, end, tasks))
        start = end
    return stretches


def busy_steps(problem: Problem, plan: Plan) -> int:
    """Return the steps for which the staff are busy, summed over the people."""
    return sum(task.people for tasks in tasks_by_step(problem, plan) for task in tasks)
