"""Turns the rules about one patient into a graph: a state is what they have trained, and an edge adds a block."""

from typing import Any

from solver.methods.auto.kernels.arrays import NONE, Graph, Tables
from solver.methods.auto.kernels.compiler import kernel, step

TOO_LARGE = -1


@kernel
def build(tables: Tables, graph: Graph, patient: int, first_choice: int, stop_choice: int, root: int) -> int:
    """Add all that can follow a root state. Gives the end of the states, or `TOO_LARGE` if they do not fit."""
    states = graph.states
    edge_count = states[root - 1].stop_edge if root else 0
    current, stop = root, root + 1
    while current < stop:
        state = states[current]
        state.first_edge = edge_count
        for index in range(first_choice, stop_choice):
            choice = graph.choices[index]
            if _may_follow(tables, patient, state, choice):
                if stop == len(states) or edge_count == len(graph.edges):
                    _empty_buckets(graph, root, stop)
                    return TOO_LARGE
                _advance(tables, patient, state, choice, states[stop])
                target = _merged(graph, stop)
                stop += target == stop
                graph.edges[edge_count].choice = index
                graph.edges[edge_count].target = target
                edge_count += 1
        state.stop_edge = edge_count
        current += 1
    _empty_buckets(graph, root, stop)
    return stop


@step
def _may_follow(tables: Tables, patient: int, state: Any, choice: Any) -> bool:
    rules, option = tables.patients[patient], tables.options[choice.option]
    if state.tasks & choice.bit or state.free_from + option.enter > choice.last_start:
        return False
    if state.steps + option.trained > rules.max_steps or state.blocks >= rules.max_blocks:
        return False
    if state.visit != NONE and state.visit != option.visit:
        return False
    return not tables.banned[patient, state.robot, option.robot]


@step
def _advance(tables: Tables, patient: int, before: Any, choice: Any, after: Any) -> None:
    option = tables.options[choice.option]
    after.tasks = before.tasks | choice.bit
    after.steps = min(before.steps + option.trained, tables.patients[patient].counted_steps)
    after.blocks = before.blocks + 1
    after.robot = option.robot if tables.ban_source[patient, option.robot] else NONE
    after.visit, after.until = option.visit, option.until
    after.gain_units = before.gain_units + option.gain_units
    after.free_from = max(before.free_from + option.enter, choice.first_start) + option.after


@step
def _merged(graph: Graph, candidate: int) -> int:
    """The earlier state that allows the same futures as a candidate; or else the candidate, which is then kept."""
    new, last_bucket = graph.states[candidate], len(graph.buckets) - 1
    mixed = (
        ((new.tasks * 503 + new.visit) * 1_000_003 + new.steps) * 10_007 + new.robot
    ) * 2_654_435_761 + new.gain_units
    bucket = (mixed ^ mixed >> 21) & last_bucket
    while graph.buckets[bucket] != NONE:
        old = graph.states[graph.buckets[bucket]]
        same_doses = old.tasks == new.tasks and old.steps == new.steps
        if same_doses and old.robot == new.robot and old.visit == new.visit and old.gain_units == new.gain_units:
            old.free_from = min(old.free_from, new.free_from)
            return int(graph.buckets[bucket])
        bucket = (bucket + 1) & last_bucket
    graph.buckets[bucket], new.bucket = candidate, bucket
    return candidate


@step
def _empty_buckets(graph: Graph, root: int, stop: int) -> None:
    for index in range(root + 1, stop):
        graph.buckets[graph.states[index].bucket] = NONE
