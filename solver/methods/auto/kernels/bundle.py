"""Column generation by the method of multipliers, which is here a proximal bundle method.

The master problem weights each patient's itineraries, the columns, so that no cell is overloaded. In each round its
augmented Lagrangian around the last prices is solved roughly, by moving weight between two of a patient's columns at
a time. That gives new prices, and those give a bound and new columns.

The bound is worked out from the prices alone, so it is true however rough the weights are.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64 as unsigned

from solver.methods.auto.kernels.arrays import (
    NEVER,
    NONE,
    OPTION,
    PLENTY,
    POSSIBLE,
    START,
    Graph,
    Table,
    Tables,
    fields,
)
from solver.methods.auto.kernels.compiler import kernel, step, variable
from solver.methods.auto.kernels.pricing import Itineraries, Subproblems, best_itineraries, bound_at
from solver.methods.backends.highs import Floats, Ints

COLUMN_FIELDS = fields("state spans used_in", "value weight")
"""`state` is where the itinerary ends, or `NONE` in a free place. `used_in` is its last round with weight."""
PROGRESS_FIELDS = fields("rounds", "bound last_bound predicted estimate stride")
"""`bound` is the lowest so far. `predicted` is what the weighted columns say that the next will be, and `estimate`
their value less the price of their overload. `stride` is how far a unit of overload moves a price."""
_SWEEPS = 30
"""In a round, each patient shifts weight so many times."""
_GOOD_PREDICTION, _LONGER, _SHORTER = 0.7, 2.0, 0.8
"""The stride grows when the bound falls by this share of what was predicted, and shrinks when the bound rises."""
_LONGEST_STRIDE = 1e9


class Columns(NamedTuple):
    """Each has a row for each patient, with a fixed number of places."""

    table: Table
    itineraries: Ints


class Bundle(NamedTuple):
    """The working arrays. Cells are numbered row by row, unless they are prices."""

    progress: Table
    """One row."""
    spans: Ints
    """For each column, its runs of cells: the first, the one past the last, and the amount."""
    prices: Floats
    best_prices: Floats
    pressure: Floats
    """The last price plus the stride times the overload. Where this is positive, it is the new price."""
    running: Floats
    """The positive pressure, summed along each row."""
    change: Floats
    changed: Ints
    found: Itineraries


@kernel
def generate(
    tables: Tables, graph: Graph, subproblems: Subproblems, columns: Columns, bundle: Bundle, rounds: int, enough: float
) -> None:
    """Run so many rounds, or until the bound is down to `enough`. The first ever is at the given prices."""
    progress = bundle.progress[0]
    for _ in range(rounds):
        if progress.rounds:
            _set_pressure(tables, columns, bundle)
            for turn in range(_SWEEPS * len(tables.patients)):
                _shift_weight(tables, columns, bundle, turn % len(tables.patients))
            _take_prices(tables, columns, bundle)
        else:
            _keep_open_columns(tables, graph, subproblems, columns, bundle)
        _record(bundle, bound_at(tables, graph, subproblems, bundle.prices))
        if progress.bound <= enough:
            return
        for index in range(best_itineraries(tables, graph, subproblems, bundle.found)):
            _add_column(tables, graph, subproblems, columns, bundle, index)
        _normalise(columns, progress.rounds)


@step
def _record(bundle: Bundle, bound: float) -> None:
    """Take in the bound at the new prices, and adapt the stride."""
    progress = bundle.progress[0]
    if bound < progress.bound:
        progress.bound = bound
        _copy(bundle.prices, bundle.best_prices)
    if progress.rounds and bound > progress.last_bound:
        progress.stride *= _SHORTER
    elif progress.rounds and progress.last_bound - bound > _GOOD_PREDICTION * (
        progress.last_bound - progress.predicted
    ):
        progress.stride = min(progress.stride * _LONGER, _LONGEST_STRIDE)
    progress.last_bound = bound
    progress.rounds += 1


@step
def _copy(source: Floats, target: Floats) -> None:
    for row in range(source.shape[0]):
        for moment in range(source.shape[1]):
            target[row, moment] = source[row, moment]


@step
def _keep_open_columns(
    tables: Tables, graph: Graph, subproblems: Subproblems, columns: Columns, bundle: Bundle
) -> None:
    for patient in range(columns.table.shape[0]):
        for place in range(columns.table.shape[1]):
            column = columns.table[patient, place]
            if column.state != NONE:
                _describe(tables, graph, subproblems, columns, bundle, patient, place)
                column.used_in = 0
                if column.value < POSSIBLE:
                    column.state, column.weight, column.used_in = NONE, 0.0, NONE


@step
def _describe(
    tables: Tables, graph: Graph, subproblems: Subproblems, columns: Columns, bundle: Bundle, patient: int, place: int
) -> None:
    """Fill in a column's spans and its value, which is `NEVER` if the region bars it."""
    column, spans, width = columns.table[patient, place], bundle.spans[patient, place], tables.capacity.shape[1]
    column.value, column.spans = graph.states[column.state].ending, 0
    for block in range(graph.states[column.state].blocks):
        option, start = (
            columns.itineraries[patient, place, block, OPTION],
            columns.itineraries[patient, place, block, START],
        )
        is_barred = subproblems.barred[subproblems.choice_of[option], start - tables.options[option].first_start]
        column.value += NEVER if is_barred else tables.options[option].worth
        for part in range(tables.spans.shape[1]):
            span = tables.spans[option, part]
            if span.amount and span.begin < span.end:
                first = span.row * width + start
                spans[column.spans, 0], spans[column.spans, 1] = first + span.begin, first + span.end
                spans[column.spans, 2] = span.amount
                column.spans += 1


