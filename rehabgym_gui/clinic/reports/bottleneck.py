"""What limits a plan: whether one more helper, or one more robot, would add much training."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from rehabgym_gui.clinic.reports import comparing, words
from rehabgym_gui.clinic.reports.timetable import Timetable
from solver import Problem, Result, Robot

_LARGE_MINUTES = 15
_LARGE_FRACTION = 0.1
"""Added training is large if it is at least this fraction of the plan's training, and at least `_LARGE_MINUTES`."""
_ORDINALS = {1: "A second", 2: "A third", 3: "A fourth"}


@dataclass(frozen=True)
class WhatIf:
    """The gym with one more helper or robot, and without the therapist's pins and decisions."""

    addition: str
    problem: Problem


def what_limits(table: Timetable, best_plan: Callable[[WhatIf], Result | None]) -> str:
    """Return a sentence such as `A second helper would add 40 minutes of training.`, or "" if no addition is large.

    `best_plan` solves a what-if, or returns None while its answer is not known.
    """
    gym = table.gym
    large = max(_LARGE_MINUTES, _LARGE_FRACTION * gym.trained_steps(table.blocks) * gym.step_minutes)
    if gym.progress or comparing.idle_minutes(table, table.blocks) < large:
        return ""
    problem = gym.problem.undecided()
    what_ifs = [each for each in (_one_more_helper(problem), _one_more_robot(table, problem)) if each]
    is_own_best = table.plan.proven and problem == gym.problem
    as_it_is = None if is_own_best or not what_ifs else best_plan(WhatIf("", problem))
    if not is_own_best and not (as_it_is and as_it_is.has_plan):
        return ""
    # Compare with the better of the two plans, so that the addition gets no credit for a longer search or fewer pins.
    steps_now = max(gym.trained_steps(table.blocks), gym.trained_steps(as_it_is.blocks) if as_it_is else 0)
    sentences: list[tuple[float, str]] = []
    for what_if in what_ifs:
        result = best_plan(what_if)
        if (
            result
            and (added := (sum(map(what_if.problem.trained_steps, result.blocks)) - steps_now) * gym.step_minutes)
            >= large
        ):
            proven = result.status == "optimal" and (as_it_is is None or as_it_is.status == "optimal")
            amount = f"{'' if proven else 'about '}{added:g} minutes"
            sentences.append((added, f"{what_if.addition} would add {amount} of training."))
    return " ".join(sentence for _, sentence in sorted(sentences, reverse=True))


def _one_more_helper(problem: Problem) -> WhatIf | None:
    """Return the gym with one more helper, or None if the staff can already get everyone in or out at once."""
    if problem.staff is None:
        return None
    needs = (
        max((problem.handling(patient.id, robot.id).most_people for robot in problem.robots), default=0)
        for patient in problem.patients
    )
    if sum(needs) <= problem.staff:
        return None
    return WhatIf(f"{_ORDINALS.get(problem.staff, 'One more')} helper", replace(problem, staff=problem.staff + 1))


def _one_more_robot(table: Timetable, problem: Problem) -> WhatIf | None:
    """Return the gym with a copy of its scarcest robot, or None if no robot is contested.

    Scarcity is how full the robots of a skill are, times the number of patients per robot who could use them.
    """

    def of_kind(robot: Robot) -> list[str]:
        return [each.id for each in problem.robots if each.trains == robot.trains]

    def wanted_per_robot(robot: Robot) -> float:
        wanting = sum(
            bool(patient.skills.keys() & robot.trains) and robot.id not in patient.avoid for patient in problem.patients
        )
        return wanting / len(of_kind(robot))

    def scarcity(robot: Robot) -> float:
        held = [problem.held(block) for block in table.blocks if block.robot in of_kind(robot)]
        fullness = sum(end - begin for begin, end in held) / problem.steps / len(of_kind(robot))
        return fullness * wanted_per_robot(robot)

    scarcest = max((robot for robot in problem.robots if wanted_per_robot(robot) > 1), key=scarcity, default=None)
    if scarcest is None:
        return None
    twin = replace(scarcest, id=max(problem.robot, key=len) + "+", unavailable=())
    kept_off = {each.id for each in problem.patients if scarcest.id in (*each.avoid, *each.costs.on_robot)}
    patients = tuple(
        replace(patient, avoid=(*patient.avoid, twin.id)) if patient.id in kept_off else patient
        for patient in problem.patients
    )
    addition = f"{_ORDINALS.get(len(of_kind(scarcest)), 'One more')} robot for {words.listing(scarcest.trains)}"
    return WhatIf(addition, replace(problem, robots=(*problem.robots, twin), patients=patients))
