"""What changes between one plan and another."""

from rehabgym_gui.clinic.reports import amounts, words
from rehabgym_gui.clinic.reports.timetable import Timetable, minutes_by_skill
from solver import Result
from solver.model.plan import Plan
from solver.model.rules import Rule, shortfalls
from solver.model.switches import Switch

_MOST_NAMED = 2


def short_of_share(table: Timetable, plan: Plan) -> list[str]:
    """Return the patients to whom `plan` gives less than the share that they are owed in the timetable."""
    owed = table.plan.share.floors if table.plan.share else {}
    return [
        patient
        for patient, steps in owed.items()
        if table.gym.trained_steps(block for block in plan if block.patient == patient) < steps
    ]


def sacrifice(table: Timetable, trial: Result) -> str:
    """Describe what a trial gives up that matters more than gain, or return "" if there is nothing."""
    return lasting_sacrifice(table, trial) or _weekly_sacrifice(table, trial)


def _weekly_sacrifice(table: Timetable, trial: Result) -> str:
    """Describe the minutes of a weekly dose that a trial loses and that no other day now provides."""
    before, after = (minutes_by_skill(table.gym, plan) for plan in (table.blocks, trial.blocks))
    for (who, skill), had in before.items():
        patient = table.gym.patient[who]
        lost = round(min(had, patient.week_part(skill).behind) - after.get((who, skill), 0), 6)
        if lost > 0:
            return f"This leaves {patient.label} {lost:g} minutes of {skill} to make up on another day."
    return ""


def lasting_sacrifice(table: Timetable, trial: Result) -> str:
    """Describe a loss that no other day can make up for: a minimum, or part of everyone's share. Or return ""."""
    if lost := lost_doses(table, trial):
        return f"This misses a minimum: {words.rule(table.gym, lost[0])}."
    if minutes := {each: _minutes(table, trial.blocks, each) for each in short_of_share(table, trial.blocks)}:
        least = min(minutes, key=minutes.__getitem__)
        return f"{table.gym.patient[least].label} would then train for only {minutes[least]:g} minutes."
    return ""


def _minutes(table: Timetable, plan: Plan, patient: str) -> float:
    return table.gym.trained_minutes(block for block in plan if block.patient == patient)


def _lost_skills(table: Timetable, plan: Plan) -> str:
    """Name the skills that patients would no longer train, such as `Dan would train Gait, and not Arm. `."""
    before, after = (minutes_by_skill(table.gym, each) for each in (table.blocks, plan))
    lost: dict[str, list[str]] = {}
    for patient, skill in (each for each in before if each not in after):
        lost.setdefault(patient, []).append(skill)
    if len(lost) > _MOST_NAMED:
        return f"{len(lost)} patients would drop a skill. "
    kept = {who: words.listing([skill for patient, skill in after if patient == who]) or "nothing" for who in lost}
    names = {who: table.gym.patient[who].label for who in lost}
    return "".join(f"{names[who]} would train {kept[who]}, and not {' or '.join(lost[who])}. " for who in lost)


def lost_doses(table: Timetable, trial: Result) -> list[Rule]:
    """Return the minima that a trial misses by more than the plan does. Only a running session allows that."""

    def reached(plan: Plan) -> dict[Rule, int]:
        return {each.rule: table.gym.trained_steps(each.blocks) for each in shortfalls(table.gym.problem, plan)}

    before = reached(table.blocks)
    return [rule for rule, steps in reached(trial.blocks).items() if steps < before.get(rule, steps + 1)]


def consequence(table: Timetable, switch: Switch, trial: Result) -> str:
    """Describe what a decision on a move would cost its patients and the group, and who else would move."""
    concerned = list(dict.fromkeys((switch.patient, switch.arriving)))
    moved = {block.patient for block in set(table.blocks) ^ set(trial.blocks)} - set(concerned)
    names = [entry.label for entry in table.gym.patients if entry.id in moved]
    others = (
        f"Also moves {words.listing(names) if len(names) < 4 else f'{len(names)} others'}"
        if names
        else "Nobody else moves"
    )
    times = ""
    for patient in concerned:
        had = table.minutes_of(patient)
        has = _minutes(table, trial.blocks, patient)
        times += f"{table.gym.patient[patient].label} trains {has:g} min, not {had:g}. " if has != had else ""
    change = amounts.signed_change(trial.total_gain, table.total_gain)
    return f"{times}{_lost_skills(table, trial.blocks)}The group’s predicted gain: {change}. {others}."


def price_of_fairness(table: Timetable, most_gain: Result) -> str:
    """Describe what the aim costs compared with the plan with the most total gain, and who benefits."""
    gym, others = table.gym, most_gain.gains
    ranked = sorted(gym.patient, key=lambda patient: others[patient] - table.gains[patient])
    changes = {patient: amounts.change(table.gains[patient], others[patient]) for patient in ranked}

    def described(patient: str) -> str:
        return f"{gym.patient[patient].label} ({amounts.signed_change(table.gains[patient], others[patient])})"

    winners = [described(patient) for patient in ranked if changes[patient] > 0]
    cost = max(0.0, -amounts.change(table.total_gain, most_gain.total_gain))
    if not cost and not winners:
        return "Here this aim costs no gain, and changes nothing."
    if len(winners) > 4:
        winners[4:] = [f"{len(winners) - 4} more"]
    price = f"{amounts.percent(cost)} of the group’s gain" if cost else "no gain"
    sentences = [f"This aim costs {price}.", f"It benefits {words.listing(winners) or 'nobody'}."]
    if changes[ranked[-1]] < 0:
        sentences.append(f"{described(ranked[-1])} gives up most.")
    if cost > 0.5:
        sentences.append("That is most of the gain: try a lower strength.")
    return " ".join(sentences)


def idle_minutes(table: Timetable, plan: Plan) -> float:
    """Return the minutes, summed over patients, in which someone is present but neither trains nor gets in or out."""
    problem, steps = table.gym.problem, 0
    for patient in problem.patients:
        held = [problem.held(block) for block in plan if block.patient == patient.id]
        steps += problem.steps - problem.mask([*table.absences(patient.id), *held]).bit_count()
    return steps * table.gym.step_minutes