@step
def _add_column(
    tables: Tables, graph: Graph, subproblems: Subproblems, columns: Columns, bundle: Bundle, index: int
) -> None:
    """Add an itinerary that was found, unless it is there. It replaces the column that has been unused for longest."""
    patient, itinerary, state = (
        bundle.found.patients[index],
        bundle.found.itineraries[index],
        bundle.found.states[index],
    )
    own, stalest = columns.table[patient], variable(0)
    for place in range(len(own)):
        if own[place].state == state and _are_equal(itinerary, columns.itineraries[patient, place]):
            return
        if own[place].used_in + own[place].weight < own[stalest].used_in + own[stalest].weight:
            stalest = place
    own[stalest].state, own[stalest].used_in = state, bundle.progress[0].rounds + 1
    for block in range(len(itinerary)):
        for field in range(2):
            columns.itineraries[patient, stalest, block, field] = itinerary[block, field]
    _describe(tables, graph, subproblems, columns, bundle, patient, stalest)


@step
def _are_equal(first: Ints, second: Ints) -> bool:
    for block in range(len(first)):
        if first[block, OPTION] != second[block, OPTION] or first[block, START] != second[block, START]:
            return False
    return True


@step
def _normalise(columns: Columns, rounds: int) -> None:
    """Make each patient's weights add up to 1. Where there are none, all the columns share them."""
    for patient in range(len(columns.table)):
        own, total = columns.table[patient], 0.0
        for place in range(len(own)):
            total += own[place].weight
        if total == 0:
            for place in range(len(own)):
                own[place].weight = own[place].state != NONE
                total += own[place].weight
        for place in range(len(own)):
            if own[place].weight > 0:
                own[place].weight, own[place].used_in = own[place].weight / total, rounds


@step
def _set_pressure(tables: Tables, columns: Columns, bundle: Bundle) -> None:
    stride, width = bundle.progress[0].stride, tables.capacity.shape[1]
    for row in range(len(tables.capacity)):
        for moment in range(width):
            capacity = tables.capacity[row, moment]
            bundle.pressure[row * width + moment] = (
                bundle.prices[row, moment] - stride * capacity if capacity < PLENTY else NEVER
            )
    for patient in range(len(columns.table)):
        for place in range(columns.table.shape[1]):
            column, spans = columns.table[patient, place], bundle.spans[patient, place]
            for part in range(column.spans if column.weight > 0 else 0):
                added = stride * column.weight * spans[part, 2]
                for cell in range(spans[part, 0], spans[part, 1]):
                    bundle.pressure[unsigned(cell)] += added


