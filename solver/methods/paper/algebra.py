"""What the paper's two Pyomo models share: the objective, the patients' totals, and the way to HiGHS.

Pyomo's own HiGHS interfaces either take no starting plan or drop the best plan when cancelled, and they
redirect the process's standard output. So the model's rows go to HiGHS directly.

Import `pyomo.core`, never `pyomo.environ`: that fails after PySide6 when matplotlib is absent.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.repn import generate_standard_repn

from solver.compiling.slot import Placement
from solver.compiling.space import Space
from solver.methods.backends.highs import Constraint, Floats, Program
from solver.methods.paper.maximising import maximise
from solver.methods.search import Search

Family = Callable[[Any, Space], Iterable[Any]]
"""Yields one family of a model's constraints."""


def refuse(search: Search, method: str) -> None:
    search.message = f"This gym is too large for the {method} model to build. Use the method auto."


def one_block_per_skill(model: Any, space: Space) -> Iterable[Any]:
    """Constraint (8): rule 3, and the blocks that doses, pins and decisions call for."""
    for slots, required in zip(space.of_task, space.required, strict=True):
        if slots:
            used = pyo.quicksum(model.used[s] for s in slots)
            yield used == 1 if required else used <= 1


def one_visit(model: Any, space: Space) -> Iterable[Any]:
    """Rule 13: all the blocks of a patient lie in the one appointment that is chosen for them."""
    model.comes = pyo.VarList(domain=pyo.Binary)
    for slots, visits in zip(space.of_patient, space.visits, strict=True):
        if len(visits) > 1:
            comes, used = [model.comes.add() for _ in visits], defaultdict(list)
            yield pyo.quicksum(comes) == 1
            for s in slots:
                used[space.slots[s].task, space.slots[s].visit].append(model.used[s])
            yield from (pyo.quicksum(each) <= comes[visit] for (_, visit), each in used.items())


def doses(model: Any, space: Space) -> Iterable[Any]:
    """Rule 6 for a patient's total. Doses per skill are in the slots."""
    for slots, dose in zip(space.of_patient, space.doses, strict=True):
        if slots and (dose.min_steps or dose.max_steps < space.steps):
            yield dose.min_steps, pyo.quicksum(model.trained[s] for s in slots), dose.max_steps
        if dose.max_blocks < min(len(slots), space.steps):
            yield pyo.quicksum(model.used[s] for s in slots) <= dose.max_blocks


def _idle_costs(model: Any, space: Space) -> Any:
    """A patient without blocks does not get the cost of a first one back."""
    model.idle, total = pyo.VarList(bounds=(0, 1)), 0
    for slots, cost in zip(space.of_patient, space.costs.idle, strict=True):
        if cost:
            idle = model.idle.add()
            model.rules.add(idle + pyo.quicksum(model.used[s] for s in slots) >= 1)
            total += cost * idle
    return total


def solve_model(
    model: Any,
    families: Sequence[Family],
    search: Search,
    start: Iterable[tuple[Any, float]],
    read: Callable[[Callable[[Any], float]], list[Placement]],
    found: Callable[[list[Placement]], object],
) -> None:
    """Add the constraints and the objective to a model with `used`, `trained`, `gain` and `cost` per slot; solve it.

    `start` gives variables their values in a starting plan. `read` turns variables' values into placements.
    """
    space, goal = search.space, search.goal
    model.rules = pyo.ConstraintList()
    for family in families:
        for constraint in family(model, space):
            if search.budget.spent():
                return
            model.rules.add(constraint)
    model.objective = pyo.Objective(
        expr=pyo.quicksum(
            goal.weights[slot.patient] * model.gain[s] + slot.bonus * model.used[s] - model.cost[s]
            for s, slot in enumerate(space.slots)
        )
        - _idle_costs(model, space),
        sense=pyo.maximize,
    )
    variables = list(model.component_data_objects(pyo.Var))
    column = {id(variable): index for index, variable in enumerate(variables)}

    def row(expression: Any, lower: float | None = None, upper: float | None = None) -> Constraint:
        terms = generate_standard_repn(expression, quadratic=False)
        return Constraint(
            np.array([column[id(variable)] for variable in terms.linear_vars], dtype=int),
            np.array(terms.linear_coefs, dtype=float),
            -math.inf if lower is None else lower - terms.constant,
            math.inf if upper is None else upper - terms.constant,
        )

    objective, costs = row(model.objective.expr), np.zeros(len(variables))
    costs[np.asarray(objective.columns)] = objective.values
    lower, upper = np.array([variable.bounds for variable in variables], dtype=float).T.copy()
    program = Program(costs, lower, upper, np.array([variable.is_integer() for variable in variables]))
    for constraint in model.rules.values():
        if search.budget.spent():
            return
        program.rows.append(row(constraint.body, constraint.lb, constraint.ub))
    gains = [row(pyo.quicksum(model.gain[s] for s in slots)) for slots in space.of_patient] if goal.penalty else []

    def decode(solution: Floats) -> None:
        found(read(lambda variable: solution[column[id(variable)]]))

    given = {column[id(variable)]: value for variable, value in start}
    maximise(program, gains, search, decode, given)
