"""Lists every itinerary that comes close to its patient's best."""

import numpy as np

from solver.methods.auto.kernels.arrays import NONE, OPTION, START, Graph, Table, Tables
from solver.methods.auto.kernels.compiler import kernel, step, variable
from solver.methods.auto.kernels.pricing import Itineraries, Subproblems, part_of
from solver.methods.backends.highs import Floats

TOO_MANY = -1
TRAIL_FIELDS = np.dtype([*((name, np.int64) for name in ("state", "free_from", "edge", "start")), ("profit", float)])
"""A state on the way, when and with what profit it was reached, and the edge and start now tried from it."""


@kernel
def list_near_best(
    tables: Tables,
    graph: Graph,
    subproblems: Subproblems,
    allowance: float,
    trail: Table,
    found: Itineraries,
    reduced_costs: Floats,
) -> int:
    """After `bound_at`: those with no more reduced cost than `allowance`. Gives their number, or `TOO_MANY`."""
    count = variable(0)
    for patient in range(len(subproblems.parts)):
        root = part_of(subproblems, patient).root
        best = graph.value[root, 0]
        trail[0].state, trail[0].free_from, trail[0].profit = root, 0, 0.0
        depth, arrived = variable(0), True
        while depth >= 0:
            here = trail[depth]
            if arrived:
                here.edge, here.start = graph.states[here.state].first_edge, NONE
                reduced_cost = best - here.profit - graph.states[here.state].ending
                if reduced_cost <= allowance:
                    if count == len(reduced_costs):
                        return TOO_MANY
                    _write(graph, trail, depth, found, count)
                    found.patients[count], reduced_costs[count] = patient, reduced_cost
                    count += 1
            arrived = _go_on(tables, graph, trail, depth, best - allowance)
            depth += 1 if arrived else -1
    return count


@step
def _go_on(tables: Tables, graph: Graph, trail: Table, depth: int, needed: float) -> bool:
    """Try the next edge and start that can still reach the needed profit. Gives whether there was one."""
    here, onward = trail[depth], trail[depth + 1]
    while here.edge < graph.states[here.state].stop_edge:
        edge = graph.edges[here.edge]
        choice = graph.choices[edge.choice]
        option = tables.options[choice.option]
        for start in range(
            max(here.start + 1, choice.first_start, here.free_from + option.enter), choice.last_start + 1
        ):
            profit = here.profit + graph.profit[edge.choice, start]
            if profit + graph.value[edge.target, start + option.after] >= needed:
                here.start = start
                onward.state, onward.free_from, onward.profit = edge.target, start + option.after, profit
                return True
        here.edge, here.start = here.edge + 1, NONE
    return False


@step
def _write(graph: Graph, trail: Table, depth: int, found: Itineraries, index: int) -> None:
    found.states[index] = trail[depth].state
    for block in range(found.itineraries.shape[1]):
        used = block < depth
        found.itineraries[index, block, OPTION] = (
            graph.choices[graph.edges[trail[block].edge].choice].option if used else NONE
        )
        found.itineraries[index, block, START] = trail[block].start if used else 0
