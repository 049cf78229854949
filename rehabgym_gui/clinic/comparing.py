"""What changes between one plan and another."""

from rehabgym_gui.clinic import words
from rehabgym_gui.clinic.timetable import Timetable
from solver import Result
from solver.plan import Plan
from solver.rules import Rule, shortfalls

MINOR = 0.5
"""A switch that is worth less predicted gain than this is a minor one."""


def lost_doses(table: Timetable, trial: Result) -> list[Rule]:
    """The minima that a trial falls further short of. Only a running session lets that happen."""

    def reached(plan: Plan) -> dict[Rule, int]:
        return {each.rule: sum(block.steps for block in each.blocks) for each in shortfalls(table.gym.problem, plan)}

    before = reached(table.blocks)
    return [rule for rule, steps in reached(trial.blocks).items() if steps < before.get(rule, steps + 1)]


def consequence(table: Timetable, patient: str, trial: Result) -> str:
    """What a decision about a patient would cost, and who else would move."""
    moved = {block.patient for block in set(table.blocks) ^ set(trial.blocks)} - {patient}
    names = [entry.label for entry in table.gym.patients if entry.id in moved]
    others = (
        f"Also moves {words.listing(names) if len(names) < 4 else f'{len(names)} others'}"
        if names
        else "Nobody else moves"
    )
    return f"Gain {words.signed(trial.total_gain - table.total_gain)}. {others}."


def price_of_fairness(table: Timetable, greediest: Result) -> str:
    """What the goal costs against the plan with the most total gain, and who benefits."""
    changes = sorted(
        ((gain - greediest.gains[p], table.gym.patient[p].label) for p, gain in table.gains.items()), reverse=True
    )
    more = [f"{name} {words.signed(change)}" for change, name in changes if change >= 0.05]
    cost = greediest.total_gain - table.total_gain
    if cost < 0.05 and not more:
        return "Here this goal costs no gain, and changes nothing."
    share = cost / greediest.total_gain if greediest.total_gain else 0
    warning = " That is most of the gain: try a lower strength." if share > 0.5 else ""
    winners = words.listing(more[:4] + [f"{len(more) - 4} more"] * (len(more) > 4)) or "nobody"
    worst, loser = changes[-1]
    loses = f" {loser} gives up most: {words.signed(worst)}." if worst <= -0.05 else ""
    price = f"{max(cost, 0):.1f} in total gain ({max(share, 0):.1%})"
    return f"This goal costs {price}. It benefits {winners}.{loses}{warning}"


def idle_minutes(table: Timetable, plan: Plan) -> float:
    """The minutes, summed over patients, in which someone is there but neither trains nor exits."""
    problem, steps = table.gym.problem, 0
    for patient in problem.patients:
        held = [problem.held(block) for block in plan if block.patient == patient.id]
        steps += problem.steps - problem.mask([*patient.unavailable, *held]).bit_count()
    return steps * table.gym.step_minutes
