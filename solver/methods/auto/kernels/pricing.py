"""Every patient's best itinerary at given prices.

Their profits and the price of all capacity add up to a bound on every plan, whatever the prices (Lagrange).
"""

from typing import NamedTuple

from numpy import uint64 as unsigned

from solver.methods.auto.kernels.arrays import NEVER, NONE, OPTION, POSSIBLE, START, Flags, Graph, Part, Tables
from solver.methods.auto.kernels.compiler import kernel, step, variable
from solver.methods.auto.kernels.paths import follow, price_choices, value_states
from solver.methods.backends.highs import Floats, Ints

ROUNDING = 1e-13
"""Of the size of a bound's terms. It is added, so that the bound stays true."""


class Subproblems(NamedTuple):
    """The graphs of all patients, and what is closed to them."""

    parts: Ints
    """For each patient, the fields of their `Part`."""
    barred: Flags
    """By choice, and by start counted from the option's first."""
    choice_of: Ints
    """For each option."""
    running_prices: Floats


class Itineraries(NamedTuple):
    """Room for itineraries, each with its patient and the state in which it ends."""

    itineraries: Ints
    patients: Ints
    states: Ints


@step
def part_of(subproblems: Subproblems, patient: int) -> Part:
    fields = subproblems.parts[patient]
    return Part(fields[0], fields[1], fields[2], fields[3], fields[4])


@kernel
def bound_at(tables: Tables, graph: Graph, subproblems: Subproblems, prices: Floats) -> float:
    """Gives the bound, and leaves the graph's profits and values at these prices."""
    bound = 0.0
    for row in range(prices.shape[0]):
        for moment in range(prices.shape[1] - 1):
            bound += prices[row, moment] * tables.capacity[row, moment]
    size = bound
    for index in range(len(tables.price_rows)):
        price_row, running = tables.price_rows[index], subproblems.running_prices[index]
        for moment in range(prices.shape[1] - 1):
            running[moment + 1] = running[moment] + price_row.amount * prices[price_row.row, moment]
        size += running[prices.shape[1] - 1]
    for patient in range(len(subproblems.parts)):
        part = part_of(subproblems, patient)
        price_choices(tables, graph, part, subproblems.running_prices)
        for index in range(part.first_choice, part.stop_choice):
            choice = graph.choices[index]
            origin = tables.options[choice.option].first_start
            for start in range(choice.first_start, choice.last_start + 1):
                if subproblems.barred[index, unsigned(start - origin)]:
                    graph.profit[index, start] = NEVER
        value_states(tables, graph, part)
        bound += graph.value[part.root, 0]
        size += abs(graph.value[part.root, 0])
    return bound + ROUNDING * size


@step
def best_itineraries(tables: Tables, graph: Graph, subproblems: Subproblems, found: Itineraries) -> int:
    """After `bound_at`: each patient's best that begins with each of their tasks, and the empty one."""
    count = 0
    for patient in range(len(subproblems.parts)):
        root = part_of(subproblems, patient).root
        state = graph.states[root]
        if state.ending > POSSIBLE:
            for place in range(found.itineraries.shape[1]):
                found.itineraries[count, place, OPTION], found.itineraries[count, place, START] = NONE, 0
            found.patients[count], found.states[count] = patient, root
            count += 1
        best, best_edge, best_start = POSSIBLE, variable(NONE), variable(0)
        for place in range(state.first_edge, state.stop_edge):
            edge = graph.edges[place]
            choice = graph.choices[edge.choice]
            after = tables.options[choice.option].after
            for start in range(choice.first_start, choice.last_start + 1):
                total = graph.profit[edge.choice, start] + graph.value[edge.target, start + after]
                if total > best:
                    best, best_edge, best_start = total, place, start
            task_goes_on = (
                place + 1 < state.stop_edge and graph.choices[graph.edges[place + 1].choice].bit == choice.bit
            )
            if best_edge != NONE and not task_goes_on:
                found.patients[count] = patient
                found.states[count] = _begin_with(tables, graph, best_edge, best_start, found.itineraries[count])
                count += 1
                best, best_edge = POSSIBLE, NONE
    return count


@step
def _begin_with(tables: Tables, graph: Graph, edge: int, start: int, itinerary: Ints) -> int:
    option = graph.choices[graph.edges[edge].choice].option
    itinerary[0, OPTION], itinerary[0, START] = option, start
    return follow(tables, graph, graph.edges[edge].target, start + tables.options[option].after, itinerary, variable(1))


@kernel
def open_within(
    tables: Tables, graph: Graph, subproblems: Subproblems, allowance: float, reached: Floats, barred: Flags
) -> None:
    """After `bound_at`: unbar each start of an itinerary within `allowance` of its patient's best.

    `reached` has room for each state and step, and comes filled with `NEVER`.
    """
    for patient in range(len(subproblems.parts)):
        part = part_of(subproblems, patient)
        reached[part.root, 0] = allowance - graph.value[part.root, 0]
        for index in range(part.root, part.stop_state):
            state, here = graph.states[index], reached[index]
            for moment in range(state.free_from, state.until):
                here[moment + 1] = max(here[moment + 1], here[moment])
            for place in range(state.first_edge, state.stop_edge if here[state.until] > POSSIBLE else 0):
                edge = graph.edges[place]
                choice = graph.choices[edge.choice]
                option = tables.options[choice.option]
                for start in range(max(choice.first_start, state.free_from + option.enter), choice.last_start + 1):
                    so_far, end = here[start - option.enter] + graph.profit[edge.choice, start], start + option.after
                    if so_far + graph.value[edge.target, end] >= 0:
                        reached[edge.target, end] = max(reached[edge.target, end], so_far)
                        barred[edge.choice, start - option.first_start] = False
