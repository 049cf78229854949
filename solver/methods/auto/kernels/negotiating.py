"""Patients take turns to choose their best itinerary, at prices that rise wherever they get in each other's way.

It is the method of multipliers, minimised one patient at a time. A plan under negotiation may overload cells, since
a tight valid plan has almost no valid neighbours.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.methods.auto.kernels.arrays import NEVER, NONE, OPTION, POSSIBLE, START, Graph, Part, Table, Tables
from solver.methods.auto.kernels.building import TOO_LARGE, build
from solver.methods.auto.kernels.compiler import kernel, step, variable
from solver.methods.auto.kernels.paths import follow, price_choices, take, value_states
from solver.methods.backends.highs import Floats, Ints

TASKS_AT_ONCE = 4
"""A patient with more skills than this re-plans one stretch of their session at a time."""
_SHORTFALL_COST = 1e6
"""For each step or block that a patient lacks: more than any cell can cost."""

TOTAL_FIELDS = np.dtype([("worth", float), ("gain", float), ("shortfall", np.int64)])
TALLY_FIELDS = np.dtype([("overload", np.int64), ("valid_plans", np.int64), ("random", np.int64), ("best", float)])


class NegotiationState(NamedTuple):
    """The state of a negotiation."""

    itineraries: Ints
    best_itineraries: Ints
    """The best valid plan that has been met."""
    totals: Table
    """For each patient."""
    tally: Table
    """One row."""
    load: Ints
    prices: Floats
    running_prices: Floats
    task_bits: Ints
    """For each task, its bit in the stretch being planned; 0 if it is not on offer."""
    stretch: Ints
    """Room for a new stretch of an itinerary."""


class SweepSettings(NamedTuple):
    fine: float
    """What a taken cell costs beyond its price, and what a free one costs less."""
    price_step: float
    noise: float
    most_reduced_cost: float
    """A patient with many skills is not offered options with more reduced cost than this."""


class _Stretch(NamedTuple):
    """Blocks `first` to `stop` of a patient's `blocks`, and the steps between their neighbours."""

    patient: int
    first: int
    stop: int
    blocks: int
    begin: int
    end: int


