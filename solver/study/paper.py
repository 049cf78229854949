"""The evaluation of Miller et al. 2022, on curves of our own."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from solver.model.objectives import gain_over_time
from solver.model.plan import Block
from solver.model.problem import Objective, Problem
from solver.model.result import Result
from solver.solving.session import BASELINES, Method, solve
from solver.study.groups import SCENARIOS, group
from solver.study.report import Figure, Panel, Report, Series, Track, mean_with_interval

CAVEAT = (
    "The paper's tables and its 42 curves are not available to us. The groups here are drawn from its ranges"
    " with our own seeds, so no match with its figures is claimed."
)
_MODELS: tuple[Method, ...] = ("disjunctive", "time-indexed")
_SIZE = ("patients", "robots", "steps", "exit_steps")
_EXAMPLES = ((2, (6, 5, 7, 0)), (1, (5, 7, 12, 0)))
"""The groups and scenarios of figures 1 to 3."""
_AXES = "Time step", "Predicted gain"


def evaluate(time_limit: float, groups: int, track: Track) -> Report:
    report = Report(notes=[CAVEAT])
    _scenarios(report, time_limit, track)
    _timing(report, time_limit, track)
    _objectives(report, time_limit)
    _random_groups(report, time_limit, groups, track)
    return report


def _sized(size: tuple[int, int, int, int], seed: int | None) -> Problem:
    return group(*size, seed)


def _facts(result: Result) -> dict[str, object]:
    gain = result.total_gain if result.has_plan else None
    return {"status": result.status, "total_gain": gain, "seconds": result.seconds}


def _line(name: str, problem: Problem, blocks: Iterable[Block]) -> Series:
    times = np.arange(problem.steps + 1.0)
    return Series(name, times.tolist(), gain_over_time(problem, blocks, times).tolist())


def _per_patient(title: str, problem: Problem, result: Result) -> Panel:
    return Panel(title, [_line(p, problem, (b for b in result.blocks if b.patient == p)) for p in problem.patient])


def _scenarios(report: Report, time_limit: float, track: Track) -> None:
    """Tables 1 to 4, and figures 1 to 3."""
    methods = (*_MODELS, *BASELINES)
    results: dict[tuple[object, ...], Result] = {}
    runs = [(seed, size, method) for seed in (None, 1, 2, 3) for size in SCENARIOS for method in methods]
    for seed, size, method in track(runs, "Scenarios"):
        results[seed, size, method] = result = solve(_sized(size, seed), method, time_limit=time_limit)
        name = f"table{seed + 1}-group{seed}" if seed else "table1-equal-curves"
        report.tables.setdefault(name, []).append(
            {**dict(zip(_SIZE, size, strict=True)), "method": method, **_facts(result)}
        )
    totals = []
    for number, (seed, size) in enumerate(_EXAMPLES, 2):
        problem, title = group(*size, seed), f"Group {seed}: {size[0]} patients, {size[1]} robots, {size[2]} steps"
        totals.append(Panel(title, [_line(method, problem, results[seed, size, method].blocks) for method in methods]))
        panels = [_per_patient(method, problem, results[seed, size, method]) for method in methods]
        report.figures[f"figure{number}"] = Figure(f"Gain per patient. {title}", *_AXES, panels)
    report.figures["figure1"] = Figure("Total gain over time", *_AXES, totals)


def _timing(report: Report, time_limit: float, track: Track) -> None:
    sizes = [("steps", (5, 5, n, 0)) for n in (1, 2, 3, 4, 5, 12)]
    sizes += [("patients", (n, 5, 5, 0)) for n in range(1, 6)] + [("robots", (5, n, 5, 0)) for n in range(1, 6)]
    report.tables["timing"] = [
        {"varied": varied, **dict(zip(_SIZE, size, strict=True)), "method": method}
        | _facts(solve(group(*size), method, time_limit=time_limit))
        for varied, size in track(sizes, "Timing")
        for method in (*_MODELS, "auto")
    ]


def _objectives(report: Report, time_limit: float) -> None:
    """Figure 4. The paper does not give its coefficients; these are large enough to show an effect."""
    base = group(3, 5, 5, 0, seed=1)
    problems = {
        "total": base,
        "even, penalty 0.1": replace(base, objective=Objective("even", 0.1)),
        "relative, priority 50": replace(
            base, objective=Objective("relative"), patients=tuple(replace(p, priority=50) for p in base.patients)
        ),
    }
    results = {name: solve(problem, "time-indexed", time_limit=time_limit) for name, problem in problems.items()}
    report.tables["objectives"] = [
        {"objective": name, **_facts(result), **{p: result.gains.get(p) for p in base.patient}}
        for name, result in results.items()
    ]
    panels = [_per_patient(name, base, result) for name, result in results.items()]
    report.figures["figure4"] = Figure("The three objectives: 3 patients, 5 robots, 5 steps", *_AXES, panels)


def _random_groups(report: Report, time_limit: float, groups: int, track: Track) -> None:
    """The Monte Carlo study that the paper proposes. Groups take the nine scenarios in turn."""
    rows = report.tables["random-groups"] = []
    over: dict[Method, list[float]] = {method: [] for method in BASELINES}
    for number in track(range(groups), "Random groups"):
        size = SCENARIOS[number % len(SCENARIOS)]
        problem = _sized(size, 1000 + number)
        best, plain = solve(problem, time_limit=time_limit), {m: solve(problem, m).total_gain for m in BASELINES}
        rows.append({"seed": 1000 + number, **dict(zip(_SIZE, size, strict=True)), **_facts(best)})
        for method, gain in plain.items():
            rows[-1][method] = gain
            over[method].append(100 * (best.total_gain / gain - 1))
    summary = report.tables["random-groups-summary"] = []
    for method, percents in over.items():
        mean, low, high = mean_with_interval(percents)
        summary.append(
            {"baseline": method, "groups": groups, "mean_percent_more": mean, "low_95": low, "high_95": high}
        )
        report.notes.append(
            f"Over {method}: {mean:.1f}% more gain (95% interval {low:.1f} to {high:.1f}), {groups} groups."
        )
