"""python -m tests.benchmarks.solver_speed SUITE [--seed N] [--seconds S] [--peers NAME...] [--cases FOLDER...]

Times `auto` on made-up gyms, or on the gym files in some folders. The suites groups, clinic and paper also time its
peers.
"""

import argparse
import itertools
import statistics
import time
from dataclasses import replace
from pathlib import Path

import psutil

from rehabgym_gui.clinic.document import gym_file
from rehabgym_gui.clinic.document.week_in_steps import week_of
from rehabgym_gui.clinic.edits.setup_edits import set_step
from rehabgym_gui.planning.jobs import ReplanJob, TrialJob
from solver import Objective, solve, solve_week
from solver.model.switches import REJECTIONS, decide, handovers, switches
from solver.model.time_passing import cut_short, facts_after, set_ups_at
from solver.model.yardstick import typical_gain
from solver.study.groups import SCENARIOS, group
from tests.benchmarks.peers import plain_cp_sat, plain_highs
from tests.clinic_gyms import by_the_minute, clinic
from tests.gyms import made_up

PEERS = {"highs": plain_highs, "cp-sat": plain_cp_sat}
FINE = {"step_minutes": 2}
CALM = 0.02
"""Of the typical gain, as in a new gym."""
CLINICS = [
    *((size, {}) for size in ((4, 4, 12), (6, 5, 12), (8, 6, 18))),
    *((size, {"tiring": False}) for size in ((6, 5, 12), (8, 4, 12), (8, 6, 18))),
    ((6, 5, 30), FINE),
    ((6, 5, 30), FINE | {"tiring": False}),
    *((size, {"staff": 1}) for size in ((3, 4, 12), (4, 4, 12), (4, 5, 24))),
    ((4, 4, 30), FINE | {"staff": 1}),
    *((size, {"staff": 2}) for size in ((6, 5, 12), (6, 5, 18), (8, 6, 18))),
    ((6, 5, 30), FINE | {"staff": 2}),
]
LARGE_CLINICS = [
    *(((12, 10, 24), {"staff": staff}) for staff in (2, 3)),
    *(((20, 15, 36), {"staff": staff}) for staff in (3, 5)),
    *(((6, 5, 60), {"staff": staff, "step_minutes": 1}) for staff in (1, 2)),
]
GROUPS = [((4, 4, 60), {"staff": 1}), ((6, 5, 60), {"staff": 2})]
LONG = [
    ((8, 6, 90), {"staff": 2}),
    ((8, 4, 180), {"staff": 1, "visits": "fixed"}),
    ((14, 5, 240), {"staff": 2, "visits": "fixed"}),
    ((36, 6, 480), {"staff": 2, "visits": "fixed"}),
]
SUITES = (
    *("groups", "groups-varied", "long", "long-varied", "appointments", "replans", "weeks", "weeks-by-the-minute"),
    *("clinic", "paper", "even", "large-clinic", "large", "limit"),
)
WEEKS = [((4, 4, 12), {"days": 5, "staff": 1}), ((6, 5, 12), {"days": 3}), ((8, 6, 18), {"days": 5, "staff": 2})]


def clinics(shapes, seed):
    return {f"{size} {more}": clinic(*size, 100 * seed + n, **more) for n, (size, more) in enumerate(shapes)}


def by_the_minute_problems(suite, seed):
    """The suites that end in “varied” have breaks and robots of two skills."""
    varied, shapes = suite.endswith("varied"), GROUPS * 6 if suite.startswith("groups") else LONG
    return {
        f"{n} {size} {more}": by_the_minute(*size, 100 * seed + n, varied=varied, **more).problem
        for n, (size, more) in enumerate(shapes)
    }


def problems_of(suite, seed):
    if suite.startswith(("groups", "long")):
        return by_the_minute_problems(suite, seed)
    if suite in ("clinic", "large-clinic"):
        return {
            name: gym.problem for name, gym in clinics(CLINICS if suite == "clinic" else LARGE_CLINICS, seed).items()
        }
    if suite == "paper":
        return {(draw, size): group(*size, seed=draw) for draw in (None, seed + 1, seed + 2) for size in SCENARIOS}
    if suite == "even":
        gyms = (group(5, 4, 8, n % 2, seed=100 * seed + n) for n in range(20))
        return {n: replace(problem, objective=Objective("even", 1)) for n, problem in enumerate(gyms)}
    sizes = [(8, 6, 18), (12, 10, 24), (20, 15, 36)] if suite == "large" else [(40, 30, 480)]
    return {
        f"{size} {'rules' * rules}": made_up(*size, seed, rules=rules).problem for size in sizes for rules in (0, 1)
    }


def summarise(name, outcomes, best):
    values, proven, times = zip(*outcomes, strict=True)
    spread = f"median {statistics.median(times):.3f} s, most {max(times):.2f} s, sum {sum(times):.1f} s"
    short = max(abs(1 - value / most) for value, most in zip(values, best, strict=True))
    print(f"{name:7} {sum(proven)} of {len(times)} proven, {spread}, at worst {short:.1%} off", flush=True)


def beside_peers(problems, seconds, peers):
    results = {name: solve(problem, time_limit=seconds) for name, problem in problems.items()}
    results = {name: result for name, result in results.items() if result.has_plan}
    best = [result.objective for result in results.values()]
    summarise("auto", [(r.objective, r.status == "optimal", r.seconds) for r in results.values()], best)
    for peer in peers:
        floors = {name: result.share.floors if result.share else {} for name, result in results.items()}
        summarise(peer, [PEERS[peer](problems[name], floors[name], seconds) for name in results], best)


def megabytes():
    return psutil.Process().memory_info().rss >> 20


def gap(value, bound):
    return f"{1 - value / bound:.2%} gap" if bound else "no bound"


