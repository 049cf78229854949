"""Why the plan suggests a switch, in one sentence built from its numbers."""

from rehabgym_gui.clinic import words
from rehabgym_gui.clinic.timetable import Timetable
from solver import Block
from solver.rules import Rule
from solver.switches import Switch, ends_of


def reason(table: Timetable, switch: Switch) -> str:
    source, target = ends_of(switch, table.of_patient[switch.patient])
    if rule := _forced_by(table, source, target):
        return words.rule(table.gym, rule) + "."
    return _better_use(table, source, target)


def _forced_by(table: Timetable, source: Block, target: Block) -> Rule | None:
    """A rule that ends the first block, or calls for the second."""
    problem = table.gym.problem
    patient, skill = problem.patient[source.patient], problem.robot[source.robot].skill
    one_more = problem.mask([(source.end, problem.held(source)[1] + 1)])
    if patient.skills[skill].max_steps == source.steps:
        return Rule("skill_max", patient.id, skill=skill)
    if one_more & problem.mask(problem.robot[source.robot].unavailable):
        return Rule("robot_away", robot=source.robot)
    if one_more & problem.mask(patient.unavailable):
        return Rule("patient_away", patient.id)
    if pin := next((block for block in (target, source) if block in problem.pins), None):
        return Rule("pin", pin.patient, pin.robot, pin=pin)
    needed = problem.robot[target.robot].skill
    return Rule("skill_min", patient.id, skill=needed) if patient.skills[needed].min_steps else None


def _better_use(table: Timetable, source: Block, target: Block) -> str:
    gym, problem = table.gym, table.gym.problem
    curve, robot, minutes = problem.curve_of(source), gym.robot[source.robot], f"{gym.step_minutes:g} min"
    staying, moving = curve.gain(source.steps + 1) - curve.gain(source.steps), problem.curve_of(target).gain(1)
    following = next((b for b in table.blocks if b.robot == source.robot and b.start == problem.held(source)[1]), None)
    theirs, there = problem.curve_of(following).gain(1) if following else 0.0, gym.robot[target.robot].label
    who = gym.patient[following.patient].label if following else ""
    if following and theirs > max(staying, moving):
        return f"{who} gains more on {robot.label}: {theirs:.2f} in {minutes}, against {staying:.2f}."
    if moving > staying:
        lead = f"{robot.trains} gains have flattened" if curve.gain(1) >= moving else f"{there} gains more"
        return f"{lead}: the next {minutes} would add {staying:.2f} here, and {moving:.2f} on {there}."
    if following:
        return f"This frees {robot.label} for {who}, who gains {table.gain_of(following):.1f} there."
    return f"{there} adds a gain of {table.gain_of(target):.1f} in {target.steps * gym.step_minutes:g} min."
