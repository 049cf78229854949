"""Why there is no plan: a minimal set of rules that cannot all hold."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from solver.methods.backends.intervals import find_any
from solver.methods.search import Budget, Search
from solver.model.curve import Curve
from solver.model.objectives import Goal
from solver.model.problem import Patient, Problem, Robot, Skill
from solver.model.rules import Rule

_ANY_CURVE = Curve(c2=1, c3=1)


def find_clash(problem: Problem, budget: Budget) -> tuple[Rule, ...]:
    """Rules of an infeasible problem that clash, by QuickXplain (Junker 2004).

    Without any one of them the rest can be kept. If the budget runs out, the rules still clash, but some
    may be there needlessly.
    """

    def clashes(rules: list[Rule]) -> bool:
        if budget.spent():
            return False
        search = Search(_keeping(problem, set(rules)), Goal.total(problem), budget)
        if not search.offer(search.problem.pins):
            find_any(search)
        return search.best is None and search.settled

    def needed(kept: list[Rule], grew: bool, candidates: list[Rule]) -> list[Rule]:
        if grew and clashes(kept):
            return []
        if len(candidates) <= 1 or budget.spent():
            return candidates
        first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        of_second = needed(kept + first, True, second)
        return needed(kept + of_second, bool(of_second), first) + of_second

    return tuple(needed([], False, list(_rules(problem))))


def _rules(problem: Problem) -> Iterator[Rule]:
    """Every rule that someone chose. Those that are easiest to give up come first, and are named by preference."""
    yield from (Rule("decision", d.switch.patient, decision=d) for d in dict.fromkeys(problem.decisions))
    yield from (Rule("pin", pin.patient, pin.robot, pin=pin) for pin in dict.fromkeys(problem.pins))
    yield from (Rule("removed", *pair) for pair in problem.removed)
    for patient in problem.patients:
        if patient.min_steps:
            yield Rule("patient_min", patient.id)
        yield from (Rule("skill_min", patient.id, skill=name) for name, s in patient.skills.items() if s.min_steps)
    for patient in problem.patients:
        yield from (Rule("avoid", patient.id, robot) for robot in dict.fromkeys(patient.avoid))
        yield from (Rule("listed", patient.id, skill=name) for name in _unlisted(problem, patient))
        limited = (name for name, skill in patient.skills.items() if skill.max_steps is not None)
        yield from (Rule("skill_max", patient.id, skill=name) for name in limited)
        if patient.max_steps is not None:
            yield Rule("patient_max", patient.id)
        if patient.max_blocks is not None:
            yield Rule("max_blocks", patient.id)
        if patient.max_block_steps is not None:
            yield Rule("patient_block_max", patient.id)
        if patient.unavailable:
            yield Rule("patient_away", patient.id)
    yield from (Rule("robot_away", robot=robot.id) for robot in problem.robots if robot.unavailable)
    yield from (Rule("robot_block_max", robot=r.id) for r in problem.robots if r.max_block_steps is not None)
    if problem.exit_inside:
        yield Rule("exit_inside")
    if problem.staff is not None:
        yield Rule("staff")
    if problem.min_block_steps > 1:
        yield Rule("min_block")
    if problem.max_starts_at_once is not None:
        yield Rule("starts")


def _unlisted(problem: Problem, patient: Patient) -> list[str]:
    """Skills that a pin or decision gives the patient, though they are not on the patient's list."""
    robots = [pin.robot for pin in problem.pins if pin.patient == patient.id]
    robots += [d.switch.source for d in problem.decisions if d.switch.patient == patient.id]
    robots += [d.switch.target for d in problem.decisions if d.switch.arriving == patient.id]
    return sorted({problem.robot[robot].skill for robot in robots} - set(patient.skills))


def _keeping(problem: Problem, rules: Collection[Rule]) -> Problem:
    """The problem with only these of its chosen rules."""

    def patient(old: Patient) -> Patient:
        skills = {
            name: Skill(
                skill.curve,
                min_steps=skill.min_steps if Rule("skill_min", old.id, skill=name) in rules else 0,
                max_steps=skill.max_steps if Rule("skill_max", old.id, skill=name) in rules else None,
            )
            for name, skill in old.skills.items()
        }
        opened = (name for name in _unlisted(problem, old) if Rule("listed", old.id, skill=name) not in rules)
        return replace(
            old,
            skills=skills | dict.fromkeys(opened, Skill(_ANY_CURVE)),
            avoid=tuple(robot for robot in old.avoid if Rule("avoid", old.id, robot) in rules),
            unavailable=old.unavailable if Rule("patient_away", old.id) in rules else (),
            min_steps=old.min_steps if Rule("patient_min", old.id) in rules else 0,
            max_steps=old.max_steps if Rule("patient_max", old.id) in rules else None,
            max_blocks=old.max_blocks if Rule("max_blocks", old.id) in rules else None,
            max_block_steps=old.max_block_steps if Rule("patient_block_max", old.id) in rules else None,
        )

    def robot(old: Robot) -> Robot:
        return replace(
            old,
            unavailable=old.unavailable if Rule("robot_away", robot=old.id) in rules else (),
            max_block_steps=old.max_block_steps if Rule("robot_block_max", robot=old.id) in rules else None,
        )

    return replace(
        problem,
        patients=tuple(map(patient, problem.patients)),
        robots=tuple(map(robot, problem.robots)),
        exit_inside=Rule("exit_inside") in rules,
        staff=problem.staff if Rule("staff") in rules else None,
        min_block_steps=problem.min_block_steps if Rule("min_block") in rules else 1,
        max_starts_at_once=problem.max_starts_at_once if Rule("starts") in rules else None,
        pins=tuple(pin for pin in problem.pins if Rule("pin", pin.patient, pin.robot, pin=pin) in rules),
        decisions=tuple(d for d in problem.decisions if Rule("decision", d.switch.patient, decision=d) in rules),
        removed=tuple(pair for pair in problem.removed if Rule("removed", *pair) in rules),
    )
