"""Patients take turns to choose their best itinerary, at prices that rise wherever they get in each other's way.

It is the method of multipliers, minimised one patient at a time. A plan under negotiation may overload cells, since
a tight valid plan has almost no valid neighbours.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.methods.auto.kernels.arrays import NEVER, NONE, OPTION, POSSIBLE, START, Graph, Menu, Part, Table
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


class Talks(NamedTuple):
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


class Terms(NamedTuple):
    fine: float
    """What a taken cell costs beyond its price, and what a free one costs less."""
    price_step: float
    noise: float
    most_regret: float
    """A patient with many skills is not offered options with more regret than this."""


class _Stretch(NamedTuple):
    """Blocks `first` to `stop` of a patient's `blocks`, and the steps between their neighbours."""

    patient: int
    first: int
    stop: int
    blocks: int
    begin: int
    end: int


@kernel
def negotiate(menu: Menu, graph: Graph, talks: Talks, terms: Terms, sweeps: int) -> None:
    """In each sweep every patient re-plans about once, and then the prices move."""
    patients = len(menu.patients)
    for _ in range(sweeps):
        first = _below(talks, patients)
        direction = 1 if _random(talks) < 0.5 else patients - 1
        for turn in range(patients):
            patient = (first + turn * direction) % patients
            for _ in range(1 + _blocks(talks, patient) // TASKS_AT_ONCE):
                _replan(menu, graph, talks, terms, _pick_stretch(menu, talks, patient))
                _keep_if_best(menu, talks)
                if not _has_many_tasks(menu, patient):
                    break
        for row in range(talks.load.shape[0]):
            for moment in range(talks.load.shape[1]):
                over = talks.load[row, moment] - menu.capacity[row, moment]
                talks.prices[row, moment] = max(0.0, talks.prices[row, moment] + terms.price_step * over)


@step
def _random(talks: Talks) -> float:
    """In `[0, 1)`, by Knuth's linear congruence. Its state is our own, so that threads cannot disturb each other."""
    tally = talks.tally[0]
    tally.random = tally.random * 6364136223846793005 + 1442695040888963407
    return float((tally.random >> 33) & 0x7FFFFFFF) / 0x80000000


@step
def _below(talks: Talks, limit: int) -> int:
    return int(_random(talks) * limit)


@step
def _blocks(talks: Talks, patient: int) -> int:
    count = 0
    while talks.itineraries[patient, count, OPTION] != NONE:
        count += 1
    return count


@step
def _has_many_tasks(menu: Menu, patient: int) -> bool:
    return bool(menu.patients[patient].stop_task - menu.patients[patient].first_task > TASKS_AT_ONCE)


@step
def _pick_stretch(menu: Menu, talks: Talks, patient: int) -> _Stretch:
    itinerary, count = talks.itineraries[patient], _blocks(talks, patient)
    first, stop = 0, count
    if _has_many_tasks(menu, patient):
        size = TASKS_AT_ONCE - 1
        first = max(0, min(_below(talks, count + 1) - size // 2, count - size))
        stop = min(first + size, count)
    begin, end = 0, menu.capacity.shape[1] - 1
    if first > 0:
        begin = itinerary[first - 1, START] + menu.options[itinerary[first - 1, OPTION]].after
    if stop < count:
        end = itinerary[stop, START] - menu.options[itinerary[stop, OPTION]].enter
    return _Stretch(patient, first, stop, count, begin, end)


@step
def _replan(menu: Menu, graph: Graph, talks: Talks, terms: Terms, stretch: _Stretch) -> None:
    """Replace a stretch with the best one at today's prices."""
    _offer_tasks(menu, talks, stretch)
    _set_root(menu, talks, stretch, graph.states[0])
    share_offered, choices, states = 1.0, 0, TOO_LARGE
    while states == TOO_LARGE:
        choices = _offer_options(menu, graph, talks, stretch, terms.most_regret, share_offered)
        states = build(menu, graph, stretch.patient, variable(0), choices, variable(0))
        share_offered /= 2
    part = Part(variable(0), choices, variable(0), states, stretch.end)
    _value_endings(menu, graph, talks, stretch, states)
    _load(menu, talks, stretch.patient, stretch.first, stretch.stop, variable(-1))
    _quote_prices(menu, graph, talks, terms, stretch, choices)
    price_choices(menu, graph, part, talks.running_prices)
    value_states(menu, graph, part)
    stop = stretch.stop
    if graph.value[0, stretch.begin] > POSSIBLE:
        last = graph.states[follow(menu, graph, part.root, stretch.begin, talks.stretch, variable(0))]
        stop = stretch.first + last.blocks - graph.states[0].blocks
        _splice(talks, stretch, stop)
    _load(menu, talks, stretch.patient, stretch.first, stop, variable(1))
    _recount(menu, talks, stretch.patient)


@step
def _offer_tasks(menu: Menu, talks: Talks, stretch: _Stretch) -> None:
    """Those of the stretch, and as many unused ones as there is room for. Tasks used elsewhere get -1."""
    rules, bits = menu.patients[stretch.patient], talks.task_bits
    for task in range(rules.first_task, rules.stop_task):
        bits[task] = 0
    offered = 0
    for place in range(stretch.blocks):
        inside = stretch.first <= place < stretch.stop
        bits[menu.options[talks.itineraries[stretch.patient, place, OPTION]].task] = 1 << offered if inside else -1
        offered += inside
    unused = rules.stop_task - rules.first_task - stretch.blocks
    for task in range(rules.first_task, rules.stop_task):
        if bits[task] == 0:
            if _random(talks) * unused < TASKS_AT_ONCE - offered:
                bits[task] = 1 << offered
                offered += 1
            unused -= 1


@step
def _set_root(menu: Menu, talks: Talks, stretch: _Stretch, root: Any) -> None:
    """The state of a patient who has had all their blocks outside the stretch."""
    root.tasks = root.steps = root.blocks = root.gain_units = 0
    root.robot, root.visit, root.free_from = NONE, NONE, stretch.begin
    for place in range(stretch.blocks):
        if not stretch.first <= place < stretch.stop:
            option = menu.options[talks.itineraries[stretch.patient, place, OPTION]]
            root.steps = min(root.steps + option.trained, menu.patients[stretch.patient].counted_steps)
            root.visit = option.visit
            root.blocks += 1
            root.gain_units += option.gain_units
            if place < stretch.first:
                root.robot = option.robot


@step
def _offer_options(menu: Menu, graph: Graph, talks: Talks, stretch: _Stretch, most_regret: float, share: float) -> int:
    """Fill in the choices: the options now used, and a random share of the others that fit. Gives their number."""
    rules, count = menu.patients[stretch.patient], 0
    choosy = _has_many_tasks(menu, stretch.patient)
    own_visit = other_visit = 0
    if rules.visits > 1:  # they weigh the appointment that they have against one other
        own_visit, other_visit = _below(talks, rules.visits), _below(talks, rules.visits)
        if stretch.blocks:
            own_visit = menu.options[talks.itineraries[stretch.patient, 0, OPTION]].visit
    for task in range(rules.first_task, rules.stop_task):
        if talks.task_bits[task] <= 0:
            continue
        present = NONE
        for place in range(stretch.first, stretch.stop):
            if menu.options[talks.itineraries[stretch.patient, place, OPTION]].task == task:
                present = talks.itineraries[stretch.patient, place, OPTION]
        for place in range(menu.tasks[task].first, menu.tasks[task].stop):
            index = menu.by_task[place]
            option = menu.options[index]
            if option.visit != own_visit and option.visit != other_visit:
                continue
            if index != present:
                poor = choosy and option.regret > most_regret
                if poor or count >= len(graph.choices) - TASKS_AT_ONCE or (share < 1 and _random(talks) > share):
                    continue
            choice = graph.choices[count]
            choice.option, choice.bit = index, talks.task_bits[task]
            choice.first_start = max(option.first_start, stretch.begin + option.enter)
            choice.last_start = min(option.last_start, stretch.end - option.after)
            count += choice.first_start <= choice.last_start
    return count


@step
def _value_endings(menu: Menu, graph: Graph, talks: Talks, stretch: _Stretch, states: int) -> None:
    patient, patients = stretch.patient, len(menu.patients)
    rules, others_mean = menu.patients[patient], 0.0
    for other in range(patients):
        if other != patient:
            others_mean += talks.totals[other].gain / (patients - 1)
    following = talks.itineraries[patient, stretch.stop, OPTION]
    for index in range(states):
        state = graph.states[index]
        shortfall = max(0, rules.min_steps - state.steps)
        for task in range(rules.first_task, rules.stop_task):
            if menu.tasks[task].required and talks.task_bits[task] > 0 and not state.tasks & talks.task_bits[task]:
                shortfall += 1
        distance = rules.earned + state.gain_units * menu.gain_unit - others_mean
        unevenness = menu.penalty * (1 - 1 / patients) * distance * distance
        state.ending = -_SHORTFALL_COST * shortfall - min(unevenness, _SHORTFALL_COST / 2)
        if following != NONE and menu.banned[patient, state.robot, menu.options[following].robot]:
            state.ending = NEVER


@step
def _quote_prices(menu: Menu, graph: Graph, talks: Talks, terms: Terms, stretch: _Stretch, choices: int) -> None:
    """What cells would cost the patient, in the quotes that the choices use."""
    running = talks.running_prices
    for quote in range(len(running)):
        running[quote, stretch.begin] = NONE
    for index in range(choices):
        for place in range(menu.spans.shape[1]):
            span = menu.spans[graph.choices[index].option, place]
            if span.amount and running[span.quote, stretch.begin] == NONE:
                running[span.quote, stretch.begin] = 0
                for moment in range(stretch.begin, stretch.end):
                    over = talks.load[span.row, moment] + 0.5 - menu.capacity[span.row, moment]
                    price = talks.prices[span.row, moment] + terms.noise * (_random(talks) - 0.5)
                    first_unit = max(0.0, price + 2 * terms.fine * over)
                    last_unit = max(0.0, price + 2 * terms.fine * (over + span.amount - 1))
                    cost = span.amount * (first_unit + last_unit) / 2
                    running[span.quote, moment + 1] = running[span.quote, moment] + cost


@step
def _load(menu: Menu, talks: Talks, patient: int, first: int, stop: int, sign: int) -> None:
    for place in range(first, stop):
        block = talks.itineraries[patient, place]
        talks.tally[0].overload += take(menu, block[OPTION], block[START], sign, talks.load)


@step
def _splice(talks: Talks, stretch: _Stretch, new_stop: int) -> None:
    """Put the new stretch into the itinerary, where it ends at `new_stop`."""
    itinerary, size = talks.itineraries[stretch.patient], new_stop - stretch.first
    for column in range(2):
        for later in range(stretch.blocks - stretch.stop):
            talks.stretch[size + later, column] = itinerary[stretch.stop + later, column]
        for place in range(stretch.first, len(itinerary)):
            itinerary[place, column] = talks.stretch[place - stretch.first, column]


@step
def _recount(menu: Menu, talks: Talks, patient: int) -> None:
    rules, total = menu.patients[patient], talks.totals[patient]
    total.worth, total.gain, total.shortfall = 0.0, rules.earned, 0
    for task in range(rules.first_task, rules.stop_task):
        total.shortfall += menu.tasks[task].required
    steps = 0
    for place in range(_blocks(talks, patient)):
        option = menu.options[talks.itineraries[patient, place, OPTION]]
        total.worth += option.worth
        total.gain += option.gain_units * menu.gain_unit
        total.shortfall -= menu.tasks[option.task].required
        steps += option.trained
    total.shortfall += max(0, rules.min_steps - steps)


@step
def _keep_if_best(menu: Menu, talks: Talks) -> None:
    tally, patients = talks.tally[0], len(menu.patients)
    if tally.overload:
        return
    value = mean = 0.0
    for patient in range(patients):
        if talks.totals[patient].shortfall:
            return
        value += talks.totals[patient].worth
        mean += talks.totals[patient].gain / patients
    for patient in range(patients):
        distance = talks.totals[patient].gain - mean
        value -= menu.penalty * distance * distance
    tally.valid_plans += 1
    if value > tally.best:
        tally.best = value
        for patient in range(patients):
            for place in range(talks.itineraries.shape[1]):
                for column in range(2):
                    talks.best_itineraries[patient, place, column] = talks.itineraries[patient, place, column]
