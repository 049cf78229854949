"""Why the plan suggests a switch, in one sentence built from its numbers."""

from rehabgym_gui.clinic.reports import amounts, words
from rehabgym_gui.clinic.reports.timetable import Timetable
from solver import Block
from solver.model.rules import Rule
from solver.model.switches import Switch, ends_of


def reason(table: Timetable, switch: Switch) -> str:
    source, target = ends_of(switch, table.of_patient[switch.patient])
    if rule := limit_reached(table, source) or _forced_by(table, source, target):
        return words.rule(table.gym, rule) + "."
    return _for_a_share(table, source) or _better_use(table, source, target)


def limit_reached(table: Timetable, block: Block) -> Rule | None:
    """A longest block or a dose that lets a block go on no further."""
    problem = table.gym.problem
    patient, robot = problem.patient[block.patient], problem.robot[block.robot]
    limits = {
        Rule("patient_block_max", patient.id): patient.max_block_steps,
        Rule("robot_block_max", robot=robot.id): robot.max_block_steps,
        Rule("skill_max", patient.id, skill=robot.skill): patient.skills[robot.skill].max_steps,
    }
    return next((rule for rule, most in limits.items() if most is not None and block.steps >= most), None)


def _forced_by(table: Timetable, source: Block, target: Block) -> Rule | None:
    """A rule that ends the first block, or calls for the second."""
    problem = table.gym.problem
    patient = problem.patient[source.patient]
    one_more = problem.mask([(source.end, problem.held(source)[1] + 1)])
    if one_more & problem.mask(problem.robot[source.robot].unavailable):
        return Rule("robot_away", robot=source.robot)
    if one_more & problem.mask(patient.unavailable):
        return Rule("patient_away", patient.id)
    if pin := next((block for block in (target, source) if block in problem.pins), None):
        return Rule("pin", pin.patient, pin.robot, pin=pin)
    needed = problem.robot[target.robot].skill
    return Rule("skill_min", patient.id, skill=needed) if patient.skills[needed].min_steps else None


def _next_on_robot(table: Timetable, source: Block) -> Block | None:
    """The block that takes the robot over as soon as it is free."""
    free = table.gym.problem.held(source)[1]
    return next((block for block in table.blocks if block.robot == source.robot and block.start == free), None)


def _for_a_share(table: Timetable, source: Block) -> str:
    """The next patient on the robot has their share and not a step more."""
    gym, share, following = table.gym, table.plan.share, _next_on_robot(table, source)
    if not share or not following:
        return ""
    owed = share.floors.get(following.patient, 0)
    if sum(block.steps for block in table.of_patient[following.patient]) > owed:
        return ""
    who, robot = gym.patient[following.patient].label, gym.robot[source.robot].label
    return f"{who} needs {robot} for their share of {owed * gym.step_minutes:g} minutes."


def _better_use(table: Timetable, source: Block, target: Block) -> str:
    gym, problem = table.gym, table.gym.problem
    here, there = gym.robot[source.robot].label, gym.robot[target.robot].label
    curve, following = problem.curve_of(source), _next_on_robot(table, source)
    staying = curve.gain(source.steps + 1) - curve.gain(source.steps)
    moving = problem.curve_of(target).gain(1)
    next_step = f"the next {gym.step_minutes:g} min"
    successor = gym.patient[following.patient].label if following else ""
    if following and amounts.change(theirs := problem.curve_of(following).gain(1), max(staying, moving)) > 0:
        return f"{successor} gains {_more(theirs, staying)} from {next_step} on {here}."
    moves_at_once = target.start == problem.held(source)[1]
    if amounts.change(moving, staying) > 0 and (moves_at_once or not following):
        comparison = f"{next_step} gain {_more(moving, staying)} on {there}"
        if curve.gain(1) < moving:
            return f"{comparison[0].upper()}{comparison[1:]}."
        return f"{_slowing(table, source)}: {comparison}."
    if following:
        return f"This frees {here} for {successor}, who gains {amounts.points(table.points_of(following))} there."
    return f"{there} adds {amounts.points(table.points_of(target))} in {target.steps * gym.step_minutes:g} min."


def _slowing(table: Timetable, source: Block) -> str:
    patient, skill = table.gym.patient[source.patient], table.gym.robot[source.robot].trains
    if patient.tires_after_minutes:
        return f"{patient.label} is tiring after {source.steps * table.gym.step_minutes:g} min of {skill}"
    return f"{skill} gains have flattened"


def _more(larger: float, smaller: float) -> str:
    """A comparison that holds across scales and at any pace."""
    if larger > 10 * smaller:
        return "over 10 times as much"
    if larger >= 2 * smaller:
        return f"{larger / smaller:.1f} times as much"
    return f"{amounts.percent(larger / smaller - 1)} more"
