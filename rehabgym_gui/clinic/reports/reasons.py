"""Why the plan suggests a switch or a handover: in one plain line, and with its figures."""

from typing import NamedTuple

from rehabgym_gui.clinic.document.clock import steps_up
from rehabgym_gui.clinic.reports import amounts, preference_words, words
from rehabgym_gui.clinic.reports.block_ends import (
    absence_ahead,
    limit_reached,
    spare_staff,
    too_few_staff_for_longer,
    unsafe_rule,
)
from rehabgym_gui.clinic.reports.timetable import Timetable
from solver import Block
from solver.model.rules import Rule
from solver.model.switches import Switch, ends_of

_MINUTES_COMPARED = 5


class Reason(NamedTuple):
    line: str
    figures: str = ""


def reason(table: Timetable, switch: Switch) -> Reason:
    problem = table.gym.problem
    source, target = ends_of(switch, table.blocks)
    ends_it = (
        unsafe_rule(problem, source) or limit_reached(problem, source, table.blocks) or absence_ahead(problem, source)
    )
    if rule := ends_it or _requiring_rule(table, source, target):
        return Reason(words.rule(table.gym, rule) + ".")
    if behind := _behind(table, target):
        return behind
    if preferred := preference_words.behind_a_switch(table.gym, source, target):
        return Reason(preferred)
    if switch.successor:
        return _for_a_share(table, target) or _for_the_successor(table, source, target)
    following = _next_on_robot(table, source)
    if following and (behind := _behind(table, following)):
        return behind
    if following:
        return _for_a_share(table, following) or _better_use(table, source, target)
    line, figures = _better_use(table, source, target)
    return Reason(line, f"{figures} {_early_for_the_staff(table, source, target)}".strip())


def _requiring_rule(table: Timetable, source: Block, target: Block) -> Rule | None:
    """Return the rule that requires the move: a pin on either block, or a minimum that needs the target block."""
    problem = table.gym.problem
    if pin := next((block for block in (target, source) if block in problem.pins), None):
        return Rule("pin", pin.patient, pin.robot, pin=pin)
    patient, skill = problem.patient[target.patient], problem.skill_of(target)
    if skill in patient.skills and patient.skills[skill].min_steps:
        return Rule("skill_min", patient.id, skill=skill)
    otherwise = table.gym.trained_steps(block for block in table.of_patient[patient.id] if block != target)
    handed_over = source.patient != target.patient
    return Rule("patient_min", patient.id) if handed_over and otherwise < patient.min_steps else None


def _behind(table: Timetable, block: Block) -> Reason | None:
    """Give the weekly dose as the reason, if the week would fall short of it without this block."""
    patient, skill = table.gym.patient[block.patient], table.gym.skill_of(block)
    if not (short := patient.week_part(skill).behind):
        return None
    needs = f"{patient.label} needs {table.gym.robot[block.robot].label} for the weekly dose of {skill}."
    return Reason(needs, f"Without it, the week would end {short:g} min short.")


def _next_on_robot(table: Timetable, source: Block) -> Block | None:
    """Return the block whose patient gets into the robot as soon as it is free."""
    held = table.gym.problem.held
    later = (block for block in table.blocks if block.robot == source.robot and block.start > source.start)
    return next((block for block in later if held(block)[0] <= held(source)[1]), None)


def _for_a_share(table: Timetable, following: Block) -> Reason | None:
    """Give the share as the reason, if the next patient on the robot gets no more than their share."""
    gym, share = table.gym, table.plan.share
    owed = share.floors.get(following.patient, 0) if share else 0
    if gym.trained_steps(table.of_patient[following.patient]) > owed:
        return None
    who, robot = gym.patient[following.patient].label, gym.robot[following.robot].label
    return Reason(f"{who} needs {robot} to get {owed * gym.step_minutes:g} minutes of training.")


def _for_the_successor(table: Timetable, source: Block, target: Block) -> Reason:
    gym, problem = table.gym, table.gym.problem
    successor, robot = gym.patient[target.patient].label, gym.robot[target.robot].label
    minutes = f"{gym.trained_minutes([target]):g} min"
    curve = problem.curve_of(source)
    staying = curve.gain(gym.trained_steps([source, target])) - curve.gain(gym.trained_steps([source]))
    if amounts.change(table.gain_of(target), staying) > 0:
        figures = f"{successor} gains {_more(table.gain_of(target), staying)} from {minutes} on it."
        return Reason(f"{successor} has more to gain on {robot}.", figures)
    if table.plan.share and len(table.of_patient[target.patient]) == 1:
        return Reason(f"This is {successor}’s only turn.")
    return Reason(f"This gives {successor} {minutes} on {robot}.", _predicted(table, target))


def _better_use(table: Timetable, source: Block, target: Block) -> Reason:
    gym, problem = table.gym, table.gym.problem
    here, there = gym.robot[source.robot].label, gym.place_of(target.robot, target.skill)
    curve, following = problem.curve_of(source), _next_on_robot(table, source)
    ahead, trained = steps_up(_MINUTES_COMPARED, gym.step_minutes), problem.trained_steps(source)
    staying = curve.gain(trained + ahead) - curve.gain(trained)
    moving = problem.curve_of(target).gain(ahead)
    next_step = f"the next {ahead * gym.step_minutes:g} min"
    successor = gym.patient[following.patient].label if following else ""
    if following and amounts.change(theirs := problem.curve_of(following).gain(ahead), max(staying, moving)) > 0:
        figures = f"{successor} gains {_more(theirs, staying)} from {next_step} on it."
        return Reason(f"{successor} has more to gain on {here}.", figures)
    moves_at_once = problem.held(target)[0] <= problem.held(source)[1]
    if amounts.change(moving, staying) > 0 and (moves_at_once or not following):
        figures = f"{next_step.capitalize()} gain {_more(moving, staying)} on {there}."
        has_slowed = curve.gain(ahead) >= moving
        return Reason(_slowing(table, source) if has_slowed else f"There is more to gain on {there}.", figures)
    if following:
        return Reason(f"This frees {here} for {successor}.", _predicted(table, following))
    return Reason(
        f"This adds {gym.trained_minutes([target]):g} min of {gym.skill_of(target)}.", _predicted(table, target)
    )


def _predicted(table: Timetable, block: Block) -> str:
    return f"Predicted for {table.gym.patient[block.patient].label}: {table.gains_in_words([block])}."


def _early_for_the_staff(table: Timetable, source: Block, target: Block) -> str:
    """Explain why a patient leaves a robot that nobody takes and then waits, or return ""."""
    gym, problem = table.gym, table.gym.problem
    waits = problem.held(source)[1] < problem.held(target)[0]
    if waits and too_few_staff_for_longer(problem, source, spare_staff(problem, table.blocks)):
        return f"The staff are too busy to take them off at {gym.clock(source.end + 1)}."
    return ""


def _slowing(table: Timetable, source: Block) -> str:
    patient, skill = table.gym.patient[source.patient], table.gym.skill_of(source)
    if patient.tires_after_minutes:
        return f"{patient.label} is tiring after {table.gym.trained_minutes([source]):g} min of {skill}."
    return f"{skill} gains have slowed, so a change adds more."


def _more(larger: float, smaller: float) -> str:
    """Compare two gains as a ratio, which is meaningful across scales and at any pace."""
    if larger > 10 * smaller:
        return "over 10 times as much"
    if larger >= 2 * smaller:
        return f"{larger / smaller:.1f} times as much"
    return f"{amounts.percent(larger / smaller - 1)} more"
