"""Tries every way to give each patient one of their listed itineraries, depth first.

A plan falls short of the bound by its itineraries' reduced_costs and the price of the capacity that it leaves unused.
Both are known in part long before the plan is whole, which ends most tries early.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from solver.methods.auto.kernels.arrays import NONE, OPTION, PLENTY, START, Table, Tables
from solver.methods.auto.kernels.compiler import kernel, step, variable
from solver.methods.backends.highs import Floats, Ints

WORD = 64
CELL_FIELDS = np.dtype([("first_bit", np.int64), ("bits", np.int64), ("price", float)])
"""A cell has a bit for each unit that one block may take of it. An itinerary that takes n units sets the first n."""
LEVEL_FIELDS = np.dtype(
    [("patient", np.int64), ("chosen", np.int64), ("reduced_cost", float), ("least_to_come", float)]
)
"""Who chooses at a depth; the reduced cost of the choices before, and the least that the patients after will add."""
OUTCOME_FIELDS = np.dtype([("work_left", np.int64), ("allowance", float)])


class Lists(NamedTuple):
    """The itineraries, patient by patient and by rising reduced cost; and the cells."""

    masks: Ints
    reduced_costs: Floats
    gains: Floats
    cells: Table
    cell_of_bit: Ints


class Stack(NamedTuple):
    """The state of the search. The first four have a row for each depth."""

    levels: Table
    candidates: Ints
    """The itineraries that still fit."""
    ranges: Ints
    """For each patient, where their candidates begin and end; `NONE` once they have chosen."""
    left: Ints
    """Of each cell."""
    blocked: Ints
    """The bits that no further itinerary may have."""
    union: Ints
    wanted: Ints
    """For each cell, the most that the patients to come could take."""


class SecantError(NamedTuple):
    """How far the bound on the variance overrates a plan: `factor * (radius² - (mean gain - centre)²)`."""

    factor: float
    centre: float
    radius: float


@kernel
def fill_masks(tables: Tables, itineraries: Ints, first_bit: Ints, masks: Ints) -> None:
    """Set the bits of the limited cells that each itinerary takes. `first_bit` has each cell's first."""
    for index in range(len(masks)):
        for block in range(itineraries.shape[1]):
            option, start = itineraries[index, block, OPTION], itineraries[index, block, START]
            for place in range(tables.spans.shape[1] if option != NONE else 0):
                span = tables.spans[option, place]
                for moment in range(start + span.begin, start + span.end if span.amount else 0):
                    first = first_bit[span.row, moment]
                    for bit in range(first, first + span.amount if tables.capacity[span.row, moment] < PLENTY else 0):
                        masks[index, bit // WORD] |= 1 << bit % WORD


@kernel
def combine(lists: Lists, stack: Stack, secant_error: SecantError, margin: float, outcome: Table, best: Ints) -> None:
    """Write into `best` the plan that falls short by least, if that is within the allowance.

    It is proven best, but for `margin`, if work is left at the end.
    """
    patients, result, depth = len(best), outcome[0], variable(0)
    while depth >= 0 and result.work_left > 0:
        level = stack.levels[depth]
        untried = stack.ranges[depth, level.patient]
        if untried[0] < untried[1]:
            level.chosen = stack.candidates[depth, untried[0]]
        reduced_cost = level.reduced_cost + lists.reduced_costs[level.chosen]
        if untried[0] == untried[1] or reduced_cost + level.least_to_come > result.allowance:
            depth -= 1
            continue
        untried[0] += 1
        _take_cells(lists, stack, depth)
        least = _narrow(lists, stack, depth, result.allowance - reduced_cost, outcome)
        if reduced_cost + least > result.allowance:
            continue
        shortfall = reduced_cost + least + _price_of_unwanted(lists, stack, depth + 1)
        if shortfall > result.allowance:
            continue
        if depth + 1 < patients:
            depth += 1
            _open_level(lists, stack, depth, reduced_cost, least)
        elif (shortfall := shortfall + _secant_error_of_plan(lists, stack, secant_error)) <= result.allowance:
            result.allowance = shortfall - margin
            for each in range(patients):
                best[each] = stack.levels[each].chosen


@step
def _take_cells(lists: Lists, stack: Stack, depth: int) -> None:
    left = stack.left[depth + 1]
    for cell in range(len(left)):
        left[cell], stack.wanted[cell] = stack.left[depth, cell], 0
    _count_bits(lists, lists.masks[stack.levels[depth].chosen], left, variable(-1))
    for word in range(len(stack.blocked)):
        stack.blocked[word] = 0
    for cell in range(len(left)):
        if left[cell] < lists.cells[cell].bits:
            bit = lists.cells[cell].first_bit + left[cell]
            stack.blocked[bit // WORD] |= 1 << bit % WORD


@step
def _count_bits(lists: Lists, mask: Ints, counts: Ints, sign: int) -> None:
    for word in range(len(mask)):
        bits = mask[word]
        while bits:
            counts[lists.cell_of_bit[word * WORD + trailing_zeros(bits)]] += sign  # type: ignore[call-arg]
            bits &= bits - 1


@step
def _narrow(lists: Lists, stack: Stack, depth: int, allowance: float, outcome: Table) -> float:
    """Pass on the candidates that still fit. Gives the least reduced cost to come, or infinity at a dead end."""
    least, count, words = stack.levels[depth].least_to_come, 0, len(stack.blocked)
    before, after = stack.candidates[depth], stack.candidates[depth + 1]
    outcome[0].work_left -= len(lists.cells)
    for patient in range(stack.ranges.shape[1]):
        first, stop = stack.ranges[depth, patient, 0], stack.ranges[depth, patient, 1]
        if first == NONE or patient == stack.levels[depth].patient:
            stack.ranges[depth + 1, patient, 0] = NONE
            continue
        least -= lists.reduced_costs[before[first]]
        kept_from = count
        for word in range(words):
            stack.union[word] = 0
        for place in range(first, stop):
            candidate, overlap = before[place], 0
            if lists.reduced_costs[candidate] > allowance - least:
                stop = place
                break
            for word in range(words):
                overlap |= lists.masks[candidate, word] & stack.blocked[word]
            if not overlap:
                after[count] = candidate
                count += 1
                for word in range(words):
                    stack.union[word] |= lists.masks[candidate, word]
        outcome[0].work_left -= stop - first
        if count == kept_from:
            return np.inf
        stack.ranges[depth + 1, patient, 0], stack.ranges[depth + 1, patient, 1] = kept_from, count
        least += lists.reduced_costs[after[kept_from]]
        _count_bits(lists, stack.union, stack.wanted, variable(1))
    return float(least)


@step
def _price_of_unwanted(lists: Lists, stack: Stack, depth: int) -> float:
    price = 0.0
    for cell in range(len(lists.cells)):
        price += lists.cells[cell].price * max(0, stack.left[depth, cell] - stack.wanted[cell])
    return price


@step
def _open_level(lists: Lists, stack: Stack, depth: int, reduced_cost: float, least: float) -> None:
    """The patient with the fewest candidates chooses next."""
    level, ranges, fewest = stack.levels[depth], stack.ranges[depth], len(lists.reduced_costs) + 1
    for patient in range(len(ranges)):
        if ranges[patient, 0] != NONE and ranges[patient, 1] - ranges[patient, 0] < fewest:
            level.patient, fewest = patient, ranges[patient, 1] - ranges[patient, 0]
    level.reduced_cost = reduced_cost
    level.least_to_come = least - lists.reduced_costs[stack.candidates[depth, ranges[level.patient, 0]]]


@step
def _secant_error_of_plan(lists: Lists, stack: Stack, secant_error: SecantError) -> float:
    patients, distance = stack.ranges.shape[1], -secant_error.centre
    for depth in range(patients):
        distance += lists.gains[stack.levels[depth].chosen] / patients
    return max(0.0, secant_error.factor * (secant_error.radius - distance) * (secant_error.radius + distance))
