"""`rehabgym solve`."""

import argparse
import json
from pathlib import Path

from rehabgym_gui.cli.arguments import add_time_limit
from rehabgym_gui.cli.block_text import robot_and_skill
from rehabgym_gui.cli.json_lines import NO_PLAN, block_as_json, refuse, tidy
from rehabgym_gui.clinic.basics.input_error import InputError
from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.gym import Gym
from rehabgym_gui.clinic.reports import bottleneck, headline, losses, words
from rehabgym_gui.clinic.reports.staff_actions import staff_actions
from rehabgym_gui.clinic.reports.timetable import Timetable, points_by_skill
from solver import METHODS, Problem, Result, check, solve
from solver.methods.search import Budget
from solver.model.plan import Plan, by_patient
from solver.solving.session import DEFAULT_METHOD

_COMPARING_SECONDS = 3.0
_NO_PLAN = NO_PLAN | {"blocks": [], "points": {}}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="gym files")
    parser.add_argument("--method", choices=METHODS, default=DEFAULT_METHOD, help="default: %(default)s")
    add_time_limit(parser)
    parser.add_argument("--start", type=Path, metavar="FILE", help="start from the plan saved in this gym file")
    parser.add_argument("--json", action="store_true", help="print one line of JSON for each file")


def run(options: argparse.Namespace) -> int:
    return max([_solve_file(path, options) for path in options.files])


def _solve_file(path: Path, options: argparse.Namespace) -> int:
    try:
        gym = gym_file.read(path).gym
        start = _starting_plan(gym, options.start) if options.start else None
    except InputError as error:
        return refuse(error, _NO_PLAN if options.json else None)
    result = solve(gym.problem, options.method, time_limit=options.time_limit, start=start)
    if options.json:
        print(_as_json(gym, result), flush=True)
    else:
        print(f"{path}\n{_as_text(gym, result, options.time_limit - result.seconds)}\n", flush=True)
    return 0 if result.has_plan else 1


def _starting_plan(gym: Gym, path: Path) -> Plan:
    plan = gym_file.read(path).gym.plan
    if plan is None:
        raise InputError(f"{path}: holds no valid plan to start from.")
    if broken := check(gym.problem, plan.blocks):
        raise InputError(f"{path}: its plan cannot be a start: {words.violation(gym, broken[0])}")
    return plan.blocks


def _as_json(gym: Gym, result: Result) -> str:
    line: dict[str, object] = {"status": result.status, **_NO_PLAN, "seconds": round(result.seconds, 4)}
    if result.has_plan:
        line |= {"objective": result.objective, "total_gain": result.total_gain, "bound": result.bound}
        line |= {"blocks": [block_as_json(block) for block in result.blocks], "gains": dict(result.gains)}
        blocks_of = by_patient(result.blocks)
        line["points"] = {patient: points_by_skill(gym, blocks_of.get(patient, ())) for patient in gym.patient}
    if gym.everyone_minutes:
        line["share_minutes"] = tidy(result.share.steps * gym.step_minutes) if result.share else None
    if any(patient.visit_minutes for patient in gym.patients):
        line["appointments"] = {
            patient: [tidy(step * gym.step_minutes) for step in times] for patient, times in result.appointments.items()
        }
    if message := words.message(gym, result):
        line["message"] = message
    return json.dumps(line)


def _beside(problem: Problem, budget: Budget) -> Result | None:
    """A plan to compare with, in what is left of the time limit."""
    seconds = min(budget.left, _COMPARING_SECONDS)
    return solve(problem, time_limit=seconds) if seconds > 0 else None


def _as_text(gym: Gym, result: Result, seconds_left: float) -> str:
    table = Timetable.of(gym.with_result(result)) if result.has_plan else None
    if table is None:
        return words.message(gym, result)
    budget, comparable = Budget.of(max(0, seconds_left)), table.switches and not gym.problem.now
    no_switching = _beside(headline.without_switching(gym.problem), budget) if comparable else None
    lines = [headline.with_quality(table, no_switching), table.warning()]
    lines.append(bottleneck.what_limits(table, lambda what_if: _beside(what_if.problem, budget)))
    lines += [losses.idle_around_breaks(table), result.message, "Points are predicted."]
    width = max(
        map(len, [*(r.label for r in gym.robots), *(robot_and_skill(gym, b) for b in result.blocks)]), default=0
    )
    for patient, blocks in table.of_patient.items():
        if blocks:
            times = result.appointments.get(patient)
            appointment = f", appointment {gym.span(*times)}" if times else ""
            lines.append(f"\n{gym.patient[patient].label}  {table.minutes_of(patient):g} min{appointment}")
            lines += [
                f"  {gym.span(b.start, b.end)}  {robot_and_skill(gym, b):{width}}  {table.scores_of(b)}" for b in blocks
            ]
    if gym.staff is not None or any(robot.enter_minutes for robot in gym.robots):
        lines += ["\nThe staff’s actions", *_action_lines(table)]
    return "\n".join(filter(None, lines))


def _action_lines(table: Timetable) -> list[str]:
    gym, lines = table.gym, []
    for action in staff_actions(table):
        when = gym.span(action.step, action.until) if action.until > action.step else gym.clock(action.step)
        people = f", with {words.people(action.people)}" if action.people > 1 else ""
        why = f". {words.rule(gym, action.limit)}." if action.limit else ""
        lines.append(f"  {when:11}  {action.in_words(gym)}{people}{why}")
    return lines
