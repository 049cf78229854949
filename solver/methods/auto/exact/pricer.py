"""The pricing subproblems: each patient's graph, and the bound that prices give on a region of plans."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.methods.auto.exact.region import MeanRange, Region
from solver.methods.auto.kernels import pricing
from solver.methods.auto.kernels.arrays import NEVER, NONE, OPTION, START, Flags, Graph, Part, Tables
from solver.methods.auto.kernels.building import TOO_LARGE, build
from solver.methods.auto.kernels.pricing import Descent, Itineraries, Subproblems
from solver.methods.auto.options import Options
from solver.methods.backends.highs import Floats, Ints

_MOST_EDGES = 200_000
_MOST_STATE_STEPS = 2_000_000
_MOST_CHOICE_STEPS = 200_000
_MOST_PEOPLE = 64
"""For one block. Each takes a bit in `combining`."""
_ROUNDS_KEPT = 10


class Usage(NamedTuple):
    """The cells that some itineraries take, as a sparse matrix with a column for each."""

    firsts: Ints
    cells: Ints
    amounts: Ints


def pick(found: Itineraries, which: Ints | Flags | slice) -> Itineraries:
    return Itineraries(*(column[which] for column in found))


class Pricer:
    """Use `Pricer.of`. All methods are about the region last entered."""

    def __init__(self, options: Options, graph: Graph, parts: Ints) -> None:
        self.options, self.tables, self.graph = options, options.tables, graph
        states = graph.states
        self._parts, self._running_prices = parts, np.zeros((len(self.tables.price_rows), graph.value.shape[1]))
        self._patient = np.repeat(np.arange(len(parts)), parts[:, 3] - parts[:, 2])
        self.choice_of = np.full(options.count, NONE)
        """For each option."""
        self.choice_of[graph.choices["option"]] = np.arange(len(graph.choices))
        self.gains: Floats = (
            self.tables.patients["earned"][self._patient] + states["gain_units"] * self.tables.gain_unit
        )
        """For each state, the patient's gain, where the goal needs it."""
        self._meets_dose = states["steps"] >= self.tables.patients["min_steps"][self._patient]
        self._found = self.room(len(parts) + len(self.tables.tasks))
        self.everything = self._whole_region()
        self.enter(self.everything)

    @classmethod
    def of(cls, options: Options, usable: Ints) -> "Pricer | None":
        """Over some of the options; or None if the graphs would be too large."""
        tables = options.tables
        width = tables.capacity.shape[1]
        if len(usable) * width > _MOST_CHOICE_STEPS or tables.price_rows["amount"].max() > _MOST_PEOPLE:
            return None
        usable = usable[np.argsort(options.task[usable], kind="stable")]
        graph = Graph.empty(len(usable), _MOST_STATE_STEPS // max(width, 40), _MOST_EDGES, width)
        _fill_choices(tables, graph, usable, options.patient[usable])
        bounds = np.searchsorted(options.patient[usable], np.arange(len(tables.patients) + 1)).tolist()
        parts, root = [], 0
        for patient in range(len(tables.patients)):
            if root >= len(graph.states) - 1:
                return None
            graph.states[root] = 0
            graph.states["robot"][root] = graph.states["visit"][root] = NONE
            stop = build(tables, graph, patient, bounds[patient], bounds[patient + 1], root)
            if stop == TOO_LARGE:
                return None
            parts.append(Part(bounds[patient], bounds[patient + 1], root, stop, width - 1))
            root = stop
        edges = graph.edges[: graph.states["stop_edge"][root - 1]]
        graph = graph._replace(states=graph.states[:root], edges=edges, value=graph.value[:root])
        return cls(options, graph, np.array(parts))

    def _whole_region(self) -> Region:
        tables, choices = self.tables, self.graph.choices
        moments = np.arange(tables.capacity.shape[1])
        barred = (moments < choices["first_start"][:, None]) | (moments > choices["last_start"][:, None])
        required = []
        for rules in tables.patients:
            flags = tables.tasks["required"][rules["first_task"] : rules["stop_task"]]
            required.append((flags << np.arange(len(flags))).sum())
        most = np.maximum.reduceat(self.gains, self._parts[:, 2])
        return Region(
            barred, np.array(required), MeanRange(float(tables.patients["earned"].mean()), float(most.mean()))
        )

    def room(self, count: int) -> Itineraries:
        return Itineraries(self.options.blank_itineraries(count), np.zeros(count, np.int64), np.zeros(count, np.int64))

    def enter(self, region: Region) -> None:
        self.region, self.subproblems = region, Subproblems(self._parts, region.barred, self._running_prices)
        choices, states, is_open = self.graph.choices, self.graph.states, ~region.barred
        choices["first_start"] = is_open.argmax(axis=1)
        choices["last_start"] = np.where(
            is_open.any(axis=1), is_open.shape[1] - 1 - is_open[:, ::-1].argmax(axis=1), -1
        )
        required = region.required[self._patient]
        complete = self._meets_dose & (states["tasks"] & required == required)
        states["ending"] = np.where(complete, -self.tables.penalty * (self.gains - region.means.centre) ** 2, NEVER)

    @property
    def secant_error(self) -> float:
        """The amount added to the bound, so that it holds for every mean gain in the region's range."""
        return self.tables.penalty * len(self._parts) * self.region.means.radius**2 * (1 + pricing.ROUNDING)

    def bound_at(self, prices: Floats) -> float:
        """The next three methods then use these prices."""
        return pricing.bound_at(self.tables, self.graph, self.subproblems, prices) + self.secant_error

    def best_itineraries(self) -> Itineraries:
        return pick(
            self._found, slice(pricing.best_itineraries(self.tables, self.graph, self.subproblems, self._found))
        )

    def narrowed(self, allowance: float) -> Region:
        """The region without the starts that have more reduced cost than this."""
        barred, reached = np.ones_like(self.region.barred), np.full(self.graph.value.shape, NEVER)
        pricing.open_within(self.tables, self.graph, self.subproblems, allowance, reached, barred)
        return replace(self.region, barred=barred)

    def lower_bound(self, prices: Floats, rounds: int, enough: float) -> tuple[float, Floats, Itineraries]:
        """A lower bound than at these prices; its prices; and the itineraries last met on the way."""
        descent = Descent(prices.copy(), prices.copy(), np.zeros(prices.shape), np.zeros(prices.shape, np.int64))
        found = self.room(len(self._parts) * min(rounds, _ROUNDS_KEPT))
        bound = pricing.lower_bound(
            self.tables, self.graph, self.subproblems, descent, found, rounds, enough - self.secant_error
        )
        return bound + self.secant_error, descent.best_prices, found

    def values(self, found: Itineraries) -> Floats:
        """What each itinerary adds to the goal. It is `NEVER` for one outside the region."""
        option = found.itineraries[..., OPTION]
        barred = self.region.barred[self.choice_of[option], found.itineraries[..., START]]
        worth = np.where(option == NONE, 0, np.where(barred, NEVER, self.options.worth[option]))
        values: Floats = worth.sum(axis=1) + self.graph.states["ending"][found.states]
        return values

    def usage(self, itineraries: Ints) -> Usage:
        room = len(itineraries) * self.tables.capacity.shape[1] * (1 + len(self.options.space.pools))
        firsts, cells, amounts = np.zeros(len(itineraries) + 1, np.int64), *np.empty((2, room), np.int64)
        pricing.list_cells(self.tables, itineraries, firsts, cells, amounts)
        return Usage(firsts, cells[: firsts[-1]], amounts[: firsts[-1]])


def _fill_choices(tables: Tables, graph: Graph, usable: Ints, patients: Ints) -> None:
    options, choices = tables.options[usable], graph.choices
    choices["option"] = usable
    choices["bit"] = 1 << options["task"] - tables.patients["first_task"][patients]
    choices["first_start"], choices["last_start"] = options["first_start"], options["last_start"]
