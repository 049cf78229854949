"""python -m tests.benchmarks.techniques [NAME...] [--seed N] [--seconds S]: what each technique of `auto` is worth.

Solves the same made-up gyms and weeks with everything, and then with one technique switched off at a time. It prints
the processor time, the number left unproven, the most that a plan falls short of the best that any run found, and the
widest gap to a bound. A week has three times as long as a gym.
"""

import argparse
import random
import time
from dataclasses import replace
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from rehabgym_gui.clinic.document.week_in_steps import week_of
from solver import Curve, Patient, Problem, Robot, Skill, solve, solve_week
from solver.methods.auto import stages
from solver.methods.auto.exact.tree import Tree
from solver.methods.auto.lengths import LengthBound, LengthRelaxation
from solver.methods.auto.negotiation import Negotiation
from solver.solving.session import load
from solver.weeks.balancing import Balancing
from solver.weeks.plan_pool import PlanPool
from tests.benchmarks.solver_speed import WEEKS, clinics, problems_of
from tests.gyms import made_up


def nothing(*_arguments, **_options):
    return None


def no_length_bound(relaxation, search):
    options = relaxation._options
    bound = float(np.maximum.reduceat(options.worth, options.offsets[:-1]).sum())
    search.tighten(options.as_value(bound))
    return LengthBound(bound, np.zeros(options.count), np.zeros(options.tables.capacity.shape))


def root_only(tree, _nodes):
    tree._given_up, tree._dive = tree._scaled.bound, None


SWITCHES = {
    "greedy": patch.object(stages, "offer_greedy", nothing),
    "baselines": patch.object(stages.baselines, "offer_both", nothing),
    "lengths": patch.object(LengthRelaxation, "estimate", no_length_bound),
    "negotiation": patch.object(Negotiation, "run", nothing),
    "column generation": patch.object(stages._Stages, "_start_tree", nothing),
    "branching": patch.object(Tree, "explore", root_only),
    "enumeration": patch.object(Tree, "_enumerated", nothing),
    "cp-sat": patch.object(stages, "find_any", nothing),
    "second thread": patch.object(stages, "_go_on_with_both_cores", lambda _search, own: own.go_on()),
    "recombining": patch.object(PlanPool, "recombined", lambda _pool, best, _budget: best),
    "polishing": patch.object(Balancing, "_polish", nothing),
}


def fixed_doses(seed):
    """An open shop: each patient has an exact dose on each robot, and the session has barely room for them."""
    rng = random.Random(seed)
    doses = [[rng.randint(5, 60) for _ in range(4)] for _ in range(4)]
    skills = (
        {f"s{r}": Skill(Curve(c2=9, c3=90), min_steps=n, max_steps=n) for r, n in enumerate(own)} for own in doses
    )
    patients = tuple(Patient(f"p{p}", own) for p, own in enumerate(skills))
    steps = max(*map(sum, doses), *map(sum, zip(*doses, strict=True)))
    return Problem(steps, tuple(Robot(f"r{r}", f"s{r}") for r in range(4)), patients)


def suites(seed):
    crowded = [replace(made_up(4, 4, 10, 100 * seed + n).problem, max_starts_at_once=1) for n in range(20)]
    sessions = {name: list(problems_of(name, seed).values()) for name in ("groups", "long", "large")}
    sessions["largest"] = [made_up(40, 30, 480, seed, rules=True).problem]
    sessions |= {"few starts": crowded, "fixed doses": [fixed_doses(100 * seed + n) for n in range(6)]}
    return sessions | {"weeks": [week_of(gym) for gym in clinics(WEEKS, seed).values()]}


class Outcome(NamedTuple):
    seconds: float
    """Of the processor."""
    is_proven: bool
    share: int
    gain: float
    gap: float


def outcome(work, seconds):
    began = time.process_time()
    result = solve(work, time_limit=seconds) if isinstance(work, Problem) else solve_week(work, time_limit=3 * seconds)
    share = getattr(result, "share", None)
    gap = 1 - result.total_gain / result.bound if result.bound else 0
    is_proven = result.status in ("optimal", "infeasible")
    return Outcome(time.process_time() - began, is_proven, share.steps if share else 0, result.total_gain, gap)


def summary(own, runs):
    """`runs` has the outcomes of every run on the same suite. A plan with a lower share is not compared."""
    best = [max((each.share, each.gain) for each in rivals) for rivals in zip(*runs, strict=True)]
    pairs = zip(own, best, strict=True)
    short = max((1 - each.gain / gain for each, (share, gain) in pairs if gain and each.share == share), default=0)
    seconds, unproven = sum(each.seconds for each in own), sum(not each.is_proven for each in own)
    return f"{seconds:.1f} s, {unproven}, {short:.1%}, {max(each.gap for each in own):.1%}"


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("names", nargs="*", default=list(SWITCHES))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=2)
    options = parser.parse_args()
    load("auto")
    works, runs = suites(options.seed), {}
    for name in ("nothing", *options.names):
        with SWITCHES.get(name, patch.dict({})):
            runs[name] = {suite: [outcome(work, options.seconds) for work in own] for suite, own in works.items()}
    print(f"{'without':18}" + "".join(f"{f'{suite} ({len(own)})':>28}" for suite, own in works.items()))
    for name, run in runs.items():
        cells = (summary(own, [other[suite] for other in runs.values()]) for suite, own in run.items())
        print(f"{name:18}" + "".join(f"{cell:>28}" for cell in cells))


if __name__ == "__main__":
    main()
