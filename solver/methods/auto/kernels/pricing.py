"""Every patient's best itinerary at given prices.

Their profits and the price of all capacity add up to a bound on every plan, whatever the prices (Lagrange).
"""

import math
from typing import NamedTuple

from solver.methods.auto.kernels.arrays import NEVER, NONE, OPTION, PLENTY, POSSIBLE, START, Flags, Graph, Part, Tables
from solver.methods.auto.kernels.compiler import kernel, step, variable
from solver.methods.auto.kernels.paths import follow, price_choices, take, value_states
from solver.methods.backends.highs import Floats, Ints

ROUNDING = 1e-13
"""Of the size of a bound's terms. It is added, so that the bound stays true."""
_FIRST_MOVE, _LAST_MOVE = 0.05, 0.0003
"""Of a typical price in one round of `lower_bound`."""
_MOMENTUM = 0.7


class Subproblems(NamedTuple):
    """The graphs of all patients, and what is closed to them."""

    parts: Ints
    """For each patient, the fields of their `Part`."""
    barred: Flags
    """By choice and start."""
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
    for index in range(len(tables.price_rows)):
        price_row, running = tables.price_rows[index], subproblems.running_prices[index]
        for moment in range(prices.shape[1] - 1):
            running[moment + 1] = running[moment] + price_row.amount * prices[price_row.row, moment]
    size = bound
    for patient in range(len(subproblems.parts)):
        part = part_of(subproblems, patient)
        price_choices(tables, graph, part, subproblems.running_prices)
        for index in range(part.first_choice, part.stop_choice):
            for start in range(graph.choices[index].first_start, graph.choices[index].last_start + 1):
                if subproblems.barred[index, start]:
                    graph.profit[index, start] = NEVER
        value_states(tables, graph, part)
        bound += graph.value[part.root, 0]
        size += abs(graph.value[part.root, 0])
    return bound + ROUNDING * size


@kernel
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


class Descent(NamedTuple):
    """Working arrays of `lower_bound`, each with an entry for each cell."""

    best_prices: Floats
    trial_prices: Floats
    mean_overload: Floats
    load: Ints


@kernel
def lower_bound(
    tables: Tables,
    graph: Graph,
    subproblems: Subproblems,
    descent: Descent,
    found: Itineraries,
    rounds: int,
    enough: float,
) -> float:
    """Move the prices to lower the bound, along the overload: a subgradient method with momentum.

    It comes close in a fraction of the time that the linear program takes. `found` keeps the latest itineraries.
    """
    best, patients = math.inf, len(subproblems.parts)
    for number in range(rounds):
        bound = bound_at(tables, graph, subproblems, descent.trial_prices)
        if bound < best:
            best = bound
            _copy(descent.trial_prices, descent.best_prices)
        if bound <= enough:
            return bound
        for patient in range(patients):
            place = (number * patients + patient) % len(found.states)
            itinerary, root = found.itineraries[place], part_of(subproblems, patient).root
            found.patients[place] = patient
            found.states[place] = follow(tables, graph, root, variable(0), itinerary, variable(0))
            for block in range(graph.states[found.states[place]].blocks):
                take(tables, itinerary[block, OPTION], itinerary[block, START], variable(1), descent.load)
        _move_prices(tables, descent, _FIRST_MOVE * (_LAST_MOVE / _FIRST_MOVE) ** (number / rounds))
    return best


@step
def _copy(source: Floats, target: Floats) -> None:
    for row in range(source.shape[0]):
        for moment in range(source.shape[1]):
            target[row, moment] = source[row, moment]


@step
def _move_prices(tables: Tables, descent: Descent, typical_move: float) -> None:
    """Take the load into the mean overload, clear it, and move the prices that way."""
    squares, mean, prices = 1e-12, descent.mean_overload, descent.trial_prices
    for row in range(mean.shape[0]):
        for moment in range(mean.shape[1]):
            if tables.capacity[row, moment] < PLENTY:
                over = descent.load[row, moment] - tables.capacity[row, moment]
                mean[row, moment] = _MOMENTUM * mean[row, moment] + (1 - _MOMENTUM) * over
                if prices[row, moment] > 0 or mean[row, moment] > 0:
                    squares += mean[row, moment] * mean[row, moment]
            descent.load[row, moment] = 0
    scale = typical_move * math.sqrt(mean.size / squares)
    for row in range(mean.shape[0]):
        for moment in range(mean.shape[1]):
            prices[row, moment] = max(0.0, prices[row, moment] + scale * mean[row, moment])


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
            for moment in range(state.free_from, part.end):
                here[moment + 1] = max(here[moment + 1], here[moment])
            for place in range(state.first_edge, state.stop_edge if here[part.end] > POSSIBLE else 0):
                edge = graph.edges[place]
                choice = graph.choices[edge.choice]
                option = tables.options[choice.option]
                for start in range(max(choice.first_start, state.free_from + option.enter), choice.last_start + 1):
                    so_far, end = here[start - option.enter] + graph.profit[edge.choice, start], start + option.after
                    if so_far + graph.value[edge.target, end] >= 0:
                        reached[edge.target, end] = max(reached[edge.target, end], so_far)
                        barred[edge.choice, start] = False


@kernel
def list_cells(tables: Tables, itineraries: Ints, firsts: Ints, cells: Ints, amounts: Ints) -> None:
    """The limited cells that each itinerary takes, numbered row by row. `firsts` gets where each one's begin."""
    count, width = 0, tables.capacity.shape[1]
    for index in range(len(itineraries)):
        for block in range(itineraries.shape[1]):
            option, start = itineraries[index, block, OPTION], itineraries[index, block, START]
            for place in range(tables.spans.shape[1] if option != NONE else 0):
                span = tables.spans[option, place]
                for moment in range(start + span.begin, start + span.end):
                    if span.amount and tables.capacity[span.row, moment] < PLENTY:
                        cells[count], amounts[count] = span.row * width + moment, span.amount
                        count += 1
        firsts[index + 1] = count