def one_by_one(problems, seconds):
    for name, problem in problems.items():
        seen = []
        result = solve(problem, time_limit=seconds, on_progress=seen.append)
        first = next(each.seconds for each in seen if each.share == result.share)
        early = max((each.objective for each in seen if each.share == result.share and each.seconds <= 2), default=0)
        outcome = f"{result.status} in {result.seconds:.2f} s, {gap(result.objective, result.bound)}"
        outcome += f", {1 - early / result.objective:.2%} short at 2 s"
        print(f"{name:48} {outcome}, first plan {first:.2f} s, {megabytes()} MB {result.message}", flush=True)


def weeks(gyms, seconds):
    for name, gym in gyms.items():
        seen = []
        result = solve_week(week_of(gym), time_limit=seconds, on_progress=seen.append)
        met = next((f"doses met at {each.seconds:.2f} s" for each in seen if not each.shortfalls), "doses missed")
        outcome = f"valid at {seen[0].seconds:.2f} s, {met}, {gap(result.total_gain, result.bound)}"
        print(f"{name:48} {outcome} at {result.seconds:.1f} s, {megabytes()} MB", flush=True)


def appointments(seed):
    """Suggesting times for 14 patients over four hours: the answer after 2 s, and how soon a stop is heeded."""
    for n in range(6):
        problem, seen = by_the_minute(14, 5, 240, 100 * seed + n, visits="open", varied=n % 2).problem, []
        result = solve(problem, time_limit=2, on_progress=seen.append)
        first = next(each.seconds for each in seen if each.share == result.share)
        fixed = solve(by_the_minute(14, 5, 240, 100 * seed + n, visits="fixed", varied=n % 2).problem, time_limit=2)
        stop_at = time.perf_counter() + 0.2 * (n + 1)
        solve(problem, should_stop=lambda stop_at=stop_at: time.perf_counter() > stop_at)
        late = time.perf_counter() - stop_at
        outcome = f"share {result.share.steps} at {first:.2f} s, answer at {result.seconds:.2f} s"
        outcome += (
            f", {gap(result.objective, result.bound)}, {result.objective / fixed.objective - 1:+.1%} on fixed times"
        )
        print(f"{outcome}, stopped after {late:.2f} s, {megabytes()} MB", flush=True)


def report(name, seconds):
    ranked = sorted(seconds)
    spread = f"median {statistics.median(ranked):.3f} s, nine in ten {ranked[len(ranked) * 9 // 10]:.3f} s"
    print(f"{name}: {spread}, most {ranked[-1]:.3f} s, of {len(ranked)}", flush=True)


def rejections(gym):
    """The job for each way to reject each of the first switches."""
    plan = solve(gym.problem).blocks
    for switch, verdict in itertools.product((*switches(plan), *handovers(plan))[:4], REJECTIONS):
        yield TrialJob(gym.problem, (decide(verdict, switch, plan),), plan, CALM * typical_gain(gym.problem))


def events(gym):
    """The job for a tired patient and for a robot that fails, at several times of a run."""
    problem, plan = replace(gym.problem, soft_minima=True), solve(gym.problem, time_limit=2).blocks
    for now in range(20, gym.steps - 30, 40):
        facts, set_ups = facts_after(problem, plan, now), set_ups_at(now, plan, problem)
        hit = next(fact.block for fact in facts if fact.state == "running")
        later = replace(problem, now=now, facts=cut_short(facts, hit.__eq__), set_ups=set_ups)
        tired = (replace(p, unavailable=((now, now + 10),)) if p.id == hit.patient else p for p in later.patients)
        failed = (replace(r, unavailable=((now, gym.steps),)) if r.id == hit.robot else r for r in later.robots)
        for changed in (replace(later, patients=tuple(tired)), replace(later, robots=tuple(failed))):
            yield ReplanJob(changed, plan, CALM * typical_gain(gym.problem), 10)


def seconds_to_first_answer(job):
    began, answers = time.perf_counter(), []
    job.run(lambda _: answers.append(time.perf_counter()), lambda: bool(answers))
    return (answers[0] if answers else time.perf_counter()) - began


def replans(seed):
    """Without the window, whose own benchmark adds the time to draw."""
    groups = (by_the_minute(6, 5, 60, 100 * seed + n, varied=n % 2) for n in range(4))
    report("rejection, 6x5x60", [seconds_to_first_answer(job) for gym in groups for job in rejections(gym)])
    mornings = (by_the_minute(14, 5, 240, 100 * seed + n, visits="fixed", varied=n % 2) for n in range(4))
    report("event, 14x5x240", [seconds_to_first_answer(job) for gym in mornings for job in events(gym)])


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("suite", choices=SUITES)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    parser.add_argument("--cases", nargs="+", type=Path, default=[])
    options = parser.parse_args()
    files = [path for folder in options.cases for path in sorted(folder.glob("*.rehabgym"))]
    gyms = {path.stem: gym_file.read(path).gym for path in files}
    if options.suite in ("appointments", "replans"):
        {"appointments": appointments, "replans": replans}[options.suite](options.seed)
        return
    if options.suite.startswith("weeks"):
        gyms, by_minutes = gyms or clinics(WEEKS, options.seed), options.suite != "weeks"
        weeks({name: set_step(gym, 1) if by_minutes else gym for name, gym in gyms.items()}, options.seconds)
        return
    problems = {name: gym.problem for name, gym in gyms.items()} or problems_of(options.suite, options.seed)
    if options.suite in ("groups", "groups-varied", "clinic", "paper", "even"):
        beside_peers(problems, options.seconds, [] if options.suite in ("even", "groups-varied") else options.peers)
    else:
        one_by_one(problems, options.seconds)


if __name__ == "__main__":
    main()
