"""The stages of `auto`, each by itself."""

import time
from dataclasses import replace

import numpy as np
import pytest

from solver import Curve, Objective, check, solve
from solver.methods.auto import stages
from solver.methods.auto.exact import enumeration, tree
from solver.methods.auto.kernels.arrays import NONE, OPTION
from solver.methods.auto.lengths import LengthRelaxation
from solver.methods.auto.negotiation import Negotiation
from solver.methods.auto.options import Options
from solver.methods.auto.scaled_search import ScaledSearch
from solver.methods.search import Budget, Search
from solver.model.objectives import Criterion
from solver.model.switches import decide, switches
from solver.solving.session import goal_of, load
from tests.clinic_gyms import by_the_minute, clinic
from tests.gyms import best_by_enumeration, made_up, tiny, tiny_clinic


def negotiating(problem):
    load("auto")
    search = Search(problem, goal_of(problem, Budget.of(60))[0], Budget.of(600))
    options = Options(search.space, search.goal)
    estimate = LengthRelaxation(options).estimate(search)
    options.tables.options["reduced_cost"] = estimate.reduced_costs
    return search, options, Negotiation(ScaledSearch(search, options), seed=0), estimate.prices


def test_negotiation_alone_finds_the_best_of_tiny_gyms():
    found = []
    for problem in map(tiny, range(24)):
        if (best := best_by_enumeration(problem)) is not None and solve(problem).blocks:
            search, _, negotiation, prices = negotiating(problem)
            negotiation.run(prices, 100)
            found.append(search.value == pytest.approx(best))
    assert sum(found) >= 0.85 * len(found) > 10


@pytest.mark.parametrize(
    "problem",
    [
        made_up(8, 12, 24, rules=True).problem,
        replace(made_up(6, 7, 12).problem, objective=Objective("even", 0.05)),
        replace(clinic(6, 5, 18, staff=2, mishaps=True).problem, everyone_steps=0),
    ],
)
def test_what_a_negotiation_keeps_count_of_equals_a_full_recount(problem):
    first = solve(problem, should_stop=lambda: True).blocks or solve(problem, time_limit=1).blocks
    problem = replace(problem, decisions=tuple(decide("avoid", each, first) for each in switches(first)[:1]))
    search, options, negotiation, prices = negotiating(problem)
    current, tables = negotiation._current, options.tables
    for _ in range(40):
        negotiation.run(prices, 1)
        load = np.zeros_like(current.load)
        for option, start in current.itineraries[current.itineraries[..., OPTION] != NONE]:
            for row, begin, end, amount, _ in tables.spans[option].tolist():
                load[row, start + begin : start + end] += amount
        assert (load == current.load).all()
        assert current.tally["overload"] == np.maximum(load - tables.capacity, 0).sum()
        plan = search.space.plan(options.placements(current.itineraries))
        assert current.totals["worth"].sum() * options.unit == pytest.approx(
            Criterion.total(problem).value(problem, plan)
        )
        assert bool(check(problem, plan)) == bool(current.tally["overload"] or current.totals["shortfall"].any())
    best = search.space.plan(options.placements(current.best_itineraries))
    assert options.as_value(current.tally["best"][0]) == pytest.approx(search.goal.value(problem, best))


@pytest.mark.parametrize("way", ["branching", "enumerating"])
def test_either_way_to_a_proof_agrees_with_the_papers_model(way, monkeypatch):
    """Without negotiation, the proof has to find the best plan too."""
    load("auto")
    monkeypatch.setattr(Negotiation, "run", lambda *arguments, **options: None)
    if way == "branching":
        monkeypatch.setattr(enumeration, "_MOST_ITINERARIES", 1)
    problems = [clinic(4, 4, 9, seed, staff=1 + seed % 2, mishaps=True).problem for seed in range(6)]
    problems += [replace(made_up(3, 3, 5, seed).problem, objective=Objective("even", 0.3)) for seed in range(2)]
    for problem in problems:
        ours, theirs = (solve(problem, method, time_limit=60) for method in ("auto", "time-indexed"))
        assert (ours.status, ours.share) == ("optimal", theirs.share)
        assert ours.objective == pytest.approx(theirs.objective, rel=2e-6)


def test_regions_given_up_for_lack_of_memory_stay_in_the_bound(monkeypatch):
    problem = by_the_minute(4, 4, 60, 101, staff=1).problem
    best = solve(problem, time_limit=60)
    monkeypatch.setattr(tree, "_MOST_BYTES", 1)
    monkeypatch.setattr(stages._Stages, "go_on", lambda self: self.explore(1000))
    result = solve(problem, time_limit=60)
    assert (best.status, result.status) == ("optimal", "feasible")
    assert result.bound > best.objective >= result.objective


def extreme(seed):
    """Penalties and priorities far beyond any sense, or curves that are all but flat."""
    problem, power = (tiny, tiny_clinic)[seed % 2](seed), (7, 9, 12, 30)[seed // 3 % 4]
    if seed % 3 == 0:
        return replace(problem, objective=Objective("even", 10.0**power))
    if seed % 3 == 1:
        patients = (replace(p, priority=10.0 ** (power * (n - 1))) for n, p in enumerate(problem.patients))
        return replace(problem, patients=tuple(patients), objective=Objective("relative"))

    def flattened(skill):
        return replace(skill, curve=Curve(c2=skill.curve.c2, c3=skill.curve.c3, c4=10.0 ** (2 - power)))

    patients = (replace(p, skills={k: flattened(s) for k, s in p.skills.items()}) for p in problem.patients)
    return replace(problem, patients=tuple(patients))


def solve_with_patience(problem, method):
    """A proof may never come, so this stops half a second after the first plan. A slow machine still gets a plan."""
    plans_at = []

    def has_had_its_time():
        return bool(plans_at) and time.perf_counter() > plans_at[0] + 0.5

    def note(_result):
        plans_at.append(time.perf_counter())

    return solve(problem, method, time_limit=30, on_progress=note, should_stop=has_had_its_time)


@pytest.mark.parametrize("seed", [*range(36), 47, 107, 126, 143])
def test_nothing_is_claimed_that_the_arithmetic_cannot_support(seed):
    problem = extreme(seed)
    best = best_by_enumeration(problem)
    for method in ("auto", "time-indexed", "disjunctive"):
        result = solve_with_patience(problem, method)
        if method == "disjunctive" and "with staff" in result.message:
            continue
        if best is None:
            assert result.status == "infeasible", method
            continue
        tolerance = 1e-6 * max(abs(best), 1e-3)
        assert result.has_plan, method
        assert result.objective <= best + tolerance, method
        assert result.bound is None or result.bound >= best - tolerance, method
        assert result.status != "optimal" or result.objective >= best - tolerance, method


def test_nobody_waits_who_could_start():
    problem = clinic(2, 4, 12, staff=2).problem
    patients = tuple(replace(patient, max_steps=3) for patient in problem.patients)
    blocks = solve(replace(problem, patients=patients)).blocks
    assert min(problem.held(block)[0] for block in blocks) == 0
