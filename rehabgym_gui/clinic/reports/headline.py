"""A plan in one line: who trains how long, and what switching brings."""

from dataclasses import replace

from rehabgym_gui.clinic.reports import amounts, comparing
from rehabgym_gui.clinic.reports.timetable import Timetable, short_for_the_week
from solver import Problem, Result


def without_switching(problem: Problem) -> Problem:
    """Return the problem with one robot for each patient, and without pins, decisions and weekly doses."""
    problem = problem.without_wished_minima()
    patients = tuple(replace(each, max_blocks=0 if each.max_blocks == 0 else 1) for each in problem.patients)
    return replace(problem.undecided(), patients=patients)


def headline(table: Timetable, no_switching: Result | None = None) -> str:
    """Return the headline. `no_switching` is the best plan for `without_switching`, if that has been solved."""
    benefit = _benefit(table, no_switching) if no_switching and table.switches else ""
    return f"{training(table)}, {benefit}." if benefit else f"{training(table)}."


def with_quality(table: Timetable, no_switching: Result | None = None) -> str:
    return f"{headline(table, no_switching)} {table.quality()}."


def training(table: Timetable) -> str:
    """Such as `Everyone trains 30–55 min`."""
    minutes = [each for each in map(table.minutes_of, table.gym.patient) if each]
    progress = table.gym.progress
    trains, train = ("trained", "trained") if progress and progress.now >= table.gym.steps else ("trains", "train")
    if not minutes:
        return f"Nobody {trains}"
    least, most, everyone = min(minutes), max(minutes), len(table.gym.patients)
    length = f"{least:g} min" if least == most else f"{least:g}–{most:g} min"
    if len(minutes) < everyone:
        return f"{len(minutes)} of {everyone} patients {trains if len(minutes) == 1 else train} {length}"
    return f"{table.gym.patients[0].label if everyone == 1 else 'Everyone'} {trains} {length}"


def _benefit(table: Timetable, no_switching: Result) -> str:
    """The end of the sentence. A plan without switches is compared in gain only if it is as good in all else."""
    if no_switching.status == "infeasible":
        return "thanks to the switches"
    if not no_switching.has_plan or not no_switching.total_gain:
        return ""
    if comparing.short_of_share(table, no_switching.blocks):
        return "thanks to the switches"
    if short_for_the_week(table.gym, no_switching.blocks):
        return "and switching helps to meet the weekly doses"
    change = amounts.change(table.total_gain, no_switching.total_gain)
    about = "" if no_switching.status == "optimal" else "about "
    return f"and switching adds {about}{amounts.percent(change)} to the predicted gain" if change > 0 else ""
