"""Runs CP-SAT within a budget."""

import threading
from collections.abc import Callable

from ortools.sat.python import cp_model

from solver.methods.search import Budget

Found = Callable[[cp_model.CpSolverSolutionCallback], None]


def run_cp_sat(
    model: cp_model.CpModel, budget: Budget, found: Found, **parameters: object
) -> tuple[cp_model.CpSolverStatus, cp_model.CpSolver]:
    """Solve on one worker, so that the same model always gives the same answer."""
    solver = cp_model.CpSolver()
    settings = {"num_workers": 1, "catch_sigint_signal": False, "max_time_in_seconds": budget.left, **parameters}
    for name, setting in settings.items():
        setattr(solver.parameters, name, setting)
    done = threading.Event()

    def watch() -> None:
        # Asks again and again, because CP-SAT loses a stop that comes before it has started.
        while not done.wait(0.01):
            if budget.spent():
                solver.stop_search()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        return solver.solve(model, _Callback(found)), solver
    finally:
        done.set()
        watcher.join()


class _Callback(cp_model.CpSolverSolutionCallback):
    def __init__(self, found: Found) -> None:
        super().__init__()
        self._found = found

    def on_solution_callback(self) -> None:
        self._found(self)
