"""The pricing subproblems: each patient's graph, and the bound that prices give on a region of plans."""

from dataclasses import replace

import numpy as np

from solver.methods.auto.exact.region import MeanRange, Region
from solver.methods.auto.kernels import pricing
from solver.methods.auto.kernels.arrays import NEVER, NONE, Graph, Part, Tables
from solver.methods.auto.kernels.building import TOO_LARGE, build
from solver.methods.auto.kernels.pricing import Itineraries, Subproblems
from solver.methods.auto.options import Options
from solver.methods.backends.highs import Floats, Ints

_MOST_EDGES, _MOST_STATE_STEPS, _MOST_CHOICE_STEPS = 200_000, 2_000_000, 200_000
"""For patients who are there all session. Shorter visits allow more, since the work is only on their steps."""
_MOST_VISITS_IN_A_ROW = 8
"""The limits grow by no more than this, since the memory is for all steps."""


class Pricer:
    """Use `Pricer.of`. All methods are about the region last entered."""

    def __init__(self, options: Options, graph: Graph, parts: Ints) -> None:
        self.options, self.tables, self.graph = options, options.tables, graph
        states = graph.states
        self._parts, self._running_prices = parts, np.zeros((len(self.tables.price_rows), graph.value.shape[1]))
        self._patient = np.repeat(np.arange(len(parts)), parts[:, 3] - parts[:, 2])
        self._origins = graph.choices["first_start"].copy()
        self._choice_of = np.full(options.count, NONE)
        self._choice_of[graph.choices["option"]] = np.arange(len(graph.choices))
        self.gains: Floats = (
            self.tables.patients["earned"][self._patient] + states["gain_units"] * self.tables.gain_unit
        )
        """For each state, the patient's gain, where the goal needs it."""
        self._meets_dose = states["steps"] >= self.tables.patients["min_steps"][self._patient]
        self._idle_costs = np.where(states["blocks"], 0, self.tables.patients["idle_cost"][self._patient])
        self.everything = self._whole_region()
        self.enter(self.everything)

    @classmethod
    def of(cls, options: Options, usable: Ints) -> "Pricer | None":
        """Over some of the options; or None if the graphs would be too large."""
        tables = options.tables
        width = tables.capacity.shape[1]
        scale = min(max(1, options.space.steps // options.longest_visit), _MOST_VISITS_IN_A_ROW)
        if len(usable) * width > _MOST_CHOICE_STEPS * scale**2:
            return None
        usable = usable[np.argsort(options.task[usable], kind="stable")]
        graph = Graph.empty(len(usable), _MOST_STATE_STEPS * scale // max(width, 40), _MOST_EDGES * scale, width)
        _fill_choices(tables, graph, usable, options.patient[usable])
        bounds = np.searchsorted(options.patient[usable], np.arange(len(tables.patients) + 1)).tolist()
        parts, root = [], 0
        for patient in range(len(tables.patients)):
            if root >= len(graph.states) - 1:
                return None
            graph.states[root] = 0
            graph.states["robot"][root] = graph.states["visit"][root] = NONE
            graph.states["until"][root] = width - 1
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
        latest = choices["last_start"] - choices["first_start"]
        barred = np.arange(latest.max(initial=0) + 1) > latest[:, None]
        required = []
        for rules in tables.patients:
            flags = tables.tasks["required"][rules["first_task"] : rules["stop_task"]]
            required.append((flags << np.arange(len(flags))).sum())
        most = np.maximum.reduceat(self.gains, self._parts[:, 2])
        return Region(
            barred, np.array(required), MeanRange(float(tables.patients["earned"].mean()), float(most.mean()))
        )

    def starts(self) -> Ints:
        """The step that each entry of a region's `barred` stands for."""
        starts: Ints = self._origins[:, None] + np.arange(self.everything.barred.shape[1])
        return starts

    def room(self, count: int) -> Itineraries:
        return Itineraries(self.options.blank_itineraries(count), np.zeros(count, np.int64), np.zeros(count, np.int64))

    def enter(self, region: Region) -> None:
        self.region, self.subproblems = (
            region,
            Subproblems(self._parts, region.barred, self._choice_of, self._running_prices),
        )
        choices, states, is_open = self.graph.choices, self.graph.states, ~region.barred
        choices["first_start"] = self._origins + is_open.argmax(axis=1)
        choices["last_start"] = self._origins + np.where(
            is_open.any(axis=1), is_open.shape[1] - 1 - is_open[:, ::-1].argmax(axis=1), -1
        )
        required = region.required[self._patient]
        complete = self._meets_dose & (states["tasks"] & required == required)
        unevenness = self.tables.penalty * (self.gains - region.means.centre) ** 2
        states["ending"] = np.where(complete, -unevenness - self._idle_costs, NEVER)

    @property
    def secant_error(self) -> float:
        """The amount added to the bound, so that it holds for every mean gain in the region's range."""
        return self.tables.penalty * len(self._parts) * self.region.means.radius**2 * (1 + pricing.ROUNDING)

    def bound_at(self, prices: Floats) -> float:
        """The graph then holds its values at these prices."""
        return pricing.bound_at(self.tables, self.graph, self.subproblems, prices) + self.secant_error

    def narrowed(self, prices: Floats, floor: float) -> Region:
        """Reduced-cost fixing: the region without the starts that no plan above the floor can use."""
        allowance = self.bound_at(prices) - floor
        barred, reached = np.ones_like(self.region.barred), np.full(self.graph.value.shape, NEVER)
        pricing.open_within(self.tables, self.graph, self.subproblems, allowance, reached, barred)
        return replace(self.region, barred=barred)


def _fill_choices(tables: Tables, graph: Graph, usable: Ints, patients: Ints) -> None:
    options, choices = tables.options[usable], graph.choices
    choices["option"] = usable
    choices["bit"] = 1 << options["task"] - tables.patients["first_task"][patients]
    choices["first_start"], choices["last_start"] = options["first_start"], options["last_start"]
