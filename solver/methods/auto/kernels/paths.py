"""Longest paths through one patient's part of a graph."""

from numpy import uint64 as unsigned

from solver.methods.auto.kernels.arrays import NEVER, NONE, OPTION, POSSIBLE, START, Graph, Part, Tables
from solver.methods.auto.kernels.compiler import step
from solver.methods.backends.highs import Floats, Ints

# An index that is known not to be negative needs no wrapping round, so its loop can be vectorised.


@step
def price_choices(tables: Tables, graph: Graph, part: Part, running_prices: Floats) -> None:
    """Fill in the profits. `running_prices` has each price row's prices summed up to each step."""
    for index in range(part.first_choice, part.stop_choice):
        choice, profit = graph.choices[index], graph.profit[index]
        worth = tables.options[choice.option].worth
        for start in range(choice.first_start, choice.last_start + 1):
            profit[unsigned(start)] = worth
        for place in range(tables.spans.shape[1]):
            span = tables.spans[choice.option, place]
            running, begin, end = running_prices[span.price_row], span.begin, span.end
            if span.amount:
                for start in range(choice.first_start, choice.last_start + 1):
                    profit[unsigned(start)] -= running[unsigned(start + end)] - running[unsigned(start + begin)]


@step
def value_states(tables: Tables, graph: Graph, part: Part) -> None:
    """Fill in the values, from the last state back to the root."""
    for index in range(part.stop_state - 1, part.root - 1, -1):
        state, here = graph.states[index], graph.value[index]
        until = min(state.until, part.end)
        for moment in range(state.free_from, until + 1):
            here[unsigned(moment)] = state.ending
        for place in range(state.first_edge, state.stop_edge):
            edge = graph.edges[place]
            choice, profit, then = graph.choices[edge.choice], graph.profit[edge.choice], graph.value[edge.target]
            if choice.first_start <= choice.last_start and then[graph.states[edge.target].free_from] > POSSIBLE:
                enter, after = tables.options[choice.option].enter, tables.options[choice.option].after
                for start in range(max(choice.first_start, state.free_from + enter), choice.last_start + 1):
                    total = profit[unsigned(start)] + then[unsigned(start + after)]
                    known = here[unsigned(start - enter)]
                    here[unsigned(start - enter)] = total if total > known else known
        for moment in range(until - 1, state.free_from - 1, -1):  # the patient may wait
            here[unsigned(moment)] = max(here[unsigned(moment)], here[unsigned(moment + 1)])


@step
def follow(tables: Tables, graph: Graph, index: int, moment: int, itinerary: Ints, count: int) -> int:
    """Write the best way on from a state and a step, after `count` blocks. Gives the state in which it ends."""
    while graph.value[index, moment] > graph.states[index].ending:
        while graph.value[index, moment + 1] >= graph.value[index, moment]:
            moment += 1
        edge = graph.edges[_best_edge(tables, graph, index, moment)]
        option = graph.choices[edge.choice].option
        start = moment + tables.options[option].enter
        itinerary[count, OPTION], itinerary[count, START] = option, start
        index, moment, count = edge.target, start + tables.options[option].after, count + 1
    for unused in range(count, len(itinerary)):
        itinerary[unused, OPTION], itinerary[unused, START] = NONE, 0
    return index


@step
def _best_edge(tables: Tables, graph: Graph, index: int, moment: int) -> int:
    best, best_edge = NEVER, NONE
    for place in range(graph.states[index].first_edge, graph.states[index].stop_edge):
        edge = graph.edges[place]
        choice = graph.choices[edge.choice]
        option = tables.options[choice.option]
        start = moment + option.enter
        if choice.first_start <= start <= choice.last_start:
            total = graph.profit[edge.choice, start] + graph.value[edge.target, start + option.after]
            if total > best:
                best, best_edge = total, place
    return best_edge


@step
def take(tables: Tables, option: int, start: int, sign: int, load: Ints) -> int:
    """Add a block to the cells' load, or with a sign of -1 take it off. Gives the change in overload."""
    change = 0
    for place in range(tables.spans.shape[1]):
        span = tables.spans[option, place]
        for moment in range(start + span.begin, start + span.end):
            over = load[span.row, moment] - tables.capacity[span.row, moment]
            change += max(over + sign * span.amount, 0) - max(over, 0)
            load[span.row, moment] += sign * span.amount
    return change