@kernel
def negotiate(tables: Tables, graph: Graph, current: NegotiationState, settings: SweepSettings, sweeps: int) -> None:
    """In each sweep every patient re-plans about once, and then the prices move."""
    patients = len(tables.patients)
    for _ in range(sweeps):
        first = _below(current, patients)
        direction = 1 if _random(current) < 0.5 else patients - 1
        for turn in range(patients):
            patient = (first + turn * direction) % patients
            for _ in range(1 + _blocks(current, patient) // TASKS_AT_ONCE):
                _replan(tables, graph, current, settings, _pick_stretch(tables, current, patient))
                _keep_if_best(tables, current)
                if not _has_many_tasks(tables, patient):
                    break
        for row in range(current.load.shape[0]):
            for moment in range(current.load.shape[1]):
                over = current.load[row, moment] - tables.capacity[row, moment]
                current.prices[row, moment] = max(0.0, current.prices[row, moment] + settings.price_step * over)


@step
def _random(current: NegotiationState) -> float:
    """In `[0, 1)`, by Knuth's linear congruence. Its state is our own, so that threads cannot disturb each other."""
    tally = current.tally[0]
    tally.random = tally.random * 6364136223846793005 + 1442695040888963407
    return float((tally.random >> 33) & 0x7FFFFFFF) / 0x80000000


@step
def _below(current: NegotiationState, limit: int) -> int:
    return int(_random(current) * limit)


@step
def _blocks(current: NegotiationState, patient: int) -> int:
    count = 0
    while current.itineraries[patient, count, OPTION] != NONE:
        count += 1
    return count


@step
def _has_many_tasks(tables: Tables, patient: int) -> bool:
    return bool(tables.patients[patient].stop_task - tables.patients[patient].first_task > TASKS_AT_ONCE)


@step
def _pick_stretch(tables: Tables, current: NegotiationState, patient: int) -> _Stretch:
    itinerary, count = current.itineraries[patient], _blocks(current, patient)
    first, stop = 0, count
    if _has_many_tasks(tables, patient):
        size = TASKS_AT_ONCE - 1
        first = max(0, min(_below(current, count + 1) - size // 2, count - size))
        stop = min(first + size, count)
    begin, end = tables.patients[patient].begin, tables.patients[patient].end
    if first > 0:
        begin = itinerary[first - 1, START] + tables.options[itinerary[first - 1, OPTION]].after
    if stop < count:
        end = itinerary[stop, START] - tables.options[itinerary[stop, OPTION]].enter
    return _Stretch(patient, first, stop, count, begin, end)


@step
def _replan(
    tables: Tables, graph: Graph, current: NegotiationState, settings: SweepSettings, stretch: _Stretch
) -> None:
    """Replace a stretch with the best one at today's prices."""
    _offer_tasks(tables, current, stretch)
    _set_root(tables, current, stretch, graph.states[0])
    share_offered, choices, states = 1.0, 0, TOO_LARGE
    while states == TOO_LARGE:
        choices = _offer_options(tables, graph, current, stretch, settings.most_reduced_cost, share_offered)
        states = build(tables, graph, stretch.patient, variable(0), choices, variable(0))
        share_offered /= 2
    part = Part(variable(0), choices, variable(0), states, stretch.end)
    _value_endings(tables, graph, current, stretch, states)
    _load(tables, current, stretch.patient, stretch.first, stretch.stop, variable(-1))
    _fill_price_rows(tables, graph, current, settings, stretch, choices)
    price_choices(tables, graph, part, current.running_prices)
    value_states(tables, graph, part)
    stop = stretch.stop
    if graph.value[0, stretch.begin] > POSSIBLE:
        last = graph.states[follow(tables, graph, part.root, stretch.begin, current.stretch, variable(0))]
        stop = stretch.first + last.blocks - graph.states[0].blocks
        _splice(current, stretch, stop)
    _load(tables, current, stretch.patient, stretch.first, stop, variable(1))
    _recount(tables, current, stretch.patient)


@step
def _offer_tasks(tables: Tables, current: NegotiationState, stretch: _Stretch) -> None:
    """Those of the stretch, and as many unused ones as there is room for. Tasks used elsewhere get -1."""
    rules, bits = tables.patients[stretch.patient], current.task_bits
    for task in range(rules.first_task, rules.stop_task):
        bits[task] = 0
    offered = 0
    for place in range(stretch.blocks):
        inside = stretch.first <= place < stretch.stop
        bits[tables.options[current.itineraries[stretch.patient, place, OPTION]].task] = 1 << offered if inside else -1
        offered += inside
    unused = rules.stop_task - rules.first_task - stretch.blocks
    for task in range(rules.first_task, rules.stop_task):
        if bits[task] == 0:
            if _random(current) * unused < TASKS_AT_ONCE - offered:
                bits[task] = 1 << offered
                offered += 1
            unused -= 1


@step
def _set_root(tables: Tables, current: NegotiationState, stretch: _Stretch, root: Any) -> None:
    """The state of a patient who has had all their blocks outside the stretch."""
    root.tasks = root.steps = root.blocks = root.gain_units = 0
    root.robot, root.visit, root.free_from, root.until = NONE, NONE, stretch.begin, stretch.end
    for place in range(stretch.blocks):
        if not stretch.first <= place < stretch.stop:
            option = tables.options[current.itineraries[stretch.patient, place, OPTION]]
            root.steps = min(root.steps + option.trained, tables.patients[stretch.patient].counted_steps)
            root.visit = option.visit
            root.blocks += 1
            root.gain_units += option.gain_units
            if place < stretch.first:
                root.robot = option.robot


@step
def _offer_options(
    tables: Tables, graph: Graph, current: NegotiationState, stretch: _Stretch, most_reduced_cost: float, share: float
) -> int:
    """Fill in the choices: the options now used, and a random share of the others that fit. Gives their number."""
    rules, count = tables.patients[stretch.patient], 0
    filters_options = _has_many_tasks(tables, stretch.patient)
    own_visit = other_visit = 0
    if rules.visits > 1:  # they weigh the appointment that they have against one other
        own_visit, other_visit = _below(current, rules.visits), _below(current, rules.visits)
        if stretch.blocks:
            own_visit = tables.options[current.itineraries[stretch.patient, 0, OPTION]].visit
    for task in range(rules.first_task, rules.stop_task):
        if current.task_bits[task] <= 0:
            continue
        present = NONE
        for place in range(stretch.first, stretch.stop):
            if tables.options[current.itineraries[stretch.patient, place, OPTION]].task == task:
                present = current.itineraries[stretch.patient, place, OPTION]
        for place in range(tables.tasks[task].first, tables.tasks[task].stop):
            index = tables.by_task[place]
            option = tables.options[index]
            if option.visit != own_visit and option.visit != other_visit:
                continue
            if index != present:
                poor = filters_options and option.reduced_cost > most_reduced_cost
                if poor or count >= len(graph.choices) - TASKS_AT_ONCE or (share < 1 and _random(current) > share):
                    continue
            choice = graph.choices[count]
            choice.option, choice.bit = index, current.task_bits[task]
            choice.first_start = max(option.first_start, stretch.begin + option.enter)
            choice.last_start = min(option.last_start, stretch.end - option.after)
            count += choice.first_start <= choice.last_start
    return count


@step
def _value_endings(tables: Tables, graph: Graph, current: NegotiationState, stretch: _Stretch, states: int) -> None:
    patient, patients = stretch.patient, len(tables.patients)
    rules, others_mean = tables.patients[patient], 0.0
    for other in range(patients):
        if other != patient:
            others_mean += current.totals[other].gain / (patients - 1)
    following = current.itineraries[patient, stretch.stop, OPTION]
    for index in range(states):
        state = graph.states[index]
        shortfall = max(0, rules.min_steps - state.steps)
        for task in range(rules.first_task, rules.stop_task):
            if (
                tables.tasks[task].required
                and current.task_bits[task] > 0
                and not state.tasks & current.task_bits[task]
            ):
                shortfall += 1
        distance = rules.earned + state.gain_units * tables.gain_unit - others_mean
        unevenness = tables.penalty * (1 - 1 / patients) * distance * distance
        state.ending = -_SHORTFALL_COST * shortfall - min(unevenness, _SHORTFALL_COST / 2)
        if not state.blocks:
            state.ending -= rules.idle_cost
        if following != NONE and tables.banned[patient, state.robot, tables.options[following].robot]:
            state.ending = NEVER


@step
def _fill_price_rows(
    tables: Tables, graph: Graph, current: NegotiationState, settings: SweepSettings, stretch: _Stretch, choices: int
) -> None:
    """What cells would cost the patient, in the price rows that the choices use."""
    running = current.running_prices
    for price_row in range(len(running)):
        running[price_row, stretch.begin] = NONE
    for index in range(choices):
        for place in range(tables.spans.shape[1]):
            span = tables.spans[graph.choices[index].option, place]
            if span.amount and running[span.price_row, stretch.begin] == NONE:
                running[span.price_row, stretch.begin] = 0
                for moment in range(stretch.begin, stretch.end):
                    over = current.load[span.row, moment] + 0.5 - tables.capacity[span.row, moment]
                    price = current.prices[span.row, moment] + settings.noise * (_random(current) - 0.5)
                    first_unit = max(0.0, price + 2 * settings.fine * over)
                    last_unit = max(0.0, price + 2 * settings.fine * (over + span.amount - 1))
                    cost = span.amount * (first_unit + last_unit) / 2
                    running[span.price_row, moment + 1] = running[span.price_row, moment] + cost


@step
def _load(tables: Tables, current: NegotiationState, patient: int, first: int, stop: int, sign: int) -> None:
    for place in range(first, stop):
        block = current.itineraries[patient, place]
        current.tally[0].overload += take(tables, block[OPTION], block[START], sign, current.load)


@step
def _splice(current: NegotiationState, stretch: _Stretch, new_stop: int) -> None:
    """Put the new stretch into the itinerary, where it ends at `new_stop`."""
    itinerary, size = current.itineraries[stretch.patient], new_stop - stretch.first
    for column in range(2):
        for later in range(stretch.blocks - stretch.stop):
            current.stretch[size + later, column] = itinerary[stretch.stop + later, column]
        for place in range(stretch.first, len(itinerary)):
            itinerary[place, column] = current.stretch[place - stretch.first, column]


@step
def _recount(tables: Tables, current: NegotiationState, patient: int) -> None:
    rules, total = tables.patients[patient], current.totals[patient]
    total.worth, total.gain, total.shortfall = 0.0, rules.earned, 0
    for task in range(rules.first_task, rules.stop_task):
        total.shortfall += tables.tasks[task].required
    steps = 0
    for place in range(_blocks(current, patient)):
        option = tables.options[current.itineraries[patient, place, OPTION]]
        total.worth += option.worth
        total.gain += option.gain_units * tables.gain_unit
        total.shortfall -= tables.tasks[option.task].required
        steps += option.trained
    if not _blocks(current, patient):
        total.worth -= rules.idle_cost
    total.shortfall += max(0, rules.min_steps - steps)


@step
def _keep_if_best(tables: Tables, current: NegotiationState) -> None:
    tally, patients = current.tally[0], len(tables.patients)
    if tally.overload:
        return
    value = mean = 0.0
    for patient in range(patients):
        if current.totals[patient].shortfall:
            return
        value += current.totals[patient].worth
        mean += current.totals[patient].gain / patients
    for patient in range(patients):
        distance = current.totals[patient].gain - mean
        value -= tables.penalty * distance * distance
    tally.valid_plans += 1
    if value > tally.best:
        tally.best = value
        for patient in range(patients):
            for place in range(current.itineraries.shape[1]):
                for column in range(2):
                    current.best_itineraries[patient, place, column] = current.itineraries[patient, place, column]
