"""Why there is no plan: a minimal set of rules that cannot all hold."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from solver.methods.backends.intervals import find_any
from solver.methods.search import Budget, Search
from solver.model.curve import Curve
from solver.model.objectives import Criterion
from solver.model.participants import Patient, Robot, Skill
from solver.model.problem import Problem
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
        search = Search(_keeping(problem, set(rules)), Criterion.total(problem), budget)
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
        if patient.visit_steps is not None:
            yield Rule("appointment", patient.id)
        if patient.visit is not None:
            yield Rule("visit", patient.id)
        yield from (Rule("attendants", patient.id, skill=name) for name, s in patient.skills.items() if s.attendants)
    yield from (Rule("robot_away", robot=robot.id) for robot in problem.robots if robot.unavailable)
    yield from (Rule("robot_block_max", robot=r.id) for r in problem.robots if r.max_block_steps is not None)
    yield from (Rule("robot_min_block", robot=robot.id) for robot in problem.robots if robot.min_block_steps)
    if problem.staff_away:
        yield Rule("staff_away")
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
    asked = [(pin.robot, pin.skill) for pin in problem.pins if pin.patient == patient.id]
    switches = [decision.switch for decision in problem.decisions]
    asked += [(each.source, each.source_skill) for each in switches if each.patient == patient.id]
    asked += [(each.target, each.target_skill) for each in switches if each.arriving == patient.id]
    return sorted({skill or problem.robot[robot].skill for robot, skill in asked} - set(patient.skills))


def _any_time(problem: Problem, patient: Patient) -> tuple[float, float]:
    """A visit that rules out no appointment that the patient's own allows."""
    return 0, max(problem.steps, patient.visit[1] if patient.visit else 0)


def _keeping(problem: Problem, rules: Collection[Rule]) -> Problem:
    """The problem with only these of its chosen rules."""

    def patient(old: Patient) -> Patient:
        skills = {
            name: Skill(
                skill.curve,
                min_steps=skill.min_steps if Rule("skill_min", old.id, skill=name) in rules else 0,
                max_steps=skill.max_steps if Rule("skill_max", old.id, skill=name) in rules else None,
                attendants=skill.attendants if Rule("attendants", old.id, skill=name) in rules else 0,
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
            visit=old.visit if Rule("visit", old.id) in rules else _any_time(problem, old),
            visit_steps=old.visit_steps if Rule("appointment", old.id) in rules else None,
        )

    def robot(old: Robot) -> Robot:
        return replace(
            old,
            unavailable=old.unavailable if Rule("robot_away", robot=old.id) in rules else (),
            max_block_steps=old.max_block_steps if Rule("robot_block_max", robot=old.id) in rules else None,
            min_block_steps=old.min_block_steps if Rule("robot_min_block", robot=old.id) in rules else 0,
        )

    return replace(
        problem,
        patients=tuple(map(patient, problem.patients)),
        robots=tuple(map(robot, problem.robots)),
        exit_inside=Rule("exit_inside") in rules,
        staff=problem.staff if Rule("staff") in rules else None,
        staff_away=problem.staff_away if {Rule("staff"), Rule("staff_away")} <= set(rules) else (),
        min_block_steps=problem.min_block_steps if Rule("min_block") in rules else 1,
        max_starts_at_once=problem.max_starts_at_once if Rule("starts") in rules else None,
        pins=tuple(pin for pin in problem.pins if Rule("pin", pin.patient, pin.robot, pin=pin) in rules),
        decisions=tuple(d for d in problem.decisions if Rule("decision", d.switch.patient, decision=d) in rules),
        removed=tuple(pair for pair in problem.removed if Rule("removed", *pair) in rules),
    )
