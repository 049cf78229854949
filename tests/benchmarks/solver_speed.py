"""python -m tests.benchmarks.solver_speed [small|large|limit] [--cases FOLDER]

Times `auto` and its peers on made-up gyms, or on the gym files in a folder.
"""

import argparse
import statistics
from pathlib import Path

import psutil

from rehabgym_gui.clinic.document import gym_file
from solver import solve
from solver.solving.session import BASELINES, load
from solver.study.groups import SCENARIOS, group
from tests.benchmarks.peers import plain_cp_sat, plain_highs
from tests.gyms import made_up


def small(problems, peer_seconds):
    def auto(problem, seconds):
        result = solve(problem)
        return result.objective, result.status == "optimal", result.seconds

    best = None
    for method, seconds in ((auto, 10), (plain_highs, 10), (plain_cp_sat, peer_seconds)):
        values, proven, times = zip(*(method(problem, seconds) for problem in problems.values()), strict=True)
        spread = f"median {statistics.median(times):.3f} s, most {max(times):.2f} s, sum {sum(times):.1f} s"
        best = best or values
        short = max(1 - value / most for value, most in zip(values, best, strict=True))
        print(f"{method.__name__:13} {sum(proven)} of {len(times)} proven, {spread}, at worst {short:.1%} short")


def large(problems, seconds):
    for name, problem in problems.items():
        seen = []
        result = solve(problem, time_limit=seconds, on_progress=seen.append)
        plain = max(solve(problem, method).objective or 0 for method in BASELINES)
        gap = 100 * (1 - result.objective / result.bound)
        print(
            f"{name:24} {result.status:9} {result.objective:9.1f} in {result.seconds:5.2f} s, {gap:.2f}% gap,"
            f" first plan {seen[0].seconds:.2f} s, better baseline {plain:.1f},"
            f" {psutil.Process().memory_info().rss >> 20} MB",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("suite", choices=["small", "large", "limit"])
    parser.add_argument("--cases", type=Path)
    parser.add_argument("--seconds", type=float, default=5)
    options = parser.parse_args()
    if options.cases:
        problems = {path.stem: gym_file.read(path).gym.problem for path in sorted(options.cases.glob("*.rehabgym"))}
    elif options.suite == "small":
        problems = {(seed, size): group(*size, seed=seed) for seed in (None, 1, 2, 3) for size in SCENARIOS}
    else:
        sizes = [(8, 6, 18), (12, 10, 24), (20, 15, 36)] if options.suite == "large" else [(40, 30, 480)]
        problems = {
            f"{size} {'rules' * rules}": made_up(*size, rules=rules).problem for size in sizes for rules in (0, 1)
        }
    load("auto")
    (small if options.suite == "small" else large)(problems, options.seconds)


if __name__ == "__main__":
    main()