@step
def _shift_weight(tables: Tables, columns: Columns, bundle: Bundle, patient: int) -> None:
    """Move weight from the patient's worst column that has any to their best: a pairwise Frank-Wolfe step."""
    own, running, rules, width = (
        columns.table[patient],
        bundle.running,
        tables.patients[patient],
        tables.capacity.shape[1],
    )
    for row in range(len(tables.capacity)):
        total = running[row * width + rules.begin] = 0.0
        for cell in range(row * width + rules.begin, row * width + rules.end):
            total += max(bundle.pressure[unsigned(cell)], 0.0)
            running[unsigned(cell + 1)] = total
    best = worst = variable(0)
    most, least = -np.inf, np.inf
    for place in range(len(own)):
        if own[place].state != NONE:
            profit, spans = own[place].value, bundle.spans[patient, place]
            for part in range(own[place].spans):
                profit -= spans[part, 2] * (running[unsigned(spans[part, 1])] - running[unsigned(spans[part, 0])])
            if profit > most:
                best, most = place, profit
            if profit < least and own[place].weight > 0:
                worst, least = place, profit
    if most > least:
        cells = _list_changes(
            bundle, bundle.spans[patient, best], own[best].spans, bundle.spans[patient, worst], own[worst].spans
        )
        moved = _line_search(bundle, cells, most - least, own[worst].weight)
        own[best].weight += moved
        own[worst].weight -= moved


@step
def _list_changes(bundle: Bundle, gaining: Ints, gaining_spans: int, losing: Ints, losing_spans: int) -> int:
    """Fill in how each cell's load changes with the weight, and list those cells that change. Gives their number."""
    change, count = bundle.change, 0
    for part in range(gaining_spans):
        for cell in range(gaining[part, 0], gaining[part, 1]):
            change[unsigned(cell)] += gaining[part, 2]
    for part in range(losing_spans):
        for cell in range(losing[part, 0], losing[part, 1]):
            bundle.changed[unsigned(count)] = cell
            count += change[unsigned(cell)] == 0  # the others are listed below
            change[unsigned(cell)] -= losing[part, 2]
    for part in range(gaining_spans):
        for cell in range(gaining[part, 0], gaining[part, 1]):
            bundle.changed[unsigned(count)] = cell
            count += change[unsigned(cell)] != 0
    return count


@step
def _line_search(bundle: Bundle, cells: int, slope: float, most: float) -> float:
    """Apply the change for up to `most` of weight, by a Newton step that cannot overshoot. Gives that weight."""
    stride, pressure, change = bundle.progress[0].stride, bundle.pressure, bundle.change
    curvature = 1e-9
    for index in range(cells):
        cell = unsigned(bundle.changed[index])
        curvature += change[cell] * change[cell] * (pressure[cell] > 0)
    moved = min(most, slope / (stride * curvature))
    curvature = 1e-9
    for index in range(cells):
        cell = unsigned(bundle.changed[index])
        curvature += change[cell] * change[cell] * (pressure[cell] + max(0.0, stride * moved * change[cell]) > 0)
    moved = min(most, slope / (stride * curvature))
    for index in range(cells):
        cell = unsigned(bundle.changed[index])
        pressure[cell] += stride * moved * change[cell]
        change[cell] = 0
    return float(moved)


@step
def _take_prices(tables: Tables, columns: Columns, bundle: Bundle) -> None:
    """Set the prices from the pressure, and value the weighted columns at those prices."""
    progress, width = bundle.progress[0], tables.capacity.shape[1]
    value = overloaded = unused = 0.0
    for patient in range(len(columns.table)):
        for place in range(columns.table.shape[1]):
            if columns.table[patient, place].weight > 0:
                value += columns.table[patient, place].weight * columns.table[patient, place].value
    for row in range(len(tables.capacity)):
        for moment in range(width):
            price = max(bundle.pressure[row * width + moment], 0.0)
            overload = (price - bundle.prices[row, moment]) / progress.stride
            bundle.prices[row, moment] = price
            overloaded += price * max(overload, 0.0)
            unused += price * max(-overload, 0.0)
    progress.predicted, progress.estimate = value - overloaded + unused, value - overloaded
