"""Plain models to measure `auto` against, as one would write them from the rules. They share only the problem with it.

They leave out pins, decisions, windows, doses, rule 7 and the fairness objectives. They are handed everyone's floors,
which `auto` has to search for.
"""

import time
from collections import defaultdict

import highspy
import numpy as np
from ortools.sat.python import cp_model


def _pairs(problem):
    """Each patient and robot that go together, with the curve, the handling and the lengths allowed."""
    for patient in problem.patients:
        for robot in problem.robots:
            handling = problem.handling(patient.id, robot.id)
            if robot.skill in patient.skills and (problem.staff is None or handling.most_people <= problem.staff):
                longest = min(filter(None, (problem.steps, patient.max_block_steps, robot.max_block_steps)))
                curve = problem.curve(patient.id, robot.skill, 0)
                yield patient.id, robot, curve, handling, range(problem.min_block_steps, longest + 1)


def plain_highs(problem, floors, seconds):
    """One binary for each (patient, robot, start, length). Gives the objective, whether it is proven, and the time."""
    began, gains, rows = time.perf_counter(), [], defaultdict(dict)
    for patient, robot, curve, handling, lengths in _pairs(problem):
        for length in lengths:
            for start in range(handling.enter, problem.steps - length - handling.exit * problem.exit_inside + 1):
                column = len(gains)
                gains.append(curve.gain(length))
                rows["skill", patient, robot.skill][column], rows["floor", patient][column] = 1, length
                for step in range(start - handling.enter, min(start + length + handling.exit, problem.steps)):
                    rows["patient", patient, step][column] = rows["robot", robot.id, step][column] = 1
                    people = handling.attendants if start <= step < start + length else handling.helpers
                    if people and problem.staff is not None:
                        rows["staff", step][column] = people
    highs, count = highspy.Highs(), len(gains)
    highs.silent()
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsCost(count, np.arange(count), -np.array(gains))
    highs.changeColsIntegrality(count, np.arange(count), np.ones(count, dtype=np.uint8))
    for (kind, name, *_), row in rows.items():
        lower = floors.get(name, 0) if kind == "floor" else 0
        upper = {"floor": highs.inf, "staff": problem.staff}.get(kind, 1)
        highs.addRow(lower, upper, len(row), np.array(list(row)), np.array(list(row.values()), dtype=float))
    highs.setOptionValue("mip_rel_gap", 1e-6)
    highs.setOptionValue("time_limit", float(seconds))
    highs.run()
    proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return max(0, -highs.getInfo().objective_function_value), proven, time.perf_counter() - began


def plain_cp_sat(problem, floors, seconds):
    """Optional intervals, with a table of gains."""
    began, model, gains = time.perf_counter(), cp_model.CpModel(), []
    held, of_skill, trained, tended = defaultdict(list), defaultdict(list), defaultdict(list), []
    for patient, robot, curve, handling, lengths in _pairs(problem):
        used, table = model.new_bool_var(""), [round(1e7 * curve.gain(n)) for n in range(problem.steps + 1)]
        start = model.new_int_var(handling.enter, problem.steps, "")
        end = model.new_int_var(0, problem.steps - handling.exit * problem.exit_inside, "")
        length = model.new_int_var(0, lengths.stop - 1, "")
        model.add(length == 0).only_enforce_if(~used)
        model.add(length >= lengths.start).only_enforce_if(used)
        gains.append(model.new_int_var(0, table[-1], ""))
        model.add_element(length, table, gains[-1])
        size = handling.enter + length + handling.exit
        interval = model.new_optional_interval_var(start - handling.enter, size, end + handling.exit, used, "")
        held[patient,].append(interval)
        held[robot.id].append(interval)
        of_skill[patient, robot.skill].append(used)
        trained[patient].append(length)
        tended.append((model.new_optional_interval_var(start, length, end, used, ""), handling.attendants))
        for begin, steps in ((start - handling.enter, handling.enter), (end, handling.exit)):
            tended.append((model.new_optional_fixed_size_interval_var(begin, steps, used, ""), handling.helpers))
    for intervals in held.values():
        model.add_no_overlap(intervals)
    for twins in of_skill.values():
        model.add_at_most_one(twins)
    for patient, floor in floors.items():
        model.add(sum(trained[patient]) >= floor)
    if problem.staff is not None:
        model.add_cumulative(*zip(*tended, strict=True), problem.staff)
    model.maximize(sum(gains))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 8  # its whole portfolio, even on two cores
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.objective_value / 1e7 if found else 0, status == cp_model.OPTIMAL, time.perf_counter() - began
