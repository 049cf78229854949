"""`rehabgym week`."""

import argparse
import json
from itertools import chain
from pathlib import Path

from rehabgym_gui.cli.arguments import add_time_limit
from rehabgym_gui.cli.block_text import robot_and_skill
from rehabgym_gui.cli.json_lines import NO_PLAN, block_as_json, refuse, tidy
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.document.week_in_steps import person, week_of
from rehabgym_gui.clinic.edits import setup_edits
from rehabgym_gui.clinic.reports import words
from rehabgym_gui.clinic.reports.dose_obstacles import obstacles
from rehabgym_gui.clinic.reports.doses import Dose
from rehabgym_gui.clinic.reports.timetable import minutes_by_skill
from solver import Week, WeekResult, solve_week
from solver.model.plan import Plan, by_patient

_NO_WEEK = NO_PLAN | {"sessions": [], "shortfalls": []}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="gym files with days")
    add_time_limit(parser)
    parser.add_argument("--json", action="store_true", help="print one line of JSON for each file")


def run(options: argparse.Namespace) -> int:
    return max([_plan_file(path, options) for path in options.files])


def _plan_file(path: Path, options: argparse.Namespace) -> int:
    try:
        gym, week = _read(path)
    except InputError as error:
        return refuse(error, _NO_WEEK if options.json else None)
    result = solve_week(week, time_limit=options.time_limit)
    print(_as_json(gym, result) if options.json else f"{path}\n{_as_text(gym, result)}\n", flush=True)
    return 0 if result.has_plan else 1


def _read(path: Path) -> tuple[Gym, Week]:
    gym = gym_file.read(path).gym
    try:
        return gym, week_of(gym)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _failure(gym: Gym, result: WeekResult) -> str:
    return f"{result.failed_day}: {words.clash(gym, result.clash) if result.status == 'infeasible' else result.message}"


def _as_json(gym: Gym, result: WeekResult) -> str:
    line: dict[str, object] = {"status": result.status, **_NO_WEEK, "seconds": round(result.seconds, 4)}
    if gym.everyone_minutes:
        least = min((share.steps for share in result.shares.values() if share), default=None)
        line["share_minutes"] = None if least is None else tidy(least * gym.step_minutes)
    if not result.has_plan:
        return json.dumps(line | {"message": _failure(gym, result)})
    line |= {"objective": result.objective, "total_gain": result.total_gain, "bound": result.bound}
    line["gains"] = dict.fromkeys(gym.patient, 0.0) | dict(result.gains)
    line["sessions"] = [{"day": day, "blocks": list(map(block_as_json, plan))} for day, plan in result.sessions.items()]
    line["shortfalls"] = [
        {"patient": each.patient, "skill": each.skill, "minutes": tidy(each.steps * gym.step_minutes)}
        for each in result.shortfalls
    ]
    return json.dumps(line)


def _as_text(gym: Gym, result: WeekResult) -> str:
    if not result.has_plan:
        return _failure(gym, result)
    best = "Best possible week with your preferences." if gym.has_preferences else "Best possible week."
    lines = [best if result.status == "optimal" else "A valid week, not proven best."]
    lines += _shortfall_lines(gym, result)
    for day, plan in result.sessions.items():
        lines += [f"\n{day}", *_day_lines(gym, plan)]
    return "\n".join(lines)


def _shortfall_lines(gym: Gym, result: WeekResult) -> list[str]:
    planned = minutes_by_skill(gym, chain.from_iterable(result.sessions.values()))
    doses = [
        Dose(person(gym, each), each.label, name, skill.week_minutes, planned=planned.get((each.id, name), 0))
        for each in gym.patients
        for name, skill in each.skills.items()
        if skill.week_minutes
    ]
    absent = ([each.id for each in gym.patients if day in each.misses] for day in gym.days)
    days = [setup_edits.remove(gym.changed(progress=None, plan=None), patients=ids) for ids in absent]
    return [*(dose.shortfall() for dose in doses if dose.owed), *obstacles(doses, days)]


def _day_lines(gym: Gym, plan: Plan) -> list[str]:
    blocks_of, width = by_patient(plan), max((len(patient.label) for patient in gym.patients), default=0)
    lines = []
    for patient in gym.patients:
        blocks = (f"{gym.span(b.start, b.end)} {robot_and_skill(gym, b)}" for b in blocks_of.get(patient.id, ()))
        lines.append(f"  {patient.label:{width}}  {', '.join(blocks) or 'no training'}")
    return lines
