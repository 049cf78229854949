"""The arrays that the kernels share, as tables with named fields."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.methods.backends.highs import Floats, Ints

Table = NDArray[Any]
"""A numpy record array."""
Flags = NDArray[np.bool_]

NEVER = -1e250
"""The value of what cannot be done. Sums of it stay finite."""
POSSIBLE = NEVER / 2
"""Any value above this can be had."""
NONE = -1
PLENTY = 1 << 30
"""The capacity of a cell that sets no limit."""
OPTION, START = range(2)
"""The columns of an itinerary. It has a row for each block, in time order, and then one whose option is `NONE`."""


def fields(whole: str, real: str = "") -> np.dtype[Any]:
    """A record type, from the names of its whole and its real numbers."""
    return np.dtype([*((name, np.int64) for name in whole.split()), *((name, np.float64) for name in real.split())])


OPTION_FIELDS = fields(
    "task robot visit enter trained after first_start last_start until gain_units", "worth reduced_cost"
)
"""`after` is the steps from a block's start to the end of its exit. No block of the same visit holds the patient past
`until`. `gain_units` is the gain as a whole number, so
that the order of blocks cannot change their sum; it is 0 unless the goal needs each patient's gain."""
SPAN_FIELDS = fields("row begin end amount price_row")
"""Cells that an option takes, with steps counted from the block's start."""
PRICE_ROW_FIELDS = fields("row amount")
"""Each amount that is ever taken from a row of cells has prices of its own: two people may not be free when one is."""
TASK_FIELDS = fields("first stop required")
PATIENT_FIELDS = fields(
    "first_task stop_task min_steps max_steps max_blocks counted_steps visits begin end", "earned idle_cost"
)
"""Steps beyond `counted_steps` make no difference to any dose. No block holds a step outside `[begin, end)`.
`idle_cost` is for an itinerary without blocks."""
CHOICE_FIELDS = fields("option bit first_start last_start")
"""An option that a graph may use, with the bit of its task and the starts that are left to it."""
STATE_FIELDS = fields("tasks steps blocks robot visit gain_units free_from until first_edge stop_edge bucket", "ending")
"""What a patient has trained so far. `robot` is the last one, if a switch from it is banned. `visit` is that of
their blocks, or `NONE` before the first. `free_from` is the earliest step at which the state can be reached,
`until` the last that matters, and `ending` what it is worth to stop there."""
EDGE_FIELDS = fields("choice target")


class Tables(NamedTuple):
    """A space, as the kernels read it. Gains are in a unit in which a typical step is worth about 1."""

    options: Table
    spans: Table
    """A row for each option."""
    price_rows: Table
    tasks: Table
    by_task: Ints
    """The options, in the order of their tasks. Each task knows its part of this."""
    patients: Table
    banned: Flags
    """By patient, source and target. The last source stands for `NONE`."""
    ban_source: Flags
    """By patient and robot."""
    capacity: Ints
    """Of each cell: a row for each robot and then each pool, and a column for each step, late exits included."""
    gain_unit: float
    penalty: float
    """On the square of each patient's distance from the mean gain."""


class Graph(NamedTuple):
    """States joined by blocks, each state before those that it leads to; and the room to find paths in them."""

    choices: Table
    states: Table
    edges: Table
    buckets: Ints
    """A hash table of states, for building."""
    profit: Floats
    """Of each choice at each start: its worth, less the price of its cells."""
    value: Floats
    """Of each state at each step: the most profit still to be had."""

    @classmethod
    def empty(cls, choices: int, states: int, edges: int, width: int) -> "Graph":
        return cls(
            np.zeros(choices, CHOICE_FIELDS),
            np.zeros(states, STATE_FIELDS),
            np.zeros(edges, EDGE_FIELDS),
            np.full(2 << states.bit_length(), NONE),
            np.empty((choices, width)),
            np.empty((states, width)),
        )


class Part(NamedTuple):
    """One patient's part of a graph, and the step by which their blocks must be over."""

    first_choice: int
    stop_choice: int
    root: int
    stop_state: int
    end: int
