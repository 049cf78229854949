"""Plain models to measure `auto` against. They know rules 1 to 3 only, which is the paper's problem."""

import time
from collections import defaultdict

import highspy
import numpy as np
from ortools.sat.python import cp_model


def _pairs(problem):
    return [(p.id, r, p.skills[r.skill].curve) for p in problem.patients for r in problem.robots if r.skill in p.skills]


def plain_highs(problem, seconds):
    """One binary for each (patient, robot, start, length). Gives the objective, whether it is proven, and the time."""
    began, gains, rows = time.perf_counter(), [], defaultdict(list)
    for patient, robot, curve in _pairs(problem):
        for start in range(problem.steps):
            for end in range(start + 1, problem.steps + 1):
                held = range(start, min(end + robot.exit_steps, problem.steps))
                for key in ((patient, robot.skill), *((side, t) for t in held for side in ((patient,), robot.id))):
                    rows[key].append(len(gains))
                gains.append(curve.gain(end - start))
    highs, count = highspy.Highs(), len(gains)
    highs.silent()
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsCost(count, np.arange(count), -np.array(gains))
    highs.changeColsIntegrality(count, np.arange(count), np.ones(count, dtype=np.uint8))
    for row in rows.values():
        highs.addRow(-highs.inf, 1, len(row), np.array(row), np.ones(len(row)))
    highs.setOptionValue("mip_rel_gap", 1e-6)
    highs.setOptionValue("time_limit", float(seconds))
    highs.run()
    proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return max(0, -highs.getInfo().objective_function_value), proven, time.perf_counter() - began


def plain_cp_sat(problem, seconds):
    """Optional intervals, with a table of gains."""
    began, model, held, gains = time.perf_counter(), cp_model.CpModel(), defaultdict(list), []
    for patient, robot, curve in _pairs(problem):
        used, table = model.new_bool_var(""), [round(1e6 * curve.gain(n)) for n in range(problem.steps + 1)]
        start, length = (model.new_int_var(0, problem.steps, "") for _ in range(2))
        end = model.new_int_var(0, problem.steps + robot.exit_steps, "")
        interval = model.new_optional_interval_var(start, length + robot.exit_steps, end, used, "")
        model.add(length == 0).only_enforce_if(~used)
        gains.append(model.new_int_var(0, table[-1], ""))
        model.add_element(length, table, gains[-1])
        held[patient,].append(interval)
        held[robot.id].append(interval)
    for intervals in held.values():
        model.add_no_overlap(intervals)
    model.maximize(sum(gains))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 8  # its whole portfolio, even on two cores
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.objective_value / 1e6 if found else 0, status == cp_model.OPTIMAL, time.perf_counter() - began
